"""The limits of the input language. docs/input.md states them.

They are set so that reading any formula takes a few seconds at most, and no single step of it
more than about one: Python handles Ctrl-C only between two calls of FLINT.

Work is estimated from the sizes of the operands before each step, and no clock is read. So a
formula is accepted or refused alike on every machine. One unit is roughly a microsecond.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass

from flint import fmpz

from darboux.tasks.language.faults import Fault, TooMuchWork

TEXT_CHARACTERS = 50_000
LABEL = 200  # characters of a name that are kept
NESTING = 200
EXPONENT = 1_000
DEGREE = 10_000  # in one variable, after expansion
PARAMETERS = 100
FIELD_DEGREE = 32  # of the field that the radicals generate
COORDINATES = 20
VARIABLES = 50  # of a system of equations
PARTS = 30_000  # of a tree that was not typed out: symbols, operations, and 64-bit words of numbers
FUNCTIONS = 40  # independent exponentials, angles and logarithms
ROOT_DEGREE = 128  # the product of the indices of the roots that hold a coordinate


@dataclass(frozen=True)
class Sizes:
    """How large an expansion may grow."""

    terms: int
    number_digits: int  # of one coefficient, over the common denominator
    expanded_digits: int  # of all coefficients together
    work: float


TYPED = Sizes(terms=10_000, number_digits=10_000, expanded_digits=3_000_000, work=1.5e6)
# Results are far larger than questions, and every stored one must be read back.
WRITTEN = Sizes(10**6, 10**6, 5 * 10**8, work=float("inf"))


class Budget:
    """The limits on sizes, and the work that is left."""

    def __init__(self, sizes: Sizes, share: float = 1) -> None:
        self.sizes, self.left = sizes, sizes.work * share

    def spend(self, work: float, on: str) -> None:
        """Call this before the step. `on` names the step for the refusal."""
        if work > self.left:
            raise TooMuchWork(
                f"the formula is above the limit of work: {on} would take too long. The work "
                "grows with the terms, the parameters, the roots and the digits of the numbers"
            )
        self.left -= work


_shared: ContextVar[Budget | None] = ContextVar("budget", default=None)


def current_budget(share: float = 1) -> Budget:
    """That of the enclosing `one_budget`, or else this share of a new one."""
    return _shared.get() or Budget(TYPED, share)


@contextlib.contextmanager
def one_budget(share: float = 1) -> Iterator[None]:
    """All formulas that are read inside draw on one budget, which is this share of a whole one."""
    token = _shared.set(Budget(TYPED, share))
    try:
        yield
    finally:
        _shared.reset(token)


def check(count: int | fmpz, limit: int, what: str, at: int | None = None) -> None:
    """Refuse a count above its limit. `what` begins the sentence."""
    if count > limit:
        raise Fault(f"{what} the limit of {limit:,}", at)
