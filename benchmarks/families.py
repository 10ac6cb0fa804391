"""Families with few parameters and many Darboux points, which take the direct route."""

from benchmarks.sweeps import campaign

CASES = {
    "x^20 + a x^10 y^10 + y^20": 10,
    "1/(x^12 + a x^6 y^6 + y^12)": 10,
    "(x^4 + a x^2 y^2 + b y^4)/x": 120,
    "1/x^3 + a/y^3 + b/(x + y)^3": 120,
}


def run(sheet):
    baseline = campaign("spectra", "--degree", 3, "--count", 1, "--sum", "1/3").seconds
    for family, target in CASES.items():
        found = campaign("conditions", family)
        components = [c["ideal"] for c in found.document["problems"][0]["components"]]
        note = f"{found.seconds / baseline:.1f} × baseline, {found.document['jobs']['done']} jobs"
        sheet.row(family, found.seconds, "s", at_most=target, note=f"{note}, {components}")
