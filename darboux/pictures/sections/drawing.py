"""The picture of a Poincaré section, which carries the verdict and says that it proves nothing."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from darboux.pictures.picture import NoSection, Picture
from darboux.pictures.sections import members, wells
from darboux.pictures.sections.forces import Forces
from darboux.pictures.sections.orbits import SectionLine
from darboux.pictures.sections.section import PoincareSection, require_well, section
from darboux.tasks.core.jobs import Certainty
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.wording import counted, readable, shortened
from darboux.tasks.errors import InputError

PROVES_NOTHING = "This picture is numerical and proves nothing."
_VERDICTS = {
    "integrable": "integrable",
    "not integrable": "not integrable, in the sense that its report states",
    "open": "open, neither proved integrable nor ruled out",
    None: "none yet, as the problem is incomplete",
}


class SectionRequest:
    """What to draw. Whatever is wrong with it raises `InputError`, before any orbit is followed."""

    def __init__(
        self,
        solved: AnySolved,
        energy: object = None,
        values: str | Mapping[Any, Any] | None = None,
        line: str | None = None,
    ) -> None:
        self.system = members.Planar(solved.question)
        self.values = members.read_values(values, self.system.parameters)
        self.forces = self.system.forces(self.values)
        self.energy = None if energy is None else _real(energy, "the energy")
        self.line = None if line is None else self._line(str(line))
        self.verdict = members.verdict_at(solved, self.values)
        self._is_modular = self.verdict is not None and solved.certainty != Certainty.PROVED

    def _line(self, text: str) -> SectionLine:
        name, equals, value = text.partition("=")
        name, coordinates = re.sub(r"^q_(?=\d)", "q", name.strip()), self.system.coordinates
        if not equals or name not in coordinates:
            raise InputError("give the line as in {}=0 or {}=1/2".format(*coordinates))
        return SectionLine(coordinates.index(name), _real(value, "the line"))

    def check_well(self) -> None:
        """Raise `NoSection` if there is no well in which to choose the energy. This is quick."""
        if self.energy is None:
            require_well(self.forces)

    def picture(self) -> Picture:
        """It raises `NoSection` if no orbit returns."""
        found = section(self.forces, self.energy, self.line)
        coordinates, axis = self.system.coordinates, found.line.axis
        momenta = self.system.momenta
        picture = self._frame(coordinates[1 - axis], momenta[1 - axis])
        _draw(picture._axes, self.forces, found)
        count, dropped = len(found.found.orbits), found.found.dropped
        line = f"{coordinates[axis]} = {found.line.value:g}, {coordinates[axis]}' > 0"
        ways = ", forwards and backwards" * self.forces.is_reversible
        lost = f" {dropped} more escaped or hardly returned." if dropped else ""
        notes = [
            f"Poincaré section at H = {found.energy:g}, {line}. "
            f"Relative error of the energy: {max(found.found.drift, 1e-15):.0e}.",
            f"{counted(count, 'orbit')}{ways}.{lost}",
            "Curves are regular orbits, dots are periodic ones, and a cloud suggests chaos.",
            "A system that is not integrable may look regular.",
        ]
        picture.figure.supxlabel("\n".join(notes), fontsize=8, parse_math=False)
        return picture

    def apology(self, reason: NoSection) -> Picture:
        """A picture that says why there is no section, for a page that has asked for one."""
        picture = self._frame("", "")
        words = textwrap.fill(f"There is no Poincaré section: {reason}.", 60)
        picture._axes.text(0.5, 0.5, words, ha="center", va="center", parse_math=False)
        picture._axes.set_axis_off()
        return picture

    def _frame(self, across: str, up: str) -> Picture:
        system, verdict = self.system, _VERDICTS.get(self.verdict, self.verdict)
        facts = [f"{name} = {readable(value)}" for name, value in self.values.items()]
        if set(system.masses) != {"1"}:
            facts.append(f"masses {' and '.join(map(readable, system.masses))}")
        symbol = "F" if system.is_polar else "V" if system.potential else "H"
        formula = f"{symbol} = {readable(system.potential or system.energy)}"
        lines = [formula, ", ".join(facts)]
        heading = "\n".join(shortened(line, 70) for line in lines if line)
        modular = " (probabilistic)" if self._is_modular else ""
        picture = Picture(f"Verdict: {verdict}{modular}\n{PROVES_NOTHING}", across, up)
        picture._axes.title.set(fontsize=9, fontweight="bold")
        picture.figure.suptitle(heading, fontsize=10, parse_math=False)
        return picture


def _real(source: object, what: str) -> float:
    return members.real_value(members.read_number(source, what), what)


@np.errstate(all="ignore")
def _draw(axes: Any, forces: Forces, found: PoincareSection) -> None:
    """The points of each orbit in one colour, inside the curve that the energy allows."""
    from matplotlib import colormaps

    colours = [*colormaps["tab10"].colors, *colormaps["Dark2"].colors[:7]]  # type: ignore[attr-defined]
    tallest = np.percentile(np.abs(np.hstack(found.found.orbits)[1]), 90) or 1
    other, middle = 1 - found.line.axis, sum(found.ends) / 2
    orbits = [(middle + forces.wrapped(q - middle, other), p) for q, p in found.found.orbits]
    for j, (q, p) in enumerate(orbits):
        cells = np.round([q / np.ptp(found.ends), p / tallest], 3)
        size = 5 if np.unique(cells, axis=1).shape[1] < len(q) / 8 else 1.5  # a periodic orbit
        axes.plot(q, p, ".", ms=size, mew=0, color=colours[j % len(colours)], rasterized=True)
    q, p = np.hstack(orbits)
    first, last = np.percentile(q, [0.2, 99.8])
    if not found.found.dropped:
        first, last = min(first, found.ends[0]), max(last, found.ends[1])
    margin = (last - first) / 25 or 1
    places = np.linspace(first - margin, last + margin, 2000)
    points = wells.on_line(found.line, places)
    room, rest = found.energy - forces.potential(points), forces.momenta(points)[other]
    edge = np.sqrt(2 * forces.masses(points)[other, other] * room)
    axes.plot(places, rest + edge, places, rest - edge, color="0.6", lw=0.6)
    height = np.minimum(1.05 * edge, 3 * np.nanmedian(edge))  # a pole has no bound
    axes.set(xlim=places[[0, -1]], ylim=(np.nanmin(rest - height), np.nanmax(rest + height)))
