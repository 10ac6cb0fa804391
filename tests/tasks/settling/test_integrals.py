import sympy as sp

import darboux

from support import mathematics as m
from support.mathematics import px, py, x, y


def test_the_bound_can_be_raised(shared):
    low = darboux.check("16/3 x^3 + x y^2", momenta=3, order=3, **shared)
    assert (low.verdict, low.to_json()["evidence"]) == ("open", {"momenta": 3, "order": 3})
    assert "up to degree 3 in the momenta" in low.reason and "up to order 3" in low.reason
    assert darboux.check("16/3 x^3 + x y^2", momenta=4, **shared).verdict == "integrable"


def test_the_integral_is_in_the_users_names(shared):
    q1, q2, p1, p2 = sp.symbols("q1 q2 p1 p2")
    integral = darboux.check(2 * q1**3 + q1 * q2**2, **shared).integral
    m.assert_second_integral(2 * x**3 + x * y**2, integral.subs({q1: x, q2: y, p1: px, p2: py}))
