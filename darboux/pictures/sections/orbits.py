"""Orbits, and the points at which they cross a line, by heyoka's Taylor method and its events."""

import math
from dataclasses import dataclass
from typing import Any

import heyoka
import numpy as np

from darboux.pictures.sections.forces import Array, Forces, X, Y

MOST_DRIFT = 1e-6  # of the energy, as a share of the kinetic energy; beyond it an orbit ends
FEWEST_CROSSINGS = 20
_MOST_CROSSINGS = 500
_TOLERANCE = 1e-11
_WORK = 145_000  # steps times operations, for each orbit; all take under a second
_MOST_UNROLLED = 30  # operations; without loops the code runs faster, but is slower to compile
_ESCAPE = 100  # times the size of the section
_LONGEST_STEPS = (3.0, 0.1, 0.01)  # a series that is taken far from a steep wall does not see it
_STEPS = 200  # between two looks at whether an orbit goes on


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
    """Follow each start forwards and backwards. `size` is a typical length of the orbits.

    A crossing against the direction of the section counts with the opposite momentum: it is a
    crossing of the same orbit run backwards.
    """
    energy = float(np.median(forces.energy(starts[:2], starts[2:])))
    kinetic = energy - float(np.median(forces.potential(starts[:2])))
    flow, other = _Flow(forces, line, size, energy, kinetic), 1 - line.axis
    orbits, drift = [], 0.0
    for start in starts.T:
        there, back = flow.follow(start), flow.follow(start * [1, 1, -1, -1])
        if there is None or back is None:
            continue
        errors = flow.errors(points := np.hstack([there, back]))
        if (is_good := errors < MOST_DRIFT).sum() >= FEWEST_CROSSINGS:
            q, p = np.split(points[:, is_good], 2)
            orbits.append(np.array([q[other], p[other] * np.sign(p[line.axis])]))
            drift = max(drift, float(errors[is_good].max()))
    return Crossings(orbits, starts.shape[1] - len(orbits), drift)


class _Flow:
    """Hamilton's equations, in units in which the orbits' lengths, momenta and times are near 1."""

    def __init__(
        self, forces: Forces, line: SectionLine, size: float, energy: float, kinetic: float
    ) -> None:
        self._forces, self._energy, self._kinetic = forces, energy, kinetic
        masses = forces.masses.ravel()
        self._units = np.array([size, size, *np.sqrt(2 * kinetic * masses)])
        v = heyoka.subs(forces.expression, {X: size * X, Y: size * Y}) / (2 * kinetic)
        q, p, rates = (X, Y), heyoka.make_vars("px", "py"), np.sqrt(masses.min() / masses).tolist()
        equations = [(q[j], rates[j] * p[j]) for j in (0, 1)]
        equations += [(p[j], -rates[j] * heyoka.diff(v, q[j])) for j in (0, 1)]
        self._points = points = list[Array]()

        def note(integrator: Any, time: float, direction: int) -> None:
            if time > 0:  # the start is on the line too
                points.append(integrator.update_d_output(time).copy())

        on_line = heyoka.nt_event(q[line.axis] - line.value / size, note)
        self._integrator = heyoka.taylor_adaptive(
            equations,
            [0.0] * 4,
            tol=_TOLERANCE,
            nt_events=[on_line],
            compact_mode=forces.size > _MOST_UNROLLED,
        )

    def follow(self, start: Array) -> Array | None:
        """The states at which one orbit crosses the line, as columns. None if it escapes."""
        integrator, origin = self._integrator, start / self._units
        state, (longest, *shorter) = origin, _LONGEST_STEPS
        self._points.clear()
        for _ in range(math.ceil(max(200, _WORK / (20 + self._forces.size)) / _STEPS)):
            integrator.time, integrator.state[:], count = 0.0, state, len(self._points)
            integrator.propagate_for(longest * _STEPS, max_steps=_STEPS, max_delta_t=longest)
            is_exact = self.errors((integrator.state * self._units)[:, None])[0] < MOST_DRIFT
            if not is_exact and shorter:
                longest, self._points[count:] = shorter.pop(0), []
                continue
            state = integrator.state.copy()
            if np.abs(state - origin)[:2].max() > _ESCAPE:
                return None
            if not is_exact or len(self._points) >= _MOST_CROSSINGS:
                break
        return np.transpose(np.reshape(self._points[:_MOST_CROSSINGS], (-1, 4)) * self._units)

    def errors(self, states: Array) -> Array:
        """Of the energy. Near a pole its two parts are large, and so are their errors."""
        q, p = states[:2], states[2:]
        own = np.maximum(self._kinetic, (p * p / self._forces.masses).sum(axis=0) / 2)
        return np.asarray(np.abs(self._forces.energy(q, p) - self._energy) / own)
