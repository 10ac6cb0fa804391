"""The coordinates in which a planar potential separates, from an integral of degree 1 or 2.

This is step 6 of docs/proofs/search.md.
"""

from collections.abc import Mapping, Sequence

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    content,
    exact_root,
    primitive,
)
from darboux.tasks.core.wording import readable

_LONGEST = 50  # characters of a point or a direction that is worth printing

_Quotient = tuple[Poly, Poly]


class Separation:
    """Reads leading terms in the velocities u and v, and in L = x·v - y·u."""

    def __init__(
        self,
        phase: Sequence[str],
        masses: Sequence[Poly],
        locus: Ideal,
        field: NumberField,
        spelling: Mapping[str, str],
    ) -> None:
        """`phase` names u, v, x and y."""
        self._phase, self._masses = phase, masses
        self._reduce = Remainders(locus.variables, locus.generators)
        self._field, self._names = field, spelling
        self._is_round = self._is_zero(masses[0] - masses[1])

    def coordinates(self, leading: Poly) -> str | None:
        """Their name, and where they lie if that is simple. None if there are none."""
        terms = collect(leading, self._phase)
        degree = sum(next(iter(terms))[:2])

        def c(*powers: int) -> Poly:
            return terms.get(powers, 0 * leading)

        if degree == 1:
            return self._linear(c(0, 1, 1, 0), c(1, 0, 0, 0), c(0, 1, 0, 0))
        if degree > 2:
            return None
        a, b = c(0, 2, 2, 0), (-c(2, 0, 0, 1), c(0, 2, 1, 0))
        rest = c(2, 0, 0, 0), c(1, 1, 0, 0) / 2, c(0, 2, 0, 0)
        if not a.is_zero():
            return self._elliptic(a, b, rest)
        return self._parabolic(b, rest) if any(b) else self._cartesian(*rest)

    def _linear(self, a: Poly, b1: Poly, b2: Poly) -> str | None:
        """a·L + b1·u + b2·v."""
        if not a.is_zero():
            return self._named("polar", centre=self._point((-b2, a), (b1, a)))
        return self._cartesian(b1 * b1, b1 * b2, b2 * b2)

    def _cartesian(self, c11: Poly, c12: Poly, c22: Poly) -> str | None:
        """c11·u² + 2·c12·u·v + c22·v²."""
        if self._is_zero(c12):
            x, y = (self._names[q] for q in self._phase[2:])
            return f"the Cartesian coordinates {x} and {y}"
        if self._is_zero(self._discriminant(c11, c12, c22)):
            return None
        gap = exact_root(self._reduce((c11 - c22) ** 2 + 4 * c12**2), 2)
        axis = self._direction(2 * c12, c22 - c11 + gap) if self._is_round and gap else None
        return self._named("rotated Cartesian", axis=axis)

    def _parabolic(self, b: _Quotient, rest: tuple[Poly, Poly, Poly]) -> str | None:
        """L·(b1·u + b2·v), and the form of `_cartesian`."""
        (b1, b2), (c11, c12, c22), (m1, m2) = b, rest, self._masses
        if self._is_zero(norm := b1**2 * m2 + b2**2 * m1):
            is_flat = self._is_zero(c11 * b2**2 - 2 * c12 * b1 * b2 + c22 * b1**2)
            return None if is_flat else self._named("degenerate complex parabolic")
        gap = c11 * m2 - c22 * m1
        focus = (b2 * gap - 2 * b1 * c12 * m2, norm), (b1 * gap + 2 * b2 * c12 * m1, norm)
        return self._named("parabolic", focus=self._point(*focus), axis=self._direction(b2, -b1))

    def _elliptic(self, a: Poly, b: _Quotient, rest: tuple[Poly, Poly, Poly]) -> str:
        """a·L², and the form of `_parabolic`."""
        (b1, b2), (m1, m2) = b, self._masses
        centre = self._point((-b2, 2 * a), (b1, 2 * a))
        c11, c12, c22 = (
            self._reduce(4 * a * c - square)
            for c, square in zip(rest, (b1 * b1, b1 * b2, b2 * b2), strict=True)
        )
        if c12.is_zero() and self._is_zero(c11 * m2 - c22 * m1):
            return self._named("polar", centre=centre)
        if self._is_zero(self._discriminant(c11, c12, c22)):
            return self._named("degenerate complex elliptic", centre=centre)
        if self._is_round and centre and (half := self._focus(c11 - c22, c12, 2 * a)):
            foci = f"±{half}" if centre == "(0, 0)" else f"{centre} ± {half}"
            return f"elliptic coordinates with the foci {foci}"
        return self._named("elliptic", centre=centre)

    def _focus(self, gap: Poly, mixed: Poly, scale: Poly) -> str | None:
        """(f, g)/scale, where f² - g² = gap and f·g = mixed."""
        zero = 0 * gap
        if (size := exact_root(self._reduce(gap**2 + 4 * mixed**2), 2)) is None:
            return None
        for sign in (1, -1):
            if f := exact_root((gap + sign * size) / 2, 2):
                return self._point((f, scale), (mixed, f * scale))
        if not mixed.is_zero():
            return None
        if g := exact_root(-gap, 2):
            return self._point((zero, scale), (g, scale))
        is_upright = gap.leading_coefficient() < 0
        root = f"sqrt({self._quotient(-gap if is_upright else gap, scale**2)})"
        return _pair("0", root) if is_upright else _pair(root, "0")

    def _discriminant(self, c11: Poly, c12: Poly, c22: Poly) -> Poly:
        m1, m2 = self._masses
        return (c11 * m2 - c22 * m1) ** 2 + 4 * c12**2 * m1 * m2

    def _named(self, name: str, **places: str | None) -> str:
        words = {"centre": "the centre", "focus": "the focus", "axis": "an axis along"}
        known = " and ".join(f"{words[key]} {place}" for key, place in places.items() if place)
        text = f"{name} coordinates" + (f" with {known}" if known else "")
        return text if self._is_round else f"{text}, where lengths are weighted by the masses"

    def _is_zero(self, p: Poly) -> bool:
        return bool(self._reduce(p).is_zero())

    def _point(self, x: _Quotient, y: _Quotient) -> str | None:
        return _pair(self._quotient(*x), self._quotient(*y))

    def _direction(self, x: Poly, y: Poly) -> str | None:
        x, y = self._reduce(x), self._reduce(y)
        common = x.gcd(y)
        scale = common * content(x / common, y / common)
        scale = scale if (x or y).leading_coefficient() > 0 else -scale
        return self._point((x, scale), (y, scale))

    def _quotient(self, above: Poly, below: Poly) -> str:
        above, below = self._reduce(above), self._reduce(below)
        if self._field.has(below):
            above, below = self._reduce(above * self._field.inverse(below)), below**0
        if above.is_zero():
            return "0"
        common = above.gcd(below)
        parts = (above / common, 1), (below / common, -1)
        scale = fmpq(1)
        for p, e in parts:
            scale *= (p.leading_coefficient() / primitive(p).leading_coefficient()) ** e
        factors = [
            (formulas.formula(primitive(p), self._names), e)
            for p, e in parts
            if not p.is_constant()
        ]
        return formulas.quotient_formula(scale, factors)


def _pair(x: str, y: str) -> str | None:
    return readable(f"({x}, {y})") if len(x + y) <= _LONGEST else None
