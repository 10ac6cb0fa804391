"""The symmetric form dx/P = dy/Q = dz/R of the system x' = P, y' = Q, z' = R."""

import re
from collections.abc import Collection, Sequence

from darboux.tasks.language.derivatives import NAME
from darboux.tasks.language.names import START
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Name, Node, Number, Product, Sum

_APART = re.compile(rf"{START}d(?=[ \\])\s*(?P<name>{NAME})(?=\s*(?:[-+−/=]|\}}\s*\{{|$))")
_ONE = Number("1")


def with_whole_differentials(text: Spelling) -> Spelling:
    r"""LaTeX's d x and d\theta become the names dx and dtheta."""
    return text.replaced(_APART, lambda m: "d" + m["name"].lstrip("\\"))


def speeds(members: Sequence[Node], constants: Collection[str]) -> dict[str, Node | None] | None:
    """Each variable with its derivative, or None if these are not the members of such a form.

    A member that is a differential alone names the independent variable, and has None.
    """
    found: dict[str, Node | None] = {}
    for member in members:
        if not (pair := _speed(member)) or pair[0] in (*found, *constants):
            return None
        is_time = isinstance(member, Name) and None not in found.values()
        found[pair[0]] = None if is_time else pair[1]
    if len(members) > 2:
        return found
    # With two members, any but dx/P = dy/Q is p dx + q dy = 0.
    exponents = [e for m in members if isinstance(m, Product) for e, _, _ in m.factors]
    return dict(sorted(found.items())) if len(found) == 2 and exponents == [1, -1] * 2 else None


def _speed(member: Node) -> tuple[str, Node] | None:
    """x and P, from dx/P. P is turned over factor by factor, so that it may be 0."""
    match member:
        case Name() if re.fullmatch(r"d[^\W\d_]\w*", word := member.word):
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
