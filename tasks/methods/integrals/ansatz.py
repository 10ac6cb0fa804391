"""The monomials of which an integral is made: all up to a weight."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra.polynomials import Monomial
from darboux.tasks.dynamics.system import System
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.reciprocals import Reciprocals
from darboux.tasks.methods.painleve import exponents
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.weights import Weights, vertices, weigh

MOST_MONOMIALS = 200_000  # all their derivatives are held in memory
_DEGREE_WITHOUT_EXPONENTS = 4  # which holds the classical integrals, up to Kovalevskaya's
_MOST_BY_DEFAULT = 5_000  # monomials, if the system divides by a sum: a default must be quick
_MOST_WHEN_WIDENED = 200  # the special parameters need Gröbner bases with a column for each


@dataclass(frozen=True)
class Ansatz:
    """The monomials whose weight is at most `weight`, where each variable has its own weight."""

    weights: Weights  # positive
    weight: Fraction
    lowest: Monomial  # the least exponent of each root
    origin: str  # of the weight

    @cached_property
    def monomials(self) -> list[Monomial]:
        """The exponents of every monomial of the ansatz except 1, the lightest first."""
        found = []
        for monomial in self._from(0, self.weight - weigh(self.lowest, self.weights)):
            found.append(monomial)
            if len(found) > MOST_MONOMIALS:
                raise DarbouxError(
                    f"the ansatz of weight {self.weight} has more than {MOST_MONOMIALS:,} "
                    "monomials: ask again with a lower --weight"
                )
        return sorted(filter(any, found), key=lambda m: (weigh(m, self.weights), m))

    def count(self, weight: Fraction | int) -> int:
        """The monomials up to a weight, with 1, counted only until they are over the limit."""
        unit = math.lcm(*(w.denominator for w in self.weights))
        ways = Counter({math.floor((weight - weigh(self.lowest, self.weights)) * unit): 1})
        total = 1
        for step in sorted((int(w * unit) for w in self.weights), reverse=True):
            total = sum(n * (room // step + 1) for room, n in ways.items())
            if total > MOST_MONOMIALS:
                break
            before, ways = ways, Counter()
            for room, n in before.items():
                for left in range(room, -1, -step):
                    ways[left] += n
        return total

    def widened(self) -> "Ansatz":
        """With up to twice the weight, while it stays small. Special values of the parameters have
        other Kowalevski exponents than general ones, and often heavier integrals."""
        step, weight = Fraction(1, math.lcm(*(w.denominator for w in self.weights))), self.weight
        while weight + step <= 2 * self.weight and self.count(weight + step) <= _MOST_WHEN_WIDENED:
            weight += step
        return replace(self, weight=weight, origin="default") if weight > self.weight else self

    def _from(self, j: int, room: Fraction) -> Iterator[Monomial]:
        if j == len(self.weights):
            yield ()
            return
        for e in range(math.floor(room / self.weights[j]) + 1):
            for rest in self._from(j + 1, room - e * self.weights[j]):
                yield (self.lowest[j] + e, *rest)


def choose(
    system: System,
    balances: Sequence[Balance],
    given: Sequence[Fraction] | None,
    weight: Fraction | None,
    energy: Sequence[Sequence[int]] = (),
) -> Ansatz:
    """The ansatz for the `given` weights of the variables. What is None comes from the balances.

    By Yoshida's theorem (the paper's Theorem 1), the weight of a homogeneous integral is a
    Kowalevski exponent, unless its gradient is zero or infinite at the balance. So the largest
    exponent is a guide, and no bound.

    Negative weights, as of left series, are taken with the other sign. The default covers the
    monomials of the `energy` and all quadratic ones.
    """
    weights = tuple(w / q for w, q in zip(given, system.roots, strict=True)) if given else None
    if system.divides_by_sum:
        return _with_reciprocals(system, weights, weight)
    if weights is None:
        candidates = [b.weights for b in balances] + vertices(system)
        usable = (w for w in candidates if all(c * w[0] > 0 for c in w))
        weights = tuple(map(abs, next(usable, tuple(Fraction(1, q) for q in system.roots))))
    everywhere = [*(term.exponents for term in system.terms), *energy]
    everywhere.append([-(j in system.exponentials) for j in range(system.dimension)])
    lowest = tuple(min(0, *(m[j] for m in everywhere)) for j in range(system.dimension))
    if weight is not None:
        return Ansatz(weights, weight, lowest, "given")
    found = [
        e if balance.weights[0] > 0 else -e
        for balance in with_weights(balances, weights)
        for e in exponents.rational_exponents(
            exponents.blocks(exponents.kowalevski_matrix(system, balance), balance)
        )
    ]
    heaviest = max(w * q for w, q in zip(weights, system.roots, strict=True))
    floor = max([2 * heaviest, *(weigh(m, weights) for m in energy)])
    if (largest := max(found, default=Fraction(0))) >= floor:
        return Ansatz(weights, largest, lowest, "Kowalevski exponent")
    return Ansatz(
        weights,
        floor if found else max(floor, _DEGREE_WITHOUT_EXPONENTS * heaviest),
        lowest,
        "default",
    )


def _with_reciprocals(system: System, weights: Weights | None, weight: Fraction | None) -> Ansatz:
    """The ansatz for a system that divides by a sum: monomials in the roots and the reciprocals.

    The default weight is that of a quartic monomial, or of a term of the system times a variable,
    as an energy has. It is lowered until the ansatz is of a moderate size.
    """
    weights = weights or tuple(Fraction(1, q) for q in system.roots)
    heaviest = max(w * q for w, q in zip(weights, system.roots, strict=True))
    # A reciprocal weighs as much as the lightest root in its divisor.
    weights += tuple(
        min(w for w, d in zip(weights, divisor.degrees(), strict=False) if d > 0)
        for divisor in system.divisors
    )
    lowest = (0,) * len(weights)
    if weight is not None:
        return Ansatz(weights, weight, lowest, "given")
    ring = Reciprocals(system, weights)
    terms = (ring.weight(side) + heaviest for side in ring.velocities if side)
    wanted = [_DEGREE_WITHOUT_EXPONENTS * heaviest, *terms]
    chosen = Ansatz(weights, max(wanted), lowest, "default")
    while chosen.weight > heaviest and chosen.count(chosen.weight) > _MOST_BY_DEFAULT:
        chosen = replace(chosen, weight=chosen.weight - min(weights))
    return chosen


def with_weights(balances: Sequence[Balance], weights: Weights) -> list[Balance]:
    """The balances that have these weights or their negatives."""
    return [b for b in balances if b.weights in (weights, tuple(-w for w in weights))]
