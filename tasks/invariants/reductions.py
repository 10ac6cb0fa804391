"""A flow modulo a prime, at random values of its parameters.

A rank can only fall in such an image. So the image proves that vectors are independent, and that a
kernel has at most some dimension. Whatever it finds to exist is then computed exactly.
"""

import functools
import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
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


@functools.cache
def _prime_below(bound: int) -> int:
    return next(n for n in range(bound - 1, 1, -1) if fmpz(n).is_prime())


def places(field: FunctionField) -> Iterator[Place]:
    """Homomorphisms from the field to the integers modulo one large prime after another."""
    chance, prime = random.Random(0), 2**62
    steps = [(name, coefficients(p, name)) for name, p in reversed(field.relations.items())]
    while True:
        prime = _prime_below(prime)
        images = {name: chance.randrange(prime) for name in field.free}
        for name, parts in steps:
            roots = nmod_poly(list(map(Place(prime, images), parts)), prime).roots()
            if not roots:
                break
            images[name] = min(int(root) for root, _ in roots)
        else:
            yield Place(prime, images)


def residue(place: Place, value: Scalar) -> int:
    """The image of an element of the field."""
    above = place(value.numerator)
    if value.denominator.is_one():
        return above
    return above * pow(place(value.denominator), -1, place.prime) % place.prime


class ModularFlow:
    """The image of a flow at one place of its field."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.place = flow, next(places(flow.field))
        self.prime = self.place.prime
        self.ring = nmod_mpoly_ctx.get(numbered("x", flow.dimension), modulus=self.prime)
        self._velocities = list(map(self, flow.velocities))
        self._derived: dict[Monomial, tuple[Image, Image]] = {}

    def __call__(self, p: Sparse) -> Image:
        return self.ring.from_dict({m: residue(self.place, c) for m, c in p.items()})

    def images(self, relation: Relation) -> dict[int, int]:
        """The images of the coefficients."""
        return {j: residue(self.place, c) for j, c in relation.items()}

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


class Gradients:
    """Functions that are proved independent, by their gradients at one random point."""

    def __init__(self, reduction: ModularFlow) -> None:
        chance, self.prime = random.Random(1), reduction.prime
        self._point = [chance.randrange(self.prime) for _ in reduction.flow.velocities]
        self._rows: list[list[int]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def jet(self, p: Image) -> tuple[int, list[int]]:
        """The value and the gradient of a polynomial."""
        slopes = (p.derivative(j) for j in range(len(self._point)))
        return int(p(*self._point)), [int(slope(*self._point)) for slope in slopes]

    def of_quotient(self, above: Image, below: Image) -> list[int]:
        """The gradient of above/below."""
        (a, da), (b, db) = self.jet(above), self.jet(below)
        scale = pow(b, -2, self.prime)
        return [(u * b - a * v) * scale for u, v in zip(da, db, strict=True)]

    def add(self, gradients: Sequence[list[int]], factors: Mapping[int, int] | None = None) -> bool:
        """Take in a combination of gradients, by default their sum, if it is independent."""
        weights = factors or dict(zip(range(len(gradients)), itertools.repeat(1)))
        row = [
            sum(c * gradients[j][i] for j, c in weights.items()) % self.prime
            for i in range(len(self._point))
        ]
        is_new = bool(nmod_mat([*self._rows, row], self.prime).rank() > len(self._rows))
        if is_new:
            self._rows.append(row)
        return is_new
