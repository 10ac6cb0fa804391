"""What one balance says to the Painlevé test."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    move,
    primitive,
    used_variables,
)
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve import exponents
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.series import Expansion
from darboux.tasks.methods.painleve.weights import Direction, weigh

NO_BALANCE = "no balance"  # the verdict on a system of which the test says nothing
OPEN = "open"  # and that on a set of parameters which the search could not decide


class Verdict(StrEnum):
    """What the Painlevé test says of a balance or of a system, from the best to the worst."""

    PASSED = "passed"
    WEAK = "weak"
    UNDECIDED = "depends on the parameters"
    FAILED = "failed"


@dataclass(frozen=True)
class Finding:
    """The verdict on one balance, with its reason in words."""

    verdict: Verdict
    reason: str


def admissible(
    system: System, conditions: list[Poly], nonzero: list[Poly], engines: Engines
) -> list[Ideal]:
    """The components of the parameters that meet the conditions, outside the excluded ones.

    An excluded polynomial may hold the movable point t0. It excludes the parameters for which it
    vanishes at every t0.
    """
    return loci.cut(loci.whole_space(system.field, system.constants), conditions, engines, nonzero)


class Examination:
    """The Kowalevski exponents of one balance, and its series to an order or the last resonance."""

    def __init__(
        self, system: System, balance: Balance, engines: Engines, order: Fraction | None = None
    ) -> None:
        self.system, self.balance, self.engines = system, balance, engines
        self.matrix = exponents.kowalevski_matrix(system, balance)
        self.blocks = exponents.blocks(self.matrix, balance)
        self.exponents = exponents.rational_exponents(self.blocks)
        self.expansions = {
            d: Expansion(system, balance, d, self.matrix, self.exponents)
            for d in balance.directions
        }
        for expansion in self.expansions.values():
            expansion.extend(expansion.last_resonance if order is None else order)

    @property
    def rests(self) -> list[Scalar]:
        """The polynomials of the exponents that are not rational numbers."""
        return [block.rest for block in self.blocks if block.rest.rational is None]

    @property
    def is_expanded(self) -> bool:
        """Whether the right series has reached its last resonance."""
        series = self.expansions[Direction.RIGHT]
        return series.order >= series.last_resonance * series.ramification

    @property
    def variables(self) -> list[Monomial]:
        """The variables of the system, each as a monomial in the roots."""
        roots = self.system.roots
        return [tuple(q * (i == j) for j in range(len(roots))) for i, q in enumerate(roots)]

    @property
    def meeting(self) -> list[Poly]:
        """The polynomials at whose zeros two conjugates of the balance meet."""
        field, numbers = self.balance.field, self.system.field.names
        slopes = (field(p.derivative(g)) for g, p in field.relations.items() if g not in numbers)
        return [slope.inverse().denominator for slope in slopes]

    @property
    def lacks_a_family(self) -> bool:
        """Whether there are more exponents 0 than free leading coefficients."""
        balance = self.balance
        return self.exponents.count(Fraction(0)) > len(balance.free) and not balance.is_special

    def conditions(self, direction: Direction) -> dict[Fraction, list[Poly]]:
        """For each exponent, the polynomials in the parameters that compatibility makes vanish.

        The series must exist for all values of the free constants and of the movable point t0, and
        for all conjugates.
        """
        expansion = self.expansions[direction]
        kept = (*self.system.constants, *self.system.field.names)
        found = {}
        for exponent, values in expansion.conditions.items():
            parts = (p for value in values for p in loci.conditions(value.numerator, kept))
            distinct = {str(q): q for p in parts if (q := primitive(move(p, self.system.ring)))}
            found[exponent] = [
                distinct[text] for text in sorted(distinct, key=lambda t: (len(t), t))
            ]
        return found

    @cached_property
    def nonzero(self) -> list[Poly]:
        """The polynomials in the parameters by which the analysis divides, or on whose zeros the
        balance loses an entry or meets a conjugate."""
        series = (s for expansion in self.expansions.values() for s in expansion.roots)
        divisors = [self.system.scale, *(c.denominator for s in series for c in s.values())]
        divisors += [c.denominator for row in self.matrix for c in row]
        divisors += [c.inverse().denominator for c in self.balance.coefficients if c]
        divisors += self.meeting
        factors = {
            str(f): move(f, self.system.ring)
            for p in {str(p): p for p in divisors if not p.is_constant()}.values()
            for f, _ in p.factor()[1]
            if set(used_variables(f)) <= set(self.system.parameters)
        }
        return [factors[text] for text in sorted(factors)]

    def logarithm(self, direction: Direction) -> Fraction | None:
        """The first exponent at which no values of the parameters meet the conditions."""
        gathered: list[Poly] = []
        for exponent, conditions in self.conditions(direction).items():
            gathered += conditions
            if not admissible(self.system, gathered, self.nonzero, self.engines):
                return exponent
        return None

    def fractional_terms(self) -> tuple[int, list[Scalar]] | None:
        """The first place in the right series with fractional powers, and their coefficients.

        Past the last resonance a series is determined by its beginning, so it branches only if
        that does, or if a term with a fractional power has yet to enter.
        """
        right = self.expansions[Direction.RIGHT]
        for k in range(int(max(right.last_resonance, right.largest_gap) * right.ramification) + 1):
            right.extend(order := Fraction(k, right.ramification))
            found = [
                c
                for m in self.variables
                if (order - weigh(m, self.balance.weights)).denominator != 1
                and (c := right.monomial(m).get(k))
            ]
            if found:
                return k, found
        return None

    def fractional_blocks(self) -> list[exponents.Block]:
        """Those in which a small change of the balance has a fractional power."""
        weights = [weigh(m, self.balance.weights) for m in self.variables]
        return [
            b
            for b in self.blocks
            if any((e - weights[j]).denominator != 1 for e in b.exponents for j in b.variables)
        ]

    def finding(self) -> Finding:
        """The verdict of the Painlevé test on this balance, which must have a right series."""
        fixed = [rest for rest in self.rests if not self.has_parameters(rest)]
        if any(self.system.time in self._names(rest) for rest in fixed):
            reason = "a Kowalevski exponent varies with the position of the singularity"
            return Finding(Verdict.FAILED, reason)
        if fixed:
            return Finding(Verdict.FAILED, "a Kowalevski exponent is not a rational number")
        if self.rests:
            return Finding(Verdict.UNDECIDED, "the Kowalevski exponents depend on the parameters")
        if (exponent := self.logarithm(Direction.RIGHT)) is not None:
            reason = f"the compatibility condition at the exponent {exponent} fails"
            return Finding(Verdict.FAILED, f"{reason}, which brings a logarithm")
        if not self.is_expanded:
            return Finding(Verdict.UNDECIDED, "the series was not taken to its last resonance")
        if repeated := exponents.defective(self.matrix, self.exponents):
            varies = any(self.has_parameters(c) for row in self.matrix for c in row)
            reason = f"the exponent {repeated[0]} has a Jordan block, which brings a logarithm"
            return Finding(Verdict.UNDECIDED if varies else Verdict.FAILED, reason)
        if self.lacks_a_family:
            reason = "the exponent 0 has no free leading coefficient, which brings a logarithm"
            return Finding(Verdict.FAILED, reason)
        if self.fractional_blocks() or self.fractional_terms():
            return Finding(Verdict.WEAK, "the exponents are rational, and some powers fractional")
        return Finding(Verdict.PASSED, "the exponents are integers, and the series have poles only")

    def has_parameters(self, value: Scalar) -> bool:
        """Whether a value is written with a parameter."""
        return not self._names(value).isdisjoint(self.system.constants)

    def _names(self, value: Scalar) -> set[str]:
        """Those on which a value depends, also through the algebraic numbers in it."""
        names = {*used_variables(value.numerator), *used_variables(value.denominator)}
        for name, minimal in self.balance.field.relations.items():
            if name in names:
                names |= set(used_variables(minimal))
        return names
