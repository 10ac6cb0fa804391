"""Written formulas at numbers and at power series, against SymPy."""

import math

import pytest
import sympy
from flint import acb, acb_series

from darboux.tasks.language.balls import coefficient, value_of

x, n = sympy.symbols("x n")
HALF, N = sympy.Rational(1, 2), sympy.Rational(3, 8)
FORMULAS = [
    sympy.sin(x) * sympy.cos(2 * x) / sympy.tan(x),
    sympy.sinh(x) - sympy.cosh(n * x) ** 3 + sympy.tanh(x**2),
    x ** (HALF + n) * sympy.exp(-(x**2) / 2) / x**2,
    (x - 1) ** (sympy.I * sympy.sqrt(3) / 2),
    (x - 1) ** sympy.Rational(-2, 3) + (x - 1) ** sympy.Rational(2, 3) + 2**x,
    (x - n) * (x + n) + x / n + x * n,
]


def _taylor(formula):
    return [
        complex(formula.diff(x, k).subs({x: HALF, n: N}).n(20)) / math.factorial(k)
        for k in range(3)
    ]


def _series(text):
    value = value_of(text, {"x": acb_series([0.5, 1], prec=4), "n": acb(float(N))})
    return [complex(coefficient(value, k)) for k in range(3)]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_functions_and_powers_take_their_principal_values(formula):
    expected = _taylor(formula)
    number = value_of(str(formula), {"x": acb(0.5), "n": acb(float(N))})
    assert complex(number) == pytest.approx(expected[0])
    assert _series(str(formula)) == pytest.approx(expected)


def test_an_integral_is_the_antiderivative_that_is_one_at_the_point():
    inner = sympy.sin(x) - sympy.sin(HALF) + 1
    outer = sympy.integrate(inner + n, (x, HALF, x)) + 1
    assert _series("x*Integral(Integral(cos(x), x) + n, x)") == pytest.approx(_taylor(x * outer))
    assert _series("Integral(1, x)") == pytest.approx([1, 1, 0])
    assert value_of("Integral(exp(x**2), x)", {"x": acb(2)}) == 1


def test_a_rounding_error_does_not_move_a_negative_base_across_the_cut():
    point = {"x": acb_series([-4, 1], prec=2), "n": acb(0.5)}
    root = value_of("(x*(1/3 + I/3)*(3/2 - 3*I/2))**n", point)
    assert abs(coefficient(root, 0) - acb(0, 2)) < 1e-10
