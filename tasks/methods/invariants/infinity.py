"""The terms of highest degree that an irreducible invariant curve in the plane can have.

They are a product of lines through the singular points at infinity. With t = y/x and z = 1/x the
flow is t' = W, z' = -z·A, and those points are the roots of W(t, 0). A branch of the curve at such
a point follows one power series t(z), up to an order that the eigenvalues give. That leaves few
products to try. docs/proofs/invariants.md has the proofs.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.linear import Relation, kernel
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    evaluated,
    fraction,
)
from darboux.tasks.algebra.residues import Place
from darboux.tasks.algebra.univariates import Univariate
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.modular import Element, FiniteField, good_places
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    part,
)

# Neither bounds the search: with fewer terms, more candidates are left to be tried exactly.
_SPARE_TERMS = 12
_MOST_TERMS_TO_COMPARE = 14


@dataclass(frozen=True)
class Points:
    """Conjugate singular points at infinity: the roots of an irreducible polynomial in t."""

    polynomial: Univariate
    # The eigenvalue along the line at infinity over the other one, if that is a positive rational.
    # It is 0 if both vanish. Otherwise it is None, and only one branch crosses the line here.
    ratio: Fraction | None


class _Residues(FiniteField):
    """A finite field with a homomorphism to it."""

    def __init__(self, place: Place, degree: int) -> None:
        super().__init__(place.prime, degree)
        self.place = place
        self.images = {name: self.numbers(value) for name, value in place.images.items()}

    def _value(self, p: Poly) -> Element:
        return evaluated(p, self.images, lambda c: self.numbers(c.p) / self.numbers(c.q))

    def __call__(self, p: Univariate) -> Any:
        row = coefficients(p.numerator, SPARE)
        return self.ring(list(map(self._value, row))) * self._value(p.denominator) ** -1

    def extend(self, root: Scalar, image: Any) -> None:
        """Send a root that was just adjoined to this image."""
        name = next(iter(root.field.relations))
        self.images[name] = image * self(root.field.generator(name) / root)[0]


class Infinity:
    """The line at infinity of a planar flow. `points` is empty if the line is not invariant."""

    def __init__(self, flow: Flow) -> None:
        self.flow, self.field, self.degree = flow, flow.field, flow.degree
        self.points: list[Points] = []
        self.t, (p, q) = self.field.generator(SPARE), flow.velocities
        # x is replaced by x + shear·y, so that no singular point lies on the y axis.
        for self.shear in range(flow.degree + 2):
            self._a = self._chart(p + q * self.shear)
            self._w = [c - self.t * a for c, a in zip(self._chart(q), self._a, strict=True)]
            if univariates.degree(self._w[0]) > flow.degree:
                self.points = list(map(self._points, univariates.factors(self._w[0])))
                break

    def _chart(self, p: Polynomial) -> list[Univariate]:
        """z^degree·p, as the coefficients of the powers of z, which are polynomials in t."""
        x, y = self.field.variables
        line = {x: self.field.one - self.t * self.shear, y: self.t}
        forms = (part(p, self.degree - j) for j in range(self.degree + 1))
        return [self.field.evaluate(f.numerator, line) / self.field(f.denominator) for f in forms]

    def _points(self, polynomial: Univariate) -> Points:
        along = univariates.divide(self._w[0].derivative(SPARE), polynomial)[1]
        across = -univariates.divide(self._a[0], polynomial)[1]
        if not along and not across:
            return Points(polynomial, Fraction(0))
        ratio = along.ratio(across) if across else None
        return Points(polynomial, fraction(ratio) if ratio and ratio > 0 else None)

    def _residues(self, points: Sequence[Points], is_split: bool) -> _Residues:
        """A finite field in which the points stay apart. It holds all of them, or one at least."""
        row = univariates.coefficients(
            math.prod((p.polynomial for p in points), start=self.field.one)
        )
        for place in good_places(self.flow):
            whole = place.univariate(row)
            pieces = whole.factor()[1]
            degrees = [piece.degree() for piece, _ in pieces]
            needed = math.lcm(*degrees) if is_split else min(degrees)
            if all(e == 1 for _, e in pieces) and needed <= (whole.degree() if is_split else 1):
                return _Residues(place, needed)
        raise AssertionError("unreachable")

    def _series(self, residues: _Residues, start: Any, terms: int) -> Any:
        """The solution t(z) with t(0) = start, to so many terms."""
        in_t = [list(map(residues, side)) for side in (self._w, self._a)]
        along, across = in_t[0][0].derivative()(start), -in_t[1][0](start)
        # The same two polynomials, as the coefficients of the powers of t.
        w, a = (
            [residues.ring([p[i] for p in side]) for i in range(self.degree + 2)] for side in in_t
        )
        t = residues.ring([start])
        for order in range(1, terms):
            drift = _composed(a, t, order + 1).mul_low(t.derivative().left_shift(1), order + 1)
            error = (_composed(w, t, order + 1) + drift)[order]
            t += residues.ring([error / (across * order - along)]).left_shift(order)
        return t

    def separatrix(self, points: Points, degree: int) -> Iterator[Polynomial | None]:
        """For points with no `ratio`: a guess at the highest terms of the curve through one.

        If there is no guess, then it is proved that no curve up to the degree passes through the
        points. The guess None says only that there may be one.
        """
        residues = self._residues([points], is_split=False)
        start = residues.roots(residues(points.polynomial))[0]
        terms = (degree + 1) * (degree + 2) + _SPARE_TERMS
        t, powers = self._series(residues, start, terms), [residues.ring([1])]
        while len(powers) <= degree:
            powers.append(powers[-1].mul_low(t, terms))
        rows = [[int(power[n].to_list()[0]) for n in range(terms)] for power in powers]

        def solution(size: int) -> Relation | None:
            """The first in the monomials t^j·z^i of at most that degree, the powers of t first."""
            pairs = [(i, j) for i in range(size + 1) for j in range(size + 1 - i)]
            columns = [[0] * i + rows[j][: terms - i] for i, j in pairs]
            return next(kernel(columns, residues.place), None)

        if solution(degree):
            size, first = next((n, r) for n in range(1, degree + 1) if (r := solution(n)))
            image = residues.ring([first.get(j, 0) for j in range(size + 1)])
            ordered = sorted(self.points, key=lambda other: other is not points)
            yield self._lifted(residues, image, ordered, start) if image.degree() == size else None

    def _lifted(
        self, residues: _Residues, image: Any, points: Sequence[Points], start: Element = None
    ) -> Polynomial | None:
        """The product of lines through the points that has this image, over a field of its own."""
        field, waiting = self.field, [p.polynomial for p in points]
        total, rest = field.one, image
        while waiting:
            piece = field.take(waiting.pop(0))
            seen, left, count = residues(piece), rest, 0
            while (left % seen).is_zero():
                left, count = left // seen, count + 1
            if (common := left.gcd(seen)).degree() == 0:
                rest, total = left, field.take(total) * piece**count
            elif len(pieces := univariates.factors(piece)) > 1:
                waiting = pieces + waiting
            elif roots := residues.roots(common):
                root = univariates.adjoin(piece)
                residues.extend(root, start if start is not None and start in roots else roots[0])
                field = root.field
                line = field.generator(SPARE) - root
                waiting = [line, univariates.divide(field.take(piece), line)[0], *waiting]
            else:
                return None
        return self._form(field.take(total)) if rest.degree() == 0 else None

    def _form(self, p: Univariate) -> Polynomial:
        """The homogeneous polynomial in x and y whose zeros are those of a polynomial in t."""
        (x, y), total = map(p.field.generator, p.field.variables), p.field.zero
        for j, c in enumerate(univariates.coefficients(p)):
            total = total * (x + y * self.shear) + c * y**j
        return total

    def products(self, points: Sequence[Points], degree: int) -> Iterator[Polynomial]:
        """The possible highest terms of the irreducible curves that meet infinity only there."""
        if not points:
            return
        residues = self._residues(points, is_split=True)
        roots = [(r, p.ratio) for p in points for r in residues.roots(residues(p.polynomial))]
        orders = [_agreement(ratio) for _, ratio in roots]
        series = [self._series(residues, r, n) for (r, _), n in zip(roots, orders, strict=True)]
        for order in sorted(set(orders)):
            # These curves pass through a point of this order, and through none of a lower one.
            usable = [j for j, other in enumerate(orders) if other >= order]
            rows = _power_sums([series[j] for j in usable], order)
            for counts in _small_solutions(rows, len(usable), degree, residues.place):
                chosen = [(j, n) for j, n in zip(usable, counts, strict=True) if n]
                if any(orders[j] == order for j, _ in chosen) and all(
                    _may_meet(roots[j][1], n) for j, n in chosen
                ):
                    image = math.prod(residues.ring([-roots[j][0], 1]) ** n for j, n in chosen)
                    found = self._lifted(residues, image, points)
                    assert found is not None
                    yield found


def _composed(coefficients: Sequence[Any], t: Any, terms: int) -> Any:
    total = coefficients[-1]
    for c in reversed(coefficients[:-1]):
        total = total.mul_low(t, terms) + c
    return total


def _agreement(ratio: Fraction | None) -> int:
    """The number of terms that all branches at a point share, as far as they are compared."""
    return (
        _MOST_TERMS_TO_COMPARE if ratio is None else min(math.ceil(ratio), _MOST_TERMS_TO_COMPARE)
    )


def _may_meet(ratio: Fraction | None, times: int) -> bool:
    """Whether a curve with no repeated branch can meet the line at infinity so often at a point."""
    return times == 1 if ratio is None else times % ratio.denominator <= 1


def _power_sums(series: Sequence[Any], terms: int) -> list[list[int]]:
    """Linear equations for the numbers of branches: Σ t(z)^m over them has degree m at most."""
    rows: list[list[int]] = []
    for m in range(1, terms - 1):
        powers = [t.pow_trunc(m, terms) for t in series]
        for order in range(m + 1, terms):
            rows += map(list, zip(*(map(int, p[order].to_list()) for p in powers), strict=True))
    return rows


def _small_solutions(
    rows: list[list[int]], width: int, most: int, place: Place
) -> Iterator[list[int]]:
    """The solutions modulo a prime in natural numbers whose sum is at most `most`."""
    basis = list(kernel([[row[j] for row in rows] for j in range(width)], place))
    for size in range(1, most + 1):
        for choice in itertools.combinations_with_replacement(basis, size):
            counts = [sum(r.get(j, 0) for r in choice) % place.prime for j in range(width)]
            if sum(counts) <= most:
                yield counts
