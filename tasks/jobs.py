"""Jobs: a kind and canonical JSON arguments, known everywhere by the hash of the two."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeAlias

from darboux.tasks.algebra.engines import Engines

Json: TypeAlias = dict[str, Any]


def canonical(data: object) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"), allow_nan=False)


class Certainty(StrEnum):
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
class Kind:
    """A pure function from arguments to a result.

    Raise the version with any change, in the function or in what it calls, after which a stored
    result may be wrong or unreadable: stored results of another version are never used.
    """

    name: str
    version: int
    compute: Callable[[Json, Engines], Json]


@dataclass(frozen=True)
class Job:
    kind: Kind
    arguments: Json
    label: str  # for people; no part of the key

    @cached_property
    def text(self) -> str:
        return canonical(self.arguments)

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(
            f"{self.kind.name}\n{self.kind.version}\n{self.text}".encode()
        ).hexdigest()


@dataclass(frozen=True)
class Outcome:
    """What became of a job. Only a job that is done has a result."""

    state: State
    result: Json | None = None
    certainty: Certainty | None = None
    cause: str | None = None
    seconds: float = 0.0
    provenance: Mapping[str, Any] = field(default_factory=dict)
    transient: bool = False  # a crash or a lost worker, which may not happen again


@dataclass(frozen=True)
class Limits:
    """The limits of one job, and what the campaign accepts as a result."""

    seconds: float | None = None
    memory: int | None = None  # bytes
    retries: int = 3
    proof: bool = False
    settle: dict[str, int] | None = None  # how far to settle candidates, once that is asked for
