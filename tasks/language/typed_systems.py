"""Differential equations as syntax trees, in which each derivative is a name of its own."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from darboux.tasks.errors import InputError
from darboux.tasks.language import arguments, definitions, program_names, symmetric_form
from darboux.tasks.language.brackets import inside, split
from darboux.tasks.language.definitions import Definition
from darboux.tasks.language.derivatives import NAME, Scan, has_derivative, word_of
from darboux.tasks.language.equation_lists import equations_in
from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.functions import (
    ElementaryScan,
    put_above_the_bar,
    with_marks,
    with_waves,
)
from darboux.tasks.language.grammar import parse
from darboux.tasks.language.names import ELEMENTARY, START, WAVES, bare, derivative_name, identifier
from darboux.tasks.language.occurrences import Formula, factors
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.program_names import DIFFERENTIAL
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Name, Node, Power, Sum, difference, names_in, unbracketed
from darboux.tasks.language.typed import finished, spellings, untyped_tree

_EQUALITY = re.compile(r"(?:(?:sympy|sym|sp)\.)?(?:Eq|Equality|Equal)(?=[(\[])")
_CONDITION = re.compile(rf"(?:Eq\()?{NAME}['′’″]*[(\[]\s*-?[0-9.]+\s*[)\]]\s*(?:==?|,)(.*)")
_DEFINITION = re.compile(
    rf"\s*(?:{definitions.WORD}(?!\w))?\s*(?P<left>{definitions.LEFT_SIDE})\s*:?="
)
_NAME_OF_A_FORM = re.compile(rf"\s*(?P<name>{NAME})(?:\([\w, ]*\))?\s*:?=(?!=)")
_LIKE_AN_UNKNOWN = re.compile(r"[p-z][0-9]*(?<![rs])(?<!0)|p[xyz]")


@dataclass(frozen=True)
class _Assignment:
    variable: Any
    derivative: Any


@dataclass(frozen=True)
class GivenEquations(Declarations):
    """The options that say what the names mean, with the equations as they were given."""

    sources: tuple[Any, ...] = ()  # one for each equation or definition
    is_elementary: bool = False  # whether log(x) and (x y')' are read

    @property
    def functions(self) -> tuple[str, ...]:
        return ELEMENTARY if self.is_elementary else WAVES


class OtherRequest(Fault):
    """The equations may be taken with other options, or by another command."""

    def __init__(self, message: str, *readings: GivenEquations, command: str = "") -> None:
        super().__init__(message)
        self.readings, self.command = readings, command


class _Equation(NamedTuple):
    tree: Node  # which equals 0
    orders: Mapping[str, int]  # the highest of each variable that is differentiated


@dataclass(frozen=True)
class TypedSystem:
    """The equations of a request, with its definitions applied. Offsets are in `text.parsed`."""

    request: GivenEquations
    formula: Formula  # with one tree for each equation, which equals 0
    orders: Sequence[Mapping[str, int]]  # for each equation, the highest of each of its unknowns
    text: Spelling
    time: str | None  # the independent variable, if the notation or an option names it
    functions: set[str]  # the names that were written with the time as argument
    has_prime: bool
    gives_curves_only: bool  # as dx/P = dy/Q does, which has no time

    @property
    def unknowns(self) -> list[str]:
        """The names whose derivatives occur."""
        return list(dict.fromkeys(v for orders in self.orders for v in orders))

    @property
    def leaders(self) -> list[str | None]:
        """The variable of each equation: its first with a derivative of the highest order."""
        return [max(orders, key=orders.__getitem__, default=None) for orders in self.orders]


def pieces(sources: Iterable[Any]) -> tuple[Any, ...]:
    """One for each equation. They may come in lists or mappings, and several in one text."""
    found: list[Any] = []
    for source in sources:
        if isinstance(source, Mapping):
            found += (_Assignment(*item) for item in source.items())
        elif isinstance(source, list | tuple):
            found += pieces(source)
        else:
            found += equations_in(source) if isinstance(source, str) else [source]
    return tuple(found)


def typed_system(request: GivenEquations) -> TypedSystem:
    """The trees of a system. They are made together, since one equation may be the only one to
    show that y(x) is a function of x."""
    scans, typed = _scanned(request)
    arguments.drop_enclosed(typed, request)
    objects = {
        scan: _from_sympy(source, scan, request.functions)
        for source, scan in zip(request.sources, scans, strict=True)
        if not isinstance(source, str | _Assignment)
    }
    time = _named_time(request, {time for scan in scans for time in scan.times})
    time = time or arguments.shown_time(typed, request.constants)
    for scan in typed:
        arguments.drop_time(scan, time or "t")
    if request.is_elementary:
        put_above_the_bar(typed)
    text, start = Spelling.joined([scan.text for scan in scans]), 0
    is_differential = scans == typed and not any(scan.orders for scan in scans)
    equations, chains, defined, is_announced = [], [], [], False
    with text.placing():
        for source, scan in zip(request.sources, scans, strict=True):
            whole = text.parsed[: start + len(scan.text.parsed)]
            is_equation = scan.orders or (is_differential and DIFFERENTIAL.search(whole, start))
            mark = None if is_equation or len(scans) == 1 else _DEFINITION.match(whole, start)
            if isinstance(source, _Assignment):
                given = source.derivative
                is_text = isinstance(given, str)
                right = parse(whole, start) if is_text else untyped_tree(given, request.functions)
                equations.append(_solved(identifier(str(source.variable)), right))
            elif scan in objects:
                equations.append(_Equation(objects[scan], scan.orders))
            elif mark and (found := definitions.definition(whole, mark, len(whole))):
                is_announced |= bool(re.search(r"\b(?:where|with)\b", scan.text.parsed))
                defined.append((found, is_announced))
            else:
                chains.append([parse(whole, *span) for span in _sides(scan, whole, start)])
                tree = Sum(list(zip((1, -1), chains[-1], strict=False)))
                equations.append(_Equation(tree, scan.orders))
            start = len(whole) + 1
        is_one_form = is_differential and len(chains) == 1
        if speeds := is_one_form and symmetric_form.speeds(chains[0], request.constants):
            time = _named_time(request, {v for v, speed in speeds.items() if speed is None})
            equations = [_solved(v, speed) for v, speed in speeds.items() if speed is not None]
        elif any(len(sides) > 2 for sides in chains):
            raise InputError(
                "an equation has more than one '=', and is not like dx/P = dy/Q = dz/R: give the "
                "equations alone, and separate them with ';'"
            )
        unknowns = [v for equation in equations for v in equation.orders]
        for definition, is_announced in defined:
            _refuse_lost_prime(definition, is_announced, unknowns, time or "t")
        formula = finished([tree for tree, _ in equations], [found for found, _ in defined], text)
    return TypedSystem(
        request,
        formula,
        [equation.orders for equation in equations],
        text,
        time,
        functions={name for scan in scans for name in scan.functions},
        has_prime=any(scan.has_prime for scan in scans),
        gives_curves_only=bool(speeds and not time),
    )


def _solved(variable: str, derivative: Node) -> _Equation:
    return _Equation(difference(Name(derivative_name(variable, 1)), derivative), {variable: 1})


def _scanned(request: GivenEquations) -> tuple[list[Scan], list[Scan]]:
    """One for each source, and those among them of the typed equations, which have been run."""
    given = (s.derivative if isinstance(s, _Assignment) else s for s in request.sources)
    texts = [text.plain() for text in spellings(given)]
    if request.is_elementary:
        texts = [with_marks(text, request.constants) for text in texts]
    else:
        texts = list(map(with_waves, texts))
    if all(isinstance(source, str) for source in request.sources):
        texts = program_names.with_derivatives(texts)
    _refuse_conditions(request, texts)
    scans = [ElementaryScan(t, request) if request.is_elementary else Scan(t) for t in texts]
    typed = [scan for scan, s in zip(scans, request.sources, strict=True) if isinstance(s, str)]
    for scan in typed:
        scan.run()
    if not any(scan.orders or DIFFERENTIAL.search(scan.text.parsed) for scan in typed):
        for scan in typed:
            scan.read_subscripts()
    if not any(scan.orders for scan in typed):
        for scan in typed:
            scan.text = symmetric_form.with_whole_differentials(scan.text)
    return scans, typed


def _named_time(request: GivenEquations, times: set[str]) -> str | None:
    if len(times) > 1:
        raise InputError(f"derivatives are taken with respect to {' and '.join(sorted(times))}")
    if times and request.time not in (None, *times):
        raise OtherRequest(
            f"--independent names {request.time}, but the derivatives are taken with "
            f"respect to {min(times)}",
            replace(request, time=None),
        )
    return min(times, default=request.time)


def _refuse_conditions(request: GivenEquations, texts: Sequence[Spelling]) -> None:
    matches = enumerate(_CONDITION.fullmatch(text.parsed.strip()) for text in texts)
    if conditions := [j for j, found in matches if found and not has_derivative(found[1])]:
        others = tuple(source for j, source in enumerate(request.sources) if j not in conditions)
        raise OtherRequest(
            f"{str(request.sources[conditions[0]])[:60]!r} gives a value at a point, "
            "and the methods are about all solutions: give the differential equations alone",
            *([replace(request, sources=others)] if others else []),
        )


def _refuse_lost_prime(
    defined: Definition, is_announced: bool, unknowns: Sequence[str], time: str
) -> None:
    """y = -x is likelier an equation that has lost its prime than a definition."""
    name, value = defined
    if name.key in map(bare, (*unknowns, time)):
        raise Fault(f"{name.word} is a variable, and this equation holds no derivative", name.at)
    is_root = isinstance(root := unbracketed(value), Power) and root.has_root_sign
    moves = any(factors(held, unknowns) for held in names_in(value))
    is_doubtful = (moves and not is_root) or (unknowns and _LIKE_AN_UNKNOWN.fullmatch(name.key))
    if is_doubtful and not is_announced and name.at is not None and name.stop is not None:
        raise Fault(
            f"ambiguous: has {name.word} lost its prime, or is it defined here? A definition "
            "follows the word 'where'",
            name.at,
            [[Edit(name.stop, name.stop, "'")], [Edit(name.at, name.at, "where ")]],
        )


def _sides(scan: Scan, text: str, start: int) -> list[tuple[int, int]]:
    """The extent of each side of the equation from `start` on. An expression alone equals 0."""
    if (call := _EQUALITY.match(text, start)) and (listed := inside(text[call.end() :].rstrip())):
        if len(parts := split(listed, ",")) != 2:
            raise Fault(f"{call[0]} takes the two sides of an equation", start)
        comma = call.end() + 1 + len(parts[0])
        return [(call.end() + 1, comma), (comma + 1, comma + 1 + len(parts[1]))]
    head = None if scan.orders else _NAME_OF_A_FORM.match(text, start)
    if head and not DIFFERENTIAL.search(head[0]) and DIFFERENTIAL.search(text, head.end()):
        is_held = re.search(rf"{START}d?{re.escape(head['name'])}(?!\w)", text[head.end() :])
        start = start if is_held else head.end()  # ω = P dx + Q dy stands for ω = 0
    signs = [sign.span() for sign in re.compile(r"==|:=|=").finditer(text, start)]
    if not (signs or scan.orders or DIFFERENTIAL.search(text, start)):
        raise InputError(
            f"{text[start:].strip()[:60]!r} has no '=' and no derivative: an equation reads like "
            "x' = y. A potential is given to 'darboux check', or to 'darboux painleve' or "
            "'integrals' with --potential"
        )
    ends = [start, *(at for span in signs for at in span), len(text)]
    return list(zip(ends[::2], ends[1::2], strict=True))


def _carried_out(expression: Any, *steps: Any) -> Any:
    """A derivative that SymPy has left standing, such as that of x y'."""
    if not all(count.is_Integer for _, count in steps) or sum(count for _, count in steps) > 9:
        raise InputError("the order of a derivative must be an integer below 10")
    return expression.diff(*steps)


def _from_sympy(source: Any, scan: Scan, allowed: Collection[str]) -> Node:
    """The tree of an equation that is given as an object. Its derivatives are noted in `scan`."""
    import sympy
    from sympy.core.function import AppliedUndef

    if not isinstance(source, sympy.Equality | sympy.Expr):
        kind = type(source).__name__
        raise InputError(f"an equation is text or a SymPy Eq, not an object of type {kind}")
    sides = source.args if isinstance(source, sympy.Equality) else (source, sympy.Integer(0))
    if allowed:
        sides = [side.replace(sympy.Derivative, _carried_out) for side in sides]
    functions = source.atoms(AppliedUndef)
    times = {argument for f in functions for argument in f.args}
    if len(times) > 1 or not all(time.is_Symbol for time in times):
        raise InputError(
            "the unknown functions must all have the same single argument, as x(t): delays and "
            "partial derivatives are not taken"
        )
    symbols = {f: sympy.Symbol(f.name) for f in functions}
    for side in sides:
        for d in sorted(side.atoms(sympy.Derivative), key=str):
            if d.expr not in functions or set(d.variables) != times:
                raise InputError(f"{d} is not the derivative of an unknown function such as x(t)")
            name = scan.derivative(word_of(d.expr.name), int(d.derivative_count))
            symbols[d] = sympy.Symbol(name)
    scan.times = {word_of(str(time)) for time in times}
    scan.functions = {word_of(f.name) for f in functions}
    return difference(*(untyped_tree(side.xreplace(symbols), allowed) for side in sides))
