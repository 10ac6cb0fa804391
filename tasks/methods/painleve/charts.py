"""A system whose parameters are confined to an irreducible set."""

import math
from collections.abc import Iterable, Sequence

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    primitive,
)
from darboux.tasks.dynamics.system import System


class Chart:
    """The general member of a set of parameters, as a system of its own.

    The minimal polynomials of its field may hold the parameters that stay free. Such a system
    serves for balances and series, and cannot be stored.
    """

    def __init__(self, whole: System, prime: Ideal) -> None:
        self.whole, self.prime = whole, prime
        point = self._point = general_member(prime, whole.field)
        self.free = point.free
        # The members at which one of these vanishes are not covered.
        self.edge = [value.denominator for value in point.values.values()]

        tower = (Generator(name, point.field.relations[name]) for name in point.added)
        field = NumberField((*whole.field.generators, *tower))
        parameters = (*self.free, *filter(None, [whole.time]))
        scalars = FunctionField(point.field.relations, [*whole.variables, *parameters])
        values = {name: scalars.take(value) for name, value in point.values.items()}
        inverse = scalars.evaluate(whole.denominator, values).inverse()
        sides = [scalars.evaluate(p, values) * inverse for p in whole.numerators]
        ring = field.ring(*whole.variables, *parameters)
        parts = [move(p, ring) for p in cleared([scalars.one, *sides])]
        # The terms that need a root of a variable may have vanished.
        monomials = [m for p in parts for m in p.monoms()]
        steps = [math.gcd(q, *(int(m[j]) for m in monomials)) for j, q in enumerate(whole.roots)]
        below, *above = (p.deflate(steps + [1] * (ring.nvars() - len(steps))) for p in parts)
        roots = tuple(q // step for q, step in zip(whole.roots, steps, strict=True))
        self.system = System(field, parameters, roots, tuple(above), below, whole.time_root)

    def lifted(self, p: Poly, *others: str) -> Poly:
        """A polynomial in the generators of the field and some others, in the parameters."""
        return self._point.lifted(p, graded_ring(*others, *self.prime.variables))

    def identically(self, p: Poly) -> list[Poly]:
        """The equations that make a polynomial vanish for all values of its other symbols."""
        return loci.conditions(p, [*self.free, *self.system.field.names])

    def where(self, equations: Sequence[Poly], nonzero: Iterable[Poly] = ()) -> list[Ideal]:
        """The components of the members that meet equations which the general one does not."""
        if not self.free or any(p.is_constant() and not p.is_zero() for p in equations):
            return []
        excluded = [self.whole.denominator, *map(self.lifted, nonzero)]
        return loci.cut(self.prime, map(self.lifted, equations), Engines(proof=True), excluded)

    def factors(self, polynomials: Iterable[Poly]) -> list[list[Poly]]:
        """For each irreducible factor, the equations that make it vanish, if it can."""
        found = {}
        for p in {str(p): p for p in polynomials if not p.is_constant()}.values():
            for factor, _ in p.factor()[1]:
                equations = self.identically(factor)
                if not any(q.is_constant() for q in equations):
                    found[str(sorted(str(primitive(q)) for q in equations))] = equations
        return [found[text] for text in sorted(found)]

    def where_any(
        self, divisors: Iterable[Poly], conditions: Iterable[Sequence[Poly]] = ()
    ) -> list[Ideal]:
        """The components of the members at which a divisor vanishes, or all the polynomials of a
        condition, or which are not covered."""
        every, several = [*divisors, *self.edge, self.system.scale], {}
        for condition in conditions:
            if len(condition) == 1:
                every += condition
            else:
                several[str(condition)] = [q for p in condition for q in self.identically(p)]
        groups = [*self.factors(every), *several.values()]
        return loci.largest(part for equations in groups for part in self.where(equations))
