"""Polynomials over towers with parameters: the factors are planted."""

import functools

import pytest

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.radicals import adjoin_i


def with_two_roots(base):
    """The field with r² = 1/a and s³ = r + 1, and in it a, r, s and the variable."""
    z, a = base.generator(SPARE), base.generator("a")
    r = univariates.adjoin(z * z - a**-1)
    s = univariates.adjoin(r.field.take(z) ** 3 - r - r.field.one)
    return [s.field.take(value) for value in (a, r, s, z)]


BASES = [FunctionField({}, ["a"]), FunctionField.over(adjoin_i(NumberField())[0], ["a"])]


@pytest.mark.parametrize("base", BASES, ids=["Q", "Q(i)"])
def test_adjoined_roots_solve_their_equations_and_have_inverses(base):
    a, r, s, _ = with_two_roots(base)
    one = s.field.one
    assert (r * r * a, s**3 - r) == (one, one)
    assert (s + r * a) * (s + r * a).inverse() == one


def test_planted_factors_are_found_once_each():
    a, r, s, z = with_two_roots(BASES[0])
    planted = [z - r, z + r, z - s, z * z + s * z + s * s]
    whole = functools.reduce(Scalar.__mul__, planted) * (z - r) * (a + s)
    assert set(univariates.factors(whole)) == set(planted)
    assert univariates.gcd(whole, whole.derivative(SPARE)) == z - r


@pytest.mark.parametrize("base", BASES, ids=["Q", "Q(i)"])
def test_division_is_exact_when_the_divisor_has_denominators(base):
    a, r, s, z = with_two_roots(base)
    divisor, quotient, remainder = z * z + z * r / a + s, z**3 / a - s, z * s + r
    assert univariates.divide(divisor * quotient + remainder, divisor) == (quotient, remainder)
    assert univariates.divide(remainder, divisor) == (a.field.zero, remainder)
