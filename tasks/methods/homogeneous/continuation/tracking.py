"""The compiled path tracker. It only proposes: nothing here is trusted.

Along a path the weights μ and γ are linear in t², except that γ_0 keeps their relation true. A step
is a cubic extrapolation and two Newton corrections. Errors are measured against the distances
between roots and Darboux points, which are about 1/√λ.
"""

import cmath
import functools
import math

import numpy as np

from darboux.tasks.compilation import compile_and_cache
from darboux.tasks.methods.homogeneous.continuation.discs import Complexes, Reals

_MOST_STEPS = 3000
_LEAST_STEP = 1e-14
_LEAP = 30.0
_NOISE = 1e-6  # a correction below this need not shrink further
_CONVERGED = 1e-9
NEARLY = 1 - 1e-11  # a path that fails so late ends in a degenerate configuration

_compiled = functools.partial(
    compile_and_cache, fastmath={"contract", "reassoc", "nsz"}, error_model="numpy"
)


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _inverse(z: complex) -> complex:
    scale = 1.0 / _norm(z)
    return complex(z.real * scale, -z.imag * scale)


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _solve_symmetric(s: Complexes, sides: Complexes) -> None:
    """For two right sides, in place, from the lower triangle and with no pivoting."""
    n = len(s)
    for j in range(n - 1, -1, -1):
        s[j, j] = _inverse(s[j, j])
        for i in range(j):
            w = s[j, i] * s[j, j]
            sides[0, i] -= w * sides[0, j]
            sides[1, i] -= w * sides[1, j]
            for m in range(i + 1):
                s[i, m] -= w * s[j, m]
    for j in range(n):
        p, q = sides[0, j], sides[1, j]
        for i in range(j):
            p -= s[j, i] * sides[0, i]
            q -= s[j, i] * sides[1, i]
        sides[0, j], sides[1, j] = p * s[j, j], q * s[j, j]


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _correct(x: Complexes, weights: Complexes, out: Complexes, work: Complexes) -> float:
    """One Newton step in the logarithms, and its size. `weights` holds μ and γ, then their rates;
    `out` gets the step, then the tangent.

    The equation at ρ_j holds no other ρ. So those are eliminated, and a symmetric system is left.
    """
    n = len(x) // 2
    u, s, near, pivots = work[0], work[1], work[2], work[3, 0]
    for i in range(n):
        out[0, i], out[1, i] = -weights[0, i], 0
        for m in range(i + 1):
            s[i, m] = 0
    for j in range(n):
        value, rate, slope = 1 + 0j, 0j, 0j
        for i in range(n):
            e = x[n + j] * _inverse(x[n + j] - x[i])
            f = weights[0, i] * (1 - e)
            near[j, i], u[j, i] = max(1.0, _norm(e)), e * f
            value += weights[0, i] * e
            rate += weights[1, i] * e
            slope += u[j, i]
            out[0, i] -= weights[0, n + j] * f
            out[1, i] -= weights[1, n + j] * f
            s[i, i] += weights[0, n + j] * u[j, i]
        pivots[j] = _inverse(slope) if j else 0j
        out[0, n + j], out[1, n + j] = -value * pivots[j], -rate * pivots[j]
    for j in range(1, n):
        for i in range(n):
            w = weights[0, n + j] * u[j, i]
            out[0, i] += w * out[0, n + j]
            out[1, i] += w * out[1, n + j]
            w *= pivots[j]
            for m in range(i + 1):
                s[i, m] -= w * u[j, m]
    _solve_symmetric(s, out)
    size = 0.0
    for j in range(n):
        p, q = 0j, 0j
        for i in range(n):
            p += u[j, i] * out[0, i]
            q += u[j, i] * out[1, i]
        out[0, n + j] += p * pivots[j]
        out[1, n + j] += q * pivots[j]
        for i in range(n):
            size += _norm(out[0, n + j] - out[0, i]) * near[j, i].real
    for i in range(2 * n):
        x[i] += x[i] * out[0, i]
    return math.sqrt(size / n)


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _weights_at(t: float, first: Complexes, last: Complexes, weights: Complexes) -> None:
    n = len(first) // 2
    total, rate, rest, rest_rate = 1 + 0j, 0j, 1 + 0j, 0j
    for i in range(2 * n):
        weights[0, i] = first[i] * ((1 - t) * (1 + t)) + last[i] * (t * t)
        weights[1, i] = (last[i] - first[i]) * (2 * t)
        if i < n:
            total, rate = total + weights[0, i], rate + weights[1, i]
        elif i > n:
            rest, rest_rate = rest + weights[0, i], rest_rate + weights[1, i]
    ratio = _inverse(total)
    weights[0, n], weights[1, n] = ratio - rest, -ratio * ratio * rate - rest_rate


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _follow(
    x: Complexes,
    v: Complexes,
    first: Complexes,
    last: Complexes,
    tolerance: float,
    rows: Complexes,
    work: Complexes,
) -> float:
    y, weights, out, curve = rows[0, 0], rows[1], rows[2], rows[3]
    for i in range(len(x)):
        curve[0, i] = curve[1, i] = 0
    t, h, leap_below = 0.0, 0.1, 0.05
    for _ in range(_MOST_STEPS):
        # Toward a chain the points go as powers of 1 - t, which no cubic follows far.
        leaps = h < 1 - t < leap_below and t <= NEARLY
        after = 1 - (1 - t) / _LEAP if leaps else 1.0 if t > NEARLY else min(t + h, 1.0)
        h = h if leaps else after - t
        for i in range(len(x)):
            if leaps:
                y[i] = x[i] * cmath.exp(v[i] * _inverse(x[i]) * ((1 - t) * math.log(_LEAP)))
            else:
                y[i] = x[i] + h * (v[i] + h * (curve[0, i] + h * curve[1, i]))
        _weights_at(after, first, last, weights)
        error = _correct(y, weights, out, work)
        if error < 4 * tolerance:
            second = _correct(y, weights, out, work)
            if not second < max(_NOISE, _LEAST_STEP / (1 - after) if after < 1 else 0.0):
                error = max(second / error, error) if second < 1 else 1.0
        if not error < 4 * tolerance:
            if leaps:
                leap_below = (1 - t) / 4
                continue
            h *= 0.5 if t else 0.2
            if h < _LEAST_STEP * max(t, _LEAST_STEP) or t > NEARLY:
                break
            continue
        for i in range(len(x)):
            slope, tangent = (y[i] - x[i]) * (1 / h), y[i] * out[1, i]
            curve[0, i] = (2 * tangent + v[i] - 3 * slope) * (1 / h)
            curve[1, i] = (tangent + v[i] - 2 * slope) * (1 / (h * h))
            if leaps:
                curve[0, i] = curve[1, i] = 0
            x[i], v[i] = y[i], tangent
        t = after
        if t == 1:
            for _ in range(5):
                error = _correct(x, weights, out, work)
                if error < _CONVERGED:
                    break
            return 1.0 if error < 4 * tolerance else 0.0
        h = (1 - t) / 8 if leaps else h * min(2.5, (tolerance / (error + 1e-30)) ** 0.25)
    return t


@_compiled  # type: ignore[untyped-decorator, unused-ignore]
def _follow_each(
    points: Complexes,
    velocities: Complexes,
    first: Complexes,
    last: Complexes,
    tolerance: float,
    rows: Complexes,
    work: Complexes,
    reached: Reals,
) -> None:
    for j in range(len(points)):
        reached[j] = _follow(points[j], velocities[j], first[j], last[j], tolerance, rows, work)


def follow(
    points: Complexes, velocities: Complexes, first: Complexes, last: Complexes, tolerance: float
) -> Reals:
    """Move each point from its first weights toward its last, and return the t that it reached."""
    n, reached = points.shape[1] // 2, np.zeros(len(points))
    rows, work = np.zeros((4, 2, 2 * n), np.complex128), np.zeros((4, n, n), np.complex128)
    _follow_each(points, velocities, first, last, tolerance, rows, work, reached)
    return reached
