"""Proofs that an approximation is near a simple solution.

Let g be the equations in the logarithms of all points but ρ_0, H their Jacobian and Y any matrix.
If ‖Y·g‖ ≤ R/2 at the centre, and ‖1 - Y·H‖ ≤ 1/2 within R of it in the maximum norm, then
x - Y·g(x) is a contraction there. So there is one solution within R, and it is simple.

The formulas take `Discs`, or arrays of FLINT's balls for what double precision cannot prove.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np
from flint import acb, acb_mat, arb, ctx

from darboux.tasks.algebra.polynomials import rational
from darboux.tasks.methods.homogeneous.continuation.discs import Complexes, Discs, Reals
from darboux.tasks.methods.homogeneous.continuation.fingerprints import RADIUS
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape

Balls = Any  # Discs, or an array of acb

_CHUNK = 256  # configurations at a time, so that the arrays stay in the cache
FIRST_PRECISION = 192  # bits
_NEWTON_STEPS = 10


def flint_balls(values: Sequence[Fraction]) -> Balls:
    """The fractions as an array of FLINT's balls, at the working precision."""
    return np.array([acb(rational(value)) for value in values], dtype=object)


@dataclass(frozen=True)
class Configurations:
    """The roots and Darboux points of one member or of many, in balls, with their weights.

    The last axis numbers the points, and any axes before it number the members.
    """

    roots: Balls
    points: Balls
    mu: Balls
    gamma: Balls

    @classmethod
    def of(cls, shape: Shape, x: Balls) -> Self:
        """From rows that hold the p roots, and then the p Darboux points."""
        lift: Callable[[Sequence[Fraction]], Balls]
        lift = Discs.of if isinstance(x, Discs) else flint_balls
        return cls(x[..., : shape.size], x[..., shape.size :], lift(shape.mu), lift(shape.gamma))

    @property
    def size(self) -> int:
        """The number p of roots, which is also that of the Darboux points."""
        return len(self.mu)

    def fractions(self) -> Balls:
        """ρ_j/(ρ_j - r_i), in row j and column i."""
        return self.points[..., :, None] / (self.points[..., :, None] - self.roots[..., None, :])

    def equations(self) -> Balls:
        """The 2p - 1 values that vanish at a member: k0/L at each root, L/k0 at each ρ but ρ_0."""
        e = self.fractions()
        at_roots = ((1 - e) * self.gamma[:, None]).sum(-2) + 1
        at_points = (e * self.mu).sum(-1) + 1
        return _arranged(lambda a, b: np.concatenate([a, b[..., 1:]], -1), at_roots, at_points)

    def jacobian(self) -> Balls:
        """The derivatives of `equations` by the logarithms of all points but ρ_0."""
        e = self.fractions()
        slopes = e * (1 - e)
        above, below = slopes * self.gamma[:, None], slopes * self.mu
        return _arranged(_in_blocks, above.sum(-2), -above, -below, below.sum(-1))


def _arranged(arrange: Callable[..., Any], *parts: Balls) -> Balls:
    """For a function that only moves entries."""
    if isinstance(parts[0], Discs):
        return Discs(arrange(*(p.centres for p in parts)), arrange(*(p.radii for p in parts)))
    return arrange(*parts)


def _in_blocks(first: Any, above: Any, below: Any, second: Any) -> Any:
    n = first.shape[-1]
    matrix = np.zeros((*first.shape[:-1], 2 * n - 1, 2 * n - 1), dtype=first.dtype)
    matrix[..., :n, n:] = above[..., 1:, :].swapaxes(-1, -2)
    matrix[..., n:, :n] = below[..., 1:, :]
    matrix[..., range(2 * n - 1), range(2 * n - 1)] = np.concatenate([first, second[..., 1:]], -1)
    return matrix


def certified(shape: Shape, guesses: Complexes) -> tuple[Complexes, Reals]:
    """The guesses that pass Krawczyk's test, as centres with radii of at most RADIUS.

    Within each radius there is a simple solution whose points are distinct.
    """
    centres, radii = guesses.copy(), np.full(len(guesses), np.inf)
    with np.errstate(all="ignore"):
        for start in range(0, len(guesses), _CHUNK):
            radii[start : start + _CHUNK] = _radii(shape, guesses[start : start + _CHUNK])
        for j in np.flatnonzero(~(radii <= RADIUS)):
            with ctx.workprec(FIRST_PRECISION):
                if (balls := refined(shape, guesses[j])) is not None:
                    near = Discs.of_balls(list(balls))
                    centres[j], radii[j] = near.centres, 2 * (near.radii / near.lower).max()
        proved = (radii > 0) & (radii <= RADIUS)
        for i in range(1, 2 * shape.size):
            x = Discs.around(centres[:, : i + 1], radii[:, None])
            proved &= (x[:, :i] - x[:, i:]).non_zero.all(axis=1) & x.non_zero.all(axis=1)
    return centres[proved], radii[proved]


def _radii(shape: Shape, x: Complexes) -> Reals:
    at_centre = Configurations.of(shape, Discs.exact(x))
    try:
        y = np.linalg.inv(at_centre.jacobian().centres)
    except np.linalg.LinAlgError:
        return np.full(len(x), np.inf)
    radii = 2 * (y @ at_centre.equations()[..., None]).upper.max(axis=(1, 2))
    nearby = Configurations.of(shape, Discs.around(x, radii[:, None]))
    defect = y @ nearby.jacobian() - Discs.exact(np.eye(y.shape[-1]))
    return np.where(defect.upper.sum(axis=2).max(axis=1) < 0.49, radii, np.inf)


def refined(shape: Shape, guess: Complexes) -> Balls | None:
    """Balls around a simple solution near the guess, at the working precision."""
    x, target = np.array([acb(complex(z)) for z in guess], dtype=object), ctx.prec
    halvings = (target // FIRST_PRECISION).bit_length()
    try:
        for bits in [FIRST_PRECISION] * _NEWTON_STEPS + [target >> j for j in range(halvings)][
            ::-1
        ]:
            with ctx.workprec(bits):
                at = Configurations.of(shape, x)
                step = _matrix(at.jacobian()).solve(
                    _matrix(at.equations()[:, None]), algorithm="approx"
                )
                moves = np.insert(np.array(step.entries(), dtype=object), shape.size, 0)
                x = np.array([z.mid() for z in x * (1 - moves)], dtype=object)
        at = Configurations.of(shape, x)
        y = _matrix(at.jacobian()).mid().inv().mid()
    except ZeroDivisionError:
        return None
    radius = 2 * sum(map(abs, (y * _matrix(at.equations()[:, None])).entries()), arb(0)).upper()
    balls = x * acb(arb(1, 2 * radius), arb(0, 2 * radius))
    defect = y * _matrix(Configurations.of(shape, balls).jacobian()) - 1
    is_proved = radius < RADIUS and 2 * sum(map(abs, defect.entries()), arb(0)) < 1
    return balls if is_proved else None


def _matrix(entries: Balls) -> acb_mat:
    return acb_mat(entries.tolist())
