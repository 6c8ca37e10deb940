"""The commands that list what there is."""

from tieline.choices import Record
from tieline.cli.options import DEFAULTS, Common, Component, MixtureOptions, Model, ParameterSet
from tieline.cli.output import print_blocks, print_warnings, show
from tieline.display.blocks import Grid


def models(*, options: Common = DEFAULTS) -> None:
    """List the models and their parameter sets."""
    with options.client() as client:
        show(client.models(), options.json)


def list_properties(*, options: Common = DEFAULTS) -> None:
    """List the properties, with their units."""
    with options.client() as client:
        show(client.properties(), options.json)


def components(
    *names: str,
    model: str | None = None,
    parameter_set: ParameterSet = None,
    options: Common = DEFAULTS,
) -> None:
    """List components, or show the named ones with their sources.

    Args:
        names: Names, synonyms or CAS numbers.
        model: Only those that this model has parameters for.
        parameter_set: By default, the model's own.
    """
    with options.client() as client:
        found = client.components(names, model=model, parameter_set=parameter_set)
    show(found, options.json)
    if names and not options.json:
        print()
        rows = [[one["name"], *row] for one in found for row in _constants(one)]
        print_blocks([Grid(["component", "constant", "value", "source"], rows)])


def mixture(model: Model, /, *components: Component, options: MixtureOptions = DEFAULTS) -> None:
    """Show the parameters that a mixture uses, and their sources."""
    with options.open(model, components) as (_, resolved):
        show(resolved.parameters, options.json)
        print_warnings(resolved.parameters["warnings"])


def _constants(component: Record) -> list[list[object]]:
    rows = [[name, one["value"], one["source"]] for name, one in component["constants"].items()]
    cp = component.get("heat_capacity")
    span = f"{cp['min_temperature']:g} to {cp['max_temperature']:g} K" if cp else "no data"
    return [*sorted(rows), ["ideal-gas cp", span, cp and cp["source"]]]
