"""The complete search for homogeneous potentials, and the coordinates in which it writes."""

import operator
import random
from dataclasses import replace

import pytest
import sympy as sp

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.fast_search import find_integrals
from darboux.tasks.integrals.shapes import IntegralShape, ShapeSearch
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential

from support import mathematics as m
from support.mathematics import px, py, x, y

SERIES = [v for k in (3, 6, 9, -3) for v in (x**k + 5 * y**k, m.parabolic(abs(k)))]
DEGREES = {"3/8 45 45": 4, "1 10 45": 4, "3/2 12 84 84": 4, "1 15 15": 2, "3/2 24 24 24": 2}
NAMES = {"q0": "x", "q1": "y", "p0": "px", "p1": "py"}


def search(potential, **spelling):
    return ShapeSearch(read_potential(potential, **spelling).potential)


def formula(potential, times_i=False, **spelling):
    found = search(potential, **spelling)
    return found.formula(found.least(6), {}, times_i)


@pytest.mark.parametrize("potential", [*m.INTEGRABLE, *SERIES, x / y**4], ids=lambda v: str(v)[:40])
def test_a_known_integral_is_found_however_the_potential_is_turned(potential):
    shapes = set()
    for member in (potential, m.disguised(potential, random.Random(str(potential)))):
        found = search(member)
        shapes.add(shape := found.least(6))
        m.assert_second_integral(member, expression_of(found.formula(shape, {})))
    assert len(shapes) == 1
    assert DEGREES.get(m.INTEGRABLE.get(potential)) in (None, shape.momenta)


@pytest.mark.parametrize(
    ("potential", "integral"),
    [
        ("x^6 + y^6", "px**2 + 2*x**6"),
        ("1/x^3", "py"),
        ("1/(x^2 + y^2)^2", "x*py - y*px"),
        ("1/x + 3/y", "px**2 + 2/x"),
        ("2 x^3 + x y^2", "(x*py - y*px)*py - x**2*y**2 - y**4/4"),
        ("(x + I y)^8 (x - 8 I y)", "(px + I*py)**2 + 2*(x + I*y)**9"),
    ],
)
def test_an_integral_is_written_briefly_and_without_powers_of_h(potential, integral):
    assert formula(potential) == integral


def test_the_quartic_integral_of_a_monomial_is_written_in_complex_coordinates():
    found = formula("z^3", polar=True, degree=7)
    assert len(found) < 250  # 939 when multiplied out
    m.assert_second_integral((x + sp.I * y) ** 5 * (x - sp.I * y) ** 2, expression_of(found))


@pytest.mark.parametrize(
    "potential", ["x^2 y - y^3/3", "1088 x^4 + 816 x^2 y^2 + 3 y^4", "1/(x^4 + y^4)", "1/(x y^2)"]
)
def test_a_power_of_h_is_no_second_integral(potential):
    assert search(potential).least(10) is None


def test_the_integral_of_i_times_the_potential():
    found = formula("16/3 x^3 + x y^2", times_i=True)
    m.assert_second_integral(sp.I * (16 * x**3 / 3 + x * y**2), expression_of(found))


@pytest.mark.parametrize(
    ("k", "sides", "shape"),
    [
        (0, lambda x, y: (x**0, x**0), IntegralShape(1, 0)),
        (0, lambda x, y: (x**3 + 2 * y**3, x**2 * y), None),
        (2, lambda x, y: (x**2 + x * y + 3 * y**2, x**0), IntegralShape(2, 0)),
        (-2, lambda x, y: (x, x**3 + 2 * y**3), IntegralShape(2, 2)),
    ],
)
def test_the_degrees_in_which_the_table_says_nothing(k, sides, shape):
    cubic = read_potential("x^3").potential
    above, below = sides(*cubic.ring.gens())
    found = ShapeSearch(replace(cubic, k=k, numerator=above, denominator=below))
    assert found.least(4) == shape
    if shape:
        potential = operator.truediv(*sides(x, y))
        m.assert_second_integral(potential, expression_of(found.formula(shape, {})))


def test_a_search_with_an_imaginary_y_is_written_in_x_and_y():
    field = read_potential("x^3").potential.field
    first, second = field.ring("q0", "q1").gens()
    one = first**0
    value = (first + second) ** 8 * (first - 8 * second)
    potential = Hamiltonian(2, (), field, (), value, one, ((one, one), (-one, one)))
    found = find_integrals(potential, loci.whole_space(field, ()), NAMES, 2, Engines(), True)
    (integral,) = map(expression_of, found.formulas)
    assert integral == (px + sp.I * py) ** 2 + 2 * (x + sp.I * y) ** 9

    separable = replace(potential, numerator=first**4 + 3 * second**4)
    found = find_integrals(separable, loci.whole_space(field, ()), NAMES, 2, Engines(), True)
    assert (found.momenta, found.separation) == (2, "the Cartesian coordinates x and y")
