"""The total work and the longest chain, the workers that they justify, and long jobs."""

import contextlib
import itertools
import json
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import darboux
from darboux.campaigns import launch
from darboux.campaigns.settings import Settings
from darboux.scheduler import run, workload
from darboux.scheduler.coordinator import work_off
from darboux.scheduler.walk import Walk
from darboux.scheduler.workload import LongJobs, Workload
from darboux.storage.opening import open_database
from darboux.tasks import registry
from darboux.tasks.core import plans
from darboux.tasks.core.jobs import Limits, Outcome, State
from darboux.tasks.methods.homogeneous import routes, stratum_jobs

from support.engines import TroubledSingular
from support.processes import command, document
from support.questions import question
from support.stores import thawed


def job(n):
    return routes.equation(3, 1, n)


def done(seconds):
    return Outcome(State.DONE, {"spectra": [], "shares": []}, seconds=seconds)


# A number is a job of so many seconds, a tuple runs its parts in turn, and a list side by side.
SHAPES = st.recursive(
    st.integers(1, 99),
    lambda parts: st.lists(parts, min_size=1) | st.lists(parts, min_size=1).map(tuple),
    max_leaves=12,
)


def chain_of(shape):
    if isinstance(shape, int):
        return shape
    return (sum if isinstance(shape, tuple) else max)(map(chain_of, shape))


@given(SHAPES, st.randoms())
def test_the_longest_chain_does_not_depend_on_the_order_in_which_jobs_end(shape, chance):
    numbers, seconds = itertools.count(1), {}

    async def plan(shape):
        if isinstance(shape, int):
            seconds[(asked := job(next(numbers))).key] = shape
            await plans.run(asked)
        elif isinstance(shape, list):
            await plans.together(map(plan, shape))
        else:
            for part in shape:
                await plan(part)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "method", lambda _: SimpleNamespace(plan=lambda *_: plan(shape)))
        walk, ends = Walk(Limits()), []
        walk.start(0, SimpleNamespace(kind="any"))
        waiting = walk.advance()
        while waiting:
            key = waiting.pop(chance.randrange(len(waiting))).key
            ends.append(walk.chain_before(key) + seconds[key])
            walk.deliver(key, done(seconds[key]))
            waiting += walk.advance()
    assert max(ends) == chain_of(shape)


def test_slow_plans_pause_so_that_their_first_jobs_can_be_sent(monkeypatch):
    clock = SimpleNamespace(now=0)

    async def slow(n):
        clock.now += 1
        await plans.run(job(n))

    async def whole(*_):
        await plans.together(map(slow, range(5)))

    monkeypatch.setattr("darboux.scheduler.walk.time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(registry, "method", lambda _: SimpleNamespace(plan=whole))
    walk = Walk(Limits())
    walk.start(0, SimpleNamespace(kind="any"))
    assert (walk.advance(until=2), walk.can_advance) == ([job(0), job(1)], True)
    assert (walk.advance(until=9), walk.can_advance) == ([job(2), job(3), job(4)], False)


class Scripted:
    """A rationed cluster on which a search takes 10 s and leaves 30 shares of 2 s each."""

    is_rationed = True

    def __init__(self):
        self.asked_for = []

    def send(self, requests, priority, land):
        for key, request in requests.items():
            (asked,) = json.loads(request)["jobs"]
            is_first = "subtrees" not in asked["arguments"]
            shares = [[[str(n), str(n)]] for n in range(30)] if is_first else []
            reply = {"state": "done", "certainty": "proved", "seconds": 10 if is_first else 2}
            land(key, [reply | {"result": {"spectra": [], "shares": shares}}])
        return dict.fromkeys(requests, SimpleNamespace(release=lambda: None))

    def tend(self, demand):
        self.asked_for.append(demand)
        return 1

    def close(self):
        pass


def test_status_shows_the_work_and_a_rationed_cluster_is_asked_for_no_more(db, monkeypatch):
    monkeypatch.setattr(run, "CHECK_SECONDS", 0)
    cluster, asked = Scripted(), [question("spectra", degree=3, count=3, sum="-1/3")]
    with contextlib.closing(open_database(db)) as store:
        for _ in range(2):  # the second reuses every job
            work_off(store, launch.record(store, asked, Settings()), lambda _: cluster)
    # It first expects shares of 10 s, like the one job that it knows: 310 s over a chain of 20.
    assert cluster.asked_for[:2] == [1, 16] and max(cluster.asked_for[10:]) <= 7
    expected = {"seconds": 70, "longest_chain": 12, "usable_workers": 6}
    assert [status.work for status in darboux.status(db=db)] == [expected] * 2
    assert document("status", 1, "--db", db)["campaigns"][0]["work"] == expected
    assert (
        "70 s of work. Its longest chain of dependent jobs takes 12 s, "
        "so it can use about 6 workers."
    ) in command("status", "--db", db).stdout


def test_a_campaign_of_an_older_release_has_work_and_no_chain():
    work = darboux.status(1, db=thawed("0003"))[0].work
    assert work["seconds"] > 0 and work["longest_chain"] is work["usable_workers"] is None


def test_slow_jobs_that_still_run_raise_the_forecast_of_their_kind():
    load = Workload()
    for n in range(1, 101):
        load.opens(job(n), chain_before=5.0)
    assert load.usable_workers([]) == 100  # nothing is known of them
    load.closes(job(1).key, done(0.1))
    assert load.usable_workers([]) == 2
    assert load.usable_workers([(job(2), 45.0), (job(3), 45.0)]) == 90


def test_long_jobs_are_reported_ever_less_often(caplog):
    long_jobs, said_at = LongJobs(7, has_limit=False), []
    for now in range(0, 2400, 10):
        long_jobs.report([(job(1), now - 30), (job(2), now)], now)
        said_at += [now // 60] * (len(caplog.messages) - len(said_at))
    assert said_at == [1, 2, 4, 8, 16, 26, 36]
    assert caplog.messages[:2] == [
        "Campaign 7: running for 60 s: spectra, degree 3: 1 eigenvalues with sum 2. "
        "Jobs have no time limit: --job-time sets one.",
        "Campaign 7: running for 2 min: spectra, degree 3: 1 eigenvalues with sum 2, "
        "and 1 other long job.",
    ]


def test_a_stratum_that_runs_long_is_named(tmp_path, monkeypatch, caplog):
    singular = TroubledSingular(tmp_path)
    singular.stall()
    for name, value in singular.env.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(workload, "QUIET_SECONDS", 0.2)

    def stop_when_told(progress):
        if stratum_jobs.solve_stratum.name in caplog.text:
            raise KeyboardInterrupt

    with contextlib.closing(open_database("darboux.db")) as store, pytest.raises(KeyboardInterrupt):
        record = launch.record(store, [question("sweep", "1")], Settings())
        launch.work(store, record, observer=stop_when_told)
    assert "normal forms, degree 1: k0=-1 kinf=1 multiplicities [1], spectrum {0}" in caplog.text
