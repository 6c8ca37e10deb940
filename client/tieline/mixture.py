"""The calculations on a mixture."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tieline.broadcast import row_of, to_columns, to_row
from tieline.choices import MAX_PHASES, Branch, Phase, Record
from tieline.display.blocks import joined
from tieline.display.listings import Choice, Fields, Listing, MixtureParameters
from tieline.io.files import FilePath
from tieline.io.labels import in_order
from tieline.io.substances import Substances
from tieline.jobs import submission
from tieline.jobs.job import Job
from tieline.measured import Measured, read_measured
from tieline.metadata import ArrayInfo, ResultMetadata
from tieline.named_arrays import Result
from tieline.results import (
    AzeotropeResult,
    BubblePointResult,
    CriticalPointResult,
    DewPointResult,
    FlashResult,
    InterfacialTensionResult,
    PartitionResult,
    PropertiesResult,
    SaturationResult,
    StabilityResult,
    SurfaceTensionResult,
    ThreePhaseResult,
)
from tieline.transport.base import Transport, rows_record
from tieline_proto.errors import AccuracyWarning, InvalidInputError
from tieline_proto.single import Single
from tieline_proto.v1 import catalog_pb2 as pb

R = TypeVar("R", bound=Result)

_MOST_PREPARED = 64  # kinds of call on single states that a mixture keeps ready


class Mixture:
    """A model with its components, from `Client.mixture`. All values are in SI units.

    Inputs broadcast like NumPy's, and the last axis of a composition runs over the components.
    If the labels of a pandas Series or DataFrame name the components, they decide the order.
    A single state that fails raises its error; in a batch it is NaN and listed in `Result.errors`.
    """

    def __init__(
        self,
        transport: Transport,
        request: pb.Mixture,
        outputs: Mapping[str, Mapping[str, ArrayInfo]],
    ) -> None:
        self._transport = transport
        self._report = transport.ask("DescribeMixture", pb.DescribeMixtureRequest(mixture=request))
        if self._report.reason:  # `auto` has chosen, once and for all
            request.model, request.parameter_set = self._report.model, self._report.parameter_set
        self._request = request.SerializeToString(deterministic=True)
        self.model: str = self._report.model
        self.parameter_set: str = self._report.parameter_set
        self.components: list[str] = [row.component for row in self._report.pure]
        names = tuple(self.components)
        self._metadata = {
            kind: ResultMetadata(names, self.model, outputs[kind]) for kind in outputs
        }
        self._prepared: dict[tuple[Any, ...], Single] = {}
        self._substances = Substances.of(self._report)
        for message in self._report.warnings:
            warnings.warn(message, AccuracyWarning, stacklevel=3)

    @property
    def parameters(self) -> Record:
        """The values in use and their sources, under "pure" and "binary"."""
        return MixtureParameters(rows_record(self._report))

    @property
    def transport_basis(self) -> list[Record]:
        """What each component's viscosity, thermal conductivity and surface tension rest on."""
        rows = (
            {"component": pure["component"], "deviation": None, **one}
            for pure in self.parameters["pure"]
            for one in pure["transport"]
        )
        return Listing(
            rows, "rows", Fields("component", "property", "basis", "deviation", "source")
        )

    @property
    def unfitted_pairs(self) -> list[tuple[str, str]]:
        """The pairs that have no binary parameter, in the set or in the request."""
        return [tuple(row.pair) for row in self._report.binary if not row.fitted]

    def properties(
        self,
        names: str | Iterable[str],
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        x: ArrayLike | None = None,
        phase: Phase = "stable",
        reference: Phase = "stable",
    ) -> PropertiesResult:
        """Properties of one phase at T, x and either p or rho. It never splits the mixture.

        Args:
            names: Such as "ln_phi" or "cp". `Client.properties` lists them with their units.
            T: Temperature, K.
            p: Pressure, Pa.
            rho: Molar density, mol/m³.
            x: Mole fractions or amounts. A pure fluid needs none.
            phase: The density root at a given p: "liquid", "vapor", or "stable" for that of least
                Gibbs energy.
            reference: The root of the pure components from which activities and excesses are
                counted, wherever they have it.

        Returns:
            A field for each of the names.
        """
        options = {"names": _words("names", names), "phase": _word("phase", phase)}
        if reference != "stable":
            options["reference"] = _word("reference", reference)
        return self._calculate(
            "properties", PropertiesResult, options, {"T": T, "p": p, "rho": rho}, {"x": x}
        )

    def flash(
        self,
        *,
        z: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        v: ArrayLike | None = None,
        u: ArrayLike | None = None,
        vapor_fraction: ArrayLike | None = None,
        branch: Branch = "any",
        max_phases: int = MAX_PHASES,
        start: Result | None = None,
    ) -> FlashResult:
        """The stable phases of a feed, at two specifications.

        Give (T, p), (p, h), (p, s), (T, v), (u, v), or T or p with vapor_fraction.

        Args:
            z: Mole fractions or amounts of the feed. A pure fluid needs none.
            T: Temperature, K.
            p: Pressure, Pa.
            h: Enthalpy, J/mol.
            s: Entropy, J/(mol K).
            v: Molar volume, m³/mol.
            u: Internal energy, J/mol.
            vapor_fraction: By moles, from 0 at the bubble point to 1 at the dew point.
            branch: Which state to return at a vapor_fraction: "normal", "retrograde", or "any",
                which prefers the normal.
            max_phases: The most phases to return, 1 to 4. If more exist, `stable` is False.
            start: The result of a nearby flash. It can save time, but changes no answer.

        Returns:
            `T`, `p`, `n_phases`, `vapor_fraction`, `K`, `stable`, `residual`, and the overall `v`,
            `u`, `h` and `s`. `fraction`, `x`, `rho` and `is_vapor` list the phases from the least
            to the most dense by mass; a batch pads them to four.
        """
        if not (isinstance(max_phases, int | np.integer) and 1 <= max_phases <= MAX_PHASES):
            raise InvalidInputError(f"max_phases must be 1 to {MAX_PHASES}, not {max_phases!r}")
        options = {"branch": _word("branch", branch), "max_phases": int(max_phases)}
        numbers = {"T": T, "p": p, "h": h, "s": s, "v": v, "u": u, "vapor_fraction": vapor_fraction}
        return self._calculate(
            "flash", FlashResult, options, numbers, {"z": z, "start": _warm_start(start)}
        )

    def stability(
        self, *, T: ArrayLike, p: ArrayLike, z: ArrayLike | None = None
    ) -> StabilityResult:
        """Whether a feed is stable as one phase, by the tangent-plane distance (TPD).

        Args:
            T: Temperature, K.
            p: Pressure, Pa.
            z: Mole fractions or amounts of the feed. A pure fluid needs none.

        Returns:
            `stable`; the least TPD over RT as `distance`; and the `x` and `rho` at which it lies.
        """
        return self._calculate("stability", StabilityResult, {}, {"T": T, "p": p}, {"z": z})

    def bubble_point(
        self,
        *,
        x: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        branch: Branch = "any",
    ) -> BubblePointResult:
        """Where a liquid starts to boil, at T or at p.

        Args:
            x: Mole fractions or amounts of the liquid. A pure fluid needs none.
            T: Temperature, K.
            p: Pressure, Pa.
            branch: Which point to return: "normal", "retrograde", or "any", which prefers the
                normal. "all" returns every point too.

        Returns:
            `T`, `p`, `x`, `y`, `K`, `rho_liquid`, `rho_vapor` and `residual`. With "all",
            `n_points` counts the points, and `all_T`, `all_p` and their like hold them.
        """
        options = {"branch": _word("branch", branch)}
        return self._calculate(
            "bubble_point", BubblePointResult, options, {"T": T, "p": p}, {"x": x}
        )

    def dew_point(
        self,
        *,
        y: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        branch: Branch = "any",
    ) -> DewPointResult:
        """Where a vapour starts to condense, at T or at p.

        Args:
            y: Mole fractions or amounts of the vapour. A pure fluid needs none.
            T: Temperature, K.
            p: Pressure, Pa.
            branch: Which point to return: "normal", "retrograde", or "any", which prefers the
                normal. "all" returns every point too.

        Returns:
            The same fields as `bubble_point`.
        """
        options = {"branch": _word("branch", branch)}
        return self._calculate("dew_point", DewPointResult, options, {"T": T, "p": p}, {"y": y})

    def saturation(
        self, *, T: ArrayLike | None = None, p: ArrayLike | None = None, x: ArrayLike | None = None
    ) -> SaturationResult:
        """The coexisting liquid and vapour of a pure fluid, at T or at p.

        Args:
            T: Temperature, K.
            p: Pressure, Pa.
            x: In a mixture, mole fractions that pick its one component.

        Returns:
            `T`, `p`, `rho_liquid`, `rho_vapor`, `h_vaporization` and `residual`.
        """
        return self._calculate("saturation", SaturationResult, {}, {"T": T, "p": p}, {"x": x})

    def critical_point(self, *, x: ArrayLike | None = None) -> CriticalPointResult:
        """The critical points of a pure fluid or of a composition.

        Args:
            x: Mole fractions or amounts. A pure fluid needs none.

        Returns:
            `T`, `p`, `rho`, `stable` and `residual` of the least dense stable point.
            `n_points` counts all of them, and `all_T`, `all_p` and their like hold them.
        """
        return self._calculate("critical_point", CriticalPointResult, {}, {}, {"x": x})

    def azeotrope(
        self, *, T: ArrayLike | None = None, p: ArrayLike | None = None
    ) -> AzeotropeResult:
        """The azeotropes of a binary, at T or at p.

        Args:
            T: Temperature, K.
            p: Pressure, Pa.

        Returns:
            `T`, `p`, `x`, `rho_liquid`, `rho_vapor` and `residual` of the first.
            `n_points` counts all of them, and `all_T`, `all_p` and their like hold them.
        """
        return self._calculate("azeotrope", AzeotropeResult, {}, {"T": T, "p": p}, {})

    def three_phase(
        self, *, T: ArrayLike | None = None, p: ArrayLike | None = None
    ) -> ThreePhaseResult:
        """The states of a binary with three fluid phases, at T or at p.

        Args:
            T: Temperature, K.
            p: Pressure, Pa.

        Returns:
            `T`, `p`, `residual`, and each phase's `x` and `rho`, of the first.
            `n_points` counts all of them, and `all_T`, `all_p` and their like hold them.
        """
        return self._calculate("three_phase", ThreePhaseResult, {}, {"T": T, "p": p}, {})

    def partition(self, *, T: ArrayLike) -> PartitionResult:
        """How a trace of the second component divides between the first one's saturated phases.

        Args:
            T: Temperature, K.

        Returns:
            `ln_K_exact` for K = y/x; the solvent's vapour pressure `p`; the `krichevskii`
            parameter, Pa; and the `ln_K` that follows from it near the solvent's critical point.
        """
        return self._calculate("partition", PartitionResult, {}, {"T": T}, {})

    def surface_tension(self, *, T: ArrayLike, x: ArrayLike | None = None) -> SurfaceTensionResult:
        """A liquid's surface tension against its own vapour, or against air if that is thin.

        Args:
            T: Temperature, K.
            x: Mole fractions or amounts of the liquid. A pure fluid needs none.

        Returns:
            `surface_tension`, N/m, and the `p` at which the liquid boils.
        """
        return self._calculate("surface_tension", SurfaceTensionResult, {}, {"T": T}, {"x": x})

    def interfacial_tension(
        self, *, T: ArrayLike, p: ArrayLike, x: ArrayLike | None = None, y: ArrayLike | None = None
    ) -> InterfacialTensionResult:
        """The tension between two coexisting phases, such as `f.x[0]` and `f.x[1]` of a flash.

        Args:
            T: Temperature, K.
            p: Pressure, Pa.
            x: Mole fractions of one phase. A pure fluid needs none.
            y: Those of the other. If they equal x, the phases are a liquid and its vapour.

        Returns:
            `interfacial_tension`, N/m.
        """
        state, phases = {"T": T, "p": p}, {"x": x, "y": y}
        return self._calculate("interfacial_tension", InterfacialTensionResult, {}, state, phases)

    def submit(
        self,
        kind: str,
        *,
        priority: int = 0,
        labels: Mapping[str, Any] | None = None,
        key: str | None = None,
        time_limit: float | None = None,
        **arguments: Any,
    ) -> Job:
        """Queue a job, which is in the database when this returns.

        Args:
            kind: Such as "critical_line" or "table". `Client.job_kinds` lists them.
            priority: Higher runs sooner.
            labels: Any names and values, by which `Client.jobs` finds it.
            key: While a job with this key exists, the same request returns that job.
            time_limit: Seconds of work, after which it fails.
            arguments: Those of its kind, such as `T=250.0`.
        """
        job = {"kind": kind, "mixture": self, "priority": priority, "labels": labels, "key": key}
        return submission.submit(self._transport, [arguments | job | {"time_limit": time_limit}])[0]

    def read_measured(
        self,
        path: FilePath,
        *,
        units: Mapping[str, str] | None = None,
        T: float | str | None = None,
        p: float | str | None = None,
        points: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Measured:
        """This mixture's points in a CSV, TSV, xlsx or ThermoML file, in SI units.

        Args:
            path: The file.
            units: For columns that state none, as in `{"P": "bar"}`.
            T: The one temperature of a file that has no column for it.
            p: Likewise the pressure.
            points: "critical" if T and p are critical points, or "saturation" if rho is the
                saturated liquid's.
            sheet: Of a workbook that has several.
            encoding: Such as "cp1251", if it is neither Unicode nor Windows-1252.
            decimal: The decimal mark, "." or ",".
        """
        saved_as = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
        given: dict[str, Any] = {"units": units, "T": T, "p": p, "points": points, **saved_as}
        return read_measured(path, self._substances, **given)

    def _calculate(
        self,
        kind: str,
        result: type[R],
        options: Mapping[str, Any],
        numbers: Mapping[str, Any],
        vectors: Mapping[str, Any],
    ) -> R:
        if (state := to_row(numbers, vectors)) is None:
            columns, shape = to_columns(numbers, in_order(vectors, self._substances))
            if shape:
                outcome = self._transport.calculate(kind, self._request, options, columns)
                for message in outcome.warnings:
                    warnings.warn(message, AccuracyWarning, stacklevel=3)
                return result(outcome, shape, kind, self._metadata[kind])
            state = row_of(columns)
        row, layout = state
        if (prepared := self._prepared.get(key := (kind, layout, *options.values()))) is None:
            if len(self._prepared) >= _MOST_PREPARED:
                self._prepared.clear()
            prepared = self._transport.prepare(kind, self._request, options, layout)
            self._prepared[key] = prepared
        values, messages = prepared(row)
        for message in messages:
            warnings.warn(message, AccuracyWarning, stacklevel=3)
        return result((values, {}, messages), (), kind, self._metadata[kind])

    def __repr__(self) -> str:
        return f"<Mixture {joined(self.components)}: {self.model}, set {self.parameter_set}>"

    def __str__(self) -> str:
        """For `auto`, also why the model was chosen and how far to trust each pair."""
        return str(Choice(self.parameters)) if self._report.reason else repr(self)

    def _repr_html_(self) -> str:
        return MixtureParameters(self.parameters)._repr_html_()


def _warm_start(flash: Any) -> ArrayLike | None:
    """T and p, and then each phase's density and composition."""
    if flash is None:
        return None
    if not isinstance(flash, FlashResult):
        raise InvalidInputError("start: expected the result of a flash")
    phases = np.concatenate([flash.rho[..., None], flash.x], axis=-1)
    flat = phases.reshape(*flash.shape, phases.shape[-2] * phases.shape[-1])
    return np.concatenate([np.stack([flash.T, flash.p], axis=-1), flat], axis=-1)


def _word(name: str, value: Any) -> str:
    if not (isinstance(value, str) and value):
        raise InvalidInputError(f"{name}: expected a name, not {value!r}")
    return value


def _words(name: str, value: Any) -> tuple[str, ...]:
    if type(value) is str and value:
        return (value,)
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        value = (value,)
    words = tuple([_word(name, word) for word in value])
    if not words:
        raise InvalidInputError(f"{name}: give at least one")
    return words
