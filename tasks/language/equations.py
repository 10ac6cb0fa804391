"""A user's differential equations as a first-order system."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from darboux.tasks.algebra.polynomials import coefficients, degree, numbered
from darboux.tasks.algebra.relations import collect
from darboux.tasks.errors import InputError
from darboux.tasks.language import derivatives, independent
from darboux.tasks.language.derivative_notations import derivative_name
from darboux.tasks.language.derivatives import (
    GivenEquations,
    TypedEquation,
    bare,
    refusal,
    shown_name,
    words_of,
)
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.first_order import (
    IF_CONSTANT,
    MOST_VARIABLES,
    DividesBySum,
    Names,
    Purpose,
    SystemReading,
    assembled,
    independent_name,
    misspelt,
    name_list,
)
from darboux.tasks.language.monomials import Values, evaluate_together
from darboux.tasks.language.slips import refuse_slips
from darboux.tasks.language.syntax import Name, Sum

_COORDINATES = {"x", "y", "px", "py", "pz", "q1", "q2", "p1", "p2"}
_LIKELY_VARIABLES = set("pquvwz")


def read_equations(
    sources: Iterable[Any],
    declared: Names = None,
    time: object = None,
    purpose: Purpose = Purpose.INTEGRALS,
) -> SystemReading:
    """The system of these equations, which are texts, SymPy objects, or lists or mappings of those.

    `declared` are constants, whatever their names suggest, and `time` is the independent variable.
    For `Purpose.TRAJECTORIES` the result is a polynomial field, and one equation may be dy/dx = …
    or p dx + q dy = 0.

    >>> read_equations(["w'' = 6 w^2 + z"]).equations
    ["w' = w_dot", "w_dot' = 6*w**2 + z", "z' = 1"]
    """
    constants = name_list(declared, "--parameters")
    request = GivenEquations.of(sources, constants, independent_name(time, constants))
    if not request.sources:
        raise InputError('an equation is missing: give one for each variable, as in "x\' = y"')
    reading = _read(request, derivatives.equations(request), purpose)
    if purpose == Purpose.TRAJECTORIES and (units := reading.system.units):
        raise refusal(
            "a right side is outside the method's class: it must be a polynomial, and "
            f"{reading.variables[units[0]]} has a negative or fractional power. The command "
            "'integrals' takes such powers",
            request.line("integrals"),
        )
    return reading


def _read(
    request: GivenEquations, equations: Sequence[TypedEquation], purpose: Purpose
) -> SystemReading:
    first, is_single = equations[0], len(equations) == 1
    times = [first.time or "t"]
    if is_single and not first.time and (first.has_prime or not first.leader):
        times += ["x", "z" if first.leader else "y"]
    unknowns = [v for e in equations for v in e.derivatives]
    refuse_slips([(e.tree, e.text) for e in equations], [*unknowns, *times], request.declared)
    if is_single and first.leader is None:
        if purpose.takes_differentials:
            return _direction_field(first, None, request.declared)
        if len(_differentials(first, request.declared)) == 2:
            raise refusal(
                "the equation holds no derivative: write it as dy/dx = …, or give the "
                "differentials to 'rational-integral'",
                request.line("rational-integral"),
            )
    independent.refuse_joined_derivatives(request, equations)
    time = independent.chosen(request, equations)
    orders = _orders(equations, time, purpose)
    if first.time and time in orders:
        raise InputError(
            f"derivatives are taken with respect to {time}, which has an equation itself: for a "
            f"product write *{time}"
        )
    is_free = time not in (*orders, *request.declared)
    if first.time or is_free:
        independent.refuse_other_arguments(equations, time)
    is_explicit = is_free and independent.mentions((e.tree for e in equations), time, orders)
    is_curve = list(orders.values()) == [1] and (is_explicit or time != "t")
    if is_curve and purpose == Purpose.TRAJECTORIES:
        field = _direction_field(first, time, request.declared)
        return field if first.time else replace(field, independent=time)
    forbidden = _without_equation(equations, list(orders), time, request.declared)
    if not is_explicit:
        independent.refuse_products_with_time(request, equations, time)
    try:
        reading = _system(
            request, equations, orders, forbidden, time if is_explicit else None, purpose
        )
    except DividesBySum as error:
        if list(orders.values()) != [1] or not is_explicit:
            raise
        message = f"{error}. The command 'rational-integral' takes any rational right side"
        raise refusal(message, request.line("rational-integral")) from None
    if not is_explicit:
        pairs = zip(reading.parameters, reading.system.parameters, strict=True)
        divisors = [name for name, own in pairs if degree(reading.system.denominator, own) > 0]
        independent.refuse_radius(request, equations, divisors)
    return reading if is_explicit else replace(reading, hidden_time=time)


def _system(
    request: GivenEquations,
    equations: Sequence[TypedEquation],
    orders: Mapping[str, int],
    forbidden: Mapping[str, str],
    time: str | None,
    purpose: Purpose,
) -> SystemReading:
    """Each derivative below the highest becomes a variable. `time` is given if it appears."""
    if sum(orders.values()) > MOST_VARIABLES:
        raise InputError(f"more variables than the limit of {MOST_VARIABLES}")
    states = [(v, n) for n in range(max(orders.values())) for v in orders if n < orders[v]]
    lower, shown = ([name(*state) for state in states] for name in (derivative_name, shown_name))
    highest = [derivative_name(v, n) for v, n in orders.items()]
    if clash := next((v for v in request.declared if v in orders), None):
        raise InputError(f"--parameters: {clash} has an equation, so it is a variable")
    words = words_of(*(e.tree for e in equations)) | set(map(bare, orders))
    added = [shown_name(v, n) for v, n in states if n]
    taken = [name for name in added if bare(name) in words] + [
        v
        for v in orders
        if bare(v) in map(bare, (*highest, *(derivative_name(*s) for s in states if s[1])))
    ]
    if taken:
        raise InputError(f"the name {taken[0]} is needed for a derivative: rename it")
    given = (*lower, time) if time else tuple(lower)
    forbidden = misspelt(words, [*shown, *given[len(lower) :]], request.declared) | dict(forbidden)
    values = evaluate_together([(e.tree, e.text) for e in equations], (*given, *highest), forbidden)
    ring = values.quotients[0].numerator.context()
    sides = {}
    for v, n in orders.items():
        for k in range(n - 1):
            j = lower.index(derivative_name(v, k + 1))
            sides[derivative_name(v, k)] = Quotient(
                ring.gen(j) ** values.roots[j], ring.constant(1)
            )
    for j, (v, n) in enumerate(orders.items()):
        sides[derivative_name(v, n - 1)] = _solved(values, j, len(given), v + "'" * n)
    return assembled(values, shown, [sides[name] for name in lower], time, purpose)


def _orders(equations: Sequence[TypedEquation], time: str, purpose: Purpose) -> dict[str, int]:
    """The order of the equation of each unknown."""
    orders: dict[str, int] = {}
    for number, e in enumerate(equations, 1):
        if e.leader is None:
            forms = "x' = y" + ", or a single one like p dx + q dy = 0" * (
                purpose.takes_differentials
            )
            raise InputError(
                f"equation {number} holds no derivative: an equation reads like {forms}"
            )
        if bare(e.leader) in map(bare, orders):
            raise InputError(f"{e.leader} has two equations")
        orders[e.leader] = e.derivatives[e.leader]
    unknown = "|".join(re.escape(bare(v)) for v in orders)
    known = re.compile(f"(?:{re.escape(time)}|{unknown})*(?:{unknown})")  # zw(z) is z·w(z)
    for e in equations:
        if given := sorted(f for f in e.functions if not known.fullmatch(bare(f))):
            raise InputError(
                f"{given[0]} is a function of {time}, and the equation for it is missing. A "
                f"coefficient must be explicit, such as a*{time} + b"
            )
        for v, n in e.derivatives.items():
            if v not in orders:
                raise InputError(f"the equation for {v} is missing: only its derivative is used")
            if n > orders[v]:
                raise InputError(f"a derivative of {v} has a higher order than its own equation")
    return orders


def _without_equation(
    equations: Sequence[TypedEquation], variables: Sequence[str], time: str, declared: Sequence[str]
) -> dict[str, str]:
    """Any other name is a parameter. These are far likelier to be a mistake."""
    stems = {re.sub(r"\d+$", "", bare(v)) for v in variables if v[-1].isdigit()}
    missing = _COORDINATES | ({"z"} if {"x", "y"} <= set(variables) else set())
    for e in equations:
        words = words_of(e.tree)
        missing |= {w for w in words if w[-1].isdigit() and re.sub(r"\d+$", "", w) in stems}
        if isinstance(e.tree, Sum) and isinstance(right := e.tree.terms[-1][1], Name):
            missing |= {right.text} & _LIKELY_VARIABLES
    reasons = dict.fromkeys(missing, "the equation for {} is missing" + IF_CONSTANT)
    for v in variables:
        if indexed := re.fullmatch(r"(\w+)_[ijkmn]", v):
            reasons |= dict.fromkeys(
                (bare(indexed[1]) + letter for letter in "ijkmn"),
                "the index of {} must be a number: write out one equation for each unknown",
            )
    subscripted = re.compile(rf"(?<!\w)(\w+)_\{{?([{re.escape(time[0])}txz])\2*(?!\w)")
    for match in (m for e in equations for m in subscripted.finditer(e.text.parsed)):
        if match[1] in variables:
            reasons[bare(match[0].replace("{", ""))] = (
                f"ambiguous: is {{}} a derivative of {match[1]}? Write all derivatives alike"
                + IF_CONSTANT
            )
    return {name: why for name, why in reasons.items() if name not in map(bare, (*declared, time))}


def _solved(values: Values, j: int, count: int, derivative: str) -> Quotient:
    """The equation j, for the derivative that follows the `count` variables at that place."""
    value, own = values.quotients[j], f"x{count + j}"
    for name in numbered("x", len(values.roots))[count:]:
        wanted = int(name == own)
        if degree(value.numerator, name) != wanted or degree(value.denominator, name) > 0:
            break
    else:
        if values.roots[count + j] == 1:
            constant, slope = coefficients(value.numerator, own)
            return Quotient(-constant, slope)
    raise InputError(
        f"the equation for {derivative} cannot be solved for it: it must be linear in that "
        "derivative, and hold no derivative for which another equation is solved"
    )


def _differentials(equation: TypedEquation, declared: Sequence[str]) -> list[str]:
    """The x and y of p dx + q dy = 0."""
    words = words_of(equation.tree) - set(map(bare, declared))
    found = sorted(w[1:] for w in words if re.fullmatch(r"d[^\W\d]\d*", w))
    return ["x", "y"] if found and set(found) <= {"x", "y"} else found


def _direction_field(
    equation: TypedEquation, time: str | None, declared: Sequence[str]
) -> SystemReading:
    """p dx + q dy = 0 is x' = q, y' = -p. With a `time` x, the equation holds dy/dx instead."""
    extra: tuple[str, ...]
    if time and equation.leader:
        x, y = time, equation.leader
        tree, extra = equation.tree, (derivative_name(y, 1),)
    else:
        found = _differentials(equation, declared)
        if len(found) != 2:
            raise InputError(
                "the equation holds no derivative, and not two differentials: it reads like "
                "x' = y, dy/dx = x y or p dx + q dy = 0, with a space before dx and dy"
            )
        x, y = found
        tree, extra = equation.tree, (f"d{x}", f"d{y}")
        if given := sorted(equation.functions - {y, f"d{y}"}):
            raise InputError(f"{given[0]} is a function, and the coefficients must be rational")
    forbidden = misspelt(words_of(tree), (x, y), declared)
    values = evaluate_together([(tree, equation.text)], (x, y, *extra), forbidden)
    value, one = values.quotients[0], values.quotients[0].numerator ** 0
    parts = collect(value.numerator, numbered("x", 2 + len(extra))[2:])
    allowed = [(0,), (1,)] if len(extra) == 1 else [(1, 0), (0, 1)]
    divides = any(degree(value.denominator, f"x{2 + j}") > 0 for j in range(len(extra)))
    if not parts or not set(parts) <= set(allowed) or divides or max(values.roots[2:]) > 1:
        what = f"d{y}/d{x}" if len(extra) == 1 else f"d{x} and d{y}, with one of them in each term"
        raise InputError(f"the equation must be linear in {what}")
    p, q = (parts.get(key, one * 0) for key in allowed)
    below = value.denominator if value.denominator.is_constant() else one
    return assembled(values, (x, y), [Quotient(q, below), Quotient(-p, below)])
