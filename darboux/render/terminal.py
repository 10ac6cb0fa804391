"""Blocks as plain text, in lines that fit the terminal. What is long is summarised, unless all is
asked for."""

import itertools
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from darboux.tasks.core import blocks as b
from darboux.tasks.core.wording import counted, length, multiset, readable, shortened

T = TypeVar("T")
_LONGEST_FORMULA, _LONGEST_IN_TABLE = 1000, 110
_LONGEST_WORDS = 2000  # a reason may quote a formula
_LONGEST_LINES, _LONGEST_JOINED = 240, 80  # in a cell: all lines together, and as one line
_LONGEST_UNBROKEN = 30  # a formula or an equation
_MOST_ROWS = 40
_NARROWEST = 24  # a column, or what an indent leaves of a line
_TIE = "\0"  # a space inside a term. A line breaks there only if the term is longer than a line.
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z][a-z ])")


def terminal_width() -> int:
    """That of $COLUMNS or of the terminal. A file, a pipe and a notebook get 100."""
    return shutil.get_terminal_size((100, 0)).columns


def wrapped(line: str, first: str = "", further: str = "", width: int = 0) -> Iterator[str]:
    """One line as several, which begin with `first` and `further`. No word or number is broken.

    >>> list(wrapped("no integral was found up to degree 6", "- ", "  ", width=28))
    ['- no integral was found up', '  to degree 6']
    """
    width = max(width or terminal_width(), len(further) + _NARROWEST)
    room = width - len(further)
    words = (
        w for tied in line.split(" ") for w in (tied.split(_TIE) if len(tied) > room else [tied])
    )
    done = first + next(words)
    for word in words:
        if word and done.strip() and len(done) + 1 + len(word) > width:
            yield done.replace(_TIE, " ").rstrip()
            done = further + word
        else:
            done += " " + word
    yield done.replace(_TIE, " ").rstrip()


def table(rows: Sequence[Sequence[str]], indent: str = "  ", width: int = 0) -> Iterator[str]:
    """Rows with their columns aligned. To fit a `width`, the widest columns take several lines."""
    widths = [max(len(row[j]) for row in rows) for j in range(len(rows[0]))]
    if width:
        room = width - len(indent) - 2 * (len(widths) - 1)
        caps = range(width, 0, -1)
        cap = next((c for c in caps if sum(min(w, c) for w in widths) <= room), 1)
        cells = ([list(wrapped(cell, "", "  ", cap)) for cell in row] for row in rows)
        rows = [line for row in cells for line in itertools.zip_longest(*row, fillvalue="")]
        widths = [max(len(row[j]) for row in rows) for j in range(len(widths))]
    for row in rows:
        yield (indent + "  ".join(map(str.ljust, row, widths))).rstrip()


def table_of_values(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """The rows of a SQL statement."""
    return table([names, *(["" if v is None else str(v) for v in row] for row in rows)], indent="")


def _tied(formula: str) -> str:
    """A line may break before the sign of a term, unless the formula or its bracket is short."""
    tied = re.sub(" " if len(formula) <= _LONGEST_UNBROKEN else " (?![+-] )", _TIE, formula)
    return re.sub(r"\([^()]{1,16}\)", lambda bracket: bracket[0].replace(" ", _TIE), tied)


class TextWriter:
    """Remembers whether it left anything out, and which next steps it came across."""

    def __init__(self, full: bool = False, most_rows: int = _MOST_ROWS) -> None:
        self.full, self.most_rows, self._width = full, most_rows, terminal_width()
        self.has_summarised = False
        self.next_steps: dict[str, b.NextStep] = {}

    def lines(self, blocks: Iterable[b.Block]) -> Iterator[str]:
        """A whole report, with an empty line before each of its larger blocks."""
        for position, block in enumerate(blocks):
            if position and isinstance(block, b.Table | b.Section | b.Listing | b.Claim):
                yield ""
            yield from self._block(block, "")

    def _nested(self, blocks: Iterable[b.Block], indent: str) -> Iterator[str]:
        for block in blocks:
            is_indented = isinstance(block, b.Table | b.Listing) and not block.caption
            yield from self._block(block, indent if is_indented else f"{indent}  ")

    def _paragraph(self, text: b.Text, indent: str) -> Iterator[str]:
        """A sentence begins a line unless it fits on the last. Its further lines are set in."""
        lines: list[str] = []
        for sentence in filter(None, _BETWEEN_SENTENCES.split(self._text(text))):
            if lines and len(indent) + len(lines[-1]) + len(sentence) < self._width:
                lines[-1] += f" {sentence}"
            else:
                lines.append(sentence)
        for line in lines:
            yield from wrapped(line, indent, f"{indent}    ", self._width)

    def _block(self, block: b.Block, indent: str) -> Iterator[str]:
        match block:
            case b.Paragraph(text):
                yield from self._paragraph(text, indent)
            case b.Listing(caption, items, numbered):
                yield from self._paragraph(caption, indent)
                for n, item in enumerate(self._some(items), 1):
                    yield from self._paragraph([f"{n}.{_TIE}" * numbered, item], f"{indent}  ")
                yield from self._more(items, indent)
            case b.Table(caption, header, rows):
                yield from self._paragraph(caption, indent)
                yield from self._table([header, *self._some(rows)], indent)
                yield from self._more(rows, indent)
            case b.Section(title, blocks):
                yield from self._paragraph(title, indent)
                yield from self._nested(blocks, indent)
            case b.Details(summary, blocks):
                yield from self._paragraph(summary, indent)
                self.has_summarised |= not self.full
                yield from self._nested(blocks if self.full else (), indent)
            case b.Claim(_, statement, scope, _, blocks):
                yield from self._paragraph([statement, ":" if blocks else "."], indent)
                for part in blocks:  # a table is the rest of the statement, so it keeps every row
                    if isinstance(part, b.Table) and not part.caption:
                        yield from self._table([part.header, *part.rows], indent)
                    else:
                        yield from self._nested([part], indent)
                yield from self._paragraph(scope, indent)
            case b.NextStep():
                self.next_steps.setdefault(block.purpose, block)

    def _table(self, rows: Sequence[Sequence[b.Text]], indent: str) -> Iterator[str]:
        return table([line for row in rows for line in self._row(row)], f"{indent}  ", self._width)

    def _some(self, rows: Sequence[T]) -> Sequence[T]:
        return rows if self._fits(len(rows), self.most_rows) else rows[: self.most_rows - 1]

    def _more(self, rows: Sequence[object], indent: str) -> list[str]:
        count = len(rows) - len(self._some(rows))
        return [f"{indent}  … and {count:,} more"] if count else []

    def _fits(self, size: int, limit: int) -> bool:
        fits = self.full or size <= limit
        self.has_summarised |= not fits
        return fits

    def _row(self, cells: Sequence[b.Text]) -> Iterator[Sequence[str]]:
        return itertools.zip_longest(*map(self._cell, cells), fillvalue="")

    def _cell(self, cell: b.Text) -> list[str]:
        if not isinstance(cell, b.Lines):
            return [self._text(cell, _LONGEST_IN_TABLE)]
        lines = list(map(TextWriter(full=True)._text, cell.items))
        size = len(together := ",  ".join(lines))
        if not self._fits(size, _LONGEST_LINES):
            return [f"[{counted(len(lines), cell.noun)}, {length(size)}]"]
        return [together] if size <= _LONGEST_JOINED else lines

    def text(self, text: b.Text, longest: int = _LONGEST_FORMULA) -> str:
        """One line. `longest` is the most characters that one formula in it may have."""
        return self._text(text, longest).replace(_TIE, " ")

    def _text(self, text: b.Text, longest: int = _LONGEST_FORMULA) -> str:
        return "".join(self._inline(piece, longest) for piece in b.inlines(text))

    def _inline(self, piece: b.Inline, longest: int) -> str:
        match piece:
            case str():
                fits = self._fits(len(piece), _LONGEST_WORDS)
                return piece if fits else shortened(piece, _LONGEST_WORDS)
            case b.Math(formula):
                return _tied(self._formula(formula, longest))
            case b.Equation(left, right, sign, goes_on):
                sides = self._formula(left, longest), self._formula(right, longest)
                return _tied(f" {sign} ".join(sides) + (" + …" if goes_on else ""))
            case b.Multiset(values, in_braces):
                listed = f"{{{', '.join(map(str, values))}}}" if in_braces else multiset(values)
                return listed.replace(" ×", f"{_TIE}×")
            case b.Term(word) | b.Badge(word):
                return word
            case b.Link(text):
                return self._text(text, longest)
            case b.Lines(items):
                return ",  ".join(self._text(item, longest) for item in items)

    def _formula(self, formula: str, longest: int) -> str:
        text = readable(formula)
        if self._fits(len(text), longest):
            return text
        return f"{text[:40].rstrip()} … [{length(len(text))}]"


def claim_in_words(claim: b.Claim) -> str:
    """The statement, its scope and what is open on one line, for an export that has no report."""
    parts = ([claim.statement, "."], claim.scope, claim.last_word)
    return TextWriter().text(b.joined(filter(None, parts), " "))
