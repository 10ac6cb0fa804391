"""Differential equations as syntax trees, in which each derivative is a name of its own."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from darboux.tasks.errors import InputError
from darboux.tasks.language import definitions, names, program_names, symmetric_form
from darboux.tasks.language.corrections import command_line
from darboux.tasks.language.definitions import Definition, parse_part
from darboux.tasks.language.derivative_notations import (
    ARGUMENT,
    NAME,
    POWER,
    START,
    Scan,
    argument_name,
    derivative_name,
    has_derivative,
    identifier,
)
from darboux.tasks.language.equation_lists import equations_in, inside, split
from darboux.tasks.language.program_names import DIFFERENTIAL
from darboux.tasks.language.spelling import SEPARATOR, Spelling
from darboux.tasks.language.syntax import Edit, Fault, Name, Node, Power, Product, Sum
from darboux.tasks.language.tokens import screen
from darboux.tasks.language.typed import finished, untyped_tree
from darboux.tasks.language.written import unbracketed

# The names that an independent variable usually has.
USUAL_TIMES = ("t", "x", "z", "s", "tau", "τ", "xi", "ξ", "zeta", "ζ", "r", "rho", "ρ", "eta", "η")
_APPLIED = re.compile(
    rf"{START}(?!(?:[Ss]qrt|cbrt|\\left|\\right|\\cdot|\\times)\b)(?P<name>{NAME})"
    rf"(?P<power>{POWER})?(?P<argument>(?:\s+(?=\\left))?{ARGUMENT})"
)
_ENCLOSED = re.compile(
    rf"(?:(?:\\math(?:rm|it))?\{{\s*(?P<braced>{NAME})\s*\}}"
    rf"|(?<![\w)\]])(?P<open>(?:\\left)?\()\s*(?P<bracketed>{NAME})\s*(?P<close>(?:\\right)?\)))"
    rf"(?P<argument>{ARGUMENT})"
)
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
class GivenEquations:
    """The equations as they were given, with the options that say what their names mean."""

    sources: tuple[Any, ...]  # one for each equation or definition
    declared: tuple[str, ...]  # constants
    independent: str | None

    @property
    def text(self) -> str:
        """All on one line, if all are typed."""
        return SEPARATOR.join(self.sources)

    def line(self, command: str = "") -> str:
        """The arguments as they are typed in a shell, for the advice in a refusal."""
        options = ["--independent", self.independent] if self.independent else []
        options += ["--parameters", ",".join(self.declared)] if self.declared else []
        return command_line(command, self.sources, options)


class OtherRequest(Fault):
    """The equations may be taken with other options, or by another command."""

    def __init__(self, message: str, *readings: GivenEquations, command: str = "") -> None:
        super().__init__(message)
        self.readings, self.command = readings, command


@dataclass(frozen=True)
class TypedEquation:
    """tree = 0, to be solved for the derivative of the highest order."""

    tree: Node
    derivatives: Mapping[str, int]  # the highest order of each variable that it holds
    time: str | None = None  # the independent variable, if the notation names it
    functions: frozenset[str] = frozenset()  # the names that were written with the time as argument

    @property
    def leader(self) -> str | None:
        """The variable whose equation this is: the first with a derivative of the highest order."""
        return max(self.derivatives, key=self.derivatives.__getitem__, default=None)


@dataclass(frozen=True)
class TypedSystem:
    """The equations of a request, with its definitions applied. Offsets are in `text.parsed`."""

    request: GivenEquations
    equations: Sequence[TypedEquation]
    text: Spelling
    time: str | None  # the independent variable, if the notation or an option names it
    functions: frozenset[str]  # the names that were written with the time as argument
    has_prime: bool
    gives_curves_only: bool = False  # as dx/P = dy/Q does, which has no time

    @property
    def trees(self) -> list[Node]:
        return [equation.tree for equation in self.equations]

    @property
    def unknowns(self) -> list[str]:
        """The names whose derivatives occur."""
        return list(dict.fromkeys(v for equation in self.equations for v in equation.derivatives))


def shown_name(variable: str, order: int) -> str:
    """The name of a derivative in results: x, x_dot, x_dot2, …"""
    return variable if order == 0 else f"{variable}_dot{order if order > 1 else ''}"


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
    scans = _scanned(request)
    typed = [scan for scan, s in zip(scans, request.sources, strict=True) if isinstance(s, str)]
    _apply_enclosed(typed, request)
    objects = {
        j: _from_sympy(source)
        for j, source in enumerate(request.sources)
        if not isinstance(source, str | _Assignment)
    }
    named = {time for scan in typed for time in scan.times}
    time = _named_time(request, named | {e.time for e in objects.values() if e.time})
    time = time or _argument(typed, request.declared)
    for scan in typed:
        with _located(scan):
            scan.text = scan.text.replaced(_APPLIED, partial(_without_argument, scan, time))
    text, start = Spelling.joined([scan.text for scan in scans]), 0
    is_differential = len(typed) == len(scans) and not any(scan.found for scan in scans)
    equations, chains, defined, is_announced = [], [], [], False
    with text.placing():
        for j, (scan, source) in enumerate(zip(scans, request.sources, strict=True)):
            whole = text.parsed[: start + len(scan.text.parsed)]
            if isinstance(source, _Assignment):
                equations.append(_from_assignment(source, whole, start))
            elif j in objects:
                equations.append(objects[j])
            elif len(scans) > 1 and (found := _definition(scan, whole, start, is_differential)):
                is_announced |= bool(re.search(r"\b(?:where|with)\b", scan.text.parsed))
                defined.append((found, is_announced))
            else:
                sides = [parse_part(whole, *span) for span in _sides(scan, whole, start)]
                chains.append(sides)
                tree = Sum(list(zip((1, -1), sides, strict=False)))
                equations.append(TypedEquation(tree, _highest(scan.found)))
            start = len(whole) + 1
        functions = [*(e.functions for e in objects.values()), *(scan.functions for scan in scans)]
        has_prime = any(scan.has_prime for scan in scans)
        system = TypedSystem(
            request, equations, text, time, frozenset().union(*functions), has_prime
        )
        if is_differential and len(chains) == 1 and (chained := _symmetric(system, chains[0])):
            system = chained
        elif any(len(sides) > 2 for sides in chains):
            raise InputError(
                "an equation has more than one '=', and is not like dx/P = dy/Q = dz/R: give the "
                "equations alone, and separate them with ';'"
            )
        for definition, is_announced in defined:
            _refuse_lost_prime(system, definition, is_announced)
        trees = finished(system.trees, [definition for definition, _ in defined], text)
    pairs = zip(system.equations, trees, strict=True)
    return replace(system, equations=[replace(equation, tree=tree) for equation, tree in pairs])


def _scanned(request: GivenEquations) -> list[Scan]:
    """The text of each source with its derivatives renamed. That of an object is empty."""
    given = (s.derivative if isinstance(s, _Assignment) else s for s in request.sources)
    texts = Spelling.of_each([source if isinstance(source, str) else "" for source in given])
    for text in texts:
        with text.placing():
            screen(text.parsed)
    texts = [text.plain() for text in texts]
    if all(isinstance(source, str) for source in request.sources):
        texts = program_names.with_derivatives(texts)
    _refuse_conditions(request, texts)
    scans = list(map(Scan, texts))
    typed = [scan for scan, s in zip(scans, request.sources, strict=True) if isinstance(s, str)]
    for scan in typed:
        with _located(scan):
            scan.run()
    if not any(scan.found or DIFFERENTIAL.search(scan.text.parsed) for scan in typed):
        for scan in typed:
            with _located(scan):
                scan.read_subscripts()
    if not any(scan.found for scan in typed):
        for scan in typed:
            scan.text = symmetric_form.with_whole_differentials(scan.text)
    return scans


@contextmanager
def _located(scan: Scan) -> Iterator[None]:
    """As `Spelling.placing`, for the text that the scan has when the fault is raised."""
    try:
        yield
    except Fault as fault:
        raise scan.text.place(fault) from None


def _named_time(request: GivenEquations, times: set[str]) -> str | None:
    if len(times) > 1:
        raise InputError(f"derivatives are taken with respect to {' and '.join(sorted(times))}")
    if times and request.independent not in (None, *times):
        raise OtherRequest(
            f"--independent names {request.independent}, but the derivatives are taken with "
            f"respect to {min(times)}",
            replace(request, independent=None),
        )
    return min(times, default=request.independent)


def _refuse_conditions(request: GivenEquations, texts: Sequence[Spelling]) -> None:
    matches = (_CONDITION.fullmatch(text.parsed.strip()) for text in texts)
    is_condition = [bool(found and not has_derivative(found[1])) for found in matches]
    if any(is_condition):
        others = tuple(
            s for s, is_one in zip(request.sources, is_condition, strict=True) if not is_one
        )
        raise OtherRequest(
            f"{str(request.sources[is_condition.index(True)])[:60]!r} gives a value at a point, "
            "and the methods are about all solutions: give the differential equations alone",
            *([replace(request, sources=others)] if others else []),
        )


def _apply_enclosed(scans: Collection[Scan], request: GivenEquations) -> None:
    r"""LaTeX's braces are not printed, so {\dot x}(t) is no product with t. (dy/dx)(x) may be."""
    unknowns = {variable for scan in scans for variable, _ in scan.found}
    named = {request.independent, *(time for scan in scans for time in scan.times)} - {None}
    usual = ("t", "x", "z") if any(scan.has_prime for scan in scans) else ("t",)
    times = (named or set(usual)) - {*unknowns, *request.declared}

    def applied(scan: Scan, match: re.Match[str]) -> str:
        name, time = match["braced"] or match["bracketed"], argument_name(match["argument"])
        is_script = match.string.endswith(("^", "_"), 0, match.start())
        variable = re.sub(r"_derivative[0-9]+$", "", identifier(name))
        if is_script or variable not in unknowns or time not in times:
            return match[0]
        if match["bracketed"]:
            raise Fault(
                f"ambiguous: is this a function of {time}, or multiplied by it?",
                match.start(),
                [
                    [Edit(*match.span("open"), " "), Edit(*match.span("close"), "")],
                    [Edit(match.end("close"), match.end("close"), "*")],
                ],
            )
        if match.string.endswith(("}", "sqrt"), 0, match.start()):  # \frac{1}{y}(x)
            raise Fault(
                f"ambiguous: is this a function of {time}, or multiplied by it?",
                match.start("argument"),
                [[Edit(*match.span("argument"), new)] for new in ("", f"*{match['argument']}")],
            )
        scan.times.add(time)
        scan.functions.add(variable)
        return f"{{{name}}} "

    for scan in scans:
        with _located(scan):
            scan.text = scan.text.replaced(_ENCLOSED, partial(applied, scan))


def _argument(scans: Collection[Scan], declared: Collection[str]) -> str | None:
    """The x of y(x) in y'' = y(x)², where only the unknown shows what it depends on."""
    unknowns = {variable for scan in scans for variable, _ in scan.found}
    for scan in scans:
        with _located(scan):
            for match in _APPLIED.finditer(scan.text.parsed):
                time = argument_name(match["argument"])
                is_free = time in USUAL_TIMES and time not in (*unknowns, *declared)
                if is_free and identifier(match["name"]) in unknowns:
                    return time
    return None


def _without_argument(scan: Scan, time: str | None, match: re.Match[str]) -> str:
    if argument_name(match["argument"]) != (time or "t"):
        return match[0]
    scan.functions.add(re.sub(r"_derivative[0-9]+$", "", identifier(match["name"])))
    return f"{match['name']}{match['power'] or ''} "


def _definition(scan: Scan, text: str, start: int, is_differential: bool) -> Definition | None:
    """What the text from `start` on defines, as in: where a = 2."""
    found = _DEFINITION.match(text, start)
    if not found or scan.found or (is_differential and DIFFERENTIAL.search(text, start)):
        return None
    left, right = parse_part(text, *found.span("left")), parse_part(text, found.end(), len(text))
    return definitions.definition(left, right)


def _refuse_lost_prime(system: TypedSystem, defined: Definition, is_announced: bool) -> None:
    """y = -x is likelier an equation that has lost its prime than a definition."""
    name, value = defined
    word, unknowns = names.identifier(name), system.unknowns
    if names.bare(word) in map(names.bare, (*unknowns, system.time or "t")):
        raise Fault(f"{word} is a variable, and this equation holds no derivative", name.at)
    is_root = isinstance(root := unbracketed(value), Power) and root.has_root_sign
    moves = any(names.holds([value], unknown, unknowns) for unknown in unknowns)
    is_doubtful = (moves and not is_root) or (
        unknowns and _LIKE_AN_UNKNOWN.fullmatch(names.bare(word))
    )
    if is_doubtful and not is_announced and name.at is not None and name.stop is not None:
        raise Fault(
            f"ambiguous: has {word} lost its prime, or is it defined here? A definition follows "
            "the word 'where'",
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
    head = None if scan.found else _NAME_OF_A_FORM.match(text, start)
    if head and not DIFFERENTIAL.search(head[0]) and DIFFERENTIAL.search(text, head.end()):
        is_held = re.search(rf"{START}d?{re.escape(head['name'])}(?!\w)", text[head.end() :])
        start = start if is_held else head.end()  # ω = P dx + Q dy stands for ω = 0
    signs = [sign.span() for sign in re.compile(r"==|:=|=").finditer(text, start)]
    if not (signs or scan.found or DIFFERENTIAL.search(text, start)):
        raise InputError(
            f"{text[start:].strip()[:60]!r} has no '=' and no derivative: an equation reads like "
            "x' = y. A potential is given to 'darboux check', or to 'darboux painleve' or "
            "'integrals' with --potential"
        )
    ends = [start, *(at for span in signs for at in span), len(text)]
    return list(zip(ends[::2], ends[1::2], strict=True))


def _symmetric(system: TypedSystem, members: Sequence[Node]) -> TypedSystem | None:
    """The system of dx/P = dy/Q = …, if that is what the members are."""
    found = symmetric_form.speeds(members) if len(members) > 1 else None
    if not found or set(found) & set(system.request.declared):
        return None
    if len(members) == 2:  # any other is p dx + q dy = 0
        sides = (factor for m in members if isinstance(m, Product) for factor in m.factors)
        if [exponent for exponent, _, _ in sides] != [1, -1] * 2:
            return None
        found = dict(sorted(found.items()))
    time = _named_time(system.request, {v for v, speed in found.items() if speed is None})
    equations = [
        TypedEquation(Sum([(1, Name(derivative_name(v, 1))), (-1, speed)]), {v: 1})
        for v, speed in found.items()
        if speed is not None
    ]
    return replace(system, equations=equations, time=time, gives_curves_only=not time)


def _highest(found: Sequence[tuple[str, int]]) -> dict[str, int]:
    highest: dict[str, int] = {}
    for variable, order in found:
        highest[variable] = max(order, highest.get(variable, 0))
    return highest


def _from_assignment(source: _Assignment, text: str, start: int) -> TypedEquation:
    variable, given = names.identifier(Name(str(source.variable))), source.derivative
    right = parse_part(text, start, len(text)) if isinstance(given, str) else untyped_tree(given)
    tree = Sum([(1, Name(derivative_name(variable, 1))), (-1, right)])
    return TypedEquation(tree, {variable: 1})


def _from_sympy(source: Any) -> TypedEquation:
    import sympy
    from sympy.core.function import AppliedUndef

    from darboux.tasks.language.expressions import tree_of

    if not isinstance(source, sympy.Equality | sympy.Expr):
        kind = type(source).__name__
        raise InputError(f"an equation is text or a SymPy Eq, not an object of type {kind}")
    sides = source.args if isinstance(source, sympy.Equality) else (source, sympy.Integer(0))
    functions = source.atoms(AppliedUndef)
    times = {argument for f in functions for argument in f.args}
    if len(times) > 1 or not all(time.is_Symbol for time in times):
        raise InputError(
            "the unknown functions must all have the same single argument, as x(t): delays and "
            "partial derivatives are not taken"
        )
    found, symbols = [], {f: sympy.Symbol(f.name) for f in functions}
    for side in sides:
        for d in sorted(side.atoms(sympy.Derivative), key=str):
            if d.expr not in functions or set(d.variables) != times:
                raise InputError(f"{d} is not the derivative of an unknown function such as x(t)")
            found.append((identifier(d.expr.name), int(d.derivative_count)))
            symbols[d] = sympy.Symbol(derivative_name(*found[-1]))
    tree = Sum(
        [(s, tree_of(side.xreplace(symbols))) for s, side in zip((1, -1), sides, strict=True)]
    )
    time = next((identifier(str(time)) for time in times), None)
    named = frozenset(identifier(f.name) for f in functions)
    return TypedEquation(tree, _highest(found), time, named)
