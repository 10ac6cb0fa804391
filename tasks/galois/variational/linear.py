"""The first variational equation, (1-w²)·Y″ - 2(k-1)/k·w·Y′ + 2λ/k²·Y = 0.

For λ in one of the two families of the Morales-Ramis table it has a solution
Y = (1+w)^α·(1-w)^β·f(w) with a polynomial f, where α and β are 0 or 1/k. See step 2 of
docs/proofs/variational-equations.md.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.polynomials import rational
from darboux.tasks.galois.table import exponent_difference

_W = fmpq_poly([0, 1])


class NotCoveredError(ValueError):
    """The eigenvalue is in neither family of the table: it is sporadic, or not in the table."""


@dataclass(frozen=True)
class LinearSolution:
    """Y = (1+w)^alpha·(1-w)^beta·f(w). It is in the first family if alpha = beta."""

    k: Fraction
    alpha: Fraction
    beta: Fraction
    f: fmpq_poly

    @property
    def momentum(self) -> fmpq_poly:
        """The polynomial p with py = (1+w)^(alpha - 1/k)·(1-w)^(beta - 1/k)·p(w)."""
        slope = rational(self.alpha) * (1 - _W) - rational(self.beta) * (1 + _W)
        return ((1 - _W**2) * self.f.derivative() + slope * self.f) * rational(-self.k / 2)

    @property
    def reversed(self) -> "LinearSolution":
        """The solution Y(-w)."""
        return LinearSolution(self.k, self.beta, self.alpha, self.f(-_W))

    @property
    def is_first_family(self) -> bool:
        """Whether Y(-w) is a multiple of Y, so that it gives no second solution."""
        return self.alpha == self.beta


@dataclass(frozen=True)
class Frame:
    """Canonical coordinates A, B across the orbit, in which the quadratic Hamiltonian is c(w)·B²/2.

    With x = (1-w²)^(1/k), Â = A·(1+w)^(α-1/k)·(1-w)^(β-1/k) and B̂ = B·(1+w)^-α·(1-w)^-β:

        y = x·(position[0]·Â + position[1]·B̂),    py = momentum[0]·Â + momentum[1]·B̂,

    and c·B² = x·shear·B̂²/(1-w²). In the second family the shear is zero.
    """

    solution: LinearSolution
    position: tuple[fmpq_poly, fmpq_poly]
    momentum: tuple[fmpq_poly, fmpq_poly]
    shear: fmpq_poly

    def exponents(self, i: int, j: int) -> tuple[Fraction, Fraction]:
        """The powers of 1 + w and 1 - w in x·Â^i·B̂^j."""
        k, alpha, beta = self.solution.k, self.solution.alpha, self.solution.beta
        return (1 - i) / k + (i - j) * alpha, (1 - i) / k + (i - j) * beta


def is_covered(k: Fraction | int, eigenvalue: Fraction) -> bool:
    """Whether the exact variational equations can be used at a point with this eigenvalue."""
    return algebraic_solution(Fraction(k), eigenvalue) is not None


@functools.lru_cache(maxsize=64)
def algebraic_solution(k: Fraction, eigenvalue: Fraction) -> LinearSolution | None:
    """A solution from which `frame` can be built, or None if λ is in neither family."""
    zero = Fraction(0)
    for alpha, beta in ((1 / k, zero), (zero, zero), (1 / k, 1 / k)):
        for growth in _growths(k, eigenvalue):
            f = _hypergeometric(k, alpha, beta, growth - alpha - beta)
            if f is None or f(1) == 0:
                continue
            solution = LinearSolution(k, alpha, beta, f)
            if solution.is_first_family or _wronskian(solution) != 0:
                return solution
    return None


@functools.lru_cache(maxsize=64)
def frame(k: Fraction, eigenvalue: Fraction) -> Frame:
    """The coordinates for this degree and eigenvalue. Without any, raises `NotCoveredError`."""
    first = algebraic_solution(k, eigenvalue)
    if first is None:
        raise NotCoveredError(
            f"in degree {k}, the eigenvalue {eigenvalue} is in neither family of the Morales-Ramis "
            "table, so the exact variational equations do not cover it"
        )
    if not first.is_first_family:
        second, scale = first.reversed, _wronskian(first)
        position, momentum = second.f / scale, second.momentum / scale
        return Frame(first, (first.f, position), (first.momentum, momentum), fmpq_poly(0))
    # f has simple roots, none of them ±1, so it is prime to its momentum.
    _, momentum, position = first.f.xgcd(-first.momentum)
    exponent = 1 / k - first.alpha
    excess = LinearSolution(k, exponent, exponent, position).momentum - momentum
    shear = excess * rational(2 / k) / first.f
    return Frame(first, (first.f, position), (first.momentum, momentum), shear)


def _growths(k: Fraction, eigenvalue: Fraction) -> Iterator[Fraction]:
    """The rational ρ for which a solution grows like w^ρ at infinity."""
    if (tau := exponent_difference(k, eigenvalue)) is not None:
        yield from sorted({(2 - k) / (2 * k) + sign * tau for sign in (1, -1)})


def _hypergeometric(k: Fraction, alpha: Fraction, beta: Fraction, n: Fraction) -> fmpq_poly | None:
    """The polynomial f = F(-n, b; c; (1+w)/2) of a solution with these exponents, if it exists."""
    if n < 0 or n.denominator != 1:
        return None
    b, c = rational(n + 2 * (alpha + beta) + 1 - 2 / k), rational(1 - 1 / k + 2 * alpha)
    row = [fmpq(1)]
    for i in range(int(n)):
        if c + i == 0:
            return None
        row.append(row[-1] * (i - int(n)) * (b + i) / ((c + i) * (i + 1)))
    return fmpq_poly(row)((1 + _W) / 2)


def _wronskian(solution: LinearSolution) -> fmpq:
    """The constant y₁·py₂ - y₂·py₁ of a solution of the second family and its reverse."""
    other = solution.reversed
    return solution.f[0] * other.momentum[0] - other.f[0] * solution.momentum[0]
