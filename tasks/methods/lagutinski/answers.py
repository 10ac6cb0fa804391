"""The answers of `rational-integral` and `lagutinski`. docs/lagutinski.md explains each key."""

from typing import TypeAlias

from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.notation import AlgebraicNumber, ParameterSet


class IndependentIndices(Shown, frozen=True, tag_field="test", tag="indices"):
    """The derivation is contracting, and these indices are linearly independent over Q."""

    indices: list[Formula]


class IrrationalPoint(Shown, frozen=True, tag_field="test", tag="singular point"):
    """A singular point whose eigenvalues have an irrational ratio."""

    algebraic: list[AlgebraicNumber]
    point: list[Formula]
    trace: Formula
    determinant: Formula


class PadicPoint(Shown, frozen=True, tag_field="test", tag="p-adic point"):
    """A singular point, known modulo a prime, whose eigenvalues have an irrational ratio."""

    prime: int
    point: list[int]
    trace: int
    determinant: int


Impossibility: TypeAlias = IndependentIndices | IrrationalPoint | PadicPoint


class RationalIntegralAnswer(Shown, frozen=True, kw_only=True):
    """An integral; or none within the bound, and then perhaps a proof that there is none at all."""

    integral: Formula | None = None
    degree: int | None = None
    least_degree: int | None = None
    least_order: int | None = None  # the first n with Δn = 0
    impossible: bool
    obstruction: Impossibility | None = None
    singular_points: str | None = None  # whether "all" or "some" were tried


class DeterminantIdeal(Shown, frozen=True):
    """The ideal Jn of the coefficients of Δn, with its irreducible components."""

    order: int
    ideal: list[Formula]
    components: list[ParameterSet]


class LagutinskiAnswer(RationalIntegralAnswer, frozen=True, kw_only=True):
    """The answer about integrals in the first monomials, with their determinants."""

    basis: list[Formula]
    determinants: list[Formula]
    contracting: bool
    indices: list[Formula] | None
    ideals: list[DeterminantIdeal]  # empty without parameters
