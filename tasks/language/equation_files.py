"""A file that holds one system of equations."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from darboux.tasks.errors import InputError
from darboux.tasks.language import files, limits, remarks
from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.equation_lists import is_title, without_layout
from darboux.tasks.language.faults import MarkedError
from darboux.tasks.language.labels import clean_name

# Comments of LaTeX, MATLAB, Fortran and C. After a formula, % and ! might be operators.
_NO_CONSTANT = r"(?!%(?:i|e|pi|phi|gamma)\b)"  # of Maxima
_COMMENT = re.compile(rf"^\s*{_NO_CONSTANT}(?:[%!]|//).*|\s{_NO_CONSTANT}[%!]\s*[^\W\d]{{2}}.*|%$")
_NUMBER_SIGN = re.compile(r"#(?=[^:\t]{0,200}[:\t])")  # in a label, which an equation drops


@dataclass(frozen=True)
class EquationFile:
    """The title of a file, and its other lines by their numbers, without the comments."""

    name: str
    title: str | None
    lines: dict[int, str]

    @classmethod
    def read(cls, file: str | Path, encoding: str | None) -> Self:
        """The file `-` is the standard input."""
        return cls.of(*files.read_source(file, encoding))

    @classmethod
    def of(cls, name: str, text: str) -> Self:
        text = "\n".join(_COMMENT.sub("", _unquoted(line)) for line in files.physical_lines(text))
        try:
            remarks.check_number_signs(text, _may_be_equation)
            lines, title = list(remarks.lines(text, _may_be_equation)), None
        except files.LineFault as fault:
            raise fault.in_file(name) from None
        if len(lines) > 1 and _is_title(lines[0][1], lines[1][1]):
            title = clean_name(lines.pop(0)[1].rstrip(":"))
        if not lines:
            raise InputError(f"{name} holds no equation")
        return cls(name, title, {n: _NUMBER_SIGN.sub("", line) for n, line in lines})

    @property
    def text(self) -> str:
        """The equations, as they might have been typed."""
        return "\n".join(self.lines.values())

    def placed(self, error: InputError) -> InputError:
        """The error with the file's name, and with the line if only one can be meant."""
        numbers = []
        if isinstance(error, MarkedError) and len(self.text) <= limits.TEXT_CHARACTERS:
            numbers = [n for n, line in self.lines.items() if _holds_the_mark(line, error)]
        line = f", line {numbers[0]}" if len(numbers) == 1 else ""
        return InputError(f"{self.name}{line}: {error}")


def _may_be_equation(text: str) -> bool:
    return "=" in text or has_derivative(re.sub(r"['’]s\b", "", text))


def _is_title(first: str, second: str) -> bool:
    """`rho dx - y dy` is words too, but an equation whose `= 0` is left out."""
    is_form = len(re.findall(r"(?:\b|[xy])d[a-z]\b", first)) > 1 or re.match(r"[a-z]d+ot\b", first)
    return is_title(first.replace("#", ""), second) and not is_form


def _holds_the_mark(line: str, error: MarkedError) -> bool:
    """The marked text is an equation: a part of one line, or several lines that were joined."""
    line, text = ("".join(t.split()) for t in (without_layout(line), error.text))
    at = min(len("".join(error.text[: error.at].split())), len(text) - 1)
    return bool(line) and (
        text in line or line in text[max(0, at + 1 - len(line)) : at + len(line)]
    )


def _unquoted(line: str) -> str:
    """A spreadsheet puts quotes round a cell, and adds separators for empty cells."""
    cell = re.fullmatch(r'\s*["“]([^"“”]*)["”][\s,;]*', line)
    return cell[1] if cell else line.replace("\u200b", "")
