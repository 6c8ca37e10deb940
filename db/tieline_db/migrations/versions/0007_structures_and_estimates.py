"""The structures of components, and which of their values are estimates."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name in ("smiles", "inchi", "skeleton"):
        op.add_column("component", sa.Column(name, sa.Text))
    flags = {"component": "read_only", "constant": "estimated", "heat_capacity": "estimated"}
    for table, name in flags.items():
        op.add_column(table, sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
