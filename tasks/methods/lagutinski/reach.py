"""Which determinants are beyond reach."""

import math

from darboux.tasks.core.reach import MOST_TERMS, Reach, roughly
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.lagutinski.bounded import independent_monomials

_SEARCHED_MONOMIALS = 300  # for a rational integral, which takes a fraction of a second


def of_determinants(system: System, order: int) -> Reach | None:
    """By the terms that the last determinant may have. Parameters are not counted."""
    if _terms(system, order) <= MOST_TERMS:
        return None
    # With a rational integral the determinants vanish from some order on, and cost nothing.
    searched = min(order, _SEARCHED_MONOMIALS)
    if (last_non_zero := independent_monomials(system, searched)) < searched:
        order = last_non_zero
    if (terms := _terms(system, order)) <= MOST_TERMS:
        return None
    return Reach(
        True,
        f"The determinant of order {order} may have {roughly(terms)} terms, and all before it are "
        "needed.",
        "Choose a lower --order. To decide only whether there is a rational integral, use "
        "'darboux rational-integral', which expands no determinant.",
    )


def _terms(system: System, order: int) -> int:
    """Each derivative along a field of degree d raises the determinant's degree by d - 1."""
    n, derivatives = system.dimension, math.comb(order, 2)
    d = system.degree(*system.numerators)
    return math.comb(max(d - 1, 0) * derivatives + n, n)
