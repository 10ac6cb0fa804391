"""Poles and integrals over fields with parameters and roots."""

import random

import pytest

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions


@pytest.mark.parametrize("has_hints", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_planted_integral_is_found_again(seed, has_hints):
    """The denominators hold √a, so that their norms bring conjugate factors which must cancel."""
    chance, plain = random.Random(seed), FunctionField({}, ["a"])
    root = univariates.square_root(plain.generator("a"))
    field = root.field
    z = field.generator(SPARE)
    poles = [z - root * chance.randint(1, 5), z * z + root + field(chance.randint(1, 5))]
    line = RationalFunctions(field, poles if has_hints else [])
    first, second = map(line, poles)
    rational = line.x**2 + line(root) / first**2 + line.x / second ** chance.randint(1, 2)
    logarithms = first.derivative(VARIABLE) / first * 3 + second.derivative(
        VARIABLE
    ) / second * line(root)
    found = line.antiderivative(rational.derivative(VARIABLE) + logarithms)
    assert found.rational == rational
    assert found.logarithms == [(poles[0], field(3)), (poles[1], root)]
