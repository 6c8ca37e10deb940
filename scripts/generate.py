"""Write the client's files that follow from the declarations of calculations and jobs.

`make proto` runs this. With --check it writes nothing, and fails if one of the files is stale.
"""

import json
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from tieline_eos.catalog.declaration import Calculation
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.jobs import job_kinds
from tieline_eos.quantities import Quantity
from tieline_server.declarations import calculation_info, quantity_info

CLIENT = Path(__file__).parents[1] / "client" / "tieline"
NOTICE = "`make proto` writes this file from the declarations in `tieline_eos`."
WIDTH = 96


def class_name(calculation: Calculation) -> str:
    return calculation.name.title().replace("_", "") + "Result"


def field(output: Quantity) -> str:
    kind = {"float": "Floats", "int": "Counts", "bool": "Flags"}[output.type]
    kind = "NDArray[np.float64]" if output.axes and output.type == "float" else kind
    unit = "" if output.unit == "1" else f" In {output.unit}."
    axes = f" By {' and '.join(output.axes)}." if output.axes else ""
    text = f"{output.description}{unit}{axes}"
    lines = textwrap.wrap(f'"""{text}', WIDTH - len('"""'))
    docstring = "\n    ".join(lines) + ("\n    " if len(lines) > 1 else "") + '"""'
    return f"    {output.name}: {kind}\n    {docstring}\n"


def results() -> str:
    names = sorted(map(class_name, CALCULATIONS.values()))
    classes = (
        f"class {class_name(one)}(Result):\n"
        f'    """What `Mixture.{one.name}` returns."""\n\n'
        f"    __slots__ = ()\n\n{''.join(map(field, one.outputs))}"
        for one in CALCULATIONS.values()
    )
    return (
        f'"""The result of each calculation, with its fields.\n\n{NOTICE}\n"""\n\n'
        "import numpy as np\nfrom numpy.typing import NDArray\n\n"
        "from tieline.named_arrays import Counts, Flags, Floats, Result\n\n"
        f"__all__ = {names!r}\n\n" + "\n".join(classes)
    )


def awaitables() -> str:
    methods = "".join(f"    {name} = awaitable(Mixture.{name})\n" for name in CALCULATIONS)
    return (
        f'"""The awaitable form of each calculation.\n\n{NOTICE}\n"""\n\n'
        "from tieline.aio.awaitable import Awaitable, awaitable\n"
        "from tieline.mixture import Mixture\n\n"
        f"class Calculations(Awaitable):\n{methods}"
    )


def declarations() -> str:
    """What the command line and the readers of files must know before they reach a server."""

    def plain(message: Message) -> dict[str, Any]:
        return MessageToDict(message, preserving_proto_field_name=True)

    commands = [plain(calculation_info(one)) for one in CALCULATIONS.values()]
    for command in commands:
        del command["outputs"]
    ours = (kind for kind in job_kinds().values() if kind.inputs)
    inputs = {one.name: plain(quantity_info(one)) for kind in ours for one in kind.inputs}
    document = {"notice": NOTICE, "calculations": commands, "inputs": dict(sorted(inputs.items()))}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def formatted(source: str) -> str:
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(CLIENT / "new.py")]
    return subprocess.check_output(command, input=source, encoding="utf-8")


def main(check: bool) -> None:
    for name, text in {
        "results.py": formatted(results()),
        "aio/calculations.py": formatted(awaitables()),
        "declarations.json": declarations(),
    }.items():
        if not check:
            (CLIENT / name).write_text(text, encoding="utf-8")
        elif (CLIENT / name).read_text(encoding="utf-8") != text:
            sys.exit(f"{name} is stale: run make proto")


if __name__ == "__main__":
    main("--check" in sys.argv)
