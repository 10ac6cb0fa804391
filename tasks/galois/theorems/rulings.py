"""What a theorem says about a potential."""

from dataclasses import dataclass
from typing import Literal

from darboux.tasks.galois.theorems.phase_space import PhaseFunction


@dataclass(frozen=True)
class Ruling:
    """A verdict, its reason as a clause for a report, and the integral if there is one."""

    verdict: Literal["integrable", "not integrable", "open"]
    reason: str
    integral: PhaseFunction | None = None
