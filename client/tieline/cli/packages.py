"""The commands on stored property packages."""

from cyclopts import App

from tieline.cli.options import DEFAULTS, Common, Component, MixtureOptions, Model
from tieline.cli.output import show

app = App(name="packages", help="Store mixtures under names, for the CAPE-OPEN style services.")


@app.command(name="list")
def list_packages(*, options: Common = DEFAULTS) -> None:
    """List the packages."""
    with options.client() as client:
        show(client.packages(), options.json)


@app.command
def save(
    name: str,
    model: Model,
    /,
    *components: Component,
    description: str = "",
    replace: bool = False,
    options: MixtureOptions = DEFAULTS,
) -> None:
    """Store a mixture as a package.

    Args:
        name: Compared without case.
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
