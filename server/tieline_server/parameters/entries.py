"""The rows and components of an edit, checked before they are stored."""

import math
import re

import tieline_db as db
from tieline_db.catalog import Constant
from tieline_db.shipped import CONSTANTS, REMARKS, TEXT_COLUMNS
from tieline_eos.mixture import completed
from tieline_eos.models.model import Model
from tieline_proto.errors import InvalidInputError, LimitError
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_server.mixtures.components import MOLAR_MASS, check_molar_mass

MAX_ROWS = 100_000  # of one edit
MAX_NAME = 300  # characters
UNSOURCED = "entered with no source"

_COEFFICIENTS = {"trc": range(8, 9), "polynomial": range(1, 6)}


def check_request(request: pb.EditParametersRequest) -> None:
    """Its size, and the texts that are stored as they come: PostgreSQL takes no null character."""
    if max(len(request.rows), len(request.components)) > MAX_ROWS:
        raise LimitError(f"an edit has at most {MAX_ROWS:,} rows and components")
    texts = [request.note, *(row.source for row in request.rows)]
    for one in request.components:
        texts += [one.heat_capacity.source, *(c.source for c in one.constants.values())]
    if any("\0" in text for text in texts):
        raise InvalidInputError("a name, source or note holds a null character")


def check_row(model: type[Model], label: str, row: db.Row, is_pair: bool) -> None:
    declared = {one.name: one for one in (model.binary if is_pair else model.pure)}
    known = [*declared] if is_pair else [*declared, MOLAR_MASS]
    if unknown := row.numbers.keys() - {*known, *REMARKS}:
        raise InvalidInputError(
            f"{model.id} has no parameter {min(unknown)!r} for {label}; it has {', '.join(known)}"
        )
    if unknown := row.notes.keys() - TEXT_COLUMNS:
        raise InvalidInputError(f"a note is {' or '.join(TEXT_COLUMNS)}, not {min(unknown)!r}")
    if not row.numbers:
        raise InvalidInputError(f"{label} has no parameter, such as {known[0]}")
    check_molar_mass(label, row.numbers)
    for name in REMARKS:
        if not math.isfinite(row.numbers.get(name, 0)):
            raise InvalidInputError(f"{name} of {label} must be finite")
    numbers = row.numbers if is_pair else completed(model, label, row.numbers)
    for name, one in declared.items():
        if name not in numbers and one.default is None:
            raise InvalidInputError(f"{model.id} needs {name} for {label}")
        if name in numbers and (objection := one.objection(numbers[name])):
            raise InvalidInputError(f"{name} of {label} {objection}")


def read_component(given: catalog_pb2.Component) -> db.Component:
    names = [given.name, *given.synonyms, *filter(None, [given.cas, given.formula])]
    for name in names:
        if not (db.name_key(name) and name.isprintable() and len(name) <= MAX_NAME):
            raise InvalidInputError(f"a name is 1 to {MAX_NAME} printable characters")
    if given.name.lstrip().startswith("#"):
        raise InvalidInputError("a name cannot start with #, which marks a comment in files")
    if given.cas and not re.fullmatch(r"\d{2,7}-\d\d-\d", given.cas):
        raise InvalidInputError(f"a CAS number is like 74-82-8, not {given.cas!r}")
    for name, constant in given.constants.items():
        if name not in CONSTANTS:
            raise InvalidInputError(f"the constants are {', '.join(CONSTANTS)}, not {name!r}")
        if not (-math.inf if name == "omega" else 0) < constant.value < math.inf:
            raise InvalidInputError(f"{name} cannot be {constant.value:g}")
    return db.Component(
        0,
        given.name.strip(),
        given.cas or None,
        given.formula or None,
        [name.strip() for name in given.synonyms],
        {n: Constant(one.value, one.source or UNSOURCED) for n, one in given.constants.items()},
        _heat_capacity(given.heat_capacity) if given.HasField("heat_capacity") else None,
    )


def _heat_capacity(cp: catalog_pb2.HeatCapacity) -> db.HeatCapacity:
    coefficients, span = list(cp.coefficients), (cp.min_temperature, cp.max_temperature)
    if len(coefficients) not in _COEFFICIENTS.get(cp.form, ()):
        raise InvalidInputError(
            "a heat capacity is 'trc' with 8 coefficients, or 'polynomial' with up to 5"
        )
    if not (all(map(math.isfinite, coefficients)) and 0 < span[0] < span[1] < math.inf):
        raise InvalidInputError("a heat capacity needs finite coefficients, and a range of T")
    if cp.form == "trc" and (min(coefficients[6:]) < 0 or sum(coefficients[6:]) == 0):
        raise InvalidInputError("a6 and a7 of a 'trc' heat capacity cannot be negative, or both 0")
    if cp.form == "trc" and coefficients[1] and coefficients[2] <= 0:
        raise InvalidInputError("a2 of a 'trc' heat capacity must be above 0")
    return db.HeatCapacity(cp.form, coefficients, *span, cp.source or UNSOURCED)
