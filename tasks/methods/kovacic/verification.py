"""The formulas of the solutions, substituted into the equation as it was typed.

They are evaluated as power series in ball arithmetic, at one point. This shares no code with the
algorithm.
"""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from flint import acb, acb_poly, acb_series, fmpq

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.polynomials import numbered
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.dynamics.linear_equations import Form
from darboux.tasks.dynamics.notation import AlgebraicNumber
from darboux.tasks.dynamics.typed_equations import TypedEquation
from darboux.tasks.language.balls import coefficient, value_of
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase
from darboux.tasks.methods.kovacic.questions import KovacicQuestion
from darboux.tasks.methods.spot_checks import Values, cancel

_TERMS = 3  # of the series: a value and two derivatives


def _point() -> acb:
    """Just above the positive axis, where no root of a real formula lies on its cut."""
    return acb(fmpq(713_000_017, 541_000_009), fmpq(37_000_013, 541_000_009))


def confirm(typed: TypedEquation, answer: KovacicAnswer, member: Callable[[], Values]) -> None:
    """Raise an error unless the solutions are right. `member` gives the values of a0, a1, …"""

    def check(formulas: Sequence[str], audit: Audit) -> None:
        with numerics.precision(formulas):
            values, own = member(), numbered("a", len(typed.parameters))
            shown = {name: values[a] for name, a in zip(typed.parameters, own, strict=True)}
            audit.check("solutions", _faults(typed, answer, shown))

    for formulas in ((), _formulas(typed, answer)):  # the least precision is nearly always enough
        audit = Audit(0)
        audit.check_in_balls(functools.partial(check, formulas))
        if not (faults := audit.outcome().faults):
            return
    raise ArithmeticError(faults[0].fault)


def verify(question: KovacicQuestion, answer: KovacicAnswer, audit: Audit) -> None:
    """The equation against the one that the jobs got, and each solution against the equation."""
    typed, field = question.typed, question.equation.value.field
    with numerics.precision(_formulas(typed, answer)):
        member = spot_checks.random_point(typed.parameters)
        audit.check("equations", _faults_of_equation(question, member))
        if answer.liouvillian:
            audit.check("sets of solutions", _faults(typed, answer, member))
    for number, case in enumerate(answer.cases):
        at_member = functools.partial(_faults, typed, case)
        if case.verdict == "liouvillian":
            with numerics.precision([*case.ideal, *_formulas(typed, case)]):
                faults = spot_checks.faults_of_case(
                    case.ideal, typed.parameters, case.dimension, at_member, field
                )
                audit.check("cases", faults, audit.row("cases", f"case {number}"))


def _formulas(typed: TypedEquation, found: KovacicAnswer | KovacicCase) -> list[str]:
    return [*typed.coefficients, *map(str, found.solutions)]


def _faults(
    typed: TypedEquation, found: KovacicAnswer | KovacicCase, member: Values
) -> Iterator[str]:
    given = [value_of(c, {**member, typed.independent: _point()}) for c in typed.coefficients]
    point: dict[str, Any] = {**member, typed.independent: acb_series([_point(), 1], prec=_TERMS)}
    for number in found.algebraic:
        point[number.symbol] = _root(number, point)
    states = []
    for solution in found.solutions:
        parts = [solution] if isinstance(solution, str) else solution
        series = [value_of(part, point) for part in parts]
        jets = [[coefficient(s, k) for k in range(_TERMS)] for s in series]
        if not all(map(cancel, _terms(typed.form, given, jets))):
            yield f"{str(solution)[:80]} does not solve the equation"
        states.append(
            {Form.SCALAR: jets[0][:2], Form.RICCATI: [jets[0][0], acb(1)]}.get(
                typed.form, [j[0] for j in jets]
            )
        )
    if len(states) == 2:
        (a, b), (c, d) = states
        if (a * d - b * c).contains(0):
            yield "the two solutions are not independent"
    elif not states or all(value.contains(0) for value in states[0]):
        yield "there is no solution but zero"


def _terms(form: Form, given: Sequence[acb], jets: Sequence[Sequence[acb]]) -> list[list[acb]]:
    """For each equation, terms whose sum is zero."""
    y, slope, half_bend = jets[0]
    if form == Form.SCALAR:
        return [[given[0] * 2 * half_bend, given[1] * slope, given[2] * y]]
    if form == Form.RICCATI:
        return [[given[0], given[1] * y, given[2] * y * y, -slope]]
    return [[given[2 * j] * y, given[2 * j + 1] * jets[1][0], -jets[j][1]] for j in (0, 1)]


def _root(number: AlgebraicNumber, point: Mapping[str, Any]) -> acb_series:
    """One root as a series. Each of its terms follows from a linear equation."""
    at_point = {name: coefficient(value, 0) for name, value in point.items()}
    p = value_of(number.minimal_polynomial, {**at_point, number.symbol: acb_poly([0, 1])})
    terms = [spot_checks.one_root(p)]
    slope = p.derivative()(terms[0])
    for k in range(1, _TERMS):
        guess = acb_series(terms, prec=_TERMS)
        rest = value_of(number.minimal_polynomial, {**point, number.symbol: guess})
        terms.append(-coefficient(rest, k) / slope)
    return acb_series(terms, prec=_TERMS)


def _faults_of_equation(question: KovacicQuestion, member: Values) -> Iterator[str]:
    """The stored system, taken back to the user's variable, must be the one that is shown."""
    system, typed = question.equation.value, question.typed
    point = {**member, typed.independent: acb_series([_point(), 1], prec=_TERMS)}
    z = value_of(typed.change.value if typed.change else typed.independent, point)
    inner = embedding(system.field) | {"x0": coefficient(z, 0)}
    inner |= {a: member[name] for a, name in zip(system.parameters, typed.parameters, strict=True)}
    speed, bend = coefficient(z, 1), 2 * coefficient(z, 2)
    a, b, c, d = (
        approximate(p, inner) * speed / approximate(system.denominator, inner)
        for p in system.numerators
    )
    given = [coefficient(value_of(text, point), 0) for text in typed.coefficients]
    if typed.form == Form.SCALAR:
        ours = [given[0], -(d + bend / speed) * given[0], -c * speed * given[0]]
    else:
        ours = [b, a - d, -c] if typed.form == Form.RICCATI else [a, b, c, d]
    if not all(cancel([one, -other]) for one, other in zip(ours, given, strict=True)):
        yield "the equation that is shown is not the one that was computed on"
