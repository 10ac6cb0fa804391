"""The words in the two loops a and b whose linear monodromy is unipotent, known exactly.

The linear part of a has the eigenvalues 1 and ζ = exp(-2πi/k), that of b has 1 and -1, and that of
ab has exp(iπμ) for the two exponents μ = (-(k+2) ± s)/2k at infinity, s² = (k+2)² + 8(λ - k). These
fix the trace and determinant of every word, and with them whether it is unipotent.
"""

import functools
import math
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz_poly

from darboux.tasks.galois.table import exponent_difference

Matrix: TypeAlias = tuple[fmpz_poly, fmpz_poly, fmpz_poly, fmpz_poly]
_LARGEST_GROUP = 3600  # a reflection group of the plane; or 2|k|·|k| for the dihedral ones


def exponents_at_infinity(k: int, eigenvalue: Fraction) -> tuple[Fraction, Fraction]:
    """The two exponents at infinity of the first variational equation, for a λ of the table.

    >>> exponents_at_infinity(3, Fraction(1))
    (Fraction(-1, 3), Fraction(-4, 3))
    """
    if (tau := exponent_difference(k, eigenvalue)) is None:
        raise ValueError(f"{eigenvalue} is not in the table for degree {k}")
    s = 2 * abs(k) * tau
    return (s - k - 2) / (2 * k), (-s - k - 2) / (2 * k)


@functools.cache
def unipotent_words(k: int, eigenvalue: Fraction) -> tuple[str, ...]:
    """Generators of the words whose linear part is unipotent, the short ones first.

    They come from Schreier's method. The letter A is the inverse of a.

    >>> unipotent_words(3, Fraction(0))[:2]
    ('aaa', 'babA')
    """
    turns = (Fraction(-1, k), *(mu / 2 for mu in exponents_at_infinity(k, eigenvalue)))
    order = math.lcm(2, *(turn.denominator for turn in turns))
    modulus = fmpz_poly.cyclotomic(order)
    zeta, first, second = (
        fmpz_poly([0] * int(turn * order % order) + [1]) % modulus for turn in turns
    )
    zero, one, trace = fmpz_poly(0), fmpz_poly(1), first + second
    if trace in (zeta - 1, 1 - zeta):  # reducible: only the diagonal matters, and that is finite
        sign = one if trace == zeta - 1 else -one
        letters = {"a": (zeta, zero, zero, one), "b": (sign, zero, zero, -sign)}
    else:
        letters = {"a": (zeta, one, zero, one), "b": (one, zero, trace + 1 - zeta, -one)}

    def times(m: Matrix, n: Matrix) -> Matrix:
        p, q, r, s = ((m[i] * n[j] + m[i + 1] * n[j + 2]) % modulus for i in (0, 2) for j in (0, 1))
        return p, q, r, s

    cosets: list[tuple[str, Matrix]] = [("", (one, zero, zero, one))]
    seen, words = {str(cosets[0][1]): ""}, set[str]()
    for word, matrix in cosets:
        for letter, step in letters.items():
            if (key := str(product := times(matrix, step))) in seen:
                words.add(_reduced(word + letter + seen[key][::-1].replace("a", "A")))
            else:
                seen[key] = word + letter
                cosets.append((word + letter, product))
        if len(cosets) > max(_LARGEST_GROUP, 4 * k * k):
            raise ValueError(f"{eigenvalue} is not in the table for degree {k}")
    return tuple(sorted(words - {""}, key=lambda word: (len(word), word)))


def _reduced(word: str) -> str:
    """The word without the neighbours that cancel: aA, Aa and bb."""
    kept: list[str] = []
    for letter in word:
        if kept and kept[-1] + letter in ("aA", "Aa", "bb"):
            kept.pop()
        else:
            kept.append(letter)
    return "".join(kept)
