"""The two enumerations on which completeness rests, done plainly: a sweep's models, and spectra."""

import functools
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra.polynomials import fraction, rational

_SPORADIC = {3: "2 3/2 6/5 12/5", 4: "8/3", 5: "10/3 4"}


class TooLong(Exception):
    """The plain search would take too long."""


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def sweep_models(k: int) -> set[tuple[int, tuple[int, ...]]]:
    sign, n = (1 if k > 0 else -1), abs(k)
    return {
        (sign * (2 * low - n), tuple(sorted((sign * m for m in roots), reverse=True)))
        for size in range(n + 1)
        for roots in _partitions(size, size)
        for low in range(n - size + 1)
    }


def plain_spectra(k: int, count: int, total: Fraction, budget: int) -> list[tuple[Fraction, ...]]:
    """The paper's recursion in fractions, for at most `budget` candidates."""
    rows = [fmpq(k - 2), fmpq(k), *map(fmpq, _SPORADIC.get(abs(k), "").split())]
    spent = itertools.count()

    @functools.cache
    def values(j: int) -> list[fmpq]:
        return [((a + 2 * k * e * j) ** 2 - (k - 2) ** 2) / 8 for a in rows for e in (1, -1)]

    def between(low: fmpq, high: fmpq) -> list[fmpq]:
        near, far = (
            math.isqrt(max(0, int((8 * v).ceil()) + (k - 2) ** 2)) // abs(2 * k)
            for v in (low, high)
        )
        found: list[fmpq] = []
        for j in range(max(0, near - 2), far + 3):
            if next(spent) > budget:
                raise TooLong
            found += [value for value in values(j) if low <= value <= high and value != k]
        return [value for value, _ in itertools.groupby(sorted(found))]

    def search(left: int, rest: fmpq, least: fmpq) -> Iterator[tuple[fmpq, ...]]:
        if not left:
            if rest == 0:
                yield ()
            return
        low, high = least, k + left / rest if rest > 0 else fmpq(k)
        if left == 1:
            low = high = k + 1 / rest if rest else fmpq(k)
        elif least > k and rest > 0:
            low = max(least, k + 1 / rest)
        for value in between(max(low, least), high) if high >= least else ():
            yield from ((value, *tail) for tail in search(left - 1, rest - 1 / (value - k), value))

    spectra = search(count, rational(total), fmpq(-((k - 2) ** 2), 8))
    return [tuple(map(fraction, spectrum)) for spectrum in spectra]
