"""Rational functions of x, y, px and py, and the exact test of a second first integral."""

import itertools
from dataclasses import dataclass

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, Ring, move

PHASE = ("x", "y", "px", "py")


@dataclass(frozen=True)
class PhaseFunction:
    """numerator/denominator, two polynomials of one ring.

    Its variables are some of x, y, px and py, the field's generators, and parameters.
    """

    field: NumberField
    numerator: Poly
    denominator: Poly

    @property
    def parameters(self) -> tuple[str, ...]:
        """The variables of the ring that are neither in phase space nor algebraic numbers."""
        taken = {*PHASE, *self.field.names}
        return tuple(name for name in self.numerator.context().names() if name not in taken)

    @property
    def phase_ring(self) -> Ring:
        """The ring of x, y, px, py, the parameters and the field's generators, in that order."""
        return self.field.ring(*PHASE, *self.parameters)

    def sides(self) -> tuple[Poly, Poly]:
        """The numerator and the denominator in `phase_ring`, reduced in the field."""
        ring = self.phase_ring
        above, below = (
            self.field.reduce(move(p, ring)) for p in (self.numerator, self.denominator)
        )
        if below.is_zero():
            raise ZeroDivisionError("the denominator is zero")
        return above, below


def quotient(field: NumberField, numerator: Poly, denominator: Poly) -> PhaseFunction:
    """The quotient, without the factors that both sides show over Q."""
    above, below = field.reduce(numerator), field.reduce(denominator)
    common = above.gcd(below)
    common *= (below / common).leading_coefficient()
    return PhaseFunction(field, above / common, below / common)


def angular_momentum(potential: PhaseFunction) -> PhaseFunction:
    """x·py - y·px, in the phase ring of the potential."""
    ring = potential.phase_ring
    x, y, px, py = ring.gens()[:4]
    return PhaseFunction(potential.field, x * py - y * px, ring.constant(1))


def is_second_integral(potential: PhaseFunction, integral: PhaseFunction) -> bool:
    """Whether {J, H} expands to zero, and a minor of the gradients of J and H does not.

    With parameters, the independence that this shows is that of the generic member.
    """
    field, ring = potential.field, potential.phase_ring
    above, below = potential.sides()
    px, py = ring.gens()[2:4]
    dh = _gradient(field, (px**2 + py**2) * below / 2 + above, below)
    dj = _gradient(field, *(move(p, ring) for p in integral.sides()))
    bracket = dj[0] * dh[2] + dj[1] * dh[3] - dj[2] * dh[0] - dj[3] * dh[1]
    minors = (dj[m] * dh[n] - dj[n] * dh[m] for m, n in itertools.combinations((3, 2, 1, 0), 2))
    return field.reduce(bracket).is_zero() and any(not field.reduce(m).is_zero() for m in minors)


def _gradient(field: NumberField, above: Poly, below: Poly) -> list[Poly]:
    """The gradient of above/below in phase space, times below²."""
    return [
        field.reduce(above.derivative(name) * below - above * below.derivative(name))
        for name in PHASE
    ]
