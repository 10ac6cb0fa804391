"""Minimal primes over Q: proposed by Singular's library, and certified from plain bases.

The library's procedures have returned ideals that are not prime, so nothing rests on them.

A prime ideal is the ideal of an irreducible set. docs/proofs/normal-forms.md has the certificate.
"""

import itertools
import random
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    leading_term,
    move,
    primitive,
    product,
    remainder,
    variable,
)
from darboux.tasks.algebra.vanishing import point_ideal
from darboux.tasks.errors import EngineError

ALGORITHMS = ("minAssGTZ", "minAssChar")
_FIBRES_TO_TRY = 12  # nearly every fibre shows that a prime is prime


def minimal_primes(basis: Ideal, algorithms: Sequence[str] = ALGORITHMS) -> list[Ideal]:
    """The bases of the minimal primes of an ideal that is given by its degrevlex basis."""
    if basis.is_unit:
        return []
    if _is_plainly_prime(basis):
        return [basis]
    if points.is_finite(basis):
        found = points.solve(basis)
        if [point.degree for point in found] == [len(points.staircase(basis))]:
            return [basis]
        return [point_ideal(basis.variables, point) for point in found]
    for algorithm in algorithms:
        proposed = [p for p in singular.proposed_primes(basis, algorithm) if not p.is_unit]
        if proposed and has_components(basis, proposed) and all(map(certify_prime, proposed)):
            return [proposed[i] for i in minimal_among(proposed)]
    raise EngineError("Singular gave no prime decomposition that could be certified")


def dimension(basis: Ideal) -> int:
    """The dimension of the zeros of a Gröbner basis, or 0 if there are none."""
    return 0 if basis.is_unit else len(independent_sets(basis)[0])


def minimal_among(primes: Sequence[Ideal]) -> list[int]:
    """The positions of the primes that contain no other, the first of equal ones included."""
    distinct = [i for i, prime in enumerate(primes) if prime not in primes[:i]]
    pairs = [(i, j) for i in distinct for j in distinct if i != j]
    answers = singular.inclusions(primes, pairs)
    inside = {pair for pair, answer in zip(pairs, answers, strict=True) if answer}
    larger = {j for i, j in inside if i < j or (j, i) not in inside}
    return [i for i in distinct if i not in larger]


def inverting(ideal: Ideal, *units: Poly) -> tuple[Ideal, tuple[str, ...]]:
    """The ideal with a new variable for the inverse of each unit, and those variables."""
    units = tuple(unit for unit in units if unit.is_zero() or not unit.is_constant())
    unused = (name for j in itertools.count() if (name := f"r{j}") not in ideal.variables)
    names = tuple(itertools.islice(unused, len(units)))
    ring = graded_ring(*names, *ideal.variables)
    equations = (variable(ring, r) * move(p, ring) - 1 for r, p in zip(names, units, strict=True))
    return Ideal.of(ring.names(), [*ideal.generators, *equations]), names


def has_components(basis: Ideal, parts: Sequence[Ideal]) -> bool:
    """Whether the zeros of the basis are exactly those of the parts together."""
    if list(parts) == [basis]:
        return True
    if not all(singular.inclusions([basis, *parts], [(0, j + 1) for j in range(len(parts))])):
        return False
    remainders = singular.reduce(singular.intersection(parts).generators, basis)
    return all(
        singular.groebner(inverting(basis, p)[0]).is_unit for p in remainders if not p.is_zero()
    )


def _is_plainly_prime(basis: Ideal) -> bool:
    """Linear equations, and at most one irreducible one in the variables that they leave free."""
    linear = [p for p in basis.generators if p.total_degree() == 1]
    others = [remainder(p, linear) for p in basis.generators if p.total_degree() != 1]
    return len(others) < 2 and all([e for _, e in p.factor()[1]] == [1] for p in others)


def certify_prime(basis: Ideal) -> bool:
    """True is a proof that the ideal is prime.

    Take a largest independent set U, and let h be the product of the leading coefficients of a
    basis over Q[U]. The quotient is free of finite rank over Q[U, 1/h], a normal ring. If one of
    its fibres is a field, so is the generic fibre; and if the ideal is saturated by h, the quotient
    embeds in that field. By Hilbert's irreducibility theorem most fibres of a prime are fields.
    """
    if (is_prime := _is_plainly_prime(basis)) or len(basis.generators) == 1:
        return is_prime
    free = independent_sets(basis)[0]
    bound = [name for name in basis.variables if name not in free]
    relative = singular.in_blocks(basis, bound, free)
    factors = {
        str(primitive(factor)): move(factor, basis.ring)
        for p in relative
        for factor, _ in leading_term(p, bound)[1].factor()[1]
    }
    if any(singular.groebner(*inverting(basis, f)) != basis for f in factors.values()):
        return False
    h = product(factors.values(), basis.ring)
    chance = random.Random(0)
    for attempt in range(_FIBRES_TO_TRY if free else 1):
        values = {name: chance.randint(-20 * 2**attempt, 20 * 2**attempt) for name in free}
        if not h.subs(dict(values.items())).is_zero():
            fibre = singular.groebner(specialise(basis, values))
            if [p.degree for p in points.solve(fibre)] == [len(points.staircase(fibre))]:
                return True
    return False


def specialise(ideal: Ideal, values: dict[str, int]) -> Ideal:
    """The ideal with the equations that give some variables these values."""
    return ideal.plus(*(variable(ideal.ring, name) - value for name, value in values.items()))


def sample_points(basis: Ideal) -> Iterator[points.Point]:
    """Points of the variety without end, at small values of its independent variables."""
    free, chance = independent_sets(basis)[0], random.Random(0)
    for size in itertools.count(3):
        values = {name: chance.randint(-size, size) for name in free}
        fibre = singular.groebner(specialise(basis, values)) if free else basis
        if points.is_finite(fibre):
            yield from points.solve(fibre)
