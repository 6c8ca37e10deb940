"""Components and parameter sets."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    def key(name: str, table: str, ondelete: str | None = "CASCADE") -> sa.Column[int]:
        target = sa.ForeignKey(f"{table}.id", ondelete=ondelete)
        return sa.Column(name, sa.Integer, target, primary_key=True)

    def required(**types: type[sa.types.TypeEngine[Any]]) -> list[sa.Column[Any]]:
        return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]

    op.create_table(
        "component",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("cas", sa.Text),
        sa.Column("formula", sa.Text),
    )
    op.create_table(
        "alias",
        sa.Column("key", sa.Text, primary_key=True),
        *required(name=sa.Text, component_id=sa.Integer),
        sa.ForeignKeyConstraint(["component_id"], ["component.id"], ondelete="CASCADE"),
    )
    op.create_table(
        "constant",
        key("component_id", "component"),
        sa.Column("name", sa.Text, primary_key=True),
        *required(value=sa.Double, source=sa.Text),
    )
    op.create_table(
        "heat_capacity",
        key("component_id", "component"),
        *required(form=sa.Text, coefficients=sa.JSON),
        *required(min_temperature=sa.Double, max_temperature=sa.Double, source=sa.Text),
    )
    op.create_table(
        "parameter_set",
        sa.Column("id", sa.Integer, primary_key=True),
        *required(model=sa.Text, name=sa.Text, shipped=sa.Boolean),
        sa.UniqueConstraint("model", "name"),
    )
    for table, members in {
        "pure_row": ["component_id"],
        "binary_row": ["first_id", "second_id"],
    }.items():
        op.create_table(
            table,
            key("set_id", "parameter_set"),
            *(key(member, "component", ondelete=None) for member in members),
            *required(numbers=sa.JSON, notes=sa.JSON, source=sa.Text),
        )
    op.create_table("shipped_data", sa.Column("digest", sa.Text, primary_key=True))
