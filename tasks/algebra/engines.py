"""The choice between the exact engine and the modular one, and the record of that choice.

Every bound on the engines' time that can leave an answer unfinished is set here, by one budget.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from darboux.tasks.algebra import msolve, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.programs import OverBudget, capped

T = TypeVar("T")

EXACT_BUDGET = 8.0  # processor seconds for one basis
_PATIENCE = 4  # a step on which the answer depends gets so many budgets
FULL_BUDGET = _PATIENCE * EXACT_BUDGET
CONTINUE_FROM = 20  # a stratum that may have this many members is solved by continuation
SPLIT_FROM = 15.0  # and in parts, if that takes so many seconds on a model machine


@dataclass
class Engines:
    """Computes the hard Gröbner bases of one job."""

    proof: bool = False
    budget: float = EXACT_BUDGET
    continue_from: float = CONTINUE_FROM
    split_from: float = SPLIT_FROM
    seed: int = 1  # of the paths, on which no result depends
    used_msolve: bool = False
    used_continuation: bool = False
    has_split: bool = False

    def groebner(self, ideal: Ideal, eliminate: Sequence[str] = ()) -> Ideal:
        """The reduced degrevlex basis of the part that is free of the given variables."""
        return self._exactly_or_else(
            lambda: singular.groebner(ideal, eliminate),
            lambda: msolve.groebner(ideal, eliminate),
        )

    def pieces(self, ideal: Ideal, eliminate: Sequence[str] = ()) -> list[Ideal]:
        """Several bases whose zeros together are those of `groebner`; often much quicker."""
        return self._exactly_or_else(
            lambda: singular.pieces(ideal, eliminate),
            lambda: [msolve.groebner(ideal, eliminate)],
        )

    def _exactly_or_else(self, exact: Callable[[], T], modular: Callable[[], T]) -> T:
        """By Singular within the budget, else by msolve. For a proof, by Singular alone."""
        if self.proof:
            return exact()
        if self.budget > 0:
            with contextlib.suppress(OverBudget), capped(self.budget):
                return exact()
        self.used_msolve = True
        return modular()

    @contextlib.contextmanager
    def budgeted(
        self, step: str, *, patient: bool = True, seconds: float = EXACT_BUDGET
    ) -> Iterator[float]:
        """Bound each call of an engine inside, and give that bound.

        If a patient step runs out, its job has no result, and the answer is incomplete. Any other
        is a shortcut. It gets `seconds`, and is then left in silence: the job must record that it
        ran out, for `core.shortcuts`.
        """
        usual = _PATIENCE * max(seconds, EXACT_BUDGET) if patient else seconds
        allowed = usual * (self.budget or EXACT_BUDGET) / EXACT_BUDGET
        try:
            with capped(allowed):
                yield allowed
        except OverBudget:
            if patient:
                raise OverBudget(
                    f"{step} went over its budget of {allowed:g} processor seconds, "
                    "which grows with DARBOUX_EXACT_BUDGET"
                ) from None

    def provenance(self) -> dict[str, Any]:
        """The engines that were used, with their versions, to be stored beside a job's result."""
        record: dict[str, Any] = {"Singular": singular.version()}
        if self.used_msolve:
            record |= {"msolve": msolve.version(), "seed": msolve.SEED}
        if self.has_split:
            record["continuation"] = "certified in parts, which are further jobs"
        return record | ({"continuation": "certified"} if self.used_continuation else {})
