"""Potentials that are homogeneous on a cone, as that of the swinging Atwood machine is.

A cone is flat. So near a ray on which the force is radial, such a potential is a homogeneous one in
the plane, with a Darboux point. The cone is found from its scaling, the vector field X = r·∂/∂r,
which must be affine in the coordinates. This is section 11 of docs/proofs/general.md.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra import formulas, linear, loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    degree,
    distinct_factors,
    fraction,
    move,
    product,
    rational,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.ring import OverPoles, common_orders
from darboux.tasks.galois import table
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.methods.classify.hamiltonians.directions import (
    SLOPE,
    Sheet,
    escape_of,
    unit_factors,
)
from darboux.tasks.methods.classify.hamiltonians.mechanics import Mechanics
from darboux.tasks.methods.classify.hamiltonians.obstructions import Narrowing, PointTests
from darboux.tasks.methods.classify.hamiltonians.taylor import DarbouxSeries
from darboux.tasks.methods.classify.hamiltonians.witnesses import LimitOfScaling

_VALUES = ((1,), (2, 3, 5), (-7, 4, 11))  # tried for the variables that a ray leaves free


class Cone:
    """X is `scaling`/`factor`, and V less a constant has the degree k along it."""

    def __init__(
        self, system: Mechanics, scaling: Sequence[OverPoles], factor: Poly, k: Fraction
    ) -> None:
        self.system, self.degree, ring = system, k, system.ring
        (a, b), (_, c) = system.metric
        determinant = system.dot((a, b), (c, b.times(-1)))
        volume = ring.product(determinant, ring.whole(factor**2))
        # The derivative by the angle is that along `_turn`, times the root of `square`.
        self._turn = [system.dot(row, (scaling[1], scaling[0].times(-1))) for row in system.metric]
        below = ring.whole(ring.denominator(volume.orders))
        self.square = system.dot([below], [ring.inverse(volume.numerator)])
        self._growth = system.dot([_along(system, self._turn, self.square)], [volume])
        self._derivatives = [_along(system, scaling, system.potential)]
        self.radius = system.dot(scaling, system.lowered(scaling))

    def derivative(self, n: int) -> OverPoles:
        """That of V by the angle, over the n-th power of the root of `square`, times a constant."""
        while (count := len(self._derivatives)) <= n:
            last, ring = self._derivatives[-1], self.system.ring
            growth = ring.product(self._growth, last).times(fmpq(count - 1, 2))
            self._derivatives.append(
                ring.lowest(ring.sum([_along(self.system, self._turn, last), growth]))
            )
        return self._derivatives[n]


def _along(system: Mechanics, vector: Sequence[OverPoles], f: OverPoles) -> OverPoles:
    return system.dot(vector, (system.ring.derivative(f, q) for q in system.member.coordinates))


def find_cone(system: Mechanics) -> Cone | None:
    """X is a gradient that scales the metric and V. Those equations are linear in X."""
    ring, piece = system.ring, system.piece
    zero, one = (ring.whole(ring.ring.constant(c)) for c in (0, 1))
    q = system.member.coordinates
    terms = [one, *(ring.whole(ring.variable(name)) for name in q)]
    fields = [field for f in terms for field in ([f, zero], [zero, f])]

    def stretching(field: Sequence[OverPoles], i: int, j: int) -> OverPoles:
        sides = (_along(system, system.metric[a], field[b]).times(-1) for a, b in ((i, j), (j, i)))
        return ring.sum([_along(system, field, system.metric[i][j]), *sides])

    def equations() -> Iterator[list[OverPoles]]:
        """The last three unknowns are the constant in V, its degree, and the factor of X."""
        for i, j in ((0, 0), (0, 1), (1, 1)):
            yield [*(stretching(f, i, j) for f in fields), zero, zero, system.metric[i][j].times(2)]
        slopes = (_along(system, field, system.potential) for field in fields)
        yield [*slopes, one, system.potential.times(-1), zero]
        yield [*(system.curl(system.lowered(field))[0] for field in fields), zero, zero, zero]

    over = linear.Coefficients(one.numerator, lambda c: loci.reduced(c, piece), lambda _: None)
    columns: list[dict[object, Poly]] = [{} for _ in range(len(fields) + 3)]
    for number, equation in enumerate(equations()):
        orders = common_orders(equation)
        for column, f in zip(columns, equation, strict=True):
            column |= {(number, m): c for m, c in collect(ring.over(f, orders), ring.names).items()}
        found = [r for r in linear.kernel(columns, over) if len(columns) - 1 in r]
        if not found:
            return None
    solution: list[Poly] = [found[0].get(j) or zero.numerator for j in range(len(columns))]
    *weights, _, k, factor = solution
    scaling = [system.dot(map(ring.whole, weights), column) for column in zip(*fields, strict=True)]
    for f in filter(None, scaling):  # each coordinate must be a constant plus a power of r
        if not _ratio(_along(system, scaling, f).numerator, ring.reduce(f.numerator * factor)):
            return None
    ratio = _ratio(k, factor)
    return Cone(system, scaling, factor, ratio) if ratio else None


def _ratio(above: Poly, below: Poly) -> Fraction | None:
    """None unless the quotient is a rational number."""
    ratio = above.leading_coefficient() / below.leading_coefficient()
    return fraction(ratio) if above == below * ratio else None


@dataclass(frozen=True)
class Rays:
    """Those of a cone on which an equation holds. It divides the norm of the torque."""

    cone: Cone
    equation: Poly

    @property
    def degree(self) -> Fraction:
        return self.cone.degree

    def described(self, names: Mapping[str, str]) -> LimitOfScaling:
        """As a witness records them."""
        where = readable(formulas.formula(self.equation, self.cone.system.member.spelling(names)))
        name = f"V on its cone (k = {self.degree}; the ray has {where} = 0)"
        return LimitOfScaling(name, self.degree, True, [])


class _RaySeries(DarbouxSeries):
    """With V = r^k·F(φ), the series of V(1, y) is (1 + y²)^(k/2)·F(arctan y)."""

    def __init__(self, cone: Cone, sheet: Sheet, at: Mapping[str, Poly], engines: Engines) -> None:
        self._cone, self._at = cone, at
        held = [cone.derivative(0).numerator, *cone.system.ring.poles]
        values = [loci.reduced(substitute(p, at, sheet.piece.ring), sheet.piece) for p in held]
        super().__init__(sheet, cone.degree, values)
        below = cone.system.ring.denominator(cone.derivative(0).orders)
        self._scale = self._value(OverPoles(below, {})) * self.inverses[0]
        square = self._value(cone.square)
        self._bend = loci.reduced(
            self._value(cone.derivative(2)) * self._scale * square, self.piece
        )
        if self.eigenvalue is not None:
            self._root = self._adjoin_root(square, engines)
        self._of_angle = functools.cache(self._coefficient)

    def _value(self, f: OverPoles) -> Poly:
        ring = self.piece.ring
        poles = (move(self.inverses[1 + j], ring) ** order for j, order in f.orders.items())
        return loci.reduced(
            substitute(f.numerator, self._at, ring) * product(poles, ring), self.piece
        )

    def _coefficient(self, n: int) -> Poly:
        """That of φⁿ in F(φ)/F(0)."""
        scale = move(self._scale, self.piece.ring) * self._root**n / math.factorial(n)
        return loci.reduced(self._value(self._cone.derivative(n)) * scale, self.piece)

    @property
    def stiffness(self) -> Poly:
        return move(self._bend, self.piece.ring) + rational(self.degree)

    def local(self, order: int) -> LocalPotential:
        angle = fmpq_poly([fmpq(n % 2 * (-1) ** (n // 2), n or 1) for n in range(order + 1)])
        binomials = [fmpq(1), fmpq(0)]
        for n in range(order):
            binomials.append(binomials[n] * (rational(self.degree) - n) / (n + 2))
        power, series = fmpq_poly(binomials), [self.piece.ring.constant(0)] * (order + 1)
        for n in range(order + 1):
            series = [c + power[j] * self._of_angle(n) for j, c in enumerate(series)]
            power = (power * angle).truncate(order + 1)
        return LocalPotential.of_series(self.degree, series)


class ConePiece(PointTests[Rays]):
    """The tests of one piece at the rays of a cone. All branches of a member must be conjugate."""

    def __init__(self, cone: Cone, names: Mapping[str, str], engines: Engines) -> None:
        ring, member = cone.system.ring, cone.system.member
        norm = cone.derivative(1).numerator
        for name, relation in reversed(ring.relations.items()):
            if name in used_variables(norm):
                norm = norm.resultant(relation, name)
        self._variables = (*member.exponential_names, *member.coordinates)
        factors = sorted(distinct_factors([ring.reduce(norm)]), key=len)
        # Rays that move with the parameters seldom keep their eigenvalue, and are dear to follow.
        moving = (f for f in factors if set(used_variables(f)) & set(member.parameters))
        dear = [f for f in moving if max(degree(f, name) for name in self._variables) > 2]
        rays = [Rays(cone, f) for f in factors if f not in dear]
        super().__init__(rays, cone.system.piece, names, engines)
        self._known = functools.cache(lambda j: list(self._series(rays[j])))

    def by_table(self) -> Narrowing | None:
        """The table, where an eigenvalue is the same for all members."""
        rays = (part for part in self.parts if table.is_restrictive(part.degree))
        return next(filter(None, (self._by_eigenvalues(p, self._points(p)) for p in rays)), None)

    def _points(self, part: Rays) -> Iterator[list[_RaySeries]]:
        return ([series] for series in self._known(self.parts.index(part)))

    def _series(self, part: Rays) -> Iterator[_RaySeries]:
        """One variable of the equation is the unknown of a sheet, and the others get values."""
        cone, member, piece = part.cone, part.cone.system.member, self.piece
        held = [name for name in self._variables if degree(part.equation, name) > 0]
        wider = loci.widened(piece, *reversed(member.root_names), SLOPE)
        units = [cone.derivative(0).numerator, cone.radius.numerator, *cone.system.ring.poles]
        units += map(cone.system.ring.variable, member.exponential_names)
        for values in _VALUES if held else ():
            at = dict(
                zip(
                    self._variables, map(wider.ring.constant, itertools.cycle(values)), strict=False
                )
            )
            at[held[0]] = variable(wider.ring, SLOPE)
            value = functools.partial(substitute, values=at, ring=wider.ring)
            equation, found = loci.reduced(value(part.equation), wider), []
            if degree(equation, SLOPE) < 1:
                continue
            relations = map(value, cone.system.ring.relations.values())
            line = loci.widened(piece, SLOPE)
            escape = escape_of(line, move(equation, line.ring), piece)
            for points in loci.cut(wider, [equation, *relations], self.engines, nonzero=[escape]):
                sheet = Sheet(points, False, unit_factors(list(map(value, units)), points), escape)
                if all(sheet.units) and loci.vanishes(value(cone.derivative(1).numerator), points):
                    found.append(_RaySeries(cone, sheet, at, self.engines))
            if found:
                yield from found
                return
