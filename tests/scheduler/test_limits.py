"""Jobs that go over a limit, crash, or are stopped."""

import signal
from pathlib import Path

import pytest

import darboux

from support.engines import TroubledSingular
from support.processes import Brood, command, document, wait_until
from support.stores import answers, sql, starts_of_finished_jobs

DB = "darboux.db"


@pytest.fixture
def singular(tmp_path):
    return TroubledSingular(tmp_path)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """Degree 1 has one stratum with a Darboux point: F = z + 1/z, with spectrum {0}."""
    return answers(document("sweep", 1, "--db", tmp_path_factory.mktemp("expected") / DB))


@pytest.mark.parametrize(
    ("trouble", "option", "low", "high", "state"),
    [
        ("stall", "--job-time", "2", "600", "time limit"),
        ("swell", "--job-memory", "300MB", "4GB", "memory limit"),
    ],
)
def test_a_job_over_its_limit_leaves_its_stratum_undecided(
    singular, expected, trouble, option, low, high, state
):
    getattr(singular, trouble)()
    with Brood(**singular.env) as brood:
        first = document("sweep", 1, option, low, code=3, env=brood.env)
        wait_until(lambda: not brood.members())
    (problem,) = first["problems"]
    assert not first["complete"] and not problem["complete"]
    (gap,) = problem["undecided"]
    assert (gap["k0"], gap["kinf"], gap["spectrum"], gap["state"]) == (-1, 1, ["0"], state)
    assert [s["spectrum"] for s in problem["strata"]] == [[], [], None]  # the rest went on

    singular.recover()
    report = command("resume", code=3).stdout
    assert "k0 = -1, kinf = 1, multiplicities 1, spectrum {0}" in report
    assert f"darboux resume 1 {option}" in report
    assert "Never integrable" not in report and "Integrable only" not in report
    assert sql(DB, "SELECT max(starts) FROM jobs") == [(1,)]  # not tried again under the same limit
    (status,) = document("status")["campaigns"]
    assert status["jobs"]["failed"] == 1
    assert [(group["state"], group["jobs"]) for group in status["failures"]] == [(state, 1)]

    assert answers(document("resume", option, high)) == expected
    assert document("status")["campaigns"][0]["jobs"]["failed"] == 0


def test_an_engine_crash_is_retried_within_the_budget(singular, expected):
    singular.crash(times=2)
    assert answers(document("sweep", 1, "--retries", 2, env=singular.env)) == expected
    assert singular.crashes == 2


def test_an_engine_that_always_crashes_fails_its_job_alone(singular, expected):
    singular.crash(times=99)
    (problem,) = document("sweep", 1, "--retries", 2, code=3, env=singular.env)["problems"]
    assert singular.crashes == 3
    assert [gap["cause"] for gap in problem["undecided"]] == [
        "Singular was killed by SIGKILL (3 attempts)"
    ]
    assert "Singular was killed by SIGKILL" in command("status").stdout
    assert answers(document("resume")) == expected


@pytest.mark.parametrize("way", ["SIGINT", "SIGTERM", "SIGKILL", "cancel"])
def test_stopping_a_campaign_stops_its_engines(singular, expected, way):
    singular.stall()
    with Brood(**singular.env) as brood:
        coordinator = brood.start("sweep", 1, "--name", "long one", "--db", DB)
        wait_until(brood.busy_engine)
        wait_until(lambda: darboux.status()[0].jobs["running"])
        (status,) = document("status")["campaigns"]
        assert status["state"] == "running" and status["jobs"]["running"] >= 1
        assert any(job["running"] for job in status["slowest"])
        if way == "cancel":
            assert "cancelled" in command("cancel", "long one").stdout
        else:
            coordinator.send_signal(getattr(signal, way))
        said = "".join(coordinator.communicate())
        wait_until(lambda: not brood.members())
    assert coordinator.returncode == {"cancel": 3, "SIGKILL": -9}.get(way, 130)
    assert way == "SIGKILL" or "darboux resume 1 --db darboux.db" in said
    assert "Traceback" not in said
    assert document("status")["campaigns"][0]["jobs"]["running"] == 0  # no stale lease counts

    finished = starts_of_finished_jobs(DB)
    assert answers(document("resume")) == expected
    assert finished and finished.items() <= starts_of_finished_jobs(DB).items()


def test_a_modular_result_is_labelled_and_can_be_proved(expected):
    modular = document("sweep", 1, 4, env={"DARBOUX_EXACT_BUDGET": "0"})
    assert modular["certainty"] == "probabilistic"
    assert sql(DB, "SELECT count(*) FROM jobs WHERE provenance LIKE '%msolve%seed%'") > [(0,)]
    assert document("sweep", 1)["certainty"] == "probabilistic"  # reused as it is

    proved = document("resume", 1, "--proof", env={"DARBOUX_EXACT_BUDGET": "0"})
    assert proved["certainty"] == "proved"
    assert answers(proved) == answers(modular) and answers(proved)[:1] == expected
    again = document("sweep", 1, 4)
    assert (again["certainty"], again["jobs"]["reused"]) == ("proved", again["jobs"]["done"])


def test_a_slow_job_among_quick_ones_is_not_held_to_their_pace(client):
    sums = [(7, 1, f"1/{n}") for n in range(1, 400)]
    sums.insert(300, (3, 5, "1001/100101"))  # takes about a second
    tables = (f'[[spectra]]\ndegree = {k}\ncount = {p}\nsum = "{c}"\n' for k, p, c in sums)
    Path("campaign.toml").write_text("".join(tables))
    campaign = darboux.submit("campaign.toml", client=client)
    assert campaign.complete
    assert [spectra[0][0] for spectra in campaign.problems if len(spectra)][:3] == [42, 52, 63]
    assert sql(DB, "SELECT count(*), max(starts) FROM jobs") == [(400, 1)]


SLOW_NODE = """
from darboux.tasks.algebra.programs import OverBudget
from support.toy import jobs

def read_back(*arguments):
    raise OverBudget("reading took too long")

jobs.read_back, KINDS = read_back, ()
"""


@pytest.mark.parametrize("limit", ["inf", "1h"])
def test_a_job_that_spent_its_own_budget_is_tried_again_by_every_later_run(tmp_path, limit):
    (slow := tmp_path / "extra" / "slow").mkdir(parents=True)
    (slow / "jobs.py").write_text(SLOW_NODE)
    (slow / "requests.py").write_text("REQUESTS = ()")
    path = {"PYTHONPATH": f"{Path(__file__).parents[1]}:{slow.parent}"}
    on_slow_node = path | {"DARBOUX_EXTRA_METHODS": "support.toy slow"}
    for words in (["energy", "x", "--job-time", limit], ["resume"], ["energy", "x"]):
        ended = document(*words, code=3, env=on_slow_node)
        (gap,) = ended.get("problems", [ended])[0]["undecided"]
        assert (gap["state"], gap["cause"]) == ("time limit", "reading took too long")
    assert sql(DB, "SELECT starts, result FROM jobs") == [(3, None)]
    assert document("resume", 1, env=path | {"DARBOUX_EXTRA_METHODS": "support.toy"})["complete"]
