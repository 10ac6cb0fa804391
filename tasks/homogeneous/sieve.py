"""The compiled kernel of the Diophantine search: a sieve for the last two terms.

If 1/x + 1/y = a/b with x = S² - offset and y + offset a square, then with d = ax - b,

    (bx + offset·d)·d = (y + offset)·d²

is a square. So it is a square modulo every prime, and along a progression of S that condition is
periodic. The kernel sees residues only: no size of a or b overflows it, and no rounding enters.
"""

from collections.abc import Iterator

import numba
import numpy as np
from numpy.typing import NDArray

_PRIMES = (7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97)
_PRIME_ARRAY = np.array(_PRIMES, dtype=np.int64)
_CHUNK = 1 << 22


def survivors(roots: range, a: int, b: int, offset: int) -> Iterator[int]:
    """The members S of a progression that no prime rules out: a superset of the solutions."""
    for first in range(roots.start, roots.stop, roots.step * _CHUNK):
        chunk = range(first, min(roots.stop, first + roots.step * _CHUNK), roots.step)
        residues = [[n % p for n in (first, roots.step, a, b, offset)] for p in _PRIMES]
        for index in _sieve(len(chunk), _PRIME_ARRAY, np.array(residues, dtype=np.int64)):
            yield chunk[int(index)]


@numba.njit(cache=True)  # type: ignore[untyped-decorator, unused-ignore]
def _sieve(count: int, primes: NDArray[np.int64], residues: NDArray[np.int64]) -> list[int]:
    """One bit for each candidate, 64 to a word."""
    words = np.full((count + 63) // 64, -1, dtype=np.int64)
    square = np.empty(primes[-1], dtype=np.int64)
    allowed = np.empty(primes[-1], dtype=np.int64)
    pattern = np.empty(primes[-1], dtype=np.int64)
    for n in range(len(primes)):
        p = primes[n]
        first, step, a, b = residues[n, 0], residues[n, 1], residues[n, 2], residues[n, 3]
        offset = residues[n, 4]
        for j in range(p):
            square[j] = 0
        for j in range(p):
            square[j * j % p] = 1
        for j in range(p):
            root = (first + j * step) % p
            x = (root * root + p - offset) % p
            d = (a * x + p - b) % p
            allowed[j] = square[(b * x + offset * d) * d % p]
        # pattern[j] holds the bits of the 64 candidates from the j-th on.
        word = 0
        for j in range(p + 63, -1, -1):
            word = (word << 1) | allowed[j % p]
            if j < p:
                pattern[j] = word
        phase, advance = 0, 64 % p
        for w in range(len(words)):
            words[w] &= pattern[phase]
            phase += advance
            if phase >= p:
                phase -= p
    found = []
    for w in range(len(words)):
        if words[w]:
            for bit in range(min(64, count - 64 * w)):
                if (words[w] >> bit) & 1:
                    found.append(64 * w + bit)
    return found
