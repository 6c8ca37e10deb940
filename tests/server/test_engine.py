import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa

import tieline


def test_a_resolved_mixture_needs_no_sql(local):
    local.mixture("srk", ["argon"])
    statements = []

    def note(connection, cursor, statement, *_):
        statements.append(statement)

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    try:
        local.mixture("srk", ["argon"]).properties("cp", T=300.0, p=1e5)
        assert statements == []
        local.components("argon")
        assert statements != []
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", note)


def test_parameters_that_were_not_reproduced_give_a_warning(tmp_path):
    path = tmp_path / "tieline.db"
    with tieline.local(path) as client:
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute("""UPDATE pure_row SET notes = '{"status": "not reproduced"}'""")
        with pytest.warns(tieline.AccuracyWarning, match="argon.*not reproduced"):
            argon = client.mixture("pr", ["argon"])
        with pytest.warns(tieline.AccuracyWarning, match="argon.*not reproduced"):
            assert argon.properties("Z", T=300.0, p=1e5).warnings
