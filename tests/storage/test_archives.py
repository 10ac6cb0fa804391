"""What earlier releases stored stays as it is, and none of their faults reaches a new answer."""

import json
from pathlib import Path

import pytest
import sympy

import darboux
from darboux.scheduler.survey import Survey
from darboux.storage import answers, campaigns
from darboux.storage.answers import PARTS
from darboux.storage.opening import open_database
from darboux.tasks.version import VERSION

from support.processes import command, document
from support.stores import assert_intact, sql, unpacked

RELEASED = Path(__file__).parents[1] / "released"
DB = "darboux.db"
# The campaigns of release 0.4.0's store, which tests/released/scenarios/v0_4_0.py describes.
GENERAL, ROOT, MISREAD_PENDING, SWEPT, HALF, LAST = 1, 18, 22, 23, 24, 24


def store_of(release="0.4.0", db=DB):
    open_database(unpacked(RELEASED / release / "store.db.gz", db)).close()
    return db


def rows(db, campaign):
    tables = ["campaign_rows", "problem_rows", "campaign_jobs", *map(str, PARTS.values())]
    return [set(sql(db, f"SELECT * FROM {t} WHERE campaign = {campaign}")) for t in tables]


def poison(db):
    """Make every stored result unreadable, but for the searches for spectra."""
    sql(db, "UPDATE jobs SET result = 'poison' WHERE result IS NOT NULL AND kind <> 'spectra'")


def test_the_wrong_conditions_of_a_release_are_not_given_again(client):
    store_of()
    a, b = sympy.symbols("a b")
    with darboux.open() as store:
        old = store.campaign("modular").components
    assert (128012 * a + 3 * b + 3072576026,) in [component.ideal for component in old]
    new = darboux.conditions("(x + 32003 y)^2 (a x + y) + b y^3", proof=True, client=client)
    assert (len(old), len(new.components)) == (5, 4)


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0", "0.4.0"])
def test_of_all_that_a_release_computed_only_the_spectra_are_reused(release):
    """Each stored question is put to today's plan, which may find nothing else."""
    poison(store_of(release))
    database = open_database(DB)
    asked = [
        (entry.position, entry.question)
        for campaign in campaigns.listing(database)
        for page in answers.stored_problems(database, campaign.id, range(20))
        for entry in page
    ]
    survey = Survey(database, campaigns.find(database, 1).limits, jobs={})
    list(survey.walk(asked))
    database.close()
    assert len(survey.missing) > 15
    assert {survey.jobs[key][0].kind.name for key in survey.stored} <= {"spectra"}


def test_a_new_sweep_reuses_the_searches_for_spectra_and_computes_the_rest(client):
    poison(store_of())
    new = darboux.sweep(3, client=client)
    assert [len(new.strata), len(new.components)] == [14, 4]
    kinds = (
        f"SELECT DISTINCT kind FROM campaign_jobs JOIN jobs ON job = key WHERE campaign = {new.id}"
    )
    assert sql(DB, f"{kinds} AND reused") == [("spectra",)]
    assert ("spectra",) not in sql(DB, f"{kinds} AND NOT reused")
    assert "Darboux 0.4.0" not in command("show").stdout


def test_an_unfinished_campaign_is_finished_in_place_and_keeps_its_complete_answers(db, client):
    poison(store_of(db=db))
    first = f"SELECT * FROM problem_rows WHERE campaign = {HALF} AND problem = 0"
    before = sql(db, first)
    finished = darboux.resume("half", job_time="inf", db=db, client=client)
    assert (finished.id, finished.complete, sql(db, first)) == (HALF, True, before)
    by = f"SELECT computed_by FROM problems WHERE campaign = {HALF} ORDER BY problem"
    assert sql(db, by) == [("0.4.0",), (VERSION,)]
    assert [p.to_json().get("outdated") for p in finished.problems] == ["0.4.0", None]
    assert darboux.status(HALF, db=db)[0].failures == []


@pytest.mark.parametrize(
    ("go_on", "options"),
    [
        (darboux.settle, {"momenta": 4, "order": 3}),  # as the release had settled it
        (darboux.resume, {"retry": True}),
        (darboux.resume, {"proof": True}),
    ],
    ids=["settle", "retry", "proof"],
)
def test_an_archive_that_would_change_is_asked_again_as_a_new_campaign(db, client, go_on, options):
    poison(store_of(db=db))
    before = rows(db, SWEPT)
    new = go_on(SWEPT, db=db, client=client, **options)
    assert rows(db, SWEPT) == before
    assert (new.id, new.complete, new.to_json()["outdated"]) == (LAST + 1, True, None)
    with darboux.open(db) as store:
        assert store.campaign("swept").id == new.id
        old = store.campaign(SWEPT)
    assert [s.verdict for s in new.strata] == [s.verdict for s in old.strata]  # it stays settled
    assert go_on("swept", db=db, client=client, **options).id == new.id
    assert_intact(db)


def test_a_settling_that_fails_costs_no_answer(client):
    store_of("0.3.0")
    said = command("settle", "cubic", "--order", 5, "--job-time", "0.000001", code=3)
    assert "Campaign 4 is the archive of an earlier Darboux" in said.stderr
    assert len(document("show", 4)["problems"][0]["components"]) == 3
    assert darboux.resume(job_time="inf", client=client).complete
    assert darboux.verify().faults == []


def test_a_plain_resume_leaves_an_archive_and_says_that_it_is_outdated():
    store_of()
    before = rows(DB, GENERAL)
    lines = command("resume", GENERAL).stdout.splitlines()
    assert lines[0].startswith("Darboux 0.4.0 read or computed this, so it may be wrong")
    assert rows(DB, GENERAL)[1:] == before[1:]
    assert sql(DB, "SELECT max(campaign) FROM campaigns") == [(LAST,)]


def test_a_new_answer_to_a_misread_question_is_still_outdated(client):
    """The release took the Hamiltonian for that of a free particle, and stored only that."""
    store_of()
    resumed = darboux.resume(MISREAD_PENDING, client=client).to_json()
    (problem,) = resumed["problems"]
    assert (problem["computed_by"], problem["outdated"]) == (VERSION, "0.4.0")
    assert resumed["outdated"] == "0.4.0"
    assert "Darboux 0.4.0" in command("show", MISREAD_PENDING).stdout


def test_stored_spectra_are_not_outdated():
    store_of("0.3.0")
    shown = document("show", "spectra")
    assert (shown["outdated"], shown["problems"][0]["computed_by"]) == (None, "0.3.0")
    assert "Darboux 0.3.0" not in command("show", "spectra").stdout


def test_an_answer_names_the_later_release_that_went_on_with_its_campaign(db):
    unpacked(RELEASED / "0.4.0" / "store.db.gz", db)
    sql(db, "UPDATE campaign_rows SET darboux_version = '0.2.0'")
    open_database(db).close()
    by = f"SELECT read_by, computed_by FROM problem_rows WHERE campaign = {GENERAL}"
    assert sql(db, by) == [("0.2.0", "0.4.0")]


def test_a_later_release_finds_todays_answers_archived_but_not_outdated(client):
    darboux.check("2 x^3 + x y^2", client=client)
    sql(DB, "UPDATE problem_rows SET computed_by = '0.4.9', read_by = '0.4.9'")
    sql(DB, "UPDATE jobs SET result = 'of another plan'")
    assert document("resume", "--retry", "--proof")["campaign"] == 1
    found = darboux.verify()
    assert (found.faults, found.checked["verdicts"]) == ([], 1)
    assert "may be wrong" not in json.dumps(found.unchecked) + command("show").stdout


def test_a_copy_of_the_store_keeps_its_archives(db):
    unpacked(RELEASED / "0.4.0" / "store.db.gz", "old.db")
    command("db", "copy", "old.db", db)
    shown = document("show", GENERAL, "--db", db)
    assert shown == document("show", GENERAL, "--db", "old.db") and shown["outdated"] == "0.4.0"


def test_verify_reads_no_job_of_an_archive_and_says_so(db):
    poison(store_of(db=db))
    found = darboux.verify(GENERAL, db=db)
    assert (found.faults, found.checked["integrals"], found.checked["jobs"]) == ([], 2, 0)
    assert any("may be wrong" in note for note in found.unchecked)
    note = "the jobs of Darboux 0.4.0"
    assert any(note in left for left in darboux.verify(SWEPT, db=db).unchecked)
    # An answer of classify needs no job, since the checker proves it afresh.
    assert found.checked["steps of proofs"] and not any(note in left for left in found.unchecked)


@pytest.mark.parametrize(
    ("campaign", "statements", "words"),
    [
        (GENERAL, ["DELETE FROM case_rows"], "case_number 1): it is missing"),
        (SWEPT, ["UPDATE stratum_rows SET verdict = 'open'"], "not what the stored answer gives"),
        (
            GENERAL,
            [
                "UPDATE problem_rows SET answer = replace(answer, 'px*py', '2*px*py')",
                "UPDATE integral_rows SET formula = replace(formula, 'px*py', '2*px*py')",
            ],
            "cases (campaign 1, problem 0, case 0)",
        ),
        (HALF, [], "problem 1): the tree has a gap"),
        (ROOT, [], "the potential that is shown is not the one that was computed on"),
    ],
)
def test_verify_finds_what_is_wrong_or_missing_in_an_archive(campaign, statements, words):
    store_of()
    for statement in statements:
        sql(DB, statement)
    assert words in "\n".join(f"{f['row']}: {f['fault']}" for f in darboux.verify(campaign).faults)
