"""The two questions: a rational integral up to a degree, and the determinants up to an order."""

from msgspec.structs import asdict

from darboux.tasks.core.reach import Reach
from darboux.tasks.methods.for_equations.questions import SystemHeading, SystemQuestion
from darboux.tasks.methods.lagutinski import reach


class DegreeHeading(SystemHeading, frozen=True):
    """A system, with the highest degree of the search."""

    bound: int


class RationalIntegralQuestion(SystemQuestion, frozen=True):
    """Is there a rational first integral of degree at most `bound`?"""

    kind = "rational-integral"

    bound: int

    def heading(self) -> DegreeHeading:
        """What the JSON repeats of the question: the system, and the bound on the degree."""
        return DegreeHeading(self.bound, **asdict(super().heading()))


class OrderHeading(SystemHeading, frozen=True):
    """A system, with the number of monomials of the search."""

    order: int


class LagutinskiQuestion(SystemQuestion, frozen=True):
    """For which parameters do the determinants Δ1 to Δorder vanish?"""

    kind = "lagutinski"

    order: int

    def heading(self) -> OrderHeading:
        """What the JSON repeats of the question: the system, and the order."""
        return OrderHeading(self.order, **asdict(super().heading()))

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether the last determinant may have too many terms."""
        return reach.of_determinants(self.system.value, self.order)
