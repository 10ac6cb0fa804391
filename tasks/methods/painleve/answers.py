"""The answer of `painleve`. docs/painleve.md explains each key."""

from fractions import Fraction

from darboux.tasks.core.blocks import (
    Badge,
    Equation,
    Lines,
    Math,
    Multiset,
    Text,
    conditions_of,
    joined,
)
from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.notation import AlgebraicNumber, ParameterSet


class Compatibility(Shown, frozen=True):
    """The polynomials in the parameters that must vanish for a series to pass an exponent."""

    exponent: Fraction
    conditions: list[Formula]


class SeriesShown(Shown, frozen=True):
    """A formal solution, to `order` powers of the time beyond its balance."""

    direction: str  # "right" holds near the singularity, and "left" far from it
    order: Fraction
    formulas: list[Formula]  # one for each variable
    constants: list[Formula]
    compatibility: list[Compatibility]
    logarithm: Fraction | None  # the exponent at which it ends, because a logarithm enters

    def text(self) -> Text:
        """The series in brief, with its direction and its order."""
        return [f"{self.direction}, to order {self.order}: ", Lines(list(map(Math, self.formulas)))]


class BalanceShown(Shown, frozen=True):
    """The leading behaviour x_j ~ coefficients[j]·time^(-weights[j]), with its series."""

    weights: list[Fraction]
    coefficients: list[Formula]
    roots: dict[str, Formula]  # the leading coefficient of each root of a variable
    algebraic: list[AlgebraicNumber]
    free: list[Formula]
    exponents: list[Fraction]
    other_exponents: list[Formula]  # polynomials in `exponent_symbol`
    exponent_symbol: Formula
    resonances: list[Fraction]
    principal: bool
    verdict: str | None  # None if it has a left series only
    reason: str | None
    nonzero: list[Formula]
    time: Formula
    series: list[SeriesShown]

    def text(self) -> Text:
        """The balance in brief: its leading coefficients and its exponents."""
        where: Text = [[", ", Equation(n.minimal_polynomial, "0")] for n in self.algebraic]
        leading = joined(map(Math, self.coefficients))
        return ["(", leading, ")", where, "; exponents ", Multiset(self.exponents)]


class CaseBalance(Shown, frozen=True):
    """A balance of the general member of a case, in brief."""

    powers: list[Fraction | None]  # with which the variables begin; None if the series is still 0
    exponents: list[Fraction]
    resonances: list[Fraction]

    def text(self) -> Text:
        """Its resonances."""
        return ["resonances ", Multiset(self.resonances)]


class CaseException(ParameterSet, frozen=True):
    """An irreducible subset of a case, whose general member has another verdict."""

    verdict: str

    def text(self) -> Text:
        """Its equations, and that verdict."""
        return [conditions_of(self.ideal), " (", Badge(self.verdict), ")"]


class PainleveCase(ParameterSet, frozen=True):
    """An irreducible set of parameters, with the verdict on its members outside the exceptions."""

    verdict: str
    reason: str
    nonzero: list[Formula]
    balances: list[CaseBalance]  # none for an open case
    other_exponents: list[Formula]  # of an open case: polynomials in `exponent_symbol`
    exponent_symbol: Formula | None
    exceptions: list[CaseException] | None = None  # None if they were not sought

    def text(self) -> Text:
        """The equations of the case, and its verdict."""
        return [conditions_of(self.ideal), ": ", Badge(self.verdict)]


class PainleveAnswer(Shown, frozen=True):
    """All balances, and the verdict of the test."""

    balances: list[BalanceShown]
    verdict: str
    reason: str
    conditions: list[ParameterSet] | None  # None if the verdict did not need them
    nonzero: list[Formula]
    cases: list[PainleveCase] | None = None  # None if special values were not searched
    all_balances: bool = True  # False if some are too large to write with these parameters
    all_weak: bool = False  # whether the cases also hold all values that pass only the weak test
