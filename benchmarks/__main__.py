"""Time the rows of every module in `rows/`, or of those named."""

import argparse
import importlib
import pkgutil

from benchmarks import rows
from benchmarks.harness import hardware, set_up
from benchmarks.tables import markdown, publish


def main() -> None:
    known = [module.name for module in pkgutil.iter_modules(rows.__path__)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(known)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if not set(options.names) <= set(known):
        parser.error(f"choose from {', '.join(known)}")
    print(hardware())
    with set_up() as bench:
        for name in options.names or known:
            module = importlib.import_module(f"{rows.__name__}.{name}")
            print(f"\n{module.__doc__}")
            table = markdown(["work", "tieline", "against", "ratio"], module.rows(bench))
            publish("performance.md", name, table, options.write)


main()
