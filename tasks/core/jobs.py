"""Jobs: the pieces of work that are sent to workers, stored, and shared between campaigns."""

import hashlib
import inspect
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data, Json, canonical
from darboux.tasks.version import key_suffix

A = TypeVar("A", bound=Data)
R = TypeVar("R", bound=Data)


class Certainty(StrEnum):
    """A result is probabilistic if it needed a computation modulo a prime."""

    PROVED = "proved"
    PROBABILISTIC = "probabilistic"


class State(StrEnum):
    """Where a job stands in a campaign."""

    PENDING = "pending"
    DONE = "done"
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"
    FAILED = "failed"


@dataclass(frozen=True)
class Kind(Generic[A, R]):
    """A pure function from typed arguments to a typed result. The decorator `kind` makes one.

    Raise the version with any change, in the function or in what it calls, after which a stored
    result may be wrong or unreadable: stored results of another version are never used.
    """

    name: str
    version: int
    compute: Callable[[A, Engines], R]
    arguments: type[A]
    result: type[R]

    def job(self, arguments: A, label: str) -> "Job[A, R]":
        return Job(self, arguments, label)


def kind(name: str, version: int) -> Callable[[Callable[[A, Engines], R]], Kind[A, R]]:
    """Make a function a kind of job. Its annotations give the types of arguments and result."""

    def declare(compute: Callable[[A, Engines], R]) -> Kind[A, R]:
        types = typing.get_type_hints(compute)
        first = next(iter(inspect.signature(compute).parameters))
        return Kind(name, version, compute, types[first], types["return"])

    return declare


@dataclass(frozen=True)
class Job(Generic[A, R]):
    """A kind with its arguments. It is known everywhere by its key, the hash of those two."""

    kind: Kind[A, R]
    arguments: A
    label: str  # for people; no part of the key

    @cached_property
    def text(self) -> str:
        return canonical(self.arguments)

    @cached_property
    def key(self) -> str:
        name, version = self.kind.name, self.kind.version
        text = f"{name}\n{version}\n{self.text}{key_suffix(name)}"
        return hashlib.sha256(text.encode()).hexdigest()


AnyKind: TypeAlias = Kind[Any, Any]
AnyJob: TypeAlias = Job[Any, Any]


@dataclass(frozen=True)
class Outcome:
    """What became of a job. Only a job that is done has a result."""

    state: State
    result: Json | None = None
    certainty: Certainty | None = None
    cause: str | None = None
    seconds: float = 0.0
    provenance: Mapping[str, object] = field(default_factory=dict)
    transient: bool = False  # a crash or a lost worker, which may not happen again


Bounds: TypeAlias = Mapping[str, int]  # how far searches go, by name


def highest(*given: Bounds | None) -> dict[str, int] | None:
    """Each bound at its highest: the bounds of a campaign only rise.

    >>> highest({"momenta": 4, "order": 7}, None, {"momenta": 6, "order": 3})
    {'momenta': 6, 'order': 7}
    """
    found: dict[str, int] = {}
    for bounds in filter(None, given):
        found |= {name: max(value, found.get(name, value)) for name, value in bounds.items()}
    return found or None


@dataclass(frozen=True)
class Limits:
    """The limits of one job, and what the campaign accepts as a result."""

    seconds: float | None = None
    memory: int | None = None  # bytes
    retries: int = 3
    proof: bool = False
    bounds: Bounds | None = None  # those that were asked for after the campaign was submitted
