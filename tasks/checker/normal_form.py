"""The normal form of the motion across a straight orbit, whose Hamiltonians must commute.

The sections that are named here are those of docs/proofs/variational-equations.md. The momentum w
along the orbit is the time, and z is 1/(1 - w²). The coefficient of a monomial is kept without its
factor (1 + w)^a·(1 - w)^b, whose exponents the monomial gives.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from flint import fmpq, fmpq_mpoly_ctx

from darboux.tasks.checker import theorems
from darboux.tasks.checker.arithmetic import (
    Function,
    Poly,
    Refuted,
    degree_in,
    names_in,
    reduced,
    require,
)
from darboux.tasks.checker.certificate import Brackets
from darboux.tasks.checker.reader import read_rational
from darboux.tasks.checker.series import (
    ONE,
    Y_SQUARED,
    Exponents,
    Local,
    Series,
    Y,
    added,
    at_point,
    collected,
    degree,
    multiple,
    on_ray,
    times,
)
from darboux.tasks.checker.work import Work

_A, _B, _B_SQUARED = (1, 0, 0, 0), (0, 1, 0, 0), (0, 2, 0, 0)
_Form = tuple[fmpq, fmpq, int]  # (a, b, n) is the form w^n·(1 + w)^(a-1)·(1 - w)^(b-1)·dw


def poisson(s: Series, t: Series, order: int) -> Series:
    return collected(
        ((a[0] + b[0] - 1, a[1] + b[1] - 1, a[2] + b[2], a[3] + b[3]), c * d * factor)
        for a, c in s.items()
        for b, d in t.items()
        if (factor := a[0] * b[1] - a[1] * b[0]) and degree(a) + degree(b) - 2 <= order
    )


class _Normalisation:
    """The variable `inverse` is 1 over the common denominator of the Taylor coefficients."""

    def __init__(self, work: Work, local: Local, rule: Brackets) -> None:
        self.scope, self.local, self.order = work.scope, local, rule.order + 1
        self.below = work.scope.one.above
        for c in local.series.values():
            self.below *= c.below / self.below.gcd(c.below)
        held = names_in(
            *(c.above for c in local.series.values()), self.below, *self.scope.relations
        )
        names = [name for name in self.scope.ring.names() if name in held]
        self.ring = fmpq_mpoly_ctx.get(("z", "w", "inverse", *names), "lex")
        self.z, self.w, self.inverse = self.ring.gens()[:3]
        self.relations = [p.project_to_context(self.ring) for p in self.scope.relations]
        self.relations.insert(0, self.z * (1 - self.w**2) - 1)
        self.alpha, self.beta = map(read_rational, rule.exponents)
        self.hamiltonians: dict[_Form, Series] = defaultdict(dict)
        rows = (enumerate(map(read_rational, row)) for row in rule.frame)
        f, f2, p, p2 = (sum((c * self.w**n for n, c in row), 0 * self.w) for row in rows)
        require((f * p2 - f2 * p).is_one(), "its coordinates across the orbit are not canonical")
        self.k = self.hamiltonian({_A: f, _B: f2}, {_A: p, _B: p2})
        quadratic = {monomial for monomial in self.k if degree(monomial) == 2}
        require(
            quadratic <= {_B_SQUARED}, "its frame does not solve the first variational equation"
        )

    def simplified(self, s: Series) -> Series:
        """Terms without A and B do not act."""
        self.scope.spend(sum(10 * len(c) + 100 for c in s.values()))
        return collected((m, reduced(c, self.relations)) for m, c in s.items() if m[0] + m[1])

    def derivative(self, g: Poly, a: fmpq, b: fmpq) -> Poly:
        """That of g·(1 + w)^a·(1 - w)^b, without the same factor."""
        z, w = self.z, self.w
        slope = g.derivative("w") + g.derivative("z") * 2 * w * z * z
        return (slope + g * z * (a - b - (a + b) * w)) % self.relations[0]

    def exponents(self, monomial: Exponents) -> tuple[fmpq, fmpq]:
        i, j, e, m = monomial
        common = (1 - i + self.local.side * e) / self.local.k - fmpq(m, 2)
        return common + (i - j) * self.alpha, common + (i - j) * self.beta

    def hamiltonian(self, y: Series, py: Series) -> Series:
        """K/x, from Lagrange's inversion (section 1) and the change to A and B (section 2)."""
        k, order, one = self.local.k, self.order, {ONE: self.ring.constant(1)}
        rest = {m: -self._polynomial(c) for m, c in self.local.series.items() if m != ONE}

        def exponent(m: Exponents) -> fmpq:
            return (1 + self.local.side * m[2] - m[0]) / k - fmpq(m[3], 2)

        solved = term = one
        for r in range(1, order // 2 + 1):
            term = {m: reduced(c / r, self.relations) for m, c in times(term, rest, order).items()}
            rising = {m: math.prod(exponent(m) + i for i in range(1, r)) / k for m in term}
            solved = added(solved, {m: c * rising[m] for m, c in term.items()})
        positions, kinetics, kinetic = [one], [one], multiple(times(py, py, 2), -self.z)
        for _ in range(order):
            positions.append(times(positions[-1], y, order))
            kinetics.append(self.simplified(times(kinetics[-1], kinetic, order)))
        parts = []
        for (n, _, e, m), u in solved.items():
            factor, binomial = {(0, 0, e, m): u * self.w**m}, fmpq(1)
            for r in range((order - n - 2 * e) // 2 + 1):
                term = multiple(times(positions[n], kinetics[r], order), binomial)
                parts.append(times(term, factor, order))
                binomial *= (exponent((n, 0, e, m)) - r) / (r + 1)
        # The change depends on the time, which adds (y·∂py/∂w - py·∂y/∂w)/2.
        y_rate = {m: self.derivative(c, *self.exponents(m)) for m, c in y.items()}
        py_rate = {
            m: self.derivative(c, *(a - 1 / k for a in self.exponents(m))) for m, c in py.items()
        }
        parts += [
            multiple(times(y, py_rate, 2), fmpq(1, 2)),
            multiple(times(py, y_rate, 2), fmpq(-1, 2)),
        ]
        return self.simplified(added(*parts))

    def _polynomial(self, c: Function) -> Poly:
        if c.below.is_one():
            return c.above.project_to_context(self.ring)
        return (c.above * (self.below / c.below)).project_to_context(self.ring) * self.inverse

    def function(self, p: Poly) -> Function:
        """The other way, for a polynomial that is free of the time."""
        value, scope = self.scope.zero, self.scope
        for n in range(degree_in(p, "inverse"), -1, -1):
            c, p = divmod(p, self.inverse**n)
            value = value * Function(scope, scope.one.above, self.below) + c.project_to_context(
                scope.ring
            )
        return value

    def primitive(self, g: Poly, a: fmpq, b: fmpq) -> tuple[Poly, dict[_Form, Poly]]:
        """g·(1 + w)^a·(1 - w)^b·dw as an exact form plus basis forms (section 3)."""
        z, w, s, t = self.z, self.w, int(a.floor()), int(b.floor())

        def factor(s: int, t: int) -> Poly:
            plus, minus = ((1 + e * w) if n > 0 else z * (1 - e * w) for e, n in ((1, s), (-1, t)))
            return plus ** abs(s) * minus ** abs(t) % self.relations[0]

        a, b, g, found = a - s, b - t, g * factor(s, t) % self.relations[0], 0 * g
        while (n := degree_in(g, "z") - 1) > 0:  # the highest pole, where w² = 1
            gap, slope = a - b, 2 * n - a - b
            top = g // z ** (n + 1) * (gap - slope * w) % (w * w - 1) / (gap**2 - slope**2)
            g, found = g - self.derivative(top * z**n, a, b), found + top * z**n
        while (n := degree_in(g % z, "w") + 1) > 0:
            top = g % z // w ** (n - 1) * w**n / (n + a + b)
            g, found = g - self.derivative(top, a, b), found + top
        if a + b:
            top = g // (z * w) / -(a + b)
            g, found = g - self.derivative(top, a, b), found + top
        odd, even = divmod(g / z, w)
        return found * factor(-s, -t) % self.relations[0], {(a, b, 0): even, (a, b, 1): odd}

    def normalise(self, n: int) -> None:
        """Leave only basis forms in the degree n, by the flow of a generator W (section 4)."""
        rest, generator = {m: c for m, c in self.k.items() if degree(m) == n}, {}
        shear = {m: c for m, c in self.k.items() if degree(m) == 2}
        while rest:
            m = max(rest)  # the bracket with the quadratic part lowers the power of A
            generator[m], multiples = self.primitive(rest.pop(m), *self.exponents(m))
            rest = added(rest, self.simplified(poisson(shear, {m: generator[m]}, n)))
            for form, c in multiples.items():
                self.hamiltonians[form] = added(self.hamiltonians[form], {(m[0], m[1], m[2], 0): c})
        rates = {m: -self.derivative(c, *self.exponents(m)) for m, c in generator.items()}
        term, count = self.simplified(added(poisson(self.k, generator, self.order), rates)), 1
        while term:
            self.k, count = added(self.k, term), count + 1
            term = self.simplified(multiple(poisson(term, generator, self.order), fmpq(1, count)))

    def conditions(self) -> Iterator[tuple[_Form, _Form, Exponents, Function]]:
        """The coefficients of the brackets, as far as the known terms fix them (section 6)."""
        series = {
            form: found
            for form, h in sorted(self.hamiltonians.items())
            if (found := collected((m, self.function(c)) for m, c in h.items()))
        }
        for (first, h), (second, g) in itertools.combinations(series.items(), 2):
            bracket = poisson(h, g, self.order + min(map(degree, (*h, *g))) - 2)
            yield from ((first, second, monomial, c) for monomial, c in bracket.items())


def local_series(work: Work, rule: Brackets) -> Local:
    if rule.part is not None:
        return at_point(work, rule.part, rule.point, rule.order + 1, rule.is_alone)
    if rule.ray is None:
        raise Refuted("it names neither a part nor a ray")
    return on_ray(work, rule.ray, rule.order + 1)


def check_normal_form(work: Work, rule: Brackets) -> None:
    """It leaves the members at which all the brackets vanish."""
    local = local_series(work, rule)
    eigenvalue = (local.series.get(Y_SQUARED, work.scope.zero) * 2).rational
    require(local.k and Y not in local.series, "the force is not radial at the point")
    require(eigenvalue is not None, "the eigenvalue is not one rational number")
    work.find("eigenvalue", eigenvalue or 0, local.side)
    for (n, _, e, m), c in sorted(local.series.items(), key=lambda t: (degree(t[0]), t[0])):
        if e or n > 2:
            work.find("term", c, n, e, m)
    normalisation = _Normalisation(work, local, rule)
    for n in range(2, rule.order + 2):
        normalisation.normalise(n)
    work.assume(theorems.NORMAL_FORM)
    found = sorted(normalisation.conditions(), key=lambda term: (len(term[3].above), term[:3]))
    for first, second, monomial, c in found[:1]:
        work.find("bracket", c, *monomial[:3], *first, *second)
    work.leave("brackets", [c for *_, c in found])
