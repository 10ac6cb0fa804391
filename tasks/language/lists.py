"""The potentials or equations in a file: a list, one to a line, or a table from a spreadsheet."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, TypeVar

from darboux.tasks.core.data import changed
from darboux.tasks.core.questions import Question
from darboux.tasks.core.requests import NameList
from darboux.tasks.errors import InputError
from darboux.tasks.language import labels, limits, remarks
from darboux.tasks.language.brackets import open_brackets
from darboux.tasks.language.calls import CALLS
from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.files import LISTS_EQUATIONS, Entry, LineFault, read_source
from darboux.tasks.language.heads import check_captions
from darboux.tasks.language.names import GREEK
from darboux.tasks.language.remarks import Recogniser
from darboux.tasks.language.spreadsheets import table_entries

_NOTHING = re.compile(
    r"[-=_*~ ]{3,}|[,;\s]+|\s*(?:[!%]+(?:\s.*)?|```\w*|\$\$|\\[\[\]]|\\(?:begin|end)\{\w+\*?\})"
)
Q = TypeVar("Q", bound=Question)
_FORMULA_START = re.compile(r"\w+(?:\([\w ,;]*\))? ?:?=|[-0-9 ]*(?:[xyz]|[a-z]{0,2}[xy]{2,})\b")
_FORTRAN_MARK = re.compile(r" {5}(?:[@&]|\$(?!.*\$))")
_COMMENT = re.compile(r"!(?<!\S!)\s+[^\W\d]{2}.*")  # with ! first, a search skips to it
_LONE_SIGN = re.compile(r"^[-−–*!%]\t|\t[-−–*]$")
_HEAD = re.compile(
    rf"[\s$]*+(?P<name>{remarks.NAME})\s*+(?P<arguments>[(\[][\w\s,;]*+[)\]])?\s*+&?:?="
)
_ASSIGNED = rf"(?<!\w)({remarks.NAME})(?:\^2|²)? ?:?="
_ROW = re.compile(r"[^\W\d][\w -]*+(?=[,;|])")
_ENERGY = re.compile(r"[VUH](?:[0-9]+|[a-z]|eff)?")
# The refusals of a layout speak of potentials. What they quote from the file is passed over.
_FOR_EQUATIONS = {
    "Put 'V =' before a potential, and in a table put it": "In a table put an equation",
    "begin it with 'V ='": "give it a label",
    ". For a constant, write 'V = 0'": "",
    "'x^3 + a y^3, a = 2'": "\"y'' = a x y, a = 2\"",
    "'potential'": "'equation'",
    "a potential": "an equation",
    "potential": "equation",
}
_POTENTIAL = re.compile("|".join([*map(re.escape, _FOR_EQUATIONS), "'[^']*'", '"[^"]*"']))


def entries(text: str, source: str, variables: NameList = None) -> list[Entry]:
    """The potentials of a file in their order. `source` names the file in errors.

    >>> entries("name,potential\\nCubic,x^3 + y^3\\n", "list.csv")
    [Entry(name='Cubic', formula='x^3 + y^3', line=2)]
    """
    coordinates = _keys(variables)

    def may_be_formula(part: str) -> bool:
        return not remarks.is_words(part, coordinates)

    try:
        remarks.check_number_signs(text, may_be_formula)
        titles, found = table_entries(text, may_be_formula) or _listed(text, may_be_formula)
        _check_titles(titles, may_be_formula)
        found = list(_with_captions(titles, found))
        _check_values(found, coordinates)
        _check_references(titles, found, coordinates, "line")
    except LineFault as fault:
        raise fault.in_file(source) from None
    return found


def equation_entries(text: str, source: str) -> list[Entry]:
    """The differential equations of a file that is laid out as a list of potentials is."""

    def may_be_equation(part: str) -> bool:
        return remarks.is_formula(part) or ("=" in part and not remarks.is_words(part))

    try:
        with _listing_equations():
            remarks.check_number_signs(text, may_be_equation)
            titles, found = table_entries(text, may_be_equation) or _listed(text, may_be_equation)
            _check_titles(titles, may_be_equation)
            _check_references(titles, found, (), "line")
    except LineFault as fault:
        message = _POTENTIAL.sub(lambda m: _FOR_EQUATIONS.get(m[0], m[0]), fault.message)
        raise LineFault(fault.line, message).in_file(source) from None
    return found


def equation_entry(text: str) -> Entry:
    """One equation and its label."""
    with _listing_equations():
        return _entry(_Item(1, 0, [text]), None, is_numbered=False)


@contextmanager
def _listing_equations() -> Iterator[None]:
    token = LISTS_EQUATIONS.set(True)
    try:
        yield
    finally:
        LISTS_EQUATIONS.reset(token)


def _keys(variables: NameList) -> set[str]:
    listed = variables if isinstance(variables, str) else " ".join(map(str, variables or ()))
    return remarks.name_keys(listed)


def for_each_potential(
    make: Callable[[Any], Q],
    given: Sequence[Any],
    file: str | None,
    encoding: str | None,
    variables: NameList,
) -> list[Q]:
    """A question for each potential that is given, or else for each of a file, with its name."""
    if bool(given) == (file is not None):
        raise InputError("give either a potential, in quotes, or --file")
    if file is None:
        questions = list(map(make, given))
        _check_given(given, variables)
        return questions
    source, text = read_source(file, encoding)
    questions = []
    for entry in entries(text, source, variables):
        try:
            question = make(entry.formula)
        except InputError as error:
            message = f"{source}, line {entry.line}: {error}"
            if (cell := _ROW.match(entry.formula)) and remarks.is_words(cell[0]):
                message += "\nIf this is a table, give it a header with the column 'potential'."
            raise InputError(message) from None
        questions.append(changed(question, label=entry.name or question.label))
    if not questions:
        raise InputError(f"{source} holds no potential")
    return questions


def _check_given(given: Sequence[Any], variables: NameList) -> None:
    """Several arguments, or a list in a campaign file, are a list too."""
    items = (_Item(n, 0, [text]) for n, text in enumerate(given, 1) if isinstance(text, str))
    found = [_entry(item, None, is_numbered=False) for item in items] if len(given) > 1 else []
    try:
        _check_references([], found, _keys(variables), "potential")
    except LineFault as fault:
        raise InputError(f"potential {fault.line}: {fault.message}") from None


def _check_titles(titles: list[tuple[int, str]], may_be_formula: Recogniser) -> None:
    for line, title in titles:
        if may_be_formula(title):
            raise LineFault(
                line,
                f"ambiguous: is {title[:60]!r} a title, or a potential? Begin a title with '# '. "
                "Put 'V =' before a potential, and in a table put it below the header",
            )


def _with_captions(titles: list[tuple[int, str]], found: list[Entry]) -> Iterator[Entry]:
    """The heading of its column, its name and the titles above it say what a formula is."""
    is_name = {entry.name for entry in found}.__contains__
    general = [(line, title) for line, title in titles if not is_name(title.rstrip(":"))]
    for entry in found:
        above = (title for line, title in reversed(general) if line < entry.line)
        try:
            captions = filter(None, (entry.heading, entry.name, *above))
            needs_head = check_captions(entry.formula, captions) and not _HEAD.match(entry.formula)
        except Fault as fault:
            raise LineFault(entry.line, fault.message) from None
        yield replace(entry, formula=f"L = {entry.formula}") if needs_head else entry


def _body(entry: Entry) -> str:
    """The formula without a head such as `V(x, y) =`."""
    head = _HEAD.match(entry.formula)
    return entry.formula[head.end() if head else 0 :]


def _check_values(found: list[Entry], coordinates: Collection[str]) -> None:
    """A line that gives a parameter or a coordinate its value is no potential."""
    for entry in found:
        if not (head := _HEAD.match(entry.formula)):
            continue
        name, body = remarks.name_key(head["name"]), _body(entry)
        is_function = head["arguments"] or remarks.has_coordinate(body, coordinates)
        is_function = is_function or has_derivative(body)
        is_constant = not (is_function or _ENERGY.fullmatch(name) or re.search("[=@>:]", body))
        if is_constant or remarks.has_coordinate(head["name"], coordinates):
            raise LineFault(
                entry.line,
                f"this defines {head['name']!r}, and is no potential. Each potential is read "
                "by itself: put the definition after it, as in 'x^3 + a y^3, a = 2'",
            )


def _check_references(
    titles: list[tuple[int, str]], found: list[Entry], coordinates: Collection[str], unit: str
) -> None:
    """Each potential is read by itself. A name that another one defines would be a parameter.
    `unit` is what the numbers of the entries count."""
    defined = {
        remarks.name_key(name): line
        for line, title in titles
        for name in re.findall(_ASSIGNED, title)
    }
    for entry in found:
        if entry.name and _may_define(entry.name, _body(entry), coordinates):
            defined.setdefault(remarks.name_key(entry.name), entry.line)
        if head := _HEAD.match(entry.formula):
            defined.setdefault(remarks.name_key(head["name"]), entry.line)
    for entry in found if defined else ():
        body = _body(entry)
        own = set(map(remarks.name_key, re.findall(_ASSIGNED, body)))
        if entry.name and defined.get(label := remarks.name_key(entry.name)) == entry.line:
            own.add(label)
        if used := sorted((remarks.name_keys(body) & defined.keys()) - own):
            raise LineFault(
                entry.line,
                f"ambiguous: is {used[0]} a parameter, or what {unit} {defined[used[0]]} calls so? "
                "Each potential is read by itself: write it out, or put the definition after it, "
                "as in 'x^3 + a y^3, a = 2'. For a parameter, choose another name",
            )


def _may_define(label: str, formula: str, coordinates: Collection[str]) -> bool:
    """Whether another line may mean this formula by its label, as with `V1: x^3` and `a: 2`.
    The label of `A: x^3` only counts the rows, and leaves A free for a parameter."""
    if not re.fullmatch(remarks.NAME, label) or remarks.has_coordinate(label, coordinates):
        return False
    if label in CALLS or label.lower() in ("sqrt", "cbrt"):
        return False
    is_symbol = re.fullmatch(r"[^\W\d]|[^\WVUH][0-9]+", key := remarks.name_key(label))
    return not (is_symbol or key in GREEK) or not re.search(r"[^\W\d]", formula)


@dataclass
class _Item:
    """The lines of one potential, or the line of one heading."""

    line: int
    indent: int
    parts: list[str] = field(default_factory=list)
    depth: int = 0  # of the brackets that are still open
    is_carried: bool = False  # its last line ends with a mark such as \ or &

    @property
    def text(self) -> str:
        return "".join(self.parts).strip()

    def add(self, line: str) -> None:
        """A line that is carried over by \\ or by Fortran's & goes on with no space between."""
        if self.parts and (mark := _FORTRAN_MARK.match(line) or re.match(r"\s*&", line)):
            line = line[mark.end() :]
        elif self.parts and (not self.is_carried or line[0].isspace()):
            line = " " + line.lstrip()
        self.is_carried = line.endswith(("\\", "&")) and not line.endswith("\\\\")
        self.depth = open_brackets(line, self.depth)
        self.parts.append(line[:-1] if self.is_carried else line)

    @property
    def is_heading(self) -> bool:
        """A line of words, such as a title. `mass u v v` is a formula in u and v."""
        text = self.text
        if re.fullmatch(r"[VUF](?:\([\w ,;]*\))?", text):
            return True
        has_word = re.search(r"[^\W\d_]{3}", text) is not None
        is_plain = not re.search(r"[+\\]|/\w\b|[ /][u-w]\d?$", text)
        if _FORMULA_START.match(text) or any(map(remarks.is_formula, text.split("\t"))):
            return False
        return has_word and is_plain and len(self.parts) == 1


def _items(text: str, may_be_formula: Recogniser) -> list[_Item]:
    items: list[_Item] = []
    previous = 0
    for number, line in remarks.lines(text, may_be_formula):
        if not (line := _without_marks(line, number, may_be_formula)):
            continue
        indent = len(line.expandtabs()) - len(line.expandtabs().lstrip())
        if not (items and _goes_on(items[-1], line, indent, number, number == previous + 1)):
            items.append(_Item(number, indent))
        elif _has_label(line):
            raise LineFault(
                number,
                f"ambiguous: this line has a label, and yet seems to go on with line "
                f"{items[-1].line}. Finish that potential, and begin a label with a letter",
            )
        items[-1].add(line)
        previous = number
    return items


def _without_marks(line: str, number: int, may_be_formula: Recogniser) -> str:
    """Without a comment of LaTeX or Fortran. %i is the imaginary unit, so where no space follows
    the % or !, only words are a comment."""
    if (sign := _LONE_SIGN.search(line)) and may_be_formula(line):
        raise LineFault(
            number,
            f"ambiguous: is {sign[0].strip()!r} a column, a bullet or a part of the potential? "
            "Leave it out, or put a space for the TAB",
        )
    if _NOTHING.fullmatch(line) or (line.lstrip()[0] in "%!" and not may_be_formula(line)):
        return ""
    kept = _COMMENT.sub("", line).rstrip()
    if ":" in line[len(kept) :].replace("\t", ":") and not may_be_formula(kept):
        raise LineFault(number, "ambiguous: does ! begin a comment? Write a comment with #")
    return kept


def _has_label(line: str) -> bool:
    first, tab, _ = line.strip().partition("\t")
    if tab and re.search(r"\w", first) and not remarks.is_formula(first):
        return True
    return bool(re.search(r"(?<!\\):(?!=)\s*[^\s$]", line)) and "lambda" not in line


def _goes_on(item: _Item, line: str, indent: int, number: int, is_adjacent: bool) -> bool:
    """Whether the line belongs to the potential before it."""
    last, start = item.parts[-1], line.lstrip()
    if item.is_carried or _FORTRAN_MARK.match(line) or start.startswith(("&", "\\tag", "\\label")):
        return True
    if last.endswith((";", ":")) or (len(item.parts) == 1 and item.is_heading):
        return False
    if item.depth or labels.ends_open(last.removesuffix("\\\\")):
        return True
    if item.parts[0].lstrip().startswith("* ") and start.startswith("* "):
        return False
    is_indented = indent > item.indent
    if start[0] in labels.OPERATORS and start[0] not in labels.SIGNS:
        return True
    if start[0] in labels.SIGNS:
        begins_alike = item.parts[0].lstrip()[0] == start[0]
        if is_adjacent and (is_indented or (start[0] == "+" and not begins_alike)):
            return True
        is_unclear = is_indented or start[0] == "+" or start[1:2].isspace()
    else:
        is_unclear = is_indented and start[0] == "(" and last.endswith(")")
    if is_unclear:
        raise LineFault(
            number,
            f"ambiguous: does this line go on with line {item.line}, or is it another potential? "
            "To go on, end the line before it with \\. For another potential, begin it with 'V ='",
        )
    return False


def _listed(text: str, may_be_formula: Recogniser) -> tuple[list[tuple[int, str]], list[Entry]]:
    """The headings with the numbers of their lines, and the potentials."""
    items = _items(text, may_be_formula)
    is_heading = [item.is_heading for item in items]
    formulas = [item.text for item, heading in zip(items, is_heading, strict=True) if not heading]
    is_numbered, name = _is_numbered(formulas), None
    first = is_heading.index(False) if formulas else 0
    titles, found = [], []
    for j, item in enumerate(items):
        if not (is_heading[j] and formulas):
            found.append(_entry(item, name, is_numbered))
            name = None
            continue
        titles.append((item.line, item.text))
        if item.text.endswith(":") and is_heading[j + 1 : j + 3] in ([False], [False, True]):
            name = labels.clean_name(item.text[:-1])
        elif j > first:
            raise LineFault(
                item.line,
                f"{item.text[:60]!r} is not a potential: if it is a heading or a remark, begin "
                "the line with # and a space",
            )
    return titles, found


def _is_numbered(formulas: list[str]) -> bool:
    """Whether `2. x^3` is an item of a list. Mathematica prints the real number 2 in the same
    way, but not on each line with rising numbers and beside exact coefficients alone."""
    numbers = [n for n in map(labels.list_number, formulas) if n is not None]
    is_rising = len(numbers) == len(formulas) and all(m < n for m, n in pairwise(numbers))
    if any(map(labels.has_bare_number, formulas)) and numbers[:1] != [1]:
        return False  # the 2 of `2 V = …` counts only if the count began with 1
    return is_rising and any(len(re.findall(r"[0-9]\.", text)) <= 1 for text in formulas)


def _entry(item: _Item, name: str | None, is_numbered: bool) -> Entry:
    text = item.text.removeprefix("* ")
    if len(text) <= limits.TEXT_CHARACTERS:
        try:
            found = labels.labelled(text, is_numbered)
            check_captions(found.formula, found.captions)
            if found.name and not (name and found.name[0].isdigit()):
                name = found.name
            return Entry(name, found.formula.strip(), item.line)
        except Fault:
            pass  # reading the formula gives the same refusal, with the lines to type instead
    return Entry(name, text, item.line)
