"""The Morales-Ramis table for any rational degree k ≠ 0, from Kimura's theorem.

The motion across a straight orbit is a hypergeometric equation whose exponent differences are 1/2,
1/k and τ = √((k-2)² + 8λ)/(2|k|). The table is a condition on τ modulo integers and signs.

>>> [str(value) for value in up_to(Fraction(-1), Fraction(6))]
['-1', '0', '2', '5']
"""

import itertools
import math
from fractions import Fraction

_HALF = Fraction(1, 2)
# The rows of Schwarz's list that hold 1/2, by their other two entries.
_SCHWARZ = [
    (Fraction(1, 3), Fraction(1, 3)),
    (Fraction(1, 3), Fraction(1, 4)),
    (Fraction(1, 3), Fraction(1, 5)),
    (Fraction(2, 5), Fraction(1, 5)),
    (Fraction(2, 5), Fraction(1, 3)),
]


def _folded(value: Fraction) -> Fraction:
    """The distance to the nearest integer."""
    return min(value % 1, -value % 1)


def is_restrictive(k: Fraction) -> bool:
    """Whether the table says anything. It does not for k = 0, nor for 2/k odd."""
    return k != 0 and _folded(1 / k) != _HALF


def _allowed(k: Fraction) -> set[Fraction]:
    rows = (pair for row in _SCHWARZ for pair in (row, row[::-1]))
    return {_folded(_HALF - 1 / k), _HALF, *(tau for a, tau in rows if a == _folded(1 / k))}


def _difference(k: Fraction, eigenvalue: Fraction) -> Fraction | None:
    """τ, if it is rational."""
    square = ((k - 2) ** 2 + 8 * eigenvalue) / (2 * k) ** 2
    root = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
    return root if root**2 == square else None


def allows(k: Fraction, eigenvalue: Fraction) -> bool:
    """Whether an integrable potential of the degree k can have this eigenvalue."""
    if not is_restrictive(k):
        return True
    tau = _difference(k, eigenvalue)
    return tau is not None and _folded(tau) in _allowed(k)


def is_first_family(k: Fraction, eigenvalue: Fraction) -> bool:
    """Whether λ = jk(jk + k - 2)/2 for an integer j."""
    tau = _difference(k, eigenvalue)
    return tau is not None and _folded(tau) == _folded(_HALF - 1 / k)


def up_to(k: Fraction, bound: Fraction) -> list[Fraction]:
    """The eigenvalues of a restrictive table that are at most the bound, ascending."""
    found: set[Fraction] = set()
    for j in itertools.count():
        differences = {tau for t in _allowed(k) for tau in (j + t, j + 1 - t)}
        values = {((2 * k * tau) ** 2 - (k - 2) ** 2) / 8 for tau in differences}
        if min(values) > bound:
            break
        found |= {value for value in values if value <= bound}
    return sorted(found)
