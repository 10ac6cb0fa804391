"""The symmetric form dx/P = dy/Q = dz/R of the system x' = P, y' = Q, z' = R."""

import re
from collections.abc import Sequence

from darboux.tasks.language import names
from darboux.tasks.language.derivative_notations import NAME, START
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Name, Node, Number, Product, Sum

_APART = re.compile(rf"{START}d(?=[ \\])\s*(?P<name>{NAME})(?=\s*(?:[-+−/=]|\}}\s*\{{|$))")
_ONE = Number("1")


def with_whole_differentials(text: Spelling) -> Spelling:
    r"""LaTeX's d x and d\theta become the names dx and dtheta."""
    return text.replaced(_APART, lambda m: "d" + m["name"].lstrip("\\"))


def speeds(members: Sequence[Node]) -> dict[str, Node | None] | None:
    """Each variable with its derivative, or None if these are not the members of such a form.

    A member that is a differential alone names the independent variable, and has None.
    """
    found: dict[str, Node | None] = {}
    for member in members:
        if not (pair := _speed(member)) or pair[0] in found:
            return None
        found[pair[0]] = (
            None if isinstance(member, Name) and None not in found.values() else pair[1]
        )
    return found


def _speed(member: Node) -> tuple[str, Node] | None:
    """x and P, from dx/P. P is turned over factor by factor, so that it may be 0."""
    match member:
        case Name() if re.fullmatch(r"d[^\W\d_]\w*", word := names.identifier(member)):
            return word[1:], _ONE
        case Sum([(sign, term)]) if pair := _speed(term):
            return pair[0], Sum([(sign, pair[1])])
        case Product(factors):
            above = [
                (j, pair) for j, (e, f, _) in enumerate(factors) if e > 0 and (pair := _speed(f))
            ]
            if above:
                j, (variable, speed) = above[-1]
                others = [(-e, f, at) for k, (e, f, at) in enumerate(factors) if k != j]
                return variable, Product([(1, speed, 0), *others])
    return None
