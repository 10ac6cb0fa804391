"""What stands round a pasted formula: its name or number, a prompt, LaTeX's markup.

A label must never become a factor. Where a text can be read both with a label and without one,
as `2. x^3 + y^3` can, it is refused.
"""

import re
from dataclasses import dataclass

from darboux.tasks.core.wording import shortened
from darboux.tasks.language import limits
from darboux.tasks.language.calls import CALLS
from darboux.tasks.language.faults import Fault, either, printable
from darboux.tasks.language.files import LISTS_EQUATIONS
from darboux.tasks.language.names import ANY_GREEK
from darboux.tasks.language.tokens import BLANK

OPERATORS = "+-−–—*·×⋅/^="
SIGNS = "+-−–—"
_LONGEST_END = 300  # characters at the end of a formula, in which a label is looked for

_PROMPT = re.compile(
    r"\s*+(?:(?:In|Out) ?\[[0-9]++\](?://\w++)?\s*+(?::=|=|:)|\(%[io][0-9]++\)"
    r"|(?:julia)?>{1,3}|sage:|[•◦▪]|\\item\b)"
)
# Wikipedia's formulas, and the quotes of a string or of Markdown.
_WRAPPED = re.compile(
    r"\s*+(?:\{\\displaystyle(?P<wikipedia>[^=]*+=.*)\}|[\"“`](?P<quoted>[^\"“”`]++)[\"”`])\s*+",
    re.DOTALL,
)
_TAG = re.compile(r"\\(tag\*?|label|eqno)\s*+(?:\{([^{}]{0,200})\}|\(([^()]{0,200})\))")
_MARKUP = re.compile(
    r"\\(?:begin|end)\{(?:equation|align|aligned|gather|multline|split|eqnarray|displaymath)\*?\}"
    r"|\\(?:nonumber|notag)\b|\\\[(?![A-Z][a-z]++[A-Za-z]*+\])|\\[\]()]"
    r"|(?<!\S)!\s++[^\W\d]{2}[^\n]*+"  # a comment in Fortran
    rf"|{BLANK}"
)
# Marks that carry a formula over to the next line. Fortran's may stand inside a number or a name.
_JOINT = re.compile(
    r" ?&[ \t]*+\r?\n(?:[ \t]*+&)?|\\[ \t]*+\r?\n|\n {5}[@&$]"
    rf"|(?:\\\\\s*+&?|&)(?=\s*+(?:\\q?quad\s*+)?(?:[{re.escape(OPERATORS)}]|\\times|\\cdot|\Z))"
    rf"|(?<=[{re.escape(OPERATORS)}]) ?(?:\\\\\s*+&?|&)"
)
_SECTION = r"(?:[1-9][0-9]{0,3}|[A-Z])(?:\.[0-9]{1,3})"
_MARKER = rf"(?:{_SECTION}++|[0-9]{{1,6}})[a-z]?|[A-Z][0-9]{{0,3}}|[a-z]|[ivx]{{2,5}}|[IVX]{{2,5}}"
_LEADING = re.compile(
    rf"\s*+(?P<all>[(\[](?P<enclosed>{_MARKER})[)\]]|(?P<closed>{_MARKER})\)"
    rf"|(?P<dotted>{_MARKER})\.(?=\s|(?![dDeE][-+0-9])[^\W\d_]|[(\\])"
    r"|(?P<bare>[0-9]{1,6}(?:\.[0-9]{1,3})?)(?=\s\s|\s\w++(?:\([\w, ]*+\))? ?:?=))(?P<gap>\s*+)"
)
_ABBREVIATION = r"[A-Z][a-z]?[A-Z]{1,3}[0-9]?"  # SK, KdV5
ACRONYM = rf"\({_ABBREVIATION}\)"
_TRAILING = re.compile(
    r"(?P<gap>(?:[\s,.;$~]|\\q?quad|\\hfill|\\[,; ])*+)"
    rf"(?P<all>\((?:[Ee]q\. ?)?(?P<marker>{_MARKER}|(?<=\s\(){_ABBREVIATION})\)"
    r"|\[(?P<cited>[0-9]{1,4})\])[\s$]*+\Z"
)
_NO_SYMBOL = rf"(?!(?:{ANY_GREEK}|[xyz]+|sqrt|cbrt)\b)"
_WORDS = (
    rf"(?P<words>{_NO_SYMBOL}(?P<first>[^\W\d_]{{3,40}}+)"
    rf"(?:[-–' ]{_NO_SYMBOL}[^\W\d_]{{2,40}}+(?![\w(\[*/^²³]))*+)"
)
_WORDS_FIRST = re.compile(
    rf"\s*+(?P<all>(?P<bracket>[(\[])?{_WORDS}(?(bracket)[)\]]))"
    r"(?P<gap>\s++)(?=[\w(\[{$√\\]|[-−–]\S)"
)
_WORDS_LAST = re.compile(rf"(?P<gap>\s++)(?P<bracket>[(\[])?{_WORDS}(?(bracket)[)\]])\s*+\Z")
_HEAD = re.compile(r"\w++(?:[(\[][\w\s,;]*+[)\]])?\s*+:?=")
_OPEN_END = re.compile(
    rf"(?:[{re.escape(OPERATORS)}(\[{{√]|->|(?i:sqrt|cbrt)|\\(?:cdot|times|div|left|[dt]?frac))\Z"
)
_POWER = re.compile(r"[\^*²³⁴⁵⁶⁷⁸⁹]|\\frac|(?:Power|Times)\[")
_COORDINATE = re.compile(r"(?<![^\W\d])(?:[xyz]++|q_?\{?[12₁₂])(?![^\W\d_])")
_DERIVATIVE = r"""(?x)
    [\w)\]}](?:['′’]{2}|″|['′’](?:\(\w+\)|\[\w+\])?\s*[-+−=*/)])
    |[\u0307˙¨ẋẏẍÿ]|[ü\u0308]\ ?[-+=]|\\(?:d+ot|prime)
    |d(?:\^?2|²)?\ ?\w*/\ ?d\w|\\frac\{\ ?(?:d|\\mathrm)|(?:[Dd]iff|Derivative|\bD)[(\[@]
    |(?:_\{?([a-z])\1\}?|ddot|\bD2\w)\b.*="""
_PROSE = re.compile(r"(?i)\b(?:potentials?|table|list|family|families|in|of|and|the|with)\b")


@dataclass(frozen=True)
class Labelled:
    """A formula and its name. Spaces stand where the labels stood, so every offset is kept."""

    name: str | None
    formula: str
    captions: tuple[str, ...]  # all that stood beside it, but for numbers


def is_formula(text: str) -> bool:
    """Whether a cell or a line looks like a potential, and not like a name or a title."""
    text = text.rpartition(": ")[2]
    if LISTS_EQUATIONS.get():
        return bool(re.search(_DERIVATIVE, text) or ("=" in text and _POWER.search(text)))
    return bool(_POWER.search(text) or (_COORDINATE.search(text) and not _PROSE.search(text)))


def ends_open(text: str) -> bool:
    """Whether the text ends with a sign that needs something after it."""
    return bool(_OPEN_END.search(text.rstrip()[-10:]))


def clean_name(name: str) -> str | None:
    """A name on one line, or None if it is blank."""
    joined = re.split("([\u200c\u200d])", name)  # the joiners belong to the spelling of a word
    name = "".join(part if j % 2 else printable(part) for j, part in enumerate(joined))
    return shortened(" ".join(name.split()), limits.LABEL) or None


def has_bare_number(text: str) -> bool:
    """Whether the text begins like `2  x^3` or `2 V =`, with no mark of a list."""
    return bool((found := _LEADING.match(text)) and found["bare"])


def list_number(text: str) -> int | None:
    """The 2 of a text that begins like `2. x^3` or `2  x^3`, which only its neighbours can tell
    from a coefficient."""
    found = _LEADING.match(text)
    marker = (found["dotted"] or found["bare"] or "") if found else ""
    return int(marker) if marker.isdigit() else None


def labelled(text: str, is_listed: bool = False) -> Labelled:
    """Take the labels off a formula. `is_listed` says that it is an item of a numbered list.

    >>> found = labelled("Cubic: x^3 + y^3    (2)")
    >>> found.name, found.formula.strip()
    ('Cubic', 'x^3 + y^3')
    """
    line = _Line(text)
    line.drop_markup()
    line.take_cells()
    line.take_colon()
    line.take_leading(is_listed)
    line.take_trailing()
    line.take_words()
    line.check_breaks()
    names = (clean_name(name) for name in (*line.names, *line.numbers, *line.keys))
    return Labelled(next(filter(None, names), None), line.text, tuple(line.names))


class _Line:
    def __init__(self, text: str) -> None:
        self.text = text
        self.names: list[str] = []
        self.numbers: list[str] = []
        self.keys: list[str] = []  # of \label

    def _blank(self, start: int, stop: int) -> None:
        self.text = self.text[:start] + " " * (stop - start) + self.text[stop:]

    def drop_markup(self) -> None:
        if wrapped := _WRAPPED.fullmatch(self.text):
            start, stop = wrapped.span(wrapped.lastgroup or 0)
            self._blank(0, start)
            self._blank(stop, len(self.text))
        if prompt := _PROMPT.match(self.text):
            self._blank(*prompt.span())
        for tag in _TAG.finditer(self.text):
            (self.keys if tag[1] == "label" else self.numbers).append(tag[2] or tag[3] or "")
        for pattern in (_TAG, _MARKUP):
            self.text = pattern.sub(lambda match: " " * len(match[0]), self.text)
        self.text = _JOINT.sub(self._joined, self.text)

    def _joined(self, joint: re.Match[str]) -> str:
        start, stop = joint.span()
        before, after = self.text[start - 1 : start], self.text[stop : stop + 1]
        if before.isalnum() and after.isalnum():
            message = "ambiguous: does a name or a number go on in the next line?"
            raise Fault(message, start, either((start, stop), "", "*"))
        return " " * (stop - start)

    def take_cells(self) -> None:
        """A name before or after a TAB. A TAB beside an operator is a space."""
        cells: list[tuple[int, int]] = []
        previous = ""
        for cell in re.finditer(r"[^\t\s][^\t]*+", self.text):
            word = cell[0].rstrip()
            is_first = len(cells) == 1 and not is_formula(previous) and not ends_open(previous)
            starts_open = word[0] in OPERATORS + ")]}:" and not (is_first and word[0] in SIGNS)
            if cells and (ends_open(previous) or starts_open):
                cells[-1] = (cells[-1][0], cell.end())
            else:
                cells.append(cell.span())
            previous = word
        if len(cells) < 2:
            return
        formulas = [c for c in cells if is_formula(self.text[c[0] : c[1]])] or cells[-1:]
        others = [cell for cell in cells if cell not in formulas[:1]]
        if len(formulas) > 1 or len(others) > 2:
            raise Fault(
                "ambiguous: does the TAB part two columns or two factors? Give one formula, with "
                "at most its number and its name, and put * between factors",
                cells[0][1],
            )
        for start, stop in others:
            self._take(start, stop)

    def take_colon(self) -> None:
        text = self.text.rstrip(" \t\r\n;:$")  # Maple ends a statement with a colon
        colons = list(re.finditer(r"(?<!\\):(?!=)", text))
        if colons and not is_formula(self.text[: (at := colons[-1].start())].replace(":", " ")):
            self._take(0, at + 1)

    def _take(self, start: int, stop: int) -> None:
        word = self.text[start:stop].strip().rstrip(":")
        if number := re.fullmatch(r"[(\[]?([0-9][0-9.]*?[a-z]?)[.)\]]?", word[: limits.LABEL]):
            self.numbers.append(number[1])
        else:
            self.names.append(word)
        self._blank(start, stop)

    def take_leading(self, is_listed: bool) -> None:
        """A list number such as 2., 2) or (2)."""
        found = _LEADING.match(self.text)
        if not found or not (rest := self.text[found.end() :].rstrip()):
            return
        marker = found["enclosed"] or found["closed"] or found["dotted"] or found["bare"]
        is_factor = bool(re.fullmatch(r"[0-9]+(\.[0-9]+)?[a-z]?|[A-Za-z]+[0-9]*", marker))
        if found["closed"] or (found["dotted"] and not marker.isdigit()) or not is_factor:
            is_label = True
        elif rest[0] in "*·×⋅/^)²³" or re.match(r"\\(?:cdot|times)", rest):
            return
        elif rest[0].isdigit():
            is_label = True
        elif _HEAD.match(rest):  # 2 H = … and (m) V = … may have a factor on the left
            is_number = not found["bare"] and marker.isdigit() and bool(found["gap"])
            is_apart = bool(found["enclosed"]) and len(found["gap"]) > 1
            is_label = is_listed or is_number or is_apart or marker == "1"
        elif found["enclosed"]:
            if _COORDINATE.fullmatch(marker) or re.match(r"0|[0-9.]+[xyz]", marker):
                return
            if not found["gap"] and re.fullmatch(r"[0-9]+[a-z]", marker):
                return  # (2a)x^3
            if re.search(r"[-+−]\s*+\((?:[0-9.]++[a-z]?|[A-Za-z][0-9]*+)\) ?[^\W\d]", rest):
                return  # the other coefficients are in brackets too
            is_label = marker.isdigit() and bool(found["gap"]) and not re.match(r"[-+−] ", rest)
        elif is_listed:
            is_label = True
        elif found["dotted"] and re.search(r"[0-9]\.(?![0-9]|\Z)", rest):
            return  # Mathematica prints reals so: 2. x^3 + 3. y^3
        elif marker == "1" and rest[0] not in SIGNS:
            return  # both readings are the same
        else:
            is_label = False
        start, stop = found.start("all"), found.end()
        if not is_label:
            factor = marker + (" " if rest[0] in SIGNS else "*")
            raise _label_or_factor(found["all"], start, stop, f"{marker}: ", factor)
        self.numbers.append(marker)
        self._blank(start, stop)

    def take_trailing(self) -> None:
        """An equation number such as (2) or (3.1a), and the punctuation of a sentence."""
        found = _TRAILING.search(self.text, max(0, len(self.text.rstrip()) - _LONGEST_END))
        before = self.text[: found.start()] if found else ""
        if found and before.strip() and not ends_open(before):
            self._take_trailing(found, before)
        if end := re.search(r"(?:,|(?<![0-9])\.)[\s$]*+\Z", self.text):
            self._blank(end.start() - self.text[: end.start()].endswith("\\"), end.end())

    def _take_trailing(self, found: re.Match[str], before: str) -> None:
        marker, gap = found["marker"] or found["cited"], found["gap"]
        is_apart = gap not in ("", " ", "\\,", "~")
        if _COORDINATE.fullmatch(marker) or re.match(r"0|[0-9.]+[xyz]", marker):
            return
        if not gap and re.search(r"(?<![\w.])(?![Ii]\Z)[A-Za-z][A-Za-z0-9_]*+\Z", before[-40:]):
            return  # a call or an index
        if not is_apart and re.search(r"(?:\b[xyz]|\^[0-9]++|[²³]) \([0-9.]++\) ?[-+−]", before):
            return  # the other terms end with a number in brackets too
        may_be_factor = re.fullmatch(r"[0-9]+(?:\.[0-9]+|[a-z])|[A-Za-z]+[0-9]*", marker)
        if not is_apart and (may_be_factor or not gap):
            stop = found.end("all")
            raise _label_or_factor(
                found["all"], found.start(), stop, f"    ({marker})", f"*{marker}"
            )
        self.numbers.append(marker)
        self._blank(found.start(), len(self.text))

    def take_words(self) -> None:
        """A name that only spaces part from the formula. One space does not tell it from a
        parameter, nor does any number of them if it begins with a small letter."""
        first = _WORDS_FIRST.match(self.text)
        if first and self._is_name(first):
            rest = self.text[first.end() :]
            is_clear = (len(first["gap"]) > 1 or first["bracket"]) and first["words"][0].isupper()
            is_phrase = first["words"] != first["first"]  # which is no factor of a head
            if not (is_clear or (is_phrase and _HEAD.match(rest))):
                start, words = first.start("all"), first["words"]
                factor = words + (" " if rest[0] in SIGNS else "*")
                raise _label_or_factor(words, start, first.end(), f"{words}: ", factor)
            self.names.append(first["words"])
            self._blank(*first.span())
        last = _WORDS_LAST.search(self.text, max(0, len(self.text.rstrip()) - _LONGEST_END))
        before = self.text[: last.start()] if last else ""
        if last and before.strip() and not ends_open(before) and self._is_name(last):
            words = last["words"]
            is_apart, is_proper = len(last["gap"]) > 1, words[0].isupper()
            if is_apart + is_proper + bool(last["bracket"]) < 2:
                label = f" ({words})" if is_proper else f"    ({words})"
                raise _label_or_factor(words, *last.span(), label, f"*{words}")
            self.names.append(words)
            self._blank(*last.span())

    def _is_name(self, found: re.Match[str]) -> bool:
        first = found["first"]
        is_apart = len(found["gap"]) > 1 or bool(found["bracket"])
        is_proper = first[0].isupper() and len(first) > 3
        is_symbol = first in CALLS or first == "Sqrt" or self.text.count(first) > 1
        return (is_apart or is_proper) and not is_symbol

    def check_breaks(self) -> None:
        """Two formulas on two lines are not their product."""
        depth, done = 0, 0
        for mark in re.finditer(r"([(\[{])|([)\]}])|[\r\n]\s*+(?=(\S))", self.text):
            depth += bool(mark[1]) - bool(mark[2])
            if not mark[3]:
                continue
            before, done = self.text[done : mark.start()].strip(" \t$"), mark.end()
            if depth == 0 and before and not ends_open(before) and mark[3] not in OPERATORS + "$;":
                raise Fault(
                    "ambiguous: does the next line hold another formula, or another factor? Give "
                    "several potentials as several arguments, or in a file. Put * between factors",
                    mark.end(),
                )


def _label_or_factor(word: str, start: int, stop: int, label: str, factor: str) -> Fault:
    message = f"ambiguous: is {word} a label, or a factor of the formula?"
    return Fault(message, start, either((start, stop), label, factor))
