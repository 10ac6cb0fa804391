"""Whether a family takes a model."""

import itertools
import random
from collections.abc import Mapping

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import (
    Poly,
    degree,
    lex_ring,
    variable,
)
from darboux.tasks.algebra.primes import inverting, specialise
from darboux.tasks.methods.homogeneous.strata.equations import monic_unknown, unknown_block_names
from darboux.tasks.methods.homogeneous.strata.incidence import incidence_systems
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, at_point

# Bounds on the effort where the answer only saves later work.
_MOST_SAMPLE_POINTS = 24
_LARGEST_BLOCK = 5


def may_take(family: Family, model: Model) -> bool:
    """Whether some member of the family may have this model.

    False is a proof that none has. For an exceptional model, which has no later step to decide it,
    True is a proof as well.
    """
    names = unknown_block_names(model)
    ring = lex_ring("u", *itertools.chain(*names.values()))
    blocks = {m: monic_unknown(names[m], ring) for m in names}
    constants = [variable(ring, group[0]) for group in names.values()]
    unknowns = Ideal.of(ring.names()[1:], ())
    return any(
        _has_non_degenerate_point(piece, blocks, model.is_exceptional)
        for system in incidence_systems(family, model.k0, blocks, unknowns, constants)
        for piece in singular.pieces(system)
    )


def _has_non_degenerate_point(basis: Ideal, blocks: Mapping[int, Poly], must_decide: bool) -> bool:
    """A sample point nearly always tells, and spares the discriminants, which are huge."""
    free, chance = independent_sets(basis)[0], random.Random(0)
    sample = specialise(basis, {name: chance.randint(-99, 99) for name in free})
    fibre = singular.groebner(sample) if free else basis
    if points.is_finite(fibre):
        if not must_decide and len(points.staircase(fibre)) > _MOST_SAMPLE_POINTS:
            return True
        if any(_is_non_degenerate(blocks, point) for point in points.solve(fibre)):
            return True
    if not free:
        return False
    if not must_decide and max(degree(b, "u") for b in blocks.values()) > _LARGEST_BLOCK:
        return True
    units = [b.discriminant("u") for b in blocks.values()]
    units += [a.resultant(b, "u") for a, b in itertools.combinations(blocks.values(), 2)]
    return not singular.groebner(inverting(basis, *units)[0]).is_unit


def _is_non_degenerate(blocks: Mapping[int, Poly], point: Point) -> bool:
    field, values = at_point(blocks.values(), point)
    roots = field.product(values, field.ring("u"))
    return field.gcd(roots, roots.derivative("u")).is_one()
