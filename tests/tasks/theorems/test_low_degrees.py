import itertools
import random

import pytest
import sympy as sp

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.theorems.low_degrees import (
    LOW_DEGREE_MOMENTA,
    is_of_low_degree,
    low_degree_cases,
)
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential

from support.brackets import expression, is_integral_at_a_point, polynomial
from support.mathematics import px, py, x, y
from support.orbits import orbit_has_a_relation

GAUSSIAN = adjoin_i(NumberField())[0]


def family(above, below="1", parameters=""):
    ring = GAUSSIAN.ring("x", "y", *parameters)
    sides = [GAUSSIAN.reduce(read(side.replace("I", "g1"), ring)) for side in (above, below)]
    k = int(sum(sides[0].monomial(0)[:2]) - sum(sides[1].monomial(0)[:2]))
    return Potential(k, ("x", "y"), tuple(parameters), GAUSSIAN, *sides)


def integral_of(potential):
    """Within the bound of the theorems."""
    search = ShapeSearch(potential)
    return expression_of(search.formula(search.least(LOW_DEGREE_MOMENTA), {}))


@pytest.mark.parametrize(
    ("above", "below", "verdict"),
    [
        ("3", "1", "integrable"),
        ("x^2 + y^2", "(x + I*y)*(2*x - 2*I*y)", "integrable"),
        ("x + I*y", "2", "integrable"),
        ("x^3 + I*y^3", "x^5 - x*y^4 + y^5", "integrable"),
        ("1", "x^2 + y^2", "integrable"),
        ("x^2 + y^2", "1", "integrable"),
        ("(x + I*y)^2", "1", "integrable"),
        ("x^2 + y^2 + (x + I*y)^2", "3", "integrable"),
        ("(x^2 + y^2)*x", "I*x + y", "integrable"),
        ("x", "y", "not integrable"),
        ("x^2", "x^2 + y^2", "not integrable"),
        ("x^3", "x + I*y", "not integrable"),
        ("x^4 + y^4", "x*y", "not integrable"),
        ("(x + I*y)^3", "y", "not integrable"),
        ("(x - I*y)^4*x", "(x + y)^3", "not integrable"),
        ("(x + I*y)^2*(x - I*y)^2", "y^2", "open"),
        ("(x + I*y)^3*x", "(x + I*y)*y", "open"),
        ("x^4", "y^2", "open"),
        ("x^5 + y^5", "(x - 2*I*y)^3", "open"),
        ("(x^2 + y^2)*x^2", "(x + I*y)*y", "open"),
    ],
)
def test_a_potential_with_no_parameters_has_one_case(above, below, verdict):
    potential = family(above, below)
    (case,) = low_degree_cases(potential)
    assert (case.equations, case.ruling.verdict) == ((), verdict)
    if verdict == "integrable":
        integral = integral_of(potential)
        assert is_integral_at_a_point(expression(potential), integral, random.Random(0))


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("a*x^2 + b*x*y + c*y^2", "1"),
        ("a*x + b*y", "c"),
        ("a*x^2 + y^2", "b*x^4 + c*y^4"),
    ],
)
def test_the_generic_integral_holds_for_all_parameters(above, below):
    potential = family(above, below, "abc")
    assert low_degree_cases(potential)[-1].ruling.verdict == "integrable"
    assert is_integral_at_a_point(expression(potential), integral_of(potential), random.Random(0))


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("a*x^2 + b*x*y + c*y^2", "1"),
        ("a*x + b*y", "c"),
        ("a*x + y", "b*x + c*y"),
        ("a*x^3 + x^2*y + a*x*y^2 + y^3", "b*x + c*y"),
        ("x^4 + a*x^2*y^2", "b*x^2 + c*y^2"),
        ("x^4 + a*y^4 + b*x^3*y", "x*y + c*y^2"),
    ],
)
def test_each_member_of_a_family_falls_under_a_case_that_is_true_of_it(above, below):
    potential, chance = family(above, below, "abc"), random.Random(0)
    cases = low_degree_cases(potential)
    for values in itertools.product(map(sp.Integer, (0, 1, -1)), repeat=3):
        point = dict(zip("abc", values, strict=True))
        if polynomial(potential.denominator, point) == 0:
            continue
        ruling = next(
            case.ruling for case in cases if all(polynomial(p, point) == 0 for p in case.equations)
        )
        member = sp.cancel(expression(potential, point))
        poles = sp.Poly(sp.denom(member), x, y).sqf_part().total_degree()
        assert (ruling.verdict == "integrable") == (poles == 0), point
        if ruling.verdict == "integrable":
            own = read_potential(member or 1, variables="x,y").potential
            assert is_integral_at_a_point(member, integral_of(own), chance), point
        elif sp.expand(member.subs({x: 2 * x, y: 2 * y}) - 4 * member).together() == 0:
            assert poles > 1 or ruling.verdict == "open", point


def test_a_family_with_two_poles_is_open_only_where_one_cancels():
    *_, unsure, rest = low_degree_cases(family("x^4 + a*y^4", "x*y", "a"))
    assert (unsure.ruling.verdict, [str(p) for p in unsure.equations]) == ("open", ["a"])
    assert rest.ruling.verdict == "not integrable"


def test_a_family_with_a_triple_isotropic_zero_is_open_only_where_a_factor_cancels():
    *_, unsure, rest = low_degree_cases(family("(x + I*y)^3", "x + a*y", "a"))
    assert (unsure.ruling.verdict, rest.ruling.verdict) == ("open", "not integrable")
    (equation,) = unsure.equations
    assert set(sp.roots(polynomial(equation))) == {sp.I}


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("x", "y^3"),
        ("x^2 + y^2 + (x + I*y)^2", "1"),
        ("x", "y"),
        ("x - I*y", "x + I*y"),
        ("x^3", "x + I*y"),
        ("(x + I*y)^3", "y"),
        ("x^4 + y^4", "x*y"),
        ("(x^2 + y^2)^2", "x^2 - 2*y^2"),
    ],
)
def test_an_orbit_lies_on_a_second_surface_exactly_if_the_verdict_is_integrable(above, below):
    potential = family(above, below)
    (case,) = low_degree_cases(potential)
    found = orbit_has_a_relation(expression(potential), in_position=7, in_momentum=4)
    assert found == (case.ruling.verdict == "integrable")


def test_the_residues_of_two_poles_do_not_commute():
    """The W of the proof for V = x⁴/(y·(x - y)), from SymPy's residues along a straight path."""
    t, momentum = sp.Symbol("t"), x * py - y * px
    along = (x + t * px) ** 4 / ((y + t * py) * (x - y + t * (px - py)))
    first, second = (
        sp.cancel((t - time) * along).subs(t, time) for time in (-y / py, (y - x) / (px - py))
    )
    assert sp.cancel(first - momentum**3 / py**4) == 0
    bracket = sum(
        first.diff(q) * second.diff(p) - first.diff(p) * second.diff(q)
        for q, p in ((x, px), (y, py))
    )
    assert bracket.subs({x: 2, y: 3, px: 5, py: 7}) != 0


def test_a_transcendental_integral_does_not_count_and_the_reason_says_so():
    potential = family("x - I*y", "x + I*y")
    integral = (x + sp.I * y) * sp.exp((px + sp.I * py) ** 2 / 4)
    assert is_integral_at_a_point(expression(potential), integral, random.Random(0))
    (case,) = low_degree_cases(potential)
    assert "no second integral is rational" in case.ruling.reason


@pytest.mark.parametrize(
    ("polar", "verdict"),
    [("z^2 + 3", "integrable"), ("z^4", "not integrable"), ("z^2/(z^2 + 1)^2", "open")],
)
def test_a_polar_form_has_the_ruling_of_its_potential(polar, verdict):
    potential = read_potential(polar, polar=True, degree=2).potential
    for v in (potential, potential.in_x_and_y()):
        assert [case.ruling.verdict for case in low_degree_cases(v)] == [verdict]


def test_other_degrees_are_not_covered():
    assert not is_of_low_degree(family("x^3"))
    with pytest.raises(ValueError, match="do not cover a potential of degree 1"):
        low_degree_cases(family("x^2", "y"))
