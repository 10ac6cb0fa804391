"""Checking a certificate, against finding the answer. Each time is the median of three commands."""

import statistics

from benchmarks import general
from benchmarks.measure import empty_store, measure
from benchmarks.sweeps import campaign

from support.hamiltonians import FAMILIES, INTEGRABLE, NOT_INTEGRABLE

RUNS, MOST = 3, 3.0
QUESTIONS = {
    **{name: [f"V = {potential}"] for name, potential, _, _ in general.FAMILIES[:3]},
    "a quintic": ["16 x^5 + 16 x^3 y^2 + 3 x y^4 + a x^3 + b x y^2 + c x^2 + d y^2"],
    "Yang-Mills in space": ["x^2 y^2 + y^2 z^2 + z^2 x^2"],
    **{system.name: [system.text] for system in (*NOT_INTEGRABLE, *INTEGRABLE[:4], *FAMILIES)},
    **{
        f"real polynomials of degree {k}": ["--sweep", k, "--lower-terms", "--real"] for k in (3, 4)
    },
}


def run(sheet):
    peak = 0
    for name, arguments in QUESTIONS.items():
        stores = [empty_store() for _ in range(RUNS)]
        answer = statistics.median(campaign("classify", *arguments, db=db).seconds for db in stores)
        export = measure("export", "--format", "certificate", "-o", "proof.json", "--db", stores[0])
        checks = [measure("verify", "proof.json", "--json") for _ in range(RUNS)]
        assert checks[0].document["verified"] and not checks[0].document["unchecked"], name
        seconds = statistics.median(check.seconds for check in checks)
        peak = max(peak, *(check.peak_memory for check in checks))
        note = f"{seconds:.1f} s against {answer:.1f}; one export took {export.seconds:.1f}"
        sheet.row(name, seconds / answer, "×", at_most=MOST, note=note)
    sheet.row("memory of a check, the largest of these", peak / 1e6, "MB", at_most=2000)
