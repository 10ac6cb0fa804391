"""What a job reports when it reaches a limit."""

import contextlib
from pathlib import Path

import pytest

from darboux.tasks.core.jobs import Limits, State
from darboux.workers.direct import DirectCluster
from darboux.workers.pool import Pool

from support.unruly.jobs import Text, give_up


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setenv("DARBOUX_EXTRA_METHODS", "support.unruly")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))


def outcomes(jobs, limits=None, bundled=False):
    """The first outcome of each job, as the scheduler receives it."""
    found = {}
    with contextlib.closing(Pool(lambda demand: DirectCluster())) as pool:
        pool.tend(1, lambda: 1)
        if bundled:
            pool._bundles = lambda jobs: [jobs]
        pool.submit(jobs, limits or Limits(), 0, lambda job, end: found.update({job.key: end}))
        while len(found) < len(jobs):
            pool.collect(1)
    return [found[job.key] for job in jobs]


@pytest.mark.parametrize("bundled", [False, True])
def test_a_job_that_spends_its_budget_ends_at_a_time_limit_with_its_own_words(bundled):
    jobs = [give_up.job(Text(words), "") for words in ("a basis took over 3 s", "another")]
    first, _ = outcomes(jobs, bundled=bundled)
    assert (first.state, first.cause) == (State.TIME_LIMIT, "a basis took over 3 s")
    assert first.result is None and not first.transient
