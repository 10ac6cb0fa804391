"""Number fields as towers Q(g1)(g2)…, and univariate polynomials over them.

An element, or a polynomial over the field, is a polynomial over Q in a ring from
`NumberField.ring`, reduced modulo the minimal polynomials. A polynomial's main variable is its
ring's first.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from flint import fmpq_mat, fmpq_poly

from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    from_univariate,
    lex_ring,
    move,
    read,
    substitute,
    to_univariate,
    variable,
)


@dataclass(frozen=True)
class Generator:
    """One step of a tower: an algebraic number over the field of the generators before it."""

    name: str
    minimal_polynomial: Poly  # monic, over the generators before this one
    radical: tuple[Poly, int] | None = None  # (c, n) if this is the principal n-th root of c


@dataclass(frozen=True)
class NumberField:
    """Q with the generators adjoined in their order. With none it is Q itself.

    >>> field = NumberField.simple("t", fmpq_poly([-2, 0, 1]))  # t² = 2
    >>> t = field.ring().gen(0)
    >>> field.inverse(1 + t)
    t - 1
    """

    generators: tuple[Generator, ...] = ()

    @classmethod
    def simple(cls, name: str, irreducible: fmpq_poly) -> Self:
        """Q with one root of an irreducible polynomial adjoined."""
        monic = irreducible / irreducible.leading_coefficient()
        return cls((Generator(name, from_univariate(monic, lex_ring(name).gen(0))),))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the generators, newest first.

        In that order each minimal polynomial leads with its own generator.
        """
        return tuple(g.name for g in reversed(self.generators))

    @property
    def relations(self) -> list[Poly]:
        """The minimal polynomials, in the order of `names`."""
        return [g.minimal_polynomial for g in reversed(self.generators)]

    @property
    def degree(self) -> int:
        """The dimension of the field over Q."""
        return math.prod(self._degrees())

    def _degrees(self) -> list[int]:
        return [degree(g.minimal_polynomial, g.name) for g in reversed(self.generators)]

    def ring(self, *variables: str) -> Ring:
        """The ring that holds polynomials in these variables over the field."""
        return lex_ring(*variables, *self.names)

    def reduce(self, p: Poly) -> Poly:
        """The remainder by the minimal polynomials. Equal values have equal remainders."""
        for relation in self.relations:
            p = p % move(relation, p.context())
        return p

    def power(self, p: Poly, exponent: int) -> Poly:
        """The reduced power, for an exponent that is not negative."""
        if not self.generators or exponent < 2:
            return p**exponent
        half = self.power(p, exponent // 2)
        return self.reduce(half * half * p if exponent % 2 else half * half)

    def product(self, factors: Sequence[Poly], ring: Ring) -> Poly:
        """The reduced product; 1 if there are no factors."""
        total = ring.constant(1)
        for factor in factors:
            total = self.reduce(total * factor)
        return total

    def matrix(self, element: Poly) -> fmpq_mat:
        """The matrix of multiplication by an element, on the monomials in the generators."""
        ring, monomials = self.ring(), self._monomials()
        images = [self.reduce(move(element, ring) * ring.term(1, m)) for m in monomials]
        return fmpq_mat([[image[m] for image in images] for m in monomials])

    def power_basis(self, ring: Ring) -> list[Poly]:
        """A basis of the field over Q, from 1 on."""
        return [move(self.ring().term(1, monomial), ring) for monomial in self._monomials()]

    def _monomials(self) -> list[tuple[int, ...]]:
        return list(itertools.product(*map(range, self._degrees())))

    def inverse(self, element: Poly) -> Poly:
        """The reciprocal of a number of the field that is not zero."""
        if element.is_constant():
            return 1 / element
        one = fmpq_mat(self.degree, 1, [1] + [0] * (self.degree - 1))
        solution = self.matrix(element).solve(one).entries()
        inverse = self.ring().from_dict(dict(zip(self._monomials(), solution, strict=True)))
        return move(inverse, element.context())

    def monic(self, p: Poly) -> Poly:
        """The polynomial divided by its leading coefficient; zero stays zero."""
        if p.is_zero():
            return p
        return self.reduce(p * self.inverse(coefficients(p, _main(p))[-1]))

    def divide(self, p: Poly, monic: Poly) -> tuple[Poly, Poly]:
        """The quotient and the remainder in the division by a monic polynomial."""
        name, ring = _main(p), p.context()
        if not self.generators:
            return divmod(p, monic)
        # Term by term: in one division over Q the powers of the generators would pile up.
        rest, divisor = coefficients(p, name), coefficients(monic, name)[:-1]
        quotient = remainder = ring.constant(0)
        while rest:
            lead = self.reduce(rest.pop())
            if (shift := len(rest) - len(divisor)) < 0:
                remainder = remainder * ring.gen(0) + lead
                continue
            quotient = quotient * ring.gen(0) + lead
            for j, c in enumerate(divisor):
                rest[shift + j] = rest[shift + j] - lead * c
        return quotient, remainder

    def quotient(self, p: Poly, monic: Poly) -> Poly:
        """The quotient in the division by a monic polynomial."""
        return self.divide(p, monic)[0]

    def remainder(self, p: Poly, monic: Poly) -> Poly:
        """The remainder in the division by a monic polynomial."""
        return self.divide(p, monic)[1]

    def gcd(self, p: Poly, q: Poly) -> Poly:
        """The monic greatest common divisor."""
        if not self.generators:
            return p.gcd(q)
        while not q.is_zero():
            q = self.monic(q)
            p, q = q, self.remainder(p, q)
        return self.monic(p)

    def squarefree_parts(self, p: Poly) -> dict[int, Poly]:
        """The monic B_m, squarefree and pairwise coprime, with p = constant · ∏ B_m^m."""
        name, p = _main(p), self.monic(p)
        repeated = self.gcd(p, p.derivative(name))
        roots, parts, m = self.quotient(p, repeated), {}, 1
        while degree(roots, name) > 0:
            higher = self.gcd(repeated, roots)
            if degree(higher, name) < degree(roots, name):
                parts[m] = self.quotient(roots, higher)
            roots, repeated, m = higher, self.quotient(repeated, higher), m + 1
        return parts

    def factor(self, p: Poly) -> list[tuple[Poly, int]]:
        """The monic irreducible factors with their exponents, by Trager's norm algorithm."""
        found = [(f, m) for m, part in self.squarefree_parts(p).items() for f in self._split(part)]
        return sorted(found, key=lambda pair: (degree(pair[0], _main(p)), str(pair[0])))

    def _split(self, squarefree: Poly) -> list[Poly]:
        name, ring = _main(squarefree), squarefree.context()
        x = ring.gen(0)
        if degree(squarefree, name) == 1:
            return [squarefree]
        for n in itertools.count(1):
            shift = sum(
                (n ** (j + 1) * variable(ring, g) for j, g in enumerate(self.names)),
                ring.constant(0),
            )
            norm = self.norm(self.reduce(substitute(squarefree, {name: x - shift}, ring)))
            factors = norm.factor()[1]
            if all(exponent == 1 for _, exponent in factors):
                break
        if len(factors) == 1:
            return [squarefree]
        return [
            self.gcd(self.reduce(from_univariate(f, x + shift)), squarefree) for f, _ in factors
        ]

    def norm(self, p: Poly) -> fmpq_poly:
        """The product of the conjugates of a polynomial."""
        for name, relation in zip(self.names, self.relations, strict=True):
            p = self.reduce(move(relation, p.context()).resultant(p, name))
        return to_univariate(p, _main(p))

    def to_json(self) -> list[dict[str, Any]]:
        """The field as it enters the keys of jobs."""
        return [
            {
                "name": g.name,
                "minimal_polynomial": str(g.minimal_polynomial),
                "radical": g.radical and [str(g.radical[0]), g.radical[1]],
            }
            for g in self.generators
        ]

    @classmethod
    def from_json(cls, data: list[dict[str, Any]]) -> Self:
        """The inverse of `to_json`."""
        field = cls()
        for entry in data:
            minimal = read(entry["minimal_polynomial"], field.ring(entry["name"]))
            radical = entry["radical"]
            root = (read(radical[0], field.ring()), radical[1]) if radical else None
            field = cls((*field.generators, Generator(entry["name"], minimal, root)))
        return field


def _main(p: Poly) -> str:
    return p.context().name(0)
