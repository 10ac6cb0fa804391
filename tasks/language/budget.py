"""The work that reading one formula may take.

Work is estimated from the sizes of the operands before each step, and no clock is read. So a
formula is accepted or refused alike on every machine. One unit is roughly a microsecond.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

from darboux.tasks.language import limits
from darboux.tasks.language.syntax import TooMuchWork


class Budget:
    """The limits on sizes, and the work that is left."""

    def __init__(self, sizes: limits.Sizes, share: float = 1) -> None:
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
    return _shared.get() or Budget(limits.TYPED, share)


@contextlib.contextmanager
def one_budget(share: float = 1) -> Iterator[None]:
    """All formulas that are read inside draw on one budget, which is this share of a whole one."""
    token = _shared.set(Budget(limits.TYPED, share))
    try:
        yield
    finally:
        _shared.reset(token)
