"""A formula that is followed by definitions, as in -1/r, where r = sqrt(x^2 + y^2)."""

import re
from dataclasses import replace

from darboux.tasks.language import limits, names
from darboux.tasks.language.grammar import Formula, parse
from darboux.tasks.language.kinetic import with_names
from darboux.tasks.language.labels import open_brackets
from darboux.tasks.language.syntax import Fault, Name, Node, Number, Sum, bottom_up, root_of

_SPACE = r"(?:\s|\\q?quad|\\[,; ]){0,20}+"
_WORD = r"(?:where|with|and)"
_DEFINITION = re.compile(
    rf"(?:[,;]{_SPACE}(?:{_WORD}\s)?|\s{_WORD}\s){_SPACE}"
    r"(?P<name>\\?[^\W\d_²][^\W²]{0,20}+(?:\{\w{1,20}\})?)"
    r"(?P<square>\^2|\^\{2\}|\*\*2|²)?\s{0,20}+:?=(?!=)"
)
_MOST_DEFINITIONS = limits.PARAMETERS
_MOST_NODES = 30_000  # of the formula, once the definitions are put in


def parse_with_definitions(text: str) -> Formula:
    """The formula with each defined name replaced. r^2 = … defines r as the positive root."""
    marks: list[re.Match[str]] = []
    depth = done = 0
    for mark in _DEFINITION.finditer(text):
        depth, done = open_brackets(text[done : mark.start()], depth), mark.start()
        marks += [mark] * (depth == 0)
    if not marks:
        return parse(text)
    if len(marks) > _MOST_DEFINITIONS:
        raise Fault(f"more definitions than the limit of {_MOST_DEFINITIONS}")
    whole, meanings = parse(text[: marks[0].start()]), {}
    for mark, stop in zip(marks, [*(m.start() for m in marks[1:]), len(text)], strict=True):
        name, value = (_part(text, *span) for span in (mark.span("name"), (mark.end(), stop)))
        if not isinstance(name, Name) or _key(name) in meanings:
            raise Fault(f"{mark['name']} cannot be defined here", mark.start("name"))
        value = Sum([(1, value)], mark.end())
        if mark["square"]:
            value = Sum([(1, root_of(value, Number("2"), mark.start("square")))], mark.end())
        meanings[_key(name)] = name, value
    tree, unused = whole.tree, dict(meanings)
    for _ in range(len(meanings) + 1):
        found = {}
        for count, node in enumerate(bottom_up(tree)):
            if count > _MOST_NODES:
                raise Fault(f"with its definitions the formula has over {_MOST_NODES:,} parts")
            if isinstance(node, Name) and _key(node) in meanings:
                found[node.text] = meanings[_key(node)][1]
                unused.pop(_key(node), None)
        if not found:
            break
        tree = with_names(tree, found)
    else:
        raise Fault("a name is defined by itself")
    for name, _ in unused.values():
        raise Fault(
            f"{name.text} is defined, but the formula does not hold it: give one formula at a time",
            name.at,
        )
    kept = (word for word in whole.arguments if _key(Name(word)) not in meanings)
    return replace(whole, tree=tree, arguments=tuple(kept))


def _part(text: str, start: int, stop: int) -> Node:
    """With its offsets in the whole text."""
    if "=" in text[start:stop]:
        raise Fault("syntax error: unexpected '='", text.index("=", start))
    return parse(" " * start + text[start:stop]).tree


def _key(name: Name) -> str:
    return names.in_ascii(names.identifier(name)).replace("_", "")
