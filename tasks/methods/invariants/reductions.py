"""A flow modulo a prime, at random values of its parameters.

A rank can only fall in such an image. So the image proves that vectors are independent, and that a
kernel has at most some dimension. Whatever it finds to exist is then computed exactly.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from flint import nmod_mpoly

from darboux.tasks.algebra.linear import Relation, kernel, rank
from darboux.tasks.algebra.polynomials import numbered
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.algebra.residues import WORD, Place, faithful_places
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.sparse import Sparse

Image: TypeAlias = nmod_mpoly


def good_places(flow: Flow, below: int = WORD) -> Iterator[Place]:
    """Those at which no coefficient of the flow is lost.

    The coefficients seed the choice. A fixed prime would divide a denominator of the curves of some
    systems, as p does for x' = x, y' = x + (p + 1)·y.
    """
    values = [c for p in (*flow.velocities, flow.denominator) for c in p.values()]
    return faithful_places(flow.field, values, below)


class ModularFlow:
    """The image of a flow at one place of its field."""

    def __init__(self, flow: Flow, place: Place | None = None) -> None:
        self.flow, self.place = flow, place or next(good_places(flow))
        self.prime = self.place.prime
        self.ring = self.place.ring(*numbered("x", flow.dimension))
        self._velocities = list(map(self, flow.velocities))
        self._derived: dict[Monomial, tuple[Image, Image]] = {}

    def __call__(self, p: Sparse) -> Image:
        return self.ring.from_dict({m: self.place(c) for m, c in p.items()})

    def defects(self, monomials: Sequence[Monomial], cofactor: Image) -> list[Image]:
        """Dm - cofactor·m for each monomial m."""
        for m in monomials:
            if m not in self._derived:
                p = self.ring.from_dict({m: 1})
                parts = (v * p.derivative(j) for j, v in enumerate(self._velocities))
                self._derived[m] = p, sum(parts, p * 0)
        return [slope - cofactor * p for p, slope in map(self._derived.__getitem__, monomials)]

    def nullity(self, monomials: Sequence[Monomial], cofactor: Sparse) -> int:
        """An upper bound for the dimension of the polynomials in the monomials with a cofactor."""
        return len(monomials) - rank(self.defects(monomials, self(cofactor)), self.place)

    def relations(self, columns: Sequence[Sparse]) -> list[Relation]:
        """The exact `linear.kernel`. Those columns are tried first that the image relates."""
        modular = list(kernel([self(column).to_dict() for column in columns], self.place))
        used = sorted({j for relation in modular for j in relation})
        found = list(kernel([sparse.by_degree(columns[j]) for j in used], self.flow.field))
        if len(found) < len(modular):
            return list(kernel(list(map(sparse.by_degree, columns)), self.flow.field))
        return [{used[j]: c for j, c in relation.items()} for relation in found]

    def kernel(self, monomials: Sequence[Monomial], cofactor: Sparse) -> list[Sparse]:
        """The exact reduced basis of the polynomials in the monomials that have this cofactor.

        Its members are monic, and in the order of their leading monomials.
        """
        columns = [self.flow.defect({m: self.flow.field.one}, cofactor) for m in monomials]
        return [{monomials[j]: c for j, c in r.items()} for r in self.relations(columns)]
