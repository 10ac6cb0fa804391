"""The question of the Painlevé test."""

from fractions import Fraction

from darboux.tasks.core.reach import Reach
from darboux.tasks.methods.for_equations.questions import SystemHeading, SystemQuestion
from darboux.tasks.methods.painleve import reach


class PainleveHeading(SystemHeading, frozen=True):
    """A system, with the meaning of the variables that stand for exponentials."""

    substitutions: list[str]


class PainleveQuestion(SystemQuestion, frozen=True):
    """How do the solutions blow up, and are their series Laurent series?"""

    kind = "painleve"
    shown = PainleveHeading

    order: Fraction | None  # of the series; None is up to the last resonance
    general: bool = False  # whether to leave out the search for special values of the parameters

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether there may be too many balances."""
        return reach.of_balances(self.system.value)
