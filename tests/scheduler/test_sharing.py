"""Results are shared by content, between campaigns and between coordinators."""

import dataclasses
import json

import darboux
from darboux.scheduler.survey import Survey
from darboux.storage.opening import open_database
from darboux.tasks.core.jobs import Limits
from darboux.tasks.methods.homogeneous import jobs

from support.processes import Brood, command, document, wait_until
from support.questions import question
from support.stores import answers, assert_intact, sql


def test_repeating_a_sweep_runs_no_job(db, client):
    first = darboux.sweep(3, db=db, client=client).to_json()
    # No cluster is started, so it does not matter that its workers would have no engine.
    second = document("sweep", 3, "--db", db, env={"DARBOUX_SINGULAR": "missing"})
    assert second["problems"] == first["problems"]
    assert first["jobs"]["reused"] == 0
    assert second["jobs"]["reused"] == second["jobs"]["done"] == first["jobs"]["done"]
    assert sql(db, "SELECT max(starts) FROM jobs") == [(1,)]


def test_families_share_the_normal_forms_of_a_sweep_whatever_their_names(client):
    darboux.sweep(3, client=client)
    count = "SELECT count(*) FROM jobs WHERE kind = 'normal forms'"
    before = sql("darboux.db", count)
    darboux.conditions("x y^2 + b x^3", client=client)
    assert sql("darboux.db", count) == before
    counts = darboux.conditions("q1 q2^2 + beta q1^3", client=client).to_json()["jobs"]
    assert counts["done"] - counts["reused"] == 1  # the components, in the new names


def test_a_new_algorithm_version_reuses_nothing(client, monkeypatch):
    darboux.spectra(3, 3, "-1/3", client=client)
    database = open_database("darboux.db")
    asked = [(0, question("spectra", degree=3, count=3, sum="-1/3"))]
    assert [s.complete for s in Survey(database, Limits()).walk(asked)] == [True]
    newer = dataclasses.replace(jobs.solve_equation, version=jobs.solve_equation.version + 1)
    monkeypatch.setattr(jobs, "solve_equation", newer)
    assert [s.complete for s in Survey(database, Limits()).walk(asked)] == [False]
    database.close()


def test_two_coordinators_never_run_one_job_twice(db, shared):
    command("sweep", "3-6", "--detach", "--db", db)
    with Brood() as brood:
        running = [brood.start("resume", 1, "--json", "--db", db) for _ in range(2)]
        running.append(brood.start("sweep", "3-6", "--json", "--db", db))
        wait_until(lambda: sql(db, "SELECT count(*) FROM leases")[0][0] > 1)
        printed = [json.loads(process.communicate()[0]) for process in running]
    expected = answers(darboux.sweep("3-6", **shared).to_json())
    assert [answers(p) for p in printed] == [expected] * 3
    assert sql(db, "SELECT min(starts), max(starts) FROM jobs") == [(1, 1)]
    assert_intact(db)


def test_a_dry_run_shows_what_is_stored_and_changes_nothing(client, tmp_path):
    assert document("sweep", 3, "--dry-run")["jobs"] == {"stored": 0, "pending": 1}
    assert not list(tmp_path.iterdir())
    done = darboux.sweep(3, client=client).to_json()["jobs"]["done"]
    report = command("sweep", 3, 4, "--dry-run").stdout
    assert "{1, 10, 45}" in report and "to do: models" in report
    assert f"{done} jobs already stored; 1 to run" in report
    assert len(darboux.status()) == 1


def test_a_dry_run_warns_of_a_sweep_that_is_beyond_reach():
    asked = ("sweep", 9, -9, 16, "--dry-run")
    estimates = document(*asked)["estimates"]
    assert sorted((e["candidates"] > 1e8, e["beyond_reach"]) for e in estimates) == [
        (False, False),
        (True, False),
        (True, True),
    ]
    assert command(*asked).stdout.count("Beyond reach") == 1
