"""Requests: what a user asks, declared once for the command, the campaign file and Python.

A request is a dataclass. Its docstring is the help of its command, and each field is annotated
with an `Option`. `--help` loads every request, so a module of requests imports the mathematics
only inside its functions.
"""

import dataclasses
import functools
import operator
import os
import re
import typing
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, TypeAlias

from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

Source: TypeAlias = Any  # of a formula: text or, from Python, a SymPy object
NameList: TypeAlias = str | Sequence[Source] | None


@dataclass(frozen=True)
class Option:
    """An option that takes any value. Its subclasses take one sort each."""

    help: str = ""
    metavar: str | None = None
    takes: ClassVar[str] = "text"  # for a message

    def read(self, value: Any) -> Any:
        """The value in its usual form. If it is of the wrong sort, this raises TypeError."""
        return value

    def read_from_file(self, value: Any) -> Any:
        """The same for a value from a campaign file."""
        return self.read(value)


class Flag(Option):
    takes = "true or false"

    def read(self, value: Any) -> bool:
        return bool(value)

    def read_from_file(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise TypeError
        return value


class Integer(Option):
    takes = "an integer"

    def read(self, value: Any) -> int:
        if isinstance(value, bool):
            raise TypeError
        is_digits = isinstance(value, str) and re.fullmatch(r"[+-]?[0-9]{1,18}", value)
        return int(value) if is_digits else operator.index(value)


class Words(Option):
    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise TypeError
        return value


class Quantity(Option):
    """A number or a time, which the request reads from its text: 1/9, 0.5, 2h."""

    takes = "a number, or text"

    def read(self, value: Any) -> str:
        if isinstance(value, bool | list | dict):
            raise TypeError
        return str(value)


class File(Option):
    """In a campaign file, a path is relative to that file."""

    takes = "a path"

    def read(self, value: Any) -> str:
        return os.fsdecode(value)


class Expression(Option):
    """One formula."""

    def read_from_file(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise TypeError
        # \b, \f, \r, \t and \n in double quotes: the start of \beta, \frac, \rho, \tau or \nu.
        changed = r"[\b\f\r]|\t(?:au|heta|frac|imes|ext|ilde|ag)|[-+*/=^({] ?\nu(?![a-z])(?!.*=)"
        if re.search(changed, str(value)):
            raise InputError("TOML has changed a backslash: put LaTeX in single quotes")
        return str(value)


class Arguments(Option):
    """The arguments of the command, such as its formulas. In a file they are one or a list."""

    takes = "text, or a list of texts"

    def read(self, value: Any) -> tuple[Source, ...]:
        return tuple(value)

    def read_from_file(self, value: Any) -> tuple[str, ...]:
        return tuple(
            map(Expression().read_from_file, value if isinstance(value, list) else [value])
        )


class Repeated(Arguments):
    """Text, in an option that may be given several times."""

    def read(self, value: Any) -> tuple[str, ...]:
        return tuple(map(Words().read, [value] if isinstance(value, str) else value))


class CommaList(Option):
    """Names or numbers, as a list or with commas between them."""

    takes = "text, or a list"

    def read_from_file(self, value: Any) -> str:
        return ",".join(Arguments().read_from_file(value))


Encoding: TypeAlias = Annotated[
    str | None, Words("The file's encoding.  [default: Unicode]", "NAME")
]


@dataclass(frozen=True)
class Declared:
    """One field of a class of options."""

    name: str
    option: Option
    default: object

    @property
    def is_required(self) -> bool:
        return self.default is dataclasses.MISSING


@dataclass(frozen=True, kw_only=True)
class Options:
    """A dataclass whose fields are annotated with `Option`s."""

    @classmethod
    @functools.cache
    def declared(cls) -> dict[str, Declared]:
        """Its fields, by name. Those of a subclass come after those of its base."""
        types = typing.get_type_hints(cls, include_extras=True)
        return {
            field.name: Declared(field.name, types[field.name].__metadata__[0], field.default)
            for field in dataclasses.fields(cls)
        }

    @classmethod
    def of(cls, **given: Any) -> Self:
        """From a command's options or a function's keywords, of which None is "not given"."""
        values = {}
        for name, value in given.items():
            field = cls.declared()[name]
            try:
                if value is not None or field.is_required:
                    values[name] = field.option.read(value)
            except TypeError:
                raise InputError(f"{name} must be {field.option.takes}, not {value!r}") from None
        return cls(**values)


@dataclass(frozen=True, kw_only=True)
class Request(Options, ABC):
    """A request for a new campaign."""

    command: ClassVar[str]
    kind: ClassVar[str]  # of its questions
    table: ClassVar[str | None] = None  # in a campaign file, if not the name of the command

    @abstractmethod
    def questions(self) -> Iterable["Question"]:
        """Read the input. Whatever is wrong with it raises `InputError`, before any work."""

    @property
    def is_single(self) -> bool:
        """Whether the JSON is that of its one problem, rather than a list of problems."""
        return True


@dataclass(frozen=True, kw_only=True)
class PotentialsRequest(Request, ABC):
    """A request about potentials, which are typed or listed in a file."""

    potential: Annotated[Sequence[Source], Arguments()] = ()
    polar: Annotated[bool, Flag("The formula is F(z), for V = r^k F(exp(iθ)).")] = False
    degree: Annotated[int | None, Integer("The degree k; needed with --polar.", "K")] = None
    vars: Annotated[NameList, CommaList("The coordinates, if not x,y,… or q1,q2,…", "U,V")] = None
    file: Annotated[
        str | None, File("A list or a table of potentials; - is standard input.", "PATH")
    ] = None
    encoding: Encoding = None


@dataclass(frozen=True, kw_only=True)
class Sequel(Options, ABC):
    """A request to search further in a campaign that is stored."""

    command: ClassVar[str]

    @abstractmethod
    def bounds(self) -> dict[str, int]:
        """They reach the questions through `Question.with_bounds`."""


def in_range(value: int, what: str, low: int, high: int) -> int:
    """The value, or an `InputError` that gives the range."""
    if not low <= value <= high:
        raise InputError(f"{what} must be an integer from {low:,} to {high:,}, not {value}")
    return value


def positive_number(text: str, what: str, high: int, or_zero: bool = False) -> Fraction:
    """A fraction or a short decimal up to a limit, or an `InputError` that gives the range."""
    if re.fullmatch(r"\d{1,9}(/[1-9]\d{0,2}|\.\d{1,3})?", text := text.strip()):
        number = Fraction(text)
        if number <= high and (or_zero or number):
            return number
    least = "from 0" if or_zero else "above 0 and up"
    raise InputError(f"{what} must be a number {least} to {high:,}, not {text!r}")
