"""Whether a dihedral group is finite: whether u = exp(2∫√h) is an algebraic function.

The form 2√h·dx lives on the curve Y² = Q(x), where Q is the squarefree part of h. If u is
algebraic, a multiple of the form's residues is the divisor of a function, and so its class in the
Jacobian has a finite order. That order is the same modulo every good odd prime, where it can be
counted. See section 4 of docs/proofs/kovacic.md.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz, nmod_poly

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.polynomials import rational
from darboux.tasks.algebra.rational_functions import RationalFunctions
from darboux.tasks.algebra.residues import places
from darboux.tasks.algebra.univariates import Univariate, degree
from darboux.tasks.galois.kovacic.singular_points import ReducedEquation

# Mumford's (U, V): the points (c, V(c)) over the roots c of U, minus as many times the point at ∞.
_Divisor: TypeAlias = tuple[nmod_poly, nmod_poly]

_PRIMES = 3  # that must agree, before the order is tried exactly
_MOST_STEPS = 10_000  # of each size in a Jacobian, which then may have 10⁸ points


def only_possible_order(
    h: Scalar, line: RationalFunctions, differences: Sequence[Fraction]
) -> int | None:
    """The only N that can be the least with u^N on the curve; 0 if there is none.

    On a curve of genus 0, u^N is on the curve. The equation's exponent differences must all be
    rational. The result is None if the Jacobians are too large to count in.
    """
    parts = line.factored(h)
    pieces = line.constants.tower.squarefree_parts(parts.numerator.numerator)
    zeros = [(line.constants(part), count) for count, part in pieces.items()]
    branches = sum(degree(f) for f, count in (*zeros, *parts.poles) if count % 2)
    residues = _residues(h, line, sorted({Fraction(1), *differences}))
    common = math.lcm(*(residue.denominator for residue in residues))
    if branches <= 2:
        return common
    support = univariates.product((f for f, _ in (*zeros, *parts.poles)), line.constants)
    images = _good_images([parts.numerator, parts.denominator, support], residues)
    orders = set()
    for above, below in itertools.islice(images, _PRIMES):
        curve, divisor = _divisor_of_residues(above, below, residues, common)
        orders.add(curve.order_of(divisor))
        if len(orders - {None}) > 1:
            return 0
    return next((common * order for order in orders if order), None)


def _residues(h: Scalar, line: RationalFunctions, possible: Sequence[Fraction]) -> list[Fraction]:
    """Those of the possible ones that the form has, up to their signs. Near a pole c with the
    residue ρ, 4h is ρ²/(x - c)². So the equation y″ = h·y has Δ² = 1 + ρ² there."""
    squares = {point.square.rational for point in ReducedEquation.of(h, line).points}
    return [residue for residue in possible if rational(1 + residue**2) in squares]


def _good_images(
    polynomials: Sequence[Univariate], residues: Sequence[Fraction]
) -> Iterator[tuple[nmod_poly, nmod_poly]]:
    """h's numerator and denominator modulo the least primes at which nothing collides, in a
    coordinate in which ∞ is a branch point. The third polynomial has all their roots, once."""
    rows = list(map(univariates.coefficients, polynomials))
    parts = [part for row in rows for c in row for part in (c.numerator, c.denominator)]
    units = [*(row[-1].numerator for row in rows), *(c.denominator for row in rows for c in row)]
    squares = [Fraction(0), *(residue**2 for residue in residues)]
    gaps = [a - b for a, b in itertools.combinations(squares, 2)]
    primes = (
        p
        for p in itertools.count(3)
        if fmpz(p).is_prime() and all(g.numerator % p and g.denominator % p for g in gaps)
    )
    for place in places(polynomials[0].field, parts, primes):
        if not all(map(place, units)):
            continue
        above, below, support = map(place.univariate, rows)
        if support.gcd(support.derivative()).degree() > 0:
            continue
        shift = below.degree() - above.degree() - 4
        if shift % 2:
            yield above, below
            continue
        for root, _ in [pair for pair in (above * below).roots() if pair[1] % 2][:1]:
            top, bottom = (
                p.compose(nmod_poly([root, 1], place.prime)).reverse() for p in (above, below)
            )
            top, bottom = top.left_shift(max(shift, 0)), bottom.left_shift(max(-shift, 0))
            yield top, bottom


def _divisor_of_residues(
    above: nmod_poly, below: nmod_poly, residues: Sequence[Fraction], multiple: int
) -> tuple["_Curve", _Divisor]:
    """With √h = (top/bottom)·Y, the residue at a point (c, Y) is 2·top(c)·Y/bottom′(c)."""
    scale, factors = (above * below).factor()
    one = above**0
    curve = _Curve(math.prod((f for f, e in factors if e % 2), start=one * scale))
    top = math.prod((f ** (e // 2) for f, e in factors), start=one)
    common = top.gcd(below)
    top, bottom = top // common, below // common
    poles, slope, total = bottom // bottom.gcd(curve.square), bottom.derivative(), curve.zero
    for residue in residues:
        n, d = residue.numerator, residue.denominator
        u = poles.gcd((top * 2 * d) ** 2 * curve.square - (slope * n) ** 2)
        if u.degree() > 0:
            v = slope * n * (top * 2 * d).xgcd(u)[1] % u
            # The conjugate points have the opposite residue, which doubles the class.
            total = curve.add(total, curve.times((u, v), int(2 * multiple * residue)))
    return curve, total


@dataclass(frozen=True)
class _Curve:
    """Y² = `square`, of an odd degree, over a prime field. Its Jacobian, by Cantor's algorithm."""

    square: nmod_poly

    @property
    def zero(self) -> _Divisor:
        return self.square**0, self.square * 0

    def add(self, first: _Divisor, second: _Divisor) -> _Divisor:
        (u1, v1), (u2, v2) = first, second
        shared, e1, e2 = u1.xgcd(u2)
        common, c1, c2 = shared.xgcd(v1 + v2)
        u = u1 * u2 // common**2
        v = (c1 * (e1 * u1 * v2 + e2 * u2 * v1) + c2 * (v1 * v2 + self.square)) // common % u
        while 2 * u.degree() > self.square.degree():
            u = (self.square - v * v) // u
            v = -v % u
        return u * (1 / u.leading_coefficient()), v

    def times(self, divisor: _Divisor, count: int) -> _Divisor:
        total = self.zero
        for bit in f"{count:b}":
            total = self.add(total, total)
            total = self.add(total, divisor) if bit == "1" else total
        return total

    def order_of(self, divisor: _Divisor) -> int | None:
        """By baby steps and giant steps, up to Weil's bound. None if that is too large."""
        genus, prime = self.square.degree() // 2, int(self.square.modulus())
        steps = min((math.isqrt(prime) + 2) ** genus, _MOST_STEPS)
        seen, point = {}, self.zero
        for j in range(steps):
            seen[str(point)] = j
            point = self.add(point, divisor)
            if point == self.zero:
                return j + 1
        giant = point
        for i in range(1, steps + 1):
            if str(point) in seen:
                return i * steps - seen[str(point)]
            point = self.add(point, giant)
        return None
