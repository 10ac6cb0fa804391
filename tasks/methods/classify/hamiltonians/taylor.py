"""The series of a potential at a Darboux point of one of its extreme parts.

The point is (u, v), and the series is that of V(u - y·v, v + y·u), where a term whose degree is e
steps from the extreme one has the factor ε^e. A series is the list of its parts by degree, in which
y counts once and ε twice.
"""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.polynomials import (
    Poly,
    constant_value,
    fraction,
    graded_ring,
    move,
    rational,
    remainder,
    substitute,
    variable,
)
from darboux.tasks.algebra.relations import collect
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.methods.classify.hamiltonians.directions import Sheet
from darboux.tasks.methods.classify.hamiltonians.parts import ExtremePart

_SMALL = ("_e", "_y")
Series = list[Poly]


class SheetSeries:
    """The series on one sheet. Its ring has a variable for the inverse of each leading value."""

    def __init__(self, part: ExtremePart, sheet: Sheet) -> None:
        self.part, self.sheet, whole = part, sheet, part.whole
        at = dict(zip(whole.coordinates, sheet.point(sheet.piece.ring), strict=True))
        held = [whole.numerator, whole.denominator, *(root.radicand for _, root in part.roots())]
        values = [
            loci.reduced(substitute(part.leading(p), at, sheet.piece.ring), sheet.piece)
            for p in held
        ]
        divisors = {str(f): f for p in values for f, _ in p.factor()[1]}
        names = {key: f"w{j}" for j, key in enumerate(divisors)}
        self.piece = loci.widened(sheet.piece, *names.values())
        ring = self.piece.ring
        if divisors:
            equations = (
                variable(ring, names[key]) * move(f, ring) - 1 for key, f in divisors.items()
            )
            self.piece = singular.groebner(self.piece.plus(*equations))
        self.ring = graded_ring(*_SMALL, *self.piece.variables)
        self.relations = [move(p, self.ring) for p in self.piece.generators]
        self.inverses = []  # of the numerator, the denominator and each radicand
        for p in values:
            unit, factors = p.factor()
            inverse = self.ring.constant(1 / unit)
            for f, count in factors:
                inverse *= variable(self.ring, names[str(f)]) ** count
            self.inverses.append(self._reduced(inverse))

    def _reduced(self, p: Poly) -> Poly:
        return remainder(p, self.relations)

    @functools.cached_property
    def stiffness(self) -> Poly:
        """The eigenvalue, as a function on the sheet."""
        parts = collect(self._series(2)[2], _SMALL)
        return move(2 * parts.get((0, 2), self.ring.constant(0)), self.piece.ring)

    @property
    def eigenvalue(self) -> Fraction | None:
        """None unless it is one rational number on the whole sheet."""
        value = self.stiffness
        return fraction(constant_value(value)) if value.is_constant() else None

    def local(self, order: int) -> LocalPotential:
        """The input of the variational equations, for a rational eigenvalue."""
        series, step = self._series(2), self.part.step or Fraction(1)
        if self.eigenvalue is None or not series[0].is_one() or series[1]:
            raise ValueError("this is no Darboux point with a rational eigenvalue")
        if self.part.is_top_of_polynomial:
            terms = self._centred
            step = Fraction(math.gcd(*(e for e, _ in terms)) or 1)
            terms = {(int(e / step), n): c for (e, n), c in terms.items()}
        else:
            terms = collect(sum(self._series(order), self.ring.constant(0)), _SMALL)  # type: ignore[assignment]
        found = {
            (e, n): move(c, self.piece.ring) for (e, n), c in terms.items() if 2 * e + n <= order
        }
        return LocalPotential(
            self.part.degree,
            self.eigenvalue,
            self.piece.ring,
            order,
            {n: c for (e, n), c in found.items() if e == 0 and n > 2},
            {(e, n): c for (e, n), c in found.items() if e},
            -self.part.sign * step,
        )

    @functools.cached_property
    def _centred(self) -> dict[tuple[int, int], Poly]:
        """A whole polynomial, with one ε for each degree, and translated to lose ε and ε·y.

        Often all its terms with ε¹ then vanish, and ε² counts as little as ε did.
        """
        epsilon, y = self.ring.gens()[:2]
        (u, v), whole, zero = self.sheet.point(self.ring), self.part.whole, self.ring.constant(0)

        def terms(along: Poly, across: Poly) -> dict[tuple[int, int], Poly]:
            point = (along * u - across * v, along * v + across * u)
            at = dict(zip(whole.coordinates, point, strict=True))
            layers = self.part.layers(whole.numerator).items()
            total = sum((substitute(p, at, self.ring) * epsilon ** int(e) for e, p in layers), zero)
            found = collect(self._reduced(total * self.inverses[0]), _SMALL)
            return {(e, n): c for (e, n), c in found.items() if n or e < self.part.degree}

        plain, eigenvalue = terms(zero + 1, y), rational(self.eigenvalue or Fraction(0))
        along = plain.get((1, 0), zero) / rational(self.part.degree)
        across = plain.get((1, 1), zero) / eigenvalue if eigenvalue else zero
        return terms(1 - epsilon * along, y - epsilon * across)

    def _series(self, order: int) -> Series:
        """That of V divided by its leading value."""
        roots: dict[str, Series] = {}
        for (name, root), inverse in zip(self.part.roots(), self.inverses[2:], strict=True):
            power = self._power(
                self._of(root.radicand, inverse, roots, order), Fraction(1, root.index)
            )
            roots[name] = [self._reduced(c * variable(self.ring, name)) for c in power]
        above = self._of(self.part.whole.numerator, self.inverses[0], roots, order)
        below = self._of(self.part.whole.denominator, self.inverses[1], roots, order)
        return self._times(above, self._power(below, Fraction(-1)))

    def _of(self, p: Poly, inverse: Poly, roots: dict[str, Series], order: int) -> Series:
        """The series of a polynomial in the coordinates and the roots, times a constant."""
        epsilon, y = self.ring.gens()[:2]
        u, v = self.sheet.point(self.ring)
        at = dict(zip(self.part.whole.coordinates, (u - y * v, v + y * u), strict=True))
        total = [self.ring.constant(0)] * (order + 1)
        for distance, layer in self.part.layers(p).items():
            steps = int(distance / self.part.step) if distance else 0
            if 2 * steps > order:
                continue
            for powers, c in collect(layer, list(roots)).items():
                term = self._graded(substitute(c, at, self.ring) * epsilon**steps * inverse, order)
                for root, count in zip(roots.values(), powers, strict=True):
                    for _ in range(count):
                        term = self._times(term, root)
                total = [a + b for a, b in zip(total, term, strict=True)]
        return total

    def _graded(self, p: Poly, order: int) -> Series:
        series, (epsilon, y) = [self.ring.constant(0)] * (order + 1), self.ring.gens()[:2]
        for (e, n), c in collect(p, _SMALL).items():
            if 2 * e + n <= order:
                series[2 * e + n] = series[2 * e + n] + self._reduced(c) * epsilon**e * y**n
        return series

    def _times(self, a: Sequence[Poly], b: Sequence[Poly]) -> Series:
        return [
            self._reduced(sum((a[j] * b[n - j] for j in range(n)), a[n] * b[0]))
            for n in range(len(a))
        ]

    def _power(self, base: Series, exponent: Fraction) -> Series:
        """Of a series that starts with 1. F = base^α satisfies base·F′ = α·base′·F."""
        power = [base[0]]
        for n in range(1, len(base)):
            terms = (
                base[j] * power[n - j] * rational(exponent * j - n + j) for j in range(1, n + 1)
            )
            power.append(self._reduced(sum(terms, 0 * base[0]) / n))
        return power
