"""`python -m benchmarks [NAME…]`, with tests/ on the path. It fails if a target is missed.

If $AGAINST names the program `darboux` of another installation, each command is compared with it.
"""

import contextlib
import importlib
import os
import platform
import sys
import tempfile

from benchmarks import measure
from benchmarks.against import Comparison

# The last takes over an hour.
NAMES = """startup classify general hamiltonians proofs sweeps reach elimination families settling
    systems invariants kovacic reading queries scale coordinator hosts faults spectra
    frontier""".split()


def main(names):
    if unknown := set(names) - set(NAMES):
        sys.exit(f"unknown benchmark {unknown.pop()!r}: choose from {', '.join(NAMES)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    sheet = measure.Sheet()
    if other := os.environ.get("AGAINST"):
        measure.comparison = Comparison(other, sheet)
    for name in names or NAMES:
        benchmark = importlib.import_module(f"benchmarks.{name}")
        print(f"\n{name}: {benchmark.__doc__.splitlines()[0]}", flush=True)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            benchmark.run(sheet)
    sys.exit(f"\nMissed: {'; '.join(sheet.missed)}" if sheet.missed else 0)


main(sys.argv[1:])
