"""The Taylor coefficients of a potential at a Darboux point: what the variational equations see."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self, TypeAlias

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    constant_value,
    fraction,
    graded_ring,
    move,
    remainder,
)
from darboux.tasks.algebra.series import PowerSeries

Factors: TypeAlias = Sequence[tuple[Poly, int]]  # of V(1, y)/V(1, 0), with their exponents


@dataclass(frozen=True)
class LocalPotential:
    """A potential of degree k near a Darboux point, which is turned onto the x axis and scaled:

        2V = x^k + (λ/2)·x^(k-2)·y² + Σ taylor[n]·x^(k-n)·yⁿ,    n ≥ 3.

    The coefficients are polynomials in `ring`, whose variables are parameters and the generators of
    a number field. They are known up to n = `order`, and one that is left out is zero.

    A potential that is not homogeneous adds perturbation[e, n]·ε^e·x^(k + side·e - n)·yⁿ for e ≥ 1,
    known for 2e + n ≤ `order`. The side is -1 if k is its highest degree, and 1 if k is its lowest.
    If its degrees differ by fractions, the side is plus or minus their common step.

    A magnetic field adds magnetic[e, n]·ε^e·x^(k/2 + side·e - n)·yⁿ to px in the kinetic energy,
    for e ≥ 1 and n ≥ 1.
    """

    k: Fraction
    eigenvalue: Fraction
    ring: Ring
    order: int
    taylor: Mapping[int, Poly]
    perturbation: Mapping[tuple[int, int], Poly] = field(default_factory=dict)
    side: Fraction = Fraction(-1)
    magnetic: Mapping[tuple[int, int], Poly] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.k == 0:
            raise ValueError("the variational equations need a degree other than 0")
        if any(n < 3 for n in self.taylor) or any(e < 1 or n < 0 for e, n in self.perturbation):
            raise ValueError("the terms of an expansion start at y³, or at the first power of ε")
        if any(e < 1 or n < 1 for e, n in self.magnetic):
            raise ValueError("the terms of a vector potential start at ε·y")

    @classmethod
    def of_series(cls, k: Fraction | int, series: Sequence[Poly]) -> Self:
        """From the coefficients of 1, y, y², … in V(1, y)/V(1, 0), such as `series_of` gives."""
        if not (series[0].is_one() and series[1].is_zero()):
            raise ValueError("the series must start with 1 + 0·y, as it does at a Darboux point")
        eigenvalue = 2 * fraction(constant_value(series[2]))
        taylor = dict(enumerate(series[3:], start=3))
        return cls(Fraction(k), eigenvalue, series[0].context(), len(series) - 1, taylor)


def series_of(factors: Factors, basis: Ideal, order: int) -> list[Poly]:
    """The coefficients of 1, y, …, y^order in a product, modulo a Gröbner basis."""
    ring = graded_ring("y", *basis.variables)
    reduce = functools.partial(remainder, relations=[move(p, ring) for p in basis.generators])
    product = PowerSeries.of(ring.constant(1), {"y": 1}, reduce)
    for factor, exponent in factors:
        series = PowerSeries.of(move(factor, ring), {"y": 1}, reduce)
        if not series[0].is_one():
            raise ValueError("each factor of the potential must be 1 at the Darboux point")
        product *= series if exponent == 1 else series.power(Fraction(exponent))
    return [move(product[n].subs({"y": 1}), basis.ring) for n in range(order + 1)]
