"""Certified members of a stratum, and the proof that none is missing."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from darboux.tasks.methods.homogeneous.continuation import growth
from darboux.tasks.methods.homogeneous.continuation.certificates import (
    Balls,
    Configurations,
    certified,
    refined,
)
from darboux.tasks.methods.homogeneous.continuation.counting import ATTEMPTS, Ends, reaches_bound
from darboux.tasks.methods.homogeneous.continuation.discs import Complexes, Discs, Mask, Reals
from darboux.tasks.methods.homogeneous.continuation.fingerprints import (
    RADIUS,
    Integers,
    fingerprints,
    twins,
)
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.continuation.summaries import MemberSummary, weight_of

_CHUNK = 2048


@dataclass(frozen=True)
class CertifiedMembers:
    """Simple solutions that differ up to rotation, each within its radius of its centre."""

    shape: Shape
    centres: Complexes
    radii: Reals

    def __len__(self) -> int:
        return len(self.radii)

    def __getitem__(self, chosen: Mask | Integers) -> "CertifiedMembers":
        return CertifiedMembers(self.shape, self.centres[chosen], self.radii[chosen])

    def non_zero(self, formula: Callable[[Configurations], Balls]) -> Mask:
        """For each member, whether double precision proves that the formula is not zero there."""
        shown = np.zeros(len(self), dtype=np.bool_)
        with np.errstate(all="ignore"):
            for start in range(0, len(self), _CHUNK):
                part = slice(start, start + _CHUNK)
                x = Discs.around(self.centres[part], self.radii[part, None])
                shown[part] = formula(Configurations.of(self.shape, x)).non_zero
        return shown

    def closely(self, j: int) -> Configurations | None:
        """Member j of a complete list, in balls of the working precision; None if that is too
        low.

        A solution with distinct points, within RADIUS of the centre, has the fingerprint of this
        member and of no other.
        """
        balls = refined(self.shape, self.centres[j])
        if balls is None or not all(
            abs(b / c - 1) < RADIUS / 2
            for b, c in zip(balls, self.centres[j].tolist(), strict=True)
        ):
            return None
        is_apart = not any(a.overlaps(b) for a, b in itertools.combinations(balls, 2))
        return Configurations.of(self.shape, balls) if is_apart else None

    @property
    def fingerprints(self) -> Complexes:
        """For each member, a number that no rotation or renumbering of its points changes."""
        shape = self.shape
        classes = [*map(shape.multiplicities.index, shape.multiplicities)]
        classes += [shape.size + shape.gaps.index(gap) for gap in shape.gaps]
        return fingerprints(self.centres, np.array(classes))

    @functools.cached_property
    def rotations(self) -> Integers:
        """For each member, a multiple of the number of rotations that keep it.

        That number divides every n with Σ ρⁿ ≠ 0. In a complete list, the result is the number
        itself.
        """
        orders = np.full(len(self), self.shape.symmetry)
        for n in range(1, self.shape.size + 1):
            if (orders > 1).any():
                shown = self.non_zero(functools.partial(_power_sum, n))
                orders[shown] = np.gcd(orders[shown], n)
        return orders

    def summary(self) -> MemberSummary:
        """All that the count needs of them."""
        outside, inside = (self.non_zero(functools.partial(moment, end)) for end in (1, -1))
        return MemberSummary.of(self.fingerprints, self.rotations, outside, inside)


def _power_sum(n: int, at: Configurations) -> Balls:
    return functools.reduce(lambda power, _: power * at.points, range(1, n), at.points).sum(-1)


def moment(end: int, at: Configurations) -> Balls:
    """A multiple of Σ m·r for the end 1, and of Σ m/r for the end -1."""
    return (at.mu * at.roots if end > 0 else at.mu / at.roots).sum(-1)


def _distinct(found: CertifiedMembers) -> CertifiedMembers:
    return found[np.unique(twins(found.fingerprints))]


def members_of_part(shape: Shape, seed: int, part: growth.PathShare) -> CertifiedMembers:
    """Those that some of the paths lead to, in the order of their fingerprints."""
    guesses = growth.approximations(shape, seed, part)
    found = _distinct(CertifiedMembers(shape, *certified(shape, guesses)))
    return found[np.argsort(found.fingerprints.real)]


class _Tally:
    def __init__(self) -> None:
        self._found: dict[Shape, CertifiedMembers] = {}
        self._seeds: dict[Shape, int] = {}

    def members(self, shape: Shape, seed: int) -> CertifiedMembers:
        """Those that this seed or an earlier one has found."""
        if self._seeds.get(shape) != seed:
            centres, radii = certified(shape, growth.approximations(shape, seed))
            if (known := self._found.get(shape)) is not None:
                centres, radii = np.vstack([known.centres, centres]), np.append(known.radii, radii)
            self._found[shape] = _distinct(CertifiedMembers(shape, centres, radii))
            self._seeds[shape] = seed
        return self._found[shape]

    def weight(self, seed: int, shape: Shape, ends: Ends) -> Fraction:
        """Of the simple members, with a moment that is not zero at each end that joins a neck."""
        found = self.members(shape, seed)
        for end in ends:
            found = found[found.non_zero(functools.partial(moment, end))]
        return weight_of(found.rotations)


def all_members(shape: Shape, seed: int) -> CertifiedMembers | None:
    """Every member of the stratum with this shape, each certified.

    The result is None if the count does not reach the bound, as when some solutions are multiple or
    form a curve.
    """
    tally = _Tally()
    for attempt in range(seed, seed + ATTEMPTS):
        if reaches_bound(shape, functools.partial(tally.weight, attempt)):
            return tally.members(shape, attempt)
    return None
