"""What the database knows of a package's compounds, beyond their model's parameters."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import tieline_db as db
import tieline_eos as eos


class Facts(NamedTuple):
    values: Mapping[str, Any]
    estimated: frozenset[str] = frozenset()  # names of values


class FactFinder:
    """Looks them up once for each mixture, which an edit of a component replaces."""

    def __init__(self, catalog: db.Catalog) -> None:
        self._catalog = catalog
        self._known: WeakKeyDictionary[eos.Mixture, dict[str, Facts]] = WeakKeyDictionary()

    def __call__(self, mixture: eos.Mixture) -> Mapping[str, Facts]:
        """By each compound's name, in the mixture's order."""
        if (found := self._known.get(mixture)) is None:
            found = self._known[mixture] = {one.name: self._of(one) for one in mixture.components}
        return found

    def _of(self, component: eos.Component) -> Facts:
        """The package's own parameters overrule the database."""
        try:
            [stored] = self._catalog.find([component.name])
        except db.UnknownNameError:  # the package defines it
            return Facts(component.parameters)
        constants = {name: one.value for name, one in stored.constants.items()}
        estimated = {name for name, one in stored.constants.items() if one.estimated}
        values = {"cas": stored.cas, "formula": stored.formula, **constants, **component.parameters}
        return Facts(values, frozenset(estimated))
