"""The names that programs give to derivatives: xdot[0], dydt(1), du[1], dx, D2y and D(x).

In a system that has no other notation for a derivative, they are rewritten in one of those.
"""

import re
from collections.abc import Sequence
from functools import partial

from darboux.tasks.language.brackets import open_brackets
from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.names import ANY_GREEK, LETTER, START
from darboux.tasks.language.spelling import Spelling

DIFFERENTIAL = re.compile(rf"{START}d(?:{ANY_GREEK}|{LETTER})(?:_?[0-9]+)?(?!\w)")
_WORD = rf"(?P<stem>{LETTER}\w{{0,20}}?)"
_SYMBOL = rf"(?P<stem>{ANY_GREEK}|(?!t){LETTER})"
_INDEX = r"(?:_?(?P<index>[0-9]+)|\[\s*(?P<item>[0-9]+)\s*\]|\(\s*(?P<cell>[0-9]+)\s*\))?(?!\w)"
# One system keeps to one style. The plainest come first, so that Da beside xdot is a constant.
_STYLES = [
    re.compile(START + style)
    for style in (
        rf"{_WORD}_?(?P<marks>d{{1,3}})ot{_INDEX}",
        rf"d(?P<order>[2-9]?){_WORD}_?d(?P<time>[txzs]|tau)(?P=order){_INDEX}",
        rf"{_WORD}_?prime{_INDEX}",
        rf"D\({_SYMBOL}{_INDEX}\)",
        rf"(?P<marks>d{{1,3}})_?{_SYMBOL}{_INDEX}",
        rf"D(?P<order>[2-9]?){_SYMBOL}{_INDEX}",
    )
]
_LIKE_PRODUCTS = _STYLES[-2:]  # on a right side, dy may be d·y
_ASSIGNMENT = re.compile(r"\s*(?:==?|~)")
_TILDE = re.compile(r"(?<=')\s*~")
_STEP = re.compile(rf"\s*\*?\s*{START}dt\s*$|(?<==)\s*dt\s*\*")


def with_derivatives(texts: Sequence[Spelling]) -> list[Spelling]:
    r"""The texts of a system, with \dot{x_0} for xdot[0] if their left sides have such names."""
    for style in _STYLES:
        starts = (style.match(text.parsed) for text in texts)
        lefts = [m for m in starts if m and _ASSIGNMENT.match(m.string, m.end())]
        if lefts:
            break
    else:
        return list(texts)
    is_form = style is _STYLES[-2] and len(lefts) == 1 and _has_differential(lefts[0])
    if is_form or any(has_derivative(text.parsed) for text in texts):
        return list(texts)
    # Beside xddot = -x, the line xdot(0) = 1 gives a value at a point.
    plain = {m["stem"] for m in lefts if not (m["item"] or m["cell"])}
    lefts = [m for m in lefts if not ((m["item"] or m["cell"]) and m["stem"] in plain)]
    orders = {_variable(m): _order(m) for m in lefts}
    arrays = "|".join(sorted({m["stem"] for m in lefts if m["cell"]})) or "(?!)"
    cell = re.compile(rf"{START}({arrays})\(\s*([0-9]+)\s*\)")  # MATLAB's x(2)
    has_step = style is _STYLES[-2] and any(re.search(rf"{START}dt\b", m.string) for m in lefts)
    if has_step:
        texts = [_without_step(text) if style.match(text.parsed) else text for text in texts]
    return [
        text.replaced(style, partial(_rewritten, orders, "t" if has_step else None))
        .replaced(cell, lambda m: f"{m[1]}_{m[2]} ")
        .replaced(_TILDE, lambda m: " =")
        for text in texts
    ]


def _has_differential(left: re.Match[str]) -> bool:
    """As the right side of dy = x y dx has."""
    return bool(DIFFERENTIAL.search(left.string, left.end())) and _order(left) == 1


def _variable(name: re.Match[str]) -> str:
    if index := name["item"] or name["cell"]:
        return f"{name['stem']}_{index}"
    return str(name["stem"] + (name["index"] or ""))


def _order(name: re.Match[str]) -> int:
    parts = name.groupdict()
    return int(parts.get("order") or len(parts.get("marks") or "d"))


def _rewritten(orders: dict[str, int], time: str | None, name: re.Match[str]) -> str:
    variable, order = _variable(name), _order(name)
    if variable not in orders:
        return name[0]
    if name.re in _LIKE_PRODUCTS and name.start() and order >= orders[variable]:
        return name[0]
    if time := time or name.groupdict().get("time"):
        return rf"\frac{{d^{order} {variable}}}{{d{time}^{order}}} "
    if name.re is _STYLES[0]:
        return rf"\{'d' * order}ot{{{variable}}} "
    return " " + variable + "'" * order


def _without_step(text: Spelling) -> Spelling:
    """dx = (x - y) dt, without the factor dt of its whole right side."""
    right = text.parsed.partition("=")[2].lstrip().lstrip("-−")
    signs = re.finditer(r"(?<![\^*/])[-+−]", right)
    is_sum = any(not open_brackets(right[: sign.start()]) for sign in signs)
    rest = text.replaced(_STEP, lambda m: " ")
    if is_sum or rest is text or DIFFERENTIAL.search(rest.parsed.partition("=")[2]):
        message = "dt must be a factor of each whole right side, as in dx = (x - y) dt"
        raise text.place(Fault(message, 0))
    return rest
