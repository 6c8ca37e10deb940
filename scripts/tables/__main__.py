"""Write all shipped tables that we don't fit ourselves, or those of the modules named."""

import importlib
import sys

STEPS = (
    "components",
    "blends",
    "cubics",
    "esper",
    "multifluid",
    "gerg",
    "translated",
    "cpa",
    "mie",
    "transport",
)

for step in sys.argv[1:] or STEPS:
    importlib.import_module(f"scripts.tables.{step}").main()
