"""The answer "no", against tables, classical theorems and certified monodromy."""

import itertools
import random
from fractions import Fraction as F

import pytest
from flint import acb, arb, ctx, fmpq

from support.linear_equations import Planted, answer_to, lame, triangle
from support.linear_groups import SCHWARZ, is_dense, kimura, monodromy
from support.linear_solutions import faults
from support.quotients import x

DIFFERENCES = [F(n, d) for d in (1, 2, 2, 3, 3, 4, 5, 5) for n in range(2 * d + 1)]


def case_of(equation):
    answer = answer_to(equation)
    assert faults(answer, equation) == []
    assert answer["liouvillian"] == bool(answer["solutions"]) == (answer["group"] != "SL2")
    return answer["case"]


def typed(r):
    return Planted(r, "SL2").typed()


def test_the_monodromy_has_the_traces_that_the_exponents_give():
    with ctx.workprec(200):
        g, h = monodromy(triangle(F(2, 7), F(2, 7), F(3, 11)))
        for loop, difference in ((g, fmpq(2, 7)), (h, fmpq(2, 7)), (g * h, fmpq(3, 11))):
            trace = acb(-2 * arb(difference).cos_pi())
            assert loop.trace().overlaps(trace) and loop.trace().rad() < 1e-6


def test_kimura_and_the_monodromy_agree_on_the_parity_of_shifts():
    for a, b, c in itertools.chain(*SCHWARZ.values()):
        if a != F(1, 2):
            assert (kimura(a + 1, b, c) is None) == is_dense(triangle(a + 1, b, c))


def test_kimuras_table():
    chance = random.Random(0)
    triples = [chance.choices(DIFFERENCES, k=3) for _ in range(60)]
    assert {kimura(*triple) for triple in triples} == {1, 2, 3, None}
    assert [t for t in triples if case_of(typed(triangle(*t))) != kimura(*t)] == []


@pytest.mark.parametrize("n", [0, 1, 4, F(1, 2), F(3, 2), F(11, 2), F(1, 3), F(1, 4)], ids=str)
def test_bessel_is_solvable_only_at_half_an_odd_integer(n):
    expected = 1 if n % 1 == F(1, 2) else None
    assert case_of(f"x^2*y'' + x*y' + (x^2 - ({n})^2)*y = 0") == expected


def test_whittaker_is_solvable_only_if_k_plus_or_minus_m_is_half_an_odd_integer():
    """With an integer 2m, the two signs give the same condition."""
    for k, m in itertools.product((0, 1, F(-3, 2), F(1, 6)), (0, F(1, 2), 2, F(1, 3), F(3, 2))):
        expected = 1 if F(1, 2) in ((k + m) % 1, (k - m) % 1) else None
        assert case_of(f"y'' = (1/4 - ({k})/x + (({m})^2 - 1/4)/x^2)*y") == expected, (k, m)


def test_weber_is_solvable_only_if_rehms_number_is_odd():
    for a, b, c in itertools.product((1, 2, F(1, 3)), (0, 1), (-2, 0, 3)):
        expected = 1 if F(b * b - c) / a % 2 == 1 else None
        assert case_of(f"y'' = (({a})^2*x^2 + 2*({a})*{b}*x + ({c}))*y") == expected, (a, b, c)


@pytest.mark.parametrize(
    ("curve", "n", "case"),
    [
        (x**3 - x, F(1, 2), 2),
        (x**3 - x, F(1, 6), 3),
        (x**3 - 1, F(1, 4), 3),
        (x**3 - 1, F(1, 10), 3),
    ],
    ids=str,
)
def test_an_algebraic_lame_equation_has_dense_neighbours(curve, n, case):
    """All have the same exponents, so only the accessory parameter tells them apart."""
    assert not is_dense(lame(curve, n, 0))
    assert case_of(typed(lame(curve, n, 0))) == case
    for energy in (F(1, 100), -1):
        assert is_dense(lame(curve, n, energy))
        assert case_of(typed(lame(curve, n, energy))) is None
