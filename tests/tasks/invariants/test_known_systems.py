"""Systems from the literature. SymPy checks every formula of each answer."""

import functools

import pytest
import sympy as sp

from darboux.tasks.language.expressions import expression_of

from support.curves import CLASSICS, LORENZ, invariants, polynomials_of, same_up_to_a_factor
from support.invariants import assert_sound, depends_on


@pytest.mark.parametrize("name", CLASSICS)
def test_the_integrals_of_the_literature_follow_from_those_found(name):
    equations, known = CLASSICS[name]
    found = invariants(*equations)
    assert_sound(found)
    assert all(depends_on(formula, found) for formula in known)
    assert bool(found["integrals"]) == bool(known)


def test_van_der_pol_has_no_invariant_curve():
    found = invariants("x'' - (1 - x^2) x' + x = 0", degree=8)
    assert (found["darboux_polynomials"], found["verdict"]) == ([], "none within the bound")


@functools.cache
def lorenz():
    return invariants(*LORENZ, cases=True)


@pytest.mark.parametrize(
    ("values", "surface"),
    [
        ({"beta": "2*sigma"}, "x**2 - 2*sigma*z"),
        ({"beta": "0", "sigma": "1/3"}, "x**4 - 4*x**2*z/3 - 4*y**2/9 - 8*x*y/9 + 4*rho*x**2/3"),
        ({"beta": "1", "rho": "0"}, "y**2 + z**2"),
        (
            {"beta": "4", "sigma": "1"},
            "x**4 - 4*x**2*z - 4*(y - x)**2 + 4*(rho - 1)*(4*z - x**2)",
        ),
        ({"beta": "1", "sigma": "1"}, "y**2 + z**2 - rho*x**2"),
        (
            {"beta": "6*sigma - 2", "rho": "2*sigma - 1"},
            "x**4 - 4*sigma*x**2*z - 4*(sigma*y - (2*sigma - 1)*x)**2",
        ),
    ],
)
def test_lorenz_has_the_six_surfaces_of_llibre_and_zhang(values, surface):
    point = {sp.Symbol(name): expression_of(value) for name, value in values.items()}
    (case,) = (
        case
        for case in lorenz()["cases"]
        if case["dimension"] == 3 - len(point)
        and not any(sp.expand(expression_of(p).xreplace(point)) for p in case["ideal"])
    )
    whole = sp.expand(sp.Mul(*polynomials_of(case)).xreplace(point))
    assert same_up_to_a_factor(whole, expression_of(surface))
    assert len(case["integrals"]) == 1
    assert_sound(lorenz(), case, point)


def test_lorenz_has_no_seventh_surface():
    others = [case for case in lorenz()["cases"] if "sigma" not in case["ideal"]]
    assert lorenz()["darboux_polynomials"] == []
    # The last one is where two of the six meet, so that the time drops out of an integral.
    assert [len(case["integrals"]) for case in others] == [1] * 6 + [2]
