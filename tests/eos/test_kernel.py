"""The compiler, on a made-up model that uses all that it offers, against plain NumPy."""

import json
import os
import platform
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import fsolve

from tests.asserts import assert_allclose
from tieline_eos import MODELS, Component, Mixture, properties
from tieline_eos.kernel import cache, calls, graph, jit, lanes, library
from tieline_eos.kernel.derivatives import curve, taylor
from tieline_eos.kernel.graph import i, inverse, j, k, total
from tieline_eos.kernel.implicit import solve_array, solve_scalars
from tieline_eos.kernel.jit import entry
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import BinaryParameter, Parameter

C, X = np.array([0.7, 1.1, 1.6]), np.array([0.2, 0.5, 0.3])


class Toy(Model):
    id, limits, liquid_packing, max_packing = "toy", "any state", 0.5, 1.0
    c = Parameter("c")
    same = BinaryParameter("same", default=1)

    def packing(self, T, x):
        return graph.as_node(0.1)

    def terms(self, T, rho, x):
        c, w = self.c, x * self.c
        s = c[i] + 2 * c[j]
        (q,) = solve_scalars(
            lambda q: [q**3 + q * rho - total(w) * T], [graph.ONE], lambda _, new: new
        )
        u, v = solve_scalars(
            lambda u, v: [u * v - q, u - v - total(w * c)], [3 * q, q], lambda _, new: new
        )

        def equations(y):
            pull = rho * w[j] / s
            return y + total(pull * y[j] ** 2, over=j) - c, self.same + 2 * pull * y[j]

        y = solve_array(equations, c, i, lambda _, new: new)
        return {
            "pairs": total(x[i] * x[j] * graph.exp(-rho * s / T) / (1 + rho * w[j])),
            "triples": rho**2 * total(w[i] * x[j] * w[k] * s[i, j] * s[i, k] / s[j, k]),
            "derivative": taylor(lambda r: graph.log1p(r * rho * total(w)), rho, 2)[2],
            "curve": total(x[i] * x[j] * curve(lambda z: 1 / (s + z**2), rho * total(w) / T)),
            "surface": curve(lambda a, b: a * graph.exp(a * b), rho * total(w), rho / T),
            "unknowns": rho * (u + graph.sqrt(v) + total(x * y)),
            "inverse": total(x[i] * inverse(3 * self.same + rho * w[j] / s)),
        }


def toy(T, rho, x):
    w, s = x * C, C[:, None] + 2 * C

    def root(equations, guess):
        return fsolve(equations, guess, xtol=1e-12, full_output=True)[0]

    (q,) = root(lambda q: q**3 + q * rho - w.sum() * T, 1.0)
    u, v = root(lambda z: [z[0] * z[1] - q, z[0] - z[1] - w @ C], [2.0, 1.0])
    y = root(lambda y: y + (rho * w / s) @ y**2 - C, C)
    return (
        x @ (np.exp(-rho * s / T) / (1 + rho * w)) @ x
        + rho**2 * np.einsum("i,j,k,ij,ik,jk", w, x, w, s, s, 1 / s)
        - (rho * w.sum() / (1 + rho**2 * w.sum())) ** 2
        + x @ (1 / (s + (rho * w.sum() / T) ** 2)) @ x
        + rho * w.sum() * np.exp(rho**2 * w.sum() / T)
        + rho * (u + np.sqrt(v) + x @ y)
        + (x @ np.linalg.inv(3 * np.eye(3) + rho * w / s)).sum()
    )


@entry
def third_derivative(eos, T, rho, amounts, direction):
    x, dn = lanes.lane_array(eos.n), lanes.lane_array(eos.n)
    for n in range(eos.n):
        x[n], dn[n] = amounts[n], direction[n]
    return calls.cubic_form(eos, lanes.splat(T), lanes.splat(rho), x, dn)[0]


def test_derivatives_up_to_third_order_pass_through_sums_and_inner_unknowns(monkeypatch):
    monkeypatch.setitem(MODELS, "toy", Toy)
    apart = {pair: {"same": 0} for pair in [(0, 1), (0, 2), (1, 2)]}
    mixture = Mixture("toy", [Component("", {"c": c}) for c in C], apart)
    T, rho, dn = 2.0, 0.6, np.array([0.3, -0.4, 0.5])
    steps = np.linspace(-0.1, 0.1, 11)
    along = [n.sum() * toy(T, rho * n.sum(), n / n.sum()) for n in X + steps[:, None] * dn]
    a, first, second, third = np.polynomial.polynomial.polyfit(steps, along, 8)[:4] * [1, 1, 2, 6]

    names = ["a_res", "Z", "ln_phi", "dln_phi_dn", "partial_volume", "dp_drho"]
    batch = properties(mixture, names, T=[T], rho=[rho], x=[X])
    assert not batch.failures
    of = {name: values[0] for name, values in batch.values.items()}
    expansion = (rho * of["partial_volume"] @ dn) ** 2 * of["dp_drho"] / (8.31446261815324 * T)
    assert of["a_res"] == pytest.approx(a, rel=1e-10)
    assert (of["ln_phi"] + np.log(of["Z"])) @ dn == pytest.approx(first, rel=1e-8)
    assert dn @ (of["dln_phi_dn"] - 1) @ dn + expansion == pytest.approx(second, rel=1e-7)
    assert mixture.run(third_derivative, T, rho, X, dn) == pytest.approx(third, rel=1e-5)


@entry
def elementary(arguments, out):
    for n in range(len(arguments)):
        value = lanes.splat(arguments[n])
        out[0, n], out[1, n] = lanes.exp(value)[3], lanes.log(value)[3]
        out[2, n], out[3, n] = lanes.expm1(value)[3], lanes.log1p(value)[3]


def test_inlined_functions_match_libm_everywhere():
    magnitudes = np.concatenate([np.geomspace(5e-324, 1e308, 5000), np.linspace(0, 760, 20001)])
    arguments = np.concatenate([magnitudes, -magnitudes, [1, -1, np.inf, -np.inf, np.nan]])
    out = np.empty((4, len(arguments)))
    elementary(arguments, out)
    with np.errstate(all="ignore"):
        expected = [function(arguments) for function in (np.exp, np.log, np.expm1, np.log1p)]
    assert_allclose(out, expected, rtol=6e-16, atol=1e-323, nan_at=np.isnan(expected))


def test_kernels_are_compiled_once_and_a_damaged_file_is_replaced(
    monkeypatch, tmp_path, mixture_of
):
    model, compilations, compile_ = mixture_of("pr", "methane").model, [], library._compile
    monkeypatch.setattr(library, "folder", lambda: tmp_path)
    monkeypatch.setattr(library, "_compile", lambda m: compilations.append(m) or compile_(m))
    for _ in range(2):
        library._load(model, "pr")
    assert len(compilations) == 1
    (path,) = tmp_path.glob("kernels/*")
    path.write_bytes(path.read_bytes()[:-100])
    assert all(library._load(model, "pr").addresses.values())
    assert len(compilations) == 2


def test_a_solver_is_compiled_once_for_each_signature_and_a_damaged_file_is_replaced(
    monkeypatch, tmp_path
):
    def twice(value):
        return 2 * value

    def compilations():
        solver = entry(twice)
        assert (solver(1), solver(0.25)) == (2, 0.5)
        return solver.stats.cache_misses.total()

    monkeypatch.setattr(jit, "folder", lambda: tmp_path)
    assert [compilations(), compilations()] == [2, 0]
    path, _ = tmp_path.glob("solvers/*/*")
    path.write_bytes(path.read_bytes()[:-10])
    assert [compilations(), compilations()] == [1, 0]


def test_the_cache_key_covers_a_module_that_is_imported_by_name():
    assert "tieline_eos.equilibrium.searches.critical" in cache._imports(
        "tieline_eos.calculations.loops"
    )


@pytest.mark.parametrize(
    "statement",
    [
        "from tieline_eos.equilibrium.searches import (\n    isoline,\n    critical,\n)",
        "from . import critical as other",
        "def first(): ...\nfrom .critical import P_MAX",
        "import tieline_eos.equilibrium.searches.critical",
    ],
)
def test_the_cache_key_covers_an_import_in_any_syntax(monkeypatch, statement):
    monkeypatch.setattr(cache, "_source", lambda _: f'"""Text."""\n{statement}\n\ndef f(): ...\n')
    found = cache._imports.__wrapped__("tieline_eos.equilibrium.searches.azeotrope")
    assert "tieline_eos.equilibrium.searches.critical" in found


CROWDED = """
import mmap, tieline
tl, taken = tieline.local(), []
for model in "pr", "srk", "pc-saft", "soft-saft", "saft-vr":
    print(tl.mixture(model, ["methane"]).properties("Z", T=300.0, p=1e6).Z)
    taken.append(mmap.mmap(-1, 3 << 30, prot=mmap.PROT_READ))
"""


@pytest.mark.skipif(os.name != "posix", reason="reserves address space as POSIX does")
def test_models_load_in_a_process_that_holds_gigabytes():
    printed = subprocess.check_output([sys.executable, "-c", CROWDED], text=True)
    assert_allclose([float(Z) for Z in printed.split()], [0.983] * 5, rtol=0.01)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 processor")
def test_kernels_for_windows_are_elf_with_absolute_addresses(monkeypatch, mixture_of):
    """The loader takes no COFF, and cannot promise that constants lie within 2 GB of the code."""
    model = mixture_of("pr", "methane").model
    monkeypatch.setattr(library.llvm, "get_process_triple", lambda: "x86_64-pc-windows-msvc")
    monkeypatch.setattr(library.llvm.targets, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(library, "_processor", lambda: ("znver4", ""))
    code = library._compile(model).split(b"\n", 1)[1]
    assert code.startswith(b"\x7fELF")
    sections = library.llvm.ObjectFileRef.from_data(code).sections()
    tables = [
        s.data() for s in sections if (s.name() or b"").endswith((b"rela.text", b"rela.ltext"))
    ]
    kinds = np.frombuffer(b"".join(tables), np.uint32).reshape(-1, 6)[:, 2]
    assert set(kinds) == {1}  # R_X86_64_64


LIQUIDS = """
import numpy, tieline
mix = tieline.local().mixture("pc-saft", ["methane", "ethane", "propane"])
print(mix.properties("ln_phi", T=numpy.linspace(150, 350, 11), p=8e6, x=[1, 2, 3]).ln_phi.tolist())
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 processor")
def test_results_hold_on_a_processor_with_narrow_vectors_and_no_fused_multiply_add():
    def ln_phi(**settings):
        command = [sys.executable, "-c", LIQUIDS]
        return json.loads(subprocess.check_output(command, env=os.environ | settings))

    assert_allclose(ln_phi(NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES=""), ln_phi(), atol=1e-12)
