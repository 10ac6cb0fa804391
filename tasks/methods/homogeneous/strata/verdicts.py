"""The criteria applied to one potential, at each of its Darboux points."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra.formulas import formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    degree,
    fraction,
    move,
    primitive,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    has_improper_point,
    isotropic_ends,
    jordan_obstruction,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.darboux_points import darboux_polynomial
from darboux.tasks.methods.homogeneous.strata.eigenvalues import EIGENVALUE, EigenvalueMap, Line
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, cartesian, factored, order


@dataclass(frozen=True)
class Eigenvalue:
    """An eigenvalue of the Hessian with its conjugates, and how many Darboux points have each."""

    minimal_polynomial: Poly  # monic, over the field of the potential's coefficients
    multiplicity: int

    @property
    def rational(self) -> Fraction | None:
        """The value if it is a rational number, and otherwise None."""
        row = coefficients(self.minimal_polynomial, EIGENVALUE)
        return -fraction(constant_value(row[0])) if len(row) == 2 and row[0].is_constant() else None


@dataclass(frozen=True)
class Obstruction:
    """A criterion that the potential fails, with the place and the reason in words."""

    criterion: Criterion
    point: str  # the equation of the lines on which it occurs
    eigenvalue: Fraction | None
    reason: str


class CheckedPotential:
    """One potential without parameters: L = zF'/F = D/P, and λ = k - 2u·D'/P at the roots of D."""

    def __init__(self, potential: Potential, coordinates: Sequence[str] = ("x", "y")) -> None:
        family = Family(potential)
        self.potential, self.k, self.field = potential, potential.k, family.field
        self._x, self._y = coordinates
        self.model, self.blocks = factored(self.field, family.shift, *family.at({}))
        ring = self.field.ring("u")
        self._u = u = ring.gen(0)
        self._d, self._p = map(
            self.field.reduce, darboux_polynomial(self.model.k0, self.blocks.items(), ring)
        )
        self._line: Line | None = None
        self._points = ring.constant(1)
        if not self._d.is_zero():
            self._points = self.field.monic(self._d / u ** order(coefficients(self._d, "u")))
        self.eigenvalues = self._eigenvalues()

    @property
    def is_central(self) -> bool:
        """Whether V depends on the distance from the origin alone."""
        return self.model == Model(0, ())

    def spelled(self, p: Poly) -> str:
        """The left side of the equation p = 0, in the user's coordinates."""
        return formula(primitive(p), radical_names(self.field) | {"x": self._x, "y": self._y})

    def _eigenvalues(self) -> list[Eigenvalue]:
        # In degree 0 the force is never radial unless it is zero, so there is no Darboux point.
        if self._points.is_constant() or self.k == 0:
            return []
        base, n = self.potential.field, degree(self._p, "u")
        # The term n·D is zero at the points, and makes the quotient a function over the base.
        above = self.k * self._p - 2 * self._u * self._d.derivative("u") + n * self._d
        self._map = EigenvalueMap(self.field, self._points, above, self._p)
        if {*used_variables(self._p), *used_variables(self._d)} - {"u", *base.names}:  # it holds i
            self._line = Line.through(self.field, self._points)
            self._map = self._line.without_i(self._map, base)
        characteristic = move(self._map.characteristic(), base.ring(EIGENVALUE))
        return [Eigenvalue(*factor) for factor in base.factor(characteristic)]

    def _points_with(self, eigenvalue: Eigenvalue) -> Poly:
        if len(self.eigenvalues) == 1:
            return self._points
        points = self._map.points_with(eigenvalue.minimal_polynomial)
        return self._line.back(points) if self._line else points

    def obstructions(self, criteria: Collection[str]) -> Iterator[Obstruction]:
        """The failures of the table, and then those of the other chosen criteria."""
        yield from self._table()
        if Criterion.ORDER2 in criteria:
            yield from self._order2()
        if Criterion.JORDAN in criteria:
            yield from self._jordan()
        if Criterion.IMPROPER in criteria and has_improper_point(self.model):
            where = self._locate(self.blocks[2])
            reason = (
                f"V has a double zero on {where}: an improper Darboux point whose Hessian is not "
                "nilpotent"
            )
            yield Obstruction(Criterion.IMPROPER, where, None, reason)

    def _table(self) -> Iterator[Obstruction]:
        table = EigenvalueTable(self.k)
        for eigenvalue in sorted(
            self.eigenvalues, key=lambda e: (e.rational is None, e.rational or 0)
        ):
            value = eigenvalue.rational
            if value is not None and value != self.k and value in table:
                continue
            where = self._locate(self._points_with(eigenvalue))
            if value is None:
                fault = (
                    f"has an irrational eigenvalue, a root of "
                    f"{self.spelled(eigenvalue.minimal_polynomial)}, and the Morales-Ramis table "
                    "holds rational numbers only"
                )
            elif value == self.k:
                fault = f"is multiple (its eigenvalue is the degree, {value}), and V is not central"
            else:
                fault = (
                    f"has the eigenvalue {value}, which is not in the Morales-Ramis table "
                    f"for degree {self.k}"
                )
            yield Obstruction(Criterion.TABLE, where, value, f"a Darboux point on {where} {fault}")

    def _order2(self) -> Iterator[Obstruction]:
        def theta(p: Poly) -> Poly:
            return self._u * p.derivative("u")

        third = theta(theta(self._d)) * self._p - 2 * theta(self._d) * theta(self._p)
        for eigenvalue in self.eigenvalues:
            if (value := eigenvalue.rational) is not None and order2_applies(self.k, value):
                points = self._points_with(eigenvalue)
                passing = self.field.gcd(self.field.reduce(third), points)
                if passing != points:
                    where = self._locate(self.field.quotient(points, passing))
                    reason = (
                        f"a Darboux point on {where} has the eigenvalue {value}, for which the "
                        "third derivative of V in the angle must vanish, and it does not"
                    )
                    yield Obstruction(Criterion.ORDER2, where, value, reason)

    def _jordan(self) -> Iterator[Obstruction]:
        for end in isotropic_ends(self.k, self.model) if self.blocks else ():
            if not self.field.reduce(jordan_obstruction(self.blocks, end)).is_zero():
                where = f"{self._x} {'-' if end == 1 else '+'} I*{self._y} = 0"
                if self.potential.is_polar:
                    where = "1/z = 0" if end == 1 else "z = 0"
                reason = (
                    f"the Hessian at the isotropic Darboux point on {where} is not diagonalizable"
                )
                yield Obstruction(Criterion.JORDAN, where, None, reason)

    def _locate(self, points: Poly) -> str:
        """The equation of the simplest set of conjugate lines among the roots of a polynomial."""
        if self.potential.is_polar:
            ring = self.field.ring("z")
            factor = self.field.factor(points)[0][0]
            return f"{self.spelled(substitute(factor, {'u': ring.gen(0) ** 2}, ring))} = 0"
        plane, base = self.field.ring("x", "y"), self.potential.field
        form = cartesian(points, adjoin_i(self.field)[1], self.field, plane)
        slopes = self.field.monic(move(form.subs({"y": 1}), self.field.ring("x")))
        if degree(slopes, "x") < degree(points, "u"):
            return f"{self._y} = 0"
        row = coefficients(base.factor(move(slopes, base.ring("x")))[0][0], "x")
        x, y = plane.gens()[:2]
        terms = (move(c, plane) * x**j * y ** (len(row) - 1 - j) for j, c in enumerate(row))
        return f"{self.spelled(sum(terms, plane.constant(0)))} = 0"
