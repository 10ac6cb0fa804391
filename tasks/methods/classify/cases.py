"""One line of the classification of a degree."""

from fractions import Fraction
from typing import Literal, Self

from darboux.tasks.core.data import Data, Formula


class IntegralShape(Data, frozen=True, order=True):
    """The degrees of an integral's leading terms: those of the highest degree in the momenta.

    These terms commute with free motion, so they are (x·py - y·px)^positions times a form in the
    momenta. A rotation or a scaling of the potential keeps the shape.
    """

    momenta: int
    positions: int

    @classmethod
    def of_weight(cls, k: int, momenta: int, weight: int) -> Self:
        """From the integral's weight, to which a coordinate adds 2 and a momentum k."""
        return cls(momenta, (weight - k * momenta) // 2)

    @property
    def reason(self) -> str:
        """Why a potential with such an integral is integrable, as a clause for a report."""
        return f"it has a second first integral, of degree {self.momenta} in the momenta"


class Orbit(Data, frozen=True):
    """The rotations and multiples of a form in x, y and t, as FLINT writes it."""

    form: str
    relations: list[str]  # the minimal polynomial of t, if the form holds that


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
    shape: IntegralShape | None = None  # of the integral
    orbit: Orbit | None = None  # if it is integrable, and has no free symbol
