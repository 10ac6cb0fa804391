"""What the jobs of `classify` call: the integrals on a prime, as formulas."""

from collections.abc import Mapping, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Formula
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.commuting import commuting_integrals
from darboux.tasks.integrals.degeneration import may_degenerate
from darboux.tasks.integrals.functions import FunctionAlgebra, Graded, common_orders
from darboux.tasks.integrals.lifting import IntegralLifter
from darboux.tasks.integrals.separation import Separation
from darboux.tasks.integrals.shortening import in_momenta, normalised, shortened
from darboux.tasks.integrals.writing import IntegralWriter


class FoundIntegrals(Data, frozen=True):
    """Integrals that commute, and are independent together with H, at a prime's general member."""

    formulas: list[Formula]
    reason: str  # a clause for the report
    may_degenerate: bool  # False only if they are known to serve at every member
    separation: str | None = None  # the coordinates in which the motion separates


def find_integrals(
    potential: GeneralPotential,
    prime: Ideal,
    names: Mapping[str, str],
    momenta: int,
    engines: Engines,
) -> FoundIntegrals | None:
    """n - 1 confirmed integrals of at most this degree in the momenta. None proves nothing."""
    lifter = IntegralLifter.on(potential, prime)
    if lifter is None or (found := commuting_integrals(lifter, momenta)) is None:
        return None
    exact, field = lifter.exact, potential.field
    writer = IntegralWriter(exact, potential, names)

    def printable(f: Graded) -> Graded:
        return normalised(exact, field, in_momenta(exact, f))

    known = [exact.energy]
    for f in found:
        short = shortened(exact, f, known, lambda g: writer.length(printable(g)))
        if short is not f and not lifter.confirms(short, known):
            raise DarbouxError("a shortened integral was not confirmed: this is a fault of Darboux")
        known.append(short)
    energy, *integrals = map(printable, known)
    return FoundIntegrals(
        [writer.formula(f) for f in integrals],
        _reason(known[1:]),
        may_degenerate(potential, lifter, energy, integrals),
        _separation(exact, potential, names, known[1]) if exact.dimension == 2 else None,
    )


def _reason(integrals: Sequence[Graded]) -> str:
    *lower, top = sorted(max(f) for f in integrals)
    if lower:
        degrees = f"{', '.join(map(str, lower))} and {top}"
        return f"it has further first integrals that commute, of degrees {degrees} in the momenta"
    return f"it has a second first integral, of degree {top} in the momenta"


def _separation(
    exact: FunctionAlgebra, potential: GeneralPotential, names: Mapping[str, str], integral: Graded
) -> str | None:
    phase = (*exact.velocities, *exact.coordinates)
    masses = [exact.over(m, common_orders(exact.masses)) for m in exact.masses]
    separation = Separation(phase, masses, exact.reduce, potential.field, potential.spelling(names))
    return separation.coordinates(integral[max(integral)].numerator, max(integral))
