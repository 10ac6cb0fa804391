"""The results of `kovacic`."""

from typing import Literal

import sympy

from darboux.python.equations import Locus
from darboux.python.result import Answer, Expression, Part
from darboux.tasks.dynamics import typed_equations
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.written import PRIME
from darboux.tasks.methods.kovacic import answers, only_if


class ChangeOfVariable(Part, of=typed_equations.ChangeOfVariable):
    """The function of the independent variable in which the coefficients are rational."""

    symbol: Expression
    value: Expression
    derivative: Expression


class SingularPoint(Part, of=answers.SingularPointShown):
    """The poles of r at the roots of one polynomial, in the reduced equation u″ = r·u."""

    polynomial: Expression | None  # None for ∞
    order: int
    exponent_difference: Expression | None  # None if they are irregular


class OnlyIf(Part, of=only_if.OnlyIf):
    """An arithmetic condition: all its equations are zero for some values of its integers."""

    equations: tuple[Expression, ...]
    integers: tuple[Expression, ...]
    nonnegative: tuple[Expression, ...]  # those of the integers that must be at least 0
    words: str


class KovacicCase(Locus, of=answers.KovacicCase):
    """An irreducible set of parameters whose members are all solvable, or of which some may be."""

    verdict: Literal["liouvillian", "open", "left out"]
    reason: str
    only_if: tuple[OnlyIf, ...] | None  # if it is open, each solvable member meets one of these
    exactly: bool  # whether each member that meets one is solvable
    # If it is solvable, these hold for its general member, as in `Kovacic`.
    case: int | None
    group: str | None
    order: int | None
    abelian: bool | None
    solutions: tuple[Expression, ...]
    algebraic: dict[Expression, Expression]


class Kovacic(Answer, of=answers.KovacicAnswer):
    """The Liouvillian solutions for general parameters, and the special ones in `cases`."""

    form: Literal["scalar", "riccati", "system"]
    unknowns: tuple[Expression, ...]
    independent: Expression
    parameters: tuple[Expression, ...]
    coefficients: tuple[Expression, ...]
    change: ChangeOfVariable | None
    liouvillian: bool
    case: int | None  # Kovacic's: 1, 2 or 3
    group: str  # of the reduced equation u″ = r·u
    order: int | None  # of the group, if it is finite
    abelian: bool  # whether its identity component is
    solutions: tuple[Expression, ...]  # that of a system is a pair
    # The symbols in the solutions that stand for roots, each with its minimal polynomial.
    algebraic: dict[Expression, Expression]
    reduced: Expression  # r
    singular_points: tuple[SingularPoint, ...]
    cases: tuple[KovacicCase, ...]

    @property
    def equations(self) -> tuple[Expression, ...]:
        """As they were understood, in functions such as y(x), so that `checkodesol` takes them."""
        question, x, symbols = self._solved.question, self.independent, dict(self._symbols)
        for name in question.typed.unknowns:
            symbols |= {name + PRIME * n: sympy.Function(name)(x).diff(x, n) for n in range(3)}
        sides = ([expression_of(side, symbols) for side in pair] for pair in question.sides)
        return tuple(sympy.Eq(*pair) for pair in sides)
