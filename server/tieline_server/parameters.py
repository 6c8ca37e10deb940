"""The calls of ParameterService, from request message to response message."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sqlalchemy as sa

import tieline_db as db
import tieline_eos as eos
from tieline_db import sets
from tieline_db.catalog import Constant, read_components
from tieline_db.connection import transaction
from tieline_db.editing import Components, editing
from tieline_db.shipped import CONSTANTS, REMARKS, TEXT_COLUMNS
from tieline_eos.mixture import completed
from tieline_eos.models.model import Model
from tieline_proto.errors import InvalidInputError, LimitError
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_server.components import MOLAR_MASS
from tieline_server.mixtures import find_model

MAX_ROWS = 100_000  # of one edit
MAX_NAME = 300  # characters
UNSOURCED = "entered with no source"

_SET_NAME = re.compile(r"\w[\w.+-]{0,63}")
_UNUSABLE = (InvalidInputError, eos.EosError, db.UnknownNameError, db.RefusedEditError)
_FAULTS_SHOWN = 3
_COEFFICIENTS = {"trc": range(8, 9), "polynomial": range(1, 6)}


class ParameterService:
    def __init__(self, database: sa.Engine) -> None:
        self._database = database

    def ListParameterSets(
        self, request: pb.ListParameterSetsRequest
    ) -> pb.ListParameterSetsResponse:
        model = request.model and find_model(request.model).id
        with transaction(self._database) as connection:
            found = sets.summaries(connection, model)
        return pb.ListParameterSetsResponse(sets=map(_summary, found))

    def GetParameterSet(self, request: pb.GetParameterSetRequest) -> pb.GetParameterSetResponse:
        model = find_model(request.model)
        with transaction(self._database) as connection:
            within = sets.find(connection, model.id, request.name or model.default_set)
            history = sets.revisions(connection, within)
            revision = request.revision or within.revision
            if within.shipped and revision == 1:
                stored = sets.rows(connection, within)
                ids = sorted({id_ for members in stored for id_ in members})
                rows = sets.named(stored, read_components(connection, ids))
            else:
                rows = sets.earlier_rows(connection, within, revision)
        pairs = sum(len(names) == 2 for names, _ in rows)
        within = within._replace(revision=revision, components=len(rows) - pairs, pairs=pairs)
        response = pb.GetParameterSetResponse(set=_summary(within))
        for names, (numbers, notes, source) in rows:
            response.rows.add(components=names, parameters=numbers, notes=notes, source=source)
        response.revisions.extend(pb.Revision(**one._asdict()) for one in history)
        return response

    def EditParameters(self, request: pb.EditParametersRequest) -> pb.EditParametersResponse:
        if max(len(request.rows), len(request.components)) > MAX_ROWS:
            raise LimitError(f"an edit has at most {MAX_ROWS:,} rows and components")
        if b"\0" in "".join(_texts(request)).encode():
            raise InvalidInputError("a name, source or note holds a null character")
        with editing(self._database, request.dry_run) as connection:
            return _Edit(connection, request).run()

    def DeleteParameterSet(
        self, request: pb.DeleteParameterSetRequest
    ) -> pb.DeleteParameterSetResponse:
        model = find_model(request.model)
        with editing(self._database) as connection:
            sets.delete(connection, sets.find(connection, model.id, request.name))
        return pb.DeleteParameterSetResponse()


class _Edit:
    """One request, within its transaction."""

    def __init__(self, connection: sa.Connection, request: pb.EditParametersRequest) -> None:
        self._connection, self._request = connection, request
        self._components = Components(connection)
        self._faults: list[str] = []

    def run(self) -> pb.EditParametersResponse:
        request, response = self._request, pb.EditParametersResponse()
        for component in request.components:
            with self._or_fault(component.name[:MAX_NAME]):
                self._components.put(_component(component))
        if request.model or request.name or request.rows or request.remove:
            self._edit_set(find_model(request.model), response)
        for name in request.remove_components:
            self._components.remove(name)
        if self._faults and not request.skip_unusable:
            more = len(self._faults) - _FAULTS_SHOWN
            shown = "; ".join(self._faults[:_FAULTS_SHOWN]) + f"; and {more} more" * (more > 0)
            hint = ". Nothing was changed" + "; --skip-unusable imports the rest" * (
                max(len(request.rows), len(request.components)) > 1
            )
            raise InvalidInputError(shown + hint)
        response.new_components = self._components.added
        response.notes.extend([*self._components.notes, *(f"left out {f}" for f in self._faults)])
        return response

    @contextmanager
    def _or_fault(self, place: str) -> Iterator[None]:
        try:
            yield
        except _UNUSABLE as error:
            self._faults.append(f"{place}: {error}" if place else str(error))

    def _edit_set(self, model: type[Model], response: pb.EditParametersResponse) -> None:
        request, connection = self._request, self._connection
        within = sets.look_up(connection, model.id, request.name)
        if within is None:
            if not _SET_NAME.fullmatch(request.name):
                raise InvalidInputError(
                    "a set needs a name of up to 64 letters, digits and the signs _ . + -"
                )
            if request.remove and not request.base:
                sets.find(connection, model.id, request.name)
            old: sets.Rows = {}
            base = request.base and sets.find(connection, model.id, request.base)
            new = sets.rows(connection, base) if base else {}
            within = sets.create(connection, model.id, request.name)
        elif request.must_be_new:
            raise InvalidInputError(f"{model.id} has a set {within.name} already")
        else:
            sets.check_writable(within)
            old = sets.rows(connection, within)
            new = dict(old)
        new = {} if request.replace else new
        for row in request.remove:
            ids = self._ids(row.components)
            if ids not in new:
                raise InvalidInputError(
                    f"{within.name} has no row for {' + '.join(row.components)}"
                )
            new = {members: one for members, one in new.items() if not {*ids} <= {*members}}
        given = self._given(model, new)
        new |= given
        response.added, response.removed = len(new.keys() - old), len(old.keys() - new)
        response.changed = sum(old[ids] != new[ids] for ids in old.keys() & new)
        response.unchanged = sum(old.get(ids) == row for ids, row in given.items())
        response.revision = within.revision
        if new != old or not within.revision:
            components = self._components.by_id
            response.revision = sets.revise(connection, within, new, components, request.note)

    def _given(self, model: type[Model], stored: sets.Rows) -> sets.Rows:
        given: sets.Rows = {}
        places: dict[tuple[int, ...], str] = {}
        for row in self._request.rows:
            with self._or_fault(row.place):
                ids = self._ids(row.components)
                label = " + ".join(self._components.by_id[id_].name for id_ in ids)
                new = db.Row(dict(row.parameters), dict(row.notes), row.source or UNSOURCED)
                if self._request.merge and ids in stored:
                    new = _merged(stored[ids], new, row.source)
                _check_row(model, label, new, len(ids) == 2)
                if given.setdefault(ids, new).numbers != new.numbers:
                    raise InvalidInputError(f"{label} has other values in {places[ids]}")
                places.setdefault(ids, row.place or "an earlier row")
        return given

    def _ids(self, names: Sequence[str]) -> tuple[int, ...]:
        ids = sorted({self._components.find(name).id for name in names})
        if not len(ids) == len(names) in (1, 2):
            raise InvalidInputError(f"a row is of one component or two unlike, not {list(names)}")
        return tuple(ids)


def _texts(request: pb.EditParametersRequest) -> Iterator[str]:
    """Those that are stored unchecked, in columns where PostgreSQL takes no null character."""
    yield request.note
    yield from (row.source for row in request.rows)
    for one in request.components:
        yield from (one.heat_capacity.source, *(c.source for c in one.constants.values()))


def _summary(one: sets.Summary) -> pb.ParameterSet:
    return pb.ParameterSet(**{name: v for name, v in one._asdict().items() if name != "id"})


def _merged(old: db.Row, new: db.Row, source: str) -> db.Row:
    changed = sorted(name for name, value in new.numbers.items() if old.numbers.get(name) != value)
    if not changed:
        return old._replace(notes=old.notes | new.notes, source=source or old.source)
    if old.numbers.keys() - new.numbers.keys():
        new = new._replace(source=f"{', '.join(changed)}: {new.source}; the rest: {old.source}")
    return new._replace(numbers=old.numbers | new.numbers)


def _check_row(model: type[Model], label: str, row: db.Row, is_pair: bool) -> None:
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
    if not 0 < row.numbers.get(MOLAR_MASS, 1) < math.inf:
        raise InvalidInputError(f"{MOLAR_MASS} of {label} must be finite and above 0")
    numbers = row.numbers if is_pair else completed(model, label, row.numbers)
    for name, one in declared.items():
        if name not in numbers and one.default is None:
            raise InvalidInputError(f"{model.id} needs {name} for {label}")
        if name in numbers and (objection := one.objection(numbers[name])):
            raise InvalidInputError(f"{name} of {label} {objection}")


def _component(given: catalog_pb2.Component) -> db.Component:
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
