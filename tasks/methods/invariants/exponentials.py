"""Exponential factors exp(g/h), where h is a product of the listed curves.

If h has the cofactor k, then D(g/h) = ℓ means Dg - k·g = ℓ·h, which is linear in g and ℓ. A
multiple curve gives an h that is not constant, and a multiple line at infinity gives h = 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.linear import LinearSpan, rank
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.curves import CurveProduct, Curves
from darboux.tasks.methods.invariants.functions import Combination, Function, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentSet
from darboux.tasks.methods.invariants.sparse import Sparse


def exponential_factors(curves: Curves) -> list[Function]:
    """The exponents g/h up to the degree of the search, with ℓ of a lower degree than the flow.

    ℓ may also hold a multiple of the flow's denominator, which stands for the time. A factor is
    left out if, up to rational integrals that are known, its exponent combines earlier ones.
    """
    flow = curves.flow
    allowed = [{m: flow.field.one} for m in sparse.up_to_degree(flow.dimension, flow.degree - 1)]
    if sparse.degree_of(flow.denominator) >= flow.degree:
        allowed.append(flow.denominator)
    integrals = IndependentSet(curves.reduction)
    for first, *others in curves.pencils:
        for other in others:
            integrals.add(curves.logarithm(other, first))
    solved: list[tuple[CurveProduct, Function]] = []
    found, span = [], LinearSpan(flow.field)
    for product in curves.products:
        known = [e.rate for h, e in solved if _is_within(e, h, product, curves.degree)]
        for new in _solutions(curves, product, allowed, known):
            solved.append((product, new))
            relation = span.add(new.rate)
            if relation is None or integrals.add(
                Combination([(c, solved[j][1]) for j, c in relation.items()])
            ):
                found.append(new)
    integrals.confirm()
    return found


def _is_within(earlier: Function, own: CurveProduct, product: CurveProduct, degree: int) -> bool:
    """Whether an exponent can be written over another denominator, within the degree."""
    fits = sparse.degree_of(earlier.above) + product.degree - own.degree <= degree
    return fits and Counter(own.factors) <= Counter(product.factors)


def _solutions(
    curves: Curves, product: CurveProduct, allowed: Sequence[Sparse], known: Sequence[Sparse]
) -> Iterator[Function]:
    """Those over one denominator whose cofactors are independent of the known ones."""
    flow, reduction = curves.flow, curves.reduction
    monomials = sparse.up_to_degree(flow.dimension, curves.degree)
    images = [reduction(rate) * product.image for rate in allowed]
    images += reduction.defects(monomials, reduction(product.cofactor))
    span = LinearSpan(flow.field, known)
    constant = rank([p.image for p in curves.sharing(product.key, curves.degree)], reduction.place)
    if len(images) - rank(images, reduction.place) <= constant + len(span):
        return
    below = curves.expanded(product)
    below = sparse.scaled(below, sparse.tidying(below))
    columns = [sparse.multiply(rate, below) for rate in allowed]
    columns += [flow.defect({m: flow.field.one}, product.cofactor) for m in monomials]
    for relation in reduction.relations(columns):
        parts = [sparse.scaled(allowed[j], -c) for j, c in relation.items() if j < len(allowed)]
        if span.add(cofactor := sparse.add(*parts)) is None:
            above = {
                monomials[j - len(allowed)]: c for j, c in relation.items() if j >= len(allowed)
            }
            scale = sparse.tidying(above)
            above, cofactor = sparse.scaled(above, scale), sparse.scaled(cofactor, scale)
            yield Function(FunctionShape.PLAIN, above, below, cofactor)
