"""Where to look: a well of the potential, an energy, a line and the starts of the orbits."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from darboux.pictures.sections.forces import Array, Forces
from darboux.pictures.sections.orbits import SectionLine

ORBITS = 32
_FAR, _NEAR = 1e3, 1e-2  # the grid is even within _NEAR of the origin, and geometric beyond it
_OVERFLOW = 1e100  # a higher rim only marks where an exponential leaves floating point
_MOST_WELLS = 3
_SHARE_OF_DEPTH = 0.9  # chaos is strongest just below the energy of escape


@dataclass(frozen=True)
class Well:
    """A local minimum of V or an attracting pole, and the lowest pass that leads away from it."""

    centre: tuple[float, float]
    bottom: float  # -inf at a pole
    rim: float
    has_saddle: bool  # or else the rim is only reached far away


def _axis(count: int, period: float) -> Array:
    """An angle goes round once."""
    if period:
        return (np.arange(count) - count // 2) * period / count
    return np.asarray(_NEAR * np.sinh(np.linspace(-1, 1, count) * math.asinh(_FAR / _NEAR)))


def wells(forces: Forces) -> list[Well]:
    """Some of them: first those with a bottom, and first those near the origin."""
    grid = np.array(np.meshgrid(*(_axis(200, period) for period in forces.periods), indexing="ij"))
    heights = forces.potential(grid)
    solid = np.where(np.isnan(heights), np.inf, heights)
    edges = ["wrap" if period else "constant" for period in forces.periods]
    lowest_near = ndimage.minimum_filter(solid, 3, mode=edges, cval=-np.inf)
    is_low = (heights <= lowest_near) & (heights < np.inf)
    found: dict[float, Well] = {}  # the minima behind one rim are one well
    while is_low.any() and len(found) < 2 * _MOST_WELLS:
        distances = np.where(is_low, np.hypot(*grid), np.inf)
        cell = np.unravel_index(distances.argmin(), heights.shape)
        rim, lake = _flooded(heights, cell, forces.periods)
        minima = sorted(map(tuple, np.argwhere(is_low & lake)), key=lambda c: distances[c])
        is_low &= ~lake
        if rim - heights[cell] > 1e-9 * abs(rim) and rim not in found:
            lowest = min(minima, key=lambda c: float(f"{heights[c]:.2g}"))
            found[rim] = _well(forces, grid[:, *lowest], rim, grid[:, heights == rim])
    return sorted(found.values(), key=lambda well: well.bottom == -math.inf)[:_MOST_WELLS]


def _well(forces: Forces, start: Array, rim: float, exits: Array) -> Well:
    """A saddle is measured again, on an even grid round the well."""
    centre, bottom = _descend(forces, start)
    distance = float(np.abs(exits.T - centre).max(axis=1).min())
    if has_saddle := bool(np.abs(exits).max(axis=0).min() < _FAR / 2 and rim < _OVERFLOW):
        offsets = np.linspace(-2 * distance, 2 * distance, 100)
        grid = np.array(np.meshgrid(centre[0] + offsets, centre[1] + offsets, indexing="ij"))
        finer, _ = _flooded(heights := forces.potential(grid), (50, 50))
        if finer > heights[50, 50] and finer in heights[1:-1, 1:-1]:
            rim = finer
    return Well(centre, bottom, rim, has_saddle)


def _flooded(
    heights: Array, cell: tuple[Any, ...], periods: Sequence[float] = (0, 0)
) -> tuple[float, Array]:
    """The level up to which water would stand over a cell, and the cells that it would cover.

    It runs off at the edge of the grid, unless that is an angle's, and where V is not real.
    """
    is_sink = np.isnan(heights)
    is_sink[[0, -1]] |= not periods[0]
    is_sink[:, [0, -1]] |= not periods[1]

    def lake(is_dry: Array) -> Array:
        labels, _ = ndimage.label(~is_dry)
        return np.asarray(labels == labels[cell])

    levels = np.unique(heights[(heights >= heights[cell]) & (heights < np.inf)])
    first = bisect.bisect(levels, False, key=lambda level: True in is_sink[lake(heights > level)])
    return float(levels[min(first, len(levels) - 1)]), lake(heights > levels[max(first - 1, 0)])


def _descend(forces: Forces, start: Array) -> tuple[tuple[float, float], float]:
    """The lowest point near a cell, by ever finer grids; and V there, or -inf at a pole."""
    reach, point, lows = 0.15 * max(float(np.abs(start).max()), _NEAR), start, []
    offsets = np.array(np.meshgrid(*[np.linspace(-1, 1, 10)] * 2)).reshape(2, -1)
    for level in range(12):
        trials = point[:, None] + offsets * reach / 4**level
        values = np.nan_to_num(forces.potential(trials), nan=np.inf, neginf=-np.inf)
        point = trials[:, values.argmin()]
        lows.append(float(values.min()))
    falls = not lows[8] - lows[11] <= max(abs(lows[0] - lows[8]) / 10, 1e-9 * abs(lows[11]))
    x, y = (_rounded(float(value), reach / 10) for value in point)
    return (x, y), -math.inf if falls else lows[-1]


def _rounded(value: float, precision: float) -> float:
    return round(value, -math.floor(math.log10(precision))) + 0.0


def energies(forces: Forces, well: Well) -> list[float]:
    """Those to try, the best first: just below a saddle, or else that of orbits of the size 2."""
    angles = np.linspace(0.1, 0.1 + math.tau, 64, endpoint=False)
    circle = np.array(well.centre)[:, None] + 2 * np.array([np.cos(angles), np.sin(angles)])
    around = forces.potential(circle)
    typical = float(np.median(around[np.isfinite(around)])) if np.isfinite(around).any() else np.nan
    low = well.bottom if well.bottom > -math.inf else well.rim - (abs(well.rim) or 1)
    shares = [_SHARE_OF_DEPTH, 0.5] if well.has_saddle else [0.5]
    found = [low + share * (well.rim - low) for share in shares]
    if not well.has_saddle:
        is_free = well.bottom < typical and not well.rim < typical < math.inf
        found.insert(0 if is_free or well.bottom >= 0 else 1, typical)
    depths = [min(abs(e - low), abs(well.rim - e)) or 1 for e in found]
    return [
        _rounded(e, depth / 5)
        for e, depth in zip(found, depths, strict=True)
        if math.isfinite(e + depth) and e > well.bottom
    ]


def lines(forces: Forces, centre: tuple[float, float], energy: float) -> list[SectionLine]:
    """Through the centre, or an axis if that serves as well. A line of symmetry comes first.

    So does an angle, which an orbit passes however far out it is.
    """
    found = []
    for axis in (1, 0):
        own, zero = SectionLine(axis, centre[axis]), SectionLine(axis, 0.0)
        rooms = [np.nan_to_num(energy - _along(forces, line, centre)[1]) for line in (own, zero)]
        between = np.linspace(centre, np.where(np.arange(2) == axis, 0, centre), 50).T
        is_open = (forces.potential(between)[1:] < energy).all()
        serves = is_open and rooms[1].max() > 0.7 * rooms[0].max()
        found.append(zero if serves or abs(own.value) < forces.periods[axis] / 100 else own)

    def is_mirror(line: SectionLine) -> bool:
        points = np.array(centre)[:, None] + np.array([[0.13, -0.31, 0.07], [0.23, 0.11, -0.17]])
        images = points.copy()
        images[line.axis] = 2 * line.value - points[line.axis]
        return bool(np.allclose(forces.potential(points), forces.potential(images), 1e-9, 0))

    return sorted(found, key=lambda line: (not is_mirror(line), not forces.periods[line.axis]))


def _along(forces: Forces, line: SectionLine, centre: tuple[float, float]) -> tuple[Array, Array]:
    """Places on the line, densest beside the centre, and V at them."""
    places = centre[1 - line.axis] + _axis(4000, forces.periods[1 - line.axis])
    return places, forces.potential(on_line(line, places))


def on_line(line: SectionLine, places: Array) -> Array:
    """The points of a line, from the values of the other coordinate."""
    rows = [np.full_like(places, line.value), places]
    return np.array(rows[:: 1 - 2 * line.axis])


def span(
    forces: Forces, line: SectionLine, centre: tuple[float, float], energy: float
) -> tuple[float, float] | None:
    """The part of the line beside the centre that this energy reaches, cut off if it has no end."""
    places, heights = _along(forces, line, centre)
    if not (allowed := np.flatnonzero(heights < energy)).size:
        return None
    middle = allowed[np.abs(places[allowed] - centre[1 - line.axis]).argmin()]
    walls = np.flatnonzero(~(heights < energy))
    here = float(places[middle])
    left = (here - places[walls[walls < middle]])[-1:].tolist()
    right = (places[walls[walls > middle]] - here)[:1].tolist()
    cut = forces.periods[1 - line.axis] / 2 or 1.5 * max(left + right, default=2.0)
    return here - min(left, default=cut), here + min(right, default=cut)


def starts(forces: Forces, line: SectionLine, ends: tuple[float, float], energy: float) -> Array:
    """States on the line with this energy. Half of them have the momentum of rest along it."""
    j = np.arange(ORBITS)
    places = ends[0] + (ends[1] - ends[0]) * (j + 0.6) / (ORBITS + 0.3)
    sines = np.where(j % 2, 0.97 * ((j // 2) * (5**0.5 - 1) / 2 % 1), 0)
    sines[1::4] *= -1
    q, other = on_line(line, places), 1 - line.axis
    kinetic, masses = energy - forces.potential(q), forces.masses(q)
    along, mixed = masses[other, other], masses[0, 1]
    # The speed across the line and the momentum along it have independent shares of the energy.
    across = np.sqrt(
        2 * kinetic * (1 - sines**2) / (masses[line.axis, line.axis] - mixed**2 / along)
    )
    velocities = [across, (sines * np.sqrt(2 * along * kinetic) - mixed * across) / along]
    state = np.vstack([q, forces.momenta(q, np.array(velocities[:: 1 - 2 * line.axis]))])
    return state[:, np.isfinite(state).all(axis=0) & (kinetic > 0)]
