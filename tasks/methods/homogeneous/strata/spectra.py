"""The Diophantine step: the multisets of table eigenvalues with Σ 1/(λ - k) = c.

The few negative terms come first, and then the positive ones in increasing order. The search does a
fixed amount of work, and hands back the subtrees that are left. So a large equation falls into jobs
of about equal cost, with no need to estimate their sizes.

This is the paper's MoralesRamisDiophantineSolve (section 4.2). A gap is λ - k in the units of
`EigenvalueTable`. docs/proofs/spectra.md proves that the search misses nothing.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from darboux.tasks.galois.table import EigenvalueTable

if TYPE_CHECKING:
    from darboux.tasks.methods.homogeneous.diophantine.kernel import Kernel

Spectrum: TypeAlias = tuple[Fraction, ...]  # ascending

# Work is in nanoseconds of a model machine, so that the subtrees are the same on every real one.
WORK = 5_000_000_000
_PLAIN_WORK = 1_500  # one candidate in Python
_NODE_WORK = 40_000  # a node in Python, counted in candidates of the sieve
SIEVE_FROM = 150_000_000  # until then, the search may well end before the kernel would be loaded
_STRETCH = 10**10  # values of the second-last gap in one progression, at a time


@dataclass(frozen=True)
class Subtree:
    """The solutions that begin with `head`, and go on with a positive gap from `low` to `high`."""

    head: tuple[int, ...]
    low: int = 1
    high: int | None = None


class Search:
    """The search for all lists of `count` eigenvalues of the table with Σ 1/(λ - k) = total."""

    def __init__(
        self,
        k: int,
        count: int,
        total: Fraction,
        work: float = WORK,
        sieve_from: float = SIEVE_FROM,
    ) -> None:
        self.table, self.count = EigenvalueTable(k), count
        self.total = total / self.table.unit
        self._budget, self._sieve_from, self._work = work, sieve_from, 0.0
        self._found: list[tuple[int, ...]] = []
        self._left: list[Subtree] = []

    def roots(self) -> list[Subtree]:
        """One subtree for each choice of the eigenvalues below k, of which the table has few."""
        negative = list(self.table.gaps(-self.table.offset, -1))
        sizes = range(self.count + 1)
        return [
            Subtree(head)
            for n in sizes
            for head in itertools.combinations_with_replacement(negative, n)
        ]

    def run(self, subtrees: Iterable[Subtree]) -> tuple[list[Spectrum], list[list[Subtree]]]:
        """Search the subtrees until the budget of work is spent.

        Returns the spectra that were found, and the subtrees that are left, in up to two shares.
        """
        for subtree in subtrees:
            self._descend(subtree, self.total - sum(Fraction(1, gap) for gap in subtree.head))
        shares = [share for j in (0, 1) if (share := self._left[j::2])]
        return sorted(tuple(map(self.table.eigenvalue, gaps)) for gaps in self._found), shares

    def _descend(self, subtree: Subtree, rest: Fraction) -> None:
        head, left = subtree.head, self.count - len(subtree.head)
        if left == 0 or rest <= 0:
            if left == 0 and rest == 0:
                self._found.append(head)
            return
        a, b = rest.numerator, rest.denominator
        if left == 1:
            if a == 1 and b >= subtree.low and self.table.has_gap(b):
                self._found.append((*head, b))
            return
        # The least gap has 1/c < gap ≤ left/c: the paper's Proposition 4.
        low, high = max(subtree.low, b // a + 1), min(left * b // a, subtree.high or left * b)
        self._work += _NODE_WORK
        while (gap := next(self.table.gaps(low, high), None)) is not None:
            if self._work > self._budget:
                self._leave(Subtree(head, gap, high))
                return
            if left == 2:
                low = self._stretch(head, rest, gap, high) or self._plain(head, a, b, gap, high)
            elif left == 3 and (after := self._sieved(head, rest, gap, high)) > gap:
                low = after
            else:
                self._descend(Subtree((*head, gap), gap), rest - Fraction(1, gap))
                low = gap + 1

    def _leave(self, subtree: Subtree) -> None:
        """Most of the work lies near the low end, so the range is cut there."""
        assert subtree.high is not None
        cut = subtree.low + (subtree.high - subtree.low) // 16
        self._left += [replace(subtree, high=cut), replace(subtree, low=cut + 1)]

    def _plain(self, head: tuple[int, ...], a: int, b: int, low: int, high: int) -> int:
        """Try a stretch of second-last gaps one by one, and return the first that is left."""
        table = self.table
        high = min(high, (math.isqrt(low + table.offset) + 10_000 * table.step) ** 2)
        for roots in table.progressions(low, high):
            self._work += _PLAIN_WORK * len(roots)
            for root in roots:
                self._confirm(head, a, b, root * root - table.offset)
        return high + 1

    def _stretch(self, head: tuple[int, ...], rest: Fraction, low: int, high: int) -> int | None:
        """The same by the kernel, for a long range. None if the kernel cannot take it."""
        table = self.table
        first, last = (math.isqrt(gap + table.offset) for gap in (low, high))
        if (
            not head
            or head[-1] < 0
            or (last - first) // table.step * _PLAIN_WORK < max(self._sieve_from, SIEVE_FROM)
        ):
            return None
        if (kernel := _kernel(table, last)) is None:
            return None
        last = min(last, first + _STRETCH * table.step)
        root = math.isqrt(head[-1] + table.offset)
        pairs, work = kernel.seconds(rest + Fraction(1, head[-1]), root, first, last)
        self._work += work
        for _, x in pairs:
            self._confirm(head, rest.numerator, rest.denominator, x)
        return last * last - table.offset + 1

    def _confirm(self, head: tuple[int, ...], a: int, b: int, x: int) -> None:
        if a * x > b:
            y, remainder = divmod(b * x, a * x - b)
            if not remainder and y >= x and self.table.has_gap(y):
                self._found.append((*head, x, y))

    def _sieved(self, head: tuple[int, ...], rest: Fraction, low: int, high: int) -> int:
        """Give the last three gaps to the kernel, and return the first that it has not covered."""
        offset = self.table.offset
        first, last = math.isqrt(low + offset), math.isqrt(high + offset)
        spare = self._sieve_from - self._work
        if spare > 0 and _PLAIN_WORK * _widest_range(self.table, rest, low) < spare:
            return low
        if (kernel := _kernel(self.table, last)) is None:
            return low
        pairs, work, stop = kernel.triples(rest, first, last, self._budget - self._work, head)
        self._work += work
        triples = set()
        for pair in pairs:
            n, other = sorted(pair)
            third = rest - Fraction(1, n) - Fraction(1, other)
            if (
                third.numerator == 1
                and low <= n <= third.denominator
                and self.table.has_gap(third.denominator)
            ):
                triples.add((n, *sorted((other, third.denominator))))
        self._found += [(*head, *gaps) for gaps in triples]
        return stop * stop - offset


def _kernel(table: EigenvalueTable, root: int) -> "Kernel | None":
    """The compiled search for this table; None if an S as large as `root` is beyond it."""
    from darboux.tasks.methods.homogeneous.diophantine import kernel  # loads Numba

    fits = root <= kernel.LARGEST_ROOT
    return (
        kernel.kernel_for(table.step, tuple(table.starts), math.isqrt(table.offset))
        if fits
        else None
    )


def _widest_range(table: EigenvalueTable, total: Fraction, gap: int) -> int:
    """About how many second-last gaps follow this one."""
    return math.isqrt(math.ceil(1 / (total - Fraction(1, gap)))) * len(table.starts) // table.step


def spectra(k: int, count: int, total: Fraction, sieve_from: float = SIEVE_FROM) -> list[Spectrum]:
    """All lists of `count` eigenvalues of the table with Σ 1/(λ - k) = total, in one piece.

    This is equation (12) of the paper, and its Proposition 4 makes the answer finite. No λ is k.

    >>> [list(map(str, spectrum)) for spectrum in spectra(3, 3, Fraction(-1, 3))]
    [['0', '0', '6'], ['3/8', '45', '45'], ['1', '10', '45'], ['1', '15', '15']]
    """
    search = Search(k, count, total, math.inf, sieve_from)
    return search.run(search.roots())[0]
