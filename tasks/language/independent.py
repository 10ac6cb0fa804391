"""Which name is the independent variable, and where it may stand.

dy/dx and y'(x) name it, and a dot means t. A bare prime does not, and the same letters serve as
constants: z is the variable of w'' = 6w² + z, and r is a constant of x' = r x (1 - x).
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from darboux.tasks.language import names
from darboux.tasks.language.calls import CALLS
from darboux.tasks.language.derivative_notations import LETTER, NAME, POWER, START, identifier
from darboux.tasks.language.derivatives import USUAL_TIMES, OtherRequest, TypedSystem
from darboux.tasks.language.names import bare, words_of
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Edit, Fault
from darboux.tasks.language.tokens import GREEK

_LIKELY = ("t", "x", "z")
_CAPITALS = ("T", "X", "Z")  # of rescaled equations; T is also a threshold or a period
_RADIAL = ("r", "rho", "ρ", "eta", "η")  # rates, as a rule, in equations of the first order
_BEFORE_A_BRACKET = re.compile(
    rf"{START}(?P<name>{NAME})(?P<power>{POWER})?(?P<gap>\s*)(?P<open>(?:\{{?\\left)?[(\[])"
)
_NO_FUNCTIONS = re.compile(r"(?i)d?sqrt|cbrt|eq|equal(ity)?|\\[a-z]+")


def _present(system: TypedSystem, usual: Sequence[str] = USUAL_TIMES) -> list[str]:
    """The usual names of an independent variable that are neither unknowns nor declared."""
    unknowns, words = system.unknowns, words_of(*system.trees)
    free = (name for name in usual if name not in (*unknowns, *system.request.declared))
    return [
        n for n in free if any(n in w for w in words) and names.holds(system.trees, n, unknowns)
    ]


def chosen(system: TypedSystem) -> str:
    """The independent variable, whether or not the equations hold it.

    With bare primes, t is taken; so is x or z in a single equation. For the other usual names the
    user is asked, unless they come as they do in Lorenz's system: several, in a first-order system.
    X, Z or T in a single equation is asked about too, except for T in one of the first order.
    """
    if not _is_open(system):
        return system.time or "t"
    present, equations = _present(system), system.equations
    likely = [name for name in present if name in _LIKELY]
    if likely == ["t"] or (len(likely) == 1 and len(equations) == 1):
        return likely[0]
    if likely:
        raise _question(system, likely, len(equations) > 1)
    is_first_order = all(max(e.derivatives.values(), default=1) == 1 for e in equations)
    if present and not is_first_order:
        raise _question(system, present)
    if len(present) == 1 and present[0] not in _RADIAL:
        raise _question(system, present)
    capitals = _present(system, _CAPITALS) if len(equations) == 1 else []
    if capitals and not (is_first_order and capitals == ["T"]):
        raise _question(system, capitals)
    return "t"


def refuse_radius(system: TypedSystem, divisors: Collection[str]) -> None:
    """Ask about the r of r u' = u² or of v' = -2v/r, which `chosen` took for a constant."""
    if _is_open(system):
        present = _present(system)
        if len(present) == 1 and present[0] in divisors:
            raise _question(system, present)


def _is_open(system: TypedSystem) -> bool:
    """Whether there are bare primes, and no equation such as z' = 1 already provides the time."""
    clock = re.search(r"(?:^|;)\s*\w+_derivative1\s*==?\s*1\s*(?:;|$)", system.text.parsed)
    return system.has_prime and not system.time and not (clock and len(system.equations) > 1)


def _question(system: TypedSystem, present: Sequence[str], may_lack: bool = False) -> Fault:
    request, readings = system.request, []
    for name in present:
        others = (*request.declared, *(other for other in present if other != name))
        readings.append(replace(request, independent=name, declared=others))
    message = (
        f"ambiguous: is {' or '.join(present)} the independent variable, or a constant? Say so "
        "with --independent or --parameters"
    )
    if may_lack and (lacking := [name for name in present if name != "t"]):
        message += f". If it is an unknown, the equation for {lacking[0]} is missing"
    return OtherRequest(
        message, *readings, replace(request, declared=(*request.declared, *present))
    )


def refuse_products_with_time(system: TypedSystem, time: str) -> None:
    """Refuse a name such as at, which would hide the independent variable in a parameter."""
    times = {time, *(_LIKELY if _is_open(system) and len(system.equations) == 1 else ())}
    free = words_of(*system.trees) - {*system.request.declared, *system.unknowns, *GREEK}
    for name in sorted(times - {*system.request.declared, *system.unknowns}):
        product = re.compile(rf"(?<![^\W\d])(?<!\\)([a-zα-ω]){re.escape(name)}(?!\w)")
        if found := [m for m in product.finditer(system.text.parsed) if m[0] in free]:
            raise Fault(
                f"ambiguous: is {found[0][0]} a product with the independent variable {name}, or "
                f"one parameter? For the latter add --parameters {found[0][0]}",
                found[0].start(),
                [[Edit(m.end(1), m.end(1), " ") for m in found]],
            )


def refuse_other_arguments(system: TypedSystem, time: str) -> None:
    """Refuse x(t - 1) and f(2t), which the grammar would take for products.

    A bracket that holds an unknown is a factor, as in y(y - t), unless the unknowns are written
    with their argument: then x(t - x(t)) is a delay.
    """
    unknowns, text = set(map(bare, system.unknowns)), system.text.parsed
    for match in _BEFORE_A_BRACKET.finditer(text):
        name = match["name"]
        if (name in CALLS and name != "S") or (
            _NO_FUNCTIONS.fullmatch(name) and name[1:] not in GREEK
        ):
            continue
        content = _up_to_the_closing_bracket(text, match.end())
        held = {bare(identifier(w)) for w in re.findall(NAME, content) if _is_symbol(w)}
        name = re.sub(r"_derivative[0-9]+$", "", identifier(name))
        if bare(time) not in held or name == time:
            continue
        is_alone = re.fullmatch(rf"\s*{NAME}\s*(?:\\right)?", content)
        is_unknown = bare(name) in unknowns
        if match["power"] and not is_unknown:
            continue
        if match["gap"] and not (is_alone or (is_unknown and _is_shifted(system, match, content))):
            continue
        if held & unknowns and not (system.functions and is_unknown):
            continue
        raise _as_function(match, name, time, is_unknown, bool(is_alone))


def _is_symbol(word: str) -> bool:
    return not word.startswith("\\") or word.startswith("\\[") or word[1:] in GREEK


def _is_shifted(system: TypedSystem, match: re.Match[str], content: str) -> bool:
    """Whether x (t - 1), with its space, stands in a system that writes x(t) elsewhere, and is
    not itself x(t) times a bracket."""
    origins, typed = system.text.origins, system.text.typed
    bracket = origins[match.start("open")]
    before = typed[max(0, bracket - 200) : bracket].rstrip()
    return bool(system.functions) and before.endswith(match["name"]) and "," not in content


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


def _up_to_the_closing_bracket(text: str, start: int) -> str:
    depth = 1
    for bracket in re.compile(r"[(\[]|([)\]])").finditer(text, start):
        depth += -1 if bracket[1] else 1
        if depth == 0:
            return text[start : bracket.start()]
    return text[start:]


def refuse_joined_derivatives(system: TypedSystem) -> None:
    """Refuse xy' = y² + x, in which the unknown would be named xy, and y would be a parameter."""
    leaders, words = {e.leader for e in system.equations}, words_of(*system.trees)
    plain = {re.sub(r"derivative[0-9]+$", "", w) for w in words} - set(system.request.declared)
    for name in system.unknowns:
        is_short = re.fullmatch(f"{LETTER}{{2,3}}", name) and name not in GREEK
        is_used = name in words or (name in leaders and name[-1] in leaders)
        if is_short and not is_used and name[-1] in plain:
            typed = system.text.typed
            if found := list(re.finditer(rf"(?<![^\W\d]){name}(?=['′’″‴])", typed)):
                fault = Fault(
                    f"ambiguous: is {name} one unknown, or a product with {name[-1]}? Put a "
                    f"space between the factors, or add --parameters {name[-1]}",
                    found[0].start(),
                    [[Edit(*m.span(), " ".join(name)) for m in found]],
                )
                raise Spelling.of(typed).place(fault)
