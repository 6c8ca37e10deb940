"""The commands on stored property packages."""

from cyclopts import App

from tieline.cli.options import DEFAULTS, Common, MixtureOptions
from tieline.cli.output import print_json, print_table

app = App(name="packages", help="Store mixtures under names, for the CAPE-OPEN style services.")


@app.command(name="list")
def list_packages(*, options: Common = DEFAULTS) -> None:
    """List the packages."""
    with options.client() as client:
        found = client.packages()
    if options.json:
        print_json(found)
        return
    columns = ("model", "parameter_set", "components")
    print_table(
        ["name", *columns, "description"],
        ([one["name"], *map(one["mixture"].get, columns), one["description"]] for one in found),
    )


@app.command
def save(
    name: str,
    model: str,
    components: list[str],
    /,
    *,
    description: str = "",
    replace: bool = False,
    options: MixtureOptions = DEFAULTS,
) -> None:
    """Store a mixture as a package.

    Args:
        name: Compared without case.
        model: Such as pc-saft.
        components: Names, synonyms or CAS numbers.
        description: For those who choose among packages.
        replace: Take the place of a package with this name.
    """
    with options.open(model, components) as (client, mixture):
        client.save_package(name, mixture, description=description, replace=replace)


@app.command
def delete(name: str, /, *, options: Common = DEFAULTS) -> None:
    """Remove a package."""
    with options.client() as client:
        client.delete_package(name)
