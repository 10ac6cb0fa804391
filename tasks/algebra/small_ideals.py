"""Bases of small ideals, which take less time here than Singular takes to start.

They are Singular's, in the same order, since bases enter the keys of jobs.
"""

from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import degrevlex_rank

_TERMS, _DEGREE = 60, 8  # beyond these, Singular is worth starting
_GROWTH = (16, 40, 200)  # of a basis: its polynomials, the terms of each, and their bits


def groebner(ideal: Ideal) -> Ideal | None:
    """The reduced degrevlex basis, the smallest leading monomial first; None if it is large."""
    generators = ideal.generators
    is_low = all(p.total_degree() <= _DEGREE for p in generators)
    if not (ideal.variables and is_low and sum(map(len, generators)) <= _TERMS):
        return None
    ring = fmpz_mpoly_ctx.get(("v", len(ideal.variables)), "degrevlex")
    whole = [ring.from_dict({power: c.p for power, c in p.terms()}) for p in generators]
    given: Any = fmpz_mpoly_vec(whole, ring)  # the stubs have the wrong type for its basis
    basis, is_complete = given.buchberger_naive(_GROWTH)
    if not is_complete:
        return None
    reduced = (ideal.ring.from_dict(p.to_dict()) for p in basis.autoreduction(groebner=True))
    return Ideal.of(ideal.variables, sorted(reduced, key=lambda p: degrevlex_rank(p.monomial(0))))
