"""Alembic's entry point: migrate inside the transaction that `upgrade` holds."""

from alembic import context

from tieline_db.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
context.run_migrations()
