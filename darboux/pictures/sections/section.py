"""The points of a Poincaré section, with an energy and a line that are chosen if none are given."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from darboux.pictures.picture import NoSection
from darboux.pictures.sections import wells
from darboux.pictures.sections.forces import Forces
from darboux.pictures.sections.orbits import Crossings, SectionLine, crossings

_MOST_TRIALS = 3


@dataclass(frozen=True)
class PoincareSection:
    energy: float
    line: SectionLine
    ends: tuple[float, float]  # of the part of the line on which the orbits start
    found: Crossings


@np.errstate(all="ignore")
def require_well(forces: Forces) -> list[wells.Well]:
    """The wells, without which no energy can be chosen."""
    if found := wells.wells(forces):
        return found
    raise NoSection(
        "the potential energy has no well in which orbits would keep returning to a line. To try "
        "all the same, give an energy"
    )


@np.errstate(all="ignore")
def section(
    forces: Forces, energy: float | None = None, line: SectionLine | None = None
) -> PoincareSection:
    """The first choice at which orbits return."""
    tried = []
    for level, through, ends in islice(_choices(forces, energy, line), _MOST_TRIALS):
        tried.append(level)
        if (starts := wells.starts(forces, through, ends, level)).size:
            found = crossings(forces, starts, through, ends[1] - ends[0])
            if found.orbits:
                return PoincareSection(level, through, ends, found)
    if not tried:
        raise NoSection("no orbit of this energy reaches the line: give a higher energy")
    raise NoSection(
        f"no orbit keeps returning at the energy {tried[0]:g}: all that were tried escape, or "
        "fall into a pole. Try another energy or another line"
    )


def _choices(
    forces: Forces, energy: float | None, line: SectionLine | None
) -> Iterator[tuple[float, SectionLine, tuple[float, float]]]:
    if energy is None:
        places = [(w.centre, e) for w in require_well(forces) for e in wells.energies(forces, w)]
    else:
        centres = [w.centre for w in wells.wells(forces) if w.bottom < energy] or [(0.0, 0.0)]
        places = [(centre, energy) for centre in centres]
    for rank in range(1 if line else 2):
        for centre, level in places:
            through = line or wells.lines(forces, centre, level)[rank]
            if ends := wells.span(forces, through, centre, level):
                yield level, through, ends
