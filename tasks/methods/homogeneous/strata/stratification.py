"""Exactly the models that a family takes, by splitting the space of its parameters.

On an irreducible piece of that space the model can change only where a root of a factor of N or M
reaches 0 or ∞, or meets another root. That is a smaller set, whose components are the next pieces.
The cost grows steeply with the number of parameters, and hardly with the number of models.
"""

import itertools
import math
from collections.abc import Sequence

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    move,
    primitive,
    used_variables,
)
from darboux.tasks.algebra.primes import minimal_primes, sample_points
from darboux.tasks.algebra.programs import OverBudget, capped, processor_seconds
from darboux.tasks.algebra.subresultants import principal_subresultants
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, order

_LARGEST_FIELD = 40  # its degree; over a larger one, the models are bounded sooner than split


def taken_models(family: Family, seconds: float = math.inf) -> dict[Model, list[Ideal]] | None:
    """The models that the family takes, each with the pieces whose general member has it.

    A piece is an irreducible set of parameters. The result is None if one needs too large a number
    field. Raises `OverBudget` after so many processor seconds in all.
    """
    deadline = processor_seconds() + seconds

    def remaining() -> float:
        if (left := deadline - processor_seconds()) <= 0:
            raise OverBudget
        return left

    factors = [polar for polar, _ in family.factors]
    whole = singular.groebner(Ideal.of(family.ring.names()[1:], family.field.relations))
    pieces, cuts = [whole], []
    models: dict[Model, list[Ideal]] = {}
    for piece in pieces:
        with capped(remaining()):
            if (trimmed := restricted(family, factors, piece)) is None:
                continue
            walls = [] if points.is_finite(piece) else walls_of(family, trimmed, piece)
            if (model := _generic_model(family, piece, walls)) is None:
                return None
        models.setdefault(model, []).append(piece)
        for wall in walls:
            with capped(remaining()):
                for cut in singular.pieces(piece.plus(wall)):
                    if cut not in cuts:
                        cuts.append(cut)
                        pieces += [p for p in minimal_primes(cut) if p not in pieces]
    return dict(sorted(models.items()))


def restricted(family: Family, factors: Sequence[Poly], piece: Ideal) -> list[Poly] | None:
    """The factors on a piece, without their roots at 0. None if F is zero or undefined there."""
    rows = [coefficients(factor, "u") for factor in factors]
    reduced = iter(singular.reduce([c for row in rows for c in row], piece))
    rows = [[move(next(reduced), family.ring) for _ in row] for row in rows]
    if any(all(c.is_zero() for c in row) for row in rows):
        return None
    return [from_coefficients(row[order(row) :], family.ring.gen(0)) for row in rows]


def walls_of(family: Family, factors: Sequence[Poly], piece: Ideal) -> list[Poly]:
    """Polynomials that do not vanish on the piece, off whose zeros the model is constant."""
    parameters = set(family.potential.parameters)
    walls = [coefficients(factor, "u")[end] for factor in factors for end in (0, -1)]
    curved = [factor for factor in factors if degree(factor, "u") > 0]
    pairs = [(f, f.derivative("u")) for f in curved] + list(itertools.combinations(curved, 2))
    for p, q in pairs:
        if parameters & {*used_variables(p), *used_variables(q)}:
            chain = principal_subresultants(p, q, "u")
            walls.append(next(c for c in singular.reduce(chain, piece) if not c.is_zero()))
    distinct = {
        str(primitive(factor)): move(factor, piece.ring)
        for wall in walls
        for factor, _ in move(wall, piece.ring).factor()[1]
        if parameters & set(used_variables(factor))
    }
    return list(distinct.values())


def _generic_model(family: Family, piece: Ideal, walls: Sequence[Poly]) -> Model | None:
    point = next(p for p in sample_points(piece) if not any(map(p.satisfies, walls)))
    member = family.at_point(point) if point.degree <= _LARGEST_FIELD else None
    return member.model if member else None
