"""`verify` notices rows that are lost, added or swapped, as well as rows that are wrong."""

import shutil
from pathlib import Path

import pytest

import darboux
from darboux.storage import schema
from darboux.storage.answers import PARTS
from darboux.storage.opening import open_database

from support.processes import command
from support.stores import sql, thawed

DB = "darboux.db"
CAMPAIGN = """
[[sweep]]
degrees = 1
[[check]]
file = "named.csv"
[[rational-integral]]
equations = ["x' = x", "y' = 2 y"]
"""
NAMED = "name,potential\nHenon,x^2 y - y^3/3\nCentral,(x^2 + y^2)^2\n"
NOT_AS_SUBMITTED = "not those that were submitted"


@pytest.fixture(scope="module")
def original(client, tmp_path_factory):
    """Campaign 1 has four problems, and campaign 2 has one."""
    folder = tmp_path_factory.mktemp("missing")
    (folder / "campaign.toml").write_text(CAMPAIGN)
    (folder / "named.csv").write_text(NAMED)
    darboux.submit(folder / "campaign.toml", db=folder / DB, client=client)
    darboux.spectra(3, 3, "-1/3", db=folder / DB, client=client)
    return folder / DB


@pytest.fixture
def store(original):
    shutil.copy(original, DB)


def faults(campaign=1):
    return "\n".join(f"{f['row']}: {f['fault']}" for f in darboux.verify(campaign).faults)


def change_problem(position, change, campaign=1):
    """In the problem's own row and in all its parts. Without a change, they are deleted."""
    for table in (schema.problems, *PARTS.values()):
        action = f"UPDATE {table} SET {change}" if change else f"DELETE FROM {table}"
        sql(DB, f"{action} WHERE campaign = {campaign} AND problem = {position}")


def test_untouched_campaigns_have_no_fault(store):
    assert faults(1) == faults(2) == ""


@pytest.mark.parametrize("is_migrated", [False, True])
@pytest.mark.parametrize("lost", [[0], [3], [0, 1, 2, 3]])
def test_a_deleted_problem_is_missed(original, is_migrated, lost):
    open_database(thawed("0001", DB) if is_migrated else shutil.copy(original, DB)).close()
    for position in lost:
        change_problem(position, None)
    listed = ", ".join(map(str, lost))
    assert faults() == f"campaigns (campaign 1): it has 4 problems, and these are missing: {listed}"


def test_the_only_problem_of_a_campaign_is_missed(store):
    change_problem(0, None, campaign=2)
    assert "these are missing: 0" in command("verify", 2, code=1).stdout


def test_a_campaign_that_has_lost_a_problem_shows_the_others_and_is_not_complete(store):
    change_problem(0, None)
    shown = command("show", 1, code=3)
    assert all(words in shown.stdout for words in ("Henon", "Central", "y' = 2", "INCOMPLETE"))
    assert "darboux verify 1" in shown.stderr


def test_a_problem_that_was_never_submitted_is_named(store):
    change_problem(0, "campaign = 1, problem = 4", campaign=2)
    assert "these were never submitted: 4" in faults()


def test_a_problem_in_the_place_of_another_is_noticed(store):
    change_problem(3, None)
    change_problem(0, "campaign = 1, problem = 3", campaign=2)
    assert NOT_AS_SUBMITTED in faults()


def test_problems_that_changed_places_are_noticed(store):
    for old, new in ((1, 9), (2, 1), (9, 2)):
        change_problem(old, f"problem = {new}")
    assert NOT_AS_SUBMITTED in faults()


def replaced(old, new, *columns):
    return ", ".join(f"{name} = replace({name}, '{old}', '{new}')" for name in columns)


@pytest.mark.parametrize(
    ("position", "change", "words"),
    [
        (1, "state = 'incomplete'", "it is marked complete, but some of its problems are not"),
        (1, "state = 'pending'", "it is marked complete, but some of its problems are not"),
        (1, "title = 'Henon: x**3'", "problem 1): its title is not"),
        (1, "label = 'Central'", "problem 1): its label is not"),
        (1, "verdict = 'integrable'", "problem 1): its verdict is not"),
        (3, "bound = 'degree 100'", "problem 3): its bound is not"),
        (0, "degree = 3", "problem 0): its degree is not"),
        (1, "subject_degree = 4", "problem 1): its subject_degree is not"),
        (0, "sweep = 0", "problem 0): its sweep is not"),
        (1, "sweep = 1", "problem 1): its sweep is not"),
        (0, "criteria = 'table'", "problem 0): its criteria is not"),
        (1, replaced("Henon", "Toda", "arguments", "title", "label"), NOT_AS_SUBMITTED),
        (
            1,
            replaced("1/3*y**3", "1/4*y**3", "arguments", "title", "tree"),
            "the potential that is shown is not the one that was computed on",
        ),
        (3, replaced("= 2*y", "= 3*y", "arguments", "title"), "problem 3): the equations"),
    ],
)
def test_what_is_shown_of_a_problem_must_be_what_was_computed(store, position, change, words):
    sql(DB, f"UPDATE problem_rows SET {change} WHERE campaign = 1 AND problem = {position}")
    assert words in faults()


def test_a_family_cannot_pass_for_a_sweep():
    open_database(thawed("0001", DB)).close()
    claim = replaced('"text":', '"sweep":true,"text":', "arguments")
    title = "title = 'polynomials of degree 3'"
    sql(DB, f"UPDATE problem_rows SET sweep = 1, {title}, {claim} WHERE problem = 1")
    assert "problem 1): it is not the sweep" in faults()


@pytest.mark.parametrize(
    "change", [replaced("-1/3", "-1/4", "arguments"), "version = 1", "kind = 'check'"]
)
def test_a_job_must_hash_to_its_key(store, change):
    own = "key IN (SELECT job FROM campaign_jobs WHERE campaign = 2)"
    sql(DB, f"UPDATE jobs SET {change} WHERE {own}")
    assert faults(2).endswith("its key is not the hash of its kind, version and arguments")


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("DELETE FROM campaign_jobs", "the campaign does not list it as done"),
        ("DELETE FROM jobs WHERE kind = 'check'", "the tree has a gap: check"),
        (
            "DELETE FROM integral_rows",
            "integrals (campaign 1, problem 3, integral 0): it is missing",
        ),
        ("INSERT INTO integral_rows VALUES (1, 1, 0, 'px', NULL, NULL)", "not among those"),
        (
            "INSERT INTO case_rows VALUES (1, 7, 0, 'compatible', 0, 'a')",
            "the view cases has rows of a problem 7",
        ),
    ],
)
def test_a_lost_or_stray_row_of_another_table_is_noticed(store, statement, words):
    sql(DB, statement)
    assert words in faults()


def test_what_only_the_same_code_repeats_is_listed_as_unchecked(client):
    Path("campaign.toml").write_text("[[painleve]]\nequations = \"x'' = 6 x^2\"\n")
    done = darboux.submit("campaign.toml", client=client).to_json()["jobs"]["done"]
    found = darboux.verify()
    repeated = [note for note in found.unchecked if "only run again, by the same code" in note]
    assert found.verified and found.checked["jobs"] == found.checked["verdicts"] == 0
    assert sum(int(note.split()[0]) for note in repeated) == done
    assert any("the verdict of the test" in note for note in found.unchecked)
