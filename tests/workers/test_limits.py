"""What a job reports when it reaches a limit."""

import contextlib
import functools
import os
import resource
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from darboux.campaigns.settings import Settings
from darboux.tasks.core.jobs import Limits, State
from darboux.workers import crashes, memory, supervision, task
from darboux.workers.batch import BatchSystem
from darboux.workers.direct import DirectCluster
from darboux.workers.pool import Pool

from support.engines import TroubledSingular
from support.processes import command, document
from support.unruly.jobs import GLUTTONS, Text, allocate, give_up, hold, run_singular

MB = 10**6


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setenv("DARBOUX_EXTRA_METHODS", "support.unruly")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    yield
    task.children.dismiss()
    memory.here.cache_clear()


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


def machine_with(monkeypatch, total, available):
    megabytes = SimpleNamespace(total=total * MB, available=available * MB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: megabytes)
    memory.here.cache_clear()


@pytest.mark.parametrize(
    ("free", "held", "given", "state"),
    [
        (90, 250, None, State.MEMORY_LIMIT),
        (90, 1, None, State.DONE),  # within its share
        (110, 250, None, State.DONE),  # nobody needs what it takes
        (90, 250, "inf", State.DONE),
    ],
)
def test_by_default_a_large_job_is_stopped_when_its_machine_runs_short(
    monkeypatch, free, held, given, state
):
    machine_with(monkeypatch, 500, free)
    (end,) = outcomes([hold.job(Text(str(held)), "")], Settings(job_memory=given).limits(Limits()))
    assert end.state == state
    assert state == State.DONE or ("500 MB" in end.cause and "--job-memory" in end.cause)


def test_a_campaign_keeps_to_its_allocation_and_is_resumed_in_a_larger_one(tmp_path):
    singular = TroubledSingular(tmp_path)
    singular.swell()
    report = command("sweep", 1, code=3, env=singular.env | {"SLURM_MEM_PER_NODE": "400"}).stdout
    assert "default memory limit" in report and "darboux resume 1 --job-memory" in report
    assert document("resume", "--job-memory", "2GB")["complete"]


def test_a_job_that_meets_a_ulimit_is_not_told_to_raise_its_own_limit(tmp_path):
    singular = TroubledSingular(tmp_path)
    singular.crash(9, "ABRT")
    cap = functools.partial(resource.setrlimit, resource.RLIMIT_AS, (4000 * MB,) * 2)
    report = command("sweep", 1, code=3, env=singular.env, preexec_fn=cap).stdout
    assert "out of memory" in report and "To finish it: darboux resume 1\n" in report


def test_inf_also_lifts_the_limit_on_a_batch_system():
    def limit(given):
        return Settings(job_memory=given, batch=BatchSystem("slurm")).for_new_campaign()[1].memory

    assert limit(None) == 3600 * MB and limit("inf") > 10**9 * MB


V1, V2 = "- cgroup cgroup rw,memory", "- cgroup2 cgroup2 rw"
FULL, CACHED = "anon 3300000000\nfile 0", "anon 100\nfile 3900000000"


@pytest.mark.parametrize(
    ("groups", "kind", "files", "env", "expected"),
    [
        ("0::/", V2, {"memory.max": "max"}, {}, (64_000, 16, 2000, False)),
        ("0::/", V2, {"memory.max": 4000 * MB, "memory.stat": FULL}, {}, (4000, 8, 250, True)),
        ("0::/", V2, {"memory.high": 4000 * MB, "memory.stat": CACHED}, {}, (4000, 8, 250, False)),
        (
            "0::/job/step",
            V2,
            {"job/memory.max": 32_000 * MB, "job/step/memory.max": "max"},
            {},
            (32_000, 16, 1000, False),
        ),
        (
            "3:cpu:/other\n4:memory:/job",
            V1,
            {
                "job/memory.limit_in_bytes": 400 * MB,
                "job/memory.stat": "rss 0\ntotal_rss 330000000",
            },
            {},
            (400, 1, 200, True),
        ),
        ("", V2, {}, {"MEM_PER_CPU": "4096", "CPUS_ON_NODE": "4"}, (17_179, 16, 536, False)),
        ("", V2, {}, {"MEM_PER_NODE": "0"}, (64_000, 16, 2000, False)),  # the whole node
    ],
)
def test_the_memory_is_that_of_the_machine_its_control_groups_or_the_allocation(
    tmp_path, monkeypatch, groups, kind, files, env, expected
):
    machine_with(monkeypatch, 64_000, 60_000)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)))
    Path("cgroup").write_text(groups)
    Path("mountinfo").write_text(f"33 32 0:30 / {tmp_path}/fs rw shared:4 {kind}\n")
    for name, text in files.items():
        Path("fs", name).parent.mkdir(parents=True, exist_ok=True)
        Path("fs", name).write_text(f"{text}\n")
    for name, value in env.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    found = memory.Memory(tmp_path)
    assert (found.total // MB, found.jobs_at_once, found.share // MB, found.is_short()) == expected


@pytest.mark.parametrize("glutton", GLUTTONS)
def test_an_allocation_that_fails_under_ulimit_is_a_memory_limit(monkeypatch, glutton):
    """The job sets the cap itself, since this process could not live under it."""
    caps = {resource.RLIMIT_AS: 500 * MB}
    monkeypatch.setattr(memory, "soft_limit", lambda kind: caps.get(kind, float("inf")))
    (end,) = outcomes([allocate.job(Text(glutton), "")])
    assert (end.state, end.transient) == (State.MEMORY_LIMIT, False)
    assert all(words in end.cause for words in ("out of memory", "500 MB", "--job-memory"))
    assert ("probably" in end.cause) == (glutton == "msolve")


def test_a_kill_counts_as_lack_of_memory_if_the_kernel_has_counted_it(tmp_path, monkeypatch):
    singular = TroubledSingular(tmp_path)
    singular.crash(times=9)
    monkeypatch.setenv("DARBOUX_SINGULAR", singular.env["DARBOUX_SINGULAR"])
    monkeypatch.setattr(supervision, "kernel_kills", lambda: singular.crashes)
    (end,) = outcomes([run_singular.job(Text("ring R=0,x,dp; ideal I=x; I=std(I);"), "")])
    assert end.state == State.MEMORY_LIMIT and "the kernel killed" in end.cause


def test_the_kernel_would_kill_a_job_before_any_other_program():
    with task.children.borrowed() as child:
        assert Path(f"/proc/{child._process.pid}/oom_score_adj").read_text() == "1000\n"


@pytest.mark.parametrize(
    ("signal", "lacks_adx", "is_blamed"),
    [("ILL", False, True), ("SEGV", True, True), ("SEGV", False, False)],
)
def test_an_engine_that_dies_on_an_old_processor_names_the_cause(
    tmp_path, monkeypatch, signal, lacks_adx, is_blamed
):
    singular = TroubledSingular(tmp_path)
    singular.crash(9, signal)
    monkeypatch.setenv("DARBOUX_SINGULAR", singular.env["DARBOUX_SINGULAR"])
    monkeypatch.setattr(crashes, "_lacks_adx", lambda: lacks_adx)
    cap = 4000 * MB if is_blamed else float("inf")  # a batch system's ulimit hides no such cause
    caps = {resource.RLIMIT_AS: cap}
    monkeypatch.setattr(memory, "soft_limit", lambda kind: caps.get(kind, float("inf")))
    (end,) = outcomes([run_singular.job(Text("ring R=0,x,dp; ideal I=x; I=std(I);"), "")])
    assert end.state == State.FAILED and f"Singular was killed by SIG{signal}" in end.cause
    assert ("ADX" in end.cause) == ("DARBOUX_SINGULAR" in end.cause) == is_blamed
