"""What the jobs of `classify` call: the integrals on a prime, as formulas."""

from collections.abc import Mapping, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Formula
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.poisson import Graded
from darboux.tasks.dynamics.ring import common_orders
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.commuting import commuting_integrals
from darboux.tasks.integrals.degeneration import may_degenerate
from darboux.tasks.integrals.frames import INNER, PHASE, PlanarPair
from darboux.tasks.integrals.lifting import IntegralLifter
from darboux.tasks.integrals.real_parts import made_real
from darboux.tasks.integrals.separation import Separation
from darboux.tasks.integrals.writing import IntegralWriter


class FoundIntegrals(Data, frozen=True):
    """Integrals that commute, and are independent together with H, at a prime's general member."""

    formulas: list[Formula]
    reason: str  # a clause for the report
    may_degenerate: bool  # False only if they are known to serve at every member
    separation: str | None = None  # the coordinates in which the motion separates
    momenta: int = 0  # their highest degree in the momenta


def find_integrals(
    hamiltonian: Hamiltonian,
    prime: Ideal,
    names: Mapping[str, str],
    momenta: int,
    engines: Engines,
    imaginary_y: bool = False,
) -> FoundIntegrals | None:
    """n - 1 confirmed integrals of at most this degree in the momenta. None proves nothing.

    With `imaginary_y`, the second coordinate of a rational potential with the masses 1 and -1
    stands for i·y. Then the search needs no i, and its result is written in x and y.
    """
    lifter = IntegralLifter.on(hamiltonian, prime)
    if lifter is None or not lifter.exact.energy:
        return None
    if (found := commuting_integrals(lifter, momenta)) is None:
        return None
    if not hamiltonian.is_natural:
        hamiltonian = lifter.hamiltonian
    exact, writer = lifter.exact, IntegralWriter(lifter.exact, hamiltonian, names)
    known = [exact.energy]
    for f in made_real(lifter, found):
        short = writer.shortened(f, known)
        if short is not f and not lifter.confirms(short, known):
            raise DarbouxError("a shortened integral was not confirmed: this is a fault of Darboux")
        known.append(short)
    energy, *integrals = map(writer.printable, known)
    is_plain = exact.dimension == 2 and not hamiltonian.roots and hamiltonian.has_unit_masses
    if imaginary_y or (is_plain and "I" in radical_names(hamiltonian.field).values()):
        pair = PlanarPair.of(exact, hamiltonian.field, prime, energy, *integrals)
        formulas, separation = _complex(pair.from_imaginary_y() if imaginary_y else pair, names)
    else:
        formulas = list(map(writer.formula, integrals))
        is_planar = hamiltonian.is_natural and exact.dimension == 2
        separation = (
            _separation(lifter, hamiltonian.spelling(names), known[1]) if is_planar else None
        )
    degenerates = may_degenerate(hamiltonian, lifter, energy, integrals)
    return FoundIntegrals(
        formulas, _reason(integrals), degenerates, separation, max(map(max, integrals))
    )


def _reason(integrals: Sequence[Graded]) -> str:
    *lower, top = sorted(max(f) for f in integrals)
    if lower:
        degrees = f"{', '.join(map(str, lower))} and {top}"
        return f"it has further first integrals that commute, of degrees {degrees} in the momenta"
    return f"it has a second first integral, of degree {top} in the momenta"


def _separation(
    lifter: IntegralLifter, spelling: Mapping[str, str], integral: Graded
) -> str | None:
    exact = lifter.exact
    masses = [exact.over(m, common_orders(exact.masses)) for m in exact.masses]
    separation = Separation(INNER, masses, lifter.prime, lifter.hamiltonian.field, spelling)
    return separation.coordinates(integral[max(integral)].numerator)


def _complex(pair: PlanarPair, names: Mapping[str, str]) -> tuple[list[Formula], str | None]:
    """The formula and the separation of a potential whose integral may be shorter in x ± iy."""
    own = (names[name] for name in ("p0", "p1", "q0", "q1"))
    spelling = {**names, **radical_names(pair.field), **dict(zip(PHASE, own, strict=True))}
    leading = pair.integral[0][0]
    separation = Separation(PHASE, [leading**0] * 2, pair.locus, pair.field, spelling)
    return [pair.formula(spelling)], separation.coordinates(leading)
