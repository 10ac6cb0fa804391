"""Polynomials in one variable over a `FunctionField`: their factors and their roots."""

import itertools
from collections.abc import Iterable
from typing import TypeAlias

from darboux.tasks.algebra.function_fields import (
    SPARE,
    FunctionField,
    Scalar,
    cleared,
    common_denominator,
)
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    lex_ring,
    move,
    substitute,
    variable,
)
from darboux.tasks.algebra.residues import faithful_places

_PLACES_TO_TRY = 8

Univariate: TypeAlias = list[Scalar]  # from the constant term up; the last is not zero


def trimmed(values: Iterable[Scalar]) -> Univariate:
    """The polynomial with these coefficients."""
    p = list(values)
    while p and not p[-1]:
        p.pop()
    return p


def monic(p: Univariate) -> Univariate:
    """The polynomial divided by its leading coefficient."""
    inverse = p[-1].inverse()
    return [c * inverse for c in p]


def divide(p: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    """The quotient and the remainder in the division by a monic polynomial."""
    rest, quotient = list(p), []
    while len(rest) >= len(divisor):
        quotient.append(lead := rest.pop())
        for j, c in enumerate(divisor[:-1], len(rest) - len(divisor) + 1):
            rest[j] = rest[j] - lead * c
    return quotient[::-1], trimmed(rest)


def gcd(p: Univariate, q: Univariate) -> Univariate:
    """The monic greatest common divisor."""
    while len(q) > 1:
        q = monic(q)
        p, q = q, divide(p, q)[1]
    return [q[0].field.one] if q else monic(p)


def product(p: Univariate, q: Univariate) -> Univariate:
    """The product of two polynomials that are not zero."""
    total = [p[0].field.zero] * (len(p) + len(q) - 1)
    for (i, a), (j, b) in itertools.product(enumerate(p), enumerate(q)):
        total[i + j] = total[i + j] + a * b
    return total


def derivative(p: Univariate) -> Univariate:
    """The derivative."""
    return [c * j for j, c in enumerate(p)][1:]


def value_at(p: Univariate, point: Scalar) -> Scalar:
    """The value at an element of the same field, or of a larger one."""
    total = point.field.zero
    for c in reversed(p):
        total = total * point + point.field.take(c)
    return total


def shifted(p: Univariate, shift: Scalar) -> Univariate:
    """p(z + shift)."""
    total = [p[-1]]
    for c in reversed(p[:-1]):
        first, *others = product(total, [shift, c.field.one])
        total = [first + c, *others]
    return total


def sums_of_roots(field: FunctionField, p: Poly, q: Poly) -> Poly:
    """The polynomial with the roots a + b, for the roots a of p and b of q. All are `packed`."""
    ring = lex_ring("root", *field.ring.names())
    root, z = ring.gens()[:2]
    first, second = substitute(p, {SPARE: root}, ring), substitute(q, {SPARE: z - root}, ring)
    return field.reduce(move(first.resultant(second, "root"), field.ring))


def packed(p: Univariate) -> Poly:
    """A multiple of p with no denominator, as a polynomial in the field's spare variable."""
    return from_coefficients(cleared(p), p[0].field.ring.gen(0))


def unpacked(field: FunctionField, p: Poly, name: str = SPARE) -> Univariate:
    """A polynomial in one named variable and the generators of the field."""
    return trimmed(map(field, coefficients(p, name)))


def factors(p: Univariate) -> list[Univariate]:
    """The distinct monic irreducible factors, by Trager's norm algorithm, in a fixed order."""
    field, found = p[0].field, {}
    for rough, _ in packed(p).factor()[1]:
        if degree(rough, SPARE) > 0:
            for factor in _split(monic(unpacked(field, rough))):
                found[str([c.to_json() for c in factor])] = factor
    return [found[text] for text in sorted(found, key=lambda text: (len(found[text]), text))]


def _split(p: Univariate) -> list[Univariate]:
    """The factors over the field of a polynomial that has none as one in all the generators."""
    field = p[0].field
    if len(p) == 2 or not field.relations or _is_surely_irreducible(p):
        return [p]
    p = divide(p, gcd(p, derivative(p)))[0]
    ring, z = field.ring, field.ring.gen(0)
    generators = [variable(ring, name) for name in field.relations]
    for n in itertools.count(1):
        shift = sum((n * (n + 1) ** j * g for j, g in enumerate(generators)), ring.constant(0))
        norm = field.reduce(substitute(packed(p), {SPARE: z - shift}, ring))
        for name, relation in field.relations.items():
            norm = field.reduce(relation.resultant(norm, name))
        pieces = [(f, e) for f, e in norm.factor()[1] if degree(f, SPARE) > 0]
        if all(e == 1 for _, e in pieces):
            break
    found = []
    for piece, _ in sorted(pieces, key=lambda pair: degree(pair[0], SPARE))[:-1]:
        found.append(gcd(p, _shifted_remainder(unpacked(field, piece), field(shift), p)))
        p = divide(p, found[-1])[0]
    return [*found, p]


def _is_surely_irreducible(p: Univariate) -> bool:
    """True if no degree is that of a factor modulo each of a few primes. p is monic."""
    possible = set(range(1, len(p) - 1))
    for place in itertools.islice(faithful_places(p[0].field, p), _PLACES_TO_TRY):
        degrees = {0}
        for piece, count in place.univariate(p).factor()[1]:
            degrees = {d + j * piece.degree() for d in degrees for j in range(count + 1)}
        if not (possible := possible & degrees):
            return True
    return False


def _shifted_remainder(q: Univariate, shift: Scalar, p: Univariate) -> Univariate:
    """q(z + shift) modulo p."""
    total = [q[-1]]
    for c in reversed(q[:-1]):
        first, *others = product(total or [c.field.zero], [shift, c.field.one])
        total = divide([first + c, *others], p)[1]
    return total


def adjoin(irreducible: Univariate) -> Scalar:
    """A root of a monic irreducible polynomial. Its `field` is the old one with that root.

    The new generator is the root times the common denominator of the coefficients.
    """
    *lower, _ = irreducible
    field = lower[0].field
    if len(lower) == 1:
        return -lower[0]
    name, scale = f"s{len(field.relations)}", field(common_denominator(lower))
    ring = lex_ring(name, *field.ring.names())
    parts = [move((c * scale ** (len(lower) - j)).numerator, ring) for j, c in enumerate(lower)]
    relation = from_coefficients([*parts, ring.constant(1)], ring.gen(0))
    larger = FunctionField({name: relation, **field.relations}, field.free)
    return larger.generator(name) / larger.take(scale)
