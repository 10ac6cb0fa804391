"""The two questions: the Painlevé test, and the integrals up to a weight."""

from fractions import Fraction

from darboux.tasks.core.reach import Reach
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.painleve import reach


class PainleveQuestion(SystemQuestion, frozen=True):
    """How do the solutions blow up, and are their series Laurent series?"""

    kind = "painleve"

    order: Fraction | None  # of the series; None is up to the last resonance
    general: bool = False  # whether to leave out the search for special values of the parameters

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether there may be too many balances."""
        return reach.of_balances(self.system.value)


class IntegralsQuestion(SystemQuestion, frozen=True):
    """Which combinations of monomials are first integrals? None leaves a choice to the balances."""

    kind = "integrals"

    weight: Fraction | None
    weights: list[Fraction] | None  # of the variables
    method: str
    energy: list[list[int]]  # the monomials of the Hamiltonian, if there is one
    cases: bool = False  # whether to seek the special parameters that have more

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether the ansatz has too many monomials."""
        return reach.of_integrals(self.system.value, self.weight, self.weights, self.method)
