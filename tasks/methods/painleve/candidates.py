"""The parameters for which Kowalevski exponents that vary can all be integers.

The exponents are algebraic functions of the parameters. If there are more of them than the
parameters can move independently, they obey relations, such as (k² - 5k + 12)(m² - 5m + 6) = 72 for
Hénon-Heiles. The relations come from elimination, and `algebra.diophantine` solves them. Every
condition that is dropped on the way only lets more candidates through, and each candidate is
tested later.
"""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mat

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.diophantine import Range, solutions
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    degree,
    fraction,
    graded_ring,
    move,
    product,
    rational,
    variable,
)
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.exponents import Block

# An elimination beyond these sizes seldom ends. Fewer relations only let more candidates through.
_MOST_UNKNOWNS, _MOST_TERMS = 6, 300
_MOST_ELIMINATIONS, _MOST_FACTORS = 12, 16  # the groups of factors grow exponentially in number
_MOST_CANDIDATES = 300  # each is a set to test; with more, the set stays open


@dataclass(frozen=True)
class _Factor:
    """A monic polynomial over the field of a chart, whose roots must be in a range."""

    lower: tuple[Scalar, ...]  # its coefficients, without the leading one
    values: Range
    unknowns: tuple[str, ...]  # the names of its roots

    @property
    def size(self) -> int:
        return sum(len(c.numerator) + len(c.denominator) for c in self.lower)


def admitted_step(balance: Balance, block: Block) -> Fraction:
    """The exponents of a block are sought among the multiples of this.

    It is 1 for a pole. Variables with the coefficient 0 begin at an exponent of their block, and
    its others are counted from there. If a block has several such variables, it is halved.
    """
    step = Fraction(1, math.lcm(*(w.denominator for w in balance.weights)))
    is_zero = not any(balance.coefficients[j] for j in block.variables)
    return step / 2 if is_zero and len(block.variables) > 1 else step


def of_all_conjugates(chart: Chart, block: Block) -> Poly:
    """The polynomial whose roots are the block's exponents that are no rational numbers, for the
    balance and its conjugates. It holds none of the balance's algebraic numbers."""
    field, p = block.rest.field, block.rest.numerator
    for name, minimal in field.relations.items():
        if name not in chart.system.field.names and degree(p, name) > 0:
            p = field.reduce(minimal.resultant(p, name))
    return product((f for f, _ in p.factor()[1] if degree(f, SPARE) > 0), field.ring)


def candidates(chart: Chart, varying: Sequence[tuple[Poly, Fraction]]) -> list[Ideal] | None:
    """Smaller sets that hold every member at which each polynomial, made monic, is defined and has
    multiples of its step as roots. The result is None if no exponent could be bounded."""
    factors = _factors(chart, varying)
    ranges = {name: f.values for f in factors for name in f.unknowns}
    ring = graded_ring(*ranges)
    relations = [
        move(p, ring) for group in _dependent(chart, factors) for p in _among(chart, group)
    ]
    found = solutions(relations, ranges)
    if found is None or len(found) > _MOST_CANDIDATES:
        return None
    below = [c.denominator for f in factors for c in f.lower]
    nonzero = [p for (p,) in chart.factors(below)]
    systems = {}
    for values in found:
        equations = [p for f in factors for p in _has_roots(f, values)]
        systems[str(sorted(map(str, equations)))] = equations
    parts = (part for equations in systems.values() for part in chart.where(equations, nonzero))
    return list({loci.key(part): part for part in parts}.values())


def _factors(chart: Chart, varying: Sequence[tuple[Poly, Fraction]]) -> list[_Factor]:
    """The simplest first. Of exponents that differ by a number, or add up to one, one is enough."""
    scalars, names = FunctionField.over(chart.system.field, chart.free), itertools.count()
    distinct = {str(f): (f, step) for p, step in varying for f, _ in p.factor()[1]}
    found: list[_Factor] = []
    for p, step in sorted(distinct.values(), key=lambda pair: (len(pair[0]), str(pair[0]))):
        *lower, lead = map(scalars, coefficients(p, SPARE))
        lower, trace = _paired([c / lead for c in lower])
        known = (f.lower[0] for f in found if len(f.lower) == 1 and f.values.trace == trace)
        signs = (-1, 1) if trace is None else (-1,)
        if len(lower) > 1 or all((lower[0] + c * s).rational is None for c in known for s in signs):
            unknowns = tuple(f"k{next(names)}" for _ in lower)
            found.append(_Factor(tuple(lower), Range(step, trace), unknowns))
    return found[:_MOST_FACTORS]


def _paired(lower: list[Scalar]) -> tuple[list[Scalar], Fraction | None]:
    """If the roots come in pairs k and t - k, as for a Hamiltonian: the polynomial of the products
    k·(k - t), and t. Otherwise the polynomial as it is."""
    field, half = lower[0].field, len(lower) // 2
    if len(lower) % 2 or (total := lower[-1].rational) is None:
        return lower, None
    rest, digits = [*lower, field.one], []
    for _ in range(half):  # divide by k² - t·k
        for j in range(len(rest) - 1, 1, -1):
            rest[j - 1] -= rest[j] * (total / half)
        if rest[1]:
            return lower, None
        digits.append(rest[0])
        rest = rest[2:]
    return digits, fraction(-total / half)


def _dependent(chart: Chart, factors: Sequence[_Factor]) -> Iterator[Sequence[_Factor]]:
    """Groups of factors whose roots may be related: the smallest ones, and then all together."""
    groups: list[tuple[int, ...]] = []
    slopes = [_slopes(chart, f) for f in factors]
    for count in range(1, min(len(factors), _MOST_UNKNOWNS) + 1):
        for group in itertools.combinations(range(len(factors)), count):
            if len(groups) == _MOST_ELIMINATIONS:
                break
            if _is_small([factors[j] for j in group]) and not any({*g} < {*group} for g in groups):
                rows = [row for j in group for row in slopes[j]]
                if fmpq_mat(rows).rank() < len(rows):
                    groups.append(group)
    yield from ([factors[j] for j in group] for group in groups)
    if (len(groups) > 1 or chart.system.field.generators) and _is_small(factors):
        yield factors


def _is_small(group: Sequence[_Factor]) -> bool:
    unknowns = sum(len(f.unknowns) for f in group)
    return unknowns <= _MOST_UNKNOWNS and sum(f.size for f in group) <= _MOST_TERMS


def _slopes(chart: Chart, factor: _Factor) -> list[list[fmpq]]:
    """The gradients of the coefficients at some point. They only guide the choice of groups, so
    algebraic numbers may count as constants."""
    chance, rows = random.Random(0), []
    names = factor.lower[0].field.ring.names()
    point: dict[str | int, int] = {name: chance.randint(10**3, 10**6) for name in names}
    for c in factor.lower:
        above, below = c.numerator, c.denominator
        row = (above.derivative(a) * below - above * below.derivative(a) for a in chart.free)
        rows.append([constant_value(p.subs(point)) for p in row])
    return rows


def _among(chart: Chart, group: Sequence[_Factor]) -> list[Poly]:
    """The relations among the roots.

    They are computed for the reciprocals. The roots cannot all be large exactly if a relation among
    the reciprocals has a constant term, and then one in any basis has.
    """
    field, unknowns = chart.system.field, [name for f in group for name in f.unknowns]
    ring = graded_ring(SPARE, *unknowns, *chart.free, *field.names)
    equations, divisors = [], []
    for factor in group:
        split = product((ring.gen(0) - variable(ring, name) for name in factor.unknowns), ring)
        inverse = factor.lower[0].inverse()  # 0 is a rational exponent, and so not among these
        backwards = [inverse, *(c * inverse for c in factor.lower[:0:-1])]
        for c, symmetric in zip(backwards, coefficients(split, SPARE), strict=False):
            equations.append(symmetric * move(c.denominator, ring) - move(c.numerator, ring))
            divisors.append(c.denominator)
    ideal = ideal_over(field, [*unknowns, *chart.free], equations)
    ideal, inverses = inverting(ideal, *(p for (p,) in chart.factors(divisors)))
    basis = singular.groebner(ideal, [*inverses, *chart.free, *field.names])
    return list(map(_in_reciprocals, basis.generators))


def _in_reciprocals(p: Poly) -> Poly:
    tops = p.degrees()
    return p.context().from_dict(
        {tuple(top - e for top, e in zip(tops, m, strict=True)): c for m, c in p.terms()}
    )


def _has_roots(factor: _Factor, values: dict[str, Fraction]) -> Iterator[Poly]:
    """The equations for the parameters that give the factor those roots that have a value."""
    rest = [*factor.lower, factor.lower[0].field.one]
    for root in sorted(values[name] for name in factor.unknowns if name in values):
        for j in reversed(range(len(rest) - 1)):
            rest[j] += rest[j + 1] * rational(root)
        yield rest.pop(0).numerator
