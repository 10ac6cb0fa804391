"""Sweeps and families on two workers and an empty store, start-up included."""

import statistics
from pathlib import Path

from benchmarks.measure import empty_store, measure

THREE_BODIES = ("--polar", "--degree=-1", "z/(a*z^2 + b) + z/(c*z^2 + d) + z/(z^2 + 1)")
QUARTIC = ("--polar", "--degree=4", "a0*z^4 + a1*z^2 + a2 + a3/z^2 + a4/z^4")
FAMILIES = (
    "(a1*q1 + a2*q2)*(q1^2 + q2^2)",
    "x^4 + y^4 + e*x^2*y^2",
    "x*y^2 + b*x^3",
    "x^5 + a*x^3*y^2 + b*x*y^4",
    "(a*x^2 + y^2)/y^6",
)
CASES = [
    ("sweep 8 9", 10, ("sweep", 8, 9)),
    ("the paper's table: 3 to 7, 9, -3 to -6", 30, ("sweep", "3-7", 9, "-3..-6")),
    ("three bodies", 20, ("conditions", *THREE_BODIES)),
    ("the general quartic in polar form", 10, ("conditions", *QUARTIC)),
    *((family, 10, ("conditions", family)) for family in FAMILIES),
]
REFUSED = {
    "a function": "sin(x)",
    "nesting": "(" * 201 + "x" + ")" * 201,
    "exponent": "x^1001",
    "parameters": "+".join(f"a{j} x" for j in range(101)),
    "terms": "".join(f"(x + a{j} y)" for j in range(40)),
    "length": "x+" * 500_000 + "x",
}


def campaign(*arguments, must_be_proved=True, db=None):
    found = measure(*arguments, "--workers", 2, "--json", "--db", db or empty_store())
    assert found.document["complete"]
    assert found.document["certainty"] == "proved" or not must_be_proved
    return found


def against_baseline(sheet, cases, must_be_proved=True):
    """Returns the most memory that any of them took."""
    baseline = campaign("spectra", "--degree", 3, "--count", 1, "--sum", "1/3").seconds
    sheet.row("baseline: a campaign of one trivial job", baseline, "s")
    peak = 0
    for name, target, arguments in cases:
        found = campaign(*arguments, must_be_proved=must_be_proved)
        peak, document = max(peak, found.peak_memory), found.document
        note = f"{found.seconds / baseline:.1f} × baseline, {document['jobs']['done']} jobs"
        sheet.row(name, found.seconds, "s", at_most=target, note=f"{note}, {document['certainty']}")
    return peak


def median_seconds(*arguments, code=0):
    return statistics.median(measure(*arguments, code=code).seconds for _ in range(5))


def run(sheet):
    peak = against_baseline(sheet, CASES)
    sheet.row("memory of all processes, the largest of these", peak / 1e6, "MB", at_most=1500)
    sheet.row("--help", median_seconds("--help"), "s", at_most=0.5)
    for name, text in REFUSED.items():
        Path("refused.txt").write_text(text)
        seconds = median_seconds("conditions", "--file", "refused.txt", code=2)
        sheet.row(f"input error: {name}", seconds, "s", at_most=2 if name == "terms" else 0.5)
