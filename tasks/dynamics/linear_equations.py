"""A linear equation of order two with rational coefficients, in any of its three forms."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, read


class Form(StrEnum):
    """How the unknowns are read off a solution (y1, y2) of the system."""

    SCALAR = "scalar"  # A y″ + B y′ + C y = 0 is the matrix (0, A; -C, -B)/A, with y = y1
    RICCATI = "riccati"  # v′ = q0 + q1 v + q2 v² is the matrix (q1, q0; -q2, 0), with v = y1/y2
    SYSTEM = "system"


@dataclass(frozen=True)
class LinearEquation:
    """(y1, y2)′ = M·(y1, y2), where M has the `numerators`, row by row, over the `denominator`.

    The polynomials are reduced, and lie in `field.ring("x0", *parameters)`. The variable is x0, and
    the parameters are a0, a1, …
    """

    form: Form
    field: NumberField
    parameters: tuple[str, ...]
    numerators: tuple[Poly, ...]
    denominator: Poly
    # In the parameters alone. Where one vanishes, this need not be the equation that was typed:
    # that divides by zero, or its change of variable is none.
    divisors: tuple[Poly, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The equation as it enters the keys of jobs."""
        return {
            "form": str(self.form),
            "field": self.field.to_json(),
            "parameters": list(self.parameters),
            "numerators": list(map(str, self.numerators)),
            "denominator": str(self.denominator),
            "divisors": list(map(str, self.divisors)),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        field = NumberField.from_json(data["field"])
        ring = field.ring("x0", *data["parameters"])
        return cls(
            Form(data["form"]),
            field,
            tuple(data["parameters"]),
            tuple(read(text, ring) for text in data["numerators"]),
            read(data["denominator"], ring),
            tuple(read(text, ring) for text in data["divisors"]),
        )
