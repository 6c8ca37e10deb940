from functools import cache

import numpy as np
import pytest

from tieline_eos import MODELS
from tieline_eos.diagrams import DIAGRAMS, check
from tieline_eos.models.parameters import Owner, TermList
from tieline_proto.v1 import catalog_pb2
from tieline_server.mixtures.resolve import resolve


@pytest.fixture(scope="session")
def mixture_of(catalog):
    """Builds a `tieline_eos.Mixture` from the shipped parameters."""

    @cache
    def build(model, *names, parameter_set=""):
        request = catalog_pb2.Mixture(model=model, components=names, parameter_set=parameter_set)
        return resolve(catalog, request).mixture

    return build


@pytest.fixture(scope="session", params=MODELS)
def model(request):
    """Every registered model in turn."""
    return request.param


@pytest.fixture(scope="session", params=["plain", "every term"])
def sample(request, model, catalog, mixture_of):
    """A mixture of the model's default set, and the critical temperatures of its components.

    They are common ones. For "every term" it includes, for each optional parameter, the rows with
    the largest and the smallest non-zero value, and one with each optional list of terms.
    """
    parameter_set = catalog.parameter_set(model, MODELS[model].default_set)
    known = [c for c in catalog.components(parameter_set) if c.read_only and c.heat_capacity]
    known = [c for c in known if "Tc_K" in c.constants]
    chosen = known[:3]
    if request.param == "every term":
        rows = catalog.pure(parameter_set, known)
        chosen = [known[1], known[len(known) // 2], known[-1]]
        for parameter in MODELS[model].own(Owner.COMPONENT):
            if isinstance(parameter, TermList) and parameter.optional:
                having = zip(known, rows, strict=True)
                chosen += [c for c, row in having if parameter.name in row.numbers][:1]
            elif parameter.default is not None and not parameter.optional:
                values = np.array([row.numbers.get(parameter.name, 0) or np.nan for row in rows])
                if np.isfinite(values).any():
                    chosen += [known[np.nanargmax(values)], known[np.nanargmin(values)]]
    critical = {c.name: c.constants["Tc_K"].value for c in chosen}
    return mixture_of(model, *critical), np.array(list(critical.values()))


@pytest.fixture
def draw(local, catalog):
    """Returns a diagram, and the client's mixture for checking it. `model` may be that mixture."""

    def diagram(kind, model, *names, k_ij=None, parameter_set=None, **arguments):
        binary, mix = None if k_ij is None else [{"pair": names[:2], "k_ij": k_ij}], model
        if names:
            mix = local.mixture(model, names, parameter_set=parameter_set, binary=binary)
        mixture = resolve(catalog, catalog_pb2.Mixture.FromString(mix._request)).mixture
        check(kind, mixture, arguments)
        return DIAGRAMS[kind](mixture, **arguments), mix

    return diagram
