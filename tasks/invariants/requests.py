"""What users can ask of Darboux's method."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import in_range
from darboux.tasks.equations.requests import HIGHEST_ORDER, DynamicsRequest
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

MOST_MONOMIALS = 1_000
_USUAL_MONOMIALS, _USUAL_DEGREE = 70, 4  # the default degree stays within both


@dataclass(frozen=True, kw_only=True)
class InvariantsRequest(DynamicsRequest):
    """Invariant curves and surfaces, and integrals with logarithms, exponentials or the time.

    darboux invariants "x' = a x - b x y" "y' = -c y + d x y"
    """

    command = kind = "invariants"

    degree: Annotated[
        int | None, option.Integer("The highest degree.  [default: 4 in up to 4 variables]", "N")
    ] = None
    cases: Annotated[bool, option.Flag("Also find the parameters that have more.")] = False

    def questions(self) -> list["Question"]:
        """Read the equations, and choose or check the bound on the degree."""
        from darboux.tasks.invariants.questions import InvariantsQuestion
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.systems.notation import Notation

        if self.degree is not None:
            in_range(self.degree, "the degree", 1, HIGHEST_ORDER)
        reading = self.reading(Purpose.CURVES)
        for name, index in zip(reading.variables, reading.system.roots, strict=True):
            if index > 1:
                raise InputError(
                    "a right side is outside the method's class: it must be rational, and "
                    f"{name} has a fractional power. Take its root as the variable, or use the "
                    "command 'integrals'"
                )
        n, degrees = len(reading.variables), range(1, _USUAL_DEGREE + 1)
        usual = max(d for d in degrees if math.comb(d + n, n) <= _USUAL_MONOMIALS)
        degree = self.degree or usual
        if math.comb(degree + n, n) > MOST_MONOMIALS:
            raise InputError(
                f"degree {degree} in {n} variables has more monomials than the limit of "
                f"{MOST_MONOMIALS:,}"
            )
        notation = Notation(reading.system.field, reading.variables, reading.parameters)
        time = reading.hidden_time and notation.fresh(reading.hidden_time)
        return [InvariantsQuestion.of(reading, degree=degree, time=time, cases=self.cases)]


REQUESTS = (InvariantsRequest,)
