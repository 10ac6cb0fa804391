"""Seeded fields with planted curves and integrals, and the plain ansatz as a rival."""

import random

import pytest
import sympy as sp

from support import curves
from support.curves import (
    dense,
    equations_of,
    invariants,
    polynomials_of,
    same_up_to_a_factor,
    x,
    y,
)
from support.invariants import assert_sound, depends_on
from support.systems import derivative


@pytest.mark.parametrize("seed", range(6))
def test_a_planted_curve_is_found(seed):
    chance, degree = random.Random(seed), 2 + seed % 3
    curve = dense(chance, degree)
    found = invariants(*equations_of(curves.with_curve(chance, curve)), degree=degree)
    assert any(same_up_to_a_factor(p, curve) for p in polynomials_of(found))


SHAPES = {
    "powers": lambda f, g, h: 2 * sp.log(f) - 7 * sp.log(g) + 3 * sp.log(h),
    "exponential": lambda f, g, h: sp.log(h) + f,
    "double line": lambda f, g, h: sp.log(h) + f / g,
    "angle": lambda f, g, h: sp.log(h) + sp.atan(f / g),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(2))
def test_a_planted_integral_is_found_in_real_form(shape, seed):
    chance = random.Random(seed)
    integral = SHAPES[shape](dense(chance, 1), dense(chance, 1), dense(chance, 2))
    found = invariants(*equations_of(curves.with_integral(integral)), degree=2)
    assert_sound(found)
    assert depends_on(str(integral), found) and "I" not in str(found["integrals"])


@pytest.mark.parametrize("seed", range(12))
def test_the_plain_ansatz_has_the_same_cofactors(seed):
    """Sparse fields with small coefficients have many curves, and degenerate points."""
    chance = random.Random(seed)
    terms = curves.monomials((x, y), 2)
    field = {
        v: sum(chance.choice([-2, -1, 1, 2]) * m for m in chance.sample(terms, 2)) for v in (x, y)
    }
    found = invariants(*equations_of(field), degree=3)
    assert_sound(found)
    assert curves.count_of_cofactors(found) == curves.plain_count_of_cofactors(field, 3)


@pytest.mark.parametrize("seed", range(6))
def test_the_plain_ansatz_has_the_same_cofactors_in_space(seed):
    chance, terms = random.Random(seed), curves.monomials(curves.SPACE, 2)
    field = {
        v: sum(chance.choice([-1, 1, 2]) * m for m in chance.sample(terms, 2)) for v in curves.SPACE
    }
    found = invariants(*equations_of(field), degree=2)
    assert curves.count_of_cofactors(found) == curves.plain_count_of_cofactors(field, 2)


@pytest.mark.parametrize("seed", range(2))
def test_a_planted_surface_is_found_in_a_dense_field(seed):
    chance = random.Random(seed)
    surface = dense(chance, 2, curves.SPACE)
    (found,) = polynomials_of(invariants(*equations_of(curves.with_surface(chance, surface))))
    assert same_up_to_a_factor(found, surface)


def test_a_curve_is_found_when_all_points_at_infinity_are_singular():
    """The curve is planted with the line 1 + x + y = 0, which a projective map then takes away."""
    chance = random.Random(0)
    conic, line = dense(chance, 2), 1 + x + y
    field = curves.with_curve(chance, conic)
    image = {x: x / (1 - x - y), y: y / (1 - x - y)}
    moved = {
        v: sp.cancel(derivative(v / line, field).xreplace(image) * (1 - x - y)) for v in (x, y)
    }
    assert sp.degree(sp.expand(x * moved[y] - y * moved[x]).subs(y, 3 * x), x) <= 3
    (curve, *_) = sp.fraction(sp.cancel(conic.xreplace(image)))
    found = invariants(*equations_of(moved), degree=5)
    assert any(same_up_to_a_factor(p, curve) for p in polynomials_of(found))
