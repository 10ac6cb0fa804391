"""The migration to format 0003, from the stores that releases wrote, on SQLite and Postgres."""

import contextlib
import json
from pathlib import Path

import pytest

import darboux
from darboux.storage import audit, campaigns
from darboux.storage.opening import open_database

from support.stores import FROZEN, assert_intact, sql, thawed, unpacked

RELEASED = Path(__file__).parents[1] / "released" / "0.2.0" / "store.db.gz"
OLD_STORES = {
    "0001": FROZEN / "format-0001.db.gz",
    "0002": FROZEN / "format-0002.db.gz",
    "0.2.0": RELEASED,
}


def migrated(db):
    open_database(db).close()
    return db


@pytest.mark.parametrize("name", OLD_STORES)
def test_migrated_views_are_those_that_a_new_run_writes_for_the_same_answers(db, name):
    unpacked(OLD_STORES[name], db)
    with contextlib.closing(open_database(db)) as database:
        complete = campaigns.listing(database, campaigns.Stage.COMPLETE)
        entries = [
            entry for old in complete for entry in audit.problems_as_stored(database, old.id)
        ]
    assert entries
    assert [fault for entry in entries for fault in audit.differences(entry, entry.solved())] == []
    sums = dict(sql(db, "SELECT campaign, problem_count FROM campaign_rows"))
    assert sums == dict(sql(db, "SELECT campaign, count(*) FROM problems GROUP BY campaign"))
    assert_intact(db)


def test_old_problems_of_every_kind_get_their_verdicts_integrals_and_cases(db):
    migrated(unpacked(RELEASED, db))
    first = "SELECT campaign, verdict, bound FROM problems WHERE problem = 0"
    claims = {campaign: tuple(rest) for campaign, *rest in sql(db, first)}
    assert [claims[n] for n in (1, 9, 10, 11, 17, 29, 30, 36, 41, 47)] == [
        ("necessary conditions", None),
        ("not integrable", None),
        ("integrable", None),
        ("open", "momenta 2, order 2"),
        ("passed", None),
        ("integral found", None),
        ("none within the bound", "degree 3"),
        ("integral found", None),
        (None, None),  # incomplete
        (None, None),  # pending
    ]
    assert sql(db, "SELECT DISTINCT label FROM problems") == [(None,)]
    with_integrals = {n for (n,) in sql(db, "SELECT campaign FROM integrals")}
    assert with_integrals & {2, 9, 10, 26, 29, 30, 36} == {2, 10, 26, 29, 36}
    assert sql(
        db, "SELECT DISTINCT campaign, verdict FROM cases WHERE campaign IN (18, 34) ORDER BY 1"
    ) == [(18, "compatible"), (34, "has an integral")]
    for number in (1, 10, 15, 18, 26, 30, 36):
        assert darboux.verify(number, db=db).faults == []


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_a_migrated_campaign_verifies(db, revision):
    found = darboux.verify(1, db=migrated(thawed(revision, db)))
    assert (found.faults, found.checked["problems"]) == ([], 4)


def test_damaged_problems_do_not_keep_a_store_from_opening_and_are_named(db):
    unpacked(RELEASED, db)
    no_dimension = {"verdict": "passed", "conditions": [{"dimension": None, "ideal": []}]}
    damage = {
        1: "answer = '{\"degree\": '",
        4: "arguments = '[]'",
        9: "answer = 'null'",
        10: "answer = '{\"verdict\": [1]}'",
        12: 'arguments = \'{"potential": {"degree": "three"}}\'',
        15: "arguments = ''",
        17: "kind = 'unheard of'",
        18: f"answer = '{json.dumps(no_dimension)}'",
        26: 'answer = \'{"weight": 1, "integrals": [{"x": 1}]}\'',
        29: "answer = NULL",
    }
    for number, change in damage.items():
        sql(db, f"UPDATE problem_rows SET {change} WHERE campaign = {number}")
    migrated(db)
    for number in damage:
        rows = [entry["row"] for entry in darboux.verify(number, db=db).faults]
        assert f"problems (campaign {number}, problem 0)" in rows
    assert darboux.verify(30, db=db).faults == []
    with darboux.open(db) as store:
        assert len(store.campaign("swept").problems[0].components) == 4


def test_problems_that_were_lost_before_the_migration_are_missed_after_it(db):
    unpacked(RELEASED, db)
    sql(db, "DELETE FROM problem_rows WHERE campaign = 13 AND problem = 3")  # the last check
    sql(db, "DELETE FROM problem_rows WHERE campaign = 5 AND problem = 0")  # the first family
    sql(db, "DELETE FROM problem_rows WHERE campaign = 30")  # the only system
    migrated(db)
    for number, position in ((13, 3), (5, 0), (30, 0)):
        (entry,) = darboux.verify(number, db=db).faults
        assert entry["fault"].endswith(f"these are missing: {position}")


def test_a_last_equation_that_was_lost_before_the_migration_is_missed_after_it():
    db = unpacked(RELEASED, "old.db")
    sql(db, "UPDATE campaign_jobs SET campaign = 15 WHERE campaign = 16")  # as if 15 had both
    (entry,) = darboux.verify(15, db=db).faults
    assert entry["fault"].endswith("these are missing: 1")
