"""Property packages: mixtures under names, which are compared without case."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import sqlalchemy as sa

from tieline_db.connection import transaction
from tieline_db.errors import KeyConflictError, UnknownNameError
from tieline_db.schema import package

PackageRow = Any  # a row of `schema.package`


class Packages:
    """The stored property packages. Safe to share between threads."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def all(self) -> Sequence[PackageRow]:
        with transaction(self._engine) as connection:
            return connection.execute(package.select().order_by(package.c.key)).all()

    def get(self, name: str) -> PackageRow:
        with transaction(self._engine) as connection:
            row = connection.execute(package.select().where(_is_named(name))).first()
        if row is None:
            raise _unknown(name)
        return row

    def save(self, name: str, description: str, mixture: bytes, replace: bool) -> None:
        values = {"name": name, "description": description, "mixture": mixture}
        dialect = import_module(
            f"sqlalchemy.dialects.{self._engine.name}"
        )  # the other is slow to load
        insert = dialect.insert(package).values(key=name.casefold(), **values)
        if replace:
            insert = insert.on_conflict_do_update(index_elements=["key"], set_=values)
        else:
            insert = insert.on_conflict_do_nothing()
        with transaction(self._engine, write=True) as connection:
            if connection.execute(insert.returning(package.c.key)).first() is None:
                raise KeyConflictError(f"a package named {name!r} exists; ask to replace it")

    def delete(self, name: str) -> None:
        with transaction(self._engine, write=True) as connection:
            if not connection.execute(package.delete().where(_is_named(name))).rowcount:
                raise _unknown(name)


def _is_named(name: str) -> sa.ColumnElement[bool]:
    return package.c.key == name.casefold()


def _unknown(name: str) -> UnknownNameError:
    return UnknownNameError(f"no package is named {name!r}")
