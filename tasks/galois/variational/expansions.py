"""The Taylor coefficients of a potential at a Darboux point: what the variational equations see."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self

from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    constant_value,
    degree,
    fraction,
    move,
    remainder,
    substitute,
)

_SLOPE = "slope"  # the generator that a Darboux point (1, slope) adds to the field


@dataclass(frozen=True)
class LocalPotential:
    """A potential of degree k near a Darboux point, which is turned onto the x axis and scaled:

        2V = x^k + (λ/2)·x^(k-2)·y² + Σ taylor[n]·x^(k-n)·yⁿ,    n ≥ 3.

    The coefficients are polynomials in `ring`, whose variables are parameters and the generators of
    a number field. They are known up to n = `order`, and one that is left out is zero.

    A potential that is not homogeneous adds perturbation[e, n]·ε^e·x^(k + side·e - n)·yⁿ for e ≥ 1,
    known for 2e + n ≤ `order`. The side is -1 if k is its highest degree, and 1 if k is its lowest.
    If its degrees differ by fractions, the side is plus or minus their common step.
    """

    k: Fraction
    eigenvalue: Fraction
    ring: Ring
    order: int
    taylor: Mapping[int, Poly]
    perturbation: Mapping[tuple[int, int], Poly] = field(default_factory=dict)
    side: Fraction = Fraction(-1)

    def __post_init__(self) -> None:
        if self.k == 0:
            raise ValueError("the variational equations need a degree other than 0")
        if any(n < 3 for n in self.taylor) or any(e < 1 or n < 0 for e, n in self.perturbation):
            raise ValueError("the terms of an expansion start at y³, or at the first power of ε")

    @classmethod
    def of_series(cls, k: Fraction | int, series: Sequence[Poly]) -> Self:
        """From the coefficients of 1, y, y², … in V(1, y)/V(1, 0), such as `series_at` gives."""
        if not (series[0].is_one() and series[1].is_zero()):
            raise ValueError("the series must start with 1 + 0·y, as it does at a Darboux point")
        eigenvalue = 2 * fraction(constant_value(series[2]))
        taylor = dict(enumerate(series[3:], start=3))
        return cls(Fraction(k), eigenvalue, series[0].context(), len(series) - 1, taylor)


def along_normal(form: Poly, point: tuple[Poly, Poly]) -> list[Poly]:
    """The coefficients in y of form(p - y·q, q + y·p), for a form in x and y and the point (p, q).

    That turns the point onto the x axis. It also stretches by √(p² + q²), which only multiplies a
    homogeneous potential by a constant, so no root is needed.
    """
    ring = point[0].context()
    wider = Ring.get(("y", *ring.names()), ring.ordering())
    p, q, y = move(point[0], wider), move(point[1], wider), wider.gen(0)
    turned = substitute(form, {"x": p - y * q, "y": q + y * p}, wider)
    return [move(c, ring) for c in coefficients(turned, "y")]


def series_at(
    above: Sequence[Poly],
    below: Sequence[Poly],
    inverse: Poly,
    order: int,
    relations: Sequence[Poly] = (),
) -> list[Poly]:
    """The coefficients of 1, y, …, y^order in V(1, y)/V(1, 0), for V = above/below.

    The two sides come from `along_normal`. `inverse` is 1/(above[0]·below[0]) modulo the relations:
    with parameters, it is a further variable.
    """
    if not remainder(above[0] * below[0] * inverse, relations).is_one():
        raise ValueError("the inverse of the potential's value at the point is wrong")
    top = [remainder(c * below[0] * inverse, relations) for c in above[: order + 1]]
    bottom = [remainder(c * above[0] * inverse, relations) for c in below[: order + 1]]
    series: list[Poly] = []
    for n in range(order + 1):
        known = sum((c * s for c, s in zip(bottom[1:], series[::-1], strict=False)), 0 * inverse)
        series.append(remainder((top[n] if n < len(top) else 0) - known, relations))
    return series


@dataclass(frozen=True)
class DarbouxPoint:
    """A Darboux point of V = above/below, with its conjugates, over the field that it needs."""

    k: int
    field: NumberField
    point: tuple[Poly, Poly]
    above: Poly
    below: Poly

    @property
    def relations(self) -> list[Poly]:
        """The minimal polynomials of the field, in the ring of the expansion."""
        return [move(relation, self.field.ring()) for relation in self.field.relations]

    @property
    def eigenvalue(self) -> Fraction | None:
        """None if it is irrational."""
        half = self.series(2)[2]
        return 2 * fraction(constant_value(half)) if half.is_constant() else None

    def series(self, order: int) -> list[Poly]:
        """The Taylor coefficients across the orbit, up to y^order, scaled to start with 1."""
        above, below = along_normal(self.above, self.point), along_normal(self.below, self.point)
        inverse = self.field.inverse(self.field.reduce(above[0] * below[0]))
        return series_at(above, below, inverse, order, self.relations)

    def expansion(self, order: int) -> LocalPotential:
        """The input of the variational equations up to this order, for a rational eigenvalue."""
        return LocalPotential.of_series(self.k, self.series(order))


def darboux_points(numbers: NumberField, above: Poly, below: Poly) -> Iterator[DarbouxPoint]:
    """The Darboux points of V = above/below, two forms in `numbers.ring("x", "y")`.

    They are the directions with x² + y² ≠ 0 in which V is finite and not zero, and the force is
    radial. Conjugates are given once. For a central potential, one direction stands for all.
    """
    x, y = above.context().gens()[:2]
    k = int(sum(above.monomial(0)[:2]) - sum(below.monomial(0)[:2]))

    def turn(p: Poly) -> Poly:
        return x * p.derivative("y") - y * p.derivative("x")

    torque = numbers.reduce(turn(above) * below - above * turn(below))
    excluded = numbers.reduce(above * below * (x**2 + y**2))
    zero, one = numbers.ring().constant(0), numbers.ring().constant(1)
    if torque.subs({"x": 0}).is_zero() and not excluded.subs({"x": 0}).is_zero():
        yield DarbouxPoint(k, numbers, (zero, one), above, below)
    if torque.is_zero():
        return
    line = numbers.ring(_SLOPE)
    on_line = {"x": line.constant(1), "y": line.gen(0)}
    torque, excluded = substitute(torque, on_line, line), substitute(excluded, on_line, line)
    for factor, _ in numbers.factor(torque):
        if numbers.remainder(excluded, factor).is_zero():
            continue
        if degree(factor, _SLOPE) == 1:
            slope = move(line.gen(0) - factor, numbers.ring())
            yield DarbouxPoint(k, numbers, (one, slope), above, below)
        else:
            larger = NumberField((*numbers.generators, Generator(_SLOPE, factor)))
            yield DarbouxPoint(k, larger, (line.constant(1), line.gen(0)), above, below)
