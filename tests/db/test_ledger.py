"""The ledger's promises, on both databases."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

from tieline_db import KeyConflictError, UnknownNameError, open_database, schema
from tieline_db.claims import Claims
from tieline_db.ledger import Ledger, NewJob


def new(pieces=1, **fields):
    inputs = [b"%d" % piece for piece in range(pieces)]
    return NewJob("probe", b"", b"parameters", b"", b"request", inputs, 60.0)._replace(**fields)


@pytest.fixture
def engine(database):
    yield (engine := open_database(database))
    engine.dispose()


def count(engine, table):
    with engine.connect() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


def test_racing_runners_each_get_different_jobs_in_order_of_priority(engine):
    priorities = [0, 2**31 - 1, -(2**31), 5] * 15
    rows = Ledger(engine).submit([new(priority=priority) for priority in priorities])

    def drain(name):
        claims = iter(Claims(engine, name, "1").claim, None)
        return [(claim.rank, claim.number) for claim in claims]

    with ThreadPoolExecutor(4) as pool:
        taken = list(pool.map(drain, "abcd"))
    assert all(some == sorted(some) for some in taken)
    assert sorted(number for some in taken for _, number in some) == [row.number for row in rows]


def test_a_key_gives_one_job_even_in_a_race_and_a_conflict_stores_nothing(engine):
    ledger = Ledger(engine)
    with ThreadPoolExecutor(4) as pool:
        pairs = list(pool.map(ledger.submit, [[new(key="k", digest="a")] * 2] * 4))
    assert len({row.id for pair in pairs for row in pair}) == 1
    with pytest.raises(KeyConflictError, match="'k'"):
        ledger.submit([new(), new(key="k", digest="b")])
    assert count(engine, schema.job) == 1


def test_a_lapsed_claim_passes_on_with_its_pieces_and_its_late_writes_are_void(engine):
    ledger = Ledger(engine)
    [row] = ledger.submit([new(pieces=3)])
    slow, other = Claims(engine, "slow", "1", lease=0.05), Claims(engine, "other", "1")
    stale = slow.claim()
    slow.keep(stale, 1, b"kept", 2.0)
    assert other.claim() is None
    time.sleep(0.1)
    other.renew()
    fresh = other.claim()
    other.renew()
    assert (fresh.unfinished, fresh.seconds, slow.held()) == ([0, 2], 2.0, set())
    slow.keep(stale, 0, b"late", 3.0)
    assert other.gathered(fresh) == (b"request", [b"kept"])
    other.succeed(fresh, b"the result", 4.0)
    slow.succeed(stale, b"a second result", 5.0)
    slow.fail(stale, "CAUSE_LIMIT", "late", 5.0)
    found = ledger.details(row.id, with_result=True)
    assert (found.state, found.data, found.pieces_done) == ("succeeded", b"the result", 3)
    assert count(engine, schema.job_piece) == 0


def test_a_retry_voids_the_earlier_attempt_and_a_new_release_its_pieces(engine):
    ledger, claims = Ledger(engine), Claims(engine, "runner", "1")
    [row] = ledger.submit([new(pieces=2)])
    first = claims.claim()
    claims.keep(first, 0, b"kept", 1.0)
    assert not ledger.delete(row.id)
    assert ledger.cancel(row.id).state == "cancelled"
    assert ledger.retry(row.id).state == "queued"
    assert claims.claim().unfinished == [1]
    claims.succeed(first, b"stale", 1.0)
    assert ledger.get([row.id])[0].state == "running"
    claims.release()
    assert Claims(engine, "runner", "2").claim().unfinished == [0, 1]


def test_pages_filter_and_old_jobs_go_with_all_that_they_hold(engine):
    ledger = Ledger(engine)
    rows = ledger.submit([new(labels={"odd": str(i % 2), "third": str(i % 3)}) for i in range(12)])
    page = ledger.page(5, labels={"odd": "1", "third": "0"})
    assert [row.id for row in page] == [rows[9].id, rows[3].id]
    assert [row.id for row in ledger.page(2, before=rows[5].number)] == [rows[4].id, rows[3].id]
    for row in rows[1:]:
        ledger.cancel(row.id)
    ledger.purge(60)
    assert len(ledger.page(20, states=["cancelled"])) == 11
    time.sleep(0.02)
    ledger.purge(0.01)
    tables = (schema.job, schema.job_input, schema.job_piece, schema.job_label)
    assert [count(engine, table) for table in tables] == [1, 1, 1, 2]
    with pytest.raises(UnknownNameError, match=rows[1].id):
        ledger.get([rows[1].id])
