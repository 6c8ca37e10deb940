"""Kernels as compiled solvers see them. A solver calls through addresses, so it knows no model.

An `Eos` is one thread's workspace for one mixture. It remembers the temperature and composition
that were last set, which may differ between lanes. `eos.n` is the number of components, and `eos.R`
the mixture's gas constant. Energies are residual and divided by RT.
"""

from typing import Any, NamedTuple, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from tieline_eos.kernel.jit import compiled
from tieline_eos.kernel.lanes import LaneArray, Lanes, lane_array
from tieline_eos.kernel.vectors import INDEX

Eos: TypeAlias = Any

KERNELS = (
    "constants",
    "temperature",
    "composition",
    "pressure",
    "energy",
    "potentials",
    "curvature",
    "all_stages",
    "thermal",
    "cubic_form",
    "virial",
    "contribution",
    "singular_point",
    "cooling",
)
ARRAYS = ("molar_mass", "ideal_gas")
HEADER = ("n", "R", "has_inner_roots", *ARRAYS, *KERNELS)
"""The first words of a workspace's table, which are the attributes of an `Eos`."""


class _EosType(types.Type): ...


EOS = _EosType("Eos")


@register_model(_EosType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _EosType) -> None:
        super().__init__(manager, kind, INDEX.as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _EosType

    def generic_resolve(self, eos: _EosType, name: str) -> Any:
        if name in ARRAYS:
            return types.CPointer(types.float64)
        return types.float64 if name == "R" else types.int64 if name in HEADER else None


@lower_getattr_generic(_EosType)
def _attribute(context: Any, builder: ir.IRBuilder, kind: Any, eos: ir.Value, name: str) -> Any:
    word = builder.load(builder.gep(eos, [INDEX(HEADER.index(name))]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    if name == "R":
        return builder.bitcast(word, ir.DoubleType())
    return builder.inttoptr(word, ir.DoubleType().as_pointer()) if name in ARRAYS else word


@unbox(_EosType)
def _from_workspace(kind: _EosType, workspace: ir.Value, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(workspace, "address")
    table = call.builder.inttoptr(call.pyapi.long_as_longlong(address), INDEX.as_pointer())
    call.pyapi.decref(address)
    return NativeValue(table)


@intrinsic
def _call(context: Any, address: Any, *pointers: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        arguments = [builder.extract_value(values[1], n) for n in range(len(pointers))]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)
        return context.get_dummy_value()

    return types.none(address, types.StarArgTuple.from_types(pointers)), emit


class Bounds(NamedTuple):
    rho_liquid: Lanes  # a density from which to search the liquid branch
    rho_max: Lanes
    T_min: Lanes


@compiled
def set_temperature(eos: Eos, T: Lanes) -> None:
    """The composition must be set again afterwards."""
    scalars = lane_array(1)
    scalars[0] = T
    _call(eos.temperature, eos, scalars)


@compiled
def set_composition(eos: Eos, x: LaneArray) -> Bounds:
    scalars = lane_array(3)
    _call(eos.composition, eos, scalars, x)
    return Bounds(scalars[0], scalars[1], scalars[2])


@compiled
def pressure(eos: Eos, rho: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Z, and the first and second derivatives of p/RT by density."""
    scalars = lane_array(4)
    scalars[0] = rho
    _call(eos.pressure, eos, scalars)
    return scalars[1], scalars[2], scalars[3]


@compiled
def energy(eos: Eos, rho: Lanes) -> Lanes:
    """a_res."""
    scalars = lane_array(2)
    scalars[0] = rho
    _call(eos.energy, eos, scalars)
    return scalars[1]


@compiled
def potentials(eos: Eos, rho: Lanes, mu: LaneArray) -> tuple[Lanes, Lanes]:
    """a_res and Z - 1. Fills the chemical potentials at the same T and V: mu = ln φ + ln Z."""
    scalars = lane_array(3)
    scalars[0] = rho
    _call(eos.potentials, eos, scalars, mu)
    return scalars[1], scalars[2]


@compiled
def curvature(eos: Eos, rho: Lanes, dn: LaneArray, dmu: LaneArray) -> None:
    """Fills the change of mu as the amounts dn are added to one mole at fixed T and V."""
    scalars = lane_array(1)
    scalars[0] = rho
    _call(eos.curvature, eos, scalars, dn, dmu)


# The kernels below take their whole state as arguments, and leave the one that is set alone.


@compiled
def all_stages(
    eos: Eos, T: Lanes, rho: Lanes, x: LaneArray, mu: LaneArray
) -> tuple[Bounds, Lanes, Lanes]:
    """`set_temperature`, `set_composition` and `potentials`, with nothing stored between them."""
    scalars = lane_array(7)
    scalars[0], scalars[1] = T, rho
    _call(eos.all_stages, eos, scalars, x, mu)
    return Bounds(scalars[2], scalars[3], scalars[4]), scalars[5], scalars[6]


@compiled
def thermal(
    eos: Eos, T: Lanes, rho: Lanes, x: LaneArray, mu_T: LaneArray
) -> tuple[Lanes, Lanes, Lanes]:
    """Derivatives by T at fixed density: of a_res (first and second) and of Z. Fills mu's."""
    scalars = lane_array(5)
    scalars[0], scalars[1] = T, rho
    _call(eos.thermal, eos, scalars, x, mu_T)
    return scalars[2], scalars[3], scalars[4]


@compiled
def cubic_form(eos: Eos, T: Lanes, rho: Lanes, x: LaneArray, dn: LaneArray) -> Lanes:
    """The third derivative of one mole's Helmholtz energy along dn, at fixed T and V."""
    scalars = lane_array(3)
    scalars[0], scalars[1] = T, rho
    _call(eos.cubic_form, eos, scalars, x, dn)
    return scalars[2]


@compiled
def virial(eos: Eos, T: Lanes, x: LaneArray) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """B, C, dB/dT and dC/dT."""
    scalars = lane_array(6)
    scalars[0], scalars[1] = T, 0.0
    _call(eos.virial, eos, scalars, x)
    return scalars[2], scalars[3], scalars[4], scalars[5]


@compiled
def contribution(
    eos: Eos, T: Lanes, rho: Lanes, x: LaneArray, term: Lanes, mu: LaneArray
) -> tuple[Lanes, Lanes]:
    """The share of one of the model's terms, by number, in a_res and Z. Fills its share in mu."""
    scalars = lane_array(5)
    scalars[0], scalars[1], scalars[2] = T, rho, term
    _call(eos.contribution, eos, scalars, x, mu)
    return scalars[3], scalars[4]


@compiled
def singular_point(eos: Eos, x: LaneArray) -> tuple[Lanes, Lanes]:
    """The T and density at which a crossover model is not analytic. NaN for any other model."""
    scalars = lane_array(2)
    _call(eos.singular_point, eos, scalars, x)
    return scalars[0], scalars[1]


@compiled
def cooling(eos: Eos) -> tuple[float, float]:
    """A T above every spinodal, and the largest ratio by which a search may cool towards one."""
    scalars = lane_array(2)
    _call(eos.cooling, eos, scalars)
    return scalars[0][0], scalars[1][0]
