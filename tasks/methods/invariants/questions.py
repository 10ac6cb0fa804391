"""The question of `invariants`."""

from collections.abc import Sequence

from darboux.tasks.core.data import Formula
from darboux.tasks.methods.for_equations.questions import SystemHeading, SystemQuestion


class InvariantsHeading(SystemHeading, frozen=True):
    """A system, with the highest degree of the search and the name of the time."""

    degree: int
    time: Formula | None


class InvariantsQuestion(SystemQuestion, frozen=True):
    """Which Darboux polynomials are there up to a degree, and which integrals do they give?"""

    kind = "invariants"
    shown = InvariantsHeading

    degree: int
    time: str | None  # None if the time is a variable, or if only the curves of solutions are given
    cases: bool

    def own_names(self) -> Sequence[str]:
        """The variables, the parameters and the time."""
        return [*super().own_names(), *filter(None, [self.time])]
