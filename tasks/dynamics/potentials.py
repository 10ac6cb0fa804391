"""A homogeneous potential with parameters, as a user gave it: in x and y, or in polar form."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    from_coefficients,
    move,
    numbered,
    read,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.radicals import with_unit
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.dynamics.hamiltonians import Hamiltonian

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


def homogenised(p: Poly, x: Poly, y: Poly, over: NumberField, size: int | None = None) -> Poly:
    """yⁿ·p(x/y), for a polynomial in the first variable of its ring. By default n is its degree.

    >>> u, x, y = NumberField().ring("u", "x", "y").gens()
    >>> homogenised(u**2 + 3, x, y, NumberField())
    x^2 + 3*y^2
    """
    row = coefficients(p, p.context().name(0))
    total, power = 0 * x, over.power(y, 0 if size is None else size + 1 - len(row))
    for c in reversed(row):
        total = over.reduce(total * x + move(c, x.context()) * power)
        power = over.reduce(power * y)
    return total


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

    @property
    def is_polynomial_or_inverse(self) -> bool:
        """Whether every member is a polynomial in x and y, or for k < 0 the inverse of one."""
        return not any(self.forms()[self.k >= 0].degrees()[:2])

    def forms(self) -> tuple[Poly, Poly]:
        """V as a quotient of two forms in x and y, over its own field.

        For a polar form, x and y stand for the isotropic coordinates x + iy and x - iy. Those need
        no i: rⁿ·z^j is x^((n+j)/2)·y^((n-j)/2).
        """
        if not self.is_polar:
            return self.numerator, self.denominator
        ring = self.field.ring(*CARTESIAN, *self.parameters)
        x, y = ring.gens()[:2]

        def form(side: Poly, n: int) -> Poly:
            terms = ((j, move(c, ring)) for j, c in enumerate(coefficients(side, "z")) if c)
            return sum((c * x ** ((n + j) // 2) * y ** ((n - j) // 2) for j, c in terms), 0 * x)

        ample = degree(self.denominator, "z") + 2 * (degree(self.numerator, "z") + abs(self.k))
        above, below = form(self.numerator, ample + self.k), form(self.denominator, ample)
        common = above.term_content().gcd(below.term_content())
        return above / common, below / common

    def lowest_terms(self) -> tuple[Poly, Poly]:
        """The `forms` without common factors. With parameters, only those over Q are found."""
        field, (above, below) = self.field, self.forms()
        above, below = above / (common := above.gcd(below)), below / common
        used = {*used_variables(above), *used_variables(below)}
        if not field.names or used & set(self.parameters):
            return above, below
        # Over Q, y has already been cancelled. The other lines are seen at y = 1.
        flat = [move(side.subs({"y": 1}), field.ring("x")) for side in (above, below)]
        common, (x, y) = field.gcd(*flat), above.context().gens()[:2]

        def without_common(side: Poly, at_one: Poly) -> Poly:
            size = int(sum(side.monomial(0)[:2])) - degree(common, "x")
            return homogenised(field.quotient(at_one, common), x, y, field, size)

        return without_common(above, flat[0]), without_common(below, flat[1])

    def in_x_and_y(self) -> "Potential":
        """The same potential in Cartesian coordinates. For a polar form, i is adjoined."""
        if not self.is_polar:
            return self
        field, unit = with_unit(self.field)
        ring = field.ring(*CARTESIAN, *self.parameters)
        (x, y), i = ring.gens()[:2], move(unit, ring)
        change = {"x": x + i * y, "y": x - i * y}
        above, below = (field.reduce(substitute(p, change, ring)) for p in self.forms())
        return Potential(self.k, CARTESIAN, self.parameters, field, above, below)

    def hamiltonian(self) -> "Hamiltonian":
        """As any other potential. For a polar form the second coordinate is i·y, with the mass -1.

        So no i is needed. `in_x_and_y` gives the true coordinates first, where those are wanted.
        """
        from darboux.tasks.dynamics.hamiltonians import Hamiltonian  # loads the engines

        ring = Hamiltonian.ring_for(2, len(self.parameters), 0, self.field)
        x, y = ring.gens()[:2]
        change = {"x": x + y, "y": x - y} if self.is_polar else {"x": x, "y": y}
        above, below = (substitute(p, change, ring) for p in self.forms())
        planar, one = Hamiltonian.planar(self.field, self.parameters, above, below), x**0
        return replace(planar, masses=((one, one), (-one, one))) if self.is_polar else planar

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
