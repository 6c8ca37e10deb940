"""The declarations that the client needs before it reaches a server."""

import json
from pathlib import Path

from tieline.choices import Record

_DOCUMENT = json.loads(Path(__file__).with_name("declarations.json").read_text(encoding="utf-8"))

CALCULATIONS: list[Record] = _DOCUMENT["calculations"]
"""The fields of each CalculationInfo that are not empty, without its outputs."""

INPUTS: dict[str, Record] = _DOCUMENT["inputs"]
"""Those of the QuantityInfo of every input of a calculation or a job."""

COMPOSITIONS = tuple(name for name, one in INPUTS.items() if "axes" in one)
UNITS = {name: one["unit"] for name, one in INPUTS.items() if name not in COMPOSITIONS}
