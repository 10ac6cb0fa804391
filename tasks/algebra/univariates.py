"""Polynomials in one variable over a `FunctionField`: their factors and their roots.

Such a polynomial is an element of the field that holds the variable `SPARE`.

>>> field = FunctionField({}, ["a"])
>>> z, a = field.generator(SPARE), field.generator("a")
>>> root = adjoin(z * z - a)
>>> factors(root.field.take(z**4 - a * a))
[(z + w0)/(1), (z - w0)/(1), (z^2 + a)/(1)]
"""

import functools
import itertools
import math
import operator
from collections.abc import Iterable
from typing import TypeAlias

from flint import fmpq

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


def leading(p: Univariate) -> Scalar:
    """The leading coefficient of a polynomial that is not zero."""
    return Scalar(p.field, p.numerator // p.field.ring.gen(0) ** degree(p), p.denominator)


def monic(p: Univariate) -> Univariate:
    """The polynomial divided by its leading coefficient."""
    return p / leading(p)


def product(polynomials: Iterable[Univariate], field: FunctionField) -> Univariate:
    """The product; 1 if there are no factors."""
    return functools.reduce(operator.mul, polynomials, field.one)


def divide(p: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    """The quotient and the remainder in the division by a monic polynomial."""
    field, lead = p.field, divisor.denominator
    quotient, remainder = field.tower.divide(p.numerator, divisor.numerator)
    below = p.denominator * lead ** max(degree(p) - degree(divisor) + 1, 0)
    return Scalar(field, quotient * lead, below), Scalar(field, remainder, below)


def remainder(p: Univariate, divisor: Univariate) -> Univariate:
    """The remainder in the division by a monic polynomial."""
    return divide(p, divisor)[1] if degree(p) >= degree(divisor) else p


def divided_out(p: Univariate, divisor: Univariate, most: int) -> tuple[int, Univariate]:
    """How often a monic polynomial divides p, up to `most` times, and the quotient."""
    for count in range(most):
        quotient, rest = divide(p, divisor)
        if rest:
            return count, p
        p = quotient
    return most, p


def inverse_modulo(p: Univariate, modulus: Univariate) -> Univariate:
    """The reciprocal modulo a monic polynomial that is coprime to p, by Euclid's algorithm."""
    (a, b), (s, t) = (modulus, remainder(p, modulus)), (p.field.zero, p.field.one)
    while degree(b) > 0:
        scale = leading(b).inverse()
        quotient, rest = divide(a, b * scale)
        (a, b), (s, t) = (b * scale, rest), (t * scale, s - quotient * t * scale)
    return t / b


def resultant(p: Univariate, q: Univariate) -> Scalar:
    """That of the numerators: it vanishes wherever p and q have a common root."""
    return p.field(p.numerator.resultant(q.numerator, SPARE))


def gcd(p: Univariate, q: Univariate) -> Univariate:
    """The monic greatest common divisor."""
    return monic(p.field(p.field.tower.gcd(p.numerator, q.numerator)))


def factors(p: Univariate) -> list[Univariate]:
    """The distinct monic irreducible factors, in a fixed order."""
    field, found = p.field, set()
    for rough, _ in p.numerator.factor()[1]:
        if polynomials.degree(rough, SPARE) > 0:
            piece = monic(field(rough))
            if not field.relations or _is_surely_irreducible(field(rough)):
                found.add(piece)
            else:
                found.update(monic(field(f)) for f, _ in field.tower.factor(piece.numerator))
    return sorted(found, key=lambda factor: (degree(factor), str(factor)))


def _is_surely_irreducible(p: Univariate) -> bool:
    """For a p that is irreducible without the relations. True spares the norm.

    That is so if p holds no generator and its degree is coprime to the field's; if it is A + h·B
    with coprime A and B; or if no degree is that of a factor modulo each of a few primes.
    """
    row, relations = coefficients(p), p.field.relations
    is_coprime = all(
        math.gcd(degree(p), polynomials.degree(r, w)) == 1 for w, r in relations.items()
    )
    if is_coprime and relations.keys().isdisjoint(polynomials.used_variables(p.numerator)):
        return True
    if not (possible := set(range(1, degree(p)))):
        return True
    for name in p.field.free:
        is_free = not any(polynomials.degree(relation, name) > 0 for relation in relations.values())
        if is_free and polynomials.degree(p.numerator, name) == 1:
            return degree(gcd(*map(p.field, polynomials.coefficients(p.numerator, name)))) == 0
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


def square_root(value: Scalar) -> Scalar:
    """A square root of a constant. Its `field` is the old one, or has one more generator.

    The obvious squares are taken out first: the root of 8a³ is 2a·w, with w² = 2a.
    """
    if not value:
        return value
    field, (scale, parts) = value.field, (value.numerator * value.denominator).factor_squarefree()
    small = (scale.p * scale.q).factor_smooth(bits=16)
    outside = field.ring.constant(fmpq(1, scale.q))
    inside = field.ring.constant(1 if scale > 0 else -1)
    for part, count in [*((field.ring.constant(n), e) for n, e in small), *parts]:
        outside, inside = outside * part ** (count // 2), inside * part ** (count % 2)
    z = field.generator(SPARE)
    root = field.one if inside.is_one() else adjoin(factors(z * z - field(inside))[-1])
    return root * root.field.take(Scalar(field, field.reduce(outside), value.denominator))


def minimal_polynomial(value: Scalar, subfield: FunctionField) -> Univariate:
    """That of a constant, over a field from which its own arose by `adjoin`."""
    field = value.field
    norm = field.ring.gen(0) * value.denominator - value.numerator
    for name, relation in field.relations.items():
        if name not in subfield.relations and polynomials.degree(norm, name) > 0:
            norm = field.reduce(relation.resultant(norm, name))
    power = monic(subfield(norm))
    return divide(power, gcd(power, power.derivative(SPARE)))[0]


def is_algebraic(value: Scalar) -> bool:
    """Whether a constant is an algebraic number, and so does not vary with the free generators."""
    over_rationals = minimal_polynomial(value, FunctionField({}, value.field.free))
    return all(c.rational is not None for c in coefficients(over_rationals))


def sums_of_roots(field: FunctionField, p: Poly, q: Poly) -> Poly:
    """The polynomial with the roots a + b, for the roots a of p and b of q. All are numerators."""
    ring = lex_ring("root", *field.ring.names())
    root, z = ring.gens()[:2]
    first, second = substitute(p, {SPARE: root}, ring), substitute(q, {SPARE: z - root}, ring)
    return field.reduce(move(first.resultant(second, "root"), field.ring))
