"""The choice of n - 1 integrals that commute. This is step 4 of docs/proofs/search.md."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra.linear import independent, rank
from darboux.tasks.dynamics.poisson import Graded
from darboux.tasks.integrals.closed_forms import ever_more_integrals, modular_integrals
from darboux.tasks.integrals.coefficients import CoefficientFunctions
from darboux.tasks.integrals.lifting import IntegralLifter
from darboux.tasks.integrals.prolongation import prolong
from darboux.tasks.integrals.samples import ModularSample

_CHOICES_TO_TRY = 40  # for each degree: the tree of all choices grows exponentially
_ATTEMPTS_WITHOUT_BOUND = 3


def commuting_integrals(lifter: IntegralLifter, momenta: int) -> list[Graded] | None:
    """Exact integrals beside H, of the lowest degree at which a full set is found.

    For many particles, those whose leading terms hold no coordinate are far quicker to find.
    """
    n = lifter.exact.dimension
    flat = _by_degree(lifter, n, True) if 4 <= n <= momenta else None
    return flat or _by_degree(lifter, momenta, False)


def _by_degree(lifter: IntegralLifter, momenta: int, flat: bool) -> list[Graded] | None:
    sample, exact, lower = lifter.sample, lifter.exact, list[Graded]()
    coefficients = None if exact.is_natural else CoefficientFunctions(sample)
    # Only without a metric can a function of the coordinates be an integral.
    for d in range(exact.is_natural or exact.metric is not None, momenta + 1):
        if d == 2 and (found := _of_quadratic_form(lifter)):
            return found
        if coefficients is None:
            attempts: Iterable[list[Graded]] = [modular_integrals(sample, d, flat)]
        else:
            attempts = _while_there_are_more(lifter, coefficients, lower, d, flat)
        pool = lower
        for new in attempts:
            pool = lower + sorted(new, key=_length)
            if new and _could_suffice(sample, pool):
                choices = _choices(lifter, pool, [exact.energy])
                for chosen in itertools.islice(choices, _CHOICES_TO_TRY):
                    if len(chosen) == exact.dimension:
                        return chosen[1:]
        lower = pool
    return None


def _while_there_are_more(
    lifter: IntegralLifter,
    coefficients: CoefficientFunctions,
    lower: Sequence[Graded],
    d: int,
    flat: bool,
) -> Iterator[list[Graded]]:
    """The integrals of one degree in ever larger ansatzes, until their Taylor series allow no more.

    If the series give no bound, only the first few are tried; and with `flat` only the first.
    """
    attempts = ever_more_integrals(coefficients, d)
    if flat or not (series := prolong(lifter.hamiltonian, lifter.prime, d)):
        yield from itertools.islice(attempts, 1 if flat else _ATTEMPTS_WITHOUT_BOUND)
        return
    most, count = series.dimensions[d] - sum(series.dimensions[:d][-1:]), 0
    if most > _products(lifter.sample, lower, d):
        for new in attempts:
            if len(new) > count:
                count = len(new)
                yield new
            if count >= most:
                break


def _products(sample: ModularSample, pool: Sequence[Graded], d: int) -> int:
    """How many monomials of one degree there are in H and in independent members of the pool."""
    functions, counts = [sample.algebra.energy, *pool], [1] + [0] * d
    for j in independent(map(sample.gradient, functions), sample.member):
        for k in range(step := max(functions[j]), d + 1):
            counts[k] += counts[k - step] if step else 0
    return counts[d]


def _length(f: Graded) -> tuple[int, int]:
    return max(f), sum(len(part.numerator) for part in f.values())


def _could_suffice(sample: ModularSample, pool: Sequence[Graded]) -> bool:
    """Whether the gradients span an isotropic space of dimension n."""
    n, modulus = sample.algebra.dimension, sample.modulus
    gradients = [sample.gradient(f) for f in (sample.algebra.energy, *pool)]
    basis = [gradients[j] for j in independent(gradients, sample.member)]
    tensor = {pair: sample.value(field) for pair, field in sample.algebra.magnetic.items()}
    for j, weight in enumerate(map(sample.value, sample.algebra.weights)):
        tensor[n + j, j], tensor[j, n + j] = weight, -weight
    brackets = [
        [sum(c * f[i] * g[j] for (i, j), c in tensor.items()) % modulus for g in basis]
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
    parts = [[bracket.get(d, algebra.sum([])) for d in degrees] for bracket in brackets]
    found = (algebra.combination(c, pool) for c in sample.relations(parts))
    return sorted(filter(None, found), key=_length)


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
