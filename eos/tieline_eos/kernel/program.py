"""The kernels of a model: which derivatives each one gives, and what each leaves to the next.

Kernels work in stages, so that a density search repeats only what depends on density. `constants`
runs once for a mixture, `temperature` when T changes, and `composition` when T or x does.
`kernel.calls` documents the outputs.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from llvmlite import ir

from tieline_eos.kernel.derivatives import gradients, tangent, tangents
from tieline_eos.kernel.emitter import Emitter, Task
from tieline_eos.kernel.graph import ZERO, Node, frontier, i, if_less, total, variable
from tieline_eos.kernel.implicit import stationary_unknowns
from tieline_eos.kernel.memory import Layout, Place
from tieline_eos.kernel.vectors import INDEX, VECTOR


class Bounds(NamedTuple):
    """Where a model's states lie, at one temperature and composition."""

    rho_liquid: Node  # a density on the liquid branch, from which to search
    rho_max: Node
    T_min: Node


class Helmholtz(Protocol):
    def terms(self, T: Node, rho: Node, x: Node) -> Mapping[str, Node]: ...
    def bounds(self, T: Node, x: Node) -> Bounds: ...
    def singular_point(self, x: Node) -> tuple[Node, Node]: ...

    def cooling(self) -> tuple[Node | float, Node | float]: ...


class Kernel(NamedTuple):
    """Called as f(table, scalars, *arrays): inputs come before outputs in both."""

    stage: int  # how many stages have run before it
    inputs: Sequence[Node] = ()
    scalars: Sequence[Node] = ()
    arrays: Sequence[Node] = ()  # outputs with one value for each component


T, rho, x = variable("T"), variable("rho"), variable("x", i)
dn, term = variable("dn", i), variable("term")

STAGES = ("constants", "temperature", "composition")
_KNOWN_AFTER_STAGE: tuple[set[str], ...] = (set(), {"T"}, {"T", "x"})


def _first_derivatives(a: Node) -> tuple[Node, Node]:
    """Z - 1 and the residual chemical potentials over RT. The model takes x as unconstrained."""
    a_rho, a_x = gradients(a, [rho, x], held=stationary_unknowns(a))
    return rho * a_rho, a + rho * a_rho - total(x * a_x, over=i) + a_x


def _kernels(model: Helmholtz) -> dict[str, Kernel]:
    terms = list(model.terms(T, rho, x).values())
    a = sum(terms, ZERO)
    held = dict.fromkeys(stationary_unknowns(a), 0.0)
    Z_res, mu = _first_derivatives(a)

    a_rho = tangent(a, {rho: 1, **held})
    a_rho2 = tangent(a_rho, {rho: 1})
    a_rho3 = tangent(a_rho2, {rho: 1})
    Z = 1 + rho * a_rho
    slope = 1 + rho * (2 * a_rho + rho * a_rho2)
    bend = 2 * a_rho + rho * (4 * a_rho2 + rho * a_rho3)

    a_T = tangent(a, {T: 1, **held})
    a_T2, Z_T, mu_T = tangents([a_T, Z_res, mu], {T: 1})
    virials = [a_rho, a_rho2, *tangents([a_rho, a_rho2], {T: 1})]

    # Adding s dn moles to one mole, at fixed volume. Along that line dn/n falls as 1/(1 + s Σdn).
    added = total(dn)
    adding = {rho: rho * added, x: dn - x * added}
    first = added * a + tangent(a, {**adding, **held})
    second = tangent(first, adding)
    third = tangent(second, adding) - added * second

    chosen = sum((if_less(abs(term - n), 0.5, one, 0) for n, one in enumerate(terms)), ZERO)
    chosen_Z, chosen_mu = _first_derivatives(chosen)
    return {
        "constants": Kernel(0),
        "temperature": Kernel(1, [T]),
        "composition": Kernel(2, [x], model.bounds(T, x)),
        "pressure": Kernel(3, [rho], [Z, slope, bend]),
        "energy": Kernel(3, [rho], [a]),
        "potentials": Kernel(3, [rho], [a, Z_res], [mu]),
        "curvature": Kernel(3, [rho, dn], arrays=[tangent(mu, adding)]),
        "all_stages": Kernel(1, [T, rho, x], [*model.bounds(T, x), a, Z_res], [mu]),
        "thermal": Kernel(1, [T, rho, x], [a_T, a_T2, Z_T], [mu_T]),
        "cubic_form": Kernel(1, [T, rho, x, dn], [third]),
        "virial": Kernel(1, [T, rho, x], virials),
        "contribution": Kernel(1, [T, rho, term, x], [chosen, chosen_Z], [chosen_mu]),
        "singular_point": Kernel(1, [x], model.singular_point(x)),
        "cooling": Kernel(1, [], [ZERO + value for value in model.cooling()]),
    }


def build(model: Helmholtz) -> tuple[ir.Module, Layout]:
    """All kernels of a model as one LLVM module."""
    module, layout = ir.Module(), Layout()
    kept: list[dict[Node, None]] = [{} for _ in STAGES]  # what each stage stores, in order
    for name, kernel in reversed(_kernels(model).items()):  # later stages say what they need
        keeps = list(kept[kernel.stage]) if name in STAGES else []
        earlier = _KNOWN_AFTER_STAGE[: kernel.stage]
        outputs = [*kernel.scalars, *kernel.arrays, *keeps]
        known = frontier(outputs, lambda node: any(node.variables <= v for v in earlier))  # noqa: B023
        for node in known:
            kept[next(n for n, names in enumerate(earlier) if node.variables <= names)][node] = None
        _emit(module, layout, name, kernel, known, keeps)
    return module, layout


def _emit(
    module: ir.Module,
    layout: Layout,
    name: str,
    kernel: Kernel,
    known: Sequence[Node],
    keeps: Sequence[Node],
) -> None:
    scalar_inputs = [node for node in kernel.inputs if not node.axes]
    array_inputs = [node for node in kernel.inputs if node.axes]
    scalars = [Place((), offset=n) for n in range(len(scalar_inputs) + len(kernel.scalars))]
    arrays = [Place((i,), argument=n + 1) for n in range(len(array_inputs) + len(kernel.arrays))]

    layout.lasting = {*known, *keeps}
    places = {node: layout.home(node) for node in known}
    places.update(zip(scalar_inputs, scalars, strict=False))
    places.update(zip(array_inputs, arrays, strict=False))
    tasks = [
        *map(Task, kernel.scalars, scalars[len(scalar_inputs) :]),
        *map(Task, kernel.arrays, arrays[len(array_inputs) :]),
        *(Task(node, layout.home(node)) for node in keeps),
    ]
    pointers = [INDEX.as_pointer()] + [VECTOR.as_pointer()] * (1 + len(arrays))
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), pointers), name)
    builder = ir.IRBuilder(function.append_basic_block())
    Emitter(builder, layout, places).run(tasks)
    builder.ret_void()
