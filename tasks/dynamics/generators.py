"""The functions that a Hamiltonian may hold beside rational ones, as generators of its ring."""

from dataclasses import dataclass

from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.dynamics.ring import FunctionRing, OverPoles


@dataclass(frozen=True)
class Root:
    """below·(above/below)^(1/index), with the principal value. `below` is most often 1.

    `above` may hold the roots before this one, and `below` holds none.
    """

    above: Poly
    below: Poly
    index: int

    @property
    def radicand(self) -> Poly:
        """The polynomial that the power `index` of this root equals."""
        return self.above * self.below ** (self.index - 1)

    def relation(self, symbol: Poly) -> Poly:
        return symbol**self.index - move(self.radicand, symbol.context())

    def differential(self, ring: FunctionRing, symbol: Poly) -> tuple[OverPoles, OverPoles]:
        """From s^n = R follows ds = s/(n·R)·dR."""
        radicand = ring.reduce(move(self.radicand, symbol.context()))
        outer = ring.product(ring.whole(symbol / self.index), ring.inverse(radicand))
        return outer, ring.whole(radicand)


@dataclass(frozen=True)
class Exponential:
    """exp of a linear form in the coordinates. A sine is made of exp(I·θ) and its reciprocal."""

    exponent: Poly

    def relation(self, symbol: Poly) -> None:
        return None

    def differential(self, ring: FunctionRing, symbol: Poly) -> tuple[OverPoles, OverPoles]:
        return ring.whole(symbol), ring.whole(move(self.exponent, symbol.context()))
