"""Models: the shapes that the polar form F can take."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Self

from darboux.tasks.core.data import Data


class Model(Data, frozen=True, order=True):
    """The shape of F = w z^k0 ∏ B_m(z²)^m: where its zeros and poles are is left open.

    This is the model function G(α,β) of the paper's Definition 5, with α = k0. A cubic polynomial
    with three simple roots has three Darboux points, whose 1/(λ - 3) add up to -1/3:

    >>> cubic = Model.of(-3, [1, 1, 1])
    >>> cubic.kinf, cubic.reciprocal_sum
    (3, Fraction(-1, 3))
    """

    k0: int
    multiplicities: tuple[int, ...]  # descending, one for each root in z²; negative for a pole

    @classmethod
    def of(cls, k0: int, multiplicities: Iterable[int]) -> Self:
        """The model with these multiplicities, given in any order. Zeros are dropped."""
        return cls(k0, tuple(sorted((m for m in multiplicities if m), reverse=True)))

    @property
    def kinf(self) -> int:
        """The exponent of F at z = ∞ (the paper's Definition 3)."""
        return self.k0 + 2 * sum(self.multiplicities)

    @property
    def is_exceptional(self) -> bool:
        """Whether F is finite and non-zero at 0 or ∞, so that no relation bounds its spectrum.

        This is case 2 of the paper's Definition 4.
        """
        return self.k0 * self.kinf == 0

    @property
    def is_monomial(self) -> bool:
        """Whether F is a multiple of z^k0."""
        return not self.multiplicities

    @property
    def block_degrees(self) -> dict[int, int]:
        """The degree of each B_m."""
        return dict(Counter(self.multiplicities))

    @property
    def reciprocal_sum(self) -> Fraction:
        """Σ 1/(λ - k) over the Darboux points in z²: the paper's Theorem 3, halved."""
        return (Fraction(1, self.k0) - Fraction(1, self.kinf)) / 2

    @property
    def mirror(self) -> "Model":
        """The model of the mirror image V(x, -y), whose polar form is F(1/z)."""
        return Model(-self.kinf, self.multiplicities)

    @property
    def representative(self) -> "Model":
        """The one of a model and its mirror image that is solved."""
        return max(self, self.mirror)
