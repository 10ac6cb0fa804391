"""Approximations to all the members of a stratum, grown by one Darboux point at a time.

As an eigenvalue tends to infinity, two roots merge with its Darboux point between them. Read
backwards, each solution with n points comes from one with n - 1, by splitting a root in two. There
are exactly as many such splittings as Bézout's bound allows solutions, so no path is wasted. Until
the last stage the weights are turned by random angles, which keeps the paths apart.

So the solutions form a tree, and a large one is grown in parts. Each part grows the trunk, and then
only its own share of the branches.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from darboux.tasks.methods.homogeneous.continuation import tracking
from darboux.tasks.methods.homogeneous.continuation.discs import Complexes, Mask
from darboux.tasks.methods.homogeneous.continuation.fingerprints import (
    Integers,
    fingerprints,
    twins,
)
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape

_TOLERANCES = (0.05, 0.005, 0.0005)
_CHUNK = 20_000
_BRANCHES = 24  # of a part at least, so that the parts are about equally large
_ASKEW, _TIE = 0.4 + 0.7j, 1e-8


class PathShare(NamedTuple):
    """One of `among` parts, numbered from 0."""

    number: int
    among: int


WHOLE = PathShare(0, 1)


@dataclass(frozen=True)
class _Stage:
    points: Complexes
    bundles: Integers  # for each root, which of the final roots are still merged in it
    mu: Complexes  # of each bundle
    gamma: Complexes


class _Growth:
    def __init__(self, shape: Shape, seed: int) -> None:
        self.shape, chance = shape, np.random.default_rng(seed)
        counts = Counter(shape.mu)
        # A bundle is a number in mixed radix, so that bundles add as numbers do.
        self.contents = np.array(list(itertools.product(*(range(n + 1) for n in counts.values()))))
        self.true_mu = np.array(list(counts), dtype=np.complex128)
        self.true_gamma = np.array(shape.gamma, dtype=np.complex128)
        self.kinds = np.array([shape.gaps.index(gap) for gap in shape.gaps])
        angles = chance.uniform(0.2, 0.7, (2, shape.size))
        self.turns = np.exp(1j * angles * chance.choice([-1, 1], angles.shape))

    def weights(self, count: int) -> tuple[Complexes, Complexes]:
        if count == self.shape.size:
            return self.contents @ self.true_mu, self.true_gamma
        mu = self.contents @ (self.true_mu * self.turns[0, : len(self.true_mu)])
        gamma = (self.true_gamma * self.turns[1, self.kinds])[:count]
        return mu, gamma * (1 / (1 + mu[-1]) - 1) / gamma.sum()

    def first(self) -> _Stage:
        mu, gamma = self.weights(1)
        return _Stage(np.array([[1 + mu[-1], 1]]), np.array([[len(mu) - 1]]), mu, gamma)

    def share(self, stage: _Stage, part: PathShare) -> _Stage:
        """By fingerprint, so that every machine divides the solutions alike."""
        kinds = self.kinds[: len(stage.gamma)] + len(stage.mu)
        classes = np.hstack([stage.bundles, np.broadcast_to(kinds, stage.bundles.shape)])
        rows = np.argsort(fingerprints(stage.points, classes).real)[part.number :: part.among]
        return replace(stage, points=stage.points[rows], bundles=stage.bundles[rows])

    def following(self, stage: _Stage, is_share: bool = False) -> _Stage:
        """Each solution ends one path for each point that may have come last. If the stage is a
        share, those paths may lie in several shares, and only one keeps the solution."""
        n = len(stage.gamma) + 1
        mu, gamma = self.weights(n)
        splits = self._splits(stage.bundles)
        points = np.empty((len(splits), 2 * n), dtype=np.complex128)
        bundles = np.empty((len(splits), n), dtype=np.int64)
        prints = np.empty(len(splits), dtype=np.complex128)
        reached = np.zeros(len(splits))
        doubtful, kinds = np.arange(len(splits)), self.kinds[:n] + len(mu)
        alike = kinds == kinds[-1]
        copies = 1 if is_share else alike.sum()
        if is_share:
            kinds[-1] = kinds.max() + 1  # so that the ends of those paths are told apart
        for tolerance in _TOLERANCES:
            for start in range(0, len(doubtful), _CHUNK):
                rows = doubtful[start : start + _CHUNK]
                x, velocities, own = _opened(stage, splits[rows], gamma[-1])
                ends = [
                    np.hstack([m[own], np.broadcast_to(g, own.shape)])
                    for m, g in ((stage.mu, np.append(stage.gamma, 0)), (mu, gamma))
                ]
                reached[rows] = tracking.follow(x, velocities, ends[0], ends[1], tolerance)
                good = reached[rows] == 1
                rows, x, own = rows[good], x[good], own[good]
                classes = np.hstack([own, np.broadcast_to(kinds, own.shape)])
                points[rows], bundles[rows] = x, own
                prints[rows] = fingerprints(x, classes)
            rows = np.flatnonzero(reached == 1)
            leaders = twins(prints[rows])
            odd = rows[np.bincount(leaders)[leaders] != copies]
            doubtful = np.concatenate([odd, np.flatnonzero(reached < tracking.NEARLY)])
            if not len(doubtful):
                break
        kept = rows[np.unique(leaders)]
        if is_share and alike.sum() > 1:
            kept = kept[_last_is_foremost(points[kept], alike)]
        return _Stage(points[kept], bundles[kept], mu, gamma)

    def _splits(self, bundles: Integers) -> Integers:
        """Rows of a solution, one of its roots, and the bundle that leaves that root."""
        found = []
        for part, content in enumerate(self.contents[1:], 1):
            holds = (self.contents >= content).all(axis=1)
            holds[part] = False
            places = np.argwhere(holds[bundles])
            found.append(np.column_stack([places, np.full(len(places), part)]))
        return np.concatenate(found)


def _last_is_foremost(x: Complexes, alike: Mask) -> Mask:
    """Whether the last Darboux point leads those like it, in an order that no rotation changes."""
    n = len(alike)
    ratios = x[:, None, :n] / x[:, n:][:, alike, None]
    ranks = (1 / (1 + np.abs(ratios - _ASKEW))).sum(axis=2)
    leads: Mask = ranks[:, -1] > ranks.max(axis=1) - _TIE
    return leads


def _opened(
    stage: _Stage, splits: Integers, gamma: complex
) -> tuple[Complexes, Complexes, Integers]:
    """The points, velocities and bundles with which the paths begin."""
    (solutions, places, parts), n = splits.T, len(stage.gamma)
    rows, old = np.arange(len(splits)), stage.points[solutions]
    root = old[rows, places]
    points = np.column_stack([old[:, :n], root, old[:, n:], root])
    bundles = np.column_stack([stage.bundles[solutions], parts])
    bundles[rows, places] -= parts
    a, b = stage.mu[bundles[rows, places]], stage.mu[parts]
    speed = root * np.sqrt(-gamma * (a + b) / (a * b))
    velocities = np.zeros_like(points)
    velocities[rows, places], velocities[:, n], velocities[:, -1] = (
        b * speed,
        -a * speed,
        (b - a) * speed,
    )
    return points, velocities, bundles


def approximations(shape: Shape, seed: int, part: PathShare = WHOLE) -> Complexes:
    """Approximate members, one in each row: the roots, then the Darboux points.

    Both are in the order of the shape's own lists. Nothing is proved of them.
    """
    growth = _Growth(shape, seed)
    stage, is_share = growth.first(), False
    for n in range(1, shape.size):
        # The trunk holds all copies of the pinned point, which the paths do not treat alike.
        may_branch = shape.gaps[n] != shape.gaps[0] and len(stage.points) >= _BRANCHES * part.among
        if may_branch and part != WHOLE and not is_share:
            stage, is_share = growth.share(stage, part), True
        stage = growth.following(stage, is_share)
    if part != WHOLE and not is_share:
        stage = growth.share(stage, part)
    order = np.argsort(-stage.bundles, axis=1, kind="stable")
    roots = np.take_along_axis(stage.points[:, : shape.size], order, axis=1)
    return np.hstack([roots, stage.points[:, shape.size :]])
