"""Power-series solutions modulo a prime, and the polynomials that vanish on them.

The Taylor coefficients of the monomials along the solution through a point are the entries of
Lagutinski's matrix at that point, each row divided by a factorial. So independent columns prove
that a determinant is not zero, whatever the point and the prime.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flint import nmod_poly

from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Monomial
from darboux.tasks.algebra.residues import Place
from darboux.tasks.dynamics.system import System

Vector: TypeAlias = list[nmod_poly]
_SPARE_ROWS = 8  # so that a kernel is rarely an accident of too few equations


class _Powers:
    """The monomials in some series, each from a smaller one by a single product."""

    def __init__(self, series: Vector, precision: int) -> None:
        self.series, self.precision = series, precision
        self.known: dict[Monomial, nmod_poly] = {(0,) * len(series): series[0] ** 0}

    def __getitem__(self, monomial: Monomial) -> nmod_poly:
        steps = []
        while monomial not in self.known:
            j = next(j for j, e in enumerate(monomial) if e)
            steps.append((monomial, j))
            monomial = _lowered(monomial, j)
        value = self.known[monomial]
        for monomial, j in reversed(steps):
            value = self.known[monomial] = value.mul_low(self.series[j], self.precision)
        return value


def _lowered(monomial: Monomial, j: int) -> Monomial:
    return (*monomial[:j], monomial[j] - 1, *monomial[j + 1 :])


def trajectory(system: System, place: Place, start: Sequence[int], precision: int) -> Vector:
    """The solution through `start`, as power series in the time modulo the place's prime.

    Each series has `precision` terms. They come from Newton's iteration, which doubles their
    number.
    """
    prime, n = place.prime, system.dimension
    terms = [(t.equation, t.exponents, place(t.coefficient)) for t in system.terms]
    x, known = [nmod_poly([c % prime], prime) for c in start], 1
    while known < precision:
        step = min(known, precision - known)
        powers = _Powers(x, known + step)
        residual = [-p.derivative() for p in x]
        jacobian = [[x[0] * 0] * n for _ in x]
        for i, monomial, c in terms:
            residual[i] += powers[monomial] * c
            for j, e in enumerate(monomial):
                if e:
                    jacobian[i][j] += powers[_lowered(monomial, j)] * (c * e % prime)
        rest = [r.right_shift(known - 1) for r in residual]
        correction = _linearised(jacobian, rest, known, step, prime)
        x = [p + u.left_shift(known) for p, u in zip(x, correction, strict=True)]
        known += step
    return x


def _linearised(jacobian: list[Vector], rest: Vector, order: int, count: int, prime: int) -> Vector:
    """The u with (order + j)·u_j = rest_j + (jacobian·u)_(j-1) for j < count, half by half."""
    if count == 1:
        return [r.truncate(1) * pow(order, -1, prime) for r in rest]
    half = count // 2
    low = _linearised(jacobian, rest, order, half, prime)
    later = []
    for r, row in zip(rest, jacobian, strict=True):
        for entry, u in zip(row, low, strict=True):
            r = r + entry.mul_low(u, count - 1).left_shift(1)
        later.append(r.truncate(count).right_shift(half))
    high = _linearised(jacobian, later, order + half, count - half, prime)
    return [a + b.left_shift(half) for a, b in zip(low, high, strict=True)]


def first_relation(
    system: System, place: Place, start: Sequence[int], monomials: Sequence[Monomial]
) -> Mapping[int, int] | None:
    """The first linear relation among the monomials along the solution through `start`.

    It is given by its non-zero coefficients, by position. It has the earliest possible last
    monomial, and holds to a high order in the time. The result is None if the monomials are
    independent.
    """
    rows = len(monomials) + _SPARE_ROWS
    powers = _Powers(trajectory(system, place, start, rows), rows)
    series = (powers[monomial].coeffs() for monomial in monomials)
    return next(kernel([column + [0] * (rows - len(column)) for column in series], place), None)
