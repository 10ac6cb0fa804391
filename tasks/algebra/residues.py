"""Points modulo a prime, and the way back to fractions.

Every choice is drawn from a seed that the input gives. So each run takes the same path, and there
is no one prime whose multiples, as coefficients, would mislead every search.
"""

import functools
import itertools
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import Poly, coefficients

WORD = 2**62  # FLINT's residues fit into one word of the machine
BASIS_BOUND, FACTORING_BOUND = 2**31, 2**29  # of the primes modulo which Singular does those


@dataclass(frozen=True)
class Place:
    """A homomorphism to the integers modulo a prime, by the images of the variables.

    >>> x = NumberField().ring("x").gen(0)
    >>> Place(7, {"x": 3})(x**2 + x / 2)
    0
    """

    prime: int
    images: Mapping[str, int]

    def __call__(self, value: Poly | Scalar) -> int:
        if isinstance(value, Scalar):
            above, below = self(value.numerator), value.denominator
            return (
                above if below.is_one() else above * pow(self(below), -1, self.prime) % self.prime
            )
        names, total = value.context().names(), 0
        for monomial, c in value.terms():
            term = self._residue(c)
            for name, e in zip(names, monomial, strict=True):
                if e:
                    term *= pow(self.images[name], int(e), self.prime)
            total += term
        return total % self.prime

    def _residue(self, c: fmpq) -> int:
        return int(c.p) * pow(int(c.q), -1, self.prime) % self.prime

    def with_images(self, images: Mapping[str, int]) -> "Place":
        """The place at which some more variables have values."""
        return Place(self.prime, {**self.images, **images})

    def ring(self, *names: str) -> nmod_mpoly_ctx:
        """The polynomials in these variables modulo the prime."""
        return nmod_mpoly_ctx.get(names, modulus=self.prime, ordering="lex")

    def image(self, p: Poly | Scalar, ring: nmod_mpoly_ctx) -> nmod_mpoly:
        """That of a polynomial whose variables without a value are those of the ring."""
        if isinstance(p, Scalar):
            above, below = self.image(p.numerator, ring), p.denominator
            return above if below.is_one() else above * pow(self(below), -1, self.prime)
        names = p.context().names()
        # FLINT would keep a term whose coefficient is zero.
        whole = self.ring(*names).from_dict({m: r for m, c in p.terms() if (r := self._residue(c))})
        known: dict[str | int, int] = {n: self.images[n] for n in names if n in self.images}
        return (whole.subs(known) if known else whole).project_to_context(ring)

    def univariate(self, row: Iterable[Poly | Scalar]) -> nmod_poly:
        """The image of the polynomial that has these coefficients, from the constant one on."""
        return nmod_poly(list(map(self, row)), self.prime)

    def roots_of(self, value: int, index: int) -> list[int]:
        """All the roots of a residue, the least first."""
        roots = nmod_poly([-value % self.prime, *[0] * (index - 1), 1], self.prime).roots()
        return sorted(int(root) for root, _ in roots)

    def extensions(self, generators: Sequence[Generator]) -> Iterator["Place"]:
        """One for each way to send the generators of a tower to simple roots, the least first."""
        if not generators:
            yield self
            return
        first, *others = generators
        minimal = self.univariate(coefficients(first.minimal_polynomial, first.name))
        for root in sorted(int(root) for root, count in minimal.roots() if count == 1):
            yield from self.with_images({first.name: root}).extensions(others)


def random_primes(seed: str, below: int = WORD, order: int = 2) -> Iterator[int]:
    """Primes that have the roots of unity of this order, from a large random one down."""
    top = below - 1 - random.Random(seed).randrange(below // 8)
    start = top - (top - 1) % order
    return (n for n in range(start, 0, -order) if fmpz(n).is_prime())


def seed_of(polynomials: Iterable[Poly]) -> str:
    """A text that does not depend on their order."""
    return str(sorted(map(str, polynomials)))


def _usable(given: Sequence[Poly], primes: Iterable[int] | None) -> Iterator[int]:
    """The primes that divide no denominator of the polynomials. By default those seed them."""
    denominators = {int(c.q) for p in given for c in p.coeffs()}
    for prime in random_primes(seed_of(given)) if primes is None else primes:
        if all(d % prime for d in denominators):
            yield prime


def places(
    field: FunctionField, defined: Sequence[Poly], primes: Iterable[int] | None = None
) -> Iterator[Place]:
    """Places of the field over one prime after another, at which some polynomials have images.

    The free generators have random values. Each other one goes to a simple root, so the field
    embeds in the p-adic numbers.
    """
    for prime in _usable([*defined, *field.relations.values()], primes):
        chance = random.Random(prime)
        place = Place(prime, {name: chance.randrange(prime) for name in field.free})
        yield from itertools.islice(place.extensions(field.tower.generators), 1)


def faithful_places(
    field: FunctionField, values: Sequence[Scalar], below: int = WORD
) -> Iterator[Place]:
    """Places at which each of the values has an image, which is zero only if the value is."""
    parts = [part for c in values if c for part in (c.numerator, c.denominator)]
    primes = random_primes(seed_of([*parts, *field.relations.values()]), below)
    return (place for place in places(field, parts, primes) if all(map(place, parts)))


def split_primes(
    field: NumberField, defined: Sequence[Poly], primes: Iterable[int] | None = None
) -> Iterator[list[Place]]:
    """All the places over each prime that has as many as the field's degree, and at which some
    polynomials have images."""
    for prime in _usable([*defined, *field.relations], primes):
        if len(found := list(Place(prime, {}).extensions(field.generators))) == field.degree:
            yield found


def places_on(locus: Ideal, primes: Iterable[int]) -> Iterator[Place]:
    """A random point of a locus modulo each of the primes, if one is found. It needs no field."""
    chance, free = random.Random(0), independent_sets(locus)[0]
    for prime in primes:
        if all(p.leading_coefficient().p % prime for p in locus.generators):
            part = Place(prime, {name: chance.randrange(1, prime) for name in free})
            if (place := _completed(locus, part)) is not None:
                yield place


def _completed(locus: Ideal, place: Place) -> Place | None:
    """Solve for the other variables, one at a time. Singular is asked only if that gets stuck."""
    unknowns = [name for name in locus.variables if name not in place.images]
    if not unknowns:
        return place
    ring, is_triangular = place.ring(*unknowns), False
    equations = [place.image(p, ring) for p in locus.generators]
    while equations := [p for p in equations if not p.is_zero()]:
        if any(p.is_constant() for p in equations):
            return None
        single = [p for p in equations if sum(d > 0 for d in p.degrees()) == 1]
        if not single:
            if is_triangular:
                return None
            (equations,), is_triangular = singular.modular_lex_bases([equations]), True
            continue
        j = next(j for j, d in enumerate(single[0].degrees()) if d > 0)
        common = functools.reduce(nmod_mpoly.gcd, (p for p in single if p.degrees()[j] > 0))
        row = {int(m[j]): c for m, c in common.terms()}
        roots = nmod_poly([row.get(e, 0) for e in range(max(row) + 1)], place.prime).roots()
        if not roots:
            return None
        least = min(int(root) for root, _ in roots)
        place = place.with_images({unknowns[j]: least})
        equations = [p.subs({j: least}) for p in equations]
    return place if len(place.images) == len(locus.variables) else None


def reconstruct(residue: int, modulus: int, margin: int = 20) -> fmpq | None:
    """The fraction a/b with this residue, if a·b is smaller than the modulus by `margin` bits.

    Euclid's algorithm meets all such fractions, and that with the least max(|a|, |b|) is taken.
    With the usual margin, a random residue of 30 bits passes once in about 50,000 times.

    >>> reconstruct(3 * pow(-4, -1, 2**31 - 1), 2**31 - 1)
    -3/4
    """
    (r, a), (s, b) = (modulus, residue % modulus), (0, 1)
    if not a:
        return fmpq(0)
    found, height, bound = None, modulus, modulus >> margin
    while a and abs(b) < height:
        if abs(a * b) <= bound:
            found, height = fmpq(a, b), max(a, abs(b))
        q = r // a
        r, a, s, b = a, r - q * a, b, s - q * b
    return found


class Lifting:
    """Elements of the field from their images at more and more primes."""

    def __init__(self, field: NumberField) -> None:
        self.basis = field.power_basis(field.ring())
        self.modulus = 1
        self.residues: list[int] = []

    def add(self, places: Sequence[Place], images: Sequence[list[int]]) -> None:
        """Take in the images of all the elements, at each place over one more prime."""
        prime = places[0].prime
        vandermonde = nmod_mat([[place(b) for b in self.basis] for place in places], prime)
        new = vandermonde.solve(nmod_mat(list(images), prime)).transpose().entries()
        inverse = pow(self.modulus, -1, prime)
        self.residues = [
            old + self.modulus * ((int(r) - old) * inverse % prime)
            for old, r in zip(self.residues or [0] * len(new), new, strict=True)
        ]
        self.modulus *= prime

    def guess(self) -> list[Poly] | None:
        """The elements, if every coordinate is a fraction much smaller than the modulus."""
        values = []
        for residue in self.residues:
            if (value := reconstruct(residue, self.modulus)) is None:
                return None
            values.append(value)
        size, zero = len(self.basis), self.basis[0] * 0
        return [
            sum((b * c for b, c in zip(self.basis, values[j : j + size], strict=True)), zero)
            for j in range(0, len(values), size)
        ]
