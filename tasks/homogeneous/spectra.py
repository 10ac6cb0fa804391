"""The Diophantine step: the multisets of table eigenvalues with Σ 1/(λ - k) = c."""

import itertools
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.homogeneous.table import Table

Spectrum: TypeAlias = tuple[Fraction, ...]  # ascending

# A shorter progression is tried out faster than the sieve's tables are made.
SIEVE_FROM = 200


def spectra(k: int, count: int, total: Fraction, sieve_from: int = SIEVE_FROM) -> list[Spectrum]:
    """All solutions with `count` terms and no λ = k, in increasing order."""
    table = Table(k)
    negative = list(table.gaps(-table.offset, -1))
    found = []
    for size in range(count + 1):
        for head in itertools.combinations_with_replacement(negative, size):
            rest = total / table.unit - sum(Fraction(1, gap) for gap in head)
            for tail in _positive_terms(table, count - size, rest, 1, sieve_from):
                found.append(tuple(map(table.eigenvalue, head + tail)))
    return sorted(found)


def _positive_terms(
    table: Table, count: int, total: Fraction, least: int, sieve_from: int
) -> Iterator[tuple[int, ...]]:
    """The ascending tuples of gaps, from `least` on, whose reciprocals add up to `total`."""
    if count == 0 or total <= 0:
        if count == 0 and total == 0:
            yield ()
        return
    a, b = total.numerator, total.denominator
    if count == 1:
        if a == 1 and b >= least and table.has_gap(b):
            yield (b,)
        return
    # The least gap has 1/c < gap ≤ count/c: the paper's Proposition 4.
    low, high = max(least, b // a + 1), count * b // a
    if count == 2:
        yield from _last_two_terms(table, a, b, low, high, sieve_from)
        return
    for gap in table.gaps(low, high):
        for tail in _positive_terms(table, count - 1, total - Fraction(1, gap), gap, sieve_from):
            yield (gap, *tail)


def _last_two_terms(
    table: Table, a: int, b: int, low: int, high: int, sieve_from: int
) -> Iterator[tuple[int, int]]:
    for roots in table.progressions(low, high):
        candidates: Iterable[int] = roots
        if roots.stop - roots.start > sieve_from * roots.step:
            from darboux.tasks.homogeneous.sieve import survivors  # loads Numba

            candidates = survivors(roots, a, b, table.offset)
        for root in candidates:
            x = root * root - table.offset
            y, remainder = divmod(b * x, a * x - b)
            if not remainder and table.has_gap(y):
                yield x, y
