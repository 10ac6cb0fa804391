"""Elements of a function field stay in lowest terms, on which their equality rests."""

import random

import pytest

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import lex_ring


@pytest.mark.parametrize("seed", range(5))
def test_sums_and_multiples_are_those_of_the_school_formula(seed):
    chance, (t, a, b) = random.Random(seed), lex_ring("t", "a", "b").gens()
    field = FunctionField({"t": t**2 - a}, ["a", "b"])
    divisors = [field(p) for p in (a, 2 * b, a - b, 3 * a + 1, t + b)]

    def element():
        value = field(chance.randint(-2, 2) * t + chance.randint(-2, 2) * a)
        return value / chance.choice(divisors) / chance.choice(divisors)

    for _ in range(50):
        f, g = element(), element()
        above = f.numerator * g.denominator + g.numerator * f.denominator
        assert f + g == Scalar(field, above, f.denominator * g.denominator)
        assert (f + g) - g == f and f * 0 == f - f == field.zero
