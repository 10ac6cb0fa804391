"""Many small jobs on SQLite, resuming among them, and two workers against one.

That ratio cannot be much above 1.9: start-up takes seconds, a worker waits for its next job, and
the coordinator shares the two cores. A baseline above 2 shows that the machine's speed has drifted.

The coordinator spends 0.4 ms on a small job, since those travel in bundles, and about 6 ms on a job
that travels alone.
"""

import subprocess
import sys
import time
from pathlib import Path

from benchmarks.measure import empty_store, measure

from support.processes import Brood, wait_until
from support.stores import sql

LARGE = 100_000
HEAVY = [(3, 5, f"{n}/{100 * n + 1}") for n in range(1000, 1160)]  # over half a second each
BARE = """
import sys, time
from fractions import Fraction
from darboux.tasks.methods.homogeneous.strata.spectra import spectra
for n, total in enumerate(sys.argv[1:]):
    if n == 1:  # the first has loaded the kernel
        started = time.perf_counter()
    spectra(3, 5, Fraction(total))
print(time.perf_counter() - started)
"""


def campaign_file(equations):
    """A campaign with one Diophantine job for each (degree, count, sum)."""
    tables = (f'[[spectra]]\ndegree = {k}\ncount = {p}\nsum = "{c}"\n' for k, p, c in equations)
    Path("campaign.toml").write_text("".join(tables))
    return "campaign.toml"


def submitted(equations):
    db = empty_store()
    return db, measure("submit", campaign_file(equations), "--detach", "--db", db)


def small(count):
    return submitted((7, 2, f"{n}/{100 * n + 1}") for n in range(1, count + 1))


def worked_off(db, jobs, workers):
    found = measure("resume", "--workers", workers, "--json", "--db", db, interval=0.5)
    assert found.document["complete"]
    assert sql(db, "SELECT count(*), max(starts) FROM jobs") == [(jobs, 1)]
    return found


def seconds_to_resume(db):
    """From the command to its first result, after a kill -9 half way through."""
    newest = "SELECT max(rowid) FROM jobs"
    with Brood() as brood, Path("log").open("w") as log:
        first = brood.start("resume", "--workers", 2, "--db", db, stdout=log)
        while (sql(db, newest)[0][0] or 0) < LARGE // 2:
            time.sleep(1)
        first.kill()
        first.wait()
        done = "SELECT count(certainty) FROM jobs"
        before, started = sql(db, done), time.perf_counter()
        brood.start("resume", "--workers", 2, "--db", db, stdout=log)
        wait_until(lambda: sql(db, done) > before)
        return time.perf_counter() - started


def bare_rate(processes):
    """How often a second the same equations are solved, with no Dask, store or start-up."""
    line = [sys.executable, "-c", BARE, *(total for *_, total in HEAVY[:30])]
    running = [subprocess.Popen(line, stdout=subprocess.PIPE) for _ in range(processes)]
    return sum(1 / float(process.communicate()[0]) for process in running)


def two_against_one(sheet):
    """Each is run three times, in turn, and its best counts: a shared machine only ever slows."""
    times = []
    for workers in (1, 2) * 3:
        db, _ = submitted(HEAVY)
        times.append(worked_off(db, len(HEAVY), workers).seconds)
    ((work,),) = sql(db, "SELECT sum(seconds) FROM jobs")
    sheet.row("two workers compute for this share of their run", 50 * work / times[-1], "%")
    one, two = min(times[::2]), min(times[1::2])
    note = f"{len(HEAVY)} jobs: {', '.join(f'{seconds:.0f}' for seconds in times)} s"
    sheet.row("baseline: two bare processes against one", bare_rate(2) / bare_rate(1), "×")
    sheet.row("two workers against one, on heavy jobs", one / two, "×", at_least=1.8, note=note)


def run(sheet):
    totals = {}
    for count in (LARGE // 10, LARGE):
        db, recording = small(count)
        work = worked_off(db, count, workers=2)
        totals[count] = recording.seconds + work.seconds
        sheet.row(f"{count:,} small jobs, submitted and run", totals[count], "s")
    sheet.row("throughput", LARGE / totals[LARGE], "jobs/s", at_least=200)
    memory = max(work.coordinator_memory, recording.coordinator_memory)
    sheet.row("memory of the coordinator", memory / 1e6, "MB", at_most=500)
    sheet.row(
        "time against a tenth of the jobs", totals[LARGE] / totals[LARGE // 10], "×", at_most=12
    )
    cost = 1000 * work.coordinator_seconds / LARGE
    sheet.row("coordinator's processor time for a job", cost, "ms", note="with the Dask scheduler")
    sheet.row(
        "resuming, to the first new result", seconds_to_resume(small(LARGE)[0]), "s", at_most=10
    )
    two_against_one(sheet)
