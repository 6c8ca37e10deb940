"""The `tieline` command."""

import os
import re
import sys
import warnings
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

import tieline
from tieline.cli import calculate, catalog, equilibrium, fit, jobs, packages, parameters, tokens
from tieline.cli.serve import health, serve
from tieline.cli.submit import submit

app = App(
    name="tieline",
    help="Thermodynamic properties from equations of state, here or from a server.",
    version=tieline.__version__,
    default_parameter=Parameter(negative=(), consume_multiple=True, show_default=False),
)
for command in (
    serve,
    calculate.properties,
    *equilibrium.COMMANDS,
    submit,
    jobs.app,
    fit.fit,
    fit.compare,
    parameters.app,
    catalog.components,
    catalog.mixture,
    catalog.models,
    packages.app,
    tokens.app,
    health,
):
    app.command(command)
app["properties"].command(catalog.list_properties, name="--list")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return one of the statuses that docs/command-line.md lists."""
    # A leading space keeps a value such as -40degC from being read as an option.
    words = [re.sub(r"^(?=-\.?\d)", " ", word) for word in arguments or sys.argv[1:]]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tieline.AccuracyWarning)  # printed with the results
            status = app(words, exit_on_error=False, result_action="return_value")
        sys.stdout.flush()
    except CycloptsError:  # already printed
        return 2
    except tieline.Error as error:
        print(f"error: {error}", file=sys.stderr)
        return jobs.UNFINISHED if isinstance(error, tieline.WaitTimeoutError) else 1
    except BrokenPipeError:  # as under `| head`; Python flushes once more on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status or 0
