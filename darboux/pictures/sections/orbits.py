"""Many orbits at once, and the points at which they cross a line.

SciPy's DOP853 takes all orbits as one system, since NumPy needs little longer for 64 than for one.
"""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import DOP853

from darboux.pictures.sections.forces import Array, Forces

MOST_DRIFT = 1e-6  # of the energy, as a share of the kinetic energy; beyond it an orbit ends
FEWEST_CROSSINGS = 20
_MOST_CROSSINGS = 400  # each way. They fill a curve, and more would only darken a cloud.
_TOLERANCE = 2e-10  # of a step, so that all steps together stay within MOST_DRIFT
_WORK = 130_000  # steps times operations; it takes a few seconds
_ROUND = 10  # steps, after which the orbits that have ended are taken out
_ESCAPE = 100  # times the size of the section
_FASTEST = 1e5  # times the usual kinetic energy: a single step's error then exceeds MOST_DRIFT
_SLOWING = 3  # times the usual force. A weaker one leaves the clock alone, which saves steps.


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


def crossings(forces: Forces, starts: Array, line: SectionLine, size: float) -> Crossings:
    """Follow each start, and its time reversal if H has one. `size` is a length of the orbits.

    Then a crossing against the direction of the section counts too, with the opposite momentum: it
    is a crossing of the same orbit run backwards.
    """
    count, motion = starts.shape[1], _Motion(forces, starts, size)
    backwards = [starts * np.array([[1], [1], [-1], [-1]])] * forces.is_reversible
    before, steps, numbers, escaped = motion.follow(np.hstack([starts, *backwards]), line)
    points = motion.onto(line, before, steps)
    errors = motion.drift(points)
    offsets = forces.wrapped(points[line.axis] - line.value, line.axis)
    other, sense = 1 - line.axis, np.sign(forces.flow(points)[line.axis])
    is_good = (errors < MOST_DRIFT) & (np.abs(offsets) < 1e-7 * size)
    is_good &= (sense > 0) | forces.is_reversible
    shown = np.array([points[other], points[2 + other] * sense])
    kept = [
        own
        for j in range(count)
        if not escaped[j::count].any()
        if (own := is_good & (numbers % count == j)).sum() >= FEWEST_CROSSINGS
    ]
    drift = max((float(errors[own].max()) for own in kept), default=0.0)
    return Crossings([shown[:, own] for own in kept], count - len(kept), drift)


class _Motion:
    """That of the orbits of one energy, with the scales that their starts give."""

    def __init__(self, forces: Forces, starts: Array, size: float) -> None:
        self.forces, self.size = forces, size
        self.kinetic = float(np.median(forces.kinetic(starts)))
        self.energy = float(np.median(forces.energy(starts)))
        masses = np.median(forces.masses(starts), axis=-1).diagonal()[:, None]
        momenta = np.sqrt(2 * self.kinetic * masses)
        self.scale = np.vstack([[[size], [size]], momenta])
        self.momentum = float(momenta.min())
        self.clearance = np.median(np.abs(forces.walls(starts)), axis=1)[:, None] / _SLOWING
        self.period = size * self.momentum / (2 * self.kinetic)

    def drift(self, state: Array) -> Array:
        """Near a pole the two parts of the energy are large, and so are their errors."""
        kinetic = self.forces.kinetic(state)
        error = np.abs(self.forces.energy(state) - self.energy)
        return np.asarray(error / np.maximum(self.kinetic, kinetic))

    def rates(self, state: Array) -> Array:
        """The flow by each orbit's own clock, which is slow where the force is strong (Sundman's
        transformation). So an orbit that grazes a pole, of V or G, does not hold up the others."""
        rates = self.forces.flow(state)
        if not self.forces.is_polynomial:
            force = rates[2] ** 2 + rates[3] ** 2
            momentum = state[2] ** 2 + state[3] ** 2 + np.square(_SLOWING * self.momentum)
            nearness = ((self.clearance / self.forces.walls(state)) ** 2).sum(axis=0)
            rates /= np.sqrt(1 + np.square(self.period) * force / momentum + nearness)
            rates[np.isnan(rates)] = 0  # it has left the region where V is real
        return rates

    def follow(self, state: Array, line: SectionLine) -> tuple[Array, Array, Array, Array]:
        """For each step that crosses the line: the state before it, its length, and the number of
        its orbit. Then for each orbit whether it escapes."""
        numbers, origin, step = np.arange(state.shape[1]), state[:2], self.period / 100
        escaped, counts = np.zeros(len(numbers), bool), np.zeros(len(numbers), int)
        found = []
        period, is_length = self.forces.periods[line.axis], np.equal(self.forces.periods, 0)
        effort = 1 if self.forces.is_reversible else 3  # fewer orbits, and half of their crossings
        for _ in range(max(20, effort * _WORK // (14 + self.forces.size) // _ROUND)):
            path, steps = self._round(state, step)
            sides = path[:, line.axis] - line.value
            sides = np.sin(np.pi * sides / period) if period else sides
            when, which = np.nonzero(sides[:-1] * sides[1:] < 0)
            found.append((path[when, :, which].T, steps[when], numbers[which]))
            np.add.at(counts, numbers[which], 1)
            state, step = path[-1], steps[-1]
            moved = np.abs(state[:2] - origin[:, numbers])[is_length]
            distance = moved.max(axis=0, initial=0) / self.size
            is_fast = self.forces.kinetic(state) > _FASTEST * self.kinetic
            escaped[numbers] = (distance > _ESCAPE) | (is_fast & (distance > 2))
            has_ended = escaped[numbers] | is_fast | (counts[numbers] >= effort * _MOST_CROSSINGS)
            if not (alive := ~has_ended & (self.drift(state) < MOST_DRIFT)).any():
                break
            state, numbers = state[:, alive], numbers[alive]
        before, lengths, owners = map(np.hstack, zip(*found, strict=True))
        return before, lengths, owners, escaped

    def _round(self, state: Array, step: float) -> tuple[Array, Array]:
        """The states from this one on, and the lengths of the steps between them."""
        solver = DOP853(
            lambda _, flat: self.rates(flat.reshape(4, -1)).ravel(),
            t0=0,
            y0=state.ravel(),
            t_bound=np.inf,
            first_step=step,
            max_step=self.period,
            rtol=_TOLERANCE,
            atol=np.repeat(_TOLERANCE * self.scale, state.shape[1]),
        )
        path, steps = [solver.y], list[float]()
        while solver.status == "running" and len(steps) < _ROUND:
            solver.step()
            path.append(solver.y)
            steps.append(solver.step_size or step)
        return np.reshape(path, (len(path), 4, -1)), np.array(steps)

    def onto(self, line: SectionLine, state: Array, steps: Array) -> Array:
        """Newton's method for the time of each crossing, which is at most a step away."""
        for _ in range(4 if state.size else 0):
            offsets = self.forces.wrapped(line.value - state[line.axis], line.axis)
            times = offsets / self.rates(state)[line.axis]
            state = self._after(state, np.clip(np.nan_to_num(times), -steps, steps))
        return state

    def _after(self, state: Array, times: Array) -> Array:
        """One step, whose length differs from orbit to orbit."""

        def rates(_: float, flat: Array) -> Array:
            return (times * self.rates(flat.reshape(4, -1))).ravel()

        solver = DOP853(rates, t0=0, y0=state.ravel(), t_bound=1, first_step=1, atol=np.inf)
        solver.step()
        return np.reshape(solver.y, state.shape)
