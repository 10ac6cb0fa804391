"""Answers in which another release had a part."""

from collections.abc import Iterator
from typing import Any

from darboux.tasks.core.blocks import Block, Paragraph
from darboux.tasks.core.data import Json
from darboux.tasks.core.method import Solved
from darboux.tasks.version import is_outdated


def outdated_notice(release: str) -> str:
    """The one sentence with which every medium marks an outdated answer."""
    return (
        f"Darboux {release} read or computed this, so it may be wrong (see CHANGELOG.md): "
        "ask again."
    )


class Inherited(Solved[Any, Any], frozen=True):
    """A problem that another release has answered, or at least has read."""

    read_by: str | None  # None if the question came from no formula
    computed_by: str

    @property
    def outdated(self) -> str | None:
        """The faulty release on which it rests, if any. What was typed is not stored, so even a
        new answer to a question that such a release has read may be about another system."""
        releases = (self.computed_by, self.read_by)
        return next((r for r in releases if is_outdated(self.question.kind, r)), None)

    @property
    def warning(self) -> str | None:
        return self.outdated and outdated_notice(self.outdated)

    def report(self) -> Iterator[Block]:
        if self.warning:
            yield Paragraph(self.warning)
        yield from super().report()

    def to_json(self) -> Json:
        return super().to_json() | {"computed_by": self.computed_by, "outdated": self.outdated}
