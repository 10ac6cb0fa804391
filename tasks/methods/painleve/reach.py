"""Which systems have too many balances."""

import math
from collections.abc import Sequence

from darboux.tasks.core.reach import MOST_BALANCES, Reach, roughly
from darboux.tasks.dynamics.system import System


def of_balances(system: System) -> Reach | None:
    """Each equation of degree d multiplies the solutions by up to d, as in Bézout's theorem."""
    if (product := math.prod(_degrees(system, _loops(system)))) <= MOST_BALANCES:
        return None
    return Reach(
        True,
        f"The {system.dimension} equations may have {roughly(product)} balances, and each is "
        "examined.",
        "Study a smaller system of the same kind. 'darboux integrals' needs no balances if it has "
        "--weights, --weight and --method direct.",
    )


def _loops(system: System) -> list[set[int]]:
    """For each variable, those that it depends on and that depend on it, however indirectly."""
    inputs = [set[int]() for _ in system.variables]
    for term in system.terms:
        inputs[term.equation] |= {j for j, e in enumerate(term.exponents) if e}
    for j, through in enumerate(inputs):
        for known in inputs:
            if j in known:
                known |= through
    return [{j for j in known if i in inputs[j]} for i, known in enumerate(inputs)]


def _degrees(system: System, loops: Sequence[set[int]]) -> list[int]:
    """Of each equation in its own loop. A product of many variables counts as quadratic."""
    degrees = [1] * system.dimension
    for term in system.terms:
        powers = [abs(term.exponents[j]) // system.roots[j] for j in loops[term.equation]]
        degree = min(sum(powers), max([2, *powers]))
        degrees[term.equation] = max(degrees[term.equation], degree)
    return degrees
