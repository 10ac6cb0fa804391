"""A user's equations, Hamiltonian or potential as a first-order system."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from darboux.language import derivatives, names
from darboux.language.derivatives import Equation, derivative_name, shown_name
from darboux.language.expansion import Quotient
from darboux.language.monomials import Values, evaluate_together
from darboux.language.syntax import Fault, Name, Node, Sum, bottom_up
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.polynomials import coefficients, degree, move, numbered
from darboux.tasks.algebra.relations import Monomial, collect
from darboux.tasks.errors import InputError
from darboux.tasks.jobs import Json
from darboux.tasks.systems.notation import Notation
from darboux.tasks.systems.system import System

MOST_VARIABLES = 50
Names = str | Iterable[Any] | None
_COORDINATES = {"x", "y", "px", "py", "pz", "q1", "q2", "p1", "p2"}
_LIKELY_VARIABLES = set("pquvwz")
_IF_CONSTANT = "; if it is a constant, name it with --parameters"
_EXPLICIT_TIME = "the time {} appears explicitly, and the system must be autonomous" + _IF_CONSTANT


@dataclass(frozen=True)
class Reading:
    system: System
    variables: tuple[str, ...]  # the user's names
    parameters: tuple[str, ...]
    energy: tuple[Monomial, ...] = ()  # the monomials of the Hamiltonian, if there is one

    @property
    def equations(self) -> list[str]:
        """As they were understood."""
        system = self.system
        notation = Notation(system.field, self.variables, self.parameters)
        return [
            f"{name}' = {notation.laurent(p, system.denominator, system.roots)}"
            for name, p in zip(self.variables, system.numerators, strict=True)
        ]

    def to_json(self) -> Json:
        return {
            "system": self.system.to_json(),
            "variables": list(self.variables),
            "parameters": list(self.parameters),
            "equations": self.equations,
        }


def name_list(given: Names, option: str) -> tuple[str, ...]:
    words = re.split(r"[,\s]+", given.strip()) if isinstance(given, str) else given or ()
    try:
        found = tuple(names.identifier(Name(str(word))) for word in words)
    except Fault as fault:
        raise InputError(f"{option}: {fault.message}") from None
    if len({_bare(name) for name in found}) < len(found):
        raise InputError(f"{option} names a symbol twice")
    return found


def _bare(name: str) -> str:
    return name.replace("_", "")


def _words(*trees: Node) -> set[str]:
    try:
        found = (n for tree in trees for n in bottom_up(tree) if isinstance(n, Name))
        return {_bare(names.identifier(name)) for name in found}
    except Fault as fault:
        raise InputError(fault.message) from None


def read_equations(sources: Iterable[Any], declared: Names = None, plane: bool = False) -> Reading:
    """`declared` are parameters, whatever their names suggest. With `plane`, one equation may be
    dy/dx = … or p dx + q dy = 0, and stands for a polynomial field with the same trajectories."""
    given, parameters = derivatives.pieces(sources), name_list(declared, "--parameters")
    if not given:
        raise InputError('an equation is missing: give one for each variable, as in "x\' = y"')
    equations = [derivatives.equation(source) for source in given]
    if len(times := {e.time for e in equations if e.time}) > 1:
        raise InputError(f"derivatives are taken with respect to {' and '.join(sorted(times))}")
    time, first = next(iter(times), "t"), equations[0]
    if plane and len(equations) == 1 and (first.leader is None or time != "t"):
        return _direction_field(first, parameters)
    orders = _orders(equations, plane)
    if times and time in orders:
        raise InputError(
            f"derivatives are taken with respect to {time}, which has an equation itself: for a "
            f"product write *{time}"
        )
    states = [(v, n) for n in range(max(orders.values())) for v in orders if n < orders[v]]
    lower, shown = ([name(*state) for state in states] for name in (derivative_name, shown_name))
    highest = [derivative_name(v, n) for v, n in orders.items()]
    if len(lower) > MOST_VARIABLES:
        raise InputError(f"more variables than the limit of {MOST_VARIABLES}")
    if clash := next((v for v in parameters if v in orders), None):
        raise InputError(f"--parameters: {clash} has an equation, so it is a variable")
    words = _words(*(e.tree for e in equations)) | set(map(_bare, orders))
    added = [shown_name(v, n) for v, n in states if n]
    taken = [name for name in added if _bare(name) in words] + [
        v
        for v in orders
        if _bare(v) in map(_bare, (*highest, *(derivative_name(*s) for s in states if s[1])))
    ]
    if taken:
        raise InputError(f"the name {taken[0]} is needed for a derivative: rename it")
    forbidden = _without_equation(equations, list(orders), time, parameters)
    forbidden = _misspelt(words, shown, parameters) | forbidden
    values = evaluate_together([(e.tree, e.text) for e in equations], (*lower, *highest), forbidden)
    ring = values.quotients[0].numerator.context()
    sides = {}
    for v, n in orders.items():
        for k in range(n - 1):
            j = lower.index(derivative_name(v, k + 1))
            sides[derivative_name(v, k)] = Quotient(
                ring.gen(j) ** values.roots[j], ring.constant(1)
            )
    for j, (v, n) in enumerate(orders.items()):
        sides[derivative_name(v, n - 1)] = _solved(values, j, len(lower), v + "'" * n)
    return _reading(values, shown, [sides[name] for name in lower])


def _orders(equations: Sequence[Equation], plane: bool) -> dict[str, int]:
    orders: dict[str, int] = {}
    for number, e in enumerate(equations, 1):
        if e.leader is None:
            forms = "x' = y" + ", or a single one like p dx + q dy = 0" * plane
            raise InputError(
                f"equation {number} holds no derivative: an equation reads like {forms}"
            )
        if _bare(e.leader) in map(_bare, orders):
            raise InputError(f"{e.leader} has two equations")
        orders[e.leader] = e.derivatives[e.leader]
    for e in equations:
        # In dx(t)/dt the name before the argument is dx.
        known = {prefix + _bare(v) for v in orders for prefix in ("", "d")}
        if given := sorted(f for f in e.functions if _bare(f) not in known):
            raise InputError(
                f"{given[0]} is a function of the time, and the equation for it is missing: the "
                "system must be autonomous"
            )
        for v, n in e.derivatives.items():
            if v not in orders:
                raise InputError(f"the equation for {v} is missing: only its derivative is used")
            if n > orders[v]:
                raise InputError(f"a derivative of {v} has a higher order than its own equation")
    return orders


def _without_equation(
    equations: Sequence[Equation], variables: Sequence[str], time: str, declared: Sequence[str]
) -> dict[str, str]:
    """Any other name is a parameter. These are far likelier to be a mistake."""
    stems = {re.sub(r"\d+$", "", _bare(v)) for v in variables if v[-1].isdigit()}
    missing = _COORDINATES | ({"z"} if {"x", "y"} <= set(variables) else set())
    for e in equations:
        words = _words(e.tree)
        missing |= {w for w in words if w[-1].isdigit() and re.sub(r"\d+$", "", w) in stems}
        if isinstance(e.tree, Sum) and isinstance(right := e.tree.terms[-1][1], Name):
            missing |= {right.text} & _LIKELY_VARIABLES
    reasons = dict.fromkeys(missing, "the equation for {} is missing" + _IF_CONSTANT)
    reasons[time] = _EXPLICIT_TIME
    return {name: why for name, why in reasons.items() if name not in map(_bare, declared)}


def _misspelt(
    words: Iterable[str], variables: Sequence[str], declared: Sequence[str]
) -> dict[str, str]:
    """Names that a reader would take for a variable: p_u for pu, or alpha for α."""
    alike = {_bare(names.in_ascii(v)): v for v in variables}
    return {
        word: f"ambiguous: is {{}} the variable {variable}? Spell them alike, or rename one"
        for word in words
        if (variable := alike.get(names.in_ascii(word))) and word not in map(_bare, declared)
    }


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


def _reading(
    values: Values,
    variables: Sequence[str],
    sides: Sequence[Quotient],
    energy: Sequence[Monomial] = (),
) -> Reading:
    """Over a common denominator that holds no radical."""
    n, field = len(variables), values.field
    internal, parameters = numbered("x", n), numbered("a", len(values.parameters))
    scalars = FunctionField.over(field, [*internal, *parameters])
    reduced = []
    for name, side in zip(variables, sides, strict=True):
        value = scalars(side.numerator) / scalars(side.denominator)
        if len(collect(value.denominator, internal)) > 1:
            raise InputError(
                f"the right side of {name}' is outside the method's class: it divides by a sum, "
                "and it must be a sum of monomials in the variables"
            )
        reduced.append(value)
    ring = field.ring(*internal, *parameters)
    below, *above = (move(p, ring) for p in cleared([scalars.one, *reduced]))
    system = System(field, parameters, values.roots[:n], tuple(above), below)
    return Reading(system, tuple(variables), values.parameters, tuple(energy))


def _direction_field(equation: Equation, declared: Sequence[str]) -> Reading:
    """p dx + q dy = 0 is x' = q, y' = -p."""
    extra: tuple[str, ...]
    if equation.leader is not None:
        x, y = str(equation.time), equation.leader
        if equation.derivatives != {y: 1} or x == y:
            raise InputError(
                f"with respect to {x}, only a first-order equation for one unknown is taken"
            )
        tree, extra = equation.tree, (derivative_name(y, 1),)
    else:
        words = _words(equation.tree) - set(map(_bare, declared))
        found = sorted(w[1:] for w in words if re.fullmatch(r"d[^\W\d]\d*", w))
        if set(found) <= {"x", "y"} and found:
            found = ["x", "y"]
        if len(found) != 2:
            raise InputError(
                "the equation holds no derivative, and not two differentials: it reads like "
                "x' = y, dy/dx = x y or p dx + q dy = 0, with a space before dx and dy"
            )
        x, y = found
        tree, extra = equation.tree, (f"d{x}", f"d{y}")
    if given := sorted(equation.functions - {y, f"d{y}"}):
        raise InputError(f"{given[0]} is a function, and the coefficients must be rational")
    forbidden = _misspelt(_words(tree), (x, y), declared)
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
    return _reading(values, (x, y), [Quotient(q, below), Quotient(-p, below)])


def read_hamiltonian(
    source: Any, is_potential: bool, variables: Names = None, declared: Names = None
) -> Reading:
    """A potential V stands for H = |p|²/2 + V."""
    tree, text = derivatives.formula(source)
    parameters = name_list(declared, "--parameters")
    words = _words(tree) - set(map(_bare, parameters))
    coordinates = name_list(variables, "--vars") or _coordinates(words)
    momenta = tuple(
        "p" + name[1:] if re.fullmatch(r"q(_?\d+)?", name) else f"p{name}" for name in coordinates
    )
    if momenta == ("px",) and "p" in words and not is_potential:
        if "px" in words:
            raise InputError(
                "ambiguous: is the momentum p or px? Write p*x, or name p with --parameters"
            )
        momenta = ("p",)
    written = {names.identifier(n) for n in bottom_up(tree) if isinstance(n, Name)}
    momenta = tuple(f"p_{p[1:]}" if f"p_{p[1:]}" in written else p for p in momenta)
    if both := sorted(set(parameters) & {*coordinates, *momenta}):
        raise InputError(
            f"--parameters: {both[0]} is a variable here; name the coordinates with --vars"
        )
    if 2 * len(coordinates) > MOST_VARIABLES:
        raise InputError(f"more variables than the limit of {MOST_VARIABLES}")
    if clash := set(coordinates) & set(momenta):
        raise InputError(f"--vars names the coordinates only, and {clash.pop()} is a momentum")
    strays = (word for word in words if re.fullmatch(r"p[xyz]|[pq]\d+", word))
    listed = ", ".join((*coordinates, *momenta))
    forbidden = dict.fromkeys(strays, f"{{}} is none of the variables {listed}{_IF_CONSTANT}")
    forbidden |= _misspelt(words, (*coordinates, *momenta), parameters)
    if "t" in words:
        forbidden["t"] = _EXPLICIT_TIME
    values = evaluate_together([(tree, text)], (*coordinates, *momenta), forbidden)
    n, value = len(coordinates), values.quotients[0]
    above, below, ring = value.numerator, value.denominator, value.numerator.context()
    used = [
        p for j, p in enumerate(momenta, n) if max(degree(f, f"x{j}") for f in (above, below)) > 0
    ]
    if is_potential:
        if used:
            raise InputError(f"{used[0]} is a momentum: give the potential, or use --hamiltonian")
        above += below * sum((p * p for p in ring.gens()[n : 2 * n]), ring.constant(0)) / 2
    elif not used:
        raise InputError(
            f"the Hamiltonian holds no momentum ({', '.join(momenta)}): for a potential, use "
            "--potential"
        )
    internal = numbered("x", 2 * n)
    if len(shifts := collect(below, internal)) > 1:
        what = "potential" if is_potential else "Hamiltonian"
        raise InputError(
            f"the {what} is outside the method's class: it divides by a sum, and it must be a sum "
            "of monomials in the variables"
        )

    def partial(j: int, sign: int) -> Quotient:
        q = values.roots[j]
        top = above.derivative(j) * below - above * below.derivative(j)
        return Quotient(top * sign, below * below * ring.gen(j) ** (q - 1) * q)

    sides = [partial(n + j, 1) for j in range(n)] + [partial(j, -1) for j in range(n)]
    (shift,) = shifts
    energy = [tuple(e - s for e, s in zip(m, shift, strict=True)) for m in collect(above, internal)]
    return _reading(values, (*coordinates, *momenta), sides, energy)


def _coordinates(words: set[str]) -> tuple[str, ...]:
    """x, y, z as far as they are used; or q1, q2, …; or q."""
    cartesian = "".join(w.lstrip("p") for w in words if re.fullmatch(r"p?[xyz]|[xyz]+", w))
    indices = [
        int(j) for w in words if re.fullmatch(r"([qp][1-9]\d?)+", w) for j in re.findall(r"\d+", w)
    ]
    if cartesian and any(re.fullmatch(r"q\d+", w) for w in words):
        raise InputError("the formula has both x, y and q1, q2: name the coordinates with --vars")
    if cartesian:
        return tuple("xyz"[: "xyz".index(max(cartesian)) + 1])
    if indices:
        return tuple(f"q{j + 1}" for j in range(max(indices)))
    if "q" in words:
        return ("q",)
    raise InputError(
        "the formula holds none of x, y, z, q1, q2, …: name the coordinates with --vars"
    )
