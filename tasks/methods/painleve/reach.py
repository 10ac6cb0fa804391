"""Which Painlevé tests and searches for integrals are beyond reach."""

import math
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.core.reach import MOST_BALANCES, MOST_MONOMIALS_BY_SERIES, Reach, roughly
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve import ansatz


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


def of_integrals(
    system: System, weight: Fraction | None, weights: Sequence[Fraction] | None, method: str
) -> Reach | None:
    """By the monomials of the ansatz. `weights` are those of the variables, as a user gave them."""
    needs_balances = not (system.divides_by_sum or (method == "direct" and weight and weights))
    if needs_balances and (too_many := of_balances(system)):
        return too_many
    if weight is None:
        return None
    of_roots = tuple(w / q for w, q in zip(weights, system.roots, strict=True)) if weights else None
    if system.divides_by_sum:
        chosen, by_series = ansatz.with_reciprocals(system, of_roots, weight), False
    else:
        chosen = ansatz.choose(system, [], of_roots, weight)
        by_series = method == "series" and not system.parameters
    if (count := chosen.count(weight)) > ansatz.MOST_MONOMIALS:
        cause = (
            f"The ansatz of weight {weight} has more monomials than the limit of "
            f"{ansatz.MOST_MONOMIALS:,}."
        )
        return Reach(True, cause, "Choose a lower --weight.")
    if by_series and count > MOST_MONOMIALS_BY_SERIES:
        cause = f"The ansatz of weight {weight} has {count:,} monomials, too many for the series."
        return Reach(True, cause, "Use --method direct, which gives the same answer.")
    return None
