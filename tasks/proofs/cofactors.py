"""The cover of a leaf: identities from which the equations of later steps follow.

Most follow by division. The others take a Gröbner basis, and Singular gives their cofactors.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import formulas, loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    primitive,
    product,
    remainder,
    used_variables,
)
from darboux.tasks.checker.certificate import Cover, Identity
from darboux.tasks.checker.covers import integer_choices
from darboux.tasks.checker.work import Work
from darboux.tasks.proofs import spelling

# Of a polynomial that vanishes on a leaf, before it lies in the leaf's ideal: at once, and at all.
_SMALL_POWER, _MOST_POWER = 4, 64


class NoCover(Exception):
    """A part of a leaf lies in none of the later steps."""


@dataclass(frozen=True)
class Goal:
    """A later step, perhaps with one of its arithmetic conditions."""

    step: str
    equations: list[Poly]
    way: tuple[int, list[str]] | None = None


def divided(p: Poly, divisors: Sequence[Poly]) -> tuple[list[Poly], Poly]:
    """The quotients and the remainder. The simplest divisors go first."""
    quotients = [0 * p for _ in divisors]
    order = sorted(
        range(len(divisors)), key=lambda j: (divisors[j].total_degree(), len(divisors[j]))
    )
    while p:
        before = p
        for j in order:
            quotient, p = divmod(p, divisors[j])
            quotients[j] += quotient
        if p == before:
            break
    return quotients, p


def few_integers(prime: Ideal, integers: Sequence[str], engines: Engines) -> Poly | None:
    """A polynomial of a prime that leaves one of its open integers few values."""
    fixed = {
        name
        for p in prime.generators
        if p.total_degree() == 1
        for name in used_variables(p)
        if len(used_variables(p)) == 1
    }
    held = {name for p in prime.generators for name in used_variables(p)} - fixed
    if not (own := [j for j in integers if j in held]):
        return None
    relations = engines.groebner(prime, [name for name in prime.variables if name not in own])
    usable = (p for p in relations.generators if integer_choices(p, integers) is not None)
    return next((move(p, prime.ring) for p in usable), None)


class CoverSearch:
    """The `goals` are tried first. A prime that lies in none gets those of `last_resort`."""

    def __init__(
        self,
        work: Work,
        goals: Sequence[Goal],
        last_resort: Callable[[Ideal], Iterable[Goal]],
        engines: Engines,
    ) -> None:
        self.work, self.goals, self.last_resort, self.engines = work, goals, last_resort, engines
        self.names = spelling.names_of(work.scope)

    def cover(self, facts: Sequence[Poly]) -> Cover:
        """For facts in the ring of the checker, in its order."""
        scope = self.work.scope
        given = [*facts, *(p for goal in self.goals for p in goal.equations)]
        numbers = spelling.constants_in(scope, given)
        held = {name for p in (*given, *numbers) for name in used_variables(p)}
        held |= {*self.work.parameters}
        self.ring = graded_ring(*(name for name in scope.ring.names() if name in held))
        self.numbers = [move(p, self.ring) for p in numbers]
        return self._cover([move(p, self.ring) for p in facts])

    def _identity(self, factors: Sequence[tuple[Poly, int]], facts: Sequence[Poly]) -> Identity:
        target, given = product((f**n for f, n in factors), self.ring), [*facts, *self.numbers]
        alone = (([0 * f] * j + [target // f], target % f) for j, f in enumerate(facts))
        tried = itertools.chain(alone, [divided(target, given)])
        row = next((row for row, rest in tried if not rest), None) or singular.cofactors(
            target, given
        )
        return Identity(
            [(formulas.formula(f, self.names), int(n)) for f, n in factors],
            [(j, formulas.formula(c, self.names)) for j, c in enumerate(row[: len(facts)]) if c],
        )

    def _reached(self, goals: Iterable[Goal], facts: list[Poly], basis: Ideal) -> Cover | None:
        """The first goal of whose equations small powers are in the ideal."""

        def least_power(p: Poly) -> int:
            powers = itertools.accumulate(
                [p] * _SMALL_POWER, lambda a, b: loci.reduced(a * b, basis)
            )
            return next((n for n, q in enumerate(powers, 1) if loci.vanishes(q, basis)), 0)

        known = list(map(primitive, facts))
        for goal in goals:
            wanted = [primitive(move(p, self.ring)) for p in goal.equations if p]
            if all(map(least_power, wanted)):
                derived = (
                    self._identity([(p, least_power(p))], facts) for p in wanted if p not in known
                )
                return Cover(list(derived), goal.step, goal.way)
        return None

    def _split(self, factors: Sequence[tuple[Poly, int]], facts: list[Poly]) -> Cover:
        branches = [self._cover([*facts, f]) for f, _ in factors]
        return Cover(split=self._identity(factors, facts), branches=branches)

    def _cover(self, facts: list[Poly]) -> Cover:
        basis = singular.groebner(Ideal.of(self.ring.names(), [*facts, *self.numbers]))
        if basis.is_unit:
            return self._split([], facts)

        def is_zero(p: Poly) -> bool:
            return not remainder(p, basis.generators)

        if found := self._reached(self.goals, facts, basis):
            return found
        for p in sorted((*facts, *basis.generators), key=Poly.total_degree):
            factors = p.factor()[1]
            if not any(is_zero(f) for f, _ in factors):
                return self._split(factors, facts)
        primes = loci.components(basis, self.engines)
        if separating := self._separating(primes, is_zero):
            return self._split(separating, facts)
        if (relation := few_integers(basis, self.work.integers, self.engines)) is not None:
            choices = integer_choices(relation, self.work.integers) or []
            return Cover(
                [self._identity([(relation, 1)], facts)],
                integers=len(facts),
                branches=[self._cover([*facts, relation, choice]) for choice in choices],
            )
        if found := self._reached(self.last_resort(basis), facts, basis):
            return found
        raise NoCover

    def _separating(
        self, primes: Sequence[Ideal], is_zero: Callable[[Poly], bool]
    ) -> list[tuple[Poly, int]]:
        """An equation of each component that the ideal lacks. A power of their product is in it."""
        lacking = [[p for p in prime.generators if not is_zero(p)] for prime in primes]
        if not all(lacking):
            return []
        chosen: list[Poly] = []
        for prime, own in zip(primes, lacking, strict=True):
            if not any(loci.vanishes(p, prime) for p in chosen):
                chosen.append(min(own, key=lambda p: (p.total_degree(), len(p))))
        for n in range(1, _MOST_POWER):
            if is_zero(product((p**n for p in chosen), self.ring)):
                return [(p, n) for p in chosen]
        return []
