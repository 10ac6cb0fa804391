"""The limits of the input language. docs/input.md states them.

They are set so that reading any formula takes a few seconds at most, and no single step of it
more than about one: Python handles Ctrl-C only between two calls of FLINT.
"""

from dataclasses import dataclass

TEXT_CHARACTERS = 50_000
LABEL = 200  # characters of a name that are kept
NESTING = 200
EXPONENT = 1_000
DEGREE = 10_000  # in one variable, after expansion
PARAMETERS = 100
FIELD_DEGREE = 32  # of the field that the radicals generate
COORDINATES = 20
ROOT_DEGREE = 128  # the product of the indices of the roots that hold a coordinate


@dataclass(frozen=True)
class Sizes:
    """How large an expansion may grow."""

    terms: int
    number_digits: int  # of one coefficient, over the common denominator
    expanded_digits: int  # of all coefficients together
    work: float  # see `Budget`


TYPED = Sizes(terms=10_000, number_digits=10_000, expanded_digits=3_000_000, work=1.5e6)
# Results are far larger than questions, and every stored one must be read back.
WRITTEN = Sizes(10**6, 10**6, 5 * 10**8, work=float("inf"))
