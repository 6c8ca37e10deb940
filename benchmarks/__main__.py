"""Print the rows of every module in `rows/`, or of those named, as Markdown tables."""

import importlib
import pkgutil
import sys

from benchmarks import rows
from benchmarks.harness import hardware, set_up


def main(only: list[str]) -> None:
    known = [module.name for module in pkgutil.iter_modules(rows.__path__)]
    if not set(only) <= set(known):
        sys.exit(f"Choose from: {', '.join(known)}")
    print(hardware())
    with set_up() as bench:
        for name in only or known:
            module = importlib.import_module(f"{rows.__name__}.{name}")
            print(f"\n{module.__doc__}\n")
            print("| work | tieline | against | ratio | goal |\n|---|---|---|---|---|")
            for row in module.rows(bench):
                verdict = row.goal if row.met else f"{row.goal} **missed**"
                print(f"| {row.work} | {row.ours} | {row.against} | {row.ratio} | {verdict} |")
                sys.stdout.flush()


main(sys.argv[1:])
