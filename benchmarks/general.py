"""`classify` on potentials that are not homogeneous, have roots, or are in space."""

from benchmarks.classify import decided
from benchmarks.sweeps import campaign

FAMILIES = [
    ("Hénon-Heiles", "(A x^2 + B y^2)/2 + d x^2 y - C y^3/3", 4, 15),
    ("the even quartics", "(a x^2 + b y^2)/2 + c x^4/4 + d y^4/4 + e x^2 y^2/2", 7, 60),
    ("anisotropic Kepler", "-1/sqrt(x^2 + m y^2)", 2, None),
    (
        "a quartic with 11 parameters",
        "x^4 + a x^2 y^2 + b y^4 + c x^3 + d x^2 y + e x y^2 + f y^3"
        " + g x^2 + h x y + j y^2 + k x + l y",
        7,
        None,
    ),
]
PLANAR = {
    "(x^2 + y^2)/2 + x^2 y - y^3/3": "not integrable",
    "x^2 + y^2 + 16 x^3/3 + x y^2": "not integrable",  # at the eigenvalue 45
    "16 x^2 + y^2 + y + 16 x^3/3 + x y^2": "not integrable",
    "x^2 + 9 y^2 + 1/sqrt(x^2 + y^2)": "not integrable",
    "x^2 + 2 y^2 + 1/sqrt(x^2 + y^2)": "not integrable",  # by an invariant plane
    "16 x^2 + y^2 + 3/y^2 + 5/y^6 + 16 x^3/3 + x y^2": "integrable",
    "(2 x + 3 + 4 x^2 + 3 y^2)/y^(2/3)": "integrable",
    "-2/sqrt((x - 1)^2 + y^2) - 3/sqrt((x + 1)^2 + y^2)": "integrable",
}
SPATIAL = {
    "x^2 y^2 + y^2 z^2 + z^2 x^2": "not integrable",
    "x^4 + y^4 + 4 z^4 + 6 x^2 y^2 + 12 z^2 (x^2 + y^2)": "not integrable",
    "1/(x - y)^2 + 1/(y - z)^2 + 1/(z - x)^2": "integrable",
    " + ".join(f"1/(q{i} - q{j})^2" for j in range(5) for i in range(1, j)): "integrable",
    "(x^2 + y^2 + z^2)^2 + x^2 + 2 y^2 + 3 z^2": "integrable",
    "(x^2 + y^2)^2 + 6 (x^2 + y^2) z^2 + 8 z^4": "integrable",
    "3 I x^2 y/4 + 7 I y^3/3 + 5 y^2 z/2 + z^3/3": "integrable",
    "4 sqrt(2) x^3/3 + 5 sqrt(2) x y^2/4 + y^2 z + z^3/3": "integrable",
}


def verdict(potential, expected):
    found = campaign("classify", f"V = {potential}")
    assert found.document["problems"][0]["verdict"] == expected, potential
    return found.seconds


def run(sheet):
    for name, potential, count, target in FAMILIES:
        found = decided(f"V = {potential}")
        assert len(found.document["problems"][0]["cases"]) == count
        sheet.row(name, found.seconds, "s", at_most=target, note=f"{count} cases")
    for name, potentials, target in (("in the plane", PLANAR, 10), ("in space", SPATIAL, 120)):
        slowest = max(verdict(*pair) for pair in potentials.items())
        sheet.row(f"the slowest of {len(potentials)} verdicts {name}", slowest, "s", at_most=target)
    for k, target in ((3, 300), (4, 1800), (5, None)):
        found = decided("--sweep", k, "--lower-terms", "--real")
        sheet.row(f"all real polynomials of degree {k}", found.seconds, "s", at_most=target)
    for k, target in ((3, 300), (4, 1800)):
        found = campaign("classify", "--sweep", k, "--lower-terms")
        opened = sum(case["verdict"] == "open" for case in found.document["problems"][0]["cases"])
        note = f"{opened} open cases"
        sheet.row(f"all complex ones of degree {k}", found.seconds, "s", at_most=target, note=note)
