"""The Darboux polynomials up to a degree, from which all others are made.

Those of one cofactor form a vector space. Degree by degree, the list gains what that space holds
beyond the products of earlier entries. So each entry is irreducible, and every Darboux polynomial
is a linear combination of products of entries.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.linear import LinearSpan, independent, rank
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.cofactors import CofactorSearch
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.functions import Combination, Function, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentSet
from darboux.tasks.methods.invariants.reductions import Image, ModularFlow
from darboux.tasks.methods.invariants.sparse import Sparse
from darboux.tasks.methods.invariants.splitting import Splitting


@dataclass(frozen=True)
class Curve:
    """A monic irreducible Darboux polynomial. Beyond the plane it defines a hypersurface."""

    polynomial: Sparse
    cofactor: Sparse


@dataclass(frozen=True)
class CurveProduct:
    """A product of the listed curves."""

    factors: tuple[int, ...]  # their positions, ascending, each as often as it occurs
    degree: int
    cofactor: Sparse
    image: Image

    @functools.cached_property
    def key(self) -> str:
        """A text that all products with this cofactor share."""
        return sparse.key_of(self.cofactor)


class Curves:
    """The list for one flow. Its `flow` is over a field that holds all the coefficients."""

    def __init__(self, flow: Flow, degree: int, engines: Engines) -> None:
        self.base, self.degree = flow.field, degree
        self.splitting, self.reduction = Splitting(flow.field), ModularFlow(flow)
        self.listed: list[Curve] = []
        self.products: list[CurveProduct] = []  # up to the degree, and the lowest first
        self._multiply_out()
        search = CofactorSearch(flow, degree, engines)
        for size in range(1, degree + 1):
            cofactors = self._cofactors(search, size)
            new = [curve for cofactor in cofactors for curve in self._beyond(cofactor, size)]
            if new:
                self.listed += sorted(new, key=_simplicity)
                self._multiply_out()

    @property
    def flow(self) -> Flow:
        """The flow, over the field of the coefficients."""
        return self.reduction.flow

    def expanded(self, product: CurveProduct) -> Sparse:
        """The polynomial that a product is."""
        factors = (self.listed[j].polynomial for j in product.factors)
        return functools.reduce(sparse.multiply, factors, self.flow.one)

    def sharing(self, key: str, degree: int) -> list[CurveProduct]:
        """The products up to a degree that have the cofactor with this key."""
        return [product for product in self._by_key.get(key, ()) if product.degree <= degree]

    def _multiply_out(self) -> None:
        products = [CurveProduct((), 0, {}, self.reduction(self.flow.one))]
        for j, curve in enumerate(self.listed):
            size, image = sparse.degree_of(curve.polynomial), self.reduction(curve.polynomial)
            for p in products:  # the loop comes to those that it appends, too
                if p.degree + size <= self.degree:
                    cofactor = sparse.add(p.cofactor, curve.cofactor)
                    products.append(
                        CurveProduct((*p.factors, j), p.degree + size, cofactor, p.image * image)
                    )
        self.products = sorted(products, key=lambda p: (p.degree, len(p.factors), p.factors))
        self._by_key: dict[str, list[CurveProduct]] = {}
        for product in self.products:
            self._by_key.setdefault(product.key, []).append(product)

    def _cofactors(self, search: CofactorSearch, degree: int) -> list[Sparse]:
        """The candidates of one degree. The field grows to hold those that no product has."""
        known = [first.cofactor for first, *_ in self._by_key.values()]
        lower = [first.cofactor for first, *_ in self._by_key.values() if first.degree <= degree]
        found, orbits = search.of_degree(degree, self.flow.field, lower)
        for orbit in orbits:
            members = [
                k for k in known if len(orbit.minimal) > 2 and orbit.holds(k, self.flow.field)
            ]
            found += members or map(orbit.at, self.splitting.roots(orbit.minimal))
        if (field := self.splitting.field) is not self.flow.field:
            self.reduction = ModularFlow(self.flow.over(field))
            self.listed = [
                Curve(sparse.lifted(c.polynomial, field), sparse.lifted(c.cofactor, field))
                for c in self.listed
            ]
            self._multiply_out()
        return list(
            {sparse.key_of(k): k for k in (sparse.lifted(k, field) for k in found)}.values()
        )

    def _beyond(self, cofactor: Sparse, degree: int) -> Iterator[Curve]:
        """With the products, these span the polynomials of a cofactor up to a degree."""
        products = self.sharing(sparse.key_of(cofactor), degree)
        monomials = sparse.up_to_degree(self.flow.dimension, degree)
        known = rank([p.image for p in products], self.reduction.place)
        if self.reduction.nullity(monomials, cofactor) > known:
            expanded = (sparse.by_degree(self.expanded(p)) for p in products)
            reached = LinearSpan(self.flow.field, expanded).leading
            for f in self.reduction.kernel(monomials, cofactor):
                if max(map(sparse.graded, f)) not in reached:
                    yield Curve(f, cofactor)

    @functools.cached_property
    def pencils(self) -> list[list[CurveProduct]]:
        """Independent products with one cofactor, whose quotients are new rational integrals."""
        found, integrals = [], IndependentSet(self.reduction)
        exponents = LinearSpan(self.flow.field)
        for degree in range(1, self.degree + 1):
            for key in dict.fromkeys(p.key for p in self.products if p.degree == degree):
                first, *others = members = self.sharing(key, degree)
                # A product of powers of earlier quotients is not new.
                new = [p for p in others if exponents.add(self._exponents(p, first)) is None]
                if sum(integrals.add(self.logarithm(p, first)) for p in new):
                    found.append(self._independent(members))
        integrals.confirm()
        return found

    def _exponents(self, above: CurveProduct, below: CurveProduct) -> Sparse:
        one = self.flow.field.one
        return sparse.summed(
            [*(((j,), one) for j in above.factors), *(((j,), -one) for j in below.factors)]
        )

    def logarithm(self, above: CurveProduct, below: CurveProduct) -> Combination:
        """That of the quotient of two products."""
        pairs = ((e, self.listed[j]) for (j,), e in self._exponents(above, below).items())
        one, shape = self.flow.one, FunctionShape.LOG
        return Combination([(e, Function(shape, c.polynomial, one, c.cofactor)) for e, c in pairs])

    def _independent(self, products: list[CurveProduct]) -> list[CurveProduct]:
        return [products[j] for j in independent(map(self.expanded, products), self.flow.field)]


def _simplicity(curve: Curve) -> tuple[int, list[list[int]], str]:
    """Short ones first, and x before y."""
    monomials = sorted(curve.polynomial, key=sparse.graded, reverse=True)
    return len(monomials), [[-e for e in m] for m in monomials], sparse.key_of(curve.polynomial)
