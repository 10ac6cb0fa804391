"""A functionally independent set of first integrals, of any kind.

Gradients that are independent at one point, modulo a prime, prove independence. Dependence there
proves nothing, so the integrals that were left out are checked exactly in the end.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

from darboux.tasks.algebra.linear import Coefficients, LinearSpan, rank
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.residues import Place

F = TypeVar("F")


class IndependentSet(Generic[F]):
    """It keeps the integrals that are independent of the earlier ones.

    `gradient` gives that of an integral at one point, modulo the prime of the place. A vector field
    in n variables has at `most` n - 1 integrals, unless it is zero.
    """

    def __init__(self, most: int, place: Place, gradient: Callable[[F], Sequence[int]]) -> None:
        self._most, self._place, self._gradient = most, place, gradient
        self._span = LinearSpan(place)
        self.kept: list[F] = []
        self.left_out: list[F] = []  # while it was not full

    @property
    def is_full(self) -> bool:
        """Whether it has as many as there can be."""
        return len(self.kept) == self._most

    def add(self, integral: F) -> bool:
        """Whether the integral is kept."""
        if self.is_full:
            return False
        is_new = self._span.add(self._gradient(integral), {}) is None
        (self.kept if is_new else self.left_out).append(integral)
        return is_new

    def are_independent(self, integrals: Sequence[F]) -> bool:
        """For any integrals. True is a proof."""
        return rank(list(map(self._gradient, integrals)), self._place) == len(integrals)

    def missed(
        self,
        doubtful: Iterable[F],
        gradient: Callable[[F], Sequence[Poly]],
        reduce: Callable[[Poly], Poly],
    ) -> list[F]:
        """Those of some that were left out which only seemed dependent, at an unlucky point.

        `gradient` gives a polynomial multiple of the exact one, and `reduce` the normal form of an
        entry. No polynomial is inverted.
        """
        if self.is_full or not (doubtful := list(doubtful)):
            return []
        rows = list(map(gradient, [*self.kept, *doubtful]))
        span = LinearSpan(Coefficients(rows[0][0] ** 0, reduce, lambda _: None))
        is_new = [span.add(row, {}) is None for row in rows]
        return [f for f, new in zip(doubtful, is_new[len(self.kept) :], strict=True) if new]
