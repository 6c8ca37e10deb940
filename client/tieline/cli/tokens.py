"""The commands on tokens. They work on the database itself: no call can make or show a token."""

import sys
from typing import Literal

from cyclopts import App

from tieline.cli.options import Database
from tieline.cli.output import show
from tieline.display.listings import Fields, Listing

app = App(name="tokens", help="Create and revoke the tokens that `serve --tokens` asks for.")


@app.command
def create(
    owner: str, /, *, scope: Literal["read", "submit", "admin"] = "read", database: Database = None
) -> None:
    """Print a new token. It cannot be shown again.

    Args:
        owner: A person or a program. Tokens with the same owner see the same jobs.
        scope: read (the default) calculates; submit also queues jobs; admin does all.
        database: That of the server.
    """
    from tieline_server import tokens

    print(tokens.create(database, owner, scope))


@app.command(name="list")
def list_tokens(*, database: Database = None, json: bool = False) -> None:
    """List the tokens by id."""
    from tieline_server import tokens

    show(Listing(tokens.listed(database), "tokens", Fields(*tokens.FIELDS)), json)


@app.command
def revoke(id_or_owner: str, /, *, database: Database = None) -> None:
    """Revoke one token, or all of an owner's. Every server refuses it within a second."""
    from tieline_server import tokens

    print(f"revoked: {tokens.revoke(database, id_or_owner)}", file=sys.stderr)
