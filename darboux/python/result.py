"""What all results in Python have in common.

A public class declares its attributes by annotations alone. Each is the field of that name in the
method's typed answer, with formulas and exact numbers as SymPy objects, and lists as tuples. A
list of pairs that is declared as a `dict` becomes one.
"""

import functools
import operator
from collections.abc import Iterable, Mapping
from dataclasses import FrozenInstanceError
from fractions import Fraction
from typing import Any, ClassVar, Literal, TypeAlias, get_origin

import sympy

from darboux.render.html import HtmlWriter
from darboux.render.latex import for_notebook
from darboux.render.terminal import TextWriter
from darboux.tasks.core.blocks import Block, Paragraph
from darboux.tasks.core.data import Data, Json, fields_of
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.wording import shortened
from darboux.tasks.errors import IncompleteError
from darboux.tasks.language.expressions import expression_of

Expression: TypeAlias = Any  # SymPy has no type annotations
Symbols: TypeAlias = Mapping[str, Any]  # the caller's own, by their names in formulas
_CLASSES: dict[type, type[Any]] = {}  # the public class for each typed answer, or part of one


class Frozen:
    """A value that cannot be changed, and equals another with the same JSON."""

    def to_json(self) -> Json:
        """The same data as the command's --json."""
        raise NotImplementedError

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise FrozenInstanceError(f"cannot assign to {name!r}")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_json() == other.to_json()


class Presented(Frozen):
    """A typed value, with the attributes that its public class declares."""

    _symbols: Symbols

    def __init_subclass__(cls, of: type[Data] | None = None) -> None:
        """`of` is the typed value that the class presents."""
        if of is not None:
            _CLASSES[of] = cls
        for name, annotation in vars(cls).get("__annotations__", {}).items():
            if not name.startswith("_"):
                read = "_table" if get_origin(annotation) is dict else "_attribute"
                attribute = functools.cached_property(operator.methodcaller(read, name))
                setattr(cls, name, attribute)
                attribute.__set_name__(cls, name)

    def _table(self, name: str) -> dict[Any, Any]:
        return dict(part._values() for part in self._attribute(name))

    def _attribute(self, name: str) -> Any:
        raise NotImplementedError

    def _field(self, data: Data, name: str) -> Any:
        if name not in fields_of(type(data)):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self._converted(getattr(data, name), fields_of(type(data))[name].has_formulas)

    def _converted(self, value: object, is_formula: bool = True) -> Any:
        match value:
            case Data():
                public = next((_CLASSES[c] for c in type(value).__mro__ if c in _CLASSES), Part)
                return public(value, self._symbols, self)
            case list():
                return tuple(self._converted(item, is_formula) for item in value)
            case Fraction():
                return sympy.Rational(value.numerator, value.denominator)
            case str():
                return expression_of(value, self._symbols) if is_formula else str(value)
        return value

    def __getattr__(self, name: str) -> Any:
        """The answer of a method that has no class of its own has all its fields."""
        if name.startswith("_") or type(self) in _CLASSES.values():
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self._attribute(name)


class Part(Presented):
    """A part of an answer. Its typed value describes itself, by a method `text`."""

    def __init__(self, data: Any, symbols: Symbols, whole: Any = None) -> None:
        self._data, self._symbols, self._whole = data, symbols, whole

    def _attribute(self, name: str) -> Any:
        return self._field(self._data, name)

    def _values(self) -> tuple[Any, ...]:
        return tuple(map(self._attribute, fields_of(type(self._data))))

    def to_json(self) -> Json:
        data: Json = self._data.to_json()
        return data

    def __repr__(self) -> str:
        words = TextWriter().text(self._data.text()) if hasattr(self._data, "text") else None
        return f"<{type(self).__name__} {shortened(words or str(self.to_json()), 200)}>"

    def _repr_latex_(self) -> str | None:
        if not hasattr(self._data, "text"):
            return None
        return for_notebook([Paragraph(self._data.text())], self._symbols)


class Answer(Presented):
    """The answer to one problem."""

    # Any other attribute of an incomplete answer is an error, so as not to look like an empty one.
    _shown_if_incomplete: ClassVar[tuple[str, ...]] = ()

    def __init__(self, solved: AnySolved, symbols: Symbols) -> None:
        own = {name: sympy.Symbol(name) for name in solved.question.own_names()}
        self._solved, self._symbols = solved, own | dict(symbols)

    @staticmethod
    def _of(solved: AnySolved, symbols: Symbols) -> Any:
        return _CLASSES.get(solved.method.answer, Answer)(solved, symbols)

    @property
    def complete(self) -> bool:
        """Whether every job that the answer needs is done."""
        return self._solved.complete

    @property
    def certainty(self) -> Literal["proved", "probabilistic"]:
        """It is probabilistic if a step was computed modulo a prime."""
        return "proved" if self._solved.certainty == "proved" else "probabilistic"

    @property
    def open(self) -> bool:
        """Whether it is complete, and yet leaves a part of its question undecided."""
        return self._solved.is_open

    @property
    def label(self) -> str | None:
        """The name that came with the input, as in a file's column of names."""
        label: str | None = self._solved.question.label
        return label

    @property
    def undecided(self) -> tuple[Json, ...]:
        """The jobs that are not done, each with its `step`, `state` and `cause`."""
        return tuple(gap.to_json() for gap in self._solved.undecided)

    def _found(self) -> Any:
        """The typed answer, if it is complete."""
        if not self.complete:
            raise IncompleteError(f"there is no answer yet:\n{self!r}")
        return self._solved.answer

    def _attribute(self, name: str) -> Any:
        if name in fields_of(type(heading := self._solved.question.heading())):
            return self._field(heading, name)
        if name not in self._shown_if_incomplete:
            return self._field(self._found(), name)
        return None if self._solved.answer is None else self._field(self._solved.answer, name)

    def to_json(self) -> Json:
        return self._solved.to_json()

    def _blocks(self) -> Iterable[Block]:
        return self._solved.report()

    def __repr__(self) -> str:
        return "\n".join(TextWriter().lines(self._blocks()))

    def _repr_html_(self) -> str:
        return HtmlWriter(self._solved.question.own_names()).blocks(self._blocks())

    def _repr_latex_(self) -> str:
        return for_notebook(self._blocks(), self._solved.question.own_names())
