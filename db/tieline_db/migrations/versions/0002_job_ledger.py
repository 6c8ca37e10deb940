"""The job ledger."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

NUMBER = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    def columns(nullable: bool = False, **types: Any) -> list[sa.Column[Any]]:
        return [sa.Column(name, kind, nullable=nullable) for name, kind in types.items()]

    def of_job() -> sa.Column[int]:
        target = sa.ForeignKey("job.number", ondelete="CASCADE")
        return sa.Column("job", NUMBER, target, primary_key=True)

    op.create_table(
        "job",
        sa.Column("number", NUMBER, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("key", sa.Text, unique=True),
        *columns(digest=sa.Text, kind=sa.Text, summary=sa.LargeBinary, state=sa.Text),
        *columns(rank=sa.BigInteger, time_limit=sa.Double, pieces=sa.Integer),
        *columns(pieces_done=sa.Integer, seconds=sa.Double, attempts=sa.Integer),
        *columns(True, runner=sa.Text, lease_end=sa.Double, version=sa.Text),
        *columns(True, cause=sa.Text, message=sa.Text),
        *columns(submitted=sa.Double),
        *columns(True, started=sa.Double, ended=sa.Double),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_job_queue", "job", ["state", "rank", "number"])
    op.create_index("ix_job_state", "job", ["state", "number"])
    op.create_index("ix_job_kind", "job", ["kind", "number"])
    op.create_index("ix_job_ended", "job", ["ended"])
    op.create_table(
        "job_label", of_job(), sa.Column("name", sa.Text, primary_key=True), *columns(value=sa.Text)
    )
    op.create_index("ix_job_label", "job_label", ["name", "value", "job"])
    op.create_table(
        "job_input",
        of_job(),
        *columns(parameters=sa.LargeBinary, report=sa.LargeBinary, request=sa.LargeBinary),
    )
    op.create_table(
        "job_piece",
        of_job(),
        sa.Column("position", sa.Integer, primary_key=True),
        *columns(input=sa.LargeBinary),
        *columns(True, output=sa.LargeBinary),
    )
    op.create_table("job_result", of_job(), *columns(data=sa.LargeBinary))
