"""The functions of a potential at a random member, with a random point of phase space.

All this only guides the search. The seeds depend on the input alone, so every run takes the same
path.
"""

import functools
import itertools
import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import Relation, kernel, rank
from darboux.tasks.algebra.residues import FACTORING_BOUND, Place, places_on, random_primes
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, OverPoles, common_orders

# A member over a field of degree d exists modulo one prime in d or more, and a point that has r
# square roots is one in 2^r.
_MODULI_TO_TRY, _POINTS_TO_TRY = 400, 200


@dataclass(frozen=True)
class ModularSample:
    """`points` differ in the values of the roots only, and take every branch of them."""

    member: Place
    algebra: PoissonAlgebra
    points: Sequence[Mapping[str, int]]

    @classmethod
    def of(cls, exact: PoissonAlgebra, prime: Ideal) -> Self | None:
        """None only if there are so many roots that no point has them all."""
        chance = random.Random(0)
        problem = f"{exact.energy} {exact.poles} {exact.radicands} {prime.generators}"
        moduli = random_primes(problem, FACTORING_BOUND, math.lcm(2, *exact.indices))
        for member in places_on(prime, itertools.islice(moduli, _MODULI_TO_TRY)):
            if any(member.image(p, member.ring(*exact.names)).is_zero() for p in exact.poles):
                continue
            algebra = exact.at(member)
            for _ in range(_POINTS_TO_TRY):
                point = {name: chance.randrange(1, member.prime) for name in algebra.names}
                if points := _branches(algebra, point, member):
                    return cls(member, algebra, points)
        return None

    @property
    def modulus(self) -> int:
        return self.member.prime

    def image(self, f: Graded) -> Graded:
        """That of an exact function."""
        algebra = self.algebra
        return algebra.graded((d, algebra.image(part, self.member)) for d, part in f.items())

    def value(self, f: OverPoles, branch: int = 0) -> int:
        point = self.points[branch]
        below = math.prod(_value(self.algebra.poles[j], point) ** e for j, e in f.orders.items())
        return _value(f.numerator, point) * pow(below, -1, self.modulus) % self.modulus

    def gradient(self, f: Graded, branch: int = 0) -> list[int]:
        """By the velocities, and then by the coordinates."""
        algebra, point, total = self.algebra, self.points[branch], [0] * 2 * self.algebra.dimension
        for part in f.values():
            inverse = self.value(OverPoles(algebra.ring.constant(1), part.orders), branch)
            value = _value(part.numerator, point) * inverse
            terms = [(inverse, part.numerator)] + [
                (
                    -e * value * pow(_value(algebra.poles[j], point), -1, self.modulus),
                    algebra.poles[j],
                )
                for j, e in part.orders.items()
            ]
            for (c, p), (name, slopes) in itertools.product(terms, self._slopes[branch].items()):
                if outer := c * _value(p.derivative(name), point):
                    total = [old + outer * slope for old, slope in zip(total, slopes, strict=True)]
        return [c % self.modulus for c in total]

    @functools.cached_property
    def _slopes(self) -> list[dict[str, list[int]]]:
        """On each branch, the gradients of the ring's variables and generators."""
        algebra = self.algebra
        phase = (*algebra.velocities, *algebra.coordinates)
        slopes = {
            name: [algebra.derivative(algebra.whole(algebra.variable(name)), x) for x in phase]
            for name in algebra.names
        }
        return [
            {name: [self.value(f, branch) for f in row] for name, row in slopes.items()}
            for branch in range(len(self.points))
        ]

    def are_independent(self, functions: Iterable[Graded]) -> bool:
        """True proves that exact functions with these images are, on every branch of the roots."""
        functions = list(functions)
        return all(
            rank([self.gradient(f, branch) for f in functions], self.member) == len(functions)
            for branch in range(len(self.points))
        )

    def relations(self, vectors: Sequence[Sequence[OverPoles]]) -> Iterator[Relation]:
        """The linear relations between lists of functions."""
        algebra = self.algebra
        blocks = [
            [algebra.over(f, common) for f in block]
            for block in zip(*vectors, strict=True)
            for common in [common_orders(block)]
        ]
        return kernel(
            stacked(algebra, blocks or [[algebra.ring.constant(0)] * len(vectors)]), self.member
        )


def stacked(algebra: PoissonAlgebra, blocks: Sequence[Sequence[AnyPoly]]) -> list[AnyPoly]:
    """The columns of several systems of equations, kept apart by the powers of a velocity."""
    step = 1 + max(0, *(int(p.total_degree()) for block in blocks for p in block))
    marker = algebra.variable(algebra.velocities[0]) ** step
    return [
        sum(p * marker**k for k, p in enumerate(column)) for column in zip(*blocks, strict=True)
    ]


def _value(p: AnyPoly, point: Mapping[str, int]) -> int:
    return int(p(*(point[name] for name in p.context().names())))


def _branches(
    algebra: PoissonAlgebra, point: dict[str, int], member: Place
) -> list[dict[str, int]]:
    """The point with each choice of the roots; none unless it is regular and they all exist."""
    if not all(_value(pole, point) for pole in algebra.poles):
        return []
    points = [point]
    for name, index, p in zip(algebra.root_names, algebra.indices, algebra.radicands, strict=True):
        values = [member.roots_of(_value(p, there), index) for there in points]
        if any(len(roots) < index or roots == [0] for roots in values):
            return []
        points = [old | {name: r} for old, roots in zip(points, values, strict=True) for r in roots]
    return points
