"""That y″ = r·y has none of the invariants that a small Galois group would keep.

Each invariant is a form of some degree m in two solutions. The singular points show it to be a
known function times a polynomial of a bounded degree, and linear algebra shows that there is no
such polynomial. Where the degree depends on the parameters, a leaf with an integer is left.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from darboux.tasks.checker import table, theorems
from darboux.tasks.checker.arithmetic import (
    SPARE,
    Echelon,
    Function,
    degree_in,
    product,
    require,
    total,
)
from darboux.tasks.checker.elementary import Substitution, power
from darboux.tasks.checker.work import Work

Condition = tuple[str, Function]  # its cause, and a function of the integer that must vanish
_MOST_DEGREE, _MOST_STEPS = 2_000, 12  # of a polynomial; and of a series that may hold a logarithm
_SAMPLE = 7  # the value of a general constant in a linear system that holds no parameter


@dataclass(frozen=True)
class _Point:
    """The roots of `factor`, or ∞. There the solutions behave like powers (1 ± Δ)/2, if regular."""

    factor: Function
    size: int
    order: int
    r: Function  # for ∞, that of the equation of x·y(1/x)
    is_infinite: bool
    square: Function | None = None  # Δ², or None at an irregular point
    has_logarithm: bool = False

    @property
    def difference(self) -> fmpq | None:
        number = None if self.square is None else self.square.rational
        return None if number is None else table.square_root(number)


def _square_root(f: Function) -> Function:
    """Either sign will do, so squares may come out of the root."""
    scope, (scale, factors) = f.scope, (f.above * f.below).factor()
    outside = product(scope, (scope(p) ** (e // 2) for p, e in factors))
    inside = product(scope, (p for p, e in factors if e % 2))
    return outside * power(inside * scale, fmpq(1, 2)) / f.below


class Kovacic:
    """The equation in the variable x. Its `general` constants, such as the energy, are symbols."""

    def __init__(self, work: Work, r: Function, x: str, general: Sequence[str], integer: str):
        self.work, self.scope, self.r, self.name, self.general = work, work.scope, r, x, general
        self.x, self.j = work.scope.generator(x), work.scope.generator(integer)
        is_rational = r.names <= {x, *general, *self.scope.constants - {*work.integers}}
        require(is_rational, "r is not a rational function of its variable and its constants")
        self.scope.nonzero(r.below)
        poles = [(self.scope(f), int(n)) for f, n in r.below.factor()[1] if degree_in(f, x) > 0]
        for (f, _), (g, _) in itertools.combinations(poles, 2):
            self.scope.nonzero(self.scope.resultant(f.above, g.above, x))
        self.points = [self._point(r, f, n, False) for f, n in poles]
        far = Substitution(self.scope, {x: self.scope.one / self.x})(r) / self.x**4
        self.points.append(self._point(far, self.x, max(0, -far.order(x)) if r else 0, True))
        self.has_logarithm = any(point.has_logarithm for point in self.points)
        self.is_regular = all(point.square is not None for point in self.points)
        self.varying = [p.square for p in self.points if p.square and p.difference is None]

    def _remainder(self, f: Function, divisor: Function) -> Function:
        size, lead = max(divisor.coefficients(self.name).items(), key=lambda term: term[0])
        while f and (n := max(row := f.coefficients(self.name))) >= size:
            f -= divisor * row[n] / lead * self.x ** (n - size)
        return f

    def _point(self, r: Function, f: Function, order: int, is_infinite: bool) -> _Point:
        """The order is certain, or for a regular point a bound, off the recorded divisors."""
        scope, x, row = self.scope, self.name, f.coefficients(self.name)
        top, slope = r * f ** max(order, 2), f.derivative(x)
        point = _Point(f, max(row), order, r, is_infinite)
        scope.nonzero(row[point.size], scope.resultant(f.above, slope.above, x))
        scope.nonzero(scope.resultant(f.above, top.below, x))
        if order not in (0, 2):
            scope.nonzero(scope.resultant(f.above, (r * f**order).above, x))
        if order <= 2:
            above, below = (self._remainder(g, f) for g in (scope(top.above), slope**2 * top.below))
            square = scope.ratio(above, below) * 4 + 1
            if square.depends_on([x]):  # a factor may cancel only on this set of parameters
                n, c = max(below.coefficients(x).items(), key=lambda term: term[0])
                square = scope.ratio(above.coefficients(x).get(n, scope.zero), c) * 4 + 1
            require(((square - 1) * below).equals(above * 4), "conjugate poles have different Δ")
            point = replace(point, square=square)
            point = replace(point, has_logarithm=order == 1 or self._has_logarithm(point))
        if order:
            found = (
                (order,)
                if point.square is None
                else (order, point.square, int(point.has_logarithm))
            )
            self.work.find(
                "infinity" if is_infinite else "pole", *((f,) * (not is_infinite)), *found
            )
        return point

    def _moved(self, point: _Point, f: Function, sign: int = 1) -> Function:
        """With the point as the origin, or with the sign -1 back again."""
        row = point.factor.coefficients(self.name)
        place = -row.get(0, self.scope.zero) / row[1]
        return Substitution(self.scope, {self.name: self.x + place * sign})(f)

    def _at_zero(self, f: Function) -> Function:
        return Substitution(self.scope, {self.name: self.scope.zero})(f)

    def _has_logarithm(self, point: _Point) -> bool:
        """By the method of Frobenius. False is always safe."""
        steps = point.difference
        if steps is None or steps.q != 1 or steps > _MOST_STEPS or point.size > 1 or not steps:
            return steps == 0
        rest, taylor, series = self._moved(point, point.r) * self.x**2, [], [self.scope.one]
        for n in range(1, int(steps) + 1):
            rest = (rest - self._at_zero(rest)) / self.x
            taylor.append(self._at_zero(rest))
            term = total(self.scope, map(Function.__mul__, taylor, reversed(series)))
            series.append(term / (n * (n - steps) or 1))
        if series[-1]:
            self.scope.nonzero(series[-1])
        return bool(series[-1])

    def no_polynomial(self, case: int, m: int, theta: Function, degree: int) -> None:
        """No form of the degree m in two solutions is exp(∫θ)·P, with P of at most this degree.

        With J₀ = J and Jₖ₊₁ = Jₖ′ - k(m - k + 1)·r·Jₖ₋₁, such a form J has Jₘ₊₁ = 0.
        """
        scope, x = self.scope, self.name
        self.work.find("ansatz", case, m, theta, degree)
        require(degree <= _MOST_DEGREE, "a polynomial of too high a degree is possible")
        finite = (p.factor ** ((p.order + 1) // 2) for p in self.points if not p.is_infinite)
        scale = product(scope, finite) * self.x
        twist, square = (theta + scope.generator(SPARE) / self.x) * scale, self.r * scale**2
        if not any(f.depends_on(self.work.parameters) for f in (twist, square)):
            sample = Substitution(scope, dict.fromkeys(self.general, scope(_SAMPLE)))
            scale, twist, square = map(sample, (scale, twist, square))
        before, last = scope.zero, scope.one  # Jₖ·scale^k/J, for P = x^n with a symbol n
        for k in range(m + 1):
            following = scale * last.derivative(x) + (twist - scale.derivative(x) * k) * last
            before, last = last, following - square * before * (k * (m - k + 1))
        images, row = Echelon(scope), last.coefficients(x)
        for n in range(degree + 1):
            image = {
                n + e: Function(scope, c.above.subs({SPARE: n}), c.below) for e, c in row.items()
            }
            require(images.add(image), f"case {case} of Kovacic's algorithm has a solution")

    def _no_invariant(self, case: int, m: int) -> None:
        """A rational form has an integer order m/2 + k·Δ + … with |k| ≤ m/2, at a regular point."""
        theta, degree, half = self.scope.zero, m, m // 2
        for point in self.points:
            if point.square is None:
                order = m * point.order // 4
            else:
                delta = point.difference or fmpq(0)
                order = int(half - half // delta.q * delta.p)
            degree -= order * point.size
            if not point.is_infinite:
                theta += point.factor.derivative(self.name) / point.factor * order
        self.no_polynomial(case, m, theta, degree)

    def _choices(self, point: _Point, m: int) -> Iterator[tuple[Function | None, Function]]:
        """The principal parts of y′/y at the point, each with the sum of its residues.

        If 2Δ is an integer, the smaller exponent serves for both in the square of a solution.
        """
        f, delta = point.factor, point.difference
        pole = self.scope.zero if point.is_infinite else f.derivative(self.name) / f
        if point.square is None:
            yield from (self._irregular(point, sign) for sign in (1, -1))
        elif delta is not None and (delta * m).q == 1:
            exponent = self.scope(1 if point.order == 1 else (1 - delta) / 2)
            yield pole * exponent, exponent * point.size
        else:
            root = _square_root(point.square)
            for count in range(point.size + 1):  # of the conjugate points that take (1 + Δ)/2
                residues = (root * (2 * count - point.size) + point.size) / 2
                yield pole * residues / point.size if count % point.size == 0 else None, residues

    def _irregular(self, point: _Point, sign: int) -> tuple[Function, Function]:
        """Solve ω′ + ω² = r term by term."""
        require(point.size == 1, "an irregular point is not rational")
        r, x, rank = self._moved(point, point.r), self.x, point.order // 2
        lead = _square_root(self._at_zero(r * x**point.order)) * sign
        omega, residue = self.scope.zero, lead
        for n in range(rank, 1, -1):
            omega += residue / x**n
            defect = (r - omega.derivative(self.name) - omega * omega) * x ** (rank + n - 1)
            residue = self._at_zero(defect) / lead / 2
        if point.is_infinite:
            return -Substitution(self.scope, {self.name: self.scope.one / x})(omega) / x**2, residue
        return self._moved(point, omega + residue / x, -1), residue

    def case_1(self, wants_algebraic: bool) -> Iterator[Condition]:
        """An invariant line: a solution exp(∫θ)·P, where P has the degree 1 - Σ residues."""
        moving = [s.derivative(c) for s in self.varying for c in self.general if s.derivative(c)]
        if any(point.order > 2 and point.order % 2 for point in self.points):
            self.work.find("odd order")
        elif wants_algebraic and (
            moving or not self.is_regular or any(s.rational for s in self.varying)
        ):
            self.scope.nonzero(*moving[:1])
            self.work.find("not algebraic")
        else:
            halves = (p.size > 1 and p.difference and p.difference.q == 2 for p in self.points)
            m, degrees = 2 if any(halves) else 1, list[Function]()
            for choice in itertools.product(*(list(self._choices(p, m)) for p in self.points)):
                degree = (-total(self.scope, (c for _, c in choice)) + 1) * m
                degrees += [] if any(map(degree.equals, degrees)) else [degree]
                if (n := degree.rational) is None:
                    yield "case 1", degree - self.j
                elif n.q == 1 and n >= 0:
                    parts = [part for part, _ in choice if part is not None]
                    require(len(parts) == len(choice), "conjugate poles may take different signs")
                    self.no_polynomial(1, m, total(self.scope, parts) * m, int(n))
            self.work.find("degrees", m, *degrees)

    def case_2(self, with_diagonal: bool) -> Iterator[Condition]:
        """Two lines that the group permutes. The square of their product is rational."""
        swaps = (
            p.order % 2 if p.square is None else p.difference is None or p.difference.q == 2
            for p in self.points
        )
        if (
            not with_diagonal
            and sum(s * p.size for s, p in zip(swaps, self.points, strict=True)) < 2
        ):
            self.work.find("no swaps")
            return
        self._no_invariant(2, 4)
        yield from (("case 2", square * 4 - self.j**2) for square in self.varying)

    def case_3(self) -> Iterator[Condition]:
        """The denominator of each Δ is the order of a rotation of the solid."""
        denominators = [
            p.difference and int(p.difference.q) for p in self.points for _ in range(p.size)
        ]
        if not self.is_regular or sum(d != 1 for d in denominators) < 3:
            self.work.find("no solid")
            return
        solids = [(8, {1, 2, 3, 4}), (12, {1, 2, 3, 5})]
        solids = [(m, orders) for m, orders in solids if set(denominators) - {None} <= orders]
        self.work.find("solids", *(m for m, _ in solids))
        if self.varying:  # one condition is enough, and one that can hardly be met is best
            square = max(self.varying, key=lambda s: bool(s.rational or s.depends_on(self.general)))
            orders = {n for _, orders in solids for n in orders}
            for n in sorted(orders - {1} - ({2} if 4 in orders else set())):
                yield "case 3", square * n**2 - self.j**2
        for m, _ in () if self.varying else solids:
            self._no_invariant(3, m)

    def conditions(self, is_abelian: bool) -> list[Condition]:
        """Each member with a solvable group, or with an abelian identity component, meets one."""
        self.work.assume(theorems.KOVACIC)
        found = list(self.case_1(wants_algebraic=is_abelian))
        if self.has_logarithm:
            self.work.find("logarithm")
            return found
        return [*found, *self.case_2(with_diagonal=is_abelian), *self.case_3()]


def in_variable(invariant: Function, rates: Sequence[Function]) -> Function:
    """The r of y″ = r·y for η̈ = invariant·η, from the first three rates of the new variable."""
    first, second, third = rates
    return (invariant + third / first / 2 - (second / first) ** 2 * fmpq(3, 4)) / first**2


def check_reduced(work: Work, found: Function, r: Function, values: Mapping[str, Function]) -> None:
    require(Substitution(work.scope, values)(r).equals(found), "r is not that of the equation")
