"""Contracting derivations: D m = c·m + later monomials, for each monomial m.

This is the paper's Definition 3. The number c is the index of m.
"""

import graphlib
from collections.abc import Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Monomial, Poly
from darboux.tasks.dynamics.system import System


def variable_indices(system: System) -> list[Poly] | None:
    """The index of each variable, or None if D is not contracting.

    D is contracting, for the graded lexicographic basis and some order of the variables, if the
    origin is singular and the linear part is triangular.

    >>> from darboux.tasks.language.equations import read_equations
    >>> variable_indices(read_equations(["x' = 2 x + y^2", "y' = x - 3 y"]).system)
    [2, -3]
    """
    indices = [system.ring.constant(0)] * system.dimension
    later: dict[int, set[int]] = {}
    for term in system.terms:
        if sum(term.exponents) == 0:
            return None
        if sum(term.exponents) == 1:
            if (j := term.exponents.index(1)) == term.equation:
                indices[j] = term.coefficient
            else:
                later.setdefault(term.equation, set()).add(j)
    try:
        graphlib.TopologicalSorter(later).prepare()
    except graphlib.CycleError:
        return None
    return indices


def index(monomial: Monomial, indices: Sequence[Poly]) -> Poly:
    """The index of contraction of a monomial: the sum of those of its variables, with repeats."""
    return sum((c * e for c, e in zip(indices, monomial, strict=True)), indices[0] * 0)


def are_all_distinct(indices: Sequence[Poly]) -> bool:
    """Whether no two monomials have the same index, given the indices of the variables.

    Then Δn leads with a Vandermonde determinant that is not zero (the paper's Lemma 1), and there
    is no rational integral (its Theorem 2).
    """
    return next(kernel(indices, NumberField()), None) is None
