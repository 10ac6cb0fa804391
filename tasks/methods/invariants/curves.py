"""The Darboux polynomials up to a degree, from which all others are made.

Those of one cofactor form a vector space. Degree by degree, the list gains what that space holds
beyond the products of earlier entries. So each entry is irreducible, and every Darboux polynomial
is a linear combination of products of entries.
"""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.linear import RATIONALS, LinearSpan, independent, rank
from darboux.tasks.algebra.polynomials import monomials_up_to
from darboux.tasks.methods.invariants.cofactors import CofactorSearch
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.functions import BuiltFunction, Combination
from darboux.tasks.methods.invariants.independence import IndependentIntegrals
from darboux.tasks.methods.invariants.modular import Image, ModularFlow
from darboux.tasks.methods.invariants.splitting import Splitting
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    by_degree,
    graded,
)


@dataclass(frozen=True)
class Curve:
    """A monic irreducible Darboux polynomial. Beyond the plane it defines a hypersurface."""

    polynomial: Polynomial
    cofactor: Polynomial


@dataclass(frozen=True)
class CurveProduct:
    """A product of the listed curves."""

    factors: tuple[int, ...]  # their positions, ascending, each as often as it occurs
    degree: int
    cofactor: Polynomial
    image: Image

    def over(self, below: "CurveProduct") -> dict[int, int]:
        """The exponents in a quotient, by the positions of the curves."""
        exponents = Counter(self.factors)
        exponents.subtract(below.factors)
        return {j: e for j, e in exponents.items() if e}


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

    def expanded(self, product: CurveProduct) -> Polynomial:
        """The polynomial that a product is."""
        factors = (self.listed[j].polynomial for j in product.factors)
        return functools.reduce(Scalar.__mul__, factors, self.flow.field.one)

    def sharing(self, cofactor: Polynomial, degree: int) -> list[CurveProduct]:
        """The products up to a degree that have this cofactor."""
        return [p for p in self._by_cofactor.get(cofactor, ()) if p.degree <= degree]

    def _multiply_out(self) -> None:
        field = self.flow.field
        products = [CurveProduct((), 0, field.zero, self.reduction(field.one))]
        for j, curve in enumerate(self.listed):
            size, image = curve.polynomial.degree, self.reduction(curve.polynomial)
            for p in products:  # the loop comes to those that it appends, too
                if p.degree + size <= self.degree:
                    cofactor = p.cofactor + curve.cofactor
                    products.append(
                        CurveProduct((*p.factors, j), p.degree + size, cofactor, p.image * image)
                    )
        self.products = sorted(products, key=lambda p: (p.degree, len(p.factors), p.factors))
        self._by_cofactor: dict[Polynomial, list[CurveProduct]] = {}
        for product in self.products:
            self._by_cofactor.setdefault(product.cofactor, []).append(product)

    def _cofactors(self, search: CofactorSearch, degree: int) -> list[Polynomial]:
        """The candidates of one degree. The field grows to hold those that no product has."""
        lower = [k for k, (first, *_) in self._by_cofactor.items() if first.degree <= degree]
        found, orbits = search.of_degree(degree, self.flow.field, lower)
        for orbit in orbits:
            members = [k for k in self._by_cofactor if orbit.size > 1 and orbit.holds(k)]
            found += members or map(orbit.at, self.splitting.roots(orbit.minimal))
        if (field := self.splitting.field) is not self.flow.field:
            self.reduction = ModularFlow(self.flow.over(field))
            self.listed = [
                Curve(field.take(c.polynomial), field.take(c.cofactor)) for c in self.listed
            ]
            self._multiply_out()
        return list(dict.fromkeys(map(field.take, found)))

    def _beyond(self, cofactor: Polynomial, degree: int) -> Iterator[Curve]:
        """With the products, these span the polynomials of a cofactor up to a degree."""
        products = self.sharing(cofactor, degree)
        monomials = monomials_up_to(self.flow.dimension, degree)
        known = rank([p.image for p in products], self.reduction.place)
        if self.reduction.nullity(monomials, cofactor) > known:
            expanded = (by_degree(self.expanded(p)) for p in products)
            reached = LinearSpan(self.flow.field, expanded).leading
            for f in self.reduction.kernel(monomials, cofactor):
                if max(map(graded, f.terms)) not in reached:
                    yield Curve(f, cofactor)

    @functools.cached_property
    def pencils(self) -> list[list[CurveProduct]]:
        """Independent products with one cofactor, whose quotients are new rational integrals."""
        found, integrals = [], IndependentIntegrals(self.reduction)
        exponents = LinearSpan(RATIONALS)
        for degree in range(1, self.degree + 1):
            for cofactor in dict.fromkeys(p.cofactor for p in self.products if p.degree == degree):
                first, *others = members = self.sharing(cofactor, degree)
                # A product of powers of earlier quotients is not new.
                new = [p for p in others if exponents.add(p.over(first)) is None]
                if sum(integrals.add(self.logarithm(p, first)) for p in new):
                    found.append(self._independent(members))
        integrals.confirm()
        return found

    def logarithm(self, above: CurveProduct, below: CurveProduct) -> Combination:
        """That of the quotient of two products."""
        pairs = ((self.flow.field(e), self.listed[j]) for j, e in above.over(below).items())
        return Combination(
            [(e, BuiltFunction.logarithm(c.polynomial, c.cofactor)) for e, c in pairs]
        )

    def _independent(self, products: list[CurveProduct]) -> list[CurveProduct]:
        vectors = (self.expanded(product).terms for product in products)
        return [products[j] for j in independent(vectors, self.flow.field)]


def _simplicity(curve: Curve) -> tuple[int, list[list[int]], str]:
    """Short ones first, and x before y."""
    monomials = sorted(curve.polynomial.terms, key=graded, reverse=True)
    texts = [c.to_json() for _, c in sorted(curve.polynomial.terms.items())]
    return len(monomials), [[-e for e in m] for m in monomials], str(texts)
