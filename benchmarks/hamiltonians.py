"""`classify` on pendula, lattices, tops, geodesics, magnetic fields and rotating frames."""

from benchmarks.sweeps import campaign

from support.hamiltonians import ALL, LISTED, NONE, OTHERS
from support.judging import disagreements


def run(sheet):
    peak = 0
    for system in (*LISTED, *OTHERS):
        found = campaign("classify", system.text)
        (problem,) = found.document["problems"]
        assert not disagreements(system.cases, problem, system.is_decided), system.name
        peak = max(peak, found.peak_memory)
        is_verdict = system.cases in (ALL, NONE) and len(problem["variables"]) == 2
        sheet.row(system.name, found.seconds, "s", at_most=10 if is_verdict else 60)
    sheet.row("memory of all processes, the largest of these", peak / 1e6, "MB", at_most=2000)
