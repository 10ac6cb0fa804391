"""Kimura's theorem: which equations with three regular singular points have Liouvillian solutions.

Let the exponent differences be λ, μ and ν. The equation is solvable exactly if

- one of ±λ ± μ ± ν is an odd integer; or
- two of them are halves of odd integers; or
- in some order and with some signs, they are a row of `SCHWARZ_LIST` plus integers of an even sum.
"""

from fractions import Fraction

_ROWS = {
    "tetrahedral": ("1/2 1/3 1/3", "2/3 1/3 1/3"),
    "octahedral": ("1/2 1/3 1/4", "2/3 1/4 1/4"),
    "icosahedral": (
        *("1/2 1/3 1/5", "2/5 1/3 1/3", "2/3 1/5 1/5", "1/2 2/5 1/5", "3/5 1/3 1/5"),
        *("2/5 2/5 2/5", "2/3 1/3 1/5", "4/5 1/5 1/5", "1/2 2/5 1/3", "3/5 2/5 1/3"),
    ),
}
# Each row, with its group.
SCHWARZ_LIST = {
    tuple(map(Fraction, row.split())): group for group, rows in _ROWS.items() for row in rows
}
