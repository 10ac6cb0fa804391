"""From the right sides of a first-order system to the `System` that the methods take."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import root
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    move,
    numbered,
    substitute,
    used_variables,
)
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System
from darboux.tasks.dynamics.wave_notation import notation_of
from darboux.tasks.errors import InputError
from darboux.tasks.language.evaluation import Values
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.limits import current_budget

_SHARE = 0.7  # of a budget: the formulas have had one of their own
_FEW = 10_000  # products of terms


class Purpose(Enum):
    """What a system is read for, which decides what becomes of an independent variable t."""

    SERIES = auto()  # t is kept apart, so that the series are at a general point t0
    INTEGRALS = auto()  # t is one more variable, with t' = 1; a side may divide by a sum
    TRAJECTORIES = auto()  # likewise, and all right sides are multiplied by their denominator
    CURVES = auto()  # as INTEGRALS, and p dx + q dy = 0 is taken too

    @property
    def takes_any_divisor(self) -> bool:
        """Whether a right side may divide by a sum."""
        return self in (Purpose.INTEGRALS, Purpose.CURVES)

    @property
    def takes_differentials(self) -> bool:
        """Whether one equation may be p dx + q dy = 0."""
        return self in (Purpose.TRAJECTORIES, Purpose.CURVES)


class DividesBySum(InputError):
    """A right side is rational, but no sum of monomials."""


@dataclass(frozen=True)
class SystemReading:
    """A system, with the names that the user gave to its parts."""

    system: System
    variables: tuple[str, ...]
    parameters: tuple[str, ...]  # the constants
    energy: tuple[Monomial, ...] = ()  # the monomials of the Hamiltonian, if it is a sum of them
    independent: str | None = None  # if the equations hold it
    label: str | None = None  # the user's name for it
    hidden_time: str | None = None  # the independent variable, if the equations do not hold it
    substitutions: tuple[str, ...] = ()  # for the variables that are new: "u_x = exp(I*x)"

    @property
    def equations(self) -> list[str]:
        """As they were understood."""
        system = self.system
        notation = notation_of(system, self.variables, self.parameters)
        if system.time and self.independent:
            notation.names[system.time] = root(self.independent, system.time_root)
        return [
            f"{name}' = {notation.rational(*side, system.roots)}"
            for name, side in zip(self.variables, system.right_sides, strict=True)
        ]

    @property
    def point(self) -> str | None:
        """A name for the position of a movable singularity, if the time is kept apart."""
        notation = Notation(self.system.field, self.variables, self.parameters)
        return notation.fresh(f"{self.independent}0") if self.system.time else None


def assembled(
    values: Values,
    variables: Sequence[str],
    sides: Sequence[Quotient],
    time: str | None = None,
    purpose: Purpose = Purpose.INTEGRALS,
) -> SystemReading:
    """The system with these right sides, over a common denominator that holds no radical.

    `time` is given if the sides hold it. In `values` it then follows the variables.
    """
    _check_size(values.field, sides)
    field, parameters, time_root = values.field, numbered("a", len(values.parameters)), 0
    if time and purpose == Purpose.SERIES:
        parameters, time_root = numbered("a", len(parameters) + 1), values.roots[len(variables)]
    elif time:
        one = sides[0].denominator ** 0
        variables, sides = [*variables, time], [*sides, Quotient(one, one)]
    n = len(variables)
    internal = numbered("x", n)
    ring = field.ring(*internal, *parameters)
    scalars = FunctionField.over(field, [*internal, *parameters])
    images = {f"x{n}": ring.gen(n + len(parameters) - 1)} if time_root else {}
    reduced = [
        scalars(substitute(side.numerator, images, ring))
        / scalars(substitute(side.denominator, images, ring))
        for side in sides
    ]
    below, *above = (move(p, ring) for p in cleared([scalars.one, *reduced]))

    def is_sum(p: Poly) -> bool:
        return len(collect(p, internal)) > 1

    if time and purpose == Purpose.TRAJECTORIES:
        below = ring.constant(1)
    elif not purpose.takes_any_divisor and is_sum(below):
        notation = Notation(field, variables, (*values.parameters, str(time))[: len(parameters)])
        j = next(j for j, side in enumerate(reduced) if is_sum(side.denominator))
        below, divisor = move(reduced[j].denominator, ring), "a sum"
        is_plain = max(values.roots) == 1 and not values.exponents
        if len(below) < 20 and below.total_degree() < 20 and is_plain:
            divisor = notation.polynomial(next(f for f, _ in below.factor()[1] if is_sum(f)))
        raise DividesBySum(
            f"the right side of {variables[j]}' is outside the method's class: it divides by "
            f"{divisor}, and it must be a sum of monomials in the variables. The command "
            "'integrals' takes it"
        )
    system = System(field, parameters, values.roots[:n], tuple(above), below, time_root)
    return SystemReading(system, tuple(variables), values.parameters, independent=time)


def _check_size(field: NumberField, sides: Sequence[Quotient]) -> None:
    """Before the sides are put over one denominator with no radical, and written term by term."""
    denominators = {str(side.denominator): side.denominator for side in sides}.values()
    irrational = [p for p in denominators if set(used_variables(p)) & set(field.names)]
    common = math.prod(_norm_terms(field, p) if p in irrational else len(p) for p in denominators)
    terms = sum(len(side.numerator) for side in sides)
    products = terms * min(common, 10**9)
    if products > _FEW and not irrational:
        # The denominators may share factors, as the forces between particles do.
        multiple = functools.reduce(_common_multiple, denominators)
        products = sum(len(s.numerator) * len(multiple / s.denominator) for s in sides)
    spend_on_system(terms * (20 + 6 * len(sides)) + products * sides[0].numerator.context().nvars())


def _common_multiple(p: Poly, q: Poly) -> Poly:
    spend_on_system(len(p) * len(q) * (1 + int(p.total_degree() + q.total_degree()) // 10))
    return p * (q / p.gcd(q))


def _norm_terms(field: NumberField, p: Poly) -> int:
    """A bound on the terms of the product of the conjugates of p, weighted by their number."""
    monomials = len({monomial[: -len(field.names)] for monomial in p.monoms()})
    return field.degree * math.comb(monomials + field.degree - 1, field.degree)


def spend_on_system(work: float) -> None:
    """Refuse a system whose right sides would take too long to form and to write out."""
    current_budget(_SHARE).spend(work, "forming the equations")
