"""The results about differential equations."""

from typing import Literal

import sympy

from darboux.python.result import Answer, Expression, Part
from darboux.tasks.dynamics.notation import ParameterSet
from darboux.tasks.methods.integrals import answers as of_ansatz
from darboux.tasks.methods.invariants import answers as curves
from darboux.tasks.methods.jacobi.jobs import JacobiAnswer
from darboux.tasks.methods.lagutinski.answers import LagutinskiAnswer, RationalIntegralAnswer
from darboux.tasks.methods.painleve import answers


class Locus(Part, of=ParameterSet):
    """An irreducible set of parameters, by the reduced Gröbner basis of its prime ideal."""

    ideal: tuple[Expression, ...]
    dimension: int


class Series(Part, of=answers.SeriesShown):
    """A formal solution, to `order` powers of the time beyond its balance."""

    direction: Literal["right", "left"]  # near the singularity, or far from it
    order: Expression
    formulas: tuple[Expression, ...]  # one for each variable
    constants: tuple[Expression, ...]
    logarithm: Expression | None  # the exponent at which it ends, because a logarithm enters
    # By exponent: the polynomials in the parameters that must vanish there.
    compatibility: dict[Expression, tuple[Expression, ...]]


class Balance(Part, of=answers.BalanceShown):
    """One way to blow up: variable j grows like coefficients[j]·time^(-weights[j])."""

    weights: tuple[Expression, ...]
    coefficients: tuple[Expression, ...]
    time: Expression
    free: tuple[Expression, ...]  # the symbols in the coefficients that may have any value
    exponents: tuple[Expression, ...]  # the rational Kowalevski exponents, ascending
    other_exponents: tuple[Expression, ...]  # polynomials in rho, whose roots are the others
    resonances: tuple[Expression, ...]
    principal: bool
    verdict: str | None  # None if it has a left series only
    series: tuple[Series, ...]
    # The algebraic numbers in the coefficients, each with its minimal polynomial over those before
    # it. Every choice of roots is a balance.
    algebraic: dict[Expression, Expression]


class CaseBalance(Part, of=answers.CaseBalance):
    """A balance of the general member of a case, in brief."""

    powers: tuple[Expression | None, ...]  # of the time, with which the variables begin
    exponents: tuple[Expression, ...]
    resonances: tuple[Expression, ...]


class CaseException(Locus, of=answers.CaseException):
    """An irreducible subset of a case, whose general member has another verdict."""

    verdict: str


class PainleveCase(Locus, of=answers.PainleveCase):
    """An irreducible set of parameters, with the verdict on its members outside the exceptions."""

    verdict: str  # "passed", "weak", "no balance" or "open"
    reason: str
    nonzero: tuple[Expression, ...]
    balances: tuple[CaseBalance, ...]
    other_exponents: tuple[Expression, ...]  # if it is open: polynomials in rho for those that vary
    exceptions: tuple[CaseException, ...] | None  # None if they were not sought


class IntegralCase(Locus, of=of_ansatz.IntegralCase):
    """An irreducible set of parameters that has more integrals. They hold modulo its ideal."""

    integrals: tuple[Expression, ...]


class _OfSystem(Answer):
    variables: tuple[Expression, ...]
    parameters: tuple[Expression, ...]
    independent: Expression | None  # the independent variable, if the equations hold it

    @property
    def equations(self) -> dict[Expression, Expression]:
        """The derivative of each variable, as the input was understood."""
        sides = self._converted(self._solved.question.right_sides)
        return dict(zip(self.variables, sides, strict=True))


class Painleve(_OfSystem, of=answers.PainleveAnswer):
    """The balances of a system, and the Painlevé test."""

    balances: tuple[Balance, ...]
    verdict: str  # "passed", "weak", "failed", "depends on the parameters" or "no balance"
    reason: str
    conditions: tuple[Locus, ...] | None  # where all series exist; None if that was not needed
    nonzero: tuple[Expression, ...]  # polynomials in the parameters that must not vanish
    cases: tuple[PainleveCase, ...] | None  # None if special values were not searched
    all_balances: bool  # False if some are left out, as too large to write
    all_weak: bool  # whether the cases also hold all values that pass only the weak test
    point: Expression | None  # the position of the singularity, if the equations hold the time


class Integrals(_OfSystem, of=of_ansatz.IntegralsAnswer):
    """Independent first integrals, on which all others up to a weight depend."""

    integrals: tuple[Expression, ...]
    method: Literal["series", "direct"]
    cases: tuple[IntegralCase, ...] | None  # None unless they were asked for

    @property
    def weight(self) -> Expression:
        """The highest that was searched."""
        return self._converted(self._found().weight)

    @property
    def weights(self) -> tuple[Expression, ...]:
        """The weights of the variables."""
        return tuple(self._converted(self._found().ansatz.weights))


class RationalIntegral(_OfSystem, of=RationalIntegralAnswer):
    """A rational first integral, if there is one within the bound."""

    integral: Expression | None
    degree: int | None  # of the integral
    impossible: bool  # whether it is proved that there is none of any degree


class Lagutinski(RationalIntegral, of=LagutinskiAnswer):
    """Lagutinski's determinants. Each tuple has one entry for each order, from 1 on."""

    basis: tuple[Expression, ...]
    determinants: tuple[Expression, ...]
    indices: tuple[Expression, ...] | None  # None unless the derivation is contracting

    @property
    def ideals(self) -> tuple[tuple[Expression, ...], ...]:
        """The reduced Gröbner bases of the ideals Jn. Without parameters there are none."""
        return tuple(self._converted([entry.ideal for entry in self._found().ideals]))

    @property
    def components(self) -> tuple[tuple[Locus, ...], ...]:
        """The irreducible components of each of those ideals."""
        return tuple(self._converted([entry.components for entry in self._found().ideals]))


class Jacobi(Answer, of=JacobiAnswer):
    """The algebraic solutions of a Jacobi equation."""

    variables: tuple[Expression, ...]
    form: tuple[Expression, ...]
    jordan_type: str
    saturated: bool  # whether P, Q and R have no common factor
    linear: tuple[Expression, ...]  # each is a line, or the product of conjugate lines
    pencil: tuple[Expression, ...] | None  # every combination of these two is a solution

    @property
    def matrix(self) -> Expression:
        """The canonical matrix, whose trace is zero."""
        return sympy.ImmutableMatrix(self._attribute("matrix"))


class InvariantCase(Locus, of=curves.InvariantCase):
    """An irreducible set of parameters that has more. The rest is as in `Invariants`."""

    darboux_polynomials: tuple[Part, ...]
    pencils: tuple[Part, ...]
    exponential_factors: tuple[Part, ...]
    integrals: tuple[Expression, ...]
    integrating_factor: Expression | None
    algebraic: dict[Expression, Expression]


class Invariants(_OfSystem, of=curves.InvariantsAnswer):
    """The Darboux polynomials up to a degree, and the first integrals that are made of them."""

    degree: int  # the highest that was searched
    time: Expression | None  # the symbol for the time in integrals, unless that is a variable
    darboux_polynomials: tuple[Part, ...]  # each has a `polynomial` and a `cofactor`
    pencils: tuple[Part, ...]  # each has `members` and a `cofactor`
    exponential_factors: tuple[Part, ...]  # each has an `exponent` and a `cofactor`
    integrals: tuple[Expression, ...]
    integrating_factor: Expression | None  # sought in the plane, if each integral holds the time
    cases: tuple[InvariantCase, ...] | None  # None unless they were asked for
    # The algebraic numbers that are no square roots, each with its minimal polynomial over those
    # before it.
    algebraic: dict[Expression, Expression]
