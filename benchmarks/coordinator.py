"""One coordinator with 200 Dask worker threads, on jobs that sleep for the times of real ones.

"Busy" is the work over the thread-seconds for which a job was open. Much of the idle time of a
sweep is at its start, when some 200 jobs of a few milliseconds are ready at once.
"""

import contextlib
import gc
import itertools
import json
import time
from pathlib import Path
from unittest import mock

import darboux
from benchmarks.measure import empty_store
from darboux.campaigns import launch
from darboux.commands.main import GARBAGE_THRESHOLD
from darboux.scheduler.walk import Walk
from darboux.storage import campaigns
from darboux.storage.opening import open_database
from darboux.workers import certificates, child
from darboux.workers.dask_cluster import LOOPBACK, own_scheduler

from support.processes import Brood
from support.stores import sql

WORKERS, THREADS = 5, 40
DEGREES = ("3-10", "-3..-8")
MEAN_SECONDS = 4.1  # of a job of `sweep 14`, whose own times `frontier` replays
LONGEST = 30  # seconds of a stretched job, to keep the run short; a longer one adds no ready work


def recorded(db):
    """The reply to each job of a store."""
    jobs = sql(db, "SELECT kind || arguments, result, certainty, seconds FROM jobs")
    return {
        key: {"state": "done", "result": result, "certainty": certainty, "seconds": seconds}
        for key, result, certainty, seconds in jobs
    }


def stretched(replies, mean):
    """With their times multiplied so as to have this mean."""
    factor, times = 1.0, [reply["seconds"] for reply in replies.values()]
    for _ in range(50):
        factor *= mean * len(times) / sum(min(factor * seconds, LONGEST) for seconds in times)
    return {
        key: reply | {"seconds": min(factor * reply["seconds"], LONGEST)}
        for key, reply in replies.items()
    }


@contextlib.contextmanager
def sleeping_workers(replies):
    """The scheduler is in this process and speaks TLS, as it does for a batch system."""
    folder, keys = Path(f"{empty_store()}.tls").absolute(), certificates.generate()
    keys.save(folder)
    recording = folder / "recording.json"
    recording.write_text(json.dumps({"description": child.describe(), "replies": replies}))
    with (
        own_scheduler(keys, host=LOOPBACK) as (scheduler, client),
        Brood(RECORDING=str(recording)) as brood,
        (folder / "log").open("w") as log,
    ):
        for n in range(WORKERS):
            line = [Path(__file__).with_name("sleeper.py"), scheduler.address]
            line += ["--name", n, "--threads", THREADS, "--lifetime", "1h", "--tls", folder]
            brood.start("-P", *line, program="python", stdout=log, stderr=log)
        client.wait_for_workers(WORKERS, timeout=300)
        yield client


@contextlib.contextmanager
def counting_open_jobs():
    """Gives a list of (time, change): a job is open from when a plan asks for it until its result
    is stored and handed to that plan."""
    changes = []

    class CountingWalk(Walk):
        def advance(self, until):
            asked = super().advance(until)
            changes.append((time.monotonic(), len(asked)))
            return asked

        def deliver(self, key, outcome):
            super().deliver(key, outcome)
            changes.append((time.monotonic(), -1))

    with mock.patch("darboux.scheduler.run.Walk", CountingWalk):
        yield changes


@contextlib.contextmanager
def collecting_as_the_command_does():
    """Collect garbage at the command's threshold, and skip the objects of earlier benchmarks."""
    before = gc.get_threshold()
    gc.collect()
    gc.freeze()
    gc.set_threshold(GARBAGE_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*before)
        gc.unfreeze()


def replay(client, degrees):
    """The thread-seconds for which jobs were open, the coordinator's processor time, the time
    that it all took, and the campaign's work."""
    db = empty_store()
    darboux.sweep(*degrees, db=db, detach=True)
    with (
        contextlib.closing(open_database(db)) as store,
        counting_open_jobs() as changes,
        collecting_as_the_command_does(),
    ):
        started = time.process_time()
        assert launch.work(store, campaigns.find(store, 1), client).stage == "complete"
        used = time.process_time() - started
    offered = open_jobs = 0
    for (start, change), (end, _) in itertools.pairwise(changes):
        open_jobs += change
        offered += (end - start) * min(WORKERS * THREADS, open_jobs)
    assert open_jobs + changes[-1][1] == 0
    return offered, used, changes[-1][0] - changes[0][0], darboux.status(1, db=db)[0].work


def replayed(sheet, what, degrees, replies, at_least=None):
    with sleeping_workers(replies) as client:
        offered, used, seconds, work = replay(client, degrees)
    note = f"{work['seconds']:.0f} s of work, with a chain of {work['longest_chain']:.0f} s"
    sheet.row(f"{len(replies):,} jobs on 200 threads: {what}", seconds, "s", note=note)
    busy = 100 * work["seconds"] / offered
    sheet.row(f"  busy while work is ready: {what}", busy, "%", at_least=at_least)
    sheet.row("  coordinator's processor time for a job", 1000 * used / len(replies), "ms")


def run(sheet):
    darboux.sweep(*DEGREES, db=(db := empty_store()))
    replies = recorded(db)
    replayed(sheet, "as recorded", DEGREES, replies)
    for mean, target in ((1.0, None), (MEAN_SECONDS, 90)):
        replayed(sheet, f"{mean:g} s on average", DEGREES, stretched(replies, mean), target)
