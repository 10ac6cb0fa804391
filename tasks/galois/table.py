"""The Morales-Ramis table: the eigenvalues that an integrable potential of degree k can have.

The motion across a straight orbit is a hypergeometric equation whose exponent differences are 1/2,
1/k and τ = √((k-2)² + 8λ)/(2|k|). By Kimura's theorem, the table is a condition on τ modulo
integers and signs. It holds for any rational degree: see section 4 of docs/proofs/general.md.

With s = 2|k|·τ, an eigenvalue is λ = k + (s² - (k+2)²)/8, and s runs through a few arithmetic
progressions of step 2|k|. For an integer k that is the paper's Theorem 1, whose last row for k = 5
must read (4 + 10j)².
"""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction

from darboux.tasks.galois.schwarz import SCHWARZ_LIST

_HALF = Fraction(1, 2)
_WITH_HALF = [row[1:] for row in SCHWARZ_LIST if row[0] == _HALF]


def is_restrictive(k: Fraction | int) -> bool:
    """Whether the table says anything. It does not for k = 0, nor for 2/k odd."""
    return k != 0 and Fraction(1, k) % 1 != _HALF


def allows(k: Fraction | int, eigenvalue: Fraction) -> bool:
    """Whether an integrable potential of the degree k can have this eigenvalue."""
    return not is_restrictive(k) or eigenvalue in EigenvalueTable(k)


def exponent_difference(k: Fraction | int, eigenvalue: Fraction) -> Fraction | None:
    """τ, if it is rational."""
    square = Fraction((k - 2) ** 2 + 8 * eigenvalue, (2 * k) ** 2)
    root = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
    return root if root**2 == square else None


def _allowed_differences(k: Fraction | int) -> list[Fraction]:
    """Up to integers and signs: τ in the first family, in the second, and in the sporadic rows."""
    inverse = Fraction(1, k)
    rows = (pair for row in _WITH_HALF for pair in (row, row[::-1]))
    sporadic = (tau for entry, tau in rows if entry in (inverse % 1, -inverse % 1))
    return [_HALF - inverse, _HALF, *sporadic]


class EigenvalueTable:
    """The eigenvalues that the Morales-Ramis table allows in degree k: the paper's set E_k.

    They are kept in integers: λ - k = gap/unit, with gap = S² - offset and S = scale·s.

    >>> [n for n in range(30) if Fraction(n) in EigenvalueTable(3)]
    [0, 1, 3, 6, 10, 15, 21, 28]
    """

    def __init__(self, k: Fraction | int) -> None:
        if not is_restrictive(k):
            raise ValueError(f"the table allows every eigenvalue in degree {k}")
        self.k = k
        rows = [tau * 2 * k for tau in _allowed_differences(k)]
        self.scale = math.lcm(*(s.denominator for s in rows))
        self.step = abs(int(2 * k * self.scale))
        self.starts = sorted({int(e * s * self.scale) % self.step for s in rows for e in (1, -1)})
        self.offset = int(self.scale * (k + 2)) ** 2
        self.unit = 8 * self.scale**2

    def eigenvalue(self, gap: int) -> Fraction:
        """The eigenvalue λ = k + gap/unit."""
        return self.k + Fraction(gap, self.unit)

    def has_gap(self, gap: int) -> bool:
        """Whether the eigenvalue with this gap is in the table."""
        square = gap + self.offset
        root = math.isqrt(max(square, 0))
        return root * root == square and root % self.step in self.starts

    def __contains__(self, eigenvalue: Fraction) -> bool:
        gap = (eigenvalue - self.k) * self.unit
        return gap.denominator == 1 and self.has_gap(gap.numerator)

    def progressions(self, low: int, high: int) -> list[range]:
        """The values of S whose gap lies between low and high, both included."""
        if high + self.offset < 0:
            return []
        first = math.isqrt(low + self.offset - 1) + 1 if low + self.offset > 0 else 0
        last = math.isqrt(high + self.offset)
        return [range(first + (s - first) % self.step, last + 1, self.step) for s in self.starts]

    def gaps(self, low: int, high: int) -> Iterator[int]:
        """The gaps between low and high, both included, ascending."""
        return (root * root - self.offset for root in heapq.merge(*self.progressions(low, high)))

    def up_to(self, bound: Fraction) -> list[Fraction]:
        """The eigenvalues that are at most the bound, ascending.

        >>> [str(value) for value in EigenvalueTable(-1).up_to(Fraction(6))]
        ['-1', '0', '2', '5']
        """
        highest = math.floor((bound - self.k) * self.unit)
        return [self.eigenvalue(gap) for gap in self.gaps(-self.offset, highest)]


def first_family_indices(k: Fraction | int, eigenvalue: Fraction) -> list[int]:
    """The integers j with λ = jk(jk + k - 2)/2.

    >>> first_family_indices(4, Fraction(12)), first_family_indices(4, Fraction(3, 2))
    ([1], [])
    """
    if (tau := exponent_difference(k, eigenvalue)) is None:
        return []
    indices = {sign * tau - _HALF + Fraction(1, k) for sign in (1, -1)}
    return sorted(int(j) for j in indices if j.denominator == 1)
