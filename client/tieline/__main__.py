"""`python -m tieline` is the `tieline` command."""

from tieline.cli import run

run()
