"""The `tieline` command. Its modules load NumPy and the client only once a command runs."""

import gc
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from cyclopts import App, CycloptsError, Group, Parameter

import tieline
from tieline.cli import calculate, catalog, fit, jobs, packages, parameters, tokens
from tieline.cli.output import print_error
from tieline.cli.serve import health, serve
from tieline.cli.submit import submit

FAILED, MISUSED, UNFINISHED, INTERRUPTED = 1, 2, 3, 130  # exit statuses

_RARELY = 200_000  # new objects between searches for cycles, in place of Python's 700

_GROUPS: dict[str, Sequence[Callable[..., Any]]] = {
    "Calculations": calculate.COMMANDS,
    "Jobs": (submit, jobs.app, fit.fit, fit.compare),
    "Data": (catalog.models, catalog.components, catalog.mixture, parameters.app, packages.app),
    "Server": (serve, health, tokens.app),
}

app = App(
    name="tieline",
    help="Thermodynamic properties from equations of state, here or from a server.",
    version=tieline.__version__,
    default_parameter=Parameter(negative=(), consume_multiple=True, show_default=False),
    suppress_keyboard_interrupt=False,
)
for title, commands in _GROUPS.items():
    group = Group.create_ordered(title)
    for position, command in enumerate(commands):
        if isinstance(command, App):
            command.group, command.sort_key = group, position
            app.command(command)
        else:
            app.command(command, group=group, sort_key=position)
app["--help"].group = app["--version"].group = Group.create_ordered("About")
app["properties"].command(catalog.list_properties, name="--list")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return one of the statuses that docs/command-line.md lists."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # its code page may lack a σ
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", category=tieline.AccuracyWarning
            )  # commands print them
            status = app(words(arguments), exit_on_error=False, result_action="return_value")
        sys.stdout.flush()
    except CycloptsError:  # already printed
        return MISUSED
    except tieline.Error as error:
        print_error(str(error))
        return UNFINISHED if isinstance(error, tieline.WaitTimeoutError) else FAILED
    except KeyboardInterrupt as interrupt:
        print("interrupted", *interrupt.args, sep="; ", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:  # the output is closed, as under `| head`, or its disk is full
        if not isinstance(error, BrokenPipeError):
            print_error(str(error))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Python flushes once more on its way out
        return FAILED
    return status or 0


def run() -> None:
    """The program itself. Most of a short command is importing, in which no garbage arises."""
    gc.set_threshold(_RARELY)
    status = main()
    gc.freeze()  # or the exit would search all of it once more
    raise SystemExit(status)


def words(arguments: Sequence[str] | None) -> list[str]:
    """The arguments, spelled so that the parser reads them as they are meant."""
    given, found = sys.argv[1:] if arguments is None else arguments, []
    for word, following in zip_longest(given, given[1:], fillvalue=""):
        if re.search("[\ud800-\udfff]", word):  # Python's stand-ins for bytes
            raise tieline.InvalidInputError(f"{word!a} is not in the terminal's encoding")
        if word == "-h" and not re.match(r"[-+]?\.?\d", following):  # so it is no enthalpy
            found.append("--help")
        else:
            found.append(re.sub(r"^(?=-\.?\d)", " ", word))  # or -40degC would be an option
    return found
