"""From the arithmetic conditions of several points and planes to finitely many cases.

Each condition asks a function of the parameters to have a bounded denominator. Functions that obey
a relation, such as u·v = 4, then have finitely many values. See section 10 of
docs/proofs/kovacic.md.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra import diophantine, loci, univariates
from darboux.tasks.algebra.diophantine import Range
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    move,
    numbered,
    rational,
    substitute,
)
from darboux.tasks.galois.kovacic.arithmetic import Condition, Demand

_MOST_WAYS = 12  # that a further plane may leave. More would not be read, and it may be passed over
_MOST_PAIRS = 200  # of a way and a condition


class CombinedConditions:
    """Each integrable member of a piece lies in one of `smaller`, or meets one of the `ways`."""

    def __init__(self, piece: Ideal, field: NumberField, engines: Engines) -> None:
        self.piece, self.engines = piece, engines
        self.member = general_member(piece, field)
        self.ways, self.smaller = [Condition(())], list[Ideal]()
        self._seen: set[frozenset[str]] = set()
        self._solved: dict[str, list[diophantine.Values] | None] = {}

    def add(self, conditions: Sequence[Condition], sheet: Ideal, member: GenericPoint) -> bool:
        """Take in conditions of which one must hold, at some point of a sheet over the piece.

        The result is whether they were of use.
        """
        carry = functools.cache(lambda value: self._carried(value, sheet, member))
        own = [
            Condition(tuple(Demand(carry(d.value), d.choices) for d in c.demands), c.has_even_sum)
            for c in conditions
        ]
        key = frozenset(str([self._key(demand) for demand in c.demands]) for c in own)
        if key in self._seen or len(own) * len(self.ways) > _MOST_PAIRS:
            return False
        self._seen.add(key)
        ways, smaller = [], list[Ideal]()
        for way in itertools.starmap(self._both, itertools.product(self.ways, own)):
            if (found := self._finite(way)) is None:
                ways.append(way)
            smaller += found or ()
        if len(ways) > max(_MOST_WAYS, len(self.ways)) and self.ways[0].demands:
            return False
        self.ways, self.smaller = ways, self.smaller + smaller
        return True

    def _carried(self, value: Scalar, sheet: Ideal, member: GenericPoint) -> Scalar:
        """A root of the value's minimal polynomial over the functions on the piece."""
        unknowns = [name for name in sheet.variables if name not in self.piece.variables]
        graph = Ideal.of((*unknowns, SPARE, *self.piece.variables), sheet.generators)
        p = member.lifted(univariates.minimal_polynomial(value, member.field).numerator, graph.ring)
        equations: Sequence[Poly] = [p]
        if unknowns:
            (above,) = loci.cut(graph, [p], self.engines, [coefficients(p, SPARE)[-1]])
            equations = loci.projected(
                above, graph.variables[len(unknowns) :], self.engines
            ).generators
        minimal = univariates.monic(
            functools.reduce(univariates.gcd, filter(None, map(self.member.value, equations)))
        )
        if univariates.degree(minimal) != 2:
            return univariates.adjoin(minimal)
        constant, linear, _ = univariates.coefficients(minimal)
        root = univariates.square_root(linear * linear - constant * 4)
        return (root - root.field.take(linear)) / 2

    def _equation(self, demand: Demand) -> Poly:
        """That of its value, in `SPARE` and the parameters."""
        minimal = univariates.minimal_polynomial(demand.value, self.member.field)
        return self.member.lifted(minimal.numerator, loci.widened(self.piece, SPARE).ring)

    def _key(self, demand: Demand) -> str:
        """Each value lies in a field of its own, so only their equations can be compared."""
        return f"{self._equation(demand)} {demand.choices}"

    def _both(self, first: Condition, second: Condition) -> Condition:
        if not first.demands:
            return second
        varying = (d for d in (*first.demands, *second.demands) if d.value.rational is None)
        return Condition(tuple({self._key(demand): demand for demand in varying}.values()))

    def _finite(self, way: Condition) -> list[Ideal] | None:
        """Smaller loci that hold all members which meet a condition, if its values are finite."""
        demands = [d for d in way.demands if d.choices and d.value.rational is None]
        equations = list(map(self._equation, demands))
        if len(set(map(str, equations))) < 2:
            return None
        unknowns = numbered("k", len(demands))
        if (
            found := self._values(equations, dict(zip(unknowns, map(_range, demands), strict=True)))
        ) is None:
            return None
        ring = self.piece.ring
        systems = [[substitute(coefficients(p, SPARE)[-1], {}, ring)] for p in equations]
        for values in found:
            fixed = [
                (p, d, values[k])
                for p, d, k in zip(equations, demands, unknowns, strict=True)
                if k in values
            ]
            if all(any(value in choice for choice in d.choices) for _, d, value in fixed):
                systems.append(
                    [substitute(p, {SPARE: ring.constant(rational(v))}, ring) for p, _, v in fixed]
                )
        return [part for system in systems for part in loci.cut(self.piece, system, self.engines)]

    def _values(
        self, equations: Sequence[Poly], ranges: dict[str, Range]
    ) -> list[diophantine.Values] | None:
        """Off the zeros of the leading coefficients, all roots in the ranges extend one."""
        if (key := f"{equations} {ranges}") not in self._solved:
            graph = Ideal.of((*self.piece.variables, *ranges), self.piece.generators)
            roots = graph.ring.gens()[-len(ranges) :]
            bound = [
                substitute(p, {SPARE: k}, graph.ring) for p, k in zip(equations, roots, strict=True)
            ]
            leads = [move(coefficients(p, SPARE)[-1], graph.ring) for p in equations]
            parts = loci.cut(graph, bound, self.engines, leads)
            relations = [loci.projected(p, tuple(ranges), self.engines).generators for p in parts]
            found = [diophantine.solutions(r, ranges) if r else None for r in relations]
            self._solved[key] = None if None in found else [v for part in found for v in part or ()]
        return self._solved[key]


def _range(demand: Demand) -> Range:
    """The coarsest multiples that hold all its choices."""
    numbers = [number for p in demand.choices for number in (p.start, p.step)]
    above, below = (
        math.gcd(*(n.numerator for n in numbers)),
        math.lcm(*(n.denominator for n in numbers)),
    )
    return Range(Fraction(above, below))
