"""A flow modulo a prime, at random values of its parameters.

A rank can only fall in such an image. So the image proves that vectors are independent, and that a
kernel has at most some dimension. Whatever it finds to exist is then computed exactly.
"""

import random
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from flint import fmpz, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import coefficients, numbered
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.algebra.residues import Place
from darboux.tasks.invariants import sparse
from darboux.tasks.invariants.flows import Flow
from darboux.tasks.invariants.sparse import Relation, Sparse

Image: TypeAlias = nmod_mpoly

_LARGEST = 2**62


def places(
    field: FunctionField, values: Sequence[Scalar], below: int = _LARGEST
) -> Iterator[Place]:
    """Homomorphisms from the field to the integers modulo one large prime after another.

    Each of the values has an image, which is zero only if the value is. Each generator goes to a
    simple root, so the field embeds in the p-adic numbers.

    The values seed the choice. A fixed prime would divide a denominator of the curves of some
    systems, as p does for x' = x, y' = x + (p + 1)·y.
    """
    parts = [part for c in values if c for part in (c.numerator, c.denominator)]
    given = [*parts, *field.relations.values()]
    denominators = {int(c.q) for p in given for c in p.coeffs()}
    chance = random.Random(str(sorted(map(str, given))))
    steps = [(name, coefficients(p, name)) for name, p in reversed(field.relations.items())]
    while True:
        prime = chance.randrange(below // 2, below) | 1
        if not fmpz(prime).is_prime() or not all(d % prime for d in denominators):
            continue
        images = {name: chance.randrange(prime) for name in field.free}
        for name, row in steps:
            roots = nmod_poly(list(map(Place(prime, images), row)), prime).roots()
            if not (simple := [int(root) for root, count in roots if count == 1]):
                break
            images[name] = min(simple)
        else:
            if all(map(place := Place(prime, images), parts)):
                yield place


def good_places(flow: Flow, below: int = _LARGEST) -> Iterator[Place]:
    """Those for the coefficients of a flow."""
    values = [c for p in (*flow.velocities, flow.denominator) for c in p.values()]
    return places(flow.field, values, below)


def residue(place: Place, value: Scalar) -> int:
    """The image of an element of the field."""
    above = place(value.numerator)
    if value.denominator.is_one():
        return above
    return above * pow(place(value.denominator), -1, place.prime) % place.prime


class ModularFlow:
    """The image of a flow at one place of its field."""

    def __init__(self, flow: Flow, place: Place | None = None) -> None:
        self.flow, self.place = flow, place or next(good_places(flow))
        self.prime = self.place.prime
        self.ring = nmod_mpoly_ctx.get(numbered("x", flow.dimension), modulus=self.prime)
        self._velocities = list(map(self, flow.velocities))
        self._derived: dict[Monomial, tuple[Image, Image]] = {}

    def __call__(self, p: Sparse) -> Image:
        return self.ring.from_dict({m: residue(self.place, c) for m, c in p.items()})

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
