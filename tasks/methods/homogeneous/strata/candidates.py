"""The models that a family may take: a superset, from its factors and its end coefficients."""

import itertools
import random
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, coefficients, degree, move, used_variables
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.errors import DarbouxError
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, PolarForm

MOST_MODELS = 200_000  # the coordinator holds them all, and each needs jobs


Projection: TypeAlias = tuple[Ideal, tuple[str, ...]]  # an ideal, and the variables to eliminate


def members_where(family: Family, equations: Sequence[Poly], *units: Poly) -> Projection:
    """The parameters at which the equations vanish and the units do not."""
    ideal = Ideal.of(family.ring.names()[1:], [*equations, *family.field.relations])
    ideal, inverses = inverting(ideal, *units)
    return ideal, (*inverses, *adjoined_names(family))


def adjoined_names(family: Family) -> tuple[str, ...]:
    """The generator that was adjoined for i, if the coefficients did not hold i already."""
    return tuple(g for g in family.field.names if g not in family.potential.field.names)


def end_loci(family: Family, at_zero: bool) -> Iterator[tuple[int, Projection]]:
    """Each value that k0 (or kinf) may have, with the parameters at which it has that value.

    There is one case for each first (or last) non-zero coefficient of N and of M.
    """
    cases = (first_non_zero(family, p, at_zero) for p in (family.numerator, family.denominator))
    for (n, above, top), (m, below, bottom) in itertools.product(*cases):
        yield family.shift + 2 * (n - m), members_where(family, above + below, top, bottom)


def first_non_zero(
    family: Family, p: Poly, at_zero: bool
) -> Iterator[tuple[int, list[Poly], Poly]]:
    """Each power of u that may be the lowest (or highest) in p, with the coefficients that must
    then vanish, and with its own."""

    def is_empty(equations: list[Poly], *units: Poly) -> bool:
        if family.is_complete or not equations:
            return False
        return singular.groebner(members_where(family, equations, *units)[0]).is_unit

    row = [(j, c) for j, c in enumerate(coefficients(p, "u")) if c]
    vanishing: list[Poly] = []
    for j, c in row if at_zero else row[::-1]:
        if not is_empty(vanishing, c):
            yield j, vanishing, c
        if is_empty(vanishing := [*vanishing, c]):
            return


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
    start = PolarForm.of_quotient(family.potential.k, field, family.shift, *fixed.values())
    models = {start.model}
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
        if found := family.at({a: chance.randint(-999, 999) for a in family.potential.parameters}):
            return found.model
