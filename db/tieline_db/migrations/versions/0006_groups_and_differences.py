"""The rows of groups, and revisions that hold only what they changed."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "group_row",
        sa.Column(
            "set_id",
            sa.Integer,
            sa.ForeignKey("parameter_set.id", ondelete="CASCADE"),
            primary_key=True,
        ),
        sa.Column("first", sa.Text, primary_key=True),
        sa.Column("second", sa.Text, primary_key=True),
        sa.Column("numbers", sa.JSON, nullable=False),
        sa.Column("notes", sa.JSON, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
    )
    with op.batch_alter_table("set_revision") as table:
        table.alter_column("rows", existing_type=sa.LargeBinary, nullable=True)
        table.add_column(sa.Column("replaced", sa.LargeBinary))
    op.create_index("ix_alias_component", "alias", ["component_id"])
