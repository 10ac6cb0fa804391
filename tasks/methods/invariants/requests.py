"""What users can ask of Darboux's method."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import in_range
from darboux.tasks.errors import InputError
from darboux.tasks.methods.for_equations.requests import (
    HIGHEST_ORDER,
    DynamicsRequest,
    degree_within,
    limit_monomials,
)

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question
    from darboux.tasks.dynamics.system import System

MOST_MONOMIALS = 1_000
_USUAL_MONOMIALS, _USUAL_DEGREE = 70, 4  # the default degree stays within both
_MONOMIALS_FOR_ENERGY = 210  # unless it rises to that of a Hamiltonian


@dataclass(frozen=True, kw_only=True)
class InvariantsRequest(DynamicsRequest):
    """Invariant curves and surfaces, and integrals with logarithms, exponentials or the time.

    darboux invariants "x' = a x - b x y" "y' = -c y + d x y"
    """

    command = kind = "invariants"

    degree: Annotated[
        int | None, option.Integer("The highest degree.  [default: mostly 4]", "N")
    ] = None
    cases: Annotated[bool, option.Flag("Also find the parameters that have more.")] = False

    def questions(self) -> list["Question"]:
        """Read the equations, and choose or check the bound on the degree."""
        from darboux.tasks.dynamics.notation import Notation
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.methods.invariants.questions import InvariantsQuestion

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
        degree = self.degree or _default_degree(reading.system)
        limit_monomials(degree, len(reading.variables), MOST_MONOMIALS)
        notation = Notation(reading.system.field, reading.variables, reading.parameters)
        is_variable = f"{reading.hidden_time}' = 1" in reading.equations
        time = None if is_variable else reading.hidden_time and notation.fresh(reading.hidden_time)
        return [InvariantsQuestion.of(reading, degree=degree, time=time, cases=self.cases)]


def _default_degree(system: "System") -> int:
    """A polynomial flow that keeps volumes may be Hamiltonian, so its energy is included too."""
    n = system.dimension
    usual, energy = (
        degree_within(_USUAL_MONOMIALS, n, _USUAL_DEGREE),
        1 + system.degree(*system.numerators),
    )
    keeps_volumes = not system.degree(system.denominator) and not system.vector_field.divergence
    is_within = math.comb(energy + n, n) <= _MONOMIALS_FOR_ENERGY
    return max(usual, energy) if keeps_volumes and is_within else usual


REQUESTS = (InvariantsRequest,)
