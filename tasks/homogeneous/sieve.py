"""The compiled kernel of the Diophantine search: the last three terms, 1/n + 1/x + 1/y = c.

Each gap is S² - offset. For a prime p that divides no denominator so far, 1/y = c - 1/n - 1/x must
be a unit, and y + offset a square, modulo p; unless p divides x. Along a progression of S that is
periodic, so it is looked up for 64 values of x at once. The kernel sees residues only, and uses
floating point only for a range of x that is widened outward. Survivors are confirmed outside.
"""

import functools
from collections.abc import Iterator
from fractions import Fraction

import numba
import numpy as np
from numpy.typing import NDArray

from darboux.tasks.homogeneous.table import Table

Integers = NDArray[np.int64]

LARGEST_ROOT = 1 << 44  # of S: floating point then errs by far less than one step
_PRIMES = np.array([p for p in range(29, 230) if all(p % q for q in range(2, 16))], dtype=np.int64)
WIDEST = 10**8  # values of x in one progression: a wider range for one n is taken in stretches
_NODE_WORK = 3  # as many words of 64 candidates as cost the same as to begin a progression


class Sieve:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.primes = [int(p) for p in _PRIMES if table.step % p]
        primes = np.array(self.primes, dtype=np.int64)
        # S = start + step·j is step·(j + shift) modulo p, so one table serves all progressions.
        shifts = [[s * pow(table.step, -1, p) % p for p in self.primes] for s in table.starts]
        self._arrays = (
            primes,
            np.array(table.starts, dtype=np.int64),
            np.array(shifts, dtype=np.int64),
            *_tables(primes, table.step, table.offset),
        )

    def survivors(
        self,
        total: Fraction,
        first: int,
        last: int,
        budget: int,
        stretch: tuple[int, int] = (0, 2 * LARGEST_ROOT),
    ) -> tuple[Iterator[tuple[int, int]], int, int]:
        """For n with S from `first` to `last`: a superset of the pairs (n, x) with n ≤ x ≤ y.

        Also the work that was done, and the S at which it stopped: there the budget was spent, or
        x would outgrow the kernel or range too widely. Every such n must have 1/n < total.
        `stretch` bounds the S of x.
        """
        table, a, b = self.table, total.numerator, total.denominator
        residues = np.array(
            [a * pow(b, -1, p) % p if b % p else p for p in self.primes], dtype=np.int64
        )
        excess = (a * (first * first - table.offset) - b) / a  # n - 1/c, rounded once
        pairs, work, stop = _search(
            *self._arrays,
            table.step,
            table.offset,
            residues,
            b / a,
            excess,
            first,
            last,
            budget,
            *stretch,
        )
        return ((s * s - table.offset, t * t - table.offset) for s, t in pairs), work, stop


@functools.cache
def sieve_for(k: int) -> Sieve:
    return Sieve(Table(k))


@numba.njit(cache=True)  # type: ignore[untyped-decorator, unused-ignore]
def _tables(primes: Integers, step: int, offset: int) -> tuple[Integers, Integers, Integers]:
    """1/x for each phase j of S = step·j, with p for a pole; and for each sum c and phase, the
    verdicts on 64 values of x from that phase on. The row c = p, for a pole, allows them all."""
    reciprocals = np.zeros((len(primes), primes[-1]), dtype=np.int64)
    bases = np.zeros(len(primes), dtype=np.int64)
    words = np.full((primes * (primes + 1)).sum(), -1, dtype=np.int64)
    for n, p in enumerate(primes):
        if n:
            bases[n] = bases[n - 1] + primes[n - 1] * (primes[n - 1] + 1)
        inverse, is_square = np.full(p, p, dtype=np.int64), np.zeros(p, dtype=np.int64)
        for i in range(p):
            is_square[i * i % p] = 1
            for j in range(p):
                if i * j % p == 1:
                    inverse[i] = j
        for j in range(p):
            reciprocals[n, j] = inverse[((step % p * j) ** 2 - offset) % p]
        for c in range(p):
            word = 0
            for j in range(p + 63, -1, -1):
                term = reciprocals[n, j % p]
                y = inverse[(c - term) % p]
                word = (word << 1) | (
                    1 if term == p else 0 if y == p else is_square[(y + offset) % p]
                )
                if j < p:
                    words[bases[n] + c * p + j] = word
    return reciprocals, bases, words


@numba.njit(cache=True)  # type: ignore[untyped-decorator, unused-ignore]
def _search(
    primes: Integers,
    starts: Integers,
    shifts: Integers,
    reciprocals: Integers,
    bases: Integers,
    words: Integers,
    step: int,
    offset: int,
    residues: Integers,
    inverse: float,
    excess: float,
    first: int,
    last: int,
    budget: int,
    lowest: int,
    highest: int,
) -> tuple[list[tuple[int, int]], int, int]:
    found, work = [(0, 0)][:0], 0
    rows = np.zeros(len(primes), dtype=np.int64)
    for block in range(first // step, last // step + 1):
        for own in range(len(starts)):
            root = block * step + starts[own]
            if root < first or root > last:
                continue
            # 1/(c - 1/n) = (1/c)·n/(n - 1/c), from positive numbers only: no digit cancels.
            above = excess + float(root - first) * float(root + first)
            least = inverse * (inverse + above) / above
            if work > budget or 2 * least + offset > float(LARGEST_ROOT) ** 2:
                return found, work, root
            low, high = (
                max(root, lowest, int(np.sqrt(least + offset)) - 1),
                min(highest, int(np.sqrt(2 * least + offset)) + 1),
            )
            if high - low > WIDEST * step:
                return found, work, root
            known = 0  # the residues of the new sum are made as they are needed
            for which in range(len(starts)):
                work += _NODE_WORK
                end = (high - starts[which]) // step + 1
                for j in range(-((starts[which] - low) // step), end, 64):
                    work += 1
                    word = -1 if end - j > 63 else (1 << (end - j)) - 1
                    for n in range(len(primes)):
                        p = primes[n]
                        if n == known:
                            term = reciprocals[n, (block + shifts[own, n]) % p]
                            c = p if term == p or residues[n] == p else (residues[n] - term) % p
                            rows[n], known = bases[n] + c * p, n + 1
                        word &= words[rows[n] + (j + shifts[which, n]) % p]
                        if word == 0:
                            break
                    for bit in range(64 if word else 0):
                        if (word >> bit) & 1:
                            found.append((root, (j + bit) * step + starts[which]))
    return found, work, last + 1
