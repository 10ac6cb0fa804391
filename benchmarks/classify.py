"""`classify` on two workers and an empty store, start-up included: sweeps, and families."""

from benchmarks import families, sweeps
from benchmarks.measure import empty_store, longest_chain
from benchmarks.sweeps import campaign

SWEEPS = [
    ("degree 16", "16", 10),
    ("degree 100", "100", 120),
    ("3 to 40, with their inverses", "3-40,-3..-40", 300),
    ("3 to 100, with their inverses", "3-100,-3..-100", None),
]
FAMILIES = [
    (name, arguments)
    for name, _, (command, *arguments) in (*sweeps.CASES, *families.CASES)
    if command == "conditions"
]


def decided(*arguments, **options):
    found = campaign("classify", *arguments, **options)
    assert all(problem["decided"] for problem in found.document["problems"])
    return found


def against_sweep(sheet, k, seconds):
    """For `frontier`, which has the time of that sweep."""
    ours = decided("--sweep", k).seconds
    what = f"  classify, against sweep {k}"
    sheet.row(what, seconds / ours, "×", at_least=200, note=f"{ours:.1f} s")


def run(sheet):
    peak = 0
    for name, degrees, target in SWEEPS:
        found = decided(f"--sweep={degrees}", db=(db := empty_store()))
        peak = max(peak, found.peak_memory)
        sheet.row(name, found.seconds, "s", at_most=target, note="no case is open")
        longest_chain(sheet, name, db)
    for name, arguments in FAMILIES:
        found = decided(*arguments, must_be_proved=False, db=(db := empty_store()))
        peak, document = max(peak, found.peak_memory), found.document
        note = f"{len(document['problems'][0]['cases'])} cases, {document['certainty']}"
        sheet.row(name, found.seconds, "s", at_most=30, note=note)
        longest_chain(sheet, name, db)
    sheet.row("memory of all processes, the largest of these", peak / 1e6, "MB", at_most=2000)
