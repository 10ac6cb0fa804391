"""What a theorem says about a potential."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Ruling:
    """A verdict, with the name of its theorem and its reason as a clause for a report."""

    theorem: Literal["exceptional", "monomials", "ends", "low degrees"]
    verdict: Literal["integrable", "not integrable", "open"]
    reason: str
