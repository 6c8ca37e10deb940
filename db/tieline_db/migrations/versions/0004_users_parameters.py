"""Users' own components, and the revisions of their sets."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for table in ("component", "alias"):
        op.add_column(
            table, sa.Column("shipped", sa.Boolean, nullable=False, server_default=sa.true())
        )
    op.create_table(
        "set_revision",
        sa.Column(
            "set_id",
            sa.Integer,
            sa.ForeignKey("parameter_set.id", ondelete="CASCADE"),
            primary_key=True,
        ),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("time", sa.Double, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("rows", sa.LargeBinary, nullable=False),
    )
    edits = op.create_table("edits", sa.Column("total", sa.BigInteger, nullable=False))
    op.bulk_insert(edits, [{"total": 0}])
