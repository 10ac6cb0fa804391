"""The bounded problem: the rational integral of least order, or a proof that there is none.

If P/Q is an integral, P - cQ vanishes on a trajectory. In the plane that is the first relation
among the monomials on almost every trajectory, so two trajectories give the pencil of P and Q
(Bostan, Chèze, Cluzeau and Weil, arXiv 1310.2778). An unlucky point or prime only makes a
relation come too early. So every trial is a lower bound for the order, and an integral is accepted
when differentiation confirms it and its order is such a bound.
"""

import functools
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import nmod_mat

from darboux.tasks.algebra.polynomials import Monomial, Poly, move, primitive
from darboux.tasks.algebra.residues import Lifting, Place, split_primes
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.lagutinski import minors
from darboux.tasks.methods.lagutinski.determinants import basis
from darboux.tasks.methods.lagutinski.singular_points import without_common_factor
from darboux.tasks.methods.lagutinski.trajectories import first_relation

_FIRST_TRIAL = 16  # monomials; each further trial has three times as many


@dataclass(frozen=True)
class Pencil:
    """A rational integral, whose level sets are numerator - c·denominator = 0."""

    numerator: Poly
    denominator: Poly
    order: int  # the least n with Δn = 0
    least_degree: int  # no rational integral has a lower one


def rational_integral(
    system: System, order: int, coordinate: Callable[[], int] | None = None
) -> Pencil | None:
    """A rational integral from the first `order` monomials (the paper's Problem 2).

    None proves that Δorder is not zero, so that there is no such integral. `coordinate` gives the
    coordinates of the starting points; by default they are random.

    >>> from darboux.tasks.language.equations import read_equations
    >>> system = read_equations(["x' = x", "y' = 2 y"]).system
    >>> rational_integral(system, 5) is None
    True
    >>> found = rational_integral(system, 6)
    >>> found.numerator, found.denominator
    (x0^2, x1)
    """
    search = _Search(without_common_factor(system), coordinate)
    monomials, size = basis(system.dimension, order), _FIRST_TRIAL
    while True:
        if search.relation(search.places()[0], monomials[:size]) is None:
            if size >= order:
                return None
            size *= 3
            continue
        leading = monomials[: search.independent + 1]
        if (pair := search.integral(leading)) is not None:
            above, below = map(primitive, pair)
            return Pencil(above, below, len(leading), sum(leading[-1]))


def independent_monomials(system: System, order: int) -> int:
    """How many of the first monomials one trial proves to have a determinant that is not zero."""
    search = _Search(system)
    search.relation(search.places()[0], basis(system.dimension, order))
    return search.independent


class _Search:
    def __init__(self, system: System, coordinate: Callable[[], int] | None = None) -> None:
        self.system = system
        self.coordinate = coordinate or functools.partial(random.Random(0).getrandbits, 60)
        self._reach = 8  # of the coordinates of exact points
        self._primes = split_primes(system.field, system.numerators)
        self.independent = 0  # so many monomials have a determinant that is proved not to vanish

    def relation(self, place: Place, monomials: Sequence[Monomial]) -> Mapping[int, int] | None:
        found = self._at_a_new_point(place, monomials)
        self.independent = max(self.independent, len(monomials) if found is None else max(found))
        return found

    def _at_a_new_point(
        self, place: Place, monomials: Sequence[Monomial]
    ) -> Mapping[int, int] | None:
        start = [self.coordinate() for _ in self.system.variables]
        return first_relation(self.system, place, start, monomials)

    def places(self) -> list[Place]:
        """Over a new prime, with values for the parameters."""
        values = {name: self.coordinate() for name in self.system.parameters}
        return [place.with_images(values) for place in next(self._primes)]

    def integral(self, monomials: Sequence[Monomial]) -> minors.Pair | None:
        """One with the last monomial, confirmed by differentiation. None after bad luck."""
        confirmed = (p for p in self._candidates(monomials) if p and self.system.conserves(*p))
        return next(confirmed, None)

    def _candidates(self, monomials: Sequence[Monomial]) -> Iterator[minors.Pair | None]:
        system, held = self.system, set[int]()
        for place in self.places():
            found = self.relation(place, monomials)
            if found is None or max(found) != len(monomials) - 1:
                return
            held |= set(found)
        support = [monomials[j] for j in sorted(held)]
        if system.dimension > 2 and self._span(self.places()[0], support, 3)[1] == 3:
            # With several integrals the relations need not lie in a pencil.
            polynomial = minors.polynomial_integral(system, monomials)
            yield polynomial or minors.at_the_generic_point(system, support)
        elif not system.parameters:
            yield from self._lifted_pencils(support)
        else:
            self._reach *= 2
            starts = [[self.coordinate() % self._reach for _ in system.variables] for _ in range(2)]
            yield minors.at_two_points(system, support, starts)

    def _lifted_pencils(self, support: Sequence[Monomial]) -> Iterator[minors.Pair]:
        """The reduced echelon basis of the pencil does not depend on the points or the prime.

        A wrong guess is followed by one from more primes. A coefficient such as 2^64 is a small
        number modulo each single one.
        """
        system = self.system
        lifting, pivots = Lifting(system.field), set[int]()
        while True:
            places, images = self.places(), []
            for place in places:
                pencil, rank = self._span(place, support, 2)
                if rank != 2:
                    return
                images.append(pencil)
                pivots.add(next(j for j, c in enumerate(pencil[len(support) :]) if c))
            if len(pivots) > 1:
                return
            lifting.add(places, images)
            if (values := lifting.guess()) is not None:
                terms = [
                    move(c, system.ring) * system.monomial(m)
                    for c, m in zip(values, [*reversed(support)] * 2, strict=True)
                ]
                zero = system.ring.constant(0)
                yield sum(terms[: len(support)], zero), sum(terms[len(support) :], zero)

    def _span(self, place: Place, support: Sequence[Monomial], count: int) -> tuple[list[int], int]:
        """The echelon form of the relations at some points, and its rank: 0 if one is amiss."""
        rows = []
        for _ in range(count):
            found = self._at_a_new_point(place, support)
            if found is None or max(found) != len(support) - 1:
                return [], 0
            rows.append([found.get(j, 0) for j in reversed(range(len(support)))])
        reduced, rank = nmod_mat(rows, place.prime).rref()
        return list(map(int, reduced.entries())), rank
