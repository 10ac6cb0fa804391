"""What the grammar would read in one way, though its writer may well have meant another.

Text that is copied from a PDF loses its superscripts and its thin spaces: 6y² arrives as 6y2, sin x
as sinx, and y^(-2/3) as y^-2/3.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.occurrences import Formula, first_of_each
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Number,
    Power,
    Sum,
    bottom_up,
    names_in,
    unsigned,
)

_FUNCTION = r"(?:arc)?(?:sin|cos|tan)h?|exp|log|ln|sqrt"
_INTEGER = re.compile(r"\s*([-−–]?)\s*([0-9]{1,4})\s*")
_RAISED = {ord(digit): f"^{digit}" for digit in "23456789"}


def refuse_loose_exponents(formula: Formula, text: str) -> None:
    """Refuse x^1/2, y^-2/3, 1/y^2/3, (x^2 + y^2)^3/2 and √x^2. x^3/2 is half of x³.

    Beside y^-2/3, x^4/3 may be a root too, so there is a corrected line for that.
    """
    found = list(_powers_before_a_bar(formula, text))
    if doubtful := [(power, below) for power, below, is_doubtful in found if is_doubtful]:
        inside, alike, outside = [], [], []
        for power, below, is_doubtful in found:
            start, stop = _exponent_start(power, text), (below.at or 0) + len(below.digits)
            root = Edit(start, stop, f"({text[start:stop]})")
            if is_doubtful:
                inside.append(root)
                outside.append(Edit(start, power.stop or 0, f"({text[start : power.stop]})"))
            elif any(below.digits == other.digits for _, other in doubtful):
                alike.append(root)
        power, below = doubtful[0]
        above = text[_exponent_start(power, text) : power.stop]
        raise Fault(
            f"ambiguous: is the exponent {above}/{below.digits}, or is it {above} and the power "
            f"divided by {below.digits}? Put brackets round the exponent",
            power.at,
            [inside + alike, inside, outside],
        )
    for node in formula.powers:
        match node:
            case Power(Power(Name(), at=int(at), has_root_sign=True)) if text[at] == "√":
                raise Fault(
                    "ambiguous: where does the root end? Put brackets round its radicand", at
                )


def _exponent_start(power: Power, text: str) -> int:
    at = power.at or 0
    return at + (2 if text.startswith(("**", ".^"), at) else 1)


def _powers_before_a_bar(formula: Formula, text: str) -> Iterator[tuple[Power, Number, bool]]:
    """Each x^p/q with a fraction in lowest terms, and whether nobody would write x^p over q so."""
    for node in formula.products:
        for (side, factor, _), (sign, below, bar) in pairwise(node.factors):
            power = unsigned(factor)
            if not (
                isinstance(power, Power) and power.stop and isinstance(below, Number) and sign < 0
            ):
                continue
            if bar is None or below.at is None or text[bar : below.at].rstrip() != "/":
                continue
            above = _INTEGER.fullmatch(text, _exponent_start(power, text), bar)
            if not (above and re.fullmatch("[2-9]|[1-9][0-9]", below.digits)):
                continue
            if (power.stop, below.at) != (bar, bar + 1) and above[2] != "1":  # x^-2 / 3 is clear
                continue
            p, q = int(above[2]), int(below.digits)
            is_radius = q == 2 and any(isinstance(n, Power) for n in bottom_up(power.base))
            # A program means what its language says, so only a plain slip is refused in it.
            is_odd = (side < 0 or is_radius) and not text.startswith("**", power.at)
            if math.gcd(p, q) == 1:
                yield power, below, bool(above[1]) or p == 1 or is_odd


def refuse_copied_names(
    formula: Formula, free: Sequence[Name], variables: Collection[str], advice: str, *time: str
) -> None:
    """Refuse sinx and y2, of the names that are neither variables nor declared. With the `time`
    t, cost is refused too, though t2 is not."""
    variable = "|".join(map(re.escape, (*variables, *time)))
    joined = re.compile(rf"({_FUNCTION})[0-9]?[α-ωΩ]?(?:{variable})")
    for name in free:
        if found := joined.fullmatch(name.word):
            raise Fault(
                f"ambiguous: is {name.text} the function {found[1]}, or one parameter? Put "
                "brackets round the argument of a function. For a parameter "
                + advice.format(found[0]),
                name.at,
            )
    if fault := lost_powers(formula, free, variables, advice):
        raise fault


def lost_powers(
    formula: Formula, free: Sequence[Name], variables: Collection[str], advice: str
) -> Fault | None:
    """The refusal of names such as y2 and x2y, if there are any. `advice` says how to keep one.

    Beside x0 or x1, the name x2 is surely one of a series of constants.
    """
    letters = "".join(v for v in variables if len(v) == 1)
    run = re.compile(rf"[^\W\d_]?(?:[{letters}][2-9]?)+" if letters else "(?!)")
    lost = [
        name
        for name in first_of_each(free)
        if not name.literal and run.fullmatch(name.word) and re.search("[2-9]", name.text)
        if not any(re.sub("[2-9]", digit, name.word) in formula.keys for digit in "01")
    ]
    if not lost:
        return None
    powers = {n.text: " ".join(re.findall(r"\D\d?", n.word)).translate(_RAISED) for n in lost}
    return Fault(
        f"ambiguous: has {lost[0].text} lost a superscript, or is it one parameter? For the "
        f"latter {advice.format(lost[0].word)}",
        lost[0].at,
        [] if formula.raised & set(powers) else [formula.respelt(powers)],  # y2^3 is not y^2^3
    )


def refuse_current(tree: Node, variables: Collection[str]) -> None:
    """An I that is added to a variable is the current of a neuron model as often as the imaginary
    unit. In 1 + I, and in a linear factor such as (x - I), it is the latter."""
    units = [n for n in names_in(tree) if n.text == "I" and n.stop is not None]
    if len(units) != 1:
        return
    sums = [node for node in bottom_up(tree) if isinstance(node, Sum)]
    whole = next((s for s in sums if any(term is units[0] for _, term in s.terms)), units[0])
    is_bracketed = any(s.at is not None and s.terms[0][1] is whole for s in sums)
    if isinstance(whole, Sum) and is_bracketed and len(whole.terms) == 2:
        sign, first = whole.terms[0]
        if sign > 0 and isinstance(first, Name) and first.text in variables:
            return
    if any(isinstance(n, Name) and n.text in variables for n in bottom_up(whole)):
        raise Fault(
            "ambiguous: is I a constant, such as a current, or the imaginary unit?",
            units[0].at,
            units[0].fixes("I_0", "i"),
        )
