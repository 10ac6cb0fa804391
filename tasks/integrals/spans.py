"""The complete search: all integrals of a system among the combinations of some functions.

They are the kernel of the derivative, for the general member of a set of parameters. The search
keeps a few on which all the others depend. docs/proofs/integrals.md has the proof.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.function_fields import cleared
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import LinearSpan, kernel
from darboux.tasks.algebra.polynomials import Monomial, Poly, collect, move, without_content
from darboux.tasks.algebra.residues import BASIS_BOUND, Place, places_on, random_primes, seed_of
from darboux.tasks.integrals.independence import IndependentSet
from darboux.tasks.integrals.reciprocals import Reciprocals
from darboux.tasks.integrals.simplest import SimplestBasis


@dataclass(frozen=True)
class Span:
    """Functions that are linearly independent together with 1, the lightest first."""

    ring: Reciprocals
    functions: Sequence[Poly]

    @classmethod
    def of(cls, ring: Reciprocals, monomials: Sequence[Monomial]) -> Self:
        """The monomials, without those that are combinations of 1 and lighter ones."""
        system = ring.system
        if not system.divides_by_sum:
            return cls(ring, list(map(ring.monomial, monomials)))
        # Of products of reciprocals that depend on each other, those with fewer divisors are kept.
        listed = sorted(
            monomials, key=lambda m: (ring.weigh(m), sum(map(bool, m[system.dimension :])))
        )
        functions = list(map(ring.monomial, listed))
        values = ring.canonical([ring.ring.constant(1), *functions])
        spare = {max(relation) for relation in kernel(values, system.field)}
        return cls(ring, [p for j, p in enumerate(functions, 1) if j not in spare])

    @property
    def derivatives(self) -> list[Poly]:
        """Polynomials with the same linear relations as the derivatives of the functions."""
        return self.ring.canonical(list(map(self.ring.derive, self.functions)))


class SpanSearch:
    """The integrals of a span, at the general member of a locus."""

    def __init__(self, span: Span, locus: Ideal) -> None:
        ring = self._ring = span.ring
        self._locus, self._member = locus, general_member(locus, ring.system.field)
        self._remainder = loci.Remainders(locus.variables, locus.generators)
        found = self._relations(span.derivatives)
        # A basis of the linear space of the integrals, without the constants.
        self.basis = [self._combination(relation, span.functions) for relation in found]
        if ring.moving:  # then some combinations may be constant
            self.basis = self._outside([ring.ring.constant(1)], self.basis)

    def independent(self) -> list[Poly]:
        """Short independent integrals on which all the others depend, the lightest first.

        An integral is dropped only if it is a polynomial in those kept, or by the rank of the
        gradients as functions. Each that is kept is confirmed by differentiation.
        """
        ring, system = self._ring, self._ring.system

        def simplicity(p: Poly) -> tuple[object, ...]:
            weight = ring.weight(p)
            return weight <= 0, abs(weight), len(p)

        most = system.dimension - any(map(self._remainder, system.numerators))
        found = IndependentSet(most, self._point, self._gradient_at_point)
        for p in sorted(self.basis, key=simplicity):
            found.add(p)
        kept = found.kept
        if found.left_out and not found.is_full:
            heaviest = max(map(ring.weight, found.left_out))
            doubtful = self._outside(self._products(kept, heaviest), found.left_out)
            kept = kept + found.missed(doubtful, self._gradient, self._reduced)
        short = SimplestBasis(ring, kept, self._remainder, found.are_independent)
        short.shorten(self.basis, is_general=len(self._member.free) == len(system.parameters))
        if any(map(self._remainder, Span(ring, short.integrals).derivatives)):
            raise ArithmeticError("differentiation does not confirm an integral")
        return sorted(short.integrals, key=simplicity)

    def _relations(self, columns: Sequence[Poly]) -> Iterator[dict[int, Poly]]:
        """One for each column that depends on those before it, with polynomial coefficients."""
        ring, member = self._ring, self._member
        if not ring.system.parameters:
            yield from kernel(columns, ring.system.field)
            return
        entries = (collect(column, ring.variables).items() for column in columns)
        vectors = ({m: v for m, c in entry if (v := member.value(c))} for entry in entries)
        for relation in LinearSpan(member.field).relations(vectors):
            values = (member.lifted(c, self._locus.ring) for c in cleared([*relation.values()]))
            yield {j: move(c, ring.ring) for j, c in zip(relation, values, strict=True)}

    def _combination(self, relation: dict[int, Poly], functions: Sequence[Poly]) -> Poly:
        total = sum((c * functions[j] for j, c in relation.items()), self._ring.ring.constant(0))
        return without_content(self._remainder(total), *self._ring.variables)

    def _outside(self, known: Sequence[Poly], functions: Sequence[Poly]) -> list[Poly]:
        """Those functions that are no combination of the known ones, and of earlier ones."""
        spanned = {max(r) for r in self._relations(self._ring.canonical([*known, *functions]))}
        return [p for j, p in enumerate(functions, len(known)) if j not in spanned]

    def _products(self, integrals: Sequence[Poly], heaviest: Fraction) -> list[Poly]:
        found = [(self._ring.ring.constant(1), Fraction(0))]
        for p in integrals:
            if (weight := self._ring.weight(p)) > 0:
                for q, total in found:  # which grows by the powers of p
                    if total + weight <= heaviest:
                        found.append((p * q, total + weight))
        return [q for q, _ in found]

    @cached_property
    def _point(self) -> Place:
        """A random member, with random values of the roots, and with those of the reciprocals."""
        ring, chance = self._ring, random.Random(1)
        primes = random_primes(seed_of(ring.system.numerators), BASIS_BOUND)
        for member in places_on(self._locus, primes):
            point = member.with_images({x: chance.randrange(member.prime) for x in ring.variables})
            below = {u: point(divisor) for u, divisor in ring.divisors.items()}
            if all(below.values()):
                return point.with_images({u: pow(c, -1, point.prime) for u, c in below.items()})
        raise ArithmeticError("the system is defined nowhere on a set of its parameters")

    def _gradient_at_point(self, p: Poly) -> list[int]:
        return list(map(self._point, self._ring.gradient(p)))

    def _gradient(self, p: Poly) -> list[Poly]:
        return self._ring.canonical(self._ring.gradient(p))

    def _reduced(self, p: Poly) -> Poly:
        return self._remainder(self._ring.normal(p))
