"""The parameters at which a system may have other balances than its general member has.

That happens in three ways: a term vanishes, so that other terms are dominant; the equations of a
balance gain or lose solutions; or the coefficients fix weights that were free.
docs/proofs/painleve.md shows that there is no fourth.

A **condition** is a list of polynomials in the parameters, and stands for their common zeros.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    distinct_factors,
    graded_ring,
    leading_by_blocks,
    leading_term,
    used_variables,
)
from darboux.tasks.algebra.primes import dimension, minimal_primes
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.balances import weight_unknowns
from darboux.tasks.methods.painleve.components import ComponentFinder
from darboux.tasks.methods.painleve.weights import Direction, directions, dominant, vertices

Condition: TypeAlias = list[Poly]


def dimension_over(basis: Sequence[Poly], unknowns: Sequence[str]) -> int:
    """That of the solutions of a Gröbner basis over the field of its other variables."""
    ring = graded_ring(*unknowns)
    return dimension(
        Ideal.of(unknowns, (ring.term(1, leading_term(p, unknowns)[0]) for p in basis))
    )


def lost_terms(system: System) -> Iterator[Condition]:
    """A dominant term vanishes, or all that have a negative or fractional power of a variable."""
    right = (w for w in vertices(system) if Direction.RIGHT in directions(system, w))
    shifts = {shift for weights in right for shift in dominant(system, weights)}
    yield from ([term.coefficient] for term in system.terms if term.shift in shifts)
    for j in system.units:
        q = system.roots[j]
        powers = [(t.exponents[j] + (q - 1) * (t.equation == j), t) for t in system.terms]
        groups = [[t for e, t in powers if e < 0]]
        groups += [[t for e, t in powers if e % d] for d in range(2, q + 1) if q % d == 0]
        yield from ([t.coefficient for t in group] for group in groups if group)


def changed_solutions(system: System, finder: ComponentFinder) -> Iterator[Condition]:
    """Some equations of balances, or a projection of them, gain or lose solutions."""
    for piece in {str(piece): piece for pieces in finder.solved for piece in pieces}.values():
        yield from _basis_changes(system, piece)
    for ideal, eliminated in finder.projected:
        for piece in singular.pieces(ideal):
            yield from _basis_changes(system, piece, eliminated)


def _basis_changes(
    system: System, piece: Ideal, eliminated: Sequence[str] = ()
) -> Iterator[Condition]:
    """Where none of these holds, a Gröbner basis over the parameters stays one for their values.

    Then the solutions have the dimension of the general ones, and are limits of those. The same
    is true of their projection.
    """
    own = set(system.parameters)
    if not any(own.intersection(used_variables(p)) for p in piece.generators):
        return
    kept = [name for name in piece.variables if name not in (*own, *eliminated)]
    leading: dict[Monomial, Condition] = {}
    for p in singular.in_blocks(piece, eliminated, kept, system.parameters):
        monomial, c = leading_by_blocks(p, [eliminated, kept])
        leading.setdefault(monomial, []).append(c)
    for m, condition in leading.items():
        if not any(other != m and all(map(int.__le__, other, m)) for other in leading):
            yield condition


class WeightEquations:
    """What the equations that hold unknown weights say about the parameters."""

    def __init__(self, system: System, solved: Sequence[Sequence[Ideal]]) -> None:
        self.system = system
        self.vary = False  # whether they fix weights that depend on the parameters
        self.conditions: list[Condition] = []  # under which they may fix other weights
        for pieces in solved:
            general = [piece for piece in pieces if not self._is_special(piece.generators)]
            used = {v for piece in general for p in piece.generators for v in used_variables(p)}
            if not used.isdisjoint(system.constants) and (steps := weight_unknowns(general[0])):
                self._examine([p for piece in general for p in minimal_primes(piece)], steps)

    def _is_special(self, equations: Sequence[Poly]) -> bool:
        """Whether one of them shows that only special parameters have solutions."""
        return any(set(used_variables(p)) <= set(self.system.parameters) for p in equations)

    def _examine(self, primes: Sequence[Ideal], steps: Sequence[str]) -> None:
        system, fixed, free = self.system, list[Ideal](), list[Ideal]()
        kept = [*steps, *system.parameters]
        for prime in primes:
            others = [name for name in prime.variables if name not in kept]
            basis = singular.in_blocks(prime, others, steps, system.parameters)
            weights = [p for p in basis if set(used_variables(p)) <= set(kept)]
            if self._is_special(weights):
                continue
            if not dimension_over(weights, steps):
                self.vary |= any(set(system.constants) & set(used_variables(p)) for p in weights)
                fixed.append(Ideal.of(kept, weights))
                continue
            free.append(Ideal.of(kept, weights))
            # A whole component of the solutions can have one weight only where that has more
            # coefficients above it than a general weight has.
            leading = (leading_term(p, others)[1] for p in basis if p not in weights)
            for factor in distinct_factors(leading):
                for part in singular.pieces(prime.plus(factor)):
                    self.conditions += _basis_changes(system, part)
        for point, family in itertools.product(fixed, free):  # a fixed weight joins free ones
            if meeting := singular.groebner(point.plus(*family.generators), steps).generators:
                self.conditions.append(list(meeting))
