"""Exponential factors exp(g/h), where h is a product of the listed curves.

If h has the cofactor k, then D(g/h) = ℓ means Dg - k·g = ℓ·h, which is linear in g and ℓ. A
multiple curve gives an h that is not constant, and a multiple line at infinity gives h = 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.linear import LinearSpan, rank
from darboux.tasks.algebra.polynomials import monomials_up_to
from darboux.tasks.methods.invariants.curves import CurveProduct, Curves
from darboux.tasks.methods.invariants.functions import BuiltFunction, Combination, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentIntegrals
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    combined,
    tidying,
)


def exponential_factors(curves: Curves) -> list[BuiltFunction]:
    """The exponents g/h up to the degree of the search, with ℓ of a lower degree than the flow.

    ℓ may also hold a multiple of the flow's denominator, which stands for the time. A factor is
    left out if, up to rational integrals that are known, its exponent combines earlier ones.
    """
    flow = curves.flow
    allowed = list(map(flow.field.monomial, monomials_up_to(flow.dimension, flow.degree - 1)))
    if flow.denominator.degree >= flow.degree:
        allowed.append(flow.denominator)
    integrals = IndependentIntegrals(curves.reduction)
    for first, *others in curves.pencils:
        for other in others:
            integrals.add(curves.logarithm(other, first))
    solved: list[tuple[CurveProduct, BuiltFunction]] = []
    found, span = [], LinearSpan(flow.field)
    for product in curves.products:
        known = [e.rate for h, e in solved if _is_within(e, h, product, curves.degree)]
        for new in _solutions(curves, product, allowed, known):
            solved.append((product, new))
            relation = span.add(new.rate.terms)
            if relation is None or integrals.add(
                Combination([(c, solved[j][1]) for j, c in relation.items()])
            ):
                found.append(new)
    integrals.confirm()
    return found


def _is_within(
    earlier: BuiltFunction, own: CurveProduct, product: CurveProduct, degree: int
) -> bool:
    """Whether an exponent can be written over another denominator, within the degree."""
    fits = earlier.above.degree + product.degree - own.degree <= degree
    return fits and Counter(own.factors) <= Counter(product.factors)


def _solutions(
    curves: Curves,
    product: CurveProduct,
    allowed: Sequence[Polynomial],
    known: Sequence[Polynomial],
) -> Iterator[BuiltFunction]:
    """Those over one denominator whose cofactors are independent of the known ones."""
    flow, reduction = curves.flow, curves.reduction
    monomials = monomials_up_to(flow.dimension, curves.degree)
    images = [reduction(rate) * product.image for rate in allowed]
    images += reduction.defects(monomials, reduction(product.cofactor))
    span = LinearSpan(flow.field, (rate.terms for rate in known))
    sharing = curves.sharing(product.cofactor, curves.degree)
    constant = rank([p.image for p in sharing], reduction.place)
    if len(images) - rank(images, reduction.place) <= constant + len(span):
        return
    below = curves.expanded(product)
    below *= tidying(below)
    unknown = list(map(flow.field.monomial, monomials))
    columns = [rate * below for rate in allowed]
    columns += [flow.defect(g, product.cofactor) for g in unknown]
    for relation in reduction.relations(columns):
        cofactor = -combined(relation, allowed)
        if span.add(cofactor.terms) is None:
            above = combined(relation, unknown, len(allowed))
            scale = tidying(above)
            yield BuiltFunction(FunctionShape.PLAIN, above * scale, below, cofactor * scale)
