"""The question of `integrals`, and whether it is within reach."""

from fractions import Fraction

from darboux.tasks.core.reach import MOST_MONOMIALS_BY_SERIES, Reach
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.integrals import ansatz
from darboux.tasks.methods.painleve.reach import of_balances


class IntegralsQuestion(SystemQuestion, frozen=True):
    """Which combinations of monomials are first integrals? None leaves a choice to the balances."""

    kind = "integrals"

    weight: Fraction | None
    weights: list[Fraction] | None  # of the variables
    method: str
    energy: list[list[int]]  # the monomials of the Hamiltonian, if there is one
    cases: bool = False  # whether to seek the special parameters that have more

    @property
    def needs_balances(self) -> bool:
        """For a default of the ansatz, or for series. A system that divides by a sum has none."""
        is_fixed = self.method == "direct" and self.weight and self.weights
        return not (is_fixed or self.system.value.divides_by_sum)

    def reach(self, sized: bool = False) -> Reach | None:
        """Whether there may be too many balances, or the ansatz has too many monomials."""
        system, weight = self.system.value, self.weight
        if self.needs_balances and (too_many := of_balances(system)):
            return too_many
        if weight is None:
            return None
        count = ansatz.choose(system, [], self.weights, weight).count(weight)
        if count > ansatz.MOST_MONOMIALS:
            cause = (
                f"The ansatz of weight {weight} has more monomials than the limit of "
                f"{ansatz.MOST_MONOMIALS:,}."
            )
            return Reach(True, cause, "Choose a lower --weight.")
        by_series = self.method == "series" and not (system.parameters or system.divides_by_sum)
        if by_series and count > MOST_MONOMIALS_BY_SERIES:
            cause = (
                f"The ansatz of weight {weight} has {count:,} monomials, too many for the series."
            )
            return Reach(True, cause, "Use --method direct, which gives the same answer.")
        return None
