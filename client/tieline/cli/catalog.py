"""The commands that list what there is."""

from collections.abc import Sequence

from tieline.cli.options import DEFAULTS, Common, MixtureOptions, ParameterSet
from tieline.cli.output import print_json, print_table, print_warnings
from tieline.transport import Record


def models(*, options: Common = DEFAULTS) -> None:
    """List the models and their parameter sets."""
    with options.client() as client:
        found = client.models()
    _print(found, ["id", "title", "default_set", "parameter_sets", "limits"], options)


def list_properties(*, options: Common = DEFAULTS) -> None:
    """List the properties, with their units."""
    with options.client() as client:
        found = client.properties()
    _print(found, ["name", "unit", "description"], options)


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
    _print(found, ["name", "cas", "formula", "synonyms"], options)
    if names and not options.json:
        print()
        print_table(
            ["component", "constant", "value", "source"],
            ([one["name"], *row] for one in found for row in _constants(one)),
        )


def mixture(model: str, /, *components: str, options: MixtureOptions = DEFAULTS) -> None:
    """Show the parameters that a mixture uses, and their sources.

    Args:
        model: See `tieline models`.
        components: Names, synonyms or CAS numbers.
    """
    with options.open(model, list(components)) as (_, resolved):
        report = resolved.parameters
    if options.json:
        print_json(report)
    else:
        rows = [(one["component"], one) for one in report["pure"]]
        rows += [(" + ".join(one["pair"]), one) for one in report["binary"]]
        print_table(
            [f"{resolved.model} ({resolved.parameter_set})", "parameters", "source"],
            ([name, one["parameters"], one["source"] or "no fitted value"] for name, one in rows),
        )
    print_warnings(report["warnings"])


def _print(records: list[Record], fields: Sequence[str], options: Common) -> None:
    if options.json:
        print_json(records)
    else:
        print_table(fields, ([one[field] for field in fields] for one in records))


def _constants(component: Record) -> list[list[object]]:
    rows = [[name, one["value"], one["source"]] for name, one in component["constants"].items()]
    cp = component.get("heat_capacity")
    span = f"{cp['min_temperature']:g} to {cp['max_temperature']:g} K" if cp else "no data"
    return [*sorted(rows), ["ideal-gas cp", span, cp and cp["source"]]]
