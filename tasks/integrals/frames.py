"""A second integral of a rational potential in the plane, in the coordinates in which it is short.

Those are x and y; or for a complex potential often x ± iy, with the momenta px ∓ i·py. A search may
also have run in complex coordinates, where it needs no i, and its result is brought back here.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, move, substitute, used_variables, variable
from darboux.tasks.algebra.radicals import with_unit
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.writing import IntegralWriter

PHASE = ("px", "py", "x", "y")
INNER = ("v0", "v1", "q0", "q1")  # their names in a `PoissonAlgebra`

# The parts of a function as numerators and denominators, each of one degree in the momenta.
Quotients: TypeAlias = Sequence[tuple[Poly, Poly]]
_Change: TypeAlias = Callable[[Poly, Poly, Poly, Poly, Poly], Sequence[Poly]]  # of `PHASE` and i


@dataclass(frozen=True)
class PlanarPair:
    """H and J on a locus, in a ring that begins with `PHASE`."""

    field: NumberField
    locus: Ideal
    energy: Quotients
    integral: Quotients

    @classmethod
    def of(
        cls, algebra: PoissonAlgebra, field: NumberField, locus: Ideal, *functions: Graded
    ) -> Self:
        """From H and J in an algebra without roots, where the velocities stand for the momenta."""
        ring = NumberField().ring(*PHASE, *locus.variables)
        names = dict(zip(INNER, ring.gens(), strict=False))

        def quotients(f: Graded) -> Quotients:
            sides = ((part.numerator, algebra.denominator(part.orders)) for part in f.values())
            return [(substitute(p, names, ring), substitute(q, names, ring)) for p, q in sides]

        return cls(field, locus, *map(quotients, functions))

    def from_isotropic(self) -> Self:
        """For a pair whose x and y stand for x + iy and x - iy."""
        return self._changed(
            lambda px, py, x, y, i: ((px - i * py) / 2, (px + i * py) / 2, x + i * y, x - i * y)
        )

    def from_imaginary_y(self) -> Self:
        """For a pair whose y stands for i·y."""
        return self._changed(lambda px, py, x, y, i: (px, -i * py, x, i * y))

    def for_i_times_v(self) -> Self:
        """The pair of the potential i·V. The e-th part of each function is of degree e in V."""
        pair, i = self._with_unit()

        def scaled(parts: Quotients) -> Quotients:
            ring = i.context()
            return [(move(p, ring) * i**e, move(q, ring)) for e, (p, q) in enumerate(parts)]

        return replace(pair, energy=scaled(self.energy), integral=scaled(self.integral))

    def _with_unit(self) -> tuple[Self, Poly]:
        field, unit = with_unit(self.field)
        parameters = [name for name in self.locus.variables if name not in field.names]
        added = field.relations[: len(field.names) - len(self.field.names)]
        locus = Ideal.of([*parameters, *field.names], [*self.locus.generators, *added])
        return replace(self, field=field, locus=locus), move(unit, field.ring(*PHASE, *parameters))

    def _changed(self, change: _Change, unit: str | None = None) -> Self:
        """After a linear change of the coordinates and the momenta, which keeps the bracket.

        `unit` is the generator of the field that is i. Without it, i is adjoined.
        """
        ring = NumberField().ring(*PHASE, *self.locus.variables)
        pair, i = (self, variable(ring, unit)) if unit else self._with_unit()
        px, py, x, y = i.context().gens()[:4]
        images = dict(zip(PHASE, change(px, py, x, y, i), strict=True))

        def changed(parts: Quotients) -> Quotients:
            sides = ([substitute(p, images, i.context()) for p in part] for part in parts)
            return [(pair.field.reduce(p), pair.field.reduce(q)) for p, q in sides]

        return replace(pair, energy=changed(self.energy), integral=changed(self.integral))

    def formula(self, names: Mapping[str, str]) -> str:
        """The shortest that is found for J, up to a factor and powers of H.

        A variable that has no entry in `names` keeps its own.
        """
        names = {name: name for name in PHASE} | radical_names(self.field) | dict(names)
        texts = [self._written(names)]
        used = {
            v for part in self.energy for p in part for v in used_variables(self.field.reduce(p))
        }
        for unit in (name for name in self.field.names if name in used and names.get(name) == "I"):
            isotropic = self._changed(
                lambda px, py, x, y, i: (
                    (px + py) / 2,
                    i * (px - py) / 2,
                    (x + y) / 2,
                    i * (y - x) / 2,
                ),
                unit,
            )
            px, py, x, y = (names[name] for name in PHASE)
            spelt = f"{px} - I*{py}", f"{px} + I*{py}", f"{x} + I*{y}", f"{x} - I*{y}"
            texts.append(isotropic._written(names | dict(zip(PHASE, spelt, strict=True))))
        return min(texts, key=len)

    def _written(self, names: Mapping[str, str]) -> str:
        """J is confirmed as it is written. The algebra of free motion has the bracket for that."""
        parameters = tuple(name for name in self.locus.variables if name not in self.field.names)
        one = self.field.ring("q0", "q1", *parameters).constant(1)
        free = Hamiltonian(2, parameters, self.field, (), 0 * one, one, ((one, one),) * 2)
        algebra = PoissonAlgebra(free, self.locus)
        inner = {name: algebra.variable(own) for name, own in zip(PHASE, INNER, strict=True)}

        def graded(parts: Quotients) -> Graded:
            sides = (
                [substitute(p, inner, algebra.ring) for p in part] for part in parts if part[0]
            )
            quotients = (algebra.quotient(algebra.reduce(p), q) for p, q in sides)
            return algebra.graded(
                (int(sum(f.numerator.monomial(0)[:2])), f) for f in quotients if f
            )

        outer = (names[name] for name in PHASE)
        shown = dict(zip((*free.momenta, *free.coordinates), outer, strict=True))
        writer, energy = IntegralWriter(algebra, free, {**names, **shown}), graded(self.energy)
        integral = writer.shortened(graded(self.integral), [energy])
        if algebra.bracket(integral, energy):
            raise DarbouxError(
                "an integral was found but not confirmed: this is a fault of Darboux"
            )
        return writer.formula(writer.printable(integral))
