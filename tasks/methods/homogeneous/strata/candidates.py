"""The models that a family may take: a superset, from its factors and its end coefficients."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, coefficients, degree, move, used_variables
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.errors import DarbouxError
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, factored

MOST_MODELS = 200_000


@dataclass(frozen=True)
class ParameterLocus:
    """The parameters at which the equations vanish and the units do not."""

    equations: tuple[Poly, ...]
    units: tuple[Poly, ...]

    def system(self, family: Family) -> tuple[Ideal, tuple[str, ...]]:
        """An ideal whose zeros project onto the locus, and the variables to eliminate."""
        ideal = Ideal.of(family.ring.names()[1:], [*self.equations, *family.field.relations])
        ideal, inverses = inverting(ideal, *self.units)
        return ideal, (*inverses, *adjoined_names(family))


def adjoined_names(family: Family) -> tuple[str, ...]:
    """The generator that was adjoined for i, if the coefficients did not hold i already."""
    return tuple(g for g in family.field.names if g not in family.potential.field.names)


def end_loci(family: Family, at_zero: bool) -> Iterator[tuple[int, ParameterLocus]]:
    """Each value that k0 (or kinf) may have, with the parameters at which it has that value.

    There is one case for each first (or last) non-zero coefficient of N and of M.
    """
    cases = (_first_non_zero(family, p, at_zero) for p in (family.numerator, family.denominator))
    for (n, above), (m, below) in itertools.product(*cases):
        locus = ParameterLocus(above.equations + below.equations, above.units + below.units)
        yield family.shift + 2 * (n - m), locus


def _first_non_zero(family: Family, p: Poly, at_zero: bool) -> Iterator[tuple[int, ParameterLocus]]:
    row = list(enumerate(coefficients(p, "u")))
    vanishing: tuple[Poly, ...] = ()
    for j, c in row if at_zero else row[::-1]:
        if not c.is_zero():
            locus = ParameterLocus(vanishing, (c,))
            if not _is_empty(family, locus):
                yield j, locus
            vanishing += (c,)
            if _is_empty(family, ParameterLocus(vanishing, ())):
                return


def _is_empty(family: Family, locus: ParameterLocus) -> bool:
    if family.is_complete or not locus.equations:
        return False
    return singular.groebner(locus.system(family)[0]).is_unit


def candidate_models(family: Family) -> list[Model]:
    """A list of models that includes every model which the family takes.

    It is step 3 of the paper's IntegrabilityConditions, with fewer cases. The roots of the factors
    without parameters stay where they are. Each other root may stay apart, join another root, or
    leave for 0 or ∞.
    """
    field, ring = family.field, family.field.ring("u")
    fixed = {True: ring.constant(1), False: ring.constant(1)}  # above the bar, or below
    moving: list[int] = []
    for polar, m in family.factors:
        if set(used_variables(polar)) & set(family.potential.parameters):
            moving += [m] * degree(polar, "u")
        else:
            power = field.power(move(polar, ring), abs(m))
            fixed[m > 0] = field.reduce(fixed[m > 0] * power)
    start = factored(field, family.shift, fixed[True], fixed[False])[0]
    models = {start}
    for m in moving:
        models = {after for before in models for after in _with_root(before, m)}
        if len(models) > MOST_MODELS:
            raise DarbouxError(f"the family is beyond reach: it has over {MOST_MODELS:,} models")
    k0s, kinfs = ({k for k, _ in end_loci(family, at_zero)} for at_zero in (True, False))
    return sorted(model for model in models if model.k0 in k0s and model.kinf in kinfs)


def _with_root(model: Model, m: int) -> Iterator[Model]:
    roots = model.multiplicities
    yield model
    yield Model(model.k0 + 2 * m, roots)
    yield Model.of(model.k0, (*roots, m))
    for j in map(roots.index, set(roots)):
        yield Model.of(model.k0, (*roots[:j], roots[j] + m, *roots[j + 1 :]))


def sample_model(family: Family) -> Model:
    """The model of one member, almost surely the generic one. In any case the family takes it."""
    chance = random.Random(0)
    while True:
        above, below = family.at(
            {a: chance.randint(-999, 999) for a in family.potential.parameters}
        )
        if not above.is_zero() and not below.is_zero():
            return factored(family.field, family.shift, above, below)[0]
