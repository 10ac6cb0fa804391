"""A small question on a new store, against an empty Dask cluster; and further calls in Python.

The command's time is mostly imports, of which SQLAlchemy is a third.
"""

import statistics
import subprocess
import sys
import time

import darboux
from benchmarks.measure import empty_store

from support.processes import PROGRAMS

ROUNDS = 7
EMPTY_CLUSTER = """
from distributed import Client, LocalCluster
if __name__ == "__main__":
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        client.submit(abs, 0).result()
"""


def seconds(function, *arguments, **keywords):
    started = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - started


def of_program(*command):
    return seconds(subprocess.run, command, check=True, capture_output=True)


def run(sheet):
    question = (PROGRAMS / "darboux", "check", "x^4 + 7 x^2 y^2 + y^4")
    rounds = [
        (
            of_program(sys.executable, "-c", EMPTY_CLUSTER),
            of_program(*question, "--db", empty_store()),
            of_program(*question, "--db", empty_store(), "--workers", "2"),
        )
        for _ in range(ROUNDS)
    ]
    baseline, default, with_dask = map(statistics.median, zip(*rounds, strict=True))
    sheet.row("baseline: an empty Dask cluster of one worker process", baseline, "s")
    sheet.row("check on a new store", default, "s")
    sheet.row("against the baseline", default / baseline, "×", at_most=0.8)
    sheet.row("the same on Dask workers, by --workers 2", with_dask, "s")

    first, *further = (seconds(darboux.check, f"x^4 + {n} x^2 y^2 + y^4") for n in range(7, 28))
    sheet.row("the first call in Python", first, "s")
    median, note = statistics.median(further), f"the slowest of 20: {max(further):.2f} s"
    sheet.row("a further call, on a new potential", median, "s", at_most=0.1, note=note)
