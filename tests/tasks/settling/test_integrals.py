import random

import pytest
import sympy as sp

import darboux
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous.settling.candidate import rational_of_potential
from darboux.tasks.methods.homogeneous.settling.integrals import find_integral

from support import mathematics as m
from support.mathematics import px, py, x, y

SERIES = [v for k in (3, 6, 9, -3) for v in (x**k + 5 * y**k, m.parabolic(abs(k)))]
DEGREES = {"3/8 45 45": 4, "1 10 45": 4, "3/2 12 84 84": 4, "1 15 15": 2, "3/2 24 24 24": 2}


def search(potential, most=6, **spelling):
    return find_integral(
        rational_of_potential(read_potential(potential, **spelling).potential), most, {}
    )


@pytest.mark.parametrize("potential", [*m.INTEGRABLE, *SERIES, x / y**4], ids=lambda v: str(v)[:40])
def test_a_known_integral_is_found_however_the_potential_is_turned(potential):
    degrees = set()
    for member in (potential, m.disguised(potential, random.Random(str(potential)))):
        found = search(member)
        m.assert_second_integral(member, expression_of(found.formula))
        degrees.add(found.momenta)
    assert len(degrees) == 1
    assert DEGREES.get(m.INTEGRABLE.get(potential)) in (None, *degrees)


@pytest.mark.parametrize(
    ("potential", "simplest"),
    [
        ("x^3 + 2 y^3", py**2 + 4 * y**3),
        ("1/x^3", py),
        ("1/(x^2 + y^2)^2", px * y - py * x),
        ("1/x + 3/y", py**2 + 6 / y),
    ],
)
def test_the_simplest_integral_is_shown_without_powers_of_h(potential, simplest):
    mirrored = px**2 + 2 * x**3 if "2 y^3" in potential else px**2 + 2 / x
    assert sp.expand(expression_of(search(potential).formula)) in (simplest, mirrored)


@pytest.mark.parametrize(
    "potential", ["x^2 y - y^3/3", "1088 x^4 + 816 x^2 y^2 + 3 y^4", "1/(x^4 + y^4)", "1/(x y^2)"]
)
def test_a_power_of_h_is_no_second_integral(potential):
    assert search(potential, most=10) is None


def test_the_bound_can_be_raised(shared):
    low = darboux.check("16/3 x^3 + x y^2", momenta=3, order=3, **shared)
    assert (low.verdict, low.to_json()["evidence"]) == ("open", {"momenta": 3, "order": 3})
    assert "up to degree 3 in the momenta" in low.reason and "up to order 3" in low.reason
    assert darboux.check("16/3 x^3 + x y^2", momenta=4, **shared).verdict == "integrable"


def test_the_integral_is_in_the_users_names(shared):
    q1, q2, p1, p2 = sp.symbols("q1 q2 p1 p2")
    integral = darboux.check(2 * q1**3 + q1 * q2**2, **shared).integral
    m.assert_second_integral(2 * x**3 + x * y**2, integral.subs({q1: x, q2: y, p1: px, p2: py}))


def test_the_monomial_that_the_paper_leaves_open_is_integrable():
    found = search("z^3", polar=True, degree=7)
    m.assert_second_integral(
        (x + sp.I * y) ** 5 * (x - sp.I * y) ** 2, expression_of(found.formula)
    )
