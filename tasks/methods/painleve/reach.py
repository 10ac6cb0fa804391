"""Which systems have too many balances."""

import math

from darboux.tasks.core.reach import MOST_BALANCES, Reach, roughly
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve import exponents


def of_balances(system: System) -> Reach | None:
    """Each equation of degree d multiplies the solutions by up to d, as in Bézout's theorem."""
    if (product := math.prod(_degrees(system))) <= MOST_BALANCES:
        return None
    return Reach(
        True,
        f"The {system.dimension} equations may have {roughly(product)} balances, and each is "
        "examined.",
        "Study a smaller system of the same kind. 'darboux integrals' needs no balances if it has "
        "--weights, --weight and --method direct.",
    )


def _degrees(system: System) -> list[int]:
    """Of each equation in its own loop. A product of many variables counts as quadratic."""
    inputs = [set[int]() for _ in system.variables]
    for term in system.terms:
        inputs[term.equation] |= {j for j, e in enumerate(term.exponents) if e}
    loops = exponents.loops(inputs)
    degrees = [1] * system.dimension
    for term in system.terms:
        powers = [abs(term.exponents[j]) // system.roots[j] for j in loops[term.equation]]
        degree = min(sum(powers), max([2, *powers]))
        degrees[term.equation] = max(degrees[term.equation], degree)
    return degrees
