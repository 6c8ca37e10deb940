"""Components' structures, which of their values are estimates, and sets that add to another."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name in ("smiles", "inchi", "skeleton", "family"):
        op.add_column("component", sa.Column(name, sa.Text))
    op.add_column("parameter_set", sa.Column("base_id", sa.Integer))
    flags = {"component": "read_only", "constant": "estimated", "heat_capacity": "estimated"}
    for table, name in flags.items():
        op.add_column(table, sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
