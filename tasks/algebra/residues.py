"""Numbers of a field modulo primes that split in it, and the way back."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpz, nmod_mat, nmod_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, coefficients
from darboux.tasks.algebra.relations import power_basis

_LARGEST = 2**62


@dataclass(frozen=True)
class Place:
    """A homomorphism to the integers modulo a prime, by the images of the variables."""

    prime: int
    images: Mapping[str, int]

    def __call__(self, p: Poly) -> int:
        names, total = p.context().names(), 0
        for monomial, c in p.terms():
            term = int(c.p) * pow(int(c.q), -1, self.prime)
            for name, e in zip(names, monomial, strict=True):
                if e:
                    term *= pow(self.images[name], int(e), self.prime)
            total += term
        return total % self.prime


def split_primes(
    field: NumberField, defined: Sequence[Poly], among: Iterable[int] | None = None
) -> Iterator[list[Place]]:
    """All the places over each prime that has as many as the field's degree, and that divides
    no denominator of the given polynomials."""
    denominators = {int(c.q) for p in (*defined, *field.relations) for c in p.coeffs()}
    for prime in itertools.count(_LARGEST - 1, -2) if among is None else among:
        if not fmpz(prime).is_prime() or any(d % prime == 0 for d in denominators):
            continue
        places = [Place(prime, {})]
        for g in field.generators:
            parts = coefficients(g.minimal_polynomial, g.name)
            places = [
                Place(prime, {**place.images, g.name: int(root)})
                for place in places
                for root, _ in nmod_poly(list(map(place, parts)), prime).roots()
            ]
        if len(places) == field.degree:
            yield places


def reconstruct(residue: int, modulus: int, margin: int = 20) -> fmpq | None:
    """The fraction with this residue, if one is smaller than the modulus by `margin` bits."""
    bound = int(fmpz(modulus >> margin).isqrt())
    (r0, r1), (s0, s1) = (modulus, residue), (0, 1)
    while r1 > bound:
        q = r0 // r1
        r0, r1, s0, s1 = r1, r0 - q * r1, s1, s0 - q * s1
    return fmpq(r1, s1) if abs(s1) <= bound else None


class Lifting:
    """Elements of the field from their images at more and more primes."""

    def __init__(self, field: NumberField) -> None:
        self.basis = power_basis(field, field.ring())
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
