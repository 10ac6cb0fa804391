"""What the jobs of `classify` call: integrals on a prime, and the parameters that have more."""

from collections.abc import Mapping
from dataclasses import dataclass

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.classification.search.commuting import commuting_integrals
from darboux.tasks.classification.search.functions import OverPoles
from darboux.tasks.classification.search.lifting import IntegralLifter
from darboux.tasks.core.data import Data, Formula
from darboux.tasks.systems.general import GeneralPotential


class FoundIntegrals(Data, frozen=True):
    """Integrals that commute, and are independent together with H, at a prime's general member."""

    formulas: list[Formula]
    reason: str  # a clause for the report
    may_degenerate: bool  # False only if they are known to serve at every member


@dataclass(frozen=True)
class SpecialParameters:
    """The primes on which further integrals appear, up to the degree that was finished."""

    primes: list[Ideal]
    momenta: int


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
    exact, spelt = lifter.exact, potential.spelling(names)

    def text(f: OverPoles) -> str:
        above, below = (
            formulas.formula(p, spelt) for p in (f.numerator, exact.denominator(f.orders))
        )
        return above if below == "1" else f"({above})/({below})"

    for v, p, weight in zip(exact.velocities, potential.momenta, exact.weights, strict=True):
        spelt[v] = spelt[p] if text(weight) == "1" else f"({spelt[p]}*({text(weight)}))"
    reason = f"it has first integrals of degree {max(map(max, found))} in the momenta"
    return FoundIntegrals([formulas.signed_sum(map(text, f.values())) for f in found], reason, True)


def special_parameters(
    potential: GeneralPotential, prime: Ideal, momenta: int, engines: Engines
) -> SpecialParameters:
    """No degree is searched yet, and the result says so."""
    return SpecialParameters([], 0)
