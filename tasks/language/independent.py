"""Which name is the independent variable, and where it may stand.

dy/dx and y'(x) name it, and a dot means t. A bare prime does not, and the same letters serve as
constants: z is the variable of w'' = 6w² + z, and r is a constant of x' = r x (1 - x).
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.names import GREEK, LETTER, USUAL_TIMES
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.typed_systems import OtherRequest, TypedSystem

_LIKELY = ("t", "x", "z")
_CAPITALS = ("T", "X", "Z")  # of rescaled equations; T is also a threshold or a period
_RADIAL = ("r", "rho", "ρ", "eta", "η")  # rates, as a rule, in equations of the first order


def _present(system: TypedSystem, usual: Sequence[str] = USUAL_TIMES) -> list[str]:
    """The usual names of an independent variable that are neither unknowns nor declared."""
    formula, unknowns = system.formula, system.unknowns
    free = (name for name in usual if name not in (*unknowns, *system.request.constants))
    return [n for n in free if any(n in key for key in formula.keys) and formula.holds(n, unknowns)]


def chosen(system: TypedSystem) -> str:
    """The independent variable, whether or not the equations hold it.

    With bare primes, t is taken; so is x or z in a single equation. For the other usual names the
    user is asked, unless they come as they do in Lorenz's system: several, in a first-order system.
    X, Z or T in a single equation is asked about too, except for T in one of the first order.
    """
    if not _is_open(system):
        return system.time or "t"
    present, equations = _present(system), system.orders
    likely = [name for name in present if name in _LIKELY]
    if likely == ["t"] or (len(likely) == 1 and len(equations) == 1):
        return likely[0]
    if likely:
        raise _question(system, likely, len(equations) > 1)
    is_first_order = all(max(orders.values(), default=1) == 1 for orders in equations)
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
    return system.has_prime and not system.time and not (clock and len(system.orders) > 1)


def _question(system: TypedSystem, present: Sequence[str], may_lack: bool = False) -> Fault:
    request, readings = system.request, []
    for name in present:
        others = (*request.constants, *(other for other in present if other != name))
        readings.append(replace(request, time=name, constants=others))
    message = (
        f"ambiguous: is {' or '.join(present)} the independent variable, or a constant? Say so "
        "with --independent or --parameters"
    )
    if may_lack and (lacking := [name for name in present if name != "t"]):
        message += f". If it is an unknown, the equation for {lacking[0]} is missing"
    return OtherRequest(
        message, *readings, replace(request, constants=(*request.constants, *present))
    )


def refuse_products_with_time(system: TypedSystem, time: str) -> None:
    """Refuse a name such as at, which would hide the independent variable in a parameter."""
    times = {time, *(_LIKELY if _is_open(system) and len(system.orders) == 1 else ())}
    free = system.formula.keys - {*system.request.constants, *system.unknowns, *GREEK}
    for name in sorted(times - {*system.request.constants, *system.unknowns}):
        product = re.compile(rf"(?<![^\W\d])(?<!\\)([a-zα-ω]){re.escape(name)}(?!\w)")
        if found := [m for m in product.finditer(system.text.parsed) if m[0] in free]:
            raise Fault(
                f"ambiguous: is {found[0][0]} a product with the independent variable {name}, or "
                f"one parameter? For the latter add --parameters {found[0][0]}",
                found[0].start(),
                [[Edit(m.end(1), m.end(1), " ") for m in found]],
            )


def refuse_joined_derivatives(system: TypedSystem) -> None:
    """Refuse xy' = y² + x, in which the unknown would be named xy, and y would be a parameter."""
    leaders, words = system.leaders, system.formula.keys
    plain = {re.sub(r"derivative[0-9]+$", "", w) for w in words} - set(system.request.constants)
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
