"""A linear equation of order two in the user's own variable and names."""

from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.linear_equations import Form


class ChangeOfVariable(Shown, frozen=True):
    """The function z of the independent variable x in which the coefficients are rational."""

    symbol: Formula  # a name for z that differs from all the user's
    value: Formula  # z, in x
    derivative: Formula  # dz/dx, in x


class TypedEquation(Shown, frozen=True):
    """The equation as it was understood. Its coefficients are formulas in the `independent`
    variable and the parameters:

        scalar    A, B, C       for A y″ + B y′ + C y = 0
        riccati   q0, q1, q2    for v′ = q0 + q1 v + q2 v²
        system    a, b, c, d    for y1′ = a y1 + b y2 and y2′ = c y1 + d y2
    """

    form: Form
    unknowns: list[Formula]
    independent: Formula
    parameters: list[Formula]
    coefficients: list[Formula]
    change: ChangeOfVariable | None  # None if they are rational as they stand
