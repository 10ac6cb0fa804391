"""Potentials in a table, as a spreadsheet saves it: with commas, semicolons or TABs."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from darboux.tasks.language import remarks
from darboux.tasks.language.brackets import open_brackets
from darboux.tasks.language.files import LISTS_EQUATIONS, Entry, LineFault, physical_lines
from darboux.tasks.language.labels import clean_name, ends_open
from darboux.tasks.language.remarks import Recogniser, is_formula

_FORMULA_HEADING = re.compile(
    r"(?:(?i:(?:the )?(?:potential|formula|expression|polynomial|hamiltonian|lagrangian)[es]?)"
    r"[ _]?)?"
    r"(?:[VUFv] ?(?:[(\[][\w ,;]*[)\]])?)?"
)
_EQUATION_HEADING = re.compile(r"(?i)(?:the |differential )?(?:equation|ode|formula)s?")
_NAME_HEADINGS = (
    re.compile(r"(?i)(?:\w+[ _])?(?:names?|label|title)"),
    re.compile(r"(?i)id|key|case|system|model|family|potential"),
    re.compile(r"(?i)no\.?|nr\.?|number|index|№|#"),
)
_NOTE_HEADING = re.compile(r"(?i)notes?|comments?|remarks?|description|")
_NO_NAME_HEADING = re.compile(r"(?i)notes?|comments?|remarks?|degree|k|source|reference|date|year")
_BOLD = re.compile(r"\A\*\*([^*]+)\*\*\Z")  # in Markdown
_NUMBER = re.compile(r"[-+−]?[0-9]+")
_DEFINITION = rf"(?:(?:where|with|and) )?({remarks.NAME})(?:\^2|²)? ?:?="


@dataclass(frozen=True)
class _Row:
    line: int
    text: str  # as it stands in the file
    parted: list[str]  # at every delimiter outside quotes
    cells: list[str]  # the same, but not parted inside brackets

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


@dataclass(frozen=True)
class _Table:
    delimiter: str
    titles: list[_Row]
    header: _Row | None
    rows: list[_Row]
    fault: LineFault | None  # at which the reading of rows ended

    @property
    def is_headed(self) -> bool:
        """Whether the header names the column of the potentials."""
        return self.header is not None and any(map(_is_heading, self.header.cells))

    @cached_property
    def is_ragged(self) -> bool:
        return self.header is not None and any(
            len(row.cells) < len(self.header.cells) for row in self.rows
        )

    @cached_property
    def worded_columns(self) -> set[int]:
        rows = (enumerate(row.cells) for row in self.rows)
        return {j for cells in rows for j, cell in cells if re.search(r"[^\W\d]", cell)}


def table_entries(
    text: str, may_be_formula: Recogniser
) -> tuple[list[tuple[int, str]], list[Entry]] | None:
    """The cells above the table with the numbers of their lines, and the potentials with their
    names. None if the text is no table."""
    lines = physical_lines(text)
    tables = [table for delimiter in "\t;|," if (table := _table(lines, delimiter, may_be_formula))]
    if not tables:
        return None
    table = max(tables, key=lambda t: (t.is_headed, t.header.filled if t.header else 0))
    if table.fault:
        raise table.fault
    formulas = _formula_column(table)
    names = _name_column(table, formulas)
    if table.header and not table.is_headed:
        heading = table.header.cell(formulas)
        if may_be_formula(heading) or re.fullmatch(r"[-+−0-9./]+", heading):
            raise LineFault(
                table.header.line,
                f"ambiguous: is {heading[:60]!r} a heading, or a potential? Give the table a "
                "header in which one column is called 'potential'",
            )
    titles = [(row.line, cell) for row in table.titles for cell in row.cells]
    return titles, [_entry(table, row, formulas, names, may_be_formula) for row in table.rows]


def _rows(lines: list[str], delimiter: str, may_be_formula: Recogniser) -> Iterator[_Row]:
    """The rows that are neither empty nor comments. A line inside quotes is never a comment."""
    first = 1  # the line on which the next row begins

    def uncommented() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if number == first and line.lstrip(" ").startswith(("#", "```")):
                cells = _rejoined(line.split(delimiter), delimiter)
                line = "" if _is_comment(cells, False, may_be_formula) else line
            yield line.rstrip(" ") + "\n"

    reader = csv.reader(uncommented(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for raw in reader:
            text = "\n".join(lines[first - 1 : reader.line_num])
            parted, cells = (
                [_BOLD.sub(r"\1", cell.strip().strip("\u200b")) for cell in row]
                for row in (raw, _rejoined(raw, delimiter))
            )
            if cells != parted and f'"{delimiter}"' in text:
                cells = parted  # whoever wrote these quotes has not left out others
            if "".join(cells).strip("-:= ") and not _is_comment(cells, True, may_be_formula):
                yield _Row(first, text, parted, cells)
            first = reader.line_num + 1
    except csv.Error as error:
        raise LineFault(
            first,
            f"the row cannot be read ({error}): a cell that begins with a double quote must end "
            'with one, and a quote inside it is written ""',
        ) from None


def _is_comment(cells: list[str], is_quoted: bool, may_be_formula: Recogniser) -> bool:
    """A row that begins with # is one, but for the heading #, a label such as #1, and a label
    in quotes."""
    first, *others = (cell.strip(' "') for cell in cells)
    if not first.startswith("#"):
        return not others and bool(re.fullmatch(r"```\w*", first))
    if remarks.RUINED.match(first) or (first == "#" and any(map(_is_heading, others))):
        return False
    if remarks.NUMBERED.match(first) and (is_formula(first) or " " not in first):
        return remarks.is_sentence(" ".join([first, *others])[1:].lstrip("0123456789")) and not any(
            is_formula(cell) and not remarks.is_sentence(cell) for cell in others
        )
    is_label = (is_quoted or first[1:2].isdigit()) and not is_formula(first)
    return not (is_label and any(may_be_formula(c) and not remarks.is_sentence(c) for c in others))


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """In a table that was typed by hand, the comma of V(x,y) has no quotes round it."""
    if delimiter not in ",;":
        return cells
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            groups[-1].append(cell)
        else:
            groups.append([cell])
        depth = open_brackets(cell, depth)
    return cells if depth else [delimiter.join(group) for group in groups]


def _is_heading(cell: str) -> bool:
    heading = _EQUATION_HEADING if LISTS_EQUATIONS.get() else _FORMULA_HEADING
    return bool(cell and heading.fullmatch(cell))


def _is_name_heading(cell: str) -> bool:
    return not _is_heading(cell) and any(heading.fullmatch(cell) for heading in _NAME_HEADINGS)


def _is_sure_header(row: _Row) -> bool:
    return any(map(_is_heading, row.cells)) and any(map(_is_name_heading, row.cells))


def _holds_formula(row: _Row) -> bool:
    return any(is_formula(cell) and not _is_heading(cell) for cell in row.cells)


def _table(lines: list[str], delimiter: str, may_be_formula: Recogniser) -> _Table | None:
    rows: list[_Row] = []
    fault = None
    try:
        rows.extend(_rows(lines, delimiter, may_be_formula))
    except LineFault as error:
        fault = error
    first = next((j for j, row in enumerate(rows) if _holds_formula(row)), len(rows))
    if first < len(rows) and _is_sure_header(rows[first]) and len(rows[first].cells) > 2:
        first += 1  # a further column is headed by a formula
    # Titles may stand above the header. A row between it and the first formula is not dropped.
    headed = [j for j, row in enumerate(rows[:first]) if any(map(_is_heading, row.cells))]
    wide = [j for j, row in enumerate(rows[:first]) if row.filled > 1]
    headed = [j for j in headed if _is_sure_header(rows[j])] or headed
    headed = [j for j in headed if j in wide] or headed
    if headed or wide:
        at = headed[0] if headed else max(wide, key=lambda j: rows[j].filled)
        header, body = rows[at], [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
        parted = [row for row in body if len(row.cells) > 1]
        if _is_sure_header(header):
            is_table = not body or bool(parted or fault)
        elif headed:  # the row may be a title with a comma in it
            is_table = not body or not all(map(_has_definition, parted))
        else:
            is_table = any(row.filled > 1 for row in body) and not _are_lines(delimiter, body)
        if is_table and len(header.cells) > 1 and (headed or not fault):
            return _Table(delimiter, rows[:at], header, body, fault)
    body = rows[first:]
    if not (wide or fault) and body and _is_bare_table(delimiter, body):
        return _Table(delimiter, rows[:first], None, body, None)
    return None


def _is_bare_table(delimiter: str, rows: list[_Row]) -> bool:
    """With no header, only rows that cannot be read as plain lines make a table."""
    widths = {len(row.cells) for row in rows}
    if len(widths) > 1:
        return False
    if any(re.search(rf'(?:^|\{delimiter}) *"', row.text) for row in rows):
        return True
    if _are_lines(delimiter, rows):
        return False
    if any(re.search("[=<>]", c) for row in rows for c in row.cells if not is_formula(c)):
        return False  # x^3 + a y^3, a > 1
    if any(re.search("[:\t](?!=)", c) and is_formula(c) for row in rows for c in row.cells):
        return False  # Quartic, general: x^4 + y^4
    if delimiter == "\t":  # a name and a TAB are a label of a plain line
        return all(row.filled > 2 for row in rows)
    return widths != {1} and all(sum(map(is_formula, row.cells)) <= 1 for row in rows)


def _are_lines(delimiter: str, rows: list[_Row]) -> bool:
    """Whether a delimiter belongs to a formula: 0,5 x^3 is not 5 x^3 with the name 0, and
    a |x| is not x with the name a."""
    if delimiter == "|":
        return any(
            row.filled < 2
            or (row.cells[0] and not row.cells[-1])
            or any(ends_open(cell) or re.match(r"[+*/^]|[-−] ", cell) for cell in row.cells)
            or re.search(r" \|\w+\| ", row.text)
            for row in rows
        )
    return any(
        (delimiter != "\t" and _has_definition(row))
        or any(
            _may_be_decimal(row, left, right)
            and re.search(r"(?:^|[-+−*/ ])[0-9]+\Z", left[-40:])
            and (is_formula(left) or is_formula(right))
            for left, right in pairwise(row.cells)
        )
        for row in rows
    )


def _may_be_decimal(row: _Row, left: str, right: str) -> bool:
    return left[-1:].isdigit() and right[:1].isdigit() and f"{left},{right}" in row.text


def _defines(cell: str, formula: str) -> bool:
    found = re.match(_DEFINITION, cell)
    return found is not None and remarks.name_key(found[1]) in remarks.name_keys(formula)


def _has_definition(row: _Row) -> bool:
    """x^3 + a y^3, a = 1 is one potential."""
    return any(
        _defines(right, left) and not remarks.is_words(left) and f'"{right}' not in row.text
        for left, right in pairwise(row.cells)
    )


def _formula_column(table: _Table) -> int:
    headings = table.header.cells if table.header else []
    named = [j for j, heading in enumerate(headings) if _is_heading(heading)]
    used = sorted({j for row in table.rows for j, cell in enumerate(row.cells) if is_formula(cell)})
    columns = [j for j in named if j in used] or named or used
    if len(columns) == 1:
        return columns[0]
    found = f"the columns {' and '.join(str(j + 1) for j in columns[:5])} may all hold potentials"
    raise LineFault(
        (table.header or table.rows[0]).line,
        f"{found if columns else 'no column holds potentials'}: give the table a header in which "
        "one column is called 'potential'",
    )


def _name_column(table: _Table, formulas: int) -> int | None:
    filled = {j for row in table.rows for j, cell in enumerate(row.cells) if cell}
    others = sorted(filled - {formulas})
    if header := table.header:
        for heading in _NAME_HEADINGS:
            if named := [j for j in others if heading.fullmatch(header.cell(j))]:
                return named[0]
        others = [j for j in others if not _NO_NAME_HEADING.fullmatch(header.cell(j))]
    worded = [j for j in others if j in table.worded_columns]
    numbered = [j for j in others if table.rows[0].cell(j).startswith("#")]
    leading = [j for j in others if j < formulas and not table.header]
    return next(iter(worded or numbered or leading), None)


def _entry(
    table: _Table, row: _Row, formulas: int, names: int | None, may_be_formula: Recogniser
) -> Entry:
    if table.header and len(row.parted) == len(table.header.cells) > len(row.cells):
        parts = row.parted[formulas]
        if is_formula(parts) and sum(map(parts.count, "([{")) == sum(map(parts.count, ")]}")):
            row = _Row(row.line, row.text, row.parted, row.parted)  # the brackets are in notes
    if cause := _doubt(table, row, formulas):
        raise LineFault(row.line, cause)
    lines = row.cell(formulas).removeprefix("'").removeprefix("=").split("\n")
    formula = "\n".join(remarks.without_comment(s, row.line, may_be_formula) for s in lines).strip()
    if not formula:
        raise LineFault(
            row.line,
            f"the row has no potential in column {formulas + 1}: fill it in, or begin the row "
            "with # and a space",
        )
    name = clean_name(row.cell(names))
    is_unnamed = names is not None and name is None and row.line != table.rows[0].line
    if is_unnamed and re.match(r"\+|[-−] ", formula):
        raise LineFault(
            row.line,
            "ambiguous: does this row go on with the potential above it, or is it another one? "
            "Put the whole potential in one cell, or give this row a name",
        )
    return Entry(name, formula, row.line, table.header.cell(formulas) if table.header else "")


def _doubt(table: _Table, row: _Row, formulas: int) -> str | None:
    """Why the cell in the column of the potentials may not be the row's whole potential."""
    cell, after, mark = row.cell(formulas), row.cell(formulas + 1), table.delimiter
    quote = f"put double quotes round a cell that holds {mark!r}"
    held = (line.split(mark)[formulas:][:1] for line in row.text.split("\n") if mark in line)
    if sum(is_formula(part) for parts in held for part in parts) > 1:
        return (
            "ambiguous: a double quote joins this row and the next, which seems to hold a "
            'potential too. Write a quote that stands for itself as """"'
        )
    if not table.header:
        return None
    if any(row.cells[len(table.header.cells) :]):
        return f"the row has more cells than the header: {quote}, and write decimals with a point"
    for left, other in ((formulas - 1, formulas - 1), (formulas, formulas + 1)):
        if left >= 0 and _is_parted_decimal(table, row, left, other):
            pair = f"{row.cell(left)[-30:]},{row.cell(left + 1)[:30]}"
            return (
                f"ambiguous: does the comma in {pair!r} part two cells, or is it a decimal comma? "
                "Write decimals with a point. Between two cells, put a space after the comma"
            )
    is_continued = re.match(r"\+|[-−] ", after) and is_formula(after)
    if (is_continued and f'"{after}' not in row.text) or (
        _defines(after, cell)
        and f"{cell}{mark} {after}" in row.text
        and f"{mark} {cell}" not in row.text
    ):
        return (
            f"ambiguous: does {after[:60]!r} belong to the potential? Put double quotes round the "
            "whole potential, or else round that cell"
        )
    others = [j for j, other in enumerate(row.cells) if j != formulas and is_formula(other)]
    is_short = len(row.cells) < len(table.header.cells)
    if cell and others and (_is_plain(cell) or (is_short and others[0] < formulas)):
        return (
            f"ambiguous: is the potential in column {formulas + 1}, or in column {others[0] + 1}? "
            f"Give the row a cell for each heading, and {quote}. For a constant, write 'V = 0'"
        )
    return None


def _is_plain(cell: str) -> bool:
    """A number or a word, as the other columns hold them."""
    return bool(re.fullmatch(r"[-+−]?[0-9][0-9.]*|[^\W\d]{3,}", cell)) and not is_formula(cell)


def _is_parted_decimal(table: _Table, row: _Row, at: int, other: int) -> bool:
    """Whether a decimal comma may stand after the cell `at`. `other` is the column of the half
    that would be lost to the potential."""
    left, right, half = row.cell(at), row.cell(at + 1), row.cell(other)
    if table.delimiter != "," or not _may_be_decimal(row, left, right):
        return False
    is_year = re.match(r"(?:19|20)\d\d\b", right) and remarks.is_words(right)
    if is_year or not re.search(r"(?<![\w.#])[0-9]+\Z", left[-40:]):
        return False  # a1, 0.5
    if re.search(r"[-+−*/(] ?0\Z", left[-3:]):
        return True
    if not _NUMBER.fullmatch(half):
        if other > at and re.search(r"[^^][-+−] ?[0-9]+\Z", left[-40:]):
            return True  # a potential hardly ends with a constant term
        is_term = re.fullmatch(r"[0-9]+ ?(?:[a-z]\d?(?: ?[-+*/ ].*)?|[-+*/] ?[^\W\d].*)", half)
        return bool(is_term) or not remarks.is_words(half)
    if table.header and other > at and _NOTE_HEADING.fullmatch(table.header.cell(other)):
        return True
    return other in table.worded_columns and (table.is_ragged or half == "0")
