"""The integrals among some rational functions, for the general member of a set of parameters.

`integrals` and `independence` do the same for sums of monomials and general parameters, where the
series help. Here a coefficient is an element of the function field of the set.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.linear import LinearSpan, kernel, rank
from darboux.tasks.algebra.loci import reduced
from darboux.tasks.algebra.polynomials import Poly, collect, move, without_content
from darboux.tasks.methods.for_equations.special import GeneralMember
from darboux.tasks.methods.painleve.ansatz import Ansatz
from darboux.tasks.methods.painleve.reciprocals import Reciprocals
from darboux.tasks.methods.painleve.weights import weigh

_Vector: TypeAlias = dict[int, Scalar]  # the coefficients that are not 0, by position in a span


class Span:
    """The monomials of an ansatz, without those that are combinations of 1 and lighter ones."""

    def __init__(self, ring: Reciprocals, ansatz: Ansatz) -> None:
        self.ring, self.ansatz, n = ring, ansatz, ring.system.dimension
        # Of products of reciprocals that depend on each other, those with fewer divisors are kept.
        listed = sorted(
            ansatz.monomials, key=lambda m: (weigh(m, ansatz.weights), sum(map(bool, m[n:])))
        )
        if ring.system.divides_by_sum:
            values = ring.canonical([ring.ring.constant(1), *map(ring.monomial, listed)])
            spare = {max(relation) for relation in kernel(values, ring.system.field)}
            listed = [m for j, m in enumerate(listed, 1) if j not in spare]
        self.functions = list(map(ring.monomial, listed))
        self.weights = [weigh(m, ansatz.weights) for m in listed]
        self.derivatives = ring.canonical(list(map(ring.derive, self.functions)))


@dataclass(frozen=True)
class SpanIntegrals:
    """Independent integrals on which all those of a span depend, the lightest first."""

    integrals: list[Poly]
    weights: list[Fraction]
    dimension: int  # of the linear space of the integrals, without the constants


def integrals_in(span: Span, member: GeneralMember) -> SpanIntegrals:
    """Each is confirmed by differentiation, modulo the ideal of the set."""
    search, ring = _Search(span, member), span.ring
    kept = search.independent()
    integrals = list(map(search.function, kept))
    for slope in ring.canonical(list(map(ring.derive, integrals))):
        if any(reduced(c, member.prime) for c in collect(slope, ring.variables).values()):
            raise ArithmeticError("differentiation does not confirm an integral")
    return SpanIntegrals(integrals, list(map(search.weight, kept)), len(search.basis))


class _Search:
    def __init__(self, span: Span, member: GeneralMember) -> None:
        self.span, self.ring, self.member = span, span.ring, member
        self._gradients: dict[int, list[Scalar]] = {}
        self.basis = list(self._relations(span.derivatives))
        if self.ring.moving:  # then some combinations may be constant
            values = self.ring.canonical(
                [self.ring.ring.constant(1), *map(self.function, self.basis)]
            )
            spare = {max(relation) for relation in self._relations(values)}
            self.basis = [v for j, v in enumerate(self.basis, 1) if j not in spare]

    def _relations(self, columns: Sequence[Poly]) -> Iterator[_Vector]:
        """One for each column that depends on those before it."""
        scalars, system = self.member.field, self.ring.system
        if not system.parameters:
            for relation in kernel(columns, system.field):
                yield {j: scalars(c) for j, c in relation.items()}
            return
        entries = (collect(column, self.ring.variables).items() for column in columns)
        vectors = ({m: v for m, c in entry if (v := self.member.value(c))} for entry in entries)
        yield from LinearSpan(scalars).relations(vectors)

    def weight(self, vector: _Vector) -> Fraction:
        return self.span.weights[max(vector)]

    def function(self, vector: _Vector) -> Poly:
        """A multiple whose coefficients are polynomials in the parameters."""
        ring, member = self.ring.ring, self.member
        lifted = (reduced(member.lifted(c), member.prime) for c in cleared([*vector.values()]))
        terms = (
            move(c, ring) * self.span.functions[j] for j, c in zip(vector, lifted, strict=True)
        )
        return without_content(sum(terms, ring.constant(0)), *self.ring.variables)

    @cached_property
    def _point(self) -> dict[str, Scalar]:
        """Values of the roots and the reciprocals."""
        chance, scalars = random.Random(0), self.member.field
        while True:
            point = {x: scalars(chance.randint(2, 10**6)) for x in self.ring.system.variables}
            point |= self.member.values
            below = {u: scalars.evaluate(d, point) for u, d in self.ring.divisors.items()}
            if all(below.values()):
                return point | {u: value.inverse() for u, value in below.items()}

    def _are_independent(self, vectors: Sequence[_Vector]) -> bool:
        """True is a proof: their gradients are independent at one point."""
        scalars, axes = self.member.field, range(self.ring.system.dimension)
        for j in {j for vector in vectors for j in vector} - set(self._gradients):
            slopes = (self.ring.partial(self.span.functions[j], k) for k in axes)
            self._gradients[j] = [scalars.evaluate(p, self._point) for p in slopes]
        rows = [
            [sum((c * self._gradients[j][k] for j, c in v.items()), scalars.zero) for k in axes]
            for v in vectors
        ]
        return rank(rows, scalars) == len(rows)

    def independent(self) -> list[_Vector]:
        """An integral is dropped only if it is a polynomial in those kept, or by the rank of the
        gradients as functions."""

        def simplicity(vector: _Vector) -> tuple[object, ...]:
            return self.weight(vector) <= 0, abs(self.weight(vector)), len(vector)

        system, kept, doubtful = self.ring.system, list[_Vector](), list[_Vector]()
        sides = (c for p in system.numerators for c in collect(p, system.variables).values())
        most = system.dimension - any(map(self.member.value, sides))
        for vector in sorted(self.basis, key=simplicity):
            if len(kept) < most:
                (kept if self._are_independent([*kept, vector]) else doubtful).append(vector)
        if len(kept) < most and doubtful:
            known = self._products(kept)
            values = self.ring.canonical([*known, *map(self.function, doubtful)])
            spanned = {max(relation) for relation in self._relations(values)}
            for position, vector in enumerate(doubtful, len(known)):
                if position not in spanned and self._exact_rank([*kept, vector]) > len(kept):
                    kept.append(vector)
        while any(self._shorten(kept, j) for j in range(len(kept))):
            pass
        return sorted(kept, key=simplicity)

    def _products(self, kept: Sequence[_Vector]) -> list[Poly]:
        found = [(self.ring.ring.constant(1), Fraction(0))]
        for vector in kept:
            if (weight := self.weight(vector)) > 0:
                p = self.function(vector)
                for q, total in found:  # which grows by the powers of p
                    if total + weight <= self.span.ansatz.weight:
                        found.append((p * q, total + weight))
        return [q for q, _ in found]

    def _exact_rank(self, vectors: Sequence[_Vector]) -> int:
        ring, own = self.ring, self.member.field
        scalars = FunctionField(own.relations, [*ring.system.variables, *own.free])
        values = {name: scalars.take(value) for name, value in self.member.values.items()}
        values |= {u: scalars.evaluate(d, values).inverse() for u, d in ring.divisors.items()}
        axes = range(ring.system.dimension)
        functions = map(self.function, vectors)
        rows = [[scalars.evaluate(ring.partial(p, k), values) for k in axes] for p in functions]
        return rank(rows, scalars)

    def _shorten(self, kept: list[_Vector], j: int) -> bool:
        """Subtract an integral that cancels more terms than it brings, if there is one."""
        ours, zero = kept[j], self.member.field.zero
        for other in (*kept, *self.basis):
            shared = [k for k in other if k in ours]
            if 2 * len(shared) <= len(other) or self.weight(other) > self.weight(ours):
                continue
            ratios = [ours[k] / other[k] for k in shared]
            texts = [str(ratio.to_json()) for ratio in ratios]
            ((text, count),) = Counter(texts).most_common(1)
            if count > len(other) - len(shared):
                ratio = ratios[texts.index(text)]
                entries = (
                    (k, ours.get(k, zero) - other.get(k, zero) * ratio) for k in ours | other
                )
                shorter = {k: c for k, c in entries if c}
                if shorter and self._are_independent([*kept[:j], shorter, *kept[j + 1 :]]):
                    kept[j] = shorter
                    return True
        return False
