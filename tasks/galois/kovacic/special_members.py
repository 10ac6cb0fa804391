"""Which members of a family may have Liouvillian solutions that its general member lacks.

At most members the singular points stay apart and keep their orders. There the algorithm makes the
same ansatzes, unless an exponent that varies takes a special rational value. So a special member is

- *degenerate*: its singular points differ; or
- *algebraic*: the linear system of an ansatz that all members share loses rank; or
- *arithmetic*: it meets a `Condition`.

See sections 6 and 7 of docs/proofs/kovacic.md.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra import loci, univariates
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, degree, distinct_factors, graded_ring, rational
from darboux.tasks.algebra.primes import dimension
from darboux.tasks.algebra.progressions import Progression
from darboux.tasks.algebra.rank_drops import LocusMatrix, rank_drops
from darboux.tasks.algebra.univariates import Univariate
from darboux.tasks.galois.kovacic.algorithm import POLYHEDRA
from darboux.tasks.galois.kovacic.ansatz import PowerAnsatz, for_invariants, natural, twist_of
from darboux.tasks.galois.kovacic.arithmetic import Condition, Demand
from darboux.tasks.galois.kovacic.reduction import ScalarForm
from darboux.tasks.galois.kovacic.singular_points import SingularPoint
from darboux.tasks.galois.schwarz import SCHWARZ_LIST

# Of the field that holds the exponents. A condition is a norm from it, and so has this degree.
MOST_CONJUGATES = 32
# Of an invariant's polynomial, where only examples are sought. Beyond it that takes minutes.
_MOST_DEGREE_OF_EXAMPLES = 12
# Of a linear system, as it is made and after elimination. Beyond these, its rank takes minutes.
_MOST_TERMS, _MOST_TERMS_LEFT = 30_000, 3_000
_MOST_STEPS = 30  # of a series, to find a logarithm. That only sharpens a condition

_ONE, _HALF = Fraction(1), Fraction(1, 2)
_DEGREES, _INTEGERS = Progression(Fraction(0), _ONE, is_ray=True), Progression(Fraction(0), _ONE)
_HALVES = Progression(_HALF, _ONE)


class FamilyTooLarge(Exception):
    """Its exponents need a field of too high a degree, or a linear system has too many terms."""


@dataclass(frozen=True)
class Exponents:
    """Conjugate points that share their `square`, with a root of it."""

    point: SingularPoint
    root: Scalar
    is_new: bool  # whether the root was adjoined, so that its negative is a conjugate

    @property
    def counts(self) -> Sequence[int]:
        """How many of the points may take the root, where the others take its negative."""
        size, difference = self.point.size, self.point.difference
        if difference is not None and difference.denominator == 1:
            return [0]
        return range((size + 1) // 2 if self.is_new else 0, size + 1)

    def exponent_sum(self, count: int) -> Scalar:
        point = self.point
        if not point.is_regular:
            return point.exponent_sum(point.principal_part(self.root if count else -self.root))
        return (self.root * (2 * count - point.size) + self.root.field(point.size)) / 2

    def principal_parts(self, count: int, field: FunctionField) -> Iterator[Univariate]:
        """One for each such choice, up to conjugation. Its field is this one, or a larger one."""
        point, root = self.point.over(field), field.take(self.root)
        if count in (0, point.size):
            yield point.principal_part(root if count else -root)
            return
        few, sign = min((count, 1), (point.size - count, -1))
        for g in _divisors(point.factor, few):
            f = g.field.take(point.factor)
            h = univariates.divide(f, g)[0]
            split = g.derivative(SPARE) * h - h.derivative(SPARE) * g
            yield (f.derivative(SPARE) + split * g.field.take(root) * sign) / 2


def _divisors(f: Univariate, size: int) -> Iterator[Univariate]:
    """The monic divisors of one degree, up to conjugation, each over a field of its own."""
    if size == 0:
        yield f.field.one
        return
    for piece in univariates.factors(f):
        root = univariates.adjoin(piece)
        linear = root.field.generator(SPARE) - root
        for rest in _divisors(univariates.divide(root.field.take(f), linear)[0], size - 1):
            yield rest * rest.field.take(linear)


class EquationFamily:
    """The members of a locus, seen from its general one."""

    wants_examples = False  # rather than all algebraic members
    _fewest_swaps = 2  # among the loops of a dihedral group that fixes no line

    def __init__(
        self, locus: Ideal, member: GenericPoint, reduction: ScalarForm, engines: Engines
    ) -> None:
        self.locus, self.member, self.reduction, self.engines = locus, member, reduction, engines
        self.equation = reduction.equation
        if not self.equation.is_rigid and (lower := self.equation.in_highest_power()).is_rigid:
            self.equation = lower

    def zeros(self, values: Sequence[Scalar]) -> list[Ideal]:
        """Loci that hold each member at which some conjugates of these constants all vanish."""
        above = self._above(values[0].field)
        equations = [self.member.lifted(value.numerator, above.ring) for value in values]
        parts = loci.cut(Ideal(above.variables, ()), [*above.generators, *equations], self.engines)
        return self._shadows(parts)

    def _above(self, field: FunctionField) -> Ideal:
        """The members, each with values of those generators of a larger field that are new."""
        new = {w: p for w, p in field.relations.items() if w not in self.member.field.relations}
        above = loci.widened(self.locus, *new)
        return above.plus(*(self.member.lifted(p, above.ring) for p in new.values()))

    def _shadows(self, parts: Iterable[Ideal]) -> list[Ideal]:
        return loci.largest(loci.projected(p, self.locus.variables, self.engines) for p in parts)

    @cached_property
    def _guards(self) -> list[Scalar]:
        """Where none of these vanishes, the singular points stay apart, and the irregular ones keep
        their orders. A regular one may become ordinary: that is the value Δ = 1."""
        finite, found = self.equation.finite_points, list(self.reduction.guards)
        pairs = [(a.factor, b.factor) for a, b in itertools.combinations(finite, 2)]
        pairs += [(p.factor, p.factor.derivative(SPARE)) for p in finite if p.size > 1]
        pairs += [(p.factor, p.above) for p in self.equation.points if not p.is_regular]
        found += itertools.starmap(univariates.resultant, pairs)
        return [value for value in dict.fromkeys(found) if value.rational is None]

    def degenerate(self) -> list[Ideal]:
        """Loci that hold all degenerate members."""
        return loci.largest(part for guard in self._guards for part in self.zeros([guard]))

    def _rank_drops(self, ansatz: PowerAnsatz) -> list[Ideal]:
        """Loci that hold each member with more solutions in an ansatz, unless it is degenerate."""
        return self._shadows(self._with_more_solutions(ansatz, [], self._units))

    @cached_property
    def _units(self) -> list[Poly]:
        return distinct_factors(
            self.member.lifted(g.numerator, self.locus.ring) for g in self._guards
        )

    def _with_more_solutions(
        self, ansatz: PowerAnsatz, equations: Sequence[Poly], units: Sequence[Poly]
    ) -> list[Ideal]:
        """The same among the members that solve some equations, each with the ansatz's roots."""
        above, found = self._above(ansatz.field).plus(*equations), list[Ideal]()
        ring = graded_ring(SPARE, *above.variables)
        columns = [self.member.lifted(column, ring) for column in ansatz.columns()]
        self._limit(columns, _MOST_TERMS)
        general = len(ansatz.solutions())

        def is_new(part: Ideal) -> bool:
            return not any(loci.is_inside(part, known) for known in found)

        for sheet in loci.cut(Ideal(above.variables, ()), above.generators, self.engines, units):
            matrix = LocusMatrix.of(columns, sheet, units)
            if not (self.wants_examples and len(matrix.columns) > 1 and dimension(sheet) > 1):
                if len(matrix.columns) > 1:
                    self._limit((p for row in matrix.rows for p in row.values()), _MOST_TERMS_LEFT)
                for part, nullity in rank_drops(matrix, self.engines, is_new):
                    found += [part] * (nullity > general)
        return found

    def _limit(self, polynomials: Iterable[Poly], most: int) -> None:
        if sum(map(len, polynomials)) > most:
            raise FamilyTooLarge

    @cached_property
    def _exponents(self) -> list[Exponents]:
        """Those of all points, over one field. Without case 1, those of the regular points."""
        equation = self.equation
        is_reducible = not any(point.has_root for point in equation.points)
        while True:
            points = [p for p in equation.points if p.is_regular or is_reducible]
            mixed = (p for p in points if not p.is_regular or univariates.degree(p.square) > 0)
            if (point := next((p for p in mixed if p.size > 1), None)) is None:
                break
            equation = equation.over(self._bounded(univariates.adjoin(point.factor).field))
        field, roots = equation.field, []
        for point in points:
            known = point.difference
            root = field(rational(known)) if known is not None else None
            root = root if root is not None else univariates.square_root(field.take(point.square))
            roots.append((root, root.field is not field))
            field = self._bounded(root.field)
        pairs = zip(points, roots, strict=True)
        return [Exponents(p.over(field), field.take(root), is_new) for p, (root, is_new) in pairs]

    def _bounded(self, field: FunctionField) -> FunctionField:
        new = (
            degree(p, w) for w, p in field.relations.items() if w not in self.member.field.relations
        )
        if math.prod(new) > MOST_CONJUGATES:
            raise FamilyTooLarge
        return field

    @cached_property
    def _line_degrees(self) -> list[tuple[Scalar, Sequence[int]]]:
        """For each choice of the exponents in case 1, the degree of the polynomial factor."""
        if any(point.has_root for point in self.equation.points):
            return []
        exponents = self._exponents
        one = exponents[0].root.field.one if exponents else self.equation.field.one
        sums = [{count: e.exponent_sum(count) for count in self._counts(e)} for e in exponents]
        return [
            (one - sum((s[c] for s, c in zip(sums, counts, strict=True)), one.field.zero), counts)
            for counts in itertools.product(*sums)
        ]

    def _counts(self, exponents: Exponents) -> Sequence[int]:
        return exponents.counts

    def _line_ansatzes(
        self, bound: int, counts: Sequence[int], field: FunctionField
    ) -> Iterator[PowerAnsatz]:
        chosen: list[tuple[FunctionField, list[tuple[SingularPoint, Univariate]]]] = [(field, [])]
        for exponents, count in zip(self._exponents, counts, strict=True):
            chosen = [
                (self._bounded(part.field), [*parts, (exponents.point, part)])
                for smaller, parts in chosen
                for part in exponents.principal_parts(count, smaller)
            ]
        return (
            PowerAnsatz(self.equation, 1, twist_of(self.equation, p, f), bound) for f, p in chosen
        )

    def with_more_lines(self) -> list[Ideal]:
        """The algebraic members of case 1."""
        return [
            part
            for value, counts in self._line_degrees
            if (bound := natural(value)) is not None
            for ansatz in self._line_ansatzes(bound, counts, value.field)
            for part in self._rank_drops(ansatz)
        ]

    def reducible_if(self) -> list[Condition]:
        """The conditions of case 1: that a degree which varies is one of 0, 1, 2, …"""
        varying = (value for value, _ in self._line_degrees if value.rational is None)
        return [Condition((Demand(value, (_DEGREES,)),)) for value in varying]

    @property
    def is_hypergeometric(self) -> bool:
        return self.equation.is_rigid and all(point.is_regular for point in self.equation.points)

    @cached_property
    def differences(self) -> list[Scalar]:
        """The exponent difference of each single regular point."""
        return [e.root for e in self._exponents if e.point.is_regular for _ in range(e.point.size)]

    @cached_property
    def _varying(self) -> list[Scalar]:
        return [
            d for d in self.differences if d.rational is None and not univariates.is_algebraic(d)
        ]

    @cached_property
    def _without_logarithm(self) -> list[Ideal] | None:
        """If the general member has a logarithm, the members that may lack it."""
        for point in self.equation.points:
            if point.difference == 0:
                return []
            if point.difference in range(1, _MOST_STEPS) and (logarithm := point.logarithm()):
                return self.zeros(univariates.coefficients(logarithm))
        return None

    def _can_swap(self, further: int) -> bool:
        """A dihedral group needs an even number of loops that swap its lines.

        An irregular point of odd order is one, and so may be a point where 2Δ is odd.
        """
        points = self.equation.points
        sure = further + sum(p.size for p in points if p.has_root)
        free = sum(p.size for p in points if p.difference is not None and p.difference in _HALVES)
        return any(n >= self._fewest_swaps and n % 2 == 0 for n in range(sure, sure + free + 1))

    def _polyhedra(self) -> list[frozenset[int]]:
        """The denominators of each group of case 3 that the constant exponents allow."""
        known = [d.rational for d in self.differences if d not in self._varying]
        if None in known or not all(point.is_regular for point in self.equation.points):
            return []
        denominators = [int(d.q) for d in known if d is not None]
        # Two loops give a cyclic group.
        if len(self._varying) + sum(q > 1 for q in denominators) < 3:
            return []
        return [
            solid.denominators for solid in POLYHEDRA if solid.denominators >= set(denominators)
        ]

    def with_more_invariants(self) -> list[Ideal]:
        """The algebraic members of the cases 2 and 3."""
        if self.is_hypergeometric:
            return []
        if self._without_logarithm is not None:
            return self._without_logarithm
        powers = [4] if self._can_swap(0) else []
        if not self._varying and (possible := self._polyhedra()):
            # All three groups have an invariant of degree 12.
            powers.append(8 if all(4 in d for d in possible) else 12)
        ansatzes = filter(None, (for_invariants(self.equation, power) for power in powers))
        small = (
            a for a in ansatzes if not self.wants_examples or a.degree <= _MOST_DEGREE_OF_EXAMPLES
        )
        return [part for ansatz in small for part in self._rank_drops(ansatz)]

    def irreducible_if(self) -> list[Condition]:
        """The conditions of the cases 2 and 3."""
        if not self._varying:
            return []
        if self.is_hypergeometric:
            return list(_by_kimura(self.differences))
        if self._without_logarithm is not None:
            return []
        found = [[Demand(d, (_INTEGERS,))] for d in self._varying if self._can_swap(0)]
        for count in [n for n in (1, 2) if self._can_swap(n)][:1]:
            swapping = itertools.combinations(self._varying, count)
            found += ([Demand(d, (_HALVES,)) for d in chosen] for chosen in swapping)
        possible = self._polyhedra()
        for denominators in (d for d in possible if not any(d < other for other in possible)):
            largest = (q for q in sorted(denominators) if q > 1 and 2 * q not in denominators)
            steps = tuple(Progression(Fraction(0), Fraction(1, q)) for q in largest)
            found.append([Demand(d, steps) for d in self._varying])
        return [Condition(tuple(dict.fromkeys(demands))) for demands in found]


def _by_kimura(differences: Sequence[Scalar]) -> Iterator[Condition]:
    for pair in itertools.combinations(differences, 2):
        yield Condition(tuple(Demand(d, (_HALVES,)) for d in pair))
    for row in SCHWARZ_LIST:
        for entries in dict.fromkeys(itertools.permutations(row)):
            signed = ((Progression(e, _ONE), Progression(-e, -_ONE)) for e in entries)
            yield Condition(tuple(map(Demand, differences, signed)), has_even_sum=True)
