"""The functions of a system in exponentials: their gradients and their formulas."""

from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    move,
    primitive,
)
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.wave_notation import WaveNotation
from darboux.tasks.integrals.reciprocals import Reciprocals


class WaveReciprocals(Reciprocals):
    """x and exp(x) are algebraically independent, but as integrals they count as one."""

    def gradient(self, p: Poly) -> list[Poly]:
        """By the user's variables."""
        slopes = dict.fromkeys((k for k, _ in self.system.origins), p * 0)
        for j, (slope, (k, c)) in enumerate(
            zip(super().gradient(p), self.system.origins, strict=True)
        ):
            slopes[k] += slope * (move(c, self.ring) * self.ring.gen(j) or 1)
        return list(slopes.values())

    def written(self, p: Poly, notation: Notation, has_momenta: bool) -> str:
        assert isinstance(notation, WaveNotation)
        above, below = primitive(p), p**0
        for u, divisor in self.divisors.items():
            below *= divisor ** degree(above, u)
            above = from_coefficients(coefficients(above, u)[::-1], divisor)
        return notation.up_to_a_number(above, below)
