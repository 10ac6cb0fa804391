import random
from fractions import Fraction

import pytest
import sympy as sp
from flint import acb, acb_series, fmpq, fmpq_series

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    constant_value,
    graded_ring,
    move,
    rational,
    read,
    substitute,
)
from darboux.tasks.galois.monodromy.obstructions import obstruction
from darboux.tasks.galois.orbits import darboux_points
from darboux.tasks.galois.variational.conditions import (
    bracket_coefficients,
    conditions,
    surviving_components,
)
from darboux.tasks.galois.variational.expansions import LocalPotential, series_of
from darboux.tasks.galois.variational.linear import NotCoveredError, is_covered
from darboux.tasks.galois.variational.normal_form import normal_form
from darboux.tasks.language.reading import read_potential

from support import mathematics as m

x, y, R = m.x, m.y, sp.Rational


def components(k, eigenvalue, order, ring, taylor, **perturbed):
    expansion = LocalPotential(Fraction(k), Fraction(eigenvalue), ring, order, taylor, **perturbed)
    found = surviving_components(expansion, Ideal.of(ring.names(), []), range(3, order + 1))
    return {frozenset(map(str, prime.generators)) for prime in found}


def ideals(*texts):
    return {frozenset(filter(None, text.split(", "))) for text in texts}


def points_of(potential):
    return darboux_points(read_potential(str(potential)).potential)


def expansion_at(point, order):
    """With the relations of its field. A point (p, q) is turned onto the x axis, and stretched."""
    v, lines = point.potential, point.lines
    field = NumberField((*v.field.generators, Generator("u", lines.equation)))
    ring = field.ring("y")
    across, u = ring.gens()[:2]
    p, q = (u**0, u) if lines.is_x_axis else (u, u**0)
    turn = {"x": p - across * q, "y": q + across * p}
    sides = [field.reduce(substitute(form, turn, ring)) for form in v.forms()]
    above, below = (side * field.inverse(move(side.subs({"y": 0}), ring)) for side in sides)
    basis = singular.groebner(Ideal.of(field.names, field.relations))
    series = series_of([(above, 1), (below, -1)], basis, order)
    return LocalPotential.of_series(v.k, series), basis.generators


@pytest.mark.parametrize(
    ("k", "eigenvalue", "order", "expected"),
    [
        (3, "1", 6, ["v3", "108*v3^2 + 1"]),
        (4, "3/2", 6, ["v3, 16*v4 - 1", "v3, 8*v4 - 1"]),
        (5, "2", 6, ["v3, 16*v4 - 3, v5"]),
        (6, "5/2", 6, ["v3, 8*v4 - 3, v5, 64*v6 - 1"]),
        (7, "3", 7, ["v3, 8*v4 - 5, v5, 16*v6 - 1, v7"]),
        (5, "0", 5, ["v3, v4"]),
        (7, "0", 7, ["v3, v4, v5, v6"]),
    ],
)
def test_one_darboux_point_leaves_the_known_integrable_polynomials(k, eigenvalue, order, expected):
    ring = graded_ring(*(f"v{n}" for n in range(3, k + 1)))
    taylor = dict(enumerate(ring.gens(), start=3))
    assert components(k, eigenvalue, order, ring, taylor) == ideals(*expected)


@pytest.mark.parametrize(
    ("eigenvalue", "order", "expected"),
    [(1, 8, ""), (6, 6, "a - b")],
)
def test_henon_heiles_is_integrable_at_the_known_frequencies(eigenvalue, order, expected):
    """xy² + βx³ + ax² + by² on the x axis, where λ = 2/β."""
    ring = graded_ring("a", "b")
    a, b = ring.gens()
    lower = {(1, 0): a, (1, 2): b}
    assert components(3, eigenvalue, order, ring, {}, perturbation=lower) == ideals(expected)


def test_the_third_henon_heiles_case_is_found_at_the_eigenvalue_45():
    """xy² + 16x³/3 + ax² + by² has its Darboux point (1, m) with m² = -14."""
    ring = graded_ring("m", "a", "b")
    slope, a, b = ring.gens()
    turned = (1 - m.t * y) * (m.t + y) ** 2 + R(16, 3) * (1 - m.t * y) ** 3
    cubic = sp.Poly(sp.rem(sp.expand(turned), m.t**2 + 14, m.t), y)
    row = [c / cubic.eval(0) for c in cubic.all_coeffs()[::-1]]
    assert row[:3] == [1, 0, R(45, 2)]
    taylor = {3: rational(Fraction(str(row[3] / m.t))) * slope}
    lower = {(1, 0): a - 14 * b, (1, 1): 2 * slope * (b - a), (1, 2): b - 14 * a}
    expansion = LocalPotential(Fraction(3), Fraction(45), ring, 6, taylor, lower)
    (prime,) = surviving_components(expansion, Ideal.of(ring.names(), [slope**2 + 14]), range(3, 7))
    assert set(map(str, prime.generators)) == {"m^2 + 14", "a - 16*b"}


@pytest.mark.parametrize(
    ("v4", "expected"), [("1/16", "c, a - 4*b"), ("1/8", "c, a - 4*b")], ids=["1:12:16", "1:6:8"]
)
def test_the_integrable_quartics_take_one_quadratic_part(v4, expected):
    ring = graded_ring("a", "b", "c")
    a, b, c = ring.gens()
    lower = {(1, 0): a, (1, 1): c, (1, 2): b}
    found = components(
        4, "3/2", 6, ring, {4: read(v4, ring)}, perturbation=lower, side=Fraction(-2)
    )
    assert found == ideals(expected)


def test_a_central_quartic_takes_no_threefold_cubic():
    ring = graded_ring("h", "a")
    h, a = ring.gens()
    lower = {(1, 0): h, (1, 2): -3 * h, (2, 0): a, (2, 2): a}
    assert components(4, 4, 10, ring, {4: ring.constant(1)}, perturbation=lower) == ideals("h")


SEPARABLE = [x**k + 3 * y**k for k in (3, 4, 5, 6, -1, -3, -4)]
PARABOLIC = [m.parabolic(k) for k in (3, 4, 5, 6)]
LIMITS = [x**5, 1 / x**3, (x + sp.I * y) ** 4 * (x - 4 * sp.I * y), x / y**4, x]
OTHERS = [v for v, spectrum in m.INTEGRABLE.items() if spectrum]


@pytest.mark.parametrize(
    "potential", SEPARABLE + PARABOLIC + LIMITS + OTHERS, ids=lambda v: str(v)[:40]
)
def test_an_integrable_potential_gives_no_condition_at_any_darboux_point(potential):
    points = points_of(m.disguised(potential, random.Random(str(potential))))
    covered = [p for p in points if is_covered(p.potential.k, p.eigenvalue)]
    assert covered
    assert {p.eigenvalue for p in points if p not in covered} <= {Fraction(3, 8)}
    for point in covered:
        expansion, relations = expansion_at(point, 6)
        assert conditions(expansion, 6, relations) == []


Y = fmpq_series([0, 1], prec=9)


def power(series, exponent):
    return ((series / series[0]).log() * rational(Fraction(exponent))).exp()


def expansion_of(k, series):
    """From V(1, y), for a potential with roots."""
    row = [graded_ring().constant(series[n] / series[0]) for n in range(9)]
    return LocalPotential.of_series(Fraction(k), row)


@pytest.mark.parametrize(
    "k", ["4/3", "1/2", "-1/2", "2/3", "-5/2", "1", "-1", "-3", "-7", "4", "6", "-4"]
)
def test_separable_potentials_of_any_rational_degree_give_no_condition(k):
    r = power(1 + Y**2, "1/2")
    parabolic = power(r + 1, Fraction(k) + 1) / r
    for series in (power(r, k), parabolic, power(1 + Y, k) + power(1 - Y, k)):
        assert conditions(expansion_of(k, series), 8) == []


def test_holts_potential_passes_and_its_neighbour_does_not():
    assert conditions(expansion_of("4/3", 9 + 2 * Y**2), 8) == []
    assert conditions(expansion_of("4/3", 9 + 2 * Y**2 + Y**4), 8) != []


def order_of_first_bracket(expansion, relations=()):
    """A Hamiltonian of degree n + 1 moves the n-jet."""
    found = bracket_coefficients(normal_form(expansion, expansion.order, relations))
    return min((sum(c.monomial) - 1 for c in found), default=None)


@pytest.mark.parametrize(
    ("potential", "eigenvalue", "order"),
    [
        ("1088 x^4 + 816 x^2 y^2 + 3 y^4", "3/2", 5),
        ("(x^2 + y^2)^2 x^5", "4", 5),
        ("(x^2 + y^2)^3 (x^3 - 3 x y^2)", "0", 3),
        ("1/((x - I y) (x^2 - y^2))", "0", 4),
        ("1/((x^2 + y^2) x)", "-2", 7),
    ],
)
def test_the_first_bracket_is_at_the_order_of_the_certified_monodromy(potential, eigenvalue, order):
    point = next(p for p in points_of(potential) if p.eigenvalue == Fraction(eigenvalue))
    assert order_of_first_bracket(*expansion_at(point, order + 1)) == order


def monodromy_order(expansion, order):
    def log_derivative():
        grow = acb_series([0, 1], prec=order + 2).exp()
        cosine, sine = (grow + 1 / grow) / 2, (grow - 1 / grow) / acb(0, 2)
        f = 1 + acb(rational(expansion.eigenvalue / 2)) * (sine / cosine) ** 2
        for n, c in expansion.taylor.items():
            f += acb(constant_value(c)) * (sine / cosine) ** n
        logarithm = f.log() + int(expansion.k) * cosine.log()
        return [(n + 1) * logarithm[n + 1] for n in range(2, order + 1)]

    found = obstruction(int(expansion.k), expansion.eigenvalue, log_derivative, order)
    return found and found.order


@pytest.mark.parametrize(
    ("k", "eigenvalue", "start", "order"),
    [
        (4, "0", 3, 2),
        (4, "0", 4, None),
        (4, "3/2", 3, 3),
        (4, "12", 3, None),
        (3, "1", 3, None),
        (5, "0", 4, 3),
        (-3, "3", 4, 3),
        (-4, "8", 4, 3),
        (1, "6", 3, 2),
        (-1, "0", 3, 2),
    ],
)
def test_brackets_and_monodromy_find_the_same_first_obstruction(k, eigenvalue, start, order):
    chance, ring = random.Random(k), graded_ring()
    taylor = {n: ring.constant(chance.randint(1, 5)) for n in range(start, 5)}
    expansion = LocalPotential(Fraction(k), Fraction(eigenvalue), ring, 4, taylor)
    exact = order_of_first_bracket(expansion)
    assert monodromy_order(expansion, 3) == (exact if exact and exact <= 3 else None) == order


def test_a_condition_found_with_symbols_holds_where_the_lowest_terms_vanish():
    """With v3 ≠ 0 the Hamiltonians start at the degree 3. The conditions must allow v3 = 0."""
    ring = graded_ring("v3", "v4")
    expansion = LocalPotential(
        Fraction(4), Fraction(3, 2), ring, 8, dict(enumerate(ring.gens(), 3))
    )
    found = conditions(expansion, 8)
    assert not any(p(fmpq(0), v4) for p in found for v4 in (fmpq(1, 8), fmpq(1, 16)))
    assert any(p(fmpq(0), fmpq(1, 4)) for p in found)


def test_a_sporadic_eigenvalue_and_an_unknown_order_are_refused():
    expansion = LocalPotential(Fraction(3), Fraction(3, 8), graded_ring(), 4, {})
    with pytest.raises(NotCoveredError, match="3/8 is in neither family"):
        conditions(expansion, 4)
    with pytest.raises(ValueError, match="known to the degree 4"):
        conditions(expansion, 5)


@pytest.mark.parametrize("eigenvalue", ["-2", "-3/2", "0", "5/2", "6"])
def test_any_potential_of_degree_minus_2_plus_a_central_one_gives_no_condition(eigenvalue):
    """Every such sum separates in polar coordinates. A term that is not central breaks that."""
    chance, ring = random.Random(eigenvalue), graded_ring()
    taylor = {n: ring.constant(chance.randint(1, 9)) for n in range(3, 8)}

    def plus_quartic(*row):
        terms = {(1, n): ring.constant(c) for n, c in enumerate(row)}
        return LocalPotential(
            Fraction(-2), Fraction(eigenvalue), ring, 7, taylor, terms, Fraction(6)
        )

    assert conditions(plus_quartic(1, 0, 2, 0, 1), 7) == []
    assert conditions(plus_quartic(1, 1, 2, 0, 1), 7) != []
