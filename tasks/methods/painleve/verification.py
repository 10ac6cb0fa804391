"""The series of a report, put into the equations at random values of their constants.

A series that is right to the order n leaves a residual which, divided by the n-th power of the time
beyond the balance, still tends to 0. A wrong term keeps it constant or makes it grow. So that
quotient is evaluated in balls at two tiny times. No code is shared with the expansion.
"""

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from flint import acb, arb, ctx

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods.painleve.answers import BalanceShown, PainleveAnswer, SeriesShown
from darboux.tasks.methods.painleve.questions import PainleveQuestion
from darboux.tasks.methods.spot_checks import random_point, slopes, with_numbers

_MOST_TERMS = 60  # the precision grows with their number


def check_series(question: PainleveQuestion, answer: PainleveAnswer, audit: Audit) -> None:
    """Each series up to its first compatibility condition, which random parameters do not meet."""
    roots = question.system.value.roots
    for number, balance in enumerate(answer.balances, 1):
        for series in balance.series:
            powers = [w / q for w, q in zip(balance.weights, roots, strict=True)]
            powers += [*balance.exponents, series.order]
            step = Fraction(1, math.lcm(*(power.denominator for power in powers)))
            before = (abs(entry.exponent) - step for entry in series.compatibility)
            order = min(series.order, _MOST_TERMS * step, *before)
            name = f"the {series.direction} series of balance {number}"
            with numerics.precision(()):
                audit.check("series", _faults(question, balance, series, order, step, name))
            if order < series.order:
                audit.leave(f"{audit.place}: {name} beyond order {order}")


def _faults(
    question: PainleveQuestion,
    balance: BalanceShown,
    series: SeriesShown,
    order: Fraction,
    step: Fraction,
    name: str,
) -> Iterator[str]:
    # From one term to the next the power of the time falls by 2^bits, which outweighs any number
    # in the equations.
    digits = max(map(len, re.findall(r"\d+", " ".join([*question.equations, "1"]))))
    bits, terms = 64 + 16 * digits, int(order / step) + 1
    sign = 1 if series.direction == "right" else -1
    with ctx.workprec(ctx.prec + 4 * bits * (terms + 1)):
        given = [*question.parameters, *balance.free, *series.constants]
        point = random_point([*given, question.point] if question.point else given)
        point = with_numbers(point, balance.algebraic)
        sizes = []
        for small in (bits, 2 * bits):
            time = acb(2) ** (-sign * small * step.denominator)
            residuals = _residuals(question, balance, series, point | {balance.time: time})
            scaled = (
                residual * _power(time, weight + 1 - sign * order)
                for residual, weight in zip(residuals, balance.weights, strict=True)
            )
            sizes.append(sum(map(abs, scaled), arb(0)))
        is_exact = sizes[1].contains(0) and sizes[1] < arb(2) ** -bits
        if not (is_exact or 2 * sizes[1] < sizes[0]):
            yield f"{name} does not solve the equations"


def _residuals(
    question: PainleveQuestion, balance: BalanceShown, series: SeriesShown, point: Mapping[str, acb]
) -> Iterator[acb]:
    """The right sides are taken from the system, which `check_system` compares with the shown
    equations. It is written in roots of the variables, so it can follow the balance's branch."""
    system, time = question.system.value, point[balance.time]
    inner = embedding(system.field)
    inner |= {own: point[a] for own, a in zip(system.constants, question.parameters, strict=True)}
    if system.time and question.point:
        inner[system.time] = (point[question.point] + time).root(system.time_root)
    branches = iter(balance.roots.values())
    for own, q, weight, formula in zip(
        system.variables, system.roots, balance.weights, series.formulas, strict=True
    ):
        inner[own] = value_of(formula, point)
        if q > 1:
            leading = value_of(next(branches), point) * _power(time, -weight / q)
            inner[own] = leading * (inner[own] / leading**q).root(q)
    below = approximate(system.denominator, inner)
    for formula, above in zip(series.formulas, system.numerators, strict=True):
        (slope,) = slopes(formula, point, [balance.time])
        yield slope - approximate(above, inner) / below


def _power(base: acb, exponent: Fraction) -> acb:
    return base.root(exponent.denominator) ** exponent.numerator
