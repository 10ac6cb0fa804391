"""A user's differential equations as a first-order system."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from darboux.tasks.algebra.polynomials import degree
from darboux.tasks.errors import InputError
from darboux.tasks.language import ambiguities, arguments, corrections, independent, limits
from darboux.tasks.language.evaluation import Values
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.exponential_systems import NO_WAVES, rational_system
from darboux.tasks.language.faults import Edit, Fault, offered
from darboux.tasks.language.first_order import DividesBySum, Purpose, SystemReading
from darboux.tasks.language.functions import with_exponentials
from darboux.tasks.language.names import bare, derivative_name
from darboux.tasks.language.options import Names
from darboux.tasks.language.program_names import DIFFERENTIAL
from darboux.tasks.language.spelling import SEPARATOR
from darboux.tasks.language.syntax import Name, Sum
from darboux.tasks.language.typed_systems import (
    GivenEquations,
    OtherRequest,
    TypedSystem,
    pieces,
    typed_system,
)
from darboux.tasks.language.vocabulary import vocabulary
from darboux.tasks.language.waves import evaluate_with_waves

R = TypeVar("R")
_IF_CONSTANT = "; if it is a constant, name it with --parameters"
_ALIKE = f"Write all derivatives alike{_IF_CONSTANT}"
_PURPOSES = {"integrals": Purpose.INTEGRALS, "rational-integral": Purpose.TRAJECTORIES}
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
    options = GivenEquations.of(None, declared, time)
    return read_system(partial(_narrowed, purpose), list(sources), options)


def read_system(
    narrow: Callable[[TypedSystem], R], given: Sequence[Any], options: GivenEquations
) -> R:
    """What `narrow` makes of the equations, or else a refusal with the lines to type instead."""
    is_typed = all(isinstance(source, str) for source in given)
    return corrections.read_or_refuse(
        partial(_read, options, narrow),
        SEPARATOR.join(given) if is_typed else given,
        lambda text, fault: _other_requests(narrow, fault),
        _on_one_line if is_typed else None,
    )


def _on_one_line(text: str) -> str:
    return SEPARATOR.join(pieces([text]))


def _other_requests(narrow: Callable[[TypedSystem], object], fault: Fault) -> str:
    """The end of a refusal: the other options or the other command, if those take the system."""
    if not isinstance(fault, OtherRequest):
        return ""
    lines, refusal = _accepted_requests(narrow, fault, ())
    return offered(lines) if lines else f"\nEven so it is refused: {refusal}" * bool(refusal)


def _accepted_requests(
    narrow: Callable[[TypedSystem], object], fault: OtherRequest, tried: tuple[str, ...]
) -> tuple[list[str], str]:
    """The lines to type. If the likeliest reading is refused there are none, but its refusal.

    Two commands may each refer to the other, so none of those that were `tried` is tried again.
    """
    tried = (*tried, fault.command) if fault.command else tried
    command, lines = tried[-1] if tried else "", []
    for request in fault.readings:
        other = partial(_narrowed, _PURPOSES[command]) if command in _PURPOSES else narrow
        read = partial(_read, request, other)
        text, refusal = corrections.corrected(read, SEPARATOR.join(request.sources), _on_one_line)
        if refusal is None:
            lines.append(corrections.command_line(command, pieces([text]), request.words))
            continue
        cause = str(refusal)
        if isinstance(refusal, OtherRequest) and refusal.command not in tried:
            further, last = _accepted_requests(narrow, refusal, tried)
            lines, cause = lines + further, cause if last == fault.message else last
        if not lines:
            return [], cause
    return lines, ""


def _read(options: GivenEquations, narrow: Callable[[TypedSystem], R], source: Any) -> R:
    request = replace(options, sources=pieces([source]))
    if len(request.sources) > limits.VARIABLES + limits.PARAMETERS:
        raise InputError(f"more variables than the limit of {limits.VARIABLES}")
    system = typed_system(request) if request.sources else None
    if not (system and system.orders):
        raise InputError('an equation is missing: give one for each variable, as in "x\' = y"')
    with system.text.placing():
        _refuse_slips(system)
        return narrow(system)


def _narrowed(purpose: Purpose, system: TypedSystem) -> SystemReading:
    taken = (*system.request.constants, *system.unknowns, system.time)
    reading = _reading(replace(system, formula=with_exponentials(system.formula, taken)), purpose)
    if purpose == Purpose.TRAJECTORIES and (units := reading.system.units):
        raise OtherRequest(
            "a right side is outside the method's class: it must be a polynomial, and "
            f"{reading.variables[units[0]]} has a negative or fractional power. The command "
            "'integrals' takes such powers",
            system.request,
            command="integrals",
        )
    return reading


def _refuse_slips(system: TypedSystem) -> None:
    """Refuse the names that would be parameters, though a reader would take them for more."""
    formula, unknowns = system.formula, system.unknowns
    variables = [*unknowns, system.time or "t"]
    if len(system.orders) == 1 and not system.time and (system.has_prime or not unknowns):
        variables += ["x", "z" if unknowns else "y"]
    fixed = (*variables, *system.request.constants)
    free = [name for name in formula.names if name.stop and name.word not in fixed]
    ambiguities.refuse_copied_names(formula, free, variables, "add --parameters {}")
    if "I" not in variables and not re.search(r"\*\*|==", system.text.typed):
        for tree in formula.trees:
            ambiguities.refuse_current(tree, variables)
    # In x'' = -x/r³ and in x' = x (1 - r²) - y. The r of Lorenz's system is a factor.
    lengths = formula.raised | {name.text for name in formula.divisors}
    known = {bare(v): v for v in system.unknowns}
    for axes in ("x y z", "q1 q2 q3", "x1 x2 x3"):
        held = [known[axis] for axis in axes.split() if axis in known]
        radii = [name for name in free if name.text == "r"]
        if len(held) > 1 and radii and "r" in lengths:
            distance, end = " + ".join(f"{v}^2" for v in held), len(system.text.parsed)
            raise Fault(
                "ambiguous: is r the distance from the origin, or a parameter? Define it, or name "
                "it with --parameters or --independent",
                radii[0].at,
                [[Edit(end, end, f"; r^2 = {distance}")], formula.respelt({"r": "r_0"})],
            )


def _reading(system: TypedSystem, purpose: Purpose) -> SystemReading:
    request = system.request
    if len(system.orders) == 1 and not system.unknowns:
        found = _differentials(system)
        if purpose.takes_differentials or len(found) > 2:
            return _direction_field(system, None, purpose)
        if len(found) == 2:
            raise OtherRequest(
                "the equation holds no derivative: write it as dy/dx = …, or give the "
                "differentials to 'rational-integral'",
                request,
                command="rational-integral",
            )
    independent.refuse_joined_derivatives(system)
    time = independent.chosen(system)
    orders = _orders(system, time, purpose)
    if system.time and time in orders:
        raise InputError(
            f"derivatives are taken with respect to {time}, which has an equation itself: for a "
            f"product write *{time}"
        )
    is_free = time not in (*orders, *request.constants)
    if system.time or is_free:
        arguments.refuse_others(system.text, system.unknowns, time, bool(system.functions))
    is_explicit = is_free and system.formula.holds(time, orders)
    if system.gives_curves_only:
        return _curves(system, orders, is_explicit, purpose)
    is_curve = list(orders.values()) == [1] and (is_explicit or time != "t")
    if is_curve and purpose == Purpose.TRAJECTORIES:
        field = _direction_field(system, time, purpose)
        return field if system.time else replace(field, independent=time)
    if not is_explicit:
        independent.refuse_products_with_time(system, time)
    try:
        reading = _first_order(system, orders, time, is_explicit, purpose)
    except DividesBySum as error:
        if list(orders.values()) != [1] or not is_explicit:
            raise
        message = f"{error}. The command 'rational-integral' takes any rational right side"
        raise OtherRequest(message, request, command="rational-integral") from None
    if not is_explicit:
        pairs = zip(reading.parameters, reading.system.parameters, strict=True)
        divisors = [name for name, own in pairs if degree(reading.system.denominator, own) > 0]
        independent.refuse_radius(system, divisors)
    return reading if is_explicit else replace(reading, hidden_time=time)


def _curves(
    system: TypedSystem, orders: Mapping[str, int], holds_t: bool, purpose: Purpose
) -> SystemReading:
    """The field of dx/P = dy/Q = dz/R. Its curves remain if it is multiplied by a denominator."""
    if holds_t:
        raise InputError(f"the member for t is missing, such as '= dt'{_IF_CONSTANT}")
    if purpose != Purpose.TRAJECTORIES:
        return _first_order(system, orders, "t", False, purpose)
    reading = _first_order(system, orders, "t", False, Purpose.INTEGRALS)
    if reading.system.origins:
        raise InputError(NO_WAVES)
    return replace(
        reading, system=replace(reading.system, denominator=reading.system.denominator**0)
    )


def _first_order(
    system: TypedSystem, orders: Mapping[str, int], time: str, is_explicit: bool, purpose: Purpose
) -> SystemReading:
    """Each derivative below the highest becomes a variable."""
    if sum(orders.values()) > limits.VARIABLES:
        raise InputError(f"more variables than the limit of {limits.VARIABLES}")
    states = [(v, n) for n in range(max(orders.values())) for v in orders if n < orders[v]]
    lower, shown = ([name(*state) for state in states] for name in (derivative_name, _shown_name))
    highest = [derivative_name(v, n) for v, n in orders.items()]
    if clash := next((v for v in system.request.constants if v in orders), None):
        raise InputError(f"--parameters: {clash} has an equation, so it is a variable")
    words = system.formula.keys | set(map(bare, orders))
    added = {bare(name) for name in (*lower[len(orders) :], *highest)}
    taken = [name for name in shown[len(orders) :] if bare(name) in words]
    taken += [v for v in orders if bare(v) in added]
    if taken:
        raise InputError(f"the name {taken[0]} is needed for a derivative: rename it")
    given = (*lower, time) if is_explicit else tuple(lower)
    values = _values(system, (*given, *highest), without_equation(system, list(orders), time))
    ring = values.quotients[0].numerator.context()
    one = ring.constant(1)
    sides = {name: Quotient(ring.gen(j) ** values.roots[j], one) for j, name in enumerate(lower)}
    for j, (v, n) in enumerate(orders.items()):
        sides[highest[j]] = _solved(values, j, len(given), v + "'" * n)
    rights = [sides[derivative_name(v, n + 1)] for v, n in states]
    return rational_system(values, shown, rights, time if is_explicit else None, purpose)


def _shown_name(variable: str, order: int) -> str:
    """The name of a derivative in results: x, x_dot, x_dot2, …"""
    return variable if order == 0 else f"{variable}_dot{order if order > 1 else ''}"


def _values(system: TypedSystem, variables: tuple[str, ...], reasons: Mapping[str, str]) -> Values:
    words = vocabulary(system.formula, variables, system.request.constants, reasons)
    return evaluate_with_waves(system.formula, words)


def _orders(system: TypedSystem, time: str, purpose: Purpose) -> dict[str, int]:
    """The order of the equation of each unknown."""
    orders: dict[str, int] = {}
    for j, leader in enumerate(system.leaders):
        if leader is None:
            form = ", or a single one like p dx + q dy = 0" * purpose.takes_differentials
            raise InputError(
                f"equation {j + 1} holds no derivative: an equation reads like x' = y{form}"
            )
        if bare(leader) in map(bare, orders):
            raise InputError(f"{leader} has two equations")
        orders[leader] = system.orders[j][leader]
    refuse_unknown_functions(system.functions, orders, time)
    for v, n in (pair for own in system.orders for pair in own.items()):
        if v not in orders:
            raise InputError(f"the equation for {v} is missing: only its derivative is used")
        if n > orders[v]:
            raise InputError(f"a derivative of {v} has a higher order than its own equation")
    return orders


def refuse_unknown_functions(functions: Iterable[str], unknowns: Iterable[str], time: str) -> None:
    """Of the names that were written with the time as argument, each must be an unknown."""
    unknown = "|".join(re.escape(bare(v)) for v in unknowns)
    known = re.compile(f"(?:{re.escape(time)}|{unknown})*(?:{unknown})")  # zw(z) is z·w(z)
    if given := sorted(f for f in functions if not known.fullmatch(bare(f))):
        raise InputError(
            f"{given[0]} is a function of {time}, and the equation for it is missing. A "
            f"coefficient must be explicit, such as a*{time} + b"
        )


def without_equation(system: TypedSystem, variables: Sequence[str], time: str) -> dict[str, str]:
    """Any other name is a parameter. These are far likelier to be a mistake."""
    stems = {re.sub(r"\d+$", "", bare(v)) for v in variables if v[-1].isdigit()}
    missing = _COORDINATES | ({"z"} if {"x", "y"} <= set(variables) else set())
    if "p[" in system.text.parsed:  # a program's array of parameters
        missing -= {"p1", "p2"}
    numbered = (word for word in system.formula.keys if word[-1].isdigit())
    missing |= {word for word in numbered if re.sub(r"\d+$", "", word) in stems}
    for tree in system.formula.trees:
        if isinstance(tree, Sum) and isinstance(right := tree.terms[-1][1], Name):
            missing |= {right.text} & _LIKELY_VARIABLES
    reasons = dict.fromkeys(missing, "the equation for {} is missing" + _IF_CONSTANT)
    for v in variables:
        reasons[f"{bare(v)}dot"] = f"ambiguous: is {{}} a derivative of {v}? {_ALIKE}"
        if indexed := re.fullmatch(r"(\w+)_[ijkmn]", v):
            reasons |= dict.fromkeys(
                (bare(indexed[1]) + letter for letter in "ijkmn"),
                "the index of {} must be a number: write out one equation for each unknown",
            )
    subscripted = re.compile(rf"(?<!\w)(\w+)_\{{?([{re.escape(time[0])}txz])\2*(?!\w)")
    for match in subscripted.finditer(system.text.parsed):
        if match[1] in variables:
            name = bare(match[0].replace("{", ""))
            reasons[name] = f"ambiguous: is {{}} a derivative of {match[1]}? {_ALIKE}"
    return {name: why for name, why in reasons.items() if name != bare(time)}


def _solved(values: Values, j: int, count: int, derivative: str) -> Quotient:
    """The equation j, for the derivative that follows the `count` variables at that place."""
    parts = values.linear(values.quotients[j], count)
    if parts and [k for k, slope in enumerate(parts[1:]) if not slope.is_zero()] == [j]:
        return Quotient(-parts[0], parts[1 + j])
    raise InputError(
        f"the equation for {derivative} cannot be solved for it: it must be linear in that "
        "derivative, and hold no derivative for which another equation is solved"
    )


def _differentials(system: TypedSystem) -> list[str]:
    """The x and y of p dx + q dy = 0."""
    words = {name.word for name in system.formula.distinct}
    found = sorted(
        w[1:] for w in words - set(system.request.constants) if DIFFERENTIAL.fullmatch(w)
    )
    return ["x", "y"] if found and set(found) <= {"x", "y"} else found


def _direction_field(system: TypedSystem, time: str | None, purpose: Purpose) -> SystemReading:
    """p dx + q dy = 0 is x' = q, y' = -p. With a `time` x, the equation holds dy/dx instead."""
    extra: tuple[str, ...]
    if time:
        x, y = time, system.unknowns[0]
        extra = (derivative_name(y, 1),)
    else:
        found = _differentials(system)
        if len(found) > 2:
            raise InputError(
                f"one equation in the differentials of {', '.join(found)} gives no curves, and a "
                "system reads like dx/P = dy/Q = dz/R. 'darboux jacobi' takes P dx + Q dy + R dz "
                "with homogeneous quadratic P, Q and R"
            )
        if len(found) < 2:
            raise InputError(
                "the equation holds no derivative, and not two differentials: it reads like "
                "x' = y, dy/dx = x y or p dx + q dy = 0, with a space before dx and dy"
            )
        x, y = found
        extra = (f"d{x}", f"d{y}")
        if given := sorted(system.functions - {y, f"d{y}"}):
            raise InputError(f"{given[0]} is a function, and the coefficients must be rational")
    values = _values(system, (x, y, *extra), {})
    value, one = values.quotients[0], values.quotients[0].numerator ** 0
    parts = values.linear(value, 2)
    if not parts or value.numerator.is_zero() or not (time or parts[0].is_zero()):
        what = f"d{y}/d{x}" if time else f"d{x} and d{y}, with one of them in each term"
        raise InputError(f"the equation must be linear in {what}")
    p, q = parts[-2:]
    below = value.denominator if value.denominator.is_constant() else one
    sides = [Quotient(q, below), Quotient(-p, below)]
    return rational_system(values, (x, y), sides, None, purpose)
