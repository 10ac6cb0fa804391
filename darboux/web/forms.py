"""What a visitor has typed into the boxes of a page, and messages that speak of those boxes."""

import re
from collections.abc import Iterable

from darboux.tasks.errors import InputError

_LISTS = ("degree", "eigenvalue", "values")  # as options these may be repeated too
_BOXES = {
    "contains": "a potential",
    "vars": "coordinates",
    "polar": "polar form",
    "degree": "degree",
    "values": "values",
}
_OPTION = re.compile(rf"""--({"|".join(_BOXES)})\b(?: ("[^"]*"|\w+(?:,\w+)+|-?\d+))?""")
_CLASSIFY = re.compile(r'^( *)darboux classify "([^"]*)"(.*)$', re.MULTILINE)


def entries(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """One text for each box that is not blank. No value of a repeated key is dropped.

    >>> entries([("degree", "3"), ("title", " "), ("degree", "5")])
    {'degree': '3, 5'}
    """
    found: dict[str, str] = {}
    for key, text in pairs:
        if not text.strip():
            continue
        if key in found and key in _LISTS:
            text = f"{found[key]}, {text}"
        elif found.get(key, text) != text:
            raise InputError(f"{key} is given twice, as {found[key]!r} and as {text!r}")
        found[key] = text
    return found


def for_a_page(message: str) -> str:
    """A message of the command line, with the box in place of each option.

    A line for `classify` becomes what to type here. Other commands stay as they are.

    >>> for_a_page("name the coordinates with --vars, as in --vars u,v")
    'name the coordinates with the box “coordinates”, as in u,v (in the box “coordinates”)'
    """

    def box(option: re.Match[str]) -> str:
        name = f"the box “{_BOXES[option[1]]}”"
        return f"""{option[2].strip('"')} (in {name})""" if option[2] else name

    def translated(line: str) -> str:
        line = re.sub(r"--job-(time|memory)\b", r"'darboux serve \g<0>'", line)
        return _OPTION.sub(box, line)

    lines = _CLASSIFY.sub(lambda m: m[1] + m[2] + m[3].replace(" --", ",  with --"), message).split(
        "\n"
    )
    return "\n".join(s if s.lstrip().startswith("darboux ") else translated(s) for s in lines)
