"""A stratum as equations in its p roots r and its p Darboux points ρ.

With μ = 2m/k0 and γ = 2k0/(k - λ), the partial fractions of L/k0 and of k0/L are

    1 + Σ μ_i·u/(u - r_i)     and     1 + Σ γ_j·u/(u - ρ_j).

For 2p distinct non-zero numbers, the two are inverse to each other exactly when the first vanishes
at each ρ and the second at each r. A configuration is the row (r_0, …, ρ_0, …) with ρ_0 = 1. The
equation at ρ_0 follows from the others, because (1 + Σμ)(1 + Σγ) = 1.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Self

from darboux.tasks.core.data import Data


class Shape(Data, frozen=True, dict=True):
    """The numbers that fix the equations of a stratum: k0, the multiplicities, and each λ - k.

    Quartics with four simple roots and the eigenvalues 3/2, 12, 84 and 84 are at most three:

    >>> Shape.of(-4, [1, 1, 1, 1], [Fraction(-5, 2), *map(Fraction, (8, 80, 80))]).bound
    Fraction(3, 1)
    """

    k0: int
    multiplicities: tuple[int, ...]
    gaps: tuple[Fraction, ...]  # the λ - k, in the order in which their points are made

    @classmethod
    def of(cls, k0: int, multiplicities: Iterable[int], gaps: Iterable[Fraction]) -> Self:
        """The shape, with its Darboux points in the order in which `growth` should add them.

        The point with the largest residue is pinned. Repeated eigenvalues come next, since each
        copy multiplies the number of paths, which is still small at that stage.
        """
        counts = Counter(gaps)
        first = min(counts, key=lambda gap: (abs(gap), gap))
        order = sorted(counts, key=lambda gap: (gap != first, -counts[gap], abs(gap), gap))
        listed = tuple(gap for gap in order for _ in range(counts[gap]))
        return cls(k0, tuple(sorted(multiplicities)), listed)

    @property
    def size(self) -> int:
        """The number p of Darboux points, which is also that of the roots."""
        return len(self.gaps)

    @property
    def mu(self) -> list[Fraction]:
        """The weight μ = 2m/k0 of each root."""
        return [Fraction(2 * m, self.k0) for m in self.multiplicities]

    @property
    def gamma(self) -> list[Fraction]:
        """The weight γ = 2k0/(k - λ) of each Darboux point."""
        return [-2 * self.k0 / gap for gap in self.gaps]

    @property
    def _repeats(self) -> list[int]:
        return [*Counter(self.multiplicities).values(), *Counter(self.gaps).values()]

    @property
    def symmetry(self) -> int:
        """The order of any rotation that keeps a member divides this."""
        return math.gcd(*self._repeats)

    @cached_property
    def bound(self) -> Fraction:
        """An upper bound on the isolated members, where one that s rotations keep counts 1/s."""
        labelled = min(_generic_count(_whole(side)) for side in (self.mu, self.gamma))
        return Fraction(labelled, math.prod(map(math.factorial, self._repeats)))

    @cached_property
    def may_reach_bound(self) -> bool:
        """Whether counting can prove the members complete.

        It cannot if all the μ, or all the γ, add up to zero, or if two disjoint sets of them do.
        """
        return all(
            sum(side) != 0 and all(not _cancelling(rest) for _, rest in _cancelling(side))
            for side in map(_whole, (self.mu, self.gamma))
        )

    def splittings(self) -> Iterator[tuple["Shape", "Shape"]]:
        """The pairs of an inner and an outer shape into which the points can fall apart.

        The inner points tend to 0 beside the outer ones. Each part must satisfy its own relation.
        """
        unit, *weights = _whole([Fraction(1), *(2 / gap for gap in self.gaps)])
        gap_of = dict(zip(weights, self.gaps, strict=True)).__getitem__
        sums: dict[tuple[int, int | Fraction], list[tuple[list[int], list[int]]]] = {}
        for low, high in _divisions(weights):
            sums.setdefault((len(low), sum(low)), []).append((low, high))
        for inner, outer in _divisions(self.multiplicities):
            if neck := self.k0 + 2 * sum(inner):
                wanted = (len(inner), Fraction(unit, self.k0) - Fraction(unit, neck))
                for low, high in sums.get(wanted, ()):
                    yield (
                        Shape.of(self.k0, inner, map(gap_of, low)),
                        Shape.of(neck, outer, map(gap_of, high)),
                    )


def _whole(weights: Sequence[Fraction]) -> list[int]:
    """Times their common denominator, since sums of integers are far quicker."""
    common = math.lcm(*(weight.denominator for weight in weights))
    return [weight.numerator * (common // weight.denominator) for weight in weights]


def _generic_count(weights: Sequence[int]) -> int:
    """A bound on the solutions with numbered points, for any weights on the other side.

    It is Bézout's, p!·(p - 1)!, less the degenerate solutions in which n points whose weights
    cancel meet n + 1 points of the other side. Each has a multiplicity of 2·n!·(n - 1)! or more.
    """
    p, factorial, counts = len(weights), math.factorial, Counter(weights)
    total = factorial(p) * factorial(p - 1)
    for part, rest in _cancelling(weights):
        if sum(rest) and not _cancelling(rest):
            n = len(part)
            ways = math.prod(math.comb(counts[w], m) for w, m in Counter(part).items())
            merged = math.comb(p, n + 1) * factorial(p - n) * factorial(p - n - 1)
            total -= ways * merged * 2 * factorial(n) * factorial(n - 1)
    return total


def _cancelling(weights: Sequence[int]) -> list[tuple[list[int], list[int]]]:
    """The proper subsets of the weights that add up to zero, each with the other weights."""
    if min(weights) > 0 or max(weights) < 0:
        return []
    return [(part, rest) for part, rest in _divisions(weights) if not sum(part)]


def _divisions(items: Sequence[int]) -> list[tuple[list[int], list[int]]]:
    """All ways to divide a multiset into two parts that are not empty."""
    ways: list[tuple[list[int], list[int]]] = [([], [])]
    for item, count in Counter(items).items():
        ways = [
            (part + [item] * n, rest + [item] * (count - n))
            for part, rest in ways
            for n in range(count + 1)
        ]
    return ways[1:-1]
