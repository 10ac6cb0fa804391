"""Exponential factors exp(g/h), where h is a product of the listed curves.

If h has the cofactor k, then D(g/h) = ℓ means Dg - k·g = ℓ·h, which is linear in g and ℓ. A
multiple curve gives an h that is not constant, and a multiple line at infinity gives h = 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.invariants import sparse
from darboux.tasks.invariants.curves import CurveProduct, Curves
from darboux.tasks.invariants.reductions import Gradients
from darboux.tasks.invariants.sparse import Sparse


@dataclass(frozen=True)
class Exponential:
    """exp(above/below), whose exponent has the derivative `cofactor`."""

    above: Sparse
    below: Sparse
    cofactor: Sparse


def exponential_factors(curves: Curves) -> list[Exponential]:
    """Those with g and h up to the degree of the search, and ℓ of a lower degree than the flow.

    ℓ may also hold a multiple of the flow's denominator, which stands for the time. A factor is
    left out if, up to rational integrals that are known, its exponent combines earlier ones.
    """
    flow, reduction = curves.flow, curves.reduction
    allowed = [{m: flow.field.one} for m in sparse.up_to_degree(flow.dimension, flow.degree - 1)]
    if sparse.degree_of(flow.denominator) >= flow.degree:
        allowed.append(flow.denominator)
    integrals = Gradients(reduction)
    for first, *others in curves.pencils:
        for other in others:
            integrals.add([integrals.of_quotient(other.image, first.image)])
    solved: list[tuple[CurveProduct, Exponential]] = []
    found, gradients, span = [], [], sparse.SparseSpan(flow.field)
    for product in curves.products:
        known = [e.cofactor for h, e in solved if _is_within(e, h, product, curves.degree)]
        for new in _solutions(curves, product, allowed, known):
            solved.append((product, new))
            gradients.append(integrals.of_quotient(reduction(new.above), reduction(new.below)))
            relation = span.add(new.cofactor)
            if relation is None or integrals.add(gradients, reduction.images(relation)):
                found.append(new)
    return found


def _is_within(earlier: Exponential, own: CurveProduct, product: CurveProduct, degree: int) -> bool:
    """Whether an exponent can be written over another denominator, within the degree."""
    fits = sparse.degree_of(earlier.above) + product.degree - own.degree <= degree
    return fits and Counter(own.factors) <= Counter(product.factors)


def _solutions(
    curves: Curves, product: CurveProduct, allowed: Sequence[Sparse], known: Sequence[Sparse]
) -> Iterator[Exponential]:
    """Those over one denominator whose cofactors are independent of the known ones."""
    flow, reduction = curves.flow, curves.reduction
    monomials = sparse.up_to_degree(flow.dimension, curves.degree)
    images = [reduction(rate) * product.image for rate in allowed]
    images += reduction.defects(monomials, reduction(product.cofactor))
    span = sparse.SparseSpan(flow.field, known)
    constant = reduction.rank([p.image for p in curves.sharing(product.key, curves.degree)])
    if len(images) - reduction.rank(images) <= constant + len(span):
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
            yield Exponential(sparse.scaled(above, scale), below, sparse.scaled(cofactor, scale))
