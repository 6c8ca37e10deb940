"""`python -m tieline_server.warm_up [MODEL...]` compiles all that requests and jobs will need."""

import sys
from typing import Any

import tieline_db as db
import tieline_eos as eos
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.jobs import job_kinds
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server.mixtures.resolve import resolve

FLUIDS = ("methane", "ethane", "propane")

# Solvers know no model, so one use of each compiles it for all. The first number counts components.
JOBS: list[tuple[int, str, dict[str, Any]]] = [
    *(
        (2, "table", {"calculation": name, **example})
        for name, calculation in CALCULATIONS.items()
        for example in calculation.examples
    ),
    (2, "global_diagram", {}),
    (2, "pxy", {"T": 200.0}),
    (2, "txy", {"p": 1e6}),
    (3, "ternary", {"T": 250.0, "p": 3e6}),
    (2, "envelope", {"z": [0.5, 0.5]}),
    (1, "inversion", {}),
]


def warm_up(models: list[str]) -> None:
    """Compile the kernels of these models, for each pure fluid that is shipped, and the solvers."""
    catalog = db.Catalog(db.open_database("sqlite://"))
    for found in catalog.parameter_sets():
        for component in catalog.components(found) if found.model in models else ():
            request = pb.Mixture(
                model=found.model, parameter_set=found.name, components=[component.name]
            )
            resolve(catalog, request).mixture.compile()
    for n, name, arguments in JOBS:
        mixture = resolve(catalog, pb.Mixture(model="pr", components=FLUIDS[:n])).mixture
        kind = job_kinds()[name]
        for piece in kind.plan(mixture, arguments):
            kind.run(mixture, piece)


if __name__ == "__main__":
    warm_up(sys.argv[1:] or list(eos.MODELS))
