"""Polynomials in one variable over a `FunctionField`: their factors and their roots.

Such a polynomial is an element of the field that holds the variable `SPARE`.

>>> field = FunctionField({}, ["a"])
>>> z, a = field.generator(SPARE), field.generator("a")
>>> root = adjoin(z * z - a)
>>> factors(root.field.take(z**4 - a * a))
[(z + w0)/(1), (z - w0)/(1), (z^2 + a)/(1)]
"""

import itertools
from typing import TypeAlias

from darboux.tasks.algebra import polynomials
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import Poly, lex_ring, move, substitute
from darboux.tasks.algebra.residues import faithful_places

Univariate: TypeAlias = Scalar

_PLACES_TO_TRY = 8  # a general polynomial needs about five to show that it is irreducible


def degree(p: Univariate) -> int:
    """The degree, and -1 for zero."""
    return polynomials.degree(p.numerator, SPARE)


def coefficients(p: Univariate) -> list[Scalar]:
    """From the constant one up. The last is not zero."""
    return [Scalar(p.field, c, p.denominator) for c in polynomials.coefficients(p.numerator, SPARE)]


def value_at(p: Univariate, point: Scalar) -> Scalar:
    """The value at an element of the same field or of a larger one, which may be a polynomial."""
    total = point.field.zero
    for c in reversed(coefficients(p)):
        total = total * point + point.field.take(c)
    return total


def monic(p: Univariate) -> Univariate:
    """The polynomial divided by its leading coefficient."""
    return p / coefficients(p)[-1]


def divide(p: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    """The quotient and the remainder in the division by a monic polynomial."""
    field, lead = p.field, divisor.denominator
    quotient, remainder = field.tower.divide(p.numerator, divisor.numerator)
    below = p.denominator * lead ** max(degree(p) - degree(divisor) + 1, 0)
    return Scalar(field, quotient * lead, below), Scalar(field, remainder, below)


def gcd(p: Univariate, q: Univariate) -> Univariate:
    """The monic greatest common divisor."""
    return monic(p.field(p.field.tower.gcd(p.numerator, q.numerator)))


def factors(p: Univariate) -> list[Univariate]:
    """The distinct monic irreducible factors, in a fixed order."""
    field, found = p.field, set()
    for rough, _ in p.numerator.factor()[1]:
        if polynomials.degree(rough, SPARE) > 0:
            piece = monic(field(rough))
            if not field.relations or _is_surely_irreducible(piece):
                found.add(piece)
            else:
                found.update(monic(field(f)) for f, _ in field.tower.factor(piece.numerator))
    return sorted(found, key=lambda factor: (degree(factor), str(factor)))


def _is_surely_irreducible(p: Univariate) -> bool:
    """True if no degree is that of a factor modulo each of a few primes. That spares the norm."""
    row = coefficients(p)
    if not (possible := set(range(1, degree(p)))):
        return True
    for place in itertools.islice(faithful_places(p.field, row), _PLACES_TO_TRY):
        degrees = {0}
        for piece, count in place.univariate(row).factor()[1]:
            degrees = {d + j * piece.degree() for d in degrees for j in range(count + 1)}
        if not (possible := possible & degrees):
            return True
    return False


def adjoin(irreducible: Univariate) -> Scalar:
    """A root of a monic irreducible polynomial. Its `field` is the old one with that root.

    The new generator is the root times the polynomial's denominator, which makes it integral.
    """
    field, size = irreducible.field, degree(irreducible)
    if size == 1:
        return -coefficients(irreducible)[0]
    name, scale = f"w{len(field.relations)}", field(irreducible.denominator)
    integral = value_at(irreducible, field.generator(SPARE) / scale) * scale**size
    ring = lex_ring(name, *field.ring.names())
    relation = substitute(integral.numerator, {SPARE: ring.gen(0)}, ring)
    larger = FunctionField({name: relation, **field.relations}, field.free, field.variables)
    return larger.generator(name) / larger.take(scale)


def sums_of_roots(field: FunctionField, p: Poly, q: Poly) -> Poly:
    """The polynomial with the roots a + b, for the roots a of p and b of q. All are numerators."""
    ring = lex_ring("root", *field.ring.names())
    root, z = ring.gens()[:2]
    first, second = substitute(p, {SPARE: root}, ring), substitute(q, {SPARE: z - root}, ring)
    return field.reduce(move(first.resultant(second, "root"), field.ring))
