"""The Painlevé test on one irreducible set of parameters: a verdict, or smaller sets to go on with.

A balance of the general member is a balance of every member at which its formulas are defined. So
what it demands is necessary there, whatever other balances that member has. The members at which
the formulas fail are smaller sets, and get a test of their own. If the general member meets all
demands, the smaller sets are those that may have other balances. docs/proofs/painleve.md has the
argument in full.
"""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE, Matrix, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import echelon
from darboux.tasks.algebra.loci import largest
from darboux.tasks.algebra.polynomials import Poly, coefficients, leading_term, variable
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve import degenerations, exponents
from darboux.tasks.methods.painleve.balances import Balance, balances, equations_of
from darboux.tasks.methods.painleve.candidates import admitted_step, candidates, of_all_conjugates
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.components import ComponentFinder
from darboux.tasks.methods.painleve.examination import NO_BALANCE, OPEN, Examination, Verdict
from darboux.tasks.methods.painleve.weights import Direction, weigh

_MOST_TERMS = 60  # of a series, whose coefficients grow with each; beyond, the set stays open
_SILENT = "no balance describes a movable singularity"


class FailedBalances(Data, frozen=True):
    """Why the general member of a set fails, in the names of the set's `Chart`."""

    balances: list[Stored[Balance]]
    conditions: list[str]  # if there are any, they vanish at each member that passes with those


@dataclass(frozen=True)
class ChartVerdict:
    """What holds for the general member, and the sets outside which it holds for every member."""

    verdict: str
    reason: str
    smaller: Sequence[Ideal] = ()
    balances: Sequence[Examination] = ()
    varying: Sequence[Poly] = ()  # the polynomials of the exponents that vary
    failure: FailedBalances | None = None


def examine(chart: Chart) -> ChartVerdict:
    """The cheapest demands are tried first, and the first that the general member fails decides."""
    if _is_linear(chart.system):
        return ChartVerdict(NO_BALANCE, _SILENT, chart.where_any(()))
    finder = ComponentFinder(chart.system.parameters, Engines(proof=True))
    found = balances(chart.system, finder, only_right=True)
    right = (
        replace(b, directions=(Direction.RIGHT,)) for b in found if Direction.RIGHT in b.directions
    )
    tests = [Examination(chart.system, b, Engines(proof=True), Fraction(0)) for b in right]
    fixed = [test for test in tests if not test.rests]
    moving = [test for test in tests if test.rests]
    polynomials = [
        (of_all_conjugates(chart, block), admitted_step(test.balance, block))
        for test in moving
        for block in test.blocks
        if block.rest.rational is None
    ]
    if outcome := (
        _irrational(chart, moving)
        or _unsteady(chart, moving)
        or _jordan_block(chart, fixed)
        or _incompatible(chart, fixed)
        or _fractional(chart, moving, polynomials)
        or _incompatible(chart, moving)
        or _isolated(chart, fixed)
    ):
        return outcome
    if moving:
        reason = "the exponents vary, and no bound on their integer values was found"
    elif finder.has_set_aside:
        reason = "a balance is too large to work with: put in numbers for some parameters"
    elif any(test.lacks_a_family for test in tests):
        reason = "the exponent 0 brings a logarithm, but perhaps not for all these values"
    elif not all(test.is_expanded for test in tests):
        reason = f"a series needs more than {_MOST_TERMS} terms to reach its last resonance"
    else:
        return _without_logarithms(chart, tests, finder)
    smaller = chart.where_any(p for test in moving for p in _divisors(chart, test))
    return ChartVerdict(OPEN, reason, smaller, tests, [p for p, _ in polynomials])


def _is_linear(system: System) -> bool:
    """Then so is every member, and its solutions have no movable singularity."""
    return not system.units and all(sum(term.exponents) <= 1 for term in system.terms)


def _without_logarithms(
    chart: Chart, tests: Sequence[Examination], finder: ComponentFinder
) -> ChartVerdict:
    """Every balance has met all demands, and so has each limit of those. A member has the same
    verdict, unless it has further balances, or loses the one that decides the verdict."""
    system, findings = chart.system, [test.finding() for test in tests]
    worst = max(findings, key=lambda f: list(Verdict).index(f.verdict), default=None)
    verdict, reason = (worst.verdict, worst.reason) if worst else (NO_BALANCE, _SILENT)
    if not chart.free:
        return ChartVerdict(verdict, reason, (), tests)
    weights = degenerations.WeightEquations(system, finder.solved)
    conditions = [*degenerations.lost_terms(system), *weights.conditions]
    conditions += degenerations.changed_solutions(system, finder)
    deciding = (test for test, finding in zip(tests, findings, strict=True) if finding == worst)
    losses = ([*_losses(chart, test, verdict)] for test in deciding)
    conditions += min(losses, key=lambda found: len(str(found)), default=[])
    if weights.vary:
        verdict, reason = OPEN, "the powers with which a balance begins vary with the parameters"
    return ChartVerdict(verdict, reason, chart.where_any((), conditions), tests)


def _losses(chart: Chart, test: Examination, verdict: str) -> Iterator[degenerations.Condition]:
    """Where a balance may cease to exist; or, if it is weak, to have a fractional power."""
    divisors = _divisors(chart, test)
    if verdict == Verdict.WEAK and (terms := test.fractional_terms()):
        (place, values), roots = terms, test.expansions[Direction.RIGHT].roots
        yield _vanishing(chart, values)
        divisors += test.meeting
        divisors += [c.denominator for s in roots for k, c in s.items() if k <= place]
    elif verdict == Verdict.WEAK:  # the block must keep its exponents and its weights together
        inside = min((block.variables for block in test.fractional_blocks()), key=len)
        if len({weigh(test.variables[j], test.balance.weights) % 1 for j in inside}) > 1:
            entries = (test.matrix[i][j] for i in inside for j in inside if i != j)
            divisors += [c.inverse().denominator for c in entries if c]
    yield from ([p] for p in divisors if not p.is_constant())


def _failed(
    chart: Chart,
    test: Examination,
    reason: str,
    divisors: Sequence[Poly],
    unless: Sequence[Poly] = (),
) -> ChartVerdict:
    smaller = chart.where_any(divisors, [unless] if unless else ())
    return ChartVerdict(Verdict.FAILED, reason, smaller, failure=_failure([test], unless))


def _failure(tests: Sequence[Examination], unless: Sequence[Poly] = ()) -> FailedBalances:
    return FailedBalances([Stored.of(test.balance) for test in tests], list(map(str, unless)))


def _divisors(chart: Chart, test: Examination) -> list[Poly]:
    """Where none of these vanishes, the balance is defined, has this matrix, and is singular."""
    if not chart.free:
        return []
    balance, units = test.balance, test.system.units
    entries = [*balance.coefficients, *(c for row in test.matrix for c in row)]
    entries += [balance.coefficients[j].inverse() for j in units]
    singular_ones = [
        b.inverse()
        for j, (b, w) in enumerate(zip(balance.coefficients, balance.weights, strict=True))
        if b and w and (w > 0 or w.denominator > 1 or j in units)
    ]
    entries.append(min(singular_ones, key=lambda b: len(chart.factors([b.denominator]))))
    return [c.denominator for c in entries]


def _vanishing(chart: Chart, values: Iterable[Scalar]) -> list[Poly]:
    """The equations that make values vanish for all conjugates of a balance. Where two conjugates
    meet, fewer equations would do."""
    return [p for value in values if value for p in chart.identically(value.numerator)]


def _irrational(chart: Chart, moving: Sequence[Examination]) -> ChartVerdict | None:
    hopeless = [t for t in moving if any(not t.has_parameters(rest) for rest in t.rests)]
    if not hopeless:
        return None
    pairs = ((test, _divisors(chart, test)) for test in hopeless)
    test, divisors = min(pairs, key=lambda pair: len(chart.factors(pair[1])))
    return _failed(chart, test, "a Kowalevski exponent is not a rational number", divisors)


def _unsteady(chart: Chart, moving: Sequence[Examination]) -> ChartVerdict | None:
    """An exponent must be the same along a family of balances, and at every point t0."""
    for test in moving:
        scalars = test.balance.field
        names = [*test.balance.free, *filter(None, [chart.system.time])]
        for block in test.blocks if names else ():
            if block.rest.rational is not None:
                continue
            *lower, lead = coefficients(of_all_conjugates(chart, block), SPARE)
            slopes = [
                scalars.reduce(c.derivative(name) * lead - c * lead.derivative(name))
                for c in lower
                for name in names
            ]
            if equations := [p for slope in slopes if slope for p in chart.identically(slope)]:
                reason = "a Kowalevski exponent varies from one singularity to another"
                return _failed(chart, test, reason, _divisors(chart, test), equations)
    return None


def _jordan_block(chart: Chart, fixed: Sequence[Examination]) -> ChartVerdict | None:
    """There is none exactly if the product of the e - K, over the distinct exponents, is zero."""
    for test in fixed:
        if len(distinct := sorted(set(test.exponents))) < len(test.exponents):
            total = functools.reduce(_times, (exponents.shifted(test.matrix, e) for e in distinct))
            if entries := [c for row in total for c in row if c]:
                divisors = [*_divisors(chart, test), *test.meeting]
                reason = "a repeated exponent has a Jordan block"
                return _failed(chart, test, reason, divisors, _vanishing(chart, entries))
    return None


def _times(left: Matrix, right: Matrix) -> Matrix:
    zero, columns = left[0][0].field.zero, range(len(right))
    return [
        [sum((a * right[m][j] for m, a in enumerate(row) if a), zero) for j in columns]
        for row in left
    ]


def _resonances(test: Examination) -> Iterator[Fraction]:
    series = test.expansions[Direction.RIGHT]
    return (e for e in sorted(set(test.exponents)) if 0 < e * series.ramification <= _MOST_TERMS)


def _incompatible(chart: Chart, tests: Sequence[Examination]) -> ChartVerdict | None:
    """The first compatibility condition of any balance, by the number of terms before it."""
    series = [test.expansions[Direction.RIGHT] for test in tests]
    steps = (
        (e * series[j].ramification, j, e) for j, t in enumerate(tests) for e in _resonances(t)
    )
    for _, j, exponent in sorted(steps):
        series[j].extend(exponent)
        if values := series[j].conditions.get(exponent):
            test = tests[j]
            terms = [c for root in series[j].roots for k, c in root.items() if k < series[j].order]
            divisors = [c.denominator for c in (*terms, *_left_kernel(test, exponent))]
            divisors += [*_divisors(chart, test), *test.meeting]
            reason = f"the compatibility condition at the exponent {exponent} fails"
            return _failed(chart, test, reason, divisors, _vanishing(chart, values))
    return None


def _left_kernel(test: Examination, exponent: Fraction) -> list[Scalar]:
    """The entries of the rows that make the conditions out of the right side, as `Expansion` takes
    them."""
    n, scalars = len(test.matrix), test.balance.field
    rows = [
        [*row[::-1], *(scalars(int(i == j)) for j in range(n))]
        for i, row in enumerate(exponents.shifted(test.matrix, exponent))
    ]
    reduced, pivots = echelon(rows, n)
    return [c for row in reduced[len(pivots) :] for c in row[n:]]


def _fractional(
    chart: Chart, moving: Sequence[Examination], polynomials: Sequence[tuple[Poly, Fraction]]
) -> ChartVerdict | None:
    if not moving or (found := candidates(chart, polynomials)) is None:
        return None
    degenerate = chart.where_any(p for test in moving for p in _divisors(chart, test))
    smaller, varying = largest([*found, *degenerate]), [p for p, _ in polynomials]
    return ChartVerdict(
        Verdict.FAILED, "the exponents vary", smaller, (), varying, _failure(moving)
    )


def _isolated(chart: Chart, fixed: Sequence[Examination]) -> ChartVerdict | None:
    """An exponent 0 needs a family of balances. Where the leading coefficients of a Gröbner basis
    over the parameters do not vanish, no family is larger than those of the general member."""
    reason = "the exponent 0 has no free leading coefficient"
    for test in (test for test in fixed if test.lacks_a_family):
        if not chart.free:
            return ChartVerdict(Verdict.FAILED, reason, failure=_failure([test]))
        ideal, units = equations_of(chart.system, test.balance.weights)
        ideal, _ = inverting(ideal, *(variable(ideal.ring, name) for name in units))
        unknowns = [name for name in ideal.variables if name not in chart.system.parameters]
        basis = singular.block_basis(ideal, unknowns, chart.system.parameters)
        if degenerations.dimension_over(basis, unknowns) < test.exponents.count(Fraction(0)):
            leading = (leading_term(p, unknowns)[1] for p in basis)
            return _failed(chart, test, reason, [*_divisors(chart, test), *leading])
    return None
