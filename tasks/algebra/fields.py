"""Towers of algebraic extensions, and polynomials in one variable over them.

An element, or a polynomial over the tower, is a polynomial over Q that is reduced modulo the
minimal polynomials. A polynomial's main variable is its ring's first. Any other variable that is no
generator is a parameter in general position.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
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
    pseudo_division,
    read,
    substitute,
    used_variables,
    variable,
    without_content,
)


@dataclass(frozen=True)
class Generator:
    """One step of a tower: an algebraic number over the field of the generators before it."""

    name: str
    minimal_polynomial: Poly  # monic, over the generators before this one
    radical: tuple[Poly, int] | None = None  # (c, n) if this is the principal n-th root of c


@dataclass(frozen=True)
class Tower:
    """The arithmetic of `NumberField` and of `FunctionField`.

    A minimal polynomial may hold parameters, which must then follow the generators in each ring.
    Nothing is ever divided by a parameter. So a polynomial counts as *monic* if its leading
    coefficient holds no generator, and its coefficients have no common factor in the parameters.
    """

    generators: tuple[Generator, ...] = ()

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

    def ring(self, *variables: str) -> Ring:
        """The ring that holds polynomials in these variables over the field."""
        return lex_ring(*variables, *self.names)

    def has(self, p: Poly) -> bool:
        """Whether p is one of its numbers, and so holds no other variable."""
        return set(used_variables(p)) <= set(self.names)

    def reduce(self, p: Poly) -> Poly:
        """The remainder by the minimal polynomials. Equal values have equal remainders."""
        for relation in self._relations_in(p.context()):
            p = p % relation
        return p

    @functools.cached_property
    def _relations_in(self) -> Callable[[Ring], list[Poly]]:
        relations = self.relations
        return functools.cache(lambda ring: [move(relation, ring) for relation in relations])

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

    def reciprocal(self, element: Poly) -> tuple[Poly, Poly]:
        """As a fraction whose denominator holds no generator. The element lacks the main variable.

        By Cayley-Hamilton, an element divides its norm to the next subfield.
        """
        ring = element.context()
        above, below = ring.constant(1), element
        for name, relation in zip(self.names, self._relations_in(ring), strict=True):
            if degree(below, name) > 0:
                characteristic = self.reduce(relation.resultant(ring.gen(0) - below, name))
                norm, *higher = coefficients(characteristic, _main(element))
                cofactor = ring.constant(0)
                for c in reversed(higher):
                    cofactor = self.reduce(cofactor * below + c)
                above, below = self.reduce(-above * cofactor), norm
        return above, below

    def monic(self, p: Poly) -> Poly:
        """The polynomial divided by its leading coefficient; zero stays zero."""
        if degree(p, _main(p)) < 1:
            return p**0 if p else p
        above, below = self.reciprocal(coefficients(p, _main(p))[-1])
        p = self.reduce(p * above)
        if not below.is_constant():
            p = without_content(p, _main(p), *self.names)
        return p / p.leading_coefficient()

    def divide(self, p: Poly, monic: Poly) -> tuple[Poly, Poly]:
        """The quotient and the remainder in the division by a monic polynomial.

        If its leading coefficient holds parameters, they are those of `pseudo_division`.
        """
        if not self.generators and not any(monic.monomial(0)[1:]):
            return divmod(p, monic)
        return pseudo_division(p, monic, _main(p), self.reduce)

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
        x, generators = ring.gen(0), [variable(ring, g) for g in self.names]
        if degree(squarefree, name) == 1:
            return [self.monic(squarefree)]
        for n in itertools.count(1):
            shift = sum((n * (n + 1) ** j * g for j, g in enumerate(generators)), 0 * x)
            rest = self.reduce(substitute(squarefree, {name: x - shift}, ring))
            pieces = [(f, e) for f, e in self.norm(rest).factor()[1] if degree(f, name) > 0]
            if all(e == 1 for _, e in pieces):
                break
        found = []
        for piece, _ in sorted(pieces, key=lambda pair: degree(pair[0], name))[:-1]:
            found.append(self.gcd(piece, rest))
            rest = self.quotient(rest, found[-1])
        unshifted = (self.reduce(substitute(f, {name: x + shift}, ring)) for f in (*found, rest))
        return list(map(self.monic, unshifted))

    def norm(self, p: Poly) -> Poly:
        """The product of the conjugates of a polynomial."""
        for name, relation in zip(self.names, self._relations_in(p.context()), strict=True):
            p = self.reduce(relation.resultant(p, name))
        return p


@dataclass(frozen=True)
class NumberField(Tower):
    """Q with the generators adjoined in their order. With none it is Q itself.

    >>> field = NumberField.simple("t", fmpq_poly([-2, 0, 1]))  # t² = 2
    >>> t = field.ring().gen(0)
    >>> field.inverse(1 + t)
    t - 1
    """

    @classmethod
    def simple(cls, name: str, irreducible: fmpq_poly) -> Self:
        """Q with one root of an irreducible polynomial adjoined."""
        monic = irreducible / irreducible.leading_coefficient()
        return cls((Generator(name, from_univariate(monic, lex_ring(name).gen(0))),))

    @property
    def degree(self) -> int:
        """The dimension of the field over Q."""
        return math.prod(self._degrees())

    def _degrees(self) -> list[int]:
        return [degree(g.minimal_polynomial, g.name) for g in reversed(self.generators)]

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

    def reciprocal(self, element: Poly) -> tuple[Poly, Poly]:
        """Without parameters, one linear system is quicker than the resultants."""
        return self.inverse(element), element**0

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
