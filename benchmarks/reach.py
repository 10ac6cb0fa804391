"""Sweeps beyond the paper, on two workers and an empty store, start-up included."""

from benchmarks.sweeps import against_baseline

CASES = [
    *((f"sweep {k}", 30, ("sweep", k)) for k in (10, -7, -8)),
    ("sweep 9 --criteria table", 60, ("sweep", 9, "--criteria", "table")),
    *((f"sweep {k}", 1800, ("sweep", k)) for k in (11, 12, -9)),
]


def run(sheet):
    against_baseline(sheet, CASES)
