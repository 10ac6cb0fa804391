"""The bracket after a name in a differential equation: y(t) is y, and x(t - 1) is refused."""

import re
from collections.abc import Collection, Iterable
from functools import partial

from darboux.tasks.language.brackets import closing
from darboux.tasks.language.calls import CALLS
from darboux.tasks.language.derivatives import ARGUMENT, NAME, POWER, Scan, argument_name, word_of
from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.names import GREEK, START, USUAL_TIMES, bare, variable_of
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.spelling import Spelling

_APPLIED = re.compile(
    rf"{START}(?!(?:[Ss]qrt|cbrt|\\left|\\right|\\cdot|\\times)\b)(?P<name>{NAME})"
    rf"(?P<power>{POWER})?(?P<argument>(?:\s+(?=\\left))?{ARGUMENT})"
)
_ENCLOSED = re.compile(
    rf"(?:(?:\\math(?:rm|it))?\{{\s*(?P<braced>{NAME})\s*\}}"
    rf"|(?<![\w)\]])(?P<open>(?:\\left)?\()\s*(?P<bracketed>{NAME})\s*(?P<close>(?:\\right)?\)))"
    rf"(?P<argument>{ARGUMENT})"
)
_BEFORE_A_BRACKET = re.compile(
    rf"{START}(?P<name>{NAME})(?P<power>{POWER})?(?P<gap>\s*)(?P<open>(?:\{{?\\left)?[(\[])"
)
_NO_FUNCTIONS = re.compile(r"(?i)d?sqrt|cbrt|eq|equal(ity)?|\\[a-z]+")


def drop_enclosed(scans: Collection[Scan], options: Declarations) -> None:
    r"""LaTeX's braces are not printed, so {\dot x}(t) is no product with t. (dy/dx)(x) may be."""
    unknowns = {variable for scan in scans for variable in scan.orders}
    named = {options.time, *(time for scan in scans for time in scan.times)} - {None}
    usual = ("t", "x", "z") if any(scan.has_prime for scan in scans) else ("t",)
    times = (named or set(usual)) - {*unknowns, *options.constants}

    def dropped(scan: Scan, match: re.Match[str]) -> str:
        name, argument = match["braced"] or match["bracketed"], match["argument"]
        time, before = argument_name(argument), match.string[match.start() - 1 : match.start()]
        if before in ("^", "_") or variable_of(word_of(name)) not in unknowns or time not in times:
            return match[0]
        message = f"ambiguous: is this a function of {time}, or multiplied by it?"
        if match["bracketed"]:
            function = [Edit(*match.span("open"), " "), Edit(*match.span("close"), "")]
            product = [Edit(match.end("close"), match.end("close"), "*")]
            raise Fault(message, match.start(), [function, product])
        if match.string.endswith(("}", "sqrt"), 0, match.start()):  # \frac{1}{y}(x)
            span = match.span("argument")
            raise Fault(message, span[0], either(span, "", f"*{argument}"))
        scan.applied(word_of(name), argument)
        return f"{{{name}}} "

    for scan in scans:
        scan.rewrite(_ENCLOSED, partial(dropped, scan))


def shown_time(scans: Collection[Scan], declared: Collection[str]) -> str | None:
    """The x of y(x) in y'' = y(x)², where only the unknown shows what it depends on."""
    unknowns = {variable for scan in scans for variable in scan.orders}
    for match in (match for scan in scans for match in _APPLIED.finditer(scan.text.parsed)):
        time = argument_name(match["argument"])
        is_free = time in USUAL_TIMES and time not in (*unknowns, *declared)
        if is_free and word_of(match["name"]) in unknowns:
            return time
    return None


def drop_time(scan: Scan, time: str) -> None:
    """Write y for y(t), and y² for y²(t)."""

    def dropped(match: re.Match[str]) -> str:
        if argument_name(match["argument"]) != time:
            return match[0]
        scan.functions.add(variable_of(word_of(match["name"])))
        return f"{match['name']}{match['power'] or ''} "

    scan.rewrite(_APPLIED, dropped)


def refuse_others(
    text: Spelling,
    variables: Iterable[str],
    time: str,
    has_functions: bool,
    factors: Collection[str] = (),
) -> None:
    """Refuse x(t - 1) and f(2t), which the grammar would take for products.

    A bracket that holds an unknown is a factor, as in y(y - t), unless the system `has_functions`
    that are written with their argument: then x(t - x(t)) is a delay. So is a sum after one of
    the `factors`.
    """
    unknowns = set(map(bare, variables))
    for match in _BEFORE_A_BRACKET.finditer(text.parsed):
        name = match["name"]
        is_call = name in CALLS and name != "S"
        if is_call or (_NO_FUNCTIONS.fullmatch(name) and name[1:] not in GREEK):
            continue
        content = text.parsed[match.end() : closing(text.parsed, match.end())]
        held = {bare(word_of(w)) for w in re.findall(NAME, content) if _is_symbol(w)}
        name = variable_of(word_of(name))
        is_alone = re.fullmatch(rf"\s*{NAME}\s*(?:\\right)?", content)
        is_unknown = bare(name) in unknowns
        is_function = has_functions and is_unknown
        if bare(time) not in held or name == time or (match["power"] and not is_unknown):
            continue
        if name in factors and re.match(r"[^(\[{]*[\w}²³]\s*[-+−]", content):
            continue
        if match["gap"] and not (is_alone or (is_function and _is_shifted(text, match, content))):
            continue
        if is_function or not held & unknowns:
            raise _as_function(match, name, time, is_unknown, bool(is_alone))


def _is_symbol(word: str) -> bool:
    return not word.startswith("\\") or word.startswith("\\[") or word[1:] in GREEK


def _is_shifted(text: Spelling, match: re.Match[str], content: str) -> bool:
    """Whether x (t - 1), with its space, is not x(t) times a bracket."""
    bracket = text.origins[match.start("open")]
    before = text.typed[max(0, bracket - 200) : bracket].rstrip()
    return before.endswith(match["name"]) and "," not in content


def _as_function(
    match: re.Match[str], name: str, time: str, is_unknown: bool, is_alone: bool
) -> Fault:
    bracket = match.start("open")
    fixes = []
    if not is_unknown:
        message = (
            f"{name} is a function of {time}, and only explicit coefficients such as a*{time} + b "
            "are taken; for a product put * before the bracket"
        )
    elif is_alone:
        message = f"ambiguous: is {name} a function of {time} here, or multiplied by it?"
        fixes = [[Edit(*match.span("gap"), "")], [Edit(bracket, bracket, "*")]]
    else:
        message = (
            f"{name} has another argument than {time}, and delayed or shifted arguments are not "
            "taken; for a product put * before the bracket"
        )
    return Fault(message, bracket, fixes)
