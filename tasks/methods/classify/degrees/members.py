"""A potential of a branch, with its Darboux point on the x axis.

V is a form x^|k| + 0·x^(|k|-1)·y + …, or for k < 0 the inverse of one. A member with a free symbol
stands for a curve of potentials, and one over a number field for all its conjugates.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, formula, quotient_formula
from darboux.tasks.algebra.polynomials import (
    Poly,
    constant_value,
    from_univariate,
    move,
    primitive,
)
from darboux.tasks.algebra.subfields import canonical_point
from darboux.tasks.dynamics.potentials import CARTESIAN, Potential, homogenised
from darboux.tasks.galois.orbits import darboux_points, spectrum_of

ROOT, FREE = "t", "s"


def _member(k: int, field: NumberField, free: tuple[str, ...], form: Poly) -> Potential:
    sides = (form, form**0) if k > 0 else (form**0, form)
    return Potential(k, CARTESIAN, free, field, *sides)


def form_of(member: Potential) -> Poly:
    """The polynomial that it is, or of which it is the inverse."""
    return member.forms()[member.k < 0]


def curve(k: int, row: Sequence[fmpq_poly]) -> Potential:
    """The form whose coefficients of 1, y, y², … are these polynomials in the free symbol."""
    free = (FREE,) if any(c.degree() > 0 for c in row) else ()
    ring = NumberField().ring("x", "y", *free)
    return _member(k, NumberField(), free, _form(row, ring.gen(2) if free else ring.constant(0)))


def at_root(k: int, row: Sequence[fmpq_poly], irreducible: fmpq_poly) -> Potential:
    """The same at the roots of a polynomial, over the field that the coefficients generate."""
    point = canonical_point(irreducible, {str(n): c % irreducible for n, c in enumerate(row)})
    row = list(point.numerators.values())
    if point.degree == 1:
        return curve(k, row)
    field = NumberField.simple(ROOT, point.minimal_polynomial)
    return _member(k, field, (), _form(row, field.ring("x", "y").gen(2)))


def _form(row: Sequence[fmpq_poly], symbol: Poly) -> Poly:
    x, y = symbol.context().gens()[:2]
    terms = (from_univariate(c, symbol) * x ** (len(row) - 1 - n) * y**n for n, c in enumerate(row))
    return sum(terms, 0 * x)


def monomial(a: int, b: int) -> Potential:
    """(x + iy)^a·(x - iy)^b, for exponents that do not have opposite signs."""
    field = NumberField.simple(ROOT, fmpq_poly([1, 0, 1]))
    x, y, t = field.ring("x", "y").gens()
    form = field.power(x + t * y, abs(a)) * field.power(x - t * y, abs(b))
    return _member(a + b, field, (), field.reduce(form))


def spelling(member: Potential) -> dict[str, str]:
    """t as `I` or `sqrt(n)*I`, if t² + n = 0 and the other root gives the mirror image."""
    if not member.field.generators:
        return {}
    form, (x, y, t) = form_of(member), member.ring.gens()
    n = move(member.field.relations[0], member.ring) - t**2
    if not n.is_constant() or constant_value(n) < 0 or form.compose(x, -y, -t) != form:
        return {}
    return {ROOT: "I" if n.is_one() else f"sqrt({n})*I"}


def minimal_polynomial(member: Potential) -> str | None:
    """That of t, or None if the formulas hold no t."""
    is_shown = member.field.generators and not spelling(member)
    return formula(primitive(member.field.relations[0])) if is_shown else None


def written(member: Potential) -> str:
    """The formula of V, with its repeated factors shown as powers."""
    field, form, (x, y) = member.field, form_of(member), member.ring.gens()[:2]
    factors = [(form, 1)]
    if not member.parameters:
        parts = field.squarefree_parts(move(form.subs({"y": 1}), field.ring("x")))
        factors = [(homogenised(parts[m], x, y, field), m) for m in sorted(parts, reverse=True)]
    names, sign = spelling(member), 1 if member.k > 0 else -1
    texts = [(collected(f, 2, names, divide_last=True), sign * m) for f, m in factors]
    return quotient_formula(fmpq(1), texts)


def spectrum(member: Potential) -> tuple[Fraction, ...] | None:
    """The eigenvalues at its Darboux points, ascending, or None if one is irrational.

    For a curve it is that of the sample with the most Darboux points. If V is central, it is (k,).
    """
    if member.parameters:
        ring = member.field.ring("x", "y")
        forms = (move(form_of(member).subs({FREE: s}), ring) for s in (2, 3, 5))
        samples = (spectrum(_member(member.k, member.field, (), form)) for form in forms)
        return max(samples, key=lambda found: math.inf if found is None else len(found))
    points = darboux_points(member)
    if any(point.eigenvalue is None for point in points):
        return None
    return tuple(spectrum_of(points) or [Fraction(member.k)])
