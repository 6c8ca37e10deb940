import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tieline_db import Catalog, DatabaseError, open_database, schema
from tieline_db.shipped import DATA

OPEN = (
    "import sys, tieline_db; tieline_db.open_database(sys.argv[1]); print('alembic' in sys.modules)"
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "tieline.db"


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(DATA, tmp_path / "data")


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_the_migrations_build_the_declared_schema(database):
    with open_database(database).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_of_processes_that_start_together_all_succeed_and_one_migrates(database):
    command = [sys.executable, "-c", OPEN, database]
    with ThreadPoolExecutor(4) as pool:
        migrated = list(pool.map(lambda _: subprocess.check_output(command, text=True), range(4)))
    assert sorted(migrated) == ["False\n"] * 3 + ["True\n"]


def test_threads_may_create_different_databases_together(tmp_path):
    barrier = Barrier(4)

    def start(number):
        barrier.wait()
        return Catalog(open_database(tmp_path / f"{number}.db")).find(["C1"])[0].name

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(start, range(4))) == ["methane"] * 4


def test_new_and_changed_tables_are_picked_up_and_own_sets_are_kept(path, data):
    open_database(path, data)
    sql(path, "INSERT INTO parameter_set VALUES (999, 'pr', 'mine', 0)")
    sql(path, """INSERT INTO pure_row VALUES (999, 1, '{"omega": 0.5}', '{}', 'my own')""")
    table = data / "new-model.first.csv"
    for m in (1.5, 2.5):
        table.write_text(f"component,smiles,m,T_min_K,status,source\nC2,CC,{m},,checked,a paper\n")
        catalog = Catalog(open_database(path, data))
        [row] = catalog.pure(catalog.parameter_set("new-model", "first"), catalog.find(["ethane"]))
        assert row == ({"m": m}, {"smiles": "CC", "status": "checked"}, "a paper")
    [own] = catalog.pure(catalog.parameter_set("pr", "mine"), catalog.find(["methane"]))
    assert own.numbers == {"omega": 0.5}


def test_a_faulty_table_is_named_and_changes_nothing(path, data):
    open_database(path, data)
    before = sql(path, "SELECT * FROM pure_row")
    (data / "pr.faulty.csv").write_text("component,omega,source\nmethane,O.1,a paper\n")
    with pytest.raises(DatabaseError, match=r"pr\.faulty\.csv, line 2"):
        open_database(path, data)
    assert sql(path, "SELECT * FROM pure_row") == before


def test_a_database_of_a_later_release_is_refused(path):
    open_database(path)
    sql(path, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(DatabaseError, match="upgrade tieline"):
        open_database(path)


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("not a database\n" * 100)
    with pytest.raises(DatabaseError, match=r"notes\.txt.*not a database"):
        open_database(notes)
    assert notes.read_text() == "not a database\n" * 100
