"""Typed values, and their form as JSON.

Everything that is stored, sent to a worker or printed as JSON is a frozen class that derives from
`Data` or from `Shown`. Exact numbers are `Fraction`s in Python, and text in JSON.

>>> class Root(Data, frozen=True):
...     value: Fraction
...     multiplicity: int = 1
>>> canonical(Root(Fraction(27, 8)))
'{"value":"27/8"}'
>>> Root.from_json({"value": "27/8", "multiplicity": 2})
Root(value=Fraction(27, 8), multiplicity=2)
"""

import functools
import json
import typing
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Annotated, Any, Generic, Protocol, Self, TypeAlias, TypeVar

import msgspec

Json: TypeAlias = dict[str, Any]

# Text in Python's syntax, such as "3*b - 16". It is typeset in reports, exported as an
# expression, and given to Python's users as a SymPy object.
Formula: TypeAlias = Annotated[str, "a formula"]


class Data(msgspec.Struct, frozen=True, omit_defaults=True):
    """A value that a job or a problem takes or gives.

    A field is left out of the JSON while it has its default. So a new field with a default
    changes no job's key, and what was stored without it is still read.
    """

    def to_json(self) -> Json:
        data: Json = msgspec.to_builtins(self, enc_hook=_encode)
        return data

    @classmethod
    def from_json(cls, data: Json) -> Self:
        """Keys that the class does not know are passed over."""
        return msgspec.convert(data, cls, dec_hook=_decode)


class Shown(Data, frozen=True, omit_defaults=False):
    """A value that users see. Its JSON has every key, so that their programs need not ask."""


D = TypeVar("D", bound=msgspec.Struct)


def changed(value: D, /, **fields: object) -> D:
    """A copy of a value, with some fields replaced."""
    return msgspec.structs.replace(value, **fields)


class _Storable(Protocol):
    def to_json(self) -> Any: ...

    @classmethod
    def from_json(cls, data: Any) -> Self: ...


T = TypeVar("T", bound=_Storable)


class Stored(Generic[T]):
    """An object of the mathematics, such as an ideal, as a field of `Data`.

    It stays the JSON that it came as, until its `value` is asked for. So a plan can hand it from
    one job to the next without reading its polynomials, and without changing a byte of it.
    """

    def __init__(self, data: object, read: Callable[[Any], T]) -> None:
        self.data, self._read = data, read

    @classmethod
    def of(cls, value: T) -> "Stored[T]":
        return cls(value.to_json(), lambda _: value)

    @functools.cached_property
    def value(self) -> T:
        return self._read(self.data)

    @functools.cached_property
    def _text(self) -> str:
        return canonical(self.data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        return f"Stored({self._text})"


def _encode(value: object) -> object:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, Stored):
        return value.data
    raise NotImplementedError(f"a {type(value).__name__} has no form as JSON")


_fraction = functools.lru_cache(maxsize=4096)(Fraction)  # the same eigenvalues come again and again


def _decode(wanted: Any, data: Any) -> object:
    if wanted is Fraction:
        return _fraction(data)
    (content,) = typing.get_args(wanted)
    return Stored(data, content.from_json)


_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False)


def canonical(value: object) -> str:
    """The one JSON text of a value. The keys of jobs are hashes of it, so it must never change."""
    return _CANONICAL.encode(value.to_json() if isinstance(value, Data) else value)


class Field(typing.NamedTuple):
    """One field of a `Data` class."""

    key: str  # in JSON
    has_formulas: bool  # whether all text in it is formulas
    is_required: bool


_FIELDS: dict[type, dict[str, Field]] = {}


def fields_of(model: type[Data]) -> dict[str, Field]:
    """The fields of a class by their names, for code that treats all answers alike."""
    if model not in _FIELDS:
        _FIELDS[model] = {
            info.name: Field(info.encode_name, Formula in _parts(info.type), info.required)
            for info in msgspec.structs.fields(model)
        }
    return _FIELDS[model]


def blank_json(model: type[Data]) -> Json:
    """The keys of a class for a value that is not there yet: each is null, or has its default."""
    required = (name for name, field in fields_of(model).items() if field.is_required)
    return model(**dict.fromkeys(required)).to_json()


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _parts(argument)
