"""The series x_j = τ^(-λ_j) Σ X_jk s^k of a balance, with s = τ^(1/N) or, to the left, τ^(-1/N).

The coefficients of order k solve (ρ - K)·X_k = R_k, where ρ = ±k/N and R_k comes from the lower
orders. At a Kowalevski exponent the kernel brings free constants, and the rest of R_k is the
compatibility condition.

If the system depends on t, the balance is one of the system frozen at a general point t0. The
coefficient of each term is then its Taylor series in τ = t - t0, whose higher terms enter R_k.

These are the Painlevé series of the paper's equation (3).
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from darboux.tasks.algebra.function_fields import FunctionField, Matrix, Scalar
from darboux.tasks.algebra.linear import echelon
from darboux.tasks.algebra.polynomials import Monomial, numbered, variable
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.exponents import shifted
from darboux.tasks.methods.painleve.weights import Direction, weigh

Series: TypeAlias = dict[int, Scalar]  # the coefficients that are not zero, by the power of s

_LONGEST_CHAIN = 8  # of products with a single variable


class Coefficient:
    """The coefficient of a term as a Taylor series in τ, which grows as it is asked for."""

    def __init__(self, system: System, value: Scalar) -> None:
        self._time, self._index = system.time, system.time_root
        self._known = [value]

    def __getitem__(self, power: int) -> Scalar:
        while len(self._known) <= power:
            self._known.append(self._derivative(self._known[-1]) * fmpq(1, len(self._known)))
        return self._known[power]

    def _derivative(self, value: Scalar) -> Scalar:
        """The parameter is r = t^(1/q), so d/dt is d/dr divided by q·r^(q-1)."""
        field, above, below = value.field, value.numerator, value.denominator
        if self._time is None:
            return field.zero
        slope = above.derivative(self._time) * below - above * below.derivative(self._time)
        chain = variable(field.ring, self._time) ** (self._index - 1) * self._index
        return Scalar(field, slope, below * below * chain)


class Expansion:
    """The series of one balance in one direction, with its free constants and its conditions."""

    def __init__(
        self,
        system: System,
        balance: Balance,
        direction: Direction,
        matrix: Matrix,
        exponents: Sequence[Fraction],
    ) -> None:
        n, self.balance, self.direction = system.dimension, balance, direction
        self.field = field = FunctionField(
            balance.field.relations, [*balance.field.free, *numbered("c", n)]
        )
        self._matrix = [[field.take(c) for c in row] for row in matrix]
        gaps = [direction.sign * (1 - weigh(t.shift, balance.weights)) for t in system.terms]
        ahead = [e * direction.sign for e in exponents if e * direction.sign > 0]
        self.ramification = math.lcm(*(v.denominator for v in (*gaps, *ahead, *balance.weights)))
        self.last_resonance = max(ahead, default=Fraction(0))
        self.largest_gap = max(gaps, default=Fraction(0))  # the order at which the last term enters
        self.order = 0  # the power of s up to which the series are known
        self.constants: list[tuple[str, Fraction]] = []  # each with its exponent
        self.conditions: dict[Fraction, list[Scalar]] = {}  # what must vanish at an exponent

        self._one: Series = {0: field.one}
        self._monomials: dict[Monomial, Series] = {(0,) * n: self._one}
        self._steps: list[tuple[Series, Series, Series | None]] = []  # product, or reciprocal
        self.roots: list[Series] = [{0: field.take(b)} if b else {} for b in balance.coefficients]
        self._monomials |= {_unit(n, j, 1): series for j, series in enumerate(self.roots)}
        for j in system.units:
            reciprocal = self._monomials[_unit(n, j, -1)] = {0: self.roots[j][0].inverse()}
            self._steps.append((reciprocal, self.roots[j], None))
        inverse = field(system.scale).inverse()
        self._is_autonomous = system.time is None
        self._terms = [
            (
                t.equation,
                Coefficient(system, field(t.coefficient) * inverse),
                self.monomial(t.exponents),
                int(gap * self.ramification),
            )
            for t, gap in zip(system.terms, gaps, strict=True)
        ]

    def monomial(self, exponents: Monomial) -> Series:
        """A monomial in the X_j. It is kept up to date as the series grow."""
        if exponents not in self._monomials:
            j = next(j for j, e in enumerate(exponents) if e)
            # A high power is split in halves, so that y^1000 takes few products.
            size = abs(exponents[j]) // 2 if abs(exponents[j]) > _LONGEST_CHAIN else 1
            part = _unit(len(exponents), j, size if exponents[j] > 0 else -size)
            rest = tuple(e - p for e, p in zip(exponents, part, strict=True))
            step: tuple[Series, Series, Series] = ({}, self.monomial(rest), self.monomial(part))
            self._steps.append(step)
            for k in range(self.order + 1):
                self._update(*step, k)
            self._monomials[exponents] = step[0]
        return self._monomials[exponents]

    def extend(self, order: Fraction) -> None:
        """Compute the series to `order` powers of τ beyond the balance.

        A condition that fails is recorded and passed over, so what follows it is right wherever the
        condition holds.
        """
        while self.order + 1 <= order * self.ramification:
            self.order = k = self.order + 1
            for step in self._steps:
                self._update(*step, k)
            rest = [self.field.zero] * len(self.roots)
            for i, c, series, gap in self._terms:
                highest = 0 if self._is_autonomous else (k - gap) // self.ramification
                for m in range(highest + 1):
                    if (position := k - gap - m * self.ramification) in series and c[m]:
                        rest[i] += c[m] * series[position]
            values = self._solve(Fraction(k * self.direction.sign, self.ramification), rest)
            if any(values):
                for series, value in zip(self.roots, values, strict=True):
                    if value:
                        series[k] = value
                for step in self._steps:
                    self._update(*step, k)

    def _update(self, target: Series, left: Series, right: Series | None, k: int) -> None:
        target.pop(k, None)
        other = target if right is None else right
        total = sum((c * other[k - j] for j, c in left.items() if k - j in other), self.field.zero)
        if total:
            target[k] = -total * target[0] if right is None else total

    def _solve(self, exponent: Fraction, rest: list[Scalar]) -> list[Scalar]:
        # Backwards, so that the free constants are coefficients of the first variables.
        n = len(rest)
        rows = [
            [*row[::-1], r] for row, r in zip(shifted(self._matrix, exponent), rest, strict=True)
        ]
        reduced, pivots = echelon(rows, n)
        if failed := [row[-1] for row in reduced[len(pivots) :] if row[-1]]:
            self.conditions[exponent] = failed
        values, free = [self.field.zero] * n, [j for j in reversed(range(n)) if j not in pivots]
        for j in free:
            name = f"c{len(self.constants)}"
            self.constants.append((name, exponent))
            values[j] = self.field.generator(name)
        for row, j in zip(reduced, pivots, strict=False):
            values[j] = row[-1] - sum((row[m] * values[m] for m in free), self.field.zero)
        return values[::-1]

    def powers(self, exponents: Monomial, order: Fraction) -> dict[Fraction, Scalar]:
        """A monomial in the roots, by the powers of τ, to this many beyond its weight."""
        lead, step = (
            -weigh(exponents, self.balance.weights),
            Fraction(self.direction.sign, self.ramification),
        )
        terms = sorted(self.monomial(exponents).items())
        return {lead + k * step: c for k, c in terms if k <= order * self.ramification}


def _unit(n: int, j: int, exponent: int) -> Monomial:
    return tuple(exponent * (k == j) for k in range(n))
