"""A flow modulo a prime, at random values of its parameters.

A rank can only fall in such an image. So the image proves that vectors are independent, and that a
kernel has at most some dimension. Whatever it finds to exist is then computed exactly.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import flint

from darboux.tasks.algebra.linear import Relation, kernel, rank
from darboux.tasks.algebra.polynomials import (
    Monomial,
)
from darboux.tasks.algebra.residues import WORD, Place, faithful_places
from darboux.tasks.dynamics.vector_fields import VectorField
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    by_degree,
    combined,
)

Image: TypeAlias = flint.nmod_mpoly
Element: TypeAlias = Any  # of a finite field


def good_places(flow: Flow, below: int = WORD) -> Iterator[Place]:
    """Those at which no coefficient of the flow is lost.

    The coefficients seed the choice. A fixed prime would divide a denominator of the curves of some
    systems, as p does for x' = x, y' = x + (p + 1)·y.
    """
    values = [c for p in (*flow.velocities, flow.denominator) for c in p.terms.values()]
    return faithful_places(flow.field, values, below)


class ModularFlow:
    """The image of a flow at one place of its field."""

    def __init__(self, flow: Flow, place: Place | None = None) -> None:
        self.flow, self.place = flow, place or next(good_places(flow))
        self.prime = self.place.prime
        self.ring = self.place.ring(*flow.field.variables)
        self.vector_field = VectorField(list(map(self, flow.velocities)))
        self._derived: dict[Monomial, tuple[Image, Image]] = {}

    def __call__(self, p: Polynomial) -> Image:
        return self.place.image(p, self.ring)

    def defects(self, monomials: Sequence[Monomial], cofactor: Image) -> list[Image]:
        """Dm - cofactor·m for each monomial m."""
        for m in monomials:
            if m not in self._derived:
                p = self.ring.from_dict({m: 1})
                self._derived[m] = p, self.vector_field.derive(p)
        return [slope - cofactor * p for p, slope in map(self._derived.__getitem__, monomials)]

    def nullity(self, monomials: Sequence[Monomial], cofactor: Polynomial) -> int:
        """An upper bound for the dimension of the polynomials in the monomials with a cofactor."""
        return len(monomials) - rank(self.defects(monomials, self(cofactor)), self.place)

    def relations(self, columns: Sequence[Polynomial]) -> list[Relation]:
        """The exact `linear.kernel`."""
        return self._lifted(list(map(self, columns)), columns.__getitem__)

    def _lifted(
        self, images: Sequence[Image], column: Callable[[int], Polynomial]
    ) -> list[Relation]:
        """Those columns are tried first that the image relates."""
        modular = list(kernel([image.to_dict() for image in images], self.place))
        used = sorted({j for relation in modular for j in relation})
        found = list(kernel([by_degree(column(j)) for j in used], self.flow.field))
        if len(found) < len(modular):
            return list(kernel([by_degree(column(j)) for j in range(len(images))], self.flow.field))
        return [{used[j]: c for j, c in relation.items()} for relation in found]

    def kernel(self, monomials: Sequence[Monomial], cofactor: Polynomial) -> list[Polynomial]:
        """The exact reduced basis of the polynomials in the monomials that have this cofactor.

        Its members are monic, and in the order of their leading monomials.
        """
        unknown = list(map(self.flow.field.monomial, monomials))
        images = self.defects(monomials, self(cofactor))
        found = self._lifted(images, lambda j: self.flow.defect(unknown[j], cofactor))
        return [combined(relation, unknown) for relation in found]


class FiniteField:
    """An extension of the integers modulo a prime. Its polynomials also serve as power series."""

    def __init__(self, prime: int, degree: int) -> None:
        self.numbers: Any = flint.fq_default_ctx(prime, degree)
        self.ring: Any = flint.fq_default_poly_ctx(self.numbers)
        self._roots: dict[tuple[Element, ...], list[Element]] = {}

    def roots(self, p: Any) -> list[Element]:
        """Each as often as it occurs, in a fixed order."""
        if p.degree() == 1:
            return [-p[0] / p[1]]
        row = tuple(p.coeffs())
        if row not in self._roots:
            found = self._search(p)
            while row not in self._roots:  # the conjugate polynomials have the conjugate roots
                self._roots[row] = sorted(found, key=lambda root: root.to_list())
                row, found = tuple(c.frobenius() for c in row), [r.frobenius() for r in found]
        return list(self._roots[row])

    def _search(self, p: Any) -> list[Element]:
        """Factoring modulo the prime, where that is possible, is far quicker than in the field."""
        digits, pieces = [c.to_list() for c in p.coeffs()], [(p, 1)]
        if not any(any(c[1:]) for c in digits):
            factors = flint.nmod_poly([c[0] for c in digits], int(self.numbers.prime())).factor()[1]
            pieces = [
                (self.ring(list(map(int, f.coeffs()))), count)
                for f, count in factors
                if self.numbers.degree() % f.degree() == 0
            ]
        return [root for f, count in pieces for root, e in f.roots() for _ in range(count * e)]
