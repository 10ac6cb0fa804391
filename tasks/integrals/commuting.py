"""The choice of n - 1 integrals that commute. This is step 4 of docs/proofs/search.md."""

import itertools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.linear import independent, kernel, rank
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, common_orders
from darboux.tasks.integrals.closed_forms import modular_integrals
from darboux.tasks.integrals.lifting import IntegralLifter, stacked
from darboux.tasks.integrals.samples import ModularSample

_CHOICES_TO_TRY = 40  # for each degree: the tree of all choices grows exponentially


def commuting_integrals(lifter: IntegralLifter, momenta: int) -> list[Graded] | None:
    """Exact integrals beside H, of the lowest degree at which a full set is found.

    For many particles, those whose leading terms hold no coordinate are far quicker to find.
    """
    n = lifter.exact.dimension
    flat = _by_degree(lifter, n, True) if 4 <= n <= momenta else None
    return flat or _by_degree(lifter, momenta, False)


def _by_degree(lifter: IntegralLifter, momenta: int, flat: bool) -> list[Graded] | None:
    sample, pool = lifter.sample, list[Graded]()
    for d in range(1, momenta + 1):
        if d == 2 and (found := _of_quadratic_form(lifter)):
            return found
        new = modular_integrals(sample, d, flat)
        pool += sorted(new, key=_length)
        if new and _could_suffice(sample, pool):
            for chosen in itertools.islice(
                _choices(lifter, pool, [lifter.exact.energy]), _CHOICES_TO_TRY
            ):
                if len(chosen) == sample.algebra.dimension:
                    return chosen[1:]
    return None


def _length(f: Graded) -> tuple[int, int]:
    return max(f), sum(len(part.numerator) for part in f.values())


def _could_suffice(sample: ModularSample, pool: Sequence[Graded]) -> bool:
    """Whether the gradients span an isotropic space of dimension n."""
    n, modulus = sample.algebra.dimension, sample.modulus
    gradients = [sample.gradient(f) for f in (sample.algebra.energy, *pool)]
    basis = [gradients[j] for j in independent(gradients, sample.member)]
    weights = list(enumerate(map(sample.value, sample.algebra.weights)))
    brackets = [
        [sum(w * (f[j] * g[n + j] - f[n + j] * g[j]) for j, w in weights) % modulus for g in basis]
        for f in basis
    ]
    return len(basis) - rank(brackets, sample.member) // 2 >= n


def _choices(
    lifter: IntegralLifter, pool: Sequence[Graded], known: list[Graded]
) -> Iterator[list[Graded]]:
    """Ever longer commuting sets, depth first. The pool commutes with the known integrals."""
    sample = lifter.sample
    images = [sample.image(f) for f in known]
    for guide in pool:
        if sample.are_independent([*images, guide]) and (new := lifter.lifted(guide, known)):
            yield [*known, new]
            if _could_suffice(sample, rest := _commutant(sample, pool, sample.image(new))):
                yield from _choices(lifter, rest, [*known, new])


def _commutant(sample: ModularSample, pool: Sequence[Graded], other: Graded) -> list[Graded]:
    algebra = sample.algebra
    brackets = [algebra.bracket(f, other) for f in pool]
    degrees = sorted({d for bracket in brackets for d in bracket})
    if not degrees:
        return list(pool)
    columns = stacked(algebra, [_numerators(algebra, brackets, d) for d in degrees])
    found = (algebra.combination(c, pool) for c in kernel(columns, sample.member))
    return sorted(filter(None, found), key=_length)


def _numerators(algebra: PoissonAlgebra, functions: Sequence[Graded], d: int) -> list[AnyPoly]:
    parts = [f.get(d, algebra.sum([])) for f in functions]
    common = common_orders(parts)
    return [algebra.over(part, common) for part in parts]


def _of_quadratic_form(lifter: IntegralLifter) -> list[Graded] | None:
    """For a linear force f = -A·q + b: v·M·A^j·v + f·M·A^(j-1)·f, with M the masses.

    With symbols in A these are far shorter than the integrals with the fewest terms.
    """
    exact, potential = lifter.exact, lifter.exact.potential
    if (n := exact.dimension) == 2 or exact.polynomial_degree != 2:
        return None
    force = exact.flow(potential)[:n]
    matrix = [[exact.derivative(f, q).times(-1) for q in exact.coordinates] for f in force]
    coupled = [c for i, row in enumerate(matrix) for j, c in enumerate(row) if c and i != j]
    if not coupled or all(c.numerator.is_constant() for row in matrix for c in row):
        return None
    velocity = [exact.whole(exact.variable(v)) for v in exact.velocities]
    known, moved, pushed = [exact.energy], velocity, force
    for _ in range(n - 1):
        moved = [exact.sum(map(exact.product, row, moved)) for row in matrix]
        integral = exact.graded(
            (d, exact.product(mass, exact.product(a, b)))
            for d, left, right in ((2, velocity, moved), (0, force, pushed))
            for mass, a, b in zip(exact.masses, left, right, strict=True)
        )
        if not lifter.confirms(integral, known):
            return None
        known.append(integral)
        pushed = [exact.sum(map(exact.product, row, pushed)) for row in matrix]
    return known[1:]
