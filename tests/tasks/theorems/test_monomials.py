"""The verdicts on monomials, against a direct search, a numerical holonomy and SymPy's brackets."""

import itertools
import random

import numpy as np
import pytest
import sympy as sp
from flint import fmpz_mat

from darboux.tasks.galois.theorems.ends import ends_obstruction
from darboux.tasks.galois.theorems.monomials import (
    MONOMIAL_MOMENTA,
    exponents,
    monomial_obstruction,
    obstruction_order,
)
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential

from support import mathematics as m
from support.brackets import is_integral_at_a_point


def test_exactly_the_monomials_of_the_theorem_have_no_obstruction():
    for a, b in itertools.product(range(-60, 61), repeat=2):
        listed = a * b == 0 or a == b or a + b == -2 or {a, b} == {2, 5}
        listed = listed or (1 in (a, b) and -1 not in (a, b))
        assert (obstruction_order(a, b) is None) == listed, (a, b)
    assert [obstruction_order(*pair) for pair in [(1, -1), (2, 3), (-4, -7), (-7, -4)]] == [
        1,
        2,
        3,
        3,
    ]


@pytest.mark.parametrize(
    "pair",
    [(0, 0), (0, 1), (0, -1), (0, 7), (-1, -1), (3, 3), (1, 4), (1, -2), (1, -3), (3, -5), (2, 5)],
    ids=str,
)
def test_an_integrable_monomial_has_its_integral_for_any_coefficient(pair):
    """That of the theorem's table, and that which the search finds within the theorem's bound."""
    c, (a, b) = sp.Symbol("s") / (sp.Symbol("s") + 2), sorted(pair, key=lambda n: (n == 0, n == 1))
    for i in (sp.I, -sp.I):
        q1, q2, v1, v2 = m.x + i * m.y, m.x - i * m.y, m.px + i * m.py, m.px - i * m.py
        potential, turning = c * q1**a * q2**b, m.x * m.py - m.y * m.px
        quartic = q2**6 * (8 * q1 * q2 * v1 * v2 - 4 * (q1 * v2) ** 2 - (q2 * v1) ** 2)
        table = [
            (b == 0, v1),
            (a == b, turning),
            (b == 1, (a + 1) * v1**2 + 4 * c * q1 ** (a + 1)),
            (a + b == -2, turning**2 + 2 * q1 * q2 * potential),
            (True, 4 * v2**3 * (q2 * v1 - q1 * v2) + c * quartic + 4 * c**2 * q1**3 * q2**12),
        ]
        search = ShapeSearch(read_potential(potential, variables="x,y").potential)
        found = expression_of(search.formula(search.least(MONOMIAL_MOMENTA), {"a0": "s"}))
        for integral in (next(integral for fits, integral in table if fits), found):
            assert is_integral_at_a_point(potential, integral, random.Random(0))
    assert monomial_obstruction(a, b) is monomial_obstruction(b, a) is None


def test_the_monomials_of_degree_100_and_its_inverses_are_all_decided():
    for k, expected in ((100, {0, 1, 50, 99, 100}), (-100, {0, -50, -100})):
        found = {a: monomial_obstruction(a, k - a) for a in range(min(k, 0), max(k, 0) + 1)}
        assert {a for a, ruling in found.items() if ruling is None} == expected
        assert {ruling.verdict for ruling in found.values() if ruling} == {"not integrable"}


def has_polynomial_integral(a, b, most):
    """For H = p1·p2 + V, try J = Σ c·V^e·q1^i·q2^j·p1^m·p2^n, one pair of weights at a time.

    Its leading part is a product of p1, p2 and q1·p1 - q2·p2. So with `momenta` in all, and `size`
    coordinates and `ones` factors p1 in the term q1^size, each level e has one term for each m.
    """
    for momenta in range(1, most + 1):
        for size in range(momenta + 1):
            for ones in range(size, momenta + 1):
                terms = [
                    (e, size - ones + n + e, ones - n - e, n, momenta - 2 * e - n)
                    for e in range(momenta // 2 + 1)
                    for n in range(momenta - 2 * e + 1)
                ]
                columns = [derivative(a, b, *term) for term in terms]
                keys = sorted({key for column in columns for key in column})
                table = [[column.get(key, 0) for key in keys] for column in columns]
                # Count the solutions whose leading part, the first momenta + 1 terms, is not zero.
                lower = fmpz_mat(table[momenta + 1 :]).rank()
                found = momenta + 1 + lower - fmpz_mat(table).rank()
                powers_of_h = int(size == 0 and 2 * ones == momenta)
                if found > powers_of_h:
                    return True
    return False


def derivative(a, b, e, i, j, n1, n2):
    """d/dt of V^e·q1^i·q2^j·p1^n1·p2^n2, by its exponents."""
    return {
        (e, i - 1, j, n1, n2 + 1): i + a * e,
        (e, i, j - 1, n1 + 1, n2): j + b * e,
        (e + 1, i - 1, j, n1 - 1, n2): -a * n1,
        (e + 1, i, j - 1, n1, n2 - 1): -b * n2,
    }


def test_a_direct_search_finds_an_integral_exactly_where_there_is_no_obstruction():
    for a, b in itertools.combinations_with_replacement(range(-8, 9), 2):
        assert has_polynomial_integral(a, b, 6) == (obstruction_order(a, b) is None), (a, b)


def holonomy(a, b, centre, size=6, steps=400):
    """The jet of a return map of η = H/V, as a matrix on η, η², …, by Runge-Kutta.

    The variables are not those of the proof. With Y = q1·p1/(q2·p2) = u·(1 + a)/(1 + b),
    dη/dY = -η·(1 - η)·(a + bY)/(Y·(1 + a - (1 + b)·Y - η·(1 - Y))), and u circles 0 or 1.
    """
    shift, degrees = np.eye(size, k=1), np.diag(np.arange(1.0, size + 1))
    one = np.eye(size)
    turns = (0.5 - centre) * np.exp(2j * np.pi * np.arange(2 * steps + 1) / (2 * steps))
    ratio = ((centre + turns) * (1 + a) / (1 + b))[:, None, None]
    speed = (2j * np.pi * turns / (centre + turns))[:, None, None]
    below = (1 + a - (1 + b) * ratio) * one - (1 - ratio) * shift
    slopes = -speed * (a + b * ratio) * (degrees @ (one - shift) @ np.linalg.inv(below)) / steps
    jet = one
    for start, middle, end in zip(slopes[:-1:2], slopes[1::2], slopes[2::2], strict=True):
        k1 = start @ jet
        k2 = middle @ (jet + k1 / 2)
        k3 = middle @ (jet + k2 / 2)
        jet = jet + (k1 + 2 * k2 + 2 * k3 + end @ (jet + k3)) / 6
    return jet


@pytest.mark.parametrize(
    "pair",
    [(2, 5), (3, 3), (1, 4), (3, -5), (2, 3), (3, 4), (2, -3), (3, -2), (-4, -5), (-4, -7)],
    ids=str,
)
def test_return_maps_fail_to_commute_at_the_order_of_the_obstruction(pair):
    """An obstruction at order n is a bracket of order n + 1, which moves η by η^(n + 2)."""

    def commutator(u, v):
        return u @ v @ np.linalg.inv(v @ u)

    first, second = (holonomy(*pair, centre, size=5, steps=3000) for centre in (0, 1))
    word = commutator(first, second)
    moved = commutator(word, first @ word @ np.linalg.inv(first))[0, 1:]
    order = next((n for n, c in enumerate(moved) if abs(c) > 1e-3), None)
    assert order == obstruction_order(*pair), abs(moved)


def test_the_ends_of_an_integrable_potential_are_integrable():
    parabolic = [m.parabolic(k) for k in range(3, 9)]
    for potential in [*m.INTEGRABLE, *parabolic, m.x / m.y**4, m.x**4 - m.y**4]:
        above, below = (sp.Poly(p, m.z) for p in sp.fraction(sp.together(m.polar(potential))))
        k = int(sp.degree(sp.numer(sp.together(potential.subs(m.y, 2 * m.x))), m.x))
        k -= int(sp.degree(sp.denom(sp.together(potential.subs(m.y, 2 * m.x))), m.x))
        k0, kinf = above.monoms()[-1][0] - below.monoms()[-1][0], above.degree() - below.degree()
        assert ends_obstruction(k, k0, kinf) is None, potential


def test_either_end_rules_a_potential_out_and_is_named():
    assert "(x + I y)^2 (x - I y)^3" in ends_obstruction(5, -1, 5).reason
    assert "(x + I y)^3 (x - I y)^2" in ends_obstruction(5, -5, 1).reason


def test_what_is_no_monomial_is_refused():
    with pytest.raises(ValueError, match="not rational"):
        exponents(3, 0)
