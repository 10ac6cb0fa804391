"""A homogeneous potential with parameters, as a user gave it: in x and y, or in polar form."""

from dataclasses import dataclass
from typing import Any, Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, Ring, from_coefficients, numbered, read
from darboux.tasks.errors import InputError

CARTESIAN = ("x", "y")
POLAR = ("z",)
LOW_DEGREES = (-2, 0, 2)  # in these, the Morales-Ramis table says nothing


def require_degree(k: int, instead: str = "") -> None:
    """Raise an input error for the degrees in which the table says nothing.

    `instead` is the line to type, if the caller knows one.
    """
    if k in LOW_DEGREES:
        line = f":\n  {instead}" if instead else ""
        raise InputError(
            f"degree {k} is outside the method: the Morales-Ramis table gives no usable "
            f"condition in degrees -2, 0 and 2. 'darboux classify' takes every degree{line}"
        )


@dataclass(frozen=True)
class Potential:
    """V = numerator/denominator, both homogeneous in x and y; or V = r^k·numerator/denominator,
    each even or odd in z. The parameters are a0, a1, …: the user's names are kept elsewhere, so
    potentials that differ in names alone share their results."""

    k: int
    coordinates: tuple[str, ...]
    parameters: tuple[str, ...]
    field: NumberField
    numerator: Poly
    denominator: Poly

    @classmethod
    def sweep(cls, k: int) -> Self:
        """F = Σ a_j z^(n-2j) with n = |k|: every polynomial, or for k < 0 every inverse of one."""
        require_degree(k)
        n, field = abs(k), NumberField()
        parameters = numbered("a", n + 1)
        z, *a = field.ring(*POLAR, *parameters).gens()
        general = sum((a[j] * z ** (2 * (n - j)) for j in range(n)), a[n])
        above, below = (general, z**n) if k > 0 else (z**n, general)
        return cls(k, POLAR, parameters, field, above, below)

    @classmethod
    def quotient(cls, k: int, shift: int, above: int, below: int) -> Self:
        """F = z^shift·N(z²)/M(z²) of these degrees, with all their coefficients as parameters."""
        parameters, field = numbered("a", above + below + 2), NumberField()
        z, *a = field.ring(*POLAR, *parameters).gens()
        numerator = from_coefficients(a[: above + 1], z**2) * z ** max(shift, 0)
        denominator = from_coefficients(a[above + 1 :], z**2) * z ** max(-shift, 0)
        return cls(k, POLAR, parameters, field, numerator, denominator)

    @property
    def is_polar(self) -> bool:
        """Whether it was given as F(z), and not in x and y."""
        return self.coordinates == POLAR

    @property
    def ring(self) -> Ring:
        """The ring of the coordinates, the parameters and the field's generators."""
        return self.numerator.context()

    def to_json(self) -> dict[str, Any]:
        return {
            "degree": self.k,
            "polar": self.is_polar,
            "parameters": len(self.parameters),
            "field": self.field.to_json(),
            "numerator": str(self.numerator),
            "denominator": str(self.denominator),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        coordinates = POLAR if data["polar"] else CARTESIAN
        parameters, field = numbered("a", data["parameters"]), NumberField.from_json(data["field"])
        ring = field.ring(*coordinates, *parameters)
        above, below = read(data["numerator"], ring), read(data["denominator"], ring)
        return cls(data["degree"], coordinates, parameters, field, above, below)
