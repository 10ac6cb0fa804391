"""The series of a potential at a Darboux point of one of its extreme parts.

The point is (u, v), and the series is that of V(u - y·v, v + y·u), where a term whose degree is e
steps from the extreme one has the factor ε^e. In the degree of a term, y counts once and ε twice.
"""

import abc
import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    constant_value,
    distinct_factors,
    fraction,
    graded_ring,
    move,
    product,
    rational,
    remainder,
    substitute,
    variable,
)
from darboux.tasks.algebra.series import PowerSeries
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.methods.classify.hamiltonians.directions import Sheet
from darboux.tasks.methods.classify.hamiltonians.parts import FIELD, ExtremePart

_WEIGHTS = {"_e": 2, "_y": 1}
_SMALL = tuple(_WEIGHTS)


class DarbouxSeries(abc.ABC):
    """A potential of some degree near a Darboux point, for the members on one sheet.

    `piece` is the sheet with a variable for the inverse of each factor of some values, and
    `inverses` are those of the values.
    """

    def __init__(self, sheet: Sheet, degree: Fraction, values: Sequence[Poly]) -> None:
        self.sheet, self.degree = sheet, degree
        divisors = {str(f): f for f in distinct_factors(values)}
        names = {key: f"w{j}" for j, key in enumerate(divisors)}
        self.piece = loci.widened(sheet.piece, *names.values())
        ring = self.piece.ring
        if divisors:
            equations = (
                variable(ring, names[key]) * move(f, ring) - 1 for key, f in divisors.items()
            )
            self.piece = singular.groebner(self.piece.plus(*equations))
        self.inverses = []
        for p in values:
            unit, factors = p.factor()
            powers = (variable(ring, names[str(f)]) ** count for f, count in factors)
            self.inverses.append(loci.reduced(product(powers, ring) / unit, self.piece))

    def _adjoin_root(self, square: Poly, engines: Engines) -> Poly:
        """A square root, in a wider `piece`. Its two signs must serve equally well."""
        wider = loci.widened(self.piece, "root")
        root = wider.ring.gen(0)
        self.piece = loci.cut(wider, [root**2 - move(square, wider.ring)], engines)[0]
        return root

    @property
    @abc.abstractmethod
    def stiffness(self) -> Poly:
        """The eigenvalue, as a function on the sheet."""

    @property
    def eigenvalue(self) -> Fraction | None:
        """None unless it is one rational number on the whole sheet."""
        value = self.stiffness
        return fraction(constant_value(value)) if value.is_constant() else None

    @abc.abstractmethod
    def local(self, order: int) -> LocalPotential:
        """The input of the variational equations, for a rational eigenvalue."""


class SheetSeries(DarbouxSeries):
    """That of a whole potential. It inverts the leading values of N, D and each radicand."""

    def __init__(self, part: ExtremePart, sheet: Sheet, engines: Engines) -> None:
        self.part, whole = part, part.whole
        at = dict(zip(whole.coordinates, sheet.point(sheet.piece.ring), strict=True))
        held = [whole.numerator, whole.denominator, *(root.radicand for _, root in part.roots())]
        values = [
            loci.reduced(substitute(part.leading(p), at, sheet.piece.ring), sheet.piece)
            for p in held
        ]
        super().__init__(sheet, part.degree, values)
        self._field_scale = self.piece.ring.constant(0)
        if part.is_magnetic:  # the time is scaled to make the leading value 1/2
            u, v = sheet.point(self.piece.ring)
            value = move(values[0], self.piece.ring) * self.inverses[1]
            self._field_scale = self._adjoin_root((u**2 + v**2) * value / 2, engines)
        self.ring = graded_ring(*_SMALL, FIELD, *self.piece.variables)
        self.relations = [move(p, self.ring) for p in self.piece.generators]
        self.inverses = [move(p, self.ring) for p in self.inverses]

    def _reduced(self, p: Poly) -> Poly:
        return remainder(p, self.relations)

    @functools.cached_property
    def stiffness(self) -> Poly:
        parts = collect(self._series[2], _SMALL)
        return move(2 * parts.get((0, 2), self.ring.constant(0)), self.piece.ring)

    def local(self, order: int) -> LocalPotential:
        series, step = self._series, self.part.step or Fraction(1)
        if self.eigenvalue is None or not series[0].is_one() or series[1]:
            raise ValueError("this is no Darboux point with a rational eigenvalue")
        if self.part.is_top_of_polynomial:
            terms = self._centred
            common = math.gcd(*(e for e, _ in terms)) or 1
            terms = {(e // common, n): c for (e, n), c in terms.items()}
            step = Fraction(common, step.denominator)
        else:
            parts = (collect(series[k], _SMALL) for k in range(order + 1))
            terms = {(e, n): c for part in parts for (e, n), c in part.items()}
        found, magnetic, ring = {}, {}, self.piece.ring
        for (e, n), c in terms.items():
            if 2 * e + n <= order and (plain := c.subs({FIELD: 0})):
                found[e, n] = move(plain, ring)
            if 2 * e + n < order and (field := c.derivative(FIELD)):
                magnetic[e, n + 1] = move(field, ring) * self._field_scale / (n + 1)
        return LocalPotential(
            self.part.degree,
            self.eigenvalue,
            self.piece.ring,
            order,
            {n: c for (e, n), c in found.items() if e == 0 and n > 2},
            {(e, n): c for (e, n), c in found.items() if e},
            -self.part.sign * step,
            magnetic,
        )

    @functools.cached_property
    def _centred(self) -> dict[tuple[int, int], Poly]:
        """A whole polynomial, with one ε for each degree, and translated to lose ε and ε·y.

        Often all its terms with ε¹ then vanish, and ε² counts as little as ε did. A
        magnetic field may need an ε for each half of a degree.
        """
        epsilon, y = self.ring.gens()[:2]
        zero, unit = self.ring.constant(0), self.part.step.denominator

        def terms(along: Poly, across: Poly) -> dict[tuple[int, int], Poly]:
            total = self._moved(self.part.whole.numerator, along, across, Fraction(1, unit))
            found = collect(self._reduced(total * self.inverses[0]), _SMALL)
            return {(e, n): c for (e, n), c in found.items() if n or e < unit * self.part.degree}

        plain, eigenvalue = terms(zero + 1, y), rational(self.eigenvalue or Fraction(0))
        along, across = (
            epsilon**unit * plain.get((unit, n), zero).subs({FIELD: 0}) for n in (0, 1)
        )
        along /= rational(self.part.degree)
        return terms(1 - along, y - across / eigenvalue if eigenvalue else y)

    @functools.cached_property
    def _series(self) -> PowerSeries:
        """That of V divided by its leading value."""
        whole, roots = self.part.whole, dict[str, PowerSeries]()
        for (name, root), inverse in zip(self.part.roots(), self.inverses[2:], strict=True):
            value, exponent = variable(self.ring, name), Fraction(1, root.index)
            roots[name] = self._of(root.radicand, roots).times(inverse).power(exponent, value)
        above = self._of(whole.numerator, roots).times(self.inverses[0])
        below = self._of(whole.denominator, roots).times(self.inverses[1])
        return above * below.power(Fraction(-1))

    def _of(self, p: Poly, roots: dict[str, PowerSeries]) -> PowerSeries:
        """The series of a polynomial in the coordinates and the roots."""
        moved = self._moved(p, self.ring.constant(1), self.ring.gen(1), self.part.step)
        return PowerSeries.of(moved, _WEIGHTS, self._reduced, dict(roots))

    def _moved(self, p: Poly, along: Poly, across: Poly, step: Fraction) -> Poly:
        """p near the point, with one ε for each step that a term is from the extreme degree."""
        (u, v), epsilon = self.sheet.point(self.ring), self.ring.gen(0)
        point = (along * u - across * v, along * v + across * u)
        at = dict(zip(self.part.whole.coordinates, point, strict=True))
        terms = (
            substitute(layer, at, self.ring) * epsilon ** int(distance / step if distance else 0)
            for distance, layer in self.part.layers(p).items()
        )
        return sum(terms, self.ring.constant(0))
