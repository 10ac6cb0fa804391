"""Many orbits at once, and the points at which they cross a line.

A step is Verlet's method with 1, 2, …, 6 substeps, extrapolated to order 12. Each orbit has a step
size of its own, so that one which grazes a pole does not hold up the others.
"""

import math
from dataclasses import dataclass

import numpy as np

from darboux.pictures.sections.forces import Array, Forces

MOST_DRIFT = 1e-6  # of the energy, as a share of the kinetic energy; beyond it an orbit ends
FEWEST_CROSSINGS = 20
_MOST_CROSSINGS = 500
_TOLERANCE = 1e-9
_WORK = 75_000  # steps times operations; it takes a few seconds
_ESCAPE = 100  # times the size of the section
_SUBSTEPS = np.arange(1, 7)


def _weights(counts: Array) -> Array:
    """Of the results with these numbers of substeps, for the limit of infinitely many."""
    return np.array([math.prod(n * n / (n * n - m * m) for m in counts if m != n) for n in counts])


_BEST = _weights(_SUBSTEPS)
_ERROR = _BEST - np.array([0, *_weights(_SUBSTEPS[1:])])


@dataclass(frozen=True)
class SectionLine:
    """The line on which the coordinate of the number `axis` has this value."""

    axis: int
    value: float


@dataclass(frozen=True)
class Crossings:
    """For each orbit that keeps returning, two rows: the other coordinate, and its momentum."""

    orbits: list[Array]
    dropped: int  # orbits that escaped, met a pole, or hardly returned
    drift: float  # the largest error of the energy at a point, as a share of the kinetic energy


def step(forces: Forces, state: Array, h: Array) -> tuple[Array, Array]:
    """The state (x, y, px, py) after the time h, and an estimate of its error."""
    count, levels = state.shape[1], len(_SUBSTEPS)
    small = (h / _SUBSTEPS[:, None]).ravel()
    drift = small / forces.masses
    moved = np.tile(state, levels)
    q, p = moved[:2], moved[2:]
    q += drift * p / 2
    for level in range(levels):  # those with the fewest substeps finish first
        active, going_on = slice(level * count, None), slice((level + 1) * count, None)
        p[:, active] += small[active] * forces.force(q[:, active])
        q[:, going_on] += drift[:, going_on] * p[:, going_on]
    q += drift * p / 2
    changes = moved.reshape(4, levels, count) - state[:, None]
    return state + _BEST @ changes, _ERROR @ changes


def crossings(forces: Forces, starts: Array, line: SectionLine, size: float) -> Crossings:
    """Follow each start forwards and backwards. `size` is a typical length of the orbits.

    A crossing against the direction of the section counts with the opposite momentum: it is a
    crossing of the same orbit run backwards.
    """
    count = starts.shape[1]
    state = np.hstack([starts, starts * np.array([[1], [1], [-1], [-1]])])
    energy = float(np.median(forces.energy(starts[:2], starts[2:])))
    kinetic = energy - float(np.median(forces.potential(starts[:2])))
    brackets, escaped = _follow(forces, state, line, size, energy, kinetic)
    points = _on_line(forces, brackets, line)
    errors = np.abs(forces.energy(points[:2], points[2:]) - energy)
    errors /= np.maximum(kinetic, (points[2:] ** 2 / forces.masses).sum(axis=0) / 2)
    is_good = (errors < MOST_DRIFT) & (np.abs(points[line.axis] - line.value) < 1e-7 * size)
    other = 1 - line.axis
    shown = np.array([points[other], points[2 + other] * np.sign(points[2 + line.axis])])
    kept = [
        own
        for j in range(count)
        if not (escaped[j] or escaped[j + count])
        if (own := is_good & (brackets[6] % count == j)).sum() >= FEWEST_CROSSINGS
    ]
    drift = max((float(errors[own].max()) for own in kept), default=0.0)
    return Crossings([shown[:, own] for own in kept], count - len(kept), drift)


def _follow(
    forces: Forces, state: Array, line: SectionLine, size: float, energy: float, kinetic: float
) -> tuple[Array, Array]:
    """The steps that cross the line, and which orbits escape.

    Each column has the state before the step, its time, the share of it before the line, and the
    number of the orbit.
    """
    speeds = np.sqrt(2 * kinetic / forces.masses)
    scale = np.vstack([[[size], [size]], speeds * forces.masses])
    period, origin = size / float(speeds.max()), state[:2].copy()
    numbers, h = np.arange(state.shape[1]), np.full(state.shape[1], period / 100)
    escaped, found = np.zeros(len(numbers), bool), np.zeros(len(numbers), int)
    brackets = [np.zeros((7, 0))]
    for turn in range(max(200, _WORK // (20 + forces.size))):
        new, error = step(forces, state, h)
        share = np.nan_to_num(np.abs(error / scale).max(axis=0) / _TOLERANCE, nan=np.inf)
        before, after = state[line.axis] - line.value, new[line.axis] - line.value
        if (crossed := (share <= 1) & (before * after < 0)).any():
            brackets.append(np.vstack([state, h, before / (before - after), numbers])[:, crossed])
            found[numbers[crossed]] += 1
        state = np.where(share <= 1, new, state)
        h = np.minimum(h * np.clip(0.8 * share ** (-1 / 11), 0.2, 3), 3 * period)
        if turn % 10 == 9:
            far = np.abs(state[:2] - origin[:, numbers]).max(axis=0) > _ESCAPE * size
            escaped[numbers[far]] = True
            # Near a pole the two parts of the energy are large, and so are their errors.
            own = np.maximum(kinetic, (state[2:] ** 2 / forces.masses).sum(axis=0) / 2)
            is_exact = np.abs(forces.energy(state[:2], state[2:]) - energy) < MOST_DRIFT * own
            alive = ~far & is_exact & (h > 1e-12 * period) & (found[numbers] < _MOST_CROSSINGS)
            if not alive.any():
                break
            state, h, numbers = state[:, alive], h[alive], numbers[alive]
    return np.hstack(brackets), escaped


def _on_line(forces: Forces, brackets: Array, line: SectionLine) -> Array:
    """Newton's method for the time of each crossing."""
    parts = []
    for first in range(0, brackets.shape[1], 1000):
        part = brackets[:, first : first + 1000]
        state, whole, h = part[:4], part[4], part[4] * part[5]
        for _ in range(4):
            point = step(forces, state, h)[0]
            speed = point[2 + line.axis] / forces.masses[line.axis]
            h = np.clip(h - (point[line.axis] - line.value) / speed, 0, whole)
        parts.append(point)
    return np.hstack([np.zeros((4, 0)), *parts])
