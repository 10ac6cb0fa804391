"""One variable in which some functions on an orbit are rational. See section 5 of the proofs.

The smallest such variable has the fewest singular points: it is cos θ if all is even in θ.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    degree,
    substitute,
    used_variables,
    without_content,
)
from darboux.tasks.galois.planes.flows import ALONG, ENERGY, SPEED, composed, evaluate
from darboux.tasks.galois.planes.solving import roots
from darboux.tasks.galois.planes.surfaces import Surface, held, squarefree_powers


@dataclass(frozen=True)
class RationalChart:
    """Functions of the variable x0, which moves with (dx0/dt)² = `square`."""

    even: list[Scalar]
    odd: list[Scalar]  # each stands for its product with dx0/dt
    square: Scalar
    variable: Scalar  # x0, in the names of the plane
    source: str  # x, or the exponential of it, of which x0 is an algebraic function
    divisors: list[Scalar]

    @property
    def field(self) -> FunctionField:
        return self.square.field

    @property
    def guards(self) -> list[Scalar]:
        """Polynomials that must not vanish identically."""
        fractions = (*self.even, *self.odd)
        return [*self.divisors, self.square, *(self.field(f.denominator) for f in fractions)]


def rational_chart(
    orbit: Surface, even: Sequence[Scalar], odd: Sequence[Scalar]
) -> RationalChart | None:
    """None if the functions hold u, several of x and its exponentials, or difficult roots."""
    field, square = orbit.field, orbit.radicands[SPEED][0]
    names = held(*even, *odd, square)
    irrational = [name for name in orbit.radicands if name in names]
    if SPEED in irrational:
        return None
    radicands = [orbit.radicands[name][0] for name in irrational]
    moving = (names | held(*radicands)) & {*orbit.moving, *orbit.radicands} - {*irrational}
    if len(moving) > 1 or len(irrational) > 1 or not moving <= {*orbit.moving}:
        return None
    name = moving.pop() if moving else ALONG
    x, source = field.generator(ALONG), field.generator(name)

    def in_terms_of(new: Scalar) -> RationalChart:
        """For a polynomial of degree 1 in the source."""
        scale, slope = new.derivative(name), orbit.derivative(new)
        values = {name: (x - (new - scale * source)) / scale}
        return RationalChart(
            [composed(field, f, values) for f in (*radicands, *even)],
            [composed(field, f / slope, values) for f in odd],
            composed(field, square * slope * slope, values),
            new,
            name,
            [scale],
        )

    def is_linear(f: Scalar) -> bool:
        scale = f.derivative(name)
        return bool(scale) and held(scale, f - scale * source).isdisjoint(
            {*orbit.moving, *orbit.radicands}
        )

    # On a line with awkward constants, another coordinate may make the functions much shorter.
    positions = (orbit.values[q] for q in orbit.flow.coordinates)
    others = (f for f in positions if is_linear(f) and held(f) & {*orbit.flow.member.free})
    chart = min(map(in_terms_of, (source, *others)), key=lambda chart: len(str(chart.even)))
    apart = [ENERGY, *orbit.flow.cyclic, *irrational]
    chart = _smallest(chart, apart)
    if not irrational:
        return chart
    found = _without_root(chart, irrational[0], orbit.radicands[irrational[0]][1])
    return found and _smallest(found, apart)


def _smallest(chart: RationalChart, apart: Sequence[str]) -> RationalChart:
    """The functions give a first variable, and its own motion may ask for a larger one."""
    field, (first, _) = chart.field, _generator(chart.even, apart, chart.field)
    slope = first.derivative(ALONG)
    further = [chart.square * slope * slope, *(f / slope for f in chart.odd)]
    new, size = _generator([first, *further], apart, field)
    if size == 1:
        return chart
    slope, spare = new.derivative(ALONG), {ALONG: field.generator(SPARE)}
    above, below = (evaluate(field, p, spare) for p in (new.numerator, new.denominator))
    relation = univariates.monic(above - below * field.generator(ALONG))

    def descended(f: Scalar) -> Scalar:
        sides = (evaluate(field, p, spare) for p in (f.numerator, f.denominator))
        top, bottom = (univariates.remainder(side, relation) for side in sides)
        return univariates.leading(top) / univariates.leading(bottom) if f else f

    return RationalChart(
        [descended(f) for f in chart.even],
        [descended(f / slope) for f in chart.odd],
        descended(chart.square * slope * slope),
        composed(field, new, {ALONG: chart.variable}),
        chart.source,
        [*chart.guards, slope, new],
    )


def _generator(
    functions: Sequence[Scalar], apart: Sequence[str], field: FunctionField
) -> tuple[Scalar, int]:
    """That of the field of some functions of x0, by Lüroth's theorem, and its degree.

    The values z with the same functions as x0 are the zeros of a polynomial, and any of its
    coefficients that is not constant will do. Each function is first taken apart by the powers of
    the algebraic constants, so that the divisor is found over Q.
    """
    ring = field.ring

    def twin(p: Poly) -> Poly:
        return substitute(p, {ALONG: ring.gen(0)}, ring)

    common = ring.constant(0)
    for f in functions:
        names = [name for name in apart if name not in used_variables(f.denominator)]
        for part in collect(f.numerator, [*names, *field.relations]).values():
            g = Scalar(field, part, f.denominator)
            common = common.gcd(
                twin(g.numerator) * g.denominator - g.numerator * twin(g.denominator)
            )
            if degree(common, SPARE) == 1:
                return field.generator(ALONG), 1
    *lower, lead = coefficients(common, SPARE) or [common]
    for g in (Scalar(field, c, lead) for c in reversed(lower)):
        if ALONG in held(g):
            above, below = (without_content(p, ALONG) for p in (g.numerator, g.denominator))
            return Scalar(field, above, below), len(lower)
    return field.generator(ALONG), 1


def _without_root(chart: RationalChart, name: str, index: int) -> RationalChart | None:
    """The first even function is the radicand. It must branch at two points of the sphere only."""
    field, (radicand, *even) = chart.field, chart.even
    parts = squarefree_powers(radicand, ALONG)
    branching = [(part, order % index) for part, order in parts if order % index]
    degrees = [degree(part.numerator, ALONG) for part, _ in branching]
    power = branching[0][1] if branching else 0
    if degrees == [1, 1] and (power + branching[1][1]) % index == 0:
        top, bottom = branching[0][0], branching[1][0]
    elif degrees == [1] or (degrees == [2] and index == 2):
        top, bottom = branching[0][0], field.one
    else:
        return None
    inner = top / bottom
    powers = squarefree_powers(radicand / inner**power, ALONG)
    outer = math.prod((part ** (order // index) for part, order in powers), start=field.one)
    scale = radicand / inner**power / outer**index
    if power == 1:
        top, inner, scale = top * scale, inner * scale, field.one
    # Not the sides of `inner`: its denominator is a norm, and may have a higher degree.
    above, below = (
        [*(Scalar(field, c, f.denominator) for c in coefficients(f.numerator, ALONG)), field.zero]
        for f in (top, bottom)
    )
    # A conic needs the slope of an asymptote, and any other curve the root of the constant factor.
    constant = above[2] / below[0] if degrees == [2] else scale
    if ALONG in held(scale) or not (
        c := next(roots(field.generator(SPARE) ** index - constant), None)
    ):
        return None
    field = c.field
    above, below = ([field.take(f) for f in side] for side in (above, below))
    z, root, outer = field.generator(ALONG), field.generator(name), field.take(outer)
    if degrees == [2]:
        old = (z * z * below[0] - above[0]) / (above[1] + c * z * below[0] * 2)
        value, new = z - c * old, root / outer + c * z
    else:
        old = (z**index * below[0] - above[0]) / (above[1] - z**index * below[1])
        inverse = pow(power, -1, index) if math.gcd(power, index) == 1 else 0
        if not inverse:
            return None
        value = c * z**power
        new = (root / outer / c) ** inverse / field.take(inner) ** (inverse * power // index)
    values = {ALONG: old, name: value * composed(field, outer, {ALONG: old})}

    def lifted(f: Scalar) -> Scalar:
        return field.evaluate(f.numerator, values) / field.evaluate(f.denominator, values)

    slope = old.derivative(ALONG)
    return RationalChart(
        [lifted(f) for f in even],
        [lifted(f) * slope for f in chart.odd],
        lifted(chart.square) / (slope * slope),
        composed(field, new, {ALONG: field.take(chart.variable)}),
        chart.source,
        [*chart.guards, slope, lifted(root), old],
    )
