"""Power series, against SymPy's."""

import random
from fractions import Fraction

import pytest
import sympy

from darboux.tasks.algebra.polynomials import lex_ring
from darboux.tasks.algebra.series import PowerSeries


@pytest.mark.parametrize("seed", range(5))
def test_a_polynomial_in_a_power_has_sympys_series(seed):
    chance, (s, y), t = random.Random(seed), lex_ring("s", "y").gens(), sympy.Symbol("t")
    a, b, c = (chance.randint(-5, 5) for _ in range(3))
    exponent = Fraction(chance.randint(-5, 5), chance.randint(1, 3))
    power = PowerSeries.of(1 + a * y + b * y**2, {"y": 1}, lambda p: p).power(exponent)
    found = PowerSeries.of(s**2 * y + c * s + y, {"y": 1}, lambda p: p, {"s": power})
    value = (1 + a * t + b * t**2) ** sympy.Rational(exponent)
    expected = (value**2 * t + c * value + t).series(t, 0, 5).removeO()
    assert [str(found[k](1, 1)) for k in range(5)] == [str(expected.coeff(t, k)) for k in range(5)]
