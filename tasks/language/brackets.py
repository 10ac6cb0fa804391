"""The brackets of a text that is not parsed yet."""

import re


def open_brackets(text: str, before: int = 0) -> int:
    """How many brackets are open after the text. The one of a list number 2) closes none."""
    for bracket in re.findall(r"[(\[{)\]}]", text):
        before = before + 1 if bracket in "([{" else max(0, before - 1)
    return before


def closing(text: str, start: int) -> int:
    """The place of the bracket that closes the one before `start`, or else the end of the text."""
    depth = 1
    for bracket in re.compile(r"[(\[{]|([)\]}])").finditer(text, start):
        depth += -1 if bracket[1] else 1
        if depth == 0:
            return bracket.start()
    return len(text)


def inside(text: str) -> str | None:
    """What one pair of brackets holds, if that pair encloses the whole text."""
    is_whole = text.startswith(("(", "[", "{")) and closing(text, 1) == len(text) - 1
    return text[1:-1] if is_whole else None


def split(text: str, separators: str) -> list[str]:
    """At the separators outside all brackets. A decimal comma and LaTeX's spaces are none."""
    depth, start, parts, is_equation = 0, 0, [], "=" in text
    for mark in re.finditer(r"\\[,;]|[(\[{)\]},;\n]", text):
        depth = max(0, depth + (mark[0] in "([{") - (mark[0] in ")]}"))
        decimal = is_equation and re.fullmatch(r"\d,\d", text[mark.start() - 1 : mark.end() + 1])
        if depth == 0 and mark[0] in separators and not decimal:
            parts.append(text[start : mark.start()])
            start = mark.end()
    return [*parts, text[start:]]
