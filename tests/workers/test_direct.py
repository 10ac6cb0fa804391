"""By default the coordinator runs jobs in children of its own, and keeps them between calls."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import darboux
from darboux.tasks.errors import ClusterError
from darboux.workers import children, task

from support.processes import PATIENCE, Brood, wait_until


def computing():
    own = psutil.Process().children()
    return {p.pid for p in own if p.status() != "zombie" and "darboux.workers.child" in p.cmdline()}


def ask(n, **options):
    return darboux.spectra(7, 1, f"1/{n}", **options)


def test_a_further_call_uses_the_same_child_until_it_has_rested_too_long(monkeypatch):
    assert list(ask(35)) == [(42,)]
    (first,) = computing()
    assert list(ask(45)) == [(52,)]
    assert computing() == {first}
    monkeypatch.setattr(children, "REST_SECONDS", 0.01)
    ask(56)
    wait_until(lambda: not computing())


def test_a_kept_child_that_has_died_or_has_another_environment_is_not_used(monkeypatch):
    ask(35)
    victim = psutil.Process(*computing())
    victim.kill()
    wait_until(lambda: victim.status() == "zombie" and victim.num_threads() == 1)
    assert list(ask(45, retries=0)) == [(52,)]
    monkeypatch.setenv("DARBOUX_SINGULAR", "missing")
    with pytest.raises(ClusterError, match="this machine is unusable: DARBOUX_SINGULAR"):
        ask(56)


def test_a_child_that_cannot_start_says_why(tmp_path, monkeypatch):
    Path("flint.py").write_text("raise ImportError('a broken library')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.warns(UserWarning, match="incomplete"):
        (gap,) = ask(35, retries=0).to_json()["undecided"]
    assert gap["cause"] == "the job's process ended with code 1: ImportError: a broken library"


def test_a_script_loads_no_dask_shares_no_child_with_its_fork_and_leaves_nothing(tmp_path):
    script = """
import os, sys, darboux
from darboux.workers.task import children
darboux.spectra(7, 1, "1/35")
if not os.fork():
    with children.borrowed() as child:
        print(child._process.pid, flush=True)
    sys.exit()
os.wait()
with children.borrowed() as child:
    print(child._process.pid, child._description is not None)
print(sorted({"dask", "distributed", "alembic"} & set(sys.modules)))
"""
    (temporary := tmp_path / "temporary").mkdir()
    with Brood(TMPDIR=str(temporary)) as brood:
        done = subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | brood.env,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        wait_until(lambda: not brood.members())
    forks, own, was_kept, heavy = done.stdout.split()
    assert (forks != own, was_kept, heavy, done.stderr) == (True, "True", "[]", "")
    assert not list(temporary.iterdir())


def test_a_job_over_its_limit_is_stopped_as_on_a_dask_worker(client):
    def undecided(**where):
        with pytest.warns(UserWarning):
            found = darboux.spectra(13, 9, "-9/65", job_time=0.01, **where)
        return found.to_json()["undecided"]

    task.children.dismiss()
    assert undecided() == undecided(client=client) != []
    assert not computing()
