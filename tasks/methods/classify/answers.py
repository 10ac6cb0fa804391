"""The answer of `classify`. docs/classify.md explains each key."""

from fractions import Fraction
from typing import Literal, Self

from msgspec import UNSET, UnsetType

from darboux.tasks.core.blocks import Equation, Lines, Math, Text, joined, vanishing
from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.kovacic.only_if import OnlyIf

DEGENERATE = (
    "; at special members where that formula degenerates, a limit of integrals takes its place"
)


class Eigenvalues(Shown, frozen=True):
    """Those of one extreme part, at its Darboux points. The radial one, k(k-1), is left out."""

    part: str
    values: list[Formula]
    equations: list[Formula]  # for those that are not rational in the parameters
    symbol: Formula  # the unknown of the equations


class Case(Shown, frozen=True, kw_only=True):
    """An irreducible set of potentials that are all integrable, or that could not be decided.

    The case of a family has an `ideal`, and that of a sweep has the next four keys in its place.
    A sweep with lower terms has an `ideal` too, where its equations cannot be solved.
    """

    ideal: list[Formula] | UnsetType = UNSET
    potential: Formula | UnsetType = UNSET
    free: list[Formula] | UnsetType = UNSET
    minimal_polynomial: Formula | UnsetType | None = UNSET
    spectrum: list[Fraction] | UnsetType = UNSET
    dimension: int
    verdict: Literal["integrable", "open"]
    integrals: list[Formula]  # those beside H
    reason: str
    separation: str | UnsetType = UNSET  # the coordinates in which the motion separates
    eigenvalues: list[Eigenvalues] | UnsetType = UNSET  # of an open case in space
    only_if: list[OnlyIf] | UnsetType = UNSET  # an integrable member of an open case meets one

    @classmethod
    def of_sweep(cls, case: SweepCase) -> Self:
        """Its dimension is counted up to rotation and scaling."""
        return cls(
            potential=case.potential,
            free=list(case.free),
            minimal_polynomial=case.minimal_polynomial,
            spectrum=list(case.spectrum),
            dimension=len(case.free),
            verdict=case.verdict,
            integrals=[case.integral] if case.integral else [],
            reason=case.reason,
        )

    @property
    def equations(self) -> list[Formula]:
        """What binds its symbols: its ideal, or in a sweep the minimal polynomial of t."""
        own = [self.minimal_polynomial] if isinstance(self.minimal_polynomial, str) else []
        return own if self.ideal is UNSET else [*own, *self.ideal]

    @property
    def is_everything(self) -> bool:
        """Whether it puts no condition on the parameters. If open, it is all that is left."""
        return self.ideal == []

    @property
    def is_undecided_in_general(self) -> bool:
        """Whether it is open, and not even its general member is ruled out."""
        return self.verdict == "open" and not self.only_if

    def members(self) -> Text:
        """Which potentials these are."""
        if self.potential is UNSET:
            ordered = sorted(self.equations, key=lambda p: (not p.isidentifier(), len(p), p))
            everything = f"all{' remaining' * (self.verdict == 'open')} parameters"
            return Lines(list(map(vanishing, ordered))) if ordered else everything
        pieces: list[Text] = [Equation("V", self.potential)]
        pieces += [[" where ", Equation(p, "0")] for p in self.equations]
        if isinstance(self.free, list) and self.free and not self.ideal:
            pieces += [" for all ", joined(map(Math, self.free))]
        return pieces

    def text(self) -> Text:
        """The case in one line."""
        return [self.members(), f": {self.verdict}"]


class Classification(Shown, frozen=True):
    """Off all cases, the Hamiltonian has no full set of algebraic integrals where it is defined."""

    decided: bool  # whether no case is open
    cases: list[Case]
    reason: str  # what rules out the others, as a clause for a report
    meromorphic: bool = False  # whether those have no meromorphic integral either

    @classmethod
    def of(cls, cases: list[Case], reason: str, meromorphic: bool = False) -> Self:
        """The integrable cases come first."""
        ordered = sorted(cases, key=lambda case: case.verdict == "open")
        return cls(all(case.verdict != "open" for case in cases), ordered, reason, meromorphic)
