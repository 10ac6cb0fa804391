"""The two questions: a rational integral up to a degree, and the determinants up to an order."""

from darboux.tasks.core.reach import Reach
from darboux.tasks.methods.for_equations.questions import SystemHeading, SystemQuestion
from darboux.tasks.methods.lagutinski import reach


class DegreeHeading(SystemHeading, frozen=True):
    """A system, with the highest degree of the search."""

    bound: int


class RationalIntegralQuestion(SystemQuestion, frozen=True):
    """Is there a rational first integral of degree at most `bound`?"""

    kind, shown = "rational-integral", DegreeHeading

    bound: int


class OrderHeading(SystemHeading, frozen=True):
    """A system, with the number of monomials of the search."""

    order: int


class LagutinskiQuestion(SystemQuestion, frozen=True):
    """For which parameters do the determinants Δ1 to Δorder vanish?"""

    kind, shown = "lagutinski", OrderHeading

    order: int

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether the last determinant may have too many terms."""
        return reach.of_determinants(self.system.value, self.order)
