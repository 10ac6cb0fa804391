"""Decides a normal form of a stratum: by an integral, or by the exact variational equations.

A form may be a curve of potentials. The equations then leave some of its points, which are decided
in their turn. This is step 4 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    graded_ring,
    move,
    numbered,
    substitute,
)
from darboux.tasks.algebra.primes import dimension, minimal_primes
from darboux.tasks.algebra.subfields import canonical_point
from darboux.tasks.galois.orbits import with_eigenvalue
from darboux.tasks.galois.variational.conditions import surviving_components
from darboux.tasks.galois.variational.expansions import LocalPotential, series_of
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.methods.classify.degrees.deciding import MOST_MOMENTA
from darboux.tasks.methods.classify.local_tests import (
    cheap_eigenvalues,
    isotropic_powers,
    on_the_axis,
)
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.presentation import written

# The degrees of the normal form that are tried. One potential has the monodromy to fall back on.
CURVE_DEGREES, POINT_DEGREES = (4, 6, 8), (4, 6)
_MOST_CONJUGATES = 4  # over a larger field, the monodromy is quicker


def survivors(
    k: int, form: NormalForm, spectrum: Sequence[Fraction]
) -> Iterator[tuple[NormalForm, int | None]]:
    """Forms that hold every integrable member of this one.

    Each that is known to be integrable comes with the degree of an integral in the momenta.
    """
    general = written(k, form)
    search = ShapeSearch(general.polar.potential(general.scale)) if general.polar else None
    if search and (shape := search.least(2)):
        yield form, shape.momenta
    elif (left := _cut(k, form, spectrum)) is None:
        shape = search.least(MOST_MOMENTA) if search else None
        yield form, shape.momenta if shape else None
    else:
        for prime in left:
            yield from survivors(k, _restricted(form, prime), spectrum)


def _cut(k: int, form: NormalForm, spectrum: Sequence[Fraction]) -> list[Ideal] | None:
    """The smaller sets that the conditions at some Darboux point leave. None if none gives any."""
    if form.conjugates > _MOST_CONJUGATES:
        return None
    cheap = cheap_eigenvalues(k, spectrum)
    sheets = [_Sheets(k, form, eigenvalue) for eigenvalue in cheap[: 1 if form.is_finite else None]]
    for order, each in itertools.product(
        POINT_DEGREES if form.is_finite else CURVE_DEGREES, sheets
    ):
        for sheet in each.primes:
            left = surviving_components(each.expansion(sheet, order), sheet, range(3, order + 1))
            if left != [sheet]:
                return [singular.groebner(prime, each.unknowns) for prime in left]
    return None


class _Sheets:
    """The members of a form, each with one of its Darboux points of a given eigenvalue.

    The point is u = root. Each of `primes` is an irreducible set of such pairs that covers every
    member, so its conditions alone are necessary.
    """

    def __init__(self, k: int, form: NormalForm, eigenvalue: Fraction) -> None:
        self.k, self.form = k, form
        self.unknowns = (*numbered("inverse", len(form.blocks)), "root", "unit")
        ring, line = graded_ring(*self.unknowns, *form.ideal.variables), form.blocks.values()
        *self.inverses, self.root, self.i = ring.gens()[: len(self.unknowns)]
        d, gap = with_eigenvalue(k, form.model.k0, form.blocks, eigenvalue)
        d, gap, *values = (substitute(q, {"u": self.root}, ring) for q in (d, gap, *line))
        equations = [d, gap, self.i**2 + 1, *form.ideal.generators]
        equations += [value * w - 1 for value, w in zip(values, self.inverses, strict=True)]
        found = minimal_primes(singular.groebner(Ideal.of(ring.names(), equations)))
        size = dimension(singular.groebner(form.ideal))
        self.primes = [prime for prime in found if dimension(prime) == size]

    def expansion(self, sheet: Ideal, order: int) -> LocalPotential:
        """That of the members of one sheet at their point."""
        ring = graded_ring("y", *sheet.variables)
        y, root, i = ring.gen(0), move(self.root, ring), move(self.i, ring)
        factors = list(isotropic_powers(self.k, self.form.model, y, i))
        for (m, block), inverse in zip(self.form.blocks.items(), self.inverses, strict=True):
            factors.append((on_the_axis(block, root, y, i) * move(inverse, ring), m))
        return LocalPotential.of_series(self.k, series_of(factors, sheet, order))


def _restricted(form: NormalForm, prime: Ideal) -> NormalForm:
    """The members of a form on a smaller set. Conjugate points are written with one root t."""
    if not points.is_finite(prime):
        return NormalForm(form.model, prime, form.blocks)
    (solved,) = points.solve(prime)
    point = canonical_point(solved.minimal_polynomial, solved.coordinates())
    return NormalForm.at_point(form.model, form.blocks, point)
