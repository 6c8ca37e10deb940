"""The release that the shipped data came from."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("shipped_data", sa.Column("release", sa.Text))
