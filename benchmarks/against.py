"""Every command of a benchmark, side by side with another installation of Darboux."""

import statistics
from pathlib import Path

RUNS = 5
MOST = 1.1  # times the other's median


class Comparison:
    """The two take turns, so that a machine whose speed drifts is fair to both."""

    def __init__(self, other, sheet):
        self.other, self.sheet = Path(other).resolve(), sheet

    def measure(self, run, program, arguments):
        """Our run of median time. `run` takes the program, and each run gets an empty store."""
        store = arguments[arguments.index("--db") + 1] if "--db" in arguments else None
        if store and Path(store).exists():
            return run(program)  # it only looks at what an earlier command has stored
        theirs, ours = [], []
        for _ in range(RUNS):
            for found, each in ((theirs, self.other), (ours, program)):
                for path in Path().glob(f"{store}*"):
                    path.unlink()
                found.append(run(each))
        what = " ".join(map(str, arguments))[:44]
        for name, unit, scale in (("seconds", "s", 1), ("peak_memory", "MB", 1e6)):
            a, b = (statistics.median(getattr(m, name) for m in side) for side in (ours, theirs))
            note = f"{a / scale:.2f} {unit} against {b / scale:.2f}"
            self.sheet.row(f"  {what}: {name}", a / b, "×", at_most=MOST, note=note)
        return sorted(ours, key=lambda m: m.seconds)[RUNS // 2]
