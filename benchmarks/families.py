"""Families with few parameters, which take the direct route, and two general quotients.

The quartics over a linear form have two strata that need msolve. Both their multiplicities and
their eigenvalues cancel, so continuation cannot count them.
"""

from benchmarks.sweeps import against_baseline

CUBIC = "a0 x^3 + a1 x^2 y + a2 x y^2 + a3 y^3"
QUARTIC = "a0 x^4 + a1 x^3 y + a2 x^2 y^2 + a3 x y^3 + a4 y^4"
FAMILIES = {
    "x^20 + a x^10 y^10 + y^20": 10,
    "1/(x^12 + a x^6 y^6 + y^12)": 10,
    "(x^4 + a x^2 y^2 + b y^4)/x": 120,
    "1/x^3 + a/y^3 + b/(x + y)^3": 120,
}
CASES = [
    *((family, target, ("conditions", family)) for family, target in FAMILIES.items()),
    ("cubic over quadratic", 300, ("conditions", f"({CUBIC})/(b0 x^2 + b1 x y + b2 y^2)")),
    ("quartic over linear", 300, ("conditions", f"({QUARTIC})/(b0 x + b1 y)")),
    (
        "the same, normalised",
        300,
        ("conditions", "(x^4 + a x^3 y + b x^2 y^2 + c x y^3 + d y^4)/x"),
    ),
]


def run(sheet):
    against_baseline(sheet, CASES, must_be_proved=False)
