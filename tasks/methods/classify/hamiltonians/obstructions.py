"""What rules out the general member of a piece in the plane, and which members it leaves."""

import abc
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from darboux.tasks.algebra import loci, primes
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, move, used_variables, variable
from darboux.tasks.core.data import Stored
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.galois import table
from darboux.tasks.galois.variational.conditions import conditions
from darboux.tasks.galois.variational.linear import algebraic_solution
from darboux.tasks.methods.classify.hamiltonians import members, products
from darboux.tasks.methods.classify.hamiltonians.directions import darboux_points
from darboux.tasks.methods.classify.hamiltonians.parts import ExtremePart, extreme_parts
from darboux.tasks.methods.classify.hamiltonians.taylor import DarbouxSeries, SheetSeries
from darboux.tasks.methods.classify.hamiltonians.witnesses import (
    BracketsNotZero,
    EigenvalueOutside,
    LeastEigenvalueOutside,
    LimitOfScaling,
    Obstacle,
    StraightOrbit,
)

_LEAST_ORDER = 6  # of the normal form: every usable point is taken so far
_HIGHEST_SOLUTION = 8  # a point is not used if its linear solution has a higher degree
_MOST_POINTS = 3  # of one part


@dataclass(frozen=True)
class Narrowing:
    """Smaller pieces that hold all integrable members, and why the others are not integrable."""

    pieces: list[Ideal]
    witness: Obstacle


def is_connected(hamiltonian: Hamiltonian, piece: Ideal) -> bool:
    """True proves that the branches of each member's roots are conjugate to one another."""
    member = hamiltonian.restricted(piece)
    used = {name for root in member.roots for name in used_variables(root.radicand)}
    if used & set(member.parameters) and primes.dimension(piece) > 0:
        return False
    return members.has_one_branch(hamiltonian, piece)


class Homogeneous(Protocol):
    """A homogeneous potential, or part of one."""

    @property
    def degree(self) -> Fraction: ...

    def described(self, names: Mapping[str, str]) -> LimitOfScaling: ...


P = TypeVar("P", bound=Homogeneous)


class PointTests(abc.ABC, Generic[P]):
    """The tests of one piece at some Darboux points. `names` are the user's, for the reasons."""

    def __init__(
        self, parts: Sequence[P], piece: Ideal, names: Mapping[str, str], engines: Engines
    ) -> None:
        self.parts, self.piece, self.names, self.engines = parts, piece, names, engines

    @abc.abstractmethod
    def _points(self, part: P) -> Iterator[Sequence[DarbouxSeries]]:
        """Every branch of a member has its point on a sheet of each list."""

    def _lost(self, part: P, point: Sequence[DarbouxSeries]) -> list[Ideal]:
        return [piece for at in point for piece in at.sheet.lost(self.piece, self.engines)]

    def _by_eigenvalues(
        self, part: P, points: Iterable[Sequence[DarbouxSeries]]
    ) -> Narrowing | None:
        for point in points:
            if all(map(self._is_outside_table, point)):
                witness = EigenvalueOutside(part.described(self.names), list(map(_orbit, point)))
                return Narrowing(self._lost(part, point), witness)
        return None

    def _is_outside_table(self, at: DarbouxSeries) -> bool:
        if at.eigenvalue is not None:
            return not table.allows(at.degree, at.eigenvalue)
        # It is an irrational number if it takes finitely many values.
        graph = loci.widened(at.piece, "value")
        graph = graph.plus(variable(graph.ring, "value") - move(at.stiffness, graph.ring))
        return bool(self.engines.groebner(graph, at.piece.variables).generators)

    def by_variational_equations(self, effort: int) -> tuple[Narrowing | None, int]:
        """The first conditions on the terms between, and the highest order that was tried.

        The points take turns, so that the cheapest computation that is left comes next.
        """
        trials = []
        for part in self.parts:
            found = ((_cost(point), point) for point in self._points(part)) if part.degree else ()
            usable = sorted(((c, p) for c, p in found if c is not None), key=lambda pair: pair[0])
            for extra, point in usable[:_MOST_POINTS]:
                alike = [other for cost, other in usable if cost == extra and other is not point]
                orders = range(3, max(effort - extra, min(effort, _LEAST_ORDER)) + 1)
                trials += [(order + extra, order, part, [point, *alike]) for order in orders]
        for _, order, part, points in sorted(trials, key=lambda trial: trial[0]):
            if narrowing := self._imposed(part, points, order):
                return narrowing, order - 1
        return None, max((trial[1] - 1 for trial in trials), default=0)

    def _imposed(
        self, part: P, points: Sequence[Sequence[DarbouxSeries]], order: int
    ) -> Narrowing | None:
        """The members that pass at the first point, or None if they all do.

        Conditions in the parameters alone are joined by those of the other points. For a central
        part, that spares the way through pieces that single out one direction.
        """
        point, found = points[0], []
        for at in point:
            found.append(_conditions(at, order))
            if not found[-1]:
                return None
        lost, base = self._lost(part, point), self.piece.variables
        orbits = list(map(_orbit, point, found))
        if len(point) == 1 and self._are_plain(found[0]) and primes.dimension(self.piece) > 0:
            for other in (p for p in points[1:] if len(p) == 1):
                if (more := _conditions(other[0], order)) and self._are_plain(more):
                    found[0] += more
                    lost += self._lost(part, other)
                    orbits.append(_orbit(other[0], more))
            left = loci.cut(self.piece, found[0], self.engines)
        else:
            pairs = zip(point, found, strict=True)
            left = [s for at, p in pairs for s in loci.shadows(at.piece, p, base, self.engines)]
        return Narrowing(
            lost + left, BracketsNotZero(part.described(self.names), orbits, order - 1)
        )

    def _are_plain(self, equations: Sequence[Poly]) -> bool:
        return all(set(used_variables(p)) <= set(self.piece.variables) for p in equations)


class PlanarPiece(PointTests[ExtremePart]):
    """Those at the extreme parts of a potential in the plane."""

    def __init__(
        self, hamiltonian: Hamiltonian, piece: Ideal, names: Mapping[str, str], engines: Engines
    ) -> None:
        super().__init__(extreme_parts(hamiltonian, piece), piece, names, engines)
        self.hamiltonian = hamiltonian

    @functools.cached_property
    def _is_connected(self) -> bool:
        return is_connected(self.hamiltonian, self.piece)

    def _points(self, part: ExtremePart) -> Iterator[list[SheetSeries]]:
        for sheets in darboux_points(part, self.piece, self._is_connected, self.engines):
            yield [SheetSeries(part, sheet, self.engines) for sheet in sheets]

    def _lost(self, part: ExtremePart, point: Sequence[DarbouxSeries]) -> list[Ideal]:
        undefined = loci.cut(self.piece, part.vanishing(part.whole.denominator), self.engines)
        return super()._lost(part, point) + undefined

    def by_table(self) -> Narrowing | None:
        """The table, on the parts that hold roots. Rational parts are classified in full."""
        for part in self.parts:
            if part.is_rational or not table.is_restrictive(part.degree):
                continue
            if found := self._by_eigenvalues(part, self._points(part.alone)):
                return found
            left = products.narrowed(part, self.piece, self.engines) if part.is_product else None
            if left is not None:
                return Narrowing(left, LeastEigenvalueOutside(part.described(self.names)))
        return None


def _orbit(at: DarbouxSeries, found: Sequence[Poly] = ()) -> StraightOrbit:
    sheet = Stored.of(at.piece)
    return StraightOrbit(sheet, at.sheet.is_vertical, at.eigenvalue, tuple(map(str, found)))


def _conditions(at: DarbouxSeries, order: int) -> list[Poly]:
    return conditions(at.local(order), order, at.piece.generators)


def _cost(point: Sequence[DarbouxSeries]) -> int | None:
    """How many orders a point is dearer than the cheapest. None if it cannot be used."""
    costs = []
    for at in point:
        value = at.eigenvalue
        solution = None if value is None else algebraic_solution(at.degree, value)
        if solution is None or solution.f.degree() > _HIGHEST_SOLUTION:
            return None
        size = sum(len(p) for p in at.piece.generators if p.total_degree() > 1)
        costs.append(int(solution.f.degree()) + (size > 0) + (size > 12) + (size > 60))
    return max(costs)
