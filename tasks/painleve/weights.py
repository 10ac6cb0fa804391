"""The weights λ for which x_j ~ τ^(-λ_j) can balance a system.

A term of x_j'/x_j with exponents e is of the size τ^(-e·λ). It is dominant if e·λ = 1. As τ → 0
(right series) no term may have e·λ > 1, and as τ → ∞ (left series) none may have e·λ < 1. So the
weights form a polyhedron, and its vertices are those that the dominant terms determine.
"""

import math
from collections.abc import Sequence
from enum import StrEnum
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz_mat

from darboux.tasks.systems.system import System

Weights: TypeAlias = tuple[Fraction, ...]  # of the roots of the variables
_Vector: TypeAlias = tuple[int, ...]


class Direction(StrEnum):
    RIGHT = "right"
    LEFT = "left"

    @property
    def sign(self) -> int:
        return 1 if self == Direction.RIGHT else -1


def weigh(exponents: Sequence[int], weights: Weights) -> Fraction:
    return sum((w * e for w, e in zip(weights, exponents, strict=True)), Fraction(0))


def directions(system: System, weights: Weights) -> list[Direction]:
    """Both, if the system is invariant under the scaling."""
    gaps = [1 - weigh(term.shift, weights) for term in system.terms]
    return [d for d in Direction if all(d.sign * gap >= 0 for gap in gaps)]


def symmetries(system: System) -> list[_Vector]:
    """The scalings of the variables alone that keep the system. Weights are free along them."""
    rows = [term.shift for term in system.terms] or [(0,) * system.dimension]
    kernel, nullity = fmpz_mat([list(row) for row in rows]).nullspace()
    return [_primitive(list(map(int, column))) for column in kernel.transpose().tolist()[:nullity]]


def vertices(system: System) -> list[Weights]:
    """For either direction; those orthogonal to the symmetries. The largest come first."""
    n, found = system.dimension, set[Weights]()
    shifts = sorted({term.shift for term in system.terms})
    fixed = [(*(s * c for c in v), 0) for v in symmetries(system) for s in (1, -1)]
    for d in Direction:
        sides = [(*(-d.sign * e for e in shift), d.sign) for shift in shifts]
        for *ray, scale in _extreme_rays([(*[0] * n, 1), *fixed, *sides]):
            if scale:
                found.add(tuple(Fraction(c, scale) for c in ray))
    return sorted(found, key=lambda w: (sum(w), w), reverse=True)


def _extreme_rays(inequalities: Sequence[_Vector]) -> list[_Vector]:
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
