"""The answer of `invariants`. docs/invariants.md explains each key."""

from darboux.tasks.core.blocks import Math, Text, conditions_of, joined
from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.notation import AlgebraicNumber


class DarbouxPolynomial(Shown, frozen=True):
    """An irreducible polynomial whose time derivative is the cofactor times itself."""

    polynomial: Formula
    cofactor: Formula

    def text(self) -> Text:
        return [Math(self.polynomial), " with the cofactor ", Math(self.cofactor)]


class PencilShown(Shown, frozen=True):
    """An infinite family: every linear combination of the members has this cofactor."""

    members: list[Formula]
    cofactor: Formula

    def text(self) -> Text:
        return [joined(map(Math, self.members)), " with the cofactor ", Math(self.cofactor)]


class ExponentialFactor(Shown, frozen=True):
    """exp(exponent), whose time derivative is the cofactor times itself."""

    exponent: Formula
    cofactor: Formula

    def text(self) -> Text:
        return [Math(f"exp({self.exponent})"), " with the cofactor ", Math(self.cofactor)]


class Invariants(Shown, frozen=True):
    """What holds on one set of parameters."""

    darboux_polynomials: list[DarbouxPolynomial]
    pencils: list[PencilShown]
    exponential_factors: list[ExponentialFactor]
    integrals: list[Formula]
    integrating_factor: Formula | None
    algebraic: list[AlgebraicNumber]


class InvariantCase(Invariants, frozen=True):
    """An irreducible set of parameters that has more, with all that holds at its general point."""

    ideal: list[Formula]
    dimension: int

    def text(self) -> Text:
        return conditions_of(self.ideal)


class InvariantsAnswer(Invariants, frozen=True):
    """What holds for general parameters, and the special cases if they were asked for."""

    cases: list[InvariantCase] | None
