"""Differential equations as syntax trees, in which each derivative is a name of its own."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from darboux.language import names
from darboux.language.grammar import parse
from darboux.language.syntax import Fault, Name, Node, Sum
from darboux.language.tokens import screen
from darboux.tasks.errors import InputError

_LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹]"
_NAME = rf"\\?{_LETTER}(?:{_LETTER}|[0-9₀-₉]|_(?!\{{))*(?:_\{{\w+\}}|\[[0-9]+\])?"
_INDEX = r"(?:_\{\w+\}|_?[0-9]+|[₀-₉]+)?"
_ORDER = r"(?:\^\{?[0-9]\}?|\*\*[0-9]|[²³⁴])"
_START = rf"(?<!{_LETTER})(?<![_\\])"
_PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, "‴": 3}
_DOTS = {"\u0307": 1, "\u0308": 2, "dot": 1, "ddot": 2}
_DOTTED = re.compile(r"[Ȧȧ-ȯḂ-ẏ]")  # among these a letter and its dots are one character
_FUNCTION = rf"{_START}(?![Ss]qrt\(|cbrt\()({_NAME})(['′’″‴]*)"
_ARGUMENT = re.compile(rf"['′’″‴]\(\s*({_NAME}|[0-9.]+)\s*\)")  # of a derivative
_DERIVATIVE = re.compile(
    rf"""
    \\[dt]?frac\{{\s*d(?P<n1>{_ORDER})?\s*(?P<v1>{_NAME})\s*\}}\{{\s*d\s*(?P<t1>{_NAME})(?P<m1>{_ORDER})?\s*\}}
    |{_START}d(?P<n2>{_ORDER})?\ ?(?P<v2>{_NAME})\s*/\s*d(?P<t2>{_NAME})(?P<m2>{_ORDER})?
    |\\(?P<dots>d?dot)\s*(?:\{{\s*(?P<v3>{_NAME})\s*\}}|(?P<v4>{_LETTER}))(?P<i1>{_INDEX})
    |(?P<v5>{_LETTER})(?P<mark>[\u0307\u0308])(?P<i2>{_INDEX})
    |{_START}(?P<v6>{_NAME})(?P<primes>['′’″‴]+)
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Spelling:
    """A text as it was typed and as it is parsed, so that an error points into the former."""

    typed: str
    parsed: str
    origins: Sequence[int]  # for each position in `parsed`, and for its end

    @classmethod
    def of(cls, text: str) -> "Spelling":
        return cls(text, text, range(len(text) + 1))

    def replaced(self, pattern: re.Pattern[str], by: Callable[[re.Match[str]], str]) -> "Spelling":
        parts: list[str] = []
        origins: list[int] = []
        done = 0
        for match in pattern.finditer(self.parsed):
            parts += [self.parsed[done : match.start()], by(match)]
            origins += self.origins[done : match.start()]
            origins += [self.origins[match.start()]] * len(parts[-1])
            done = match.end()
        return Spelling(
            self.typed, "".join(parts) + self.parsed[done:], [*origins, *self.origins[done:]]
        )

    def located(self, fault: Fault) -> InputError:
        at = None if fault.at is None or not self.typed else self.origins[fault.at]
        return Fault(fault.message, at).located(self.typed)


@dataclass(frozen=True)
class Equation:
    """tree = 0, to be solved for the derivative of the highest order."""

    tree: Node
    text: Spelling
    derivatives: Mapping[str, int]  # the highest order of each variable that it holds
    leader: str | None  # the variable whose equation it is
    time: str | None  # if the notation names it
    functions: frozenset[str] = frozenset()  # the names that were written with the time as argument


def derivative_name(variable: str, order: int) -> str:
    """In the trees. It is not the name in results, so that those can be typed in again."""
    return variable if order == 0 else f"{variable}_derivative{order}"


def shown_name(variable: str, order: int) -> str:
    return variable if order == 0 else f"{variable}_dot{order if order > 1 else ''}"


def pieces(sources: Iterable[Any]) -> list[Any]:
    """Equations may come in lists or mappings, and several in one text."""
    found: list[Any] = []
    for source in sources:
        if isinstance(source, Mapping):
            found += [_Assignment(*item) for item in source.items()]
        elif isinstance(source, list | tuple):
            found += pieces(source)
        elif isinstance(source, str):
            found += [part.strip() for part in split(source, ",;\n") if part.strip()]
        else:
            found.append(source)
    return found


def split(text: str, separators: str) -> list[str]:
    """At the separators outside all brackets. A decimal comma and LaTeX's spaces are none."""
    depth, start, parts = 0, 0, []
    for mark in re.finditer(r"\\[,;]|[(\[{)\]},;\n]", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        decimal = "=" in text and re.fullmatch(r"\d,\d", text[mark.start() - 1 : mark.end() + 1])
        if depth == 0 and mark[0] in separators and not decimal:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [*parts, text[start:]]


@dataclass(frozen=True)
class _Assignment:
    variable: Any
    derivative: Any


def equation(source: Any) -> Equation:
    if isinstance(source, str):
        return _from_text(source)
    try:
        return _from_assignment(source) if isinstance(source, _Assignment) else _from_sympy(source)
    except Fault as fault:
        raise fault.located("") from None


def formula(source: Any) -> tuple[Node, Spelling]:
    """A formula with no derivative in it, and its text."""
    text = Spelling.of(source if isinstance(source, str) else "")
    try:
        if isinstance(source, str):
            screen(source)
            return parse(source).tree, text
        if isinstance(source, int) and not isinstance(source, bool):
            return parse(str(source)).tree, text
        from darboux.language.expressions import tree_of  # loads SymPy

        return tree_of(source), text
    except Fault as fault:
        raise text.located(fault) from None


def _order(written: str | None) -> int:
    return int(unicodedata.normalize("NFKC", written or "1").strip("^*{}"))


def _from_text(source: str) -> Equation:
    found: list[tuple[str, int]] = []
    times: set[str] = set()
    functions: set[str] = set()

    def drop_argument(match: re.Match[str]) -> str:
        functions.add(names.identifier(Name(match[1].lstrip("\\"), match.start())))
        return f"{match[1]}{match[2]} "

    def rename(match: re.Match[str]) -> str:
        written = next(filter(None, (match[f"v{j}"] for j in range(1, 7))))
        variable = names.identifier(Name(written.lstrip("\\") + (match["i1"] or match["i2"] or "")))
        if time := match["t1"] or match["t2"]:
            times.add(names.identifier(Name(time.lstrip("\\"))))
            order = _order(match["n1"] or match["n2"])
            if not order or order != _order(match["m1"] or match["m2"]):
                raise Fault(
                    "a derivative has the same order above and below, as in d^2x/dt^2; a power "
                    "of one is written (dx/dt)^2",
                    match.start(),
                )
        else:
            marks = match["primes"] or ""
            order = sum(_PRIMES[m] for m in marks) or _DOTS[match["dots"] or match["mark"]]
        found.append((variable, order))
        return f" {derivative_name(variable, order)} "

    spelling = Spelling.of(source)
    try:
        screen(source)
        spelling = spelling.replaced(_DOTTED, lambda m: unicodedata.normalize("NFD", m[0]))
        argument = "t"
        for match in _ARGUMENT.finditer(spelling.parsed):
            if not re.fullmatch(_NAME, argument := match[1]):
                raise Fault(
                    "a value at a point is no differential equation; for a product write *(…)",
                    match.start(),
                )
            times.add(names.identifier(Name(argument.lstrip("\\"))))
        call = re.compile(rf"{_FUNCTION}\(\s*{re.escape(argument)}\s*\)")
        spelling = spelling.replaced(call, drop_argument)
        spelling = spelling.replaced(_DERIVATIVE, rename)
        text = spelling.parsed
        if len(times) > 1:
            raise Fault(f"derivatives are taken with respect to {' and '.join(sorted(times))}")
        signs = list(re.finditer(r"&?(?:==|:=|=)", text))
        if len(signs) != 1:
            count = "no" if not signs else "more than one"
            raise Fault(f"{source[:60]!r} has {count} '=': an equation reads like x' = y")
        (sign,) = signs
        sides = (text[: sign.start()], " " * sign.end() + text[sign.end() :])
        tree = Sum([(s, parse(side).tree) for s, side in zip((1, -1), sides, strict=True)])
    except Fault as fault:
        raise spelling.located(fault) from None
    read = _equation(tree, spelling, found, next(iter(times), None))
    return replace(read, functions=frozenset(functions))


def _equation(
    tree: Node, text: Spelling, found: list[tuple[str, int]], time: str | None
) -> Equation:
    highest = {v: max(n for u, n in found if u == v) for v, _ in found}
    return Equation(tree, text, highest, max(highest, key=highest.__getitem__, default=None), time)


def _from_assignment(source: _Assignment) -> Equation:
    variable = names.identifier(Name(str(source.variable)))
    right, text = formula(source.derivative)
    tree = Sum([(1, Name(derivative_name(variable, 1))), (-1, right)])
    return Equation(tree, text, {variable: 1}, variable, None)


def _from_sympy(source: Any) -> Equation:
    import sympy
    from sympy.core.function import AppliedUndef

    from darboux.language.expressions import tree_of

    if not isinstance(source, sympy.Equality | sympy.Expr):
        kind = type(source).__name__
        raise InputError(f"an equation is text or a SymPy Eq, not an object of type {kind}")
    sides = source.args if isinstance(source, sympy.Equality) else (source, sympy.Integer(0))
    functions = source.atoms(AppliedUndef)
    times = {argument for f in functions for argument in f.args}
    if len(times) > 1 or not all(time.is_Symbol for time in times):
        raise InputError("the unknown functions must all have the same single argument, as x(t)")
    found, symbols = [], {f: sympy.Symbol(f.name) for f in functions}
    for side in sides:
        for d in sorted(side.atoms(sympy.Derivative), key=str):
            if d.expr not in functions:
                raise InputError(f"{d} is not the derivative of an unknown function such as x(t)")
            found.append((names.identifier(Name(d.expr.name)), int(d.derivative_count)))
            symbols[d] = sympy.Symbol(derivative_name(*found[-1]))
    tree = Sum(
        [(s, tree_of(side.xreplace(symbols))) for s, side in zip((1, -1), sides, strict=True)]
    )
    read = _equation(tree, Spelling.of(""), found, next((str(time) for time in times), None))
    return replace(read, functions=frozenset(names.identifier(Name(f.name)) for f in functions))
