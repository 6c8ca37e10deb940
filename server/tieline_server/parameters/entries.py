"""The rows and components of an edit, checked before they are stored."""

import math
import re

import tieline_db as db
from tieline_db.catalog import Constant
from tieline_db.rows import MAIN_GROUP
from tieline_db.shipped import CONSTANTS, REMARKS, SIGNED, TEXT_COLUMNS
from tieline_eos.models.checks import check_names, check_required, check_values, completed
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Number, Owner
from tieline_eos.models.shared_parameters import own_ideal_gas
from tieline_proto.errors import InvalidInputError, LimitError
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import parameters_pb2 as pb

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


def check_row(model: type[Model], owner: Owner, label: str, row: db.Row) -> None:
    values = {name: value for name, value in row.numbers.items() if name not in REMARKS}
    check_names(model, owner, label, values)
    if unknown := row.notes.keys() - TEXT_COLUMNS:
        raise InvalidInputError(f"a note is {' or '.join(TEXT_COLUMNS)}, not {min(unknown)!r}")
    if not model.declared[owner]:
        raise InvalidInputError(f"{model.id} has no parameters for {label}")
    if not row.numbers:
        first = next(iter(model.declared[owner]))
        raise InvalidInputError(f"{label} has no parameter, such as {first}")
    for name in REMARKS:
        if objection := Number(name).objection(row.numbers.get(name, 0)):
            raise InvalidInputError(f"{name} of {label} {objection}")
    if owner is Owner.COMPONENT:
        values = dict(completed(model, label, values))
    check_values(model, owner, label, values)
    check_required(model, owner, label, values)
    own_ideal_gas(label, values)
    if MAIN_GROUP in row.notes:
        group_name(row.notes[MAIN_GROUP])


def group_name(given: str) -> str:
    """Unlike a component's, it keeps its case: CO and Co differ."""
    if not (given.strip() and given.isprintable() and len(given) <= MAX_NAME):
        raise InvalidInputError(f"the name of a group is 1 to {MAX_NAME} printable characters")
    return given.strip()


def read_component(given: catalog_pb2.Component) -> db.Component:
    names = [given.name, *given.synonyms, *filter(None, [given.cas, given.formula])]
    for name in names:
        if not (db.name_key(name) and name.isprintable() and len(name) <= MAX_NAME):
            raise InvalidInputError(f"a name is 1 to {MAX_NAME} printable characters")
    if given.name.lstrip().startswith("#"):
        raise InvalidInputError("a name cannot start with #, which marks a comment in files")
    if given.cas and not re.fullmatch(r"\d{2,7}-\d\d-\d[op]?", given.cas):  # ortho, para
        raise InvalidInputError(f"a CAS number is like 74-82-8, not {given.cas!r}")
    for name, constant in given.constants.items():
        if name not in CONSTANTS:
            raise InvalidInputError(f"the constants are {', '.join(CONSTANTS)}, not {name!r}")
        if not (-math.inf if name in SIGNED else 0) < constant.value < math.inf:
            raise InvalidInputError(f"{name} cannot be {constant.value:g}")
    return db.Component(
        0,
        given.name.strip(),
        given.cas or None,
        given.formula or None,
        [name.strip() for name in given.synonyms],
        {
            n: Constant(one.value, one.source or UNSOURCED, one.estimated)
            for n, one in given.constants.items()
        },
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
    return db.HeatCapacity(cp.form, coefficients, *span, cp.source or UNSOURCED, cp.estimated)
