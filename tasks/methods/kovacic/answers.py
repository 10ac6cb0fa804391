"""The answer of `kovacic`. docs/kovacic.md explains each key."""

from typing import Literal, TypeAlias

from msgspec import field

from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.notation import AlgebraicNumber, ParameterSet
from darboux.tasks.methods.kovacic.only_if import OnlyIf

Solution: TypeAlias = Formula | list[Formula]  # that of a system has a formula for each unknown


class SingularPointShown(Shown, frozen=True):
    """A pole of r, in y″ = r·y."""

    polynomial: Formula | None  # of which the points are the roots; None for ∞
    order: int
    exponent_difference: Formula | None  # None if the point is irregular


class KovacicCase(ParameterSet, frozen=True, kw_only=True):
    """A set of parameters whose members are all solvable, or of which some may be."""

    verdict: Literal["liouvillian", "open", "left out"]
    reason: str
    # If it is open: each solvable member meets one of these. With `exactly`, each that does is one.
    only_if: list[OnlyIf] | None = None
    exactly: bool = False
    # If it is solvable: what holds for its general member.
    case: int | None = None
    group: str | None = None
    order: int | None = None
    abelian: bool | None = None
    solutions: list[Solution] = field(default_factory=list)
    algebraic: list[AlgebraicNumber] = field(default_factory=list)


class KovacicAnswer(Shown, frozen=True):
    """What holds for general values of the parameters, and the special ones."""

    liouvillian: bool
    case: int | None
    group: str
    order: int | None
    abelian: bool
    solutions: list[Solution]
    algebraic: list[AlgebraicNumber]  # the symbols in those that stand for roots
    reduced: Formula  # r
    singular_points: list[SingularPointShown]
    cases: list[KovacicCase] = field(default_factory=list)


# The reasons of the solvable cases.
GENERAL = "the general member is solvable"
ISOLATED = "it lies in no other case"
SPECIAL = "it is a special part of a larger case"
FIRST_MEMBER = "it is one of the first to meet an arithmetic condition"
