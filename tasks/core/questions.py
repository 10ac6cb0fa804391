"""Questions: the problems of a campaign, as they are stored."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

from darboux.tasks.core.data import Data, Shown
from darboux.tasks.core.reach import Reach
from darboux.tasks.core.rows import Coverage


class Question(Data, frozen=True, kw_only=True):
    """One problem of a campaign, as it was understood. It is stored when it is submitted."""

    kind: ClassVar[str]  # the name of its method, in the store and in JSON
    takes_bounds: ClassVar[bool] = False  # whether `with_bounds` can change it

    label: str | None = None  # the user's name for it

    @property
    def subject(self) -> str:
        """What is asked about, in one line."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        return f"{self.label}: {self.subject}" if self.label else self.subject

    def heading(self) -> Shown:
        """What the JSON repeats of the question, before the keys of the answer."""
        return Shown()

    def own_names(self) -> Sequence[str]:
        """The names of the variables, if one of them may be I, which is else the imaginary unit."""
        return ()

    def coverage(self) -> Coverage:
        return Coverage()

    def with_bounds(self, bounds: Mapping[str, int]) -> Self:
        """The same question, searched at least as far as these bounds say."""
        return self

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether a count shows that it is too large to answer. None if no count tells.

        With `sized`, the size of a search is estimated even so, which may take a second.
        """
        return None
