"""A flow modulo a prime, at random values of its parameters.

A rank can only fall in such an image. So the image proves that vectors are independent, and that a
kernel has at most some dimension. Whatever it finds to exist is then computed exactly.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from flint import nmod_mat, nmod_mpoly

from darboux.tasks.algebra.polynomials import numbered
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.algebra.residues import WORD, Place, faithful_places
from darboux.tasks.invariants import sparse
from darboux.tasks.invariants.flows import Flow
from darboux.tasks.invariants.sparse import Relation, Sparse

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

    def _matrix(self, columns: Sequence[Image]) -> nmod_mat:
        rows: dict[object, int] = {}
        entries = [
            (rows.setdefault(m, len(rows)), j, c)
            for j, column in enumerate(columns)
            for m, c in zip(column.monoms(), column.coeffs(), strict=True)
        ]
        matrix = nmod_mat(len(rows), len(columns), self.prime)
        for i, j, c in entries:
            matrix[i, j] = c
        return matrix

    def rank(self, columns: Sequence[Image]) -> int:
        """A lower bound for the rank of the polynomials that these are the images of."""
        return int(self._matrix(columns).rank())

    def nullity(self, monomials: Sequence[Monomial], cofactor: Sparse) -> int:
        """An upper bound for the dimension of the polynomials in the monomials with a cofactor."""
        return len(monomials) - self.rank(self.defects(monomials, self(cofactor)))

    def relations(self, columns: Sequence[Sparse]) -> list[Relation]:
        """The exact `sparse.relations`. Those columns are tried first that the image relates."""
        basis, count = self._matrix(list(map(self, columns))).nullspace()
        used = [j for j in range(len(columns)) if any(int(basis[j, i]) for i in range(count))]
        found = sparse.relations(self.flow.field, [columns[j] for j in used])
        if len(found) < count:
            return sparse.relations(self.flow.field, columns)
        return [{used[j]: c for j, c in relation.items()} for relation in found]

    def kernel(self, monomials: Sequence[Monomial], cofactor: Sparse) -> list[Sparse]:
        """The exact reduced basis of the polynomials in the monomials that have this cofactor.

        Its members are monic, and in the order of their leading monomials.
        """
        columns = [self.flow.defect({m: self.flow.field.one}, cofactor) for m in monomials]
        return [{monomials[j]: c for j, c in r.items()} for r in self.relations(columns)]
