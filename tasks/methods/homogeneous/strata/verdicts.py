"""The criteria applied to one potential, at each of its Darboux points."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra.formulas import formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    primitive,
    substitute,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.orbits import ConjugateLines, DarbouxPoint, darboux_points, spectrum_of
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    has_improper_point,
    isotropic_ends,
    jordan_obstruction,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import cartesian, polar_form


@dataclass(frozen=True)
class Obstruction:
    """A criterion that the potential fails, with the place and the reason in words."""

    criterion: Criterion
    point: str  # the equation of the lines on which it occurs
    eigenvalue: Fraction | None
    reason: str


class CheckedPotential:
    """One potential without parameters, with its polar form and its Darboux points."""

    def __init__(self, potential: Potential, coordinates: Sequence[str] = ("x", "y")) -> None:
        self.potential, self.k, self.polar = potential, potential.k, polar_form(potential)
        self.model, self._names = self.polar.model, dict(zip("xy", coordinates, strict=False))
        self.points = darboux_points(potential)
        self.spectrum = spectrum_of(self.points)
        self._irrational = [point for point in self.points if point.eigenvalue is None]
        self.has_rational_spectrum = not self._irrational

    @property
    def is_central(self) -> bool:
        """Whether V depends on the distance from the origin alone."""
        return self.model == Model(0, ())

    def other_eigenvalues(self) -> dict[str, int]:
        """Each minimal polynomial of irrational eigenvalues, and how many points have each root."""
        counts = Counter[str]()
        for point in self._irrational:
            minimal = point.minimal_polynomial
            counts[self._spelled(minimal)] += point.lines.count // degree(minimal, "t")
        return counts

    def obstructions(self, criteria: Collection[str]) -> Iterator[Obstruction]:
        """The failures of the table, and then those of the other chosen criteria."""
        points = sorted(self.points, key=lambda p: (p.eigenvalue is None, p.eigenvalue or 0))
        yield from filter(None, map(self._table, points))
        if Criterion.ORDER2 in criteria:
            yield from filter(None, map(self._order2, points))
        if Criterion.JORDAN in criteria:
            yield from self._jordan()
        if Criterion.IMPROPER in criteria and has_improper_point(self.model):
            where = self._located(self._double_zero())
            reason = (
                f"V has a double zero on {where}: an improper Darboux point whose Hessian is not "
                "nilpotent"
            )
            yield Obstruction(Criterion.IMPROPER, where, None, reason)

    def _table(self, point: DarbouxPoint) -> Obstruction | None:
        if (value := point.eigenvalue) is None:
            fault = (
                f"has an irrational eigenvalue, a root of {self._spelled(point.minimal_polynomial)}"
                ", and the Morales-Ramis table holds rational numbers only"
            )
        elif value == self.k:
            fault = f"is multiple (its eigenvalue is the degree, {value}), and V is not central"
        elif value not in EigenvalueTable(self.k):
            fault = (
                f"has the eigenvalue {value}, which is not in the Morales-Ramis table "
                f"for degree {self.k}"
            )
        else:
            return None
        where = self._located(point.lines)
        return Obstruction(Criterion.TABLE, where, value, f"a Darboux point on {where} {fault}")

    def _order2(self, point: DarbouxPoint) -> Obstruction | None:
        value = point.eigenvalue
        if value is None or not (order2_applies(self.k, value) and point.has_cubic_term):
            return None
        where = self._located(point.lines)
        reason = (
            f"a Darboux point on {where} has the eigenvalue {value}, for which the third "
            "derivative of V in the angle must vanish, and it does not"
        )
        return Obstruction(Criterion.ORDER2, where, value, reason)

    def _jordan(self) -> Iterator[Obstruction]:
        f, (x, y) = self.polar, map(self._names.get, "xy")
        for end in isotropic_ends(self.k, self.model) if f.blocks else ():
            if f.field.reduce(jordan_obstruction(f.blocks, end)):
                if self.potential.is_polar:
                    where = "1/z = 0" if end == 1 else "z = 0"
                else:
                    where = f"{x} {'-' if end == 1 else '+'} I*{y} = 0"
                reason = (
                    f"the Hessian at the isotropic Darboux point on {where} is not diagonalizable"
                )
                yield Obstruction(Criterion.JORDAN, where, None, reason)

    def _double_zero(self) -> ConjugateLines:
        """The simplest lines on which V has one."""
        field, block = self.polar.field, self.polar.blocks[2]
        if self.potential.is_polar:
            return ConjugateLines(field, *field.factor(block)[0])
        form = cartesian(block, adjoin_i(field)[1], field, field.ring("x", "y"))
        lead = coefficients(form.subs({"y": 1}), "x")[-1]  # a multiple of the form is free of i
        form = field.reduce(form * field.inverse(lead))
        return next(ConjugateLines.of_form(form, self.potential.field))

    def _located(self, lines: ConjugateLines) -> str:
        """Their equation, in the user's coordinates."""
        if not self.potential.is_polar:
            return f"{self._spelled(lines.form)} = 0"
        circle = lines.field.ring("z")
        return f"{self._spelled(substitute(lines.equation, {'u': circle.gen(0) ** 2}, circle))} = 0"

    def _spelled(self, p: Poly) -> str:
        return formula(primitive(p), radical_names(self.potential.field) | self._names)
