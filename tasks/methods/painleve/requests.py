"""What users can ask of the Painlevé analysis."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import positive_number
from darboux.tasks.methods.for_equations.requests import HIGHEST_ORDER, DynamicsRequest

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question


@dataclass(frozen=True, kw_only=True)
class PainleveRequest(DynamicsRequest):
    """Balances, Kowalevski exponents, series, and the Painlevé test.

    darboux painleve "x' = y" "y' = -x - 3x^2"
    darboux painleve "w''(z) = 6 w^2 + z"
    """

    command = kind = "painleve"

    order: Annotated[
        str | None,
        option.Quantity(
            "Powers of the time beyond the balance.  [default: the last resonance, at least 4]", "N"
        ),
    ] = None
    general: Annotated[
        bool, option.Flag("Test general values of the parameters only, and seek no special ones.")
    ] = False

    def questions(self) -> list["Question"]:
        """Read the equations, and check the order of the series."""
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.methods.painleve.questions import PainleveQuestion

        order = None
        if self.order is not None:
            order = positive_number(self.order, "the order", HIGHEST_ORDER, or_zero=True)
        reading = self.reading(Purpose.SERIES)
        return [PainleveQuestion.of(reading, order=order, general=self.general)]


REQUESTS = (PainleveRequest,)
