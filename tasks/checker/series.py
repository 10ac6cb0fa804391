"""Truncated power series, and that of a potential at a Darboux point.

A monomial (i, j, e, m) stands for A^i·B^j·ε^e, with m factors of the magnetic field. Its degree is
i + j + 2e. In the series of a potential, A is the distance y from the straight orbit.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq

from darboux.tasks.checker import theorems
from darboux.tasks.checker.arithmetic import SMALL, SPARE, Function, Poly, names_in, require, split
from darboux.tasks.checker.certificate import Extreme, Ray
from darboux.tasks.checker.elementary import Substitution, power
from darboux.tasks.checker.parts import scaled
from darboux.tasks.checker.work import Work

Exponents: TypeAlias = tuple[int, int, int, int]
Series: TypeAlias = dict[Exponents, Any]  # its coefficients are functions, or polynomials
ONE, Y, Y_SQUARED = (0, 0, 0, 0), (1, 0, 0, 0), (2, 0, 0, 0)


def degree(monomial: Exponents) -> int:
    return monomial[0] + monomial[1] + 2 * monomial[2]


def collected(terms: Iterable[tuple[Exponents, Any]]) -> Series:
    found: Series = {}
    for monomial, c in terms:
        found[monomial] = found[monomial] + c if monomial in found else c
    return {monomial: c for monomial, c in found.items() if c}


def added(*series: Series) -> Series:
    return collected(term for s in series for term in s.items())


def multiple(s: Series, factor: Any) -> Series:
    return collected((monomial, c * factor) for monomial, c in s.items())


def times(s: Series, t: Series, order: int) -> Series:
    return collected(
        ((a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]), c * d)
        for a, c in s.items()
        for b, d in t.items()
        if degree(a) + degree(b) <= order
    )


def raised(s: Series, exponent: fmpq, order: int) -> Series:
    """A power of a series that starts with 1, by the binomial theorem."""
    found = term = {ONE: s[ONE]}
    rest = {monomial: c for monomial, c in s.items() if monomial != ONE}
    for n in range(order):
        term = multiple(times(term, rest, order), (exponent - n) / (n + 1))
        found = added(found, term)
    return found


@dataclass(frozen=True)
class Local:
    """The series of 2V + 2w·a + a² at x = 1, where a is the vector potential along the orbit.

    A term with ε^e has the degree k + side·e in the coordinates.
    """

    k: fmpq
    side: fmpq
    series: Series


def at_point(
    work: Work, part: Extreme, point: list[str], order: int, is_alone: bool = False
) -> Local:
    """Turn the point (u, v) onto the x axis, and scale the time to start the series with 1."""
    require(len(point) == len(work.q) == 2, "the normal form needs a point in the plane")
    scope, found, (u, v) = work.scope, scaled(work, part), map(work.constant, point)
    y = scope.generator(SPARE)
    scope.nonzero(u * u + v * v)
    turn = Substitution(scope, dict(zip(work.q, (u - y * v, v + y * u), strict=True)))
    potential = turn.analytic(found.limit if is_alone else found.potential)
    field = scope.zero if is_alone else turn.analytic(found.field)
    start = Substitution(scope, {SMALL: scope.zero, SPARE: scope.zero})
    inside = (g.argument for g in scope.held(potential, field))
    sides = (p for f in (potential, field, *inside) for p in (f.above, f.below))
    step = math.gcd(*(e for p in sides for (e,) in split(p, [SMALL]))) or abs(found.unit)

    def of_polynomial(p: Poly) -> Series:
        roots = [g for g in scope.held(scope(p)) if g.name in names_in(p)]
        parts = []
        for (e, n, *powers), c in split(p, [SMALL, SPARE, *(g.name for g in roots)]).items():
            term: Series = {(n, 0, e // step, 0): scope(c)}
            for g, count in zip(roots, powers, strict=True):
                value, inner = start.analytic(scope.generator(g.name)), of_function(g.argument)
                inner = raised(multiple(inner, scope.one / inner[ONE]), fmpq(count, g.index), order)
                term = multiple(times(term, inner, order), value**count)
            parts.append(times(term, {ONE: 1}, order))
        return added(*parts)

    def of_function(f: Function) -> Series:
        below = of_polynomial(f.below)
        inverse = scope.one / below.get(ONE, scope.zero)
        reciprocal = raised(multiple(below, inverse), fmpq(-1), order)
        return multiple(times(of_polynomial(f.above), reciprocal, order), inverse)

    series = of_function(potential)
    value = series.get(ONE, scope.zero)
    series = multiple(series, scope.one / value)
    if field:
        scale = power((u * u + v * v) / value / 2, fmpq(1, 2))  # its sign is that of the time
        b = of_function(field).items()
        a = {(n + 1, 0, e, 0): c * scale / (n + 1) for (n, _, e, _), c in b}
        series = added(series, times(a, {(0, 0, 0, 1): 2}, order), times(a, a, order))
    return Local(found.degree, fmpq(-step, found.unit), series)


def on_ray(work: Work, ray: Ray, order: int) -> Local:
    """H = a·p_r²/2 + b·p_θ²/(2r²) + r^k·F(θ) is flat, with the true angle φ = θ·√(a/b).

    So V(1, y) is (1 + y²)^(k/2)·F, at φ = arctan y.
    """
    scope, h, names = work.scope, work.hamiltonian, work.problem.variables
    require(sorted((ray.radius, ray.angle)) == sorted(names), "a ray needs polar coordinates")
    (r, p_r), (angle, p_angle) = (
        (work.q[names.index(name)], work.p[names.index(name)]) for name in (ray.radius, ray.angle)
    )
    radius, radial, angular = map(scope.generator, (r, p_r, p_angle))
    a, b = h.derivative(p_r) / radial, h.derivative(p_angle) / angular * radius**2
    v = h - (a * radial**2 + b * angular**2 / radius**2) / 2
    k = scope.ratio(v.derivative(r) * radius, v).rational
    is_cone = a.is_constant and b.is_constant and not v.depends_on(work.p)
    generators = scope.held(h)
    is_plain = all(g.kind == "exp" and not g.argument.depends_on([r]) for g in generators)
    require(is_cone and is_plain and k is not None, "H is not homogeneous on a cone")
    work.assume(theorems.CONES)
    work.find("cone", v, k or 0, b / a)
    scope.nonzero(b)
    value, stretch = work.read(ray.value), power(b / a, fmpq(1, 2))
    require(value.is_constant, "the angle of the ray is not constant")
    at = Substitution(scope, {r: scope.one, angle: value})
    arctan = {(n, 0, 0, 0): stretch * fmpq((-1) ** (n // 2), n) for n in range(1, order + 1, 2)}
    term: Series = {ONE: scope.one / at(v)}
    series: Series = {}
    for n in range(order + 1):
        series = added(series, multiple(term, at(v)))
        term, v = multiple(times(term, arctan, order), fmpq(1, n + 1)), v.derivative(angle)
    central = raised({ONE: scope.one, Y_SQUARED: scope.one}, (k or fmpq(0)) / 2, order)
    return Local(k or fmpq(0), fmpq(-1), times(series, central, order))
