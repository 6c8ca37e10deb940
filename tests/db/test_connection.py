"""Opening a database: what is upgraded, what is refused, and that nothing stored is lost."""

import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Barrier

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tieline_db import Catalog, Component, DatabaseError, open_database, schema, upgrade
from tieline_db.catalog import Constant
from tieline_db.connection import transaction
from tieline_db.editing import Components
from tieline_db.shipped import DATA

STORED = Path(__file__).parents[1] / "promises/0.1.0/stored.db"
OPEN = (
    "import sys, tieline_db; tieline_db.open_database(sys.argv[1]); print('alembic' in sys.modules)"
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "tieline.db"


@pytest.fixture
def data(tmp_path):
    """The components and a few of the sets, which load more quickly than all."""
    large = shutil.ignore_patterns("*.standard*", "pcp-saft.*", "multifluid.*", "*+fitted*")
    return shutil.copytree(DATA, tmp_path / "data", ignore=large)


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """An empty one. A SQLite file that exists is not made from the template."""
    (tmp_path / "empty.db").touch()
    is_file = request.param == "sqlite"
    return str(tmp_path / "empty.db") if is_file else request.getfixturevalue("postgresql")()


def test_a_new_file_is_a_copy_of_a_template_or_is_built_if_there_can_be_none(tmp_path, monkeypatch):
    open_database(tmp_path / "first.db")
    ran = subprocess.run([sys.executable, "-c", OPEN, tmp_path / "copy.db"], capture_output=True)
    assert ran.stdout.strip() == b"False"
    monkeypatch.setenv("TIELINE_CACHE", str(tmp_path / "first.db" / "no folder"))
    assert Catalog(open_database(tmp_path / "built.db")).find(["MEG"])[0].cas == "107-21-1"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_the_migrations_build_the_declared_schema(database):
    with open_database(database).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_of_processes_that_start_together_all_succeed_and_one_migrates(database):
    command = [sys.executable, "-c", OPEN, database]
    with ThreadPoolExecutor(3) as pool:
        migrated = list(pool.map(lambda _: subprocess.check_output(command, text=True), range(3)))
    assert sorted(migrated) == ["False\n"] * 2 + ["True\n"]


def test_threads_may_create_different_databases_together(tmp_path):
    barrier = Barrier(4)

    def start(number):
        barrier.wait()
        return Catalog(open_database(tmp_path / f"{number}.db")).find(["C1"])[0].name

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(start, range(4))) == ["methane"] * 4


def test_new_and_changed_tables_are_picked_up_and_own_sets_are_kept(path, data):
    open_database(path, data)
    sql(path, "INSERT INTO parameter_set VALUES (999, 'pr', 'mine', 0, NULL)")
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


def assert_refused_untouched(path, reason, data=DATA):
    before = path.read_bytes()
    with pytest.raises(DatabaseError, match=rf"cannot open .*{path.name}: .*{reason}"):
        open_database(path, data)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.fixture
def stored(path):
    """A copy of a release's database, with users' parameters, a package and jobs."""
    path.parent.mkdir()
    return Path(shutil.copy(STORED, path))


def test_a_later_schema_is_refused_untouched(stored):
    sql(stored, "UPDATE alembic_version SET version_num = '9999'")
    assert_refused_untouched(stored, "later release; upgrade tieline")


def test_the_parameters_of_a_later_release_are_not_replaced_by_ours(stored):
    open_database(stored).dispose()
    sql(stored, "UPDATE shipped_data SET digest = 'other', release = '99.0.0'")
    assert_refused_untouched(stored, "later release 99.0.0; upgrade tieline")


def test_a_file_that_is_no_database_is_refused_untouched(stored):
    stored.write_text("not a database\n" * 100)
    assert_refused_untouched(stored, "not a database")


@pytest.mark.parametrize("is_large_and_outdated", [False, True])
@pytest.mark.parametrize("damage", ["truncated", "overwritten"])
def test_a_damaged_file_is_refused_untouched(stored, damage, is_large_and_outdated, monkeypatch):
    open_database(stored).dispose()
    if is_large_and_outdated:
        monkeypatch.setattr(upgrade, "ALWAYS_CHECKED", 0)
        sql(stored, "UPDATE shipped_data SET digest = 'earlier'")
    [(size,)] = sql(stored, "PRAGMA page_size")
    [(page,)] = sql(stored, "SELECT rootpage FROM sqlite_master WHERE name = 'job_result'")
    content, start = stored.read_bytes(), (page - 1) * size
    rest = b"" if damage == "truncated" else b"?" * size + content[start + size :]
    stored.write_bytes(content[:start] + rest)
    assert_refused_untouched(stored, "damaged|malformed")


@pytest.mark.parametrize(
    "table", ["invoices (total)", "alembic_version AS SELECT '0003' AS version_num"]
)
def test_the_file_of_another_program_is_refused_untouched(path, table):
    path.parent.mkdir()
    sql(path, f"CREATE TABLE {table}")
    assert_refused_untouched(path, f"not tieline's.*{table.split()[0]}")


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    """Adds a last migration with these statements."""

    def add(*statements):
        folder = shutil.copytree(upgrade.MIGRATIONS, tmp_path / "migrations")
        last = max(path.name[:4] for path in folder.glob("versions/*.py"))
        head = f"from alembic import op\nrevision, down_revision = '9000', '{last}'\ndef upgrade():"
        (folder / "versions/9000_later.py").write_text("\n    ".join([head, *statements]))
        monkeypatch.setattr(upgrade, "MIGRATIONS", folder)

    return add


@pytest.mark.parametrize(
    ("statements", "reason"),
    [
        (["op.drop_table('package')", "1 / 0"], "nothing was changed: division by zero"),
        (["op.execute('DELETE FROM job')"], "without their job, so nothing was changed"),
    ],
)
def test_a_failed_migration_leaves_the_file_untouched(stored, add_migration, statements, reason):
    add_migration(*statements)
    assert_refused_untouched(stored, reason)


def test_a_failed_migration_of_postgresql_is_undone(postgresql, add_migration):
    engine = open_database(url := postgresql())
    add_migration("op.drop_table('package')", "op.execute('no SQL')")
    with pytest.raises(DatabaseError, match="nothing was changed: syntax error"):
        open_database(url)
    assert sa.inspect(engine).has_table("package")


def test_a_migration_that_rebuilds_a_table_keeps_the_rows_that_it_owns(stored, add_migration):
    before = sql(stored, "SELECT * FROM job_result")
    add_migration("with op.batch_alter_table('job', recreate='always'): pass")
    with open_database(stored).connect() as connection:
        assert connection.scalar(sa.text("PRAGMA foreign_keys")) == 1
        assert connection.scalar(sa.text("PRAGMA journal_mode")) == "wal"
    assert sql(stored, "SELECT * FROM job_result") == before != []


def test_a_set_that_a_release_ships_does_not_displace_a_users(stored, data):
    (data / "pc-saft.lab.csv").write_text("component,m,source\nmethane,9,a paper\n")
    catalog = Catalog(open_database(stored, data))
    theirs, ours = (catalog.parameter_set("pc-saft", name) for name in ("lab", "lab@shipped"))
    assert catalog.pure(theirs, catalog.find(["mine"]))[0].source == "run 7"
    assert catalog.pure(ours, catalog.find(["methane"]))[0].numbers == {"m": 9}


@pytest.mark.parametrize(
    ("shipped_as", "cas", "found_as"),
    [
        ("mine,1-11-1,", None, "mine"),
        ("novelty,1-11-1,", "1-11-1", "mine"),
        ("novelty,1-11-1,mine", None, "novelty"),
        ("mine,1-11-1,", "2-22-2", "mine (1-11-1)"),
    ],
)
def test_a_substance_that_a_release_ships_does_not_displace_a_users(
    path, data, shipped_as, cas, found_as
):
    measured = {"Tc_K": Constant(400.0, "run 7")}
    with transaction(open_database(path, data), write=True) as connection:
        Components(connection).put(Component(0, "mine", cas, None, [], measured, None))
    header, methane, *rest = (data / "components.csv").read_text().splitlines()
    name, cas_number, synonyms = shipped_as.split(",")
    new = f"{name},{cas_number},CH4,{synonyms},{methane.split(',', 4)[4]}"
    (data / "components.csv").write_text("\n".join([header, methane, *rest, new]))
    catalog = Catalog(open_database(path, data))
    theirs, ours = catalog.find(["mine", "1-11-1"])
    assert (theirs.name, theirs.shipped) == ("mine", False)
    assert theirs.constants["Tc_K"] == measured["Tc_K"]
    assert catalog.find([found_as]) == [ours]
    assert "pc_Pa" in ours.constants
