"""What the declaration of a calculation holds, and running one."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from tieline_eos.batch import Batch, compositions
from tieline_eos.catalog.extrapolation import extrapolation
from tieline_eos.equilibrium.phases.split import MAX_PHASES
from tieline_eos.equilibrium.searches.critical import MAX_POINTS
from tieline_eos.errors import EosError
from tieline_eos.mixture import Mixture
from tieline_eos.quantities import COMPOSITIONS, Axis, Quantity
from tieline_eos.single import Layout, Shortcut

_PURE = np.ones((1, 1))


class Option(NamedTuple):
    """A setting that all states of a call share. If the solver has no default, it is required."""

    name: str
    description: str
    default: str | int | tuple[str, ...]  # its type is the option's
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Calculation:
    """A calculation on rows of states.

    Attributes:
        solve: `solve(mixture, *, inputs, options) -> Batch`. Its name is the calculation's, and
            that of its field in the message Calculation.
        summary: What users are told. The first line must stand alone.
        inputs: What may vary from state to state, in the order of a grid's axes.
        outputs: All that it can return.
        examples: Arguments for methane + ethane that together compile all of its solvers.
        returns: From the options to the names of the outputs, where those depend on them.
        hints: Inputs that change no answer. Tables and the command line don't take them.
        roles: What it calls its components, if it takes a fixed list of them.
        scope: What a token needs to run it.
        is_iterative: Whether a state may take long enough for a few hundred to keep a core busy.
        rows_per_piece: Of a table job: a few tenths of a second of work on a small mixture.
        shortcut: Makes a quicker way to one state, where its options and inputs allow one. Its
            first two numbers are T and p or rho, and the rest is the composition.
    """

    solve: Callable[..., Batch]
    summary: str
    inputs: Sequence[Quantity]
    outputs: Sequence[Quantity]
    examples: Sequence[Mapping[str, Any]]
    options: Sequence[Option] = ()
    returns: Callable[[Mapping[str, Any]], Sequence[str]] | None = None
    hints: Sequence[Quantity] = ()
    roles: Sequence[str] = ()
    scope: Literal["read", "submit", "admin"] = "read"
    is_iterative: bool = True
    rows_per_piece: int = 1_000
    shortcut: Callable[[Mixture, Mapping[str, Any], Layout], Shortcut | None] | None = None

    @property
    def name(self) -> str:
        return self.solve.__name__

    @cached_property
    def keywords(self) -> list[inspect.Parameter]:
        """The solver's own for the inputs and options, in its order."""
        names = {one.name for one in self.inputs} | {one.name for one in self.options}
        return [
            one for one in inspect.signature(self.solve).parameters.values() if one.name in names
        ]

    @cached_property
    def required(self) -> list[str]:
        """The inputs and options that have no default."""
        return [one.name for one in self.keywords if one.default is one.empty]

    def numbers_per_state(self, components: int, options: Mapping[str, Any]) -> int:
        """How many numbers the result of one state has."""
        sizes = {Axis.POINT: MAX_POINTS, Axis.PHASE: MAX_PHASES, Axis.COMPONENT: components}
        names = set(self.returns(options)) if self.returns else None
        returned = (one for one in self.outputs if names is None or one.name in names)
        return sum(math.prod(sizes[axis] for axis in one.axes) for one in returned)

    def for_one_state(
        self, mixture: Mixture, options: Mapping[str, Any], layout: Layout
    ) -> Shortcut | None:
        """The `shortcut`, which leaves to `run` any state that would have a warning."""
        shortcut = self.shortcut and self.shortcut(mixture, options, layout)
        if not (shortcut and (mixture.model.fitted_for or mixture.fitted_ranges)):
            return shortcut
        names = [name for name, _ in layout]

        def unless_extrapolated(numbers: Sequence[float]) -> dict[str, Any] | None:
            row = np.array([numbers], float)
            states = dict(zip(names, (row[:, 0], row[:, 1], row[:, 2:]), strict=False))
            values = shortcut(numbers)
            states |= {name: one[None] for name, one in (values or {}).items()}
            return None if extrapolation(mixture, states) else values

        return unless_extrapolated

    def run(self, mixture: Mixture, arguments: Mapping[str, Any]) -> Batch:
        """Solve, and warn if that takes the model beyond its fits.

        A pure fluid or a blend needs no composition.
        """
        for name in self.required:
            if name not in arguments:
                if name not in COMPOSITIONS or not mixture.is_one_fluid:
                    raise EosError(f"{name} is required")
                arguments = {**arguments, name: _PURE}
        if mixture.blends:
            arguments = {
                name: compositions(name, value, mixture) if name in COMPOSITIONS else value
                for name, value in arguments.items()
            }
        batch = self.solve(mixture, **arguments)
        if not (mixture.model.fitted_for or mixture.fitted_ranges):
            return batch
        states = {**arguments, **batch.values}
        if batch.failures:
            count = len(next(iter(batch.values.values())))
            states["T"] = np.broadcast_to(states["T"], count).astype(float)
            states["T"][list(batch.failures)] = np.nan
        warnings = extrapolation(mixture, states)
        return batch._replace(warnings=batch.warnings + warnings) if warnings else batch
