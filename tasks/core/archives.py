"""Answers in which another release had a part."""

from collections.abc import Iterator
from typing import Any

from darboux.tasks.core.blocks import Block, Paragraph
from darboux.tasks.core.data import Json
from darboux.tasks.core.method import Solved
from darboux.tasks.version import is_outdated


def outdated_notice(release: str) -> str:
    """The one sentence with which every medium marks an answer of a faulty release."""
    return f"Computed by Darboux {release}, so it may be wrong (see CHANGELOG.md): ask it again."


class Inherited(Solved[Any, Any], frozen=True):
    """A problem that another release has answered, or at least has read."""

    read_by: str | None  # None if the question came from no formula
    computed_by: str

    @property
    def warning(self) -> str | None:
        """Why the answer cannot be relied on, if a fault may have touched it or its question."""
        if is_outdated(self.question.kind, self.computed_by):
            return outdated_notice(self.computed_by)
        if is_outdated(self.question.kind, self.read_by):
            return (
                f"Darboux {self.read_by} read this question, and may have misread it (see "
                "CHANGELOG.md): if the report does not repeat what you meant, ask it again."
            )
        return None

    def report(self) -> Iterator[Block]:
        if self.warning:
            yield Paragraph(self.warning)
        yield from super().report()

    def to_json(self) -> Json:
        return super().to_json() | {"computed_by": self.computed_by, "warning": self.warning}
