"""One member of a family of systems, as a scalar equation and as y″ = r·y."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.polynomials import distinct_factors
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.algebra.univariates import Univariate
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.galois.kovacic.singular_points import ReducedEquation

Row: TypeAlias = Sequence[Scalar]


@dataclass(frozen=True)
class ScalarForm:
    """A combination u of the two unknowns has u″ + p·u′ + q·u = 0. Then u = exp(-∫p/2)·y."""

    equation: ReducedEquation  # of y
    p: Scalar
    unknowns: list[tuple[Scalar, Scalar]]  # each is α·u + β·u′
    # Constants. Where none vanishes, a member's r is the value of this r, with no pole gone to ∞.
    guards: list[Scalar]


def reduced(system: LinearEquation, member: GenericPoint) -> ScalarForm | None:
    """None if that member is no equation of order two."""
    line = RationalFunctions(member.field, _likely_poles(system, member))
    values = {name: line(value) for name, value in member.values.items()}
    below, *above = (
        line.field.evaluate(p, values) for p in (system.denominator, *system.numerators)
    )
    if not below or not all(map(member.value, system.divisors)):
        return None
    inverse = below.inverse()
    a, b, c, d = (entry * inverse for entry in above)

    def derivative(row: Row) -> Row:
        one, other = (entry.derivative(VARIABLE) for entry in row)
        return one + row[0] * a + row[1] * c, other + row[0] * b + row[1] * d

    u = next(row for row in _combinations(system.form, line) if _cross(row, derivative(row)))
    slope = derivative(u)
    bend, determinant = derivative(slope), _cross(u, slope)
    inverse = determinant.inverse()
    p, q = -_cross(u, bend) * inverse, _cross(slope, bend) * inverse
    return ScalarForm(
        ReducedEquation.of(p * p / 4 + p.derivative(VARIABLE) / 2 - q, line),
        p,
        [(slope[1] * inverse, -u[1] * inverse), (-slope[0] * inverse, u[0] * inverse)],
        [univariates.leading(line.univariate(f.numerator)) for f in (below, determinant * below)],
    )


def _likely_poles(system: LinearEquation, member: GenericPoint) -> list[Univariate]:
    if not member.field.relations:
        return []
    given = (system.denominator, *system.numerators[1 : 2 if system.form == Form.SCALAR else 3])
    values = {**member.values, VARIABLE: member.field.generator(SPARE)}
    found = (member.field.evaluate(f, values) for f in distinct_factors(given))
    return [univariates.monic(f) for f in found if f]


def _combinations(form: Form, line: RationalFunctions) -> Iterator[Row]:
    """One of these is independent of its derivative. The last two serve for a diagonal matrix."""
    zero, one = line.field.zero, line.field.one
    single = [(one, zero), (zero, one)]
    yield from reversed(single) if form == Form.RICCATI else single
    yield from ((one, one), (one, line.x))


def _cross(first: Row, second: Row) -> Scalar:
    return first[0] * second[1] - first[1] * second[0]
