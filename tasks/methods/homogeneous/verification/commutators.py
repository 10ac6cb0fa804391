"""A stored commutator again, from other equations, in floating point.

The section is s = r^k instead of the radial momentum. With v² = 2(1 - s), f = F(z·exp(iθ))/F(z) and
R = (1 - (2s(f - 1) + P²)/v²)^(-1/2), the orbits of energy 1 satisfy

    dθ/dv = -P·R/(ks)          dP/dv = v·P/(ks) + f'·R/k.

The loop a goes round v = √2, and b from v = 1 to -1, followed by P → -P.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

_STEPS, _HALVINGS = 100, 8
_MARGIN = 100  # how far a commutator must stand above the difference between two step sizes


def is_obstruction(k: int, f: Sequence[complex], words: Sequence[str], order: int) -> bool:
    """Whether the words have unipotent linear parts, and jets that do not commute.

    `f` holds the Taylor coefficients in θ, up to the degree order + 1.
    """
    import numpy as np  # slow to load, and no run needs it

    coarse = None
    for steps in (_STEPS << n for n in range(_HALVINGS)):
        letters = _loops(k, f, order, steps)
        u, v = (functools.reduce(np.matmul, map(letters.__getitem__, word)) for word in words)
        top = (slice(-order - 1, None), slice(2))  # the terms of the stated order, of θ and P
        fine, size = (u @ v - v @ u)[top], (abs(u) @ abs(v) + abs(v) @ abs(u))[top]
        if coarse is not None:
            defect = max(
                abs(np.trace(m[:2, :2]) - 2) + abs(np.linalg.det(m[:2, :2]) - 1) for m in (u, v)
            )
            error = abs(fine - coarse).max() + 1e-13 * size.max()
            if defect < 1e-6 and abs(fine).max() > _MARGIN * error:
                return True
        coarse = fine
    return False


def _loops(k: int, f: Sequence[complex], order: int, steps: int) -> dict[str, Any]:
    import numpy as np

    basis = [(n - j, j) for n in range(order + 1) for j in range(n + 1)]

    def matrix(entry: Callable[[int, int, int, int], complex]) -> Any:
        return np.array([[entry(i, j, p, q) for p, q in basis] for i, j in basis], dtype=complex)

    times_f = matrix(lambda i, j, p, q: f[i - p] if j == q and i > p + 1 else 0)  # by f - 1
    times_slope = matrix(lambda i, j, p, q: (i - p + 1) * f[i - p + 1] if j == q and i > p else 0)
    times_p = matrix(lambda i, j, p, q: (i, j) == (p, q + 1))
    by_theta = matrix(lambda i, j, p, q: p * ((i, j) == (p - 1, q)))
    by_p = matrix(lambda i, j, p, q: q * ((i, j) == (p, q - 1)))
    square, shear, stretch, push = (
        times_p @ times_p,
        times_p @ by_theta,
        times_p @ by_p,
        times_slope @ by_p,
    )
    identity = np.eye(len(basis), dtype=complex)

    def field(v: Any) -> Any:
        s = 1 - v * v / 2
        excess, root = (2 * s * times_f + square) / v**2, identity
        for j in range(order // 2, 0, -1):
            root = identity + excess @ root * ((2 * j - 1) / (2 * j))
        return (root @ (shear / s - push) - v / s * stretch) / k

    def along(path: Callable[[Any], tuple[Any, Any]]) -> Any:
        """`path` gives v and its derivative on [0, 1]. This is the classical Runge-Kutta method,
        with the matrices of many steps made at once."""
        total, h = identity, 1 / steps
        for start in range(0, steps, _STEPS):
            v, speed = path((start + np.arange(2 * _STEPS + 1) / 2)[:, None, None] * h)
            slopes = field(v) * speed
            k1, middle, last = slopes[:-1:2], slopes[1::2], slopes[2::2]
            k2 = middle @ (identity + h / 2 * k1)
            k3 = middle @ (identity + h / 2 * k2)
            for change in h / 6 * (k1 + 2 * k2 + 2 * k3 + last @ (identity + h * k3)):
                total = total + change @ total
        return total[1:, 1:]

    def line(start: float, end: float) -> Any:
        return along(lambda time: (start + (end - start) * time, end - start))

    def arc(centre: float, arm: float, angle: float) -> Any:
        return along(lambda time: (centre + (z := arm * np.exp(1j * angle * time)), 1j * angle * z))

    # Solutions oscillate along the real axis and grow off it, so the paths keep close to it.
    reach, pole = min(1.0, abs(k) / math.sqrt(abs(2 * f[2]))), math.sqrt(2)
    out = line(1, pole - 0.4 * reach)
    a = np.linalg.solve(out, arc(pole, -0.4 * reach, math.tau) @ out)
    across = line(-reach, -1) @ arc(0, reach, math.pi) @ line(1, reach)
    b = np.diag([(-1.0) ** j for _, j in basis[1:]]) @ across
    return {"a": a, "A": np.linalg.inv(a), "b": b}
