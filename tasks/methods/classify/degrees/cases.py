"""One line of the classification of a degree."""

from fractions import Fraction
from typing import Literal

from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.dynamics.potentials import Potential


class SweepCase(Data, frozen=True):
    """A potential that is integrable or undecided, with its rotations, reflections and multiples.

    The formulas are in x, y, px, py, the `free` symbols, and a root t of the `minimal_polynomial`.
    They hold for every value of those symbols and for every root. The spectrum is that of the
    general member: empty without a Darboux point, and (k,) if central.
    """

    verdict: Literal["integrable", "open"]
    potential: Formula
    free: tuple[str, ...]
    minimal_polynomial: Formula | None
    spectrum: tuple[Fraction, ...]
    integral: Formula | None
    reason: str
    momenta: int | None = None  # the degree of the integral in them
    orbit: Stored[Potential] | None = None  # the same potential, if it is integrable and no curve
