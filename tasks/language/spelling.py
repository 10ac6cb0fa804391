"""A text that is rewritten before it is parsed, and the way back to what the user typed."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.names import ANY_GREEK, LETTER, START

Rewriting = Callable[[re.Match[str]], str]
# A pattern that few inputs need stays text until its first use. Then `re` compiles and keeps it.
Pattern = re.Pattern[str] | str
SEPARATOR = "; "  # between the formulas of one text
_SYMBOL = rf"(?:{LETTER}|\\(?:{ANY_GREEK})(?![A-Za-z]))"
_STEM = rf"{START}(?P<stem>(?=\\){_SYMBOL}|{LETTER}[^\W_]{{0,20}}+)"
_INDEX = r"(?P<index>_\{\s*\w+\s*\}|_[^\W_])?"
_UPRIGHT = r"\\(?:mathrm|text|textrm|operatorname)"
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde"}
_ACCENTS |= {"widetilde": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0302": "hat"}
_ACCENTS |= {"\u0303": "tilde"}
_SIGNS = {"-": "minus", "−": "minus", "+": "plus"}


def _name(match: re.Match[str], *suffixes: str | None) -> str:
    """The stem of a match with these suffixes, parted from its neighbours."""
    parts = (
        re.sub(r"[\\{}\s]", "", part).strip("_") for part in (match["stem"], *suffixes) if part
    )
    return " " + "_".join(parts) + " " * match.string[match.end() : match.end() + 1].isalnum()


def _signed(match: re.Match[str]) -> str:
    """k_{-1} is k_m1, and k_+ is k_plus. But lambda_ is how Python spells lambda."""
    is_touched = re.match(r"[\w(]", match.string[match.end("sign") : match.end("sign") + 1])
    if match["stem"] == "lambda" and not match["brace"] and is_touched:
        return match[0]
    word = _SIGNS[match["sign"]]
    return _name(match, word[0] + match["digits"] if match["digits"] else word)


# What print does to a name, and what it puts between the symbols, in plain letters.
_PLAINER: list[tuple[str, Rewriting]] = [
    ("[\U0001d400-\U0001d7ff]", lambda m: unicodedata.normalize("NFKC", m[0])),
    (r"\\[,;:! ]", lambda m: " "),
    (
        rf"{_UPRIGHT}\s*\{{d\}}|\{{\\rm\s+d\}}|\\dd(?![A-Za-z])|ⅆ",
        lambda m: " " * m.string[m.start() - 1 : m.start()].isalpha() + "d",
    ),
    (
        r"\\(?:mathcal|mathscr)\s*(?:\{(?P<a>[A-Z])\}|(?P<b>[A-Z]))|\{\\cal\s+(?P<c>[A-Z])\}",
        lambda m: f" {m['a'] or m['b'] or m['c']}",
    ),
    (r"\\hbar(?![A-Za-z])|[ħℏ]", lambda m: " hbar "),
    (
        rf"{_STEM}\^(?P<power>[0-9]|\{{[0-9]+\}})(?P<index>_\{{\s*[^\W\d]\w*\s*\}}|_{LETTER})",
        lambda m: f"{_name(m, m['index']).rstrip()}^{m['power']} ",
    ),
    (
        rf"{_STEM}_(?P<brace>\{{\s*)?(?:{_UPRIGHT}\{{(?P<a>\w+)\}}|(?(brace)\\rm\s+(?P<b>\w+)|(?!))"
        rf"|\\(?P<c>perp|parallel|infty|max|min|{ANY_GREEK})(?![A-Za-z]))"
        r"(?(brace)\s*\})",
        lambda m: _name(m, m["a"] or m["b"] or m["c"]),
    ),
    (
        rf"{_STEM}_(?P<brace>\{{\s*)?(?P<sign>[-−+])(?P<digits>[0-9]*)(?(brace)\s*\}})",
        _signed,
    ),
    (
        rf"{_STEM}₋(?P<digits>[₀-₉]+)",
        lambda m: _name(m, "m" + unicodedata.normalize("NFKC", m["digits"])),
    ),
    (
        rf"\\(?P<accent>{'|'.join(filter(str.isascii, _ACCENTS))})(?![A-Za-z])\s*"
        rf"(?P<brace>\{{\s*)?(?P<stem>{_SYMBOL})(?(brace)(?P<inner>_\{{\w+\}}|_?\w)?\s*\}})"
        rf"{_INDEX}",
        lambda m: _name(m, _ACCENTS[m["accent"]], m["inner"], m["index"]),
    ),
    (
        rf"(?P<stem>{LETTER})(?P<accent>[\u0302-\u0305]){_INDEX}",
        lambda m: _name(m, _ACCENTS[m["accent"]], m["index"]),
    ),
    (
        rf"{_STEM}{_INDEX}[\^_](?P<brace>\{{\s*)?(?:\*(?!\*)|\\(?:ast|star)(?![A-Za-z]))"
        r"(?(brace)\s*\}|(?![\w(]))",
        lambda m: _name(m, m["index"], "star"),
    ),
]
# Every match of those holds one of these: a sign beyond ASCII, a backslash, an index or a star.
_DECORATION = re.compile(r"[^\x00-\x7f]|[\\_]|\^(?:\{\s*)?\*")


# What tells two typed names apart, though the plain name has lost it: a part of the plain name,
# and the mark in the typed one.
_MARKS = [
    ("_(?:bar|hat|tilde)", rf"\\(?:{'|'.join(filter(str.isascii, _ACCENTS))})|[\u0302-\u0305]"),
    ("_(?:[mp][0-9]|minus|plus)", r"_\{?\s*[-−+]|₋"),
    ("_star", r"\^\{?\s*(?:\*|\\ast)"),
    ("_star", r"\^\{?\s*\\star"),
    ("_star", r"_\{?\s*(?:\*|\\ast|\\star)"),
    (r"\A[ei]\Z", rf"\A(?:{_UPRIGHT}|%|\\imath)"),
]
_SCRIPT = re.compile(r"\\(?:mathcal|mathscr|cal)\s*\{?([A-Z])")
_FONT = re.compile("BOLD|SCRIPT|FRAKTUR|BLACK-LETTER|DOUBLE-STRUCK|SANS-SERIF|MONOSPACE|SYMBOL")


def lost_marks(typed: str, word: str) -> frozenset[str]:
    r"""The accents, signs and fonts of a typed name that is read as `word`. They are the same
    for \bar{a} and \overline{a}, and others for a_bar."""
    marks = {mark for part, mark in _MARKS if re.search(part, word) and re.search(mark, typed)}
    marks |= {"SCRIPT" for letter in _SCRIPT.findall(typed) if letter in word}
    for letter in typed:
        plain = unicodedata.normalize("NFKC", letter)
        if letter.isalpha() and plain != letter and plain in word:
            marks.update(_FONT.findall(unicodedata.name(letter).replace("SUBSCRIPT", "")))
    return frozenset(marks)


@dataclass(frozen=True)
class Spelling:
    """A text as it was typed and as it is parsed, so that an error points into the former."""

    typed: str
    parsed: str
    origins: Sequence[int]  # for each position in `parsed`, and for its end
    starts: Sequence[int] = (0,)  # of the formulas in `typed`

    @classmethod
    def of(cls, text: str) -> "Spelling":
        """A text in which nothing has been replaced yet."""
        return cls(text, text, range(len(text) + 1))

    @classmethod
    def of_each(cls, texts: Sequence[str]) -> list["Spelling"]:
        """Each text as a part of one, so that a corrected line holds them all."""
        typed, starts = SEPARATOR.join(texts), [0]
        for text in texts[:-1]:
            starts.append(starts[-1] + len(text) + len(SEPARATOR))
        pairs = zip(texts, starts, strict=False)
        return [cls(typed, text, range(at, at + len(text) + 1), starts) for text, at in pairs]

    @classmethod
    def joined(cls, parts: Sequence["Spelling"]) -> "Spelling":
        """The parts from `of_each` as they are parsed, with one character between them."""
        origins = [at for part in parts for at in part.origins]
        return replace(parts[0], parsed=";".join(part.parsed for part in parts), origins=origins)

    def replaced(self, pattern: Pattern, by: Rewriting) -> "Spelling":
        """With each match replaced. All that replaces a match has the origin of its start.

        A fault that `by` raises is placed in the typed text.
        """
        with self.placing():
            return self.edited((m.span(), by(m)) for m in re.finditer(pattern, self.parsed))

    def edited(self, edits: Iterable[tuple[tuple[int, int], str]]) -> "Spelling":
        """With new text for some spans, which come from left to right."""
        parts: list[str] = []
        origins: list[int] = []
        done = 0
        for (start, stop), new in edits:
            if new != self.parsed[start:stop]:
                parts += [self.parsed[done:start], new]
                origins += self.origins[done:start]
                origins += [self.origins[start]] * len(new)
                done = stop
        if not parts:
            return self
        parsed = "".join(parts) + self.parsed[done:]
        return replace(self, parsed=parsed, origins=[*origins, *self.origins[done:]])

    def plain(self) -> "Spelling":
        r"""With each decorated name as a word: \bar{a} is a_bar, and k_{-1} is k_m1."""
        if not _DECORATION.search(self.parsed):
            return self
        text = self
        for pattern, by in _PLAINER:
            text = text.replaced(pattern, by)
        return text

    def refuse(self, pattern: Pattern, message: str) -> None:
        """Refuse a text in which the pattern is found."""
        if found := re.search(pattern, self.parsed):
            raise self.place(Fault(message, found.start()))

    def typed_at(self, start: int, stop: int) -> str:
        """What the user typed for this part of the parsed text."""
        after = bisect_right(self.origins, self.origins[stop - 1])
        end = self.origins[after] if after < len(self.origins) else None
        return self.typed[self.origins[start] : end].strip()

    @contextmanager
    def placing(self) -> Iterator[None]:
        """A fault that is raised inside, at a place of the parsed text, leaves at the typed one."""
        try:
            yield
        except Fault as fault:
            self.place(fault)
            raise

    def place(self, fault: Fault) -> Fault:
        """Move the mark and the fixes of a fault into the typed text, unless they are there."""
        if fault.text is None:
            fixes = ([self._in_typed(edit) for edit in fix] for fix in fault.fixes if self.typed)
            fault.text, fault.fixes = self.typed, [list(filter(None, f)) for f in fixes if all(f)]
            if fault.at is not None:
                fault.at = self.origins[fault.at]
                j = bisect_right(self.starts, fault.at)
                stop = self.starts[j] - len(SEPARATOR) if j < len(self.starts) else None
                fault.extent = slice(self.starts[j - 1], stop)
        return fault

    def _in_typed(self, edit: Edit) -> Edit | None:
        start, stop = self._origin(edit.start), self._origin(edit.stop)
        return None if start is None or stop is None else Edit(start, stop, edit.text)

    def _origin(self, at: int) -> int | None:
        """Of a replacement, only the spaces at its ends have a place in the typed text."""
        origin = self.origins[at]
        first, after = bisect_left(self.origins, origin), bisect_right(self.origins, origin)
        if not self.parsed[first:at].strip():
            return origin
        return None if self.parsed[at:after].strip() else self.origins[after]
