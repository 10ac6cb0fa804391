"""Refuses a system whose right sides would take too long to form and to write out."""

import math
from collections.abc import Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, used_variables
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.limits import current_budget

_SHARE = 0.7  # of a budget: the formulas have had one of their own
_FEW = 10_000  # products of terms


def check_derivatives(hamiltonian: Quotient, variables: int) -> None:
    """Before the quotient rule is applied once for each variable."""
    above, below = len(hamiltonian.numerator), len(hamiltonian.denominator)
    _spend(variables * (above + below) * below)


def check_sides(field: NumberField, sides: Sequence[Quotient]) -> None:
    """Before the sides are put over one denominator with no radical, and written term by term."""
    denominators = {str(side.denominator): side.denominator for side in sides}
    common = math.prod(_norm_terms(field, p) for p in denominators.values())
    terms = sum(len(side.numerator) for side in sides)
    symbols = sides[0].numerator.context().nvars()
    products = terms * min(common, 10**9)
    if products > _FEW and not any(_has_radicals(field, p) for p in denominators.values()):
        # The denominators may share factors, as the forces between particles do.
        multiple = _common_multiple(list(denominators.values()))
        products = sum(len(s.numerator) * len(multiple / s.denominator) for s in sides)
    _spend(terms * (20 + 6 * len(sides)) + products * symbols)


def _common_multiple(denominators: Sequence[Poly]) -> Poly:
    total = denominators[0]
    for p in denominators[1:]:
        _spend(len(total) * len(p) * (1 + int(total.total_degree() + p.total_degree()) // 10))
        total *= p / total.gcd(p)
    return total


def _has_radicals(field: NumberField, p: Poly) -> bool:
    return not set(used_variables(p)).isdisjoint(field.names)


def _norm_terms(field: NumberField, p: Poly) -> int:
    """A bound on the terms of the product of the conjugates of p, weighted by their number."""
    if not _has_radicals(field, p):
        return len(p)
    monomials = len({monomial[: -len(field.names)] for monomial in p.monoms()})
    return field.degree * math.comb(monomials + field.degree - 1, field.degree)


def _spend(work: float) -> None:
    current_budget(_SHARE).spend(work, "forming the equations")
