"""The weights λ for which x_j ~ τ^(-λ_j) can balance a system.

A term of x_j'/x_j with exponents e is of the size τ^(-e·λ). It is dominant if e·λ = 1. As τ → 0
(right series) no term may have e·λ > 1, and as τ → ∞ (left series) none may have e·λ < 1. So the
weights form a polyhedron, and its vertices are those that the dominant terms determine. Inside a
face the coefficients of those terms may determine them.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz_mat

from darboux.tasks.dynamics.system import System

Weights: TypeAlias = tuple[Fraction, ...]  # of the roots of the variables
_Vector: TypeAlias = tuple[int, ...]


class Direction(StrEnum):
    """A right series holds for τ → 0, and a left one for τ → ∞."""

    RIGHT = "right"
    LEFT = "left"

    @property
    def sign(self) -> int:
        """1 if the powers of τ rise along the series, and -1 if they fall."""
        return 1 if self == Direction.RIGHT else -1


def weigh(exponents: Sequence[int], weights: Sequence[Fraction | int]) -> Fraction:
    """The weight e·λ of the monomial with the exponents e."""
    above, below = 0, 1  # a sum of `Fraction`s would cancel after every term
    for w, e in zip(weights, exponents, strict=True):
        above, below = above * w.denominator + e * w.numerator * below, below * w.denominator
    return Fraction(above, below)


def directions(system: System, weights: Weights) -> list[Direction]:
    """The directions in which these weights let no term outweigh a derivative.

    Both are allowed if the scaling keeps the system. A system that depends on t has no left series:
    τ → ∞ is the fixed point t = ∞.
    """
    possible = [Direction.RIGHT] if system.time else list(Direction)
    gaps = [1 - weigh(term.shift, weights) for term in system.terms]
    return [d for d in possible if all(d.sign * gap >= 0 for gap in gaps)]


def symmetries(system: System) -> list[_Vector]:
    """The scalings of the variables alone that keep the system. Weights are free along them."""
    return orthogonal(system, (term.shift for term in system.terms))


def orthogonal(system: System, rows: Iterable[_Vector]) -> list[_Vector]:
    """A basis of the integer vectors that are orthogonal to all the rows."""
    kernel, nullity = fmpz_mat([[0] * system.dimension, *map(list, rows)]).nullspace()
    return [_primitive(list(map(int, column))) for column in kernel.transpose().tolist()[:nullity]]


def vertices(system: System) -> list[Weights]:
    """The weights that the exponents of the dominant terms fix, the largest first.

    They are the vertices of the polyhedra of both directions, taken orthogonal to the `symmetries`.

    >>> from darboux.tasks.language.equations import read_equations
    >>> list(map(str, vertices(read_equations(["x' = y", "y' = x^2"]).system)[0]))
    ['2', '3']
    """
    found = {_point(ray) for d in Direction for ray in _corners(system, d) if ray[-1]}
    return sorted(found, key=lambda w: (sum(w), w), reverse=True)


def dominant(system: System, weights: Weights) -> set[_Vector]:
    """The shifts of the terms that are as large as the derivative in their equation."""
    return {term.shift for term in system.terms if weigh(term.shift, weights) == 1}


def rise(system: System, shifts: Iterable[_Vector]) -> _Vector:
    """A direction in which as many weights as possible rise, and none of these terms grows.

    No weight falls along it, and those of the units stay.
    """
    axes = [tuple(int(j == k) for k in range(system.dimension)) for j in range(system.dimension)]
    bounds = [*sorted(shifts), *(axes[j] for j in system.units)]
    rays = _extreme_rays(*axes, *(tuple(-e for e in bound) for bound in bounds))
    return tuple(sum(ray[j] for ray in rays) for j in range(system.dimension))


def covers(
    system: System, upper: Sequence[Fraction | int], lower: Sequence[Fraction | int]
) -> bool:
    """Whether a right balance of the lower weights is one of the upper ones, with zero entries."""
    pairs = enumerate(zip(upper, lower, strict=True))
    return all(u == w if j in system.units else u >= w for j, (u, w) in pairs)


def faces(system: System) -> Iterator[tuple[Weights, frozenset[_Vector]]]:
    """The faces for right series that no vertex covers, each by a vertex and its dominant terms."""
    corners, origin = _corners(system, Direction.RIGHT), (0,) * system.dimension
    meeting = {
        t.shift: frozenset(c for c in corners if _dot((*t.shift, -1), c) == 0) for t in system.terms
    }
    place = {c: _point(c) for c in corners if c[-1]}
    ascending = sorted(place, key=lambda c: (sum(place[c]), place[c]))
    queue = [frozenset(corners)]
    seen = set(queue)
    for face in queue:  # which grows by the faces of this one
        points = [place[c] for c in ascending if c in face]
        if not points or (
            all(covers(system, points[-1], w) for w in points)
            and all(covers(system, origin, c[:-1]) for c in face if not c[-1])
        ):
            continue
        yield points[-1], frozenset(shift for shift, met in meeting.items() if face <= met)
        for met in meeting.values():
            if (part := face & met) not in seen:
                seen.add(part)
                queue.append(part)


def has_more_faces(system: System, count: int) -> bool:
    """Whether `faces` gives more than so many.

    A face is fixed by at most n of the terms, so a system with few terms needs no enumeration.
    """
    shifts = len({term.shift for term in system.terms})
    if sum(math.comb(shifts, k) for k in range(system.dimension + 1)) <= count:
        return False
    return next(itertools.islice(faces(system), count, None), None) is not None


def _point(ray: _Vector) -> Weights:
    return tuple(Fraction(c, ray[-1]) for c in ray[:-1])


def _corners(system: System, d: Direction) -> list[_Vector]:
    """In homogeneous coordinates: the last is 0 for the direction of an unbounded edge."""
    shifts = sorted({term.shift for term in system.terms})
    fixed = [(*(s * c for c in v), 0) for v in symmetries(system) for s in (1, -1)]
    sides = [(*(-d.sign * e for e in shift), d.sign) for shift in shifts]
    return _extreme_rays((*[0] * system.dimension, 1), *fixed, *sides)


@functools.lru_cache(maxsize=32)  # the members of a family mostly have the same terms
def _extreme_rays(*inequalities: _Vector) -> list[_Vector]:
    """Of the pointed cone a·v ≥ 0, by the double description method."""
    size = len(inequalities[0])
    lines = [tuple(int(j == k) for j in range(size)) for k in range(size)]
    rays: dict[_Vector, int] = {}  # with the set of inequalities that each meets, as bits
    for number, a in enumerate(inequalities):
        bit = 1 << number
        if crossing := next((line for line in lines if _dot(a, line)), None):
            lines.remove(crossing)
            if _dot(a, crossing) < 0:
                crossing = tuple(-c for c in crossing)
            lines = [_meet(a, crossing, line) for line in lines]
            rays = {_meet(a, crossing, ray): met | bit for ray, met in rays.items()}
            rays[crossing] = bit - 1
            continue
        values = {ray: _dot(a, ray) for ray in rays}
        kept = {
            ray: met | bit * (values[ray] == 0) for ray, met in rays.items() if values[ray] >= 0
        }
        outside = [ray for ray in rays if values[ray] < 0]
        for inner in (ray for ray in rays if values[ray] > 0):
            for outer in outside:
                both = rays[inner] & rays[outer]
                if both.bit_count() >= size - len(lines) - 2 and (
                    sum(met & both == both for met in rays.values()) == 2
                ):
                    kept[_meet(a, inner, outer)] = both | bit
        rays = kept
    return list(rays)


def _dot(a: _Vector, v: _Vector) -> int:
    return sum(c * e for c, e in zip(a, v, strict=True))


def _meet(a: _Vector, inner: _Vector, other: _Vector) -> _Vector:
    """The other vector, moved along the inner one onto the hyperplane."""
    p, q = _dot(a, inner), _dot(a, other)
    return _primitive([p * o - q * i for i, o in zip(inner, other, strict=True)])


def _primitive(v: Sequence[int]) -> _Vector:
    divisor = math.gcd(*v) or 1
    return tuple(c // divisor for c in v)
