"""Telling configurations apart, up to rotation and the order of like points."""

import numpy as np
from numpy.typing import NDArray

from darboux.tasks.methods.homogeneous.continuation.discs import Complexes

Integers = NDArray[np.int64]

# If each logarithm of a configuration is within RADIUS of the truth, its fingerprint is within
# 2·RADIUS and a rounding error. So two that are further apart than SAME differ in truth.
RADIUS = 1e-10
SAME = 5 * RADIUS
_POLE = 0.6 + 0.5j
_CHUNK = 2000


def fingerprints(points: Complexes, classes: Integers) -> Complexes:
    """For each row of points, a number that is the same for rotated and renumbered copies.

    Points of one class may be exchanged. The number is the mean of α_a·β_b/(1 + |x_a/x_b - ω|),
    where α and β are phases that depend on the class. As |ω| ≤ 1, a term changes by no more than
    log(x_a/x_b) does.
    """
    classes = np.broadcast_to(classes, points.shape)
    alpha, beta = np.exp(
        2j * np.pi * np.random.default_rng(0).random((classes.max(initial=0) + 1, 2))
    ).T
    found = np.empty(len(points), dtype=np.complex128)
    for start in range(0, len(points), _CHUNK):
        x, own = points[start : start + _CHUNK], classes[start : start + _CHUNK]
        terms = 1 / (1 + np.abs(x[:, :, None] * (1 / x)[:, None, :] - _POLE))
        found[start : start + _CHUNK] = (alpha[own][:, None, :] @ terms @ beta[own][:, :, None])[
            :, 0, 0
        ]
    found /= points.shape[1] ** 2
    return found


def twins(prints: Complexes) -> Integers:
    """For each fingerprint, the position of one that it may be equal to.

    The fingerprints that get their own position are proved to differ from one another.
    """
    order = np.argsort(prints.real, kind="stable")  # quick where sorted parts follow one another
    ranked, leader = prints[order], np.arange(len(prints))
    open_ = leader.copy()
    shift = 0
    while len(open_):
        shift += 1
        open_ = open_[open_ >= shift]
        open_ = open_[(ranked[open_] - ranked[open_ - shift]).real <= SAME]
        same = np.abs(ranked[open_] - ranked[open_ - shift]) <= SAME
        leader[open_[same]] = open_[same] - shift
        open_ = open_[~same]
    while (leader != leader[leader]).any():
        leader = leader[leader]
    found = np.empty_like(leader)
    found[order] = order[leader]
    return found
