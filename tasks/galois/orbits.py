"""The straight orbits of a homogeneous potential in the plane: its Darboux points and eigenvalues.

A Darboux point is a direction in which the force is radial. Write V = r^k·F. There F has a critical
point, and so its logarithmic derivative in the angle vanishes. The second derivative of F gives the
eigenvalue λ of the Hessian across the orbit.

`darboux_points` finds those of one potential. `darboux_polynomial` and `with_eigenvalue` give their
equations for an F whose factors hold unknowns.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    degree,
    fraction,
    move,
    rational,
    substitute,
)
from darboux.tasks.dynamics.potentials import Potential, homogenised


def log_derivative(
    constant: int | Fraction, factors: Iterable[tuple[int | Fraction, Poly]], ring: Ring
) -> tuple[Poly, Poly]:
    """The numerator and the denominator of constant + u·Σ weight·f'/f, for pairs (weight, f).

    u is the first variable of the ring. The denominator is the product of the f.
    """
    above, below = ring.constant(rational(Fraction(constant))), ring.constant(1)
    for weight, f in factors:
        above = above * f + ring.gen(0) * f.derivative(0) * below * rational(Fraction(weight))
        below = below * f
    return above, below


def darboux_polynomial(
    k0: int, blocks: Iterable[tuple[int, Poly]], ring: Ring
) -> tuple[Poly, Poly]:
    """D and P with L = D/P, for F = z^k0·∏ B(u)^m given by its pairs (m, B), and u = z².

    P is the product of the B. At a root of D, the Hessian has the eigenvalue λ = k - 2u·D'/P.

    These are the paper's Definition 2 and Proposition 3, and D is its Z1 (Definition 7), all in u.
    For F = z⁻³·(u + 1), the one Darboux point is u = -3:

    >>> from darboux.tasks.algebra.polynomials import lex_ring
    >>> ring = lex_ring("u")
    >>> darboux_polynomial(-3, [(1, ring.gen(0) + 1)], ring)
    (-u - 3, u + 1)
    """
    return log_derivative(k0, ((2 * m, block) for m, block in blocks), ring)


def with_eigenvalue(
    k: int, k0: int, blocks: Mapping[int, Poly], eigenvalue: Fraction
) -> tuple[Poly, Poly]:
    """Two polynomials in u, whose common roots are the Darboux points with this eigenvalue."""
    ring = next(iter(blocks.values())).context()
    d, p = darboux_polynomial(k0, blocks.items(), ring)
    return d, rational(k - eigenvalue) * p - 2 * ring.gen(0) * d.derivative("u")


@dataclass(frozen=True)
class ConjugateLines:
    """Conjugate lines through the origin: an irreducible factor of a form in x and y."""

    field: NumberField
    equation: Poly  # of the slope u = x/y, monic
    multiplicity: int
    is_x_axis: bool = False  # then u is y/x, and the equation is u

    @classmethod
    def of_form(cls, form: Poly, field: NumberField) -> Iterator["ConjugateLines"]:
        """The factors of a form that is not zero, the simplest first."""
        ring = field.ring("u")
        slopes = substitute(form, {"x": ring.gen(0), "y": ring.constant(1)}, ring)
        if missing := int(sum(form.monomial(0)[:2])) - degree(slopes, "u"):
            yield cls(field, ring.gen(0), missing, is_x_axis=True)
        yield from (cls(field, *factor) for factor in field.factor(slopes))

    @property
    def count(self) -> int:
        """How many they are, with their multiplicity."""
        return self.multiplicity * degree(self.equation, "u")

    @property
    def form(self) -> Poly:
        """The factor itself."""
        x, y = self.field.ring("x", "y").gens()[:2]
        return y if self.is_x_axis else homogenised(self.equation, x, y, self.field)

    def value(self, form: Poly) -> Poly:
        """That of a form at a point of these lines, as a reduced polynomial in the slope."""
        ring = self.equation.context()
        point = zip("yx" if self.is_x_axis else "xy", (ring.gen(0), ring.constant(1)), strict=True)
        return self.field.remainder(substitute(form, dict(point), ring), self.equation)


@dataclass(frozen=True)
class DarbouxPoint:
    """One with its conjugates. F′/F = torque/scale, for two forms of `potential.forms()`."""

    potential: Potential
    lines: ConjugateLines
    torque: Poly
    scale: Poly

    @cached_property
    def _ratio(self) -> tuple[Poly, Poly]:
        """λ = k + F″/F, as a quotient. In x ± iy, the derivative lacks a factor i."""
        v = self.potential
        slope = _turned(v, self.torque) * (-1 if v.is_polar else 1)
        return self.lines.value(v.k * self.scale + slope), self.lines.value(self.scale)

    @cached_property
    def eigenvalue(self) -> Fraction | None:
        """None if it is not a rational number."""
        above, below = self._ratio
        value = above[below.monomial(0)] / below.leading_coefficient()
        return fraction(value) if above == value * below else None

    @cached_property
    def minimal_polynomial(self) -> Poly:
        """That of the eigenvalue, in t, monic and over the field of the potential."""
        field = self.potential.field
        ring = field.ring("t", "u")
        above, below, points = (move(p, ring) for p in (*self._ratio, self.lines.equation))
        power = field.reduce(points.resultant(ring.gen(0) * below - above, "u"))
        (minimal,) = field.squarefree_parts(move(power, field.ring("t"))).values()
        return minimal

    @property
    def has_cubic_term(self) -> bool:
        """Whether the third derivative of F in the angle is other than zero."""
        v = self.potential
        slope = _turned(v, self.torque)
        third = _turned(v, slope) * self.scale - 2 * slope * _turned(v, self.scale)
        return bool(self.lines.value(third))


def _turned(potential: Potential, form: Poly) -> Poly:
    """The derivative of a form in the angle. In the coordinates x ± iy it is divided by i."""
    x, y = form.context().gens()[:2]
    if potential.is_polar:
        return x * form.derivative("x") - y * form.derivative("y")
    return x * form.derivative("y") - y * form.derivative("x")


def darboux_points(potential: Potential) -> list[DarbouxPoint]:
    """Those of a potential without parameters, over the field of its coefficients.

    They are the lines with r ≠ 0 on which V is finite and not zero, and the force is radial. None
    is listed for a central potential, where every line is one. In degree 0 there is none, since the
    force is never radial unless it is zero.

    >>> x, y = NumberField().ring("x", "y").gens()
    >>> cubic = Potential(3, ("x", "y"), (), NumberField(), 2 * x**3 + x * y**2, x**0)
    >>> [(point.lines.form, str(point.eigenvalue)) for point in darboux_points(cubic)]
    [(y, '1'), (x^2 + 1/4*y^2, '15')]
    """
    v, field, (above, below) = potential, potential.field, potential.lowest_terms()
    torque = field.reduce(_turned(v, above) * below - above * _turned(v, below))
    if torque.is_zero() or v.k == 0:
        return []
    (x, y), scale = above.context().gens()[:2], field.reduce(above * below)
    excluded = scale * (x * y if v.is_polar else x**2 + y**2)
    proper = (lines for lines in ConjugateLines.of_form(torque, field) if lines.value(excluded))
    return [DarbouxPoint(v, lines, torque, scale) for lines in proper]


def spectrum_of(points: Iterable[DarbouxPoint]) -> list[Fraction]:
    """The rational eigenvalues in order, each as often as it occurs."""
    values = (point.eigenvalue for point in points for _ in range(point.lines.count))
    return sorted(value for value in values if value is not None)
