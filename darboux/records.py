"""What the Python functions return about a campaign itself."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from darboux.reports import campaigns as text
from darboux.tasks.jobs import Json


@dataclass(frozen=True, repr=False)
class Tree:
    """A node of a campaign's tree. `state` is "kept", "pruned", or that of an unfinished job."""

    label: str
    state: str
    note: str
    children: tuple["Tree", ...]

    @classmethod
    def _from_json(cls, data: Json) -> "Tree":
        return cls(
            data["label"], data["state"], data["note"], tuple(map(cls._from_json, data["children"]))
        )

    def __repr__(self) -> str:
        return "\n".join(text.tree([asdict(self)]))


@dataclass(frozen=True)
class Verified:
    """The outcome of `verify`. Each fault has a `row` and a `fault`."""

    campaign: int
    verified: bool
    faults: Sequence[Json]
    checked: Mapping[str, int]
    unchecked: Sequence[str]

    def __bool__(self) -> bool:
        return self.verified


@dataclass(frozen=True)
class Status:
    campaign: int
    name: str | None
    state: str
    complete: bool
    certainty: str
    jobs: Mapping[str, int]
    slowest: Sequence[Json]
    failures: Sequence[Json]
