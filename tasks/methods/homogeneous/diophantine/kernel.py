"""The door to the compiled search: exact fractions in, candidates out, to be confirmed exactly."""

import functools
import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from darboux.tasks.methods.homogeneous.diophantine import sieve, triples
from darboux.tasks.methods.homogeneous.diophantine.sieve import COUNT, Integers, Sifter
from darboux.tasks.methods.homogeneous.diophantine.triples import ThreeTerms
from darboux.tasks.methods.homogeneous.diophantine.vectors import LANES, WIDE, compiled, pointer

Pairs = list[tuple[int, int]]

LARGEST_ROOT = triples.LARGEST_ROOT // 4
_PRIMES = [p for p in range(13, 230) if all(p % q for q in range(2, p))]
_GROUP = 7  # of those primes, whose product fits in 63 bits
_POWERS = 6
_FACTORED_FROM = 3000  # steps of S: for a smaller n, factoring costs more than it saves
_LONGEST_CALL = 1e9  # work


class Kernel:
    """The compiled search for one table, with the residues that its sieve looks up.

    The table's gaps are S² - shift², with S in the progressions start + step·j.
    """

    def __init__(self, step: int, starts: tuple[int, ...], shift: int) -> None:
        self._step, self._shift = step, shift
        primes = [p for p in _PRIMES if step % p][:COUNT]
        self._moduli = [math.prod(primes[j : j + _GROUP]) for j in range(0, COUNT, _GROUP)]
        sizes = [2 * p + (p + 1) * (p + sieve.BLOCK) for p in primes]
        places = np.zeros(sieve.SHIFTS + len(starts) * COUNT, np.int64)
        places[sieve.PRIME :][:COUNT] = primes
        places[sieve.RECIPROCALS :][:COUNT] = offsets = np.cumsum([0, *sizes[:-1]])
        places[sieve.WORDS :][:COUNT] = offsets + 2 * np.array(primes)
        places[sieve.SHIFTS :] = [s * pow(64 * step, -1, p) % p for s in starts for p in primes]
        tables = np.zeros(sum(sizes) + LANES, np.int64)
        sieve.fill_tables(tables, places, step, shift * shift)
        below = [min((r - s) % step for s in starts) for r in range(step)]
        self._arrays = (np.array(starts), np.array(below), tables, places, np.zeros(len(places)))
        self._found = np.zeros(129, np.int64)

    def triples(
        self, total: Fraction, first: int, last: int, budget: float, earlier: Iterable[int] = ()
    ) -> tuple[Pairs, float, int]:
        """Candidates for 1/n + 1/x + 1/y = total, where the S of n is from `first` to `last`.

        Returns pairs of gaps, the work that was done, and the S at which the search stopped. Each
        solution before that S gives a pair of n and one of its other gaps. Every n must exceed
        1/total. The prime factors of the denominator of `total` are sought in the `earlier` gaps.
        """
        a, b = total.as_integer_ratio()
        powers = self._powers(b, earlier if last > _FACTORED_FROM * self._step else ())
        excess = (a * (first * first - self._shift**2) - b) / a
        return self._run(total, (b / a, excess, float(budget)), (first, last, 0), powers)

    def seconds(self, total: Fraction, root: int, first: int, last: int) -> tuple[Pairs, float]:
        """Candidate pairs (n, x) for the one n whose S is `root`, and the work that was done.

        The S of x runs from `first` to `last`.
        """
        return self._run(total, (0.0, 0.0, 0.0), (first, last, root), self._powers(1, ()))[:2]

    def _run(
        self,
        total: Fraction,
        reals: tuple[float, float, float],
        roots: tuple[int, int, int],
        powers: Integers,
    ) -> tuple[Pairs, float, int]:
        residues = np.array([v % m for v in total.as_integer_ratio() for m in self._moduli])
        while True:
            work, stop = _search(
                *self._arrays, self._found, residues, powers, WIDE, self._shift, *reals, *roots
            )
            if (end := 1 + 2 * int(self._found[0])) <= len(self._found):
                gaps = [root * root - self._shift**2 for root in self._found[1:end].tolist()]
                return list(zip(gaps[::2], gaps[1::2], strict=True)), work, stop
            self._found = np.zeros(2 * end + 1, np.int64)

    def _powers(self, denominator: int, gaps: Iterable[int]) -> Integers:
        """The largest that divide it. Each divides only one of S - shift and S + shift."""
        found = []
        for p in {p for gap in gaps for p in _primes_of(gap, self._shift, self._step)}:
            q = 1
            while denominator % (q * p) == 0 and q * p < 1 << 31:
                q *= p
            if q > 1:
                found.append(q)
        return np.array(sorted(found, reverse=True)[:_POWERS], np.int64)


kernel_for = functools.lru_cache(maxsize=4)(Kernel)


@functools.lru_cache(maxsize=64)
def _primes_of(gap: int, shift: int, step: int) -> list[int]:
    root = math.isqrt(gap + shift * shift)
    factors = (int(p) for side in (root - shift, root + shift) for p, _ in fmpz(side).factor())
    return [p for p in factors if 2 * shift * step % p]


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _search(
    starts: Integers,
    below: Integers,
    tables: Integers,
    places: Integers,
    columns: NDArray[np.float64],
    found: Integers,
    residues: Integers,
    powers: Integers,
    wide: int,
    shift: int,
    inverse: float,
    excess: float,
    budget: float,
    first: int,
    last: int,
    root: int,
) -> tuple[float, int]:
    front, back = 0, COUNT - 1  # a prime at which c has a pole tells nothing, and comes last
    for n in range(COUNT):
        p, group = places[sieve.PRIME + n], n // _GROUP
        unit = tables[places[sieve.RECIPROCALS + n] + p + residues[len(residues) // 2 + group] % p]
        column = back if unit == p else front
        front, back = (front, back - 1) if unit == p else (front + 1, back)
        for row in range(0, len(places), COUNT):
            columns[row + column] = places[row + n]
        columns[sieve.INVERSE + column] = 1 / p
        columns[sieve.SUM + column] = p if unit == p else residues[group] % p * unit % p
    found[0] = 0
    sifter = Sifter(
        len(below),
        len(starts),
        pointer(starts),
        pointer(below),
        pointer(tables),
        pointer(columns),
        pointer(found),
        len(found) // 2,
        wide,
    )
    if root:
        sieve.sift(sifter, root, first, last)
        return (last - first) * len(starts) / len(below) * triples.CANDIDATE_WORK, last + 1
    outcome: tuple[float, int] = triples.search(
        ThreeTerms(shift, inverse, first, excess), sifter, last, powers, budget, _LONGEST_CALL
    )
    return outcome
