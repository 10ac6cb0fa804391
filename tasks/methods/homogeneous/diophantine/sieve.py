"""Given one of the three terms, a sieve for the second.

Each gap is S² - offset. Let the prime p divide neither of two gaps, nor the denominator of c. Then
the third is a unit modulo p, and with the offset it is a square. Along a progression of S that is
periodic, so it is looked up for 512 values at once. The sieve sees residues only.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from darboux.tasks.methods.homogeneous.diophantine.vectors import (
    WIDE,
    Pointer,
    compiled,
    first_common,
    moved,
)

Integers = NDArray[np.int64]

BLOCK = 256  # words that can be read in a row
COUNT = 40  # primes. The first WIDE see every candidate, and the others what those leave.

# Where each row begins in `columns`, which has a column for each prime. Shifts come last, a row for
# each progression: start + step·64·m is step·64·(m + shift) modulo p, so one table serves them all.
PRIME, INVERSE, WORDS, RECIPROCALS, SUM, _ROW, _PLACE, SHIFTS = range(0, 8 * COUNT, COUNT)


class Sifter(NamedTuple):
    """All that the compiled sieve reads and writes, as plain integers and pointers."""

    step: int
    progressions: int
    starts: Pointer
    below: Pointer  # for each residue of S, how far down the table has its next
    tables: Pointer
    columns: Pointer  # integers, as floats: those have the faster vector instructions
    found: Pointer  # the count of the pairs, and the pairs
    room: int
    wide: int  # WIDE again: LLVM would unroll a loop of known length, and not vectorise it


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def fill_tables(tables: Integers, places: Integers, step: int, offset: int) -> None:
    """For each prime: inverses, and 1/gap for each S, with p for a pole; and for each sum c, words
    of verdicts on S = step·(64·m + bit). The row c = p, for a pole, allows them all."""
    for n in range(COUNT):
        p, reciprocals = places[PRIME + n], places[RECIPROCALS + n]
        inverse, is_square = tables[reciprocals + p :], np.zeros(p, dtype=np.int64)
        inverse[0] = p
        for i in range(p):
            is_square[i * i % p] = 1
            for j in range(p):
                if i * j % p == 1:
                    inverse[i] = j
        for s in range(p):
            tables[reciprocals + s] = inverse[(s * s - offset) % p]
        words = np.zeros(p, dtype=np.int64)
        for c in range(p + 1):
            word = 0
            for j in range(p + 63, -1, -1):
                term = tables[reciprocals + step * j % p]
                y = inverse[(c - term) % p]
                is_allowed = c == p or term == p or (y != p and is_square[(y + offset) % p] == 1)
                word = (word << 1) | is_allowed
                words[j % p] = word
            for m in range(p + BLOCK):
                tables[places[WORDS + n] + c * (p + BLOCK) + m] = words[64 * m % p]


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def remainder(value: float, p: float, inverse: float) -> float:
    """The value modulo p, in floating point; `inverse` is 1/p.

    It is exact for integers with 0 ≤ value ≤ 2⁵⁰: the quotient errs by less than 1/2p.
    """
    rest: float = value - np.floor((value + 0.5) * inverse) * p
    return rest


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _residue(columns: Pointer, n: int, value: float) -> float:
    rest: float = remainder(value, columns[PRIME + n], columns[INVERSE + n])
    return rest


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _row(columns: Pointer, n: int, term: float) -> float:
    p, total = columns[PRIME + n], columns[SUM + n]
    c = p if max(term, total) == p else total - term + (p if total < term else 0.0)
    row: float = columns[WORDS + n] + c * (p + BLOCK)
    return row


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _last_word(s: Sifter, root: int, shifts: int, m: int, word: int) -> int:
    """What the other primes leave of it."""
    columns = s.columns
    for n in range(WIDE, COUNT):
        term = s.tables[int(columns[RECIPROCALS + n] + _residue(columns, n, float(root)))]
        place = _row(columns, n, float(term)) + _residue(columns, n, m + columns[shifts + n])
        word &= s.tables[int(place)]
        if not word:
            break
    return word


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def sift(s: Sifter, root: int, low: int, high: int) -> None:
    """Record each S from `low` to `high` whose gap may be in a solution with that of `root`.

    Those are the S that pass the test at every prime. They are counted even if `s.found` is full.
    """
    columns, tables = s.columns, s.tables
    for n in range(s.wide):
        columns[_ROW + n] = columns[RECIPROCALS + n] + _residue(columns, n, float(root))
    for n in range(s.wide):
        columns[_ROW + n] = tables[int(columns[_ROW + n])]
    for n in range(s.wide):
        columns[_ROW + n] = _row(columns, n, columns[_ROW + n])
    (begin, early), (end, late) = divmod(low, s.step), divmod(high, s.step)
    for which in range(s.progressions):
        start, shifts = s.starts[which], SHIFTS + which * COUNT
        first, last = begin + (start < early), end - (start > late)
        block = first >> 6
        while 64 * block <= last and first <= last:
            for n in range(s.wide):
                columns[_PLACE + n] = block + columns[shifts + n]
            for n in range(s.wide):
                columns[_PLACE + n] = columns[_ROW + n] + _residue(columns, n, columns[_PLACE + n])
            size = min(BLOCK, (last >> 6) + 1 - block)
            i = first_common(tables, moved(columns, _PLACE), 0, size)
            while i < size:
                word, m = -1, block + i
                for n in range(WIDE):
                    word &= tables[int(columns[_PLACE + n]) + i]
                word = _last_word(s, root, shifts, m, word)
                for j in range(max(first, 64 * m), min(last, 64 * m + 63) + 1 if word else 0):
                    if (word >> (j & 63)) & 1:
                        place = 1 + 2 * (s.found[0] % s.room)
                        s.found[place], s.found[place + 1] = root, j * s.step + start
                        s.found[0] += 1
                i = first_common(tables, moved(columns, _PLACE), i + 1, size)
            block += BLOCK
