"""The Darboux points of an extreme part in the plane, as pieces that lie over the parameters.

A point is a direction, (1, t) or (0, 1), with a value for each root there. The choices of those
values are the *sheets* over the direction. This is section 3 of docs/proofs/general.md.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra import loci, primes
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    constant_value,
    distinct_factors,
    graded_ring,
    move,
    rational,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.methods.classify.hamiltonians import products
from darboux.tasks.methods.classify.hamiltonians.parts import ExtremePart

SLOPE = "t"
# Every direction is a Darboux point of a central part. These slopes are tried.
_OF_CENTRAL = tuple(map(Fraction, ("0", "1", "2", "-1", "-2", "3", "-3", "1/2", "-1/2", "1/3")))


@dataclass(frozen=True)
class Sheet:
    """An irreducible set of pairs of a member and a Darboux point, which covers a piece."""

    piece: Ideal  # in the values of the roots, the slope and the parameters
    is_vertical: bool  # the direction is (0, 1), and the slope is set to 0
    units: tuple[Poly, ...]  # the point is proper, and V analytic at it, where none of them is 0
    escape: Poly  # in the parameters: the slope is finite where this is not 0

    def point(self, ring: Ring) -> tuple[Poly, Poly]:
        """The direction."""
        return _point(ring, self.is_vertical)

    def lost(self, base: Ideal, engines: Engines) -> list[Ideal]:
        """The pieces of the members that have no such point."""
        found = loci.cut(base, [self.escape], engines)
        for unit in self.units:
            found += loci.shadows(self.piece, [unit], base.variables, engines)
        return found


def _point(ring: Ring, is_vertical: bool) -> tuple[Poly, Poly]:
    one = ring.constant(1)
    return (0 * one, one) if is_vertical else (one, variable(ring, SLOPE))


def darboux_points(
    part: ExtremePart, piece: Ideal, is_connected: bool, engines: Engines
) -> Iterator[list[Sheet]]:
    """Lists of sheets. Every branch of a member's potential has its point on a sheet of each list.

    If the branches are known to be conjugate, one sheet serves for all of them.
    """
    if not (is_connected or part.is_product):
        return
    whole, roots = part.whole, part.roots()
    names = [name for name, _ in reversed(roots)]
    ring = graded_ring(*names, SLOPE, *piece.variables)
    equation, of_slope = _torque(part)
    form = loci.reduced(of_slope, piece)
    for is_vertical, direction, escape in _directions(part, form, piece, engines):
        at = dict(zip(whole.coordinates, _point(ring, is_vertical), strict=True))

        def value(p: Poly, at: dict[str, Poly] = at) -> Poly:
            return substitute(p, at, ring)

        radicands = [value(part.leading(root.radicand)) for _, root in roots]
        relations = [
            variable(ring, name) ** root.index - radicand
            for (name, root), radicand in zip(roots, radicands, strict=True)
        ]
        units = [value(part.leading(p)) for p in (whole.numerator, whole.denominator)]
        units += [*radicands, sum(c**2 for c in at.values()) + ring.constant(0)]
        found = loci.cut(loci.widened(direction, *names), relations, engines)
        if not part.is_product:
            found = [sheet for sheet in found if loci.vanishes(value(equation), sheet)]
        sheets = [Sheet(sheet, is_vertical, unit_factors(units, sheet), escape) for sheet in found]
        proper = [sheet for sheet in sheets if all(sheet.units)]
        if is_connected:
            yield from ([sheet] for sheet in proper)
        elif sheets and len(proper) == len(sheets):
            yield sheets


def unit_factors(units: list[Poly], sheet: Ideal) -> tuple[Poly, ...]:
    """The distinct factors of the units on a sheet, or 0 alone if one of them vanishes."""
    values = [loci.reduced(unit, sheet) for unit in units]
    if not all(values):
        return (0 * values[0],)
    return tuple(distinct_factors(values))


def _torque(part: ExtremePart) -> tuple[Poly, Poly]:
    """A form that vanishes at the Darboux points, and a multiple of it that holds no root."""
    if part.is_product:
        t, _, _ = products.torque(part)
        return t, t
    top, roots = part.alone.whole, part.alone.roots()
    # Times the product of the radicands, the derivative of every root is a polynomial.
    scale, slopes = top.ring.constant(1), dict[str, Poly]()

    def turned(p: Poly) -> Poly:
        inner = (p.derivative(name) * slope for name, slope in slopes.items())
        return sum(inner, scale * products.turned(p))

    for name, root in roots:
        own = turned(root.radicand) * variable(top.ring, name) / root.index
        slopes = {other: slope * root.radicand for other, slope in slopes.items()} | {name: own}
        scale *= root.radicand
    above, below = top.numerator, top.denominator
    norm = equation = top.reduce(turned(above) * below - above * turned(below))
    for name, root in reversed(roots):
        if name in used_variables(norm):
            norm = norm.resultant(variable(top.ring, name) ** root.index - root.radicand, name)
    return equation, norm


def _directions(
    part: ExtremePart, form: Poly, piece: Ideal, engines: Engines
) -> Iterator[tuple[bool, Ideal, Poly]]:
    """Whether it is vertical, the piece with its slope, and the `escape` of each zero of a form."""
    wider = loci.widened(piece, SLOPE)
    slope, one = variable(wider.ring, SLOPE), piece.ring.constant(1)
    if form.subs({"q0": 0}).is_zero():
        yield True, loci.cut(wider, [slope], engines)[0], one
    if form.is_zero():
        for value in _OF_CENTRAL:
            yield False, loci.cut(wider, [slope - rational(value)], engines)[0], one
        return
    on_line = substitute(form, {"q0": wider.ring.constant(1), "q1": slope}, wider.ring)
    for factor, _ in on_line.factor()[1]:
        factor = loci.reduced(factor, wider)
        if SLOPE not in used_variables(factor):
            continue
        if part.is_rational and not loci.is_linear(piece) and primes.dimension(piece) > 0:
            found = list(_by_eigenvalue(part, piece, wider.plus(factor), engines))
        else:
            found = loci.cut(wider, [factor], engines)
        for direction in found:
            if loci.is_inside(piece, loci.projected(direction, piece.variables, engines)):
                yield False, direction, escape_of(direction, factor, piece)


def _by_eigenvalue(
    part: ExtremePart, piece: Ideal, slopes: Ideal, engines: Engines
) -> Iterator[Ideal]:
    """The components of the slopes whose eigenvalue is one rational number, which no other can use.

    One member shows those numbers. With them, the components fall apart without a decomposition.
    """
    top, k, ring = part.alone.whole, rational(part.degree), slopes.ring
    t, at = ring.gen(0), dict(zip(top.coordinates, _point(ring, False), strict=True))
    f, g = (substitute(p, at, ring) for p in (top.numerator, top.denominator))
    slope = f.derivative(SLOPE) * g - f * g.derivative(SLOPE)
    curvature = slope.derivative(SLOPE) * g - 2 * slope * g.derivative(SLOPE)
    above, below = (1 + t**2) ** 2 * curvature - k * (k - 1) * t**2 * f * g**2, f * g**2
    proper, inverses = primes.inverting(slopes, f, g, 1 + t**2)
    chance, free = random.Random(0), independent_sets(piece)[0]
    member = primes.specialise(proper, {name: chance.randint(20, 200) for name in free})
    graph = loci.widened(member, "value")
    graph = graph.plus(graph.ring.gen(0) * move(below, graph.ring) - move(above, graph.ring))
    for p in engines.groebner(graph, member.variables).generators:
        for linear in (q for q, _ in p.factor()[1] if q.total_degree() == 1):
            c, lead = map(constant_value, coefficients(linear, "value"))
            found = engines.groebner(proper.plus(above * lead + below * c), inverses)
            yield from loci.components(found, engines)


def escape_of(direction: Ideal, factor: Poly, piece: Ideal) -> Poly:
    """The simplest leading coefficient of an equation for the slope."""
    rows = (coefficients(p, SLOPE) for p in (factor, *direction.generators))
    leads = [loci.reduced(move(row[-1], piece.ring), piece) for row in rows if len(row) > 1]
    return min(filter(None, leads), key=lambda p: (p.total_degree(), len(p), str(p)))
