"""What users can ask about rational first integrals."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import in_range
from darboux.tasks.errors import InputError
from darboux.tasks.methods.for_equations.requests import (
    HIGHEST_ORDER,
    SystemRequest,
    degree_within,
    limit_monomials,
)

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

MOST_MONOMIALS = 10_000
_USUAL_MONOMIALS, _USUAL_DEGREE = 500, 30  # the default degree stays within both


@dataclass(frozen=True, kw_only=True)
class RationalIntegralRequest(SystemRequest):
    """A rational first integral of least degree, or a proof that there is none.

    darboux rational-integral "y (x + 1) dy - (y^2 + x + 2) dx = 0"
    """

    command = kind = "rational-integral"

    degree: Annotated[
        int | None, option.Integer("The highest degree.  [default: 30 in the plane]", "N")
    ] = None

    def questions(self) -> list["Question"]:
        """Read the equations, and choose or check the bound on the degree."""
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.methods.lagutinski.questions import RationalIntegralQuestion

        reading = self.reading(Purpose.TRAJECTORIES)
        n, bound = len(reading.variables), self.degree
        if bound is None:
            bound = degree_within(_USUAL_MONOMIALS, n, _USUAL_DEGREE)
        limit_monomials(in_range(bound, "the degree", 1, HIGHEST_ORDER), n, MOST_MONOMIALS)
        return [RationalIntegralQuestion.of(reading, bound=bound)]


@dataclass(frozen=True, kw_only=True)
class LagutinskiRequest(SystemRequest):
    """Lagutinski's determinants, and the parameters for which they vanish.

    darboux lagutinski "(a y + c x) dx + b x dy = 0" --order 4
    """

    command = kind = "lagutinski"

    order: Annotated[int, option.Integer("The number of monomials.", "N")]

    def questions(self) -> list["Question"]:
        """Read the equations, which must be polynomial in the parameters too."""
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.methods.lagutinski.questions import LagutinskiQuestion

        in_range(self.order, "the order", 1, HIGHEST_ORDER)
        reading = self.reading(Purpose.TRAJECTORIES)
        if not reading.system.denominator.is_one():
            raise InputError(
                "the determinants need right sides that are polynomials in the parameters too: "
                "multiply all of them by the denominator, which keeps the integrals"
            )
        return [LagutinskiQuestion.of(reading, order=self.order)]


REQUESTS = (RationalIntegralRequest, LagutinskiRequest)
