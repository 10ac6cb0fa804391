"""The loci of a system's parameters, and the general member of each.

The variables of such a locus are the constants of the system and the generators of its field.
"""

from collections.abc import Iterable

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, generic_point
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    graded_ring,
    move,
    substitute,
    variable,
)
from darboux.tasks.algebra.relations import collect
from darboux.tasks.algebra.singular import groebner
from darboux.tasks.dynamics.system import System


def all_values(system: System) -> Ideal:
    """The prime of the whole space of the parameters."""
    ideal = ideal_over(system.field, system.constants, [])
    return loci.in_order(groebner(ideal)) if ideal.generators else ideal


def parts(
    system: System, prime: Ideal, equations: Iterable[Poly], nonzero: Iterable[Poly] = ()
) -> list[Ideal]:
    """The components of the zeros of some equations in a set.

    Those are left out on which one of `nonzero` vanishes, or the denominator of the system.
    """
    others = [name for name in system.ring.names() if name not in prime.variables]
    needed = [list(collect(system.denominator, others).values()), *([p] for p in nonzero)]
    return [
        part
        for part in loci.cut(prime, equations, Engines(proof=True))
        if not any(all(loci.vanishes(p, part) for p in group) for group in needed)
    ]


class GeneralMember:
    """The general member of a set. Some parameters stay free, and the others are functions of them.

    Where those are not rational, `field` has further generators, whose minimal polynomials may hold
    the free parameters.
    """

    def __init__(self, system: System, prime: Ideal) -> None:
        point = _generic_point(system, prime)
        self.prime, self.field, self.values = prime, point.field, point.values
        self.free = tuple(name for name in system.constants if name in point.free)
        self.added = [name for name in self.field.relations if name not in system.field.names]
        self._generators = {name: self._in_parameters(name) for name in self.added}
        self._known: dict[str, Scalar] = {}

    def _in_parameters(self, generator: str) -> Poly:
        """A generator is a parameter times a polynomial in the free ones."""
        ring = self.prime.ring
        for name, value in self.values.items():
            factor, rest = divmod(value.numerator, variable(self.field.ring, generator))
            if factor and factor.is_constant() and not rest:
                return move(value.denominator / factor, ring) * variable(ring, name)
        # Or else it is a square root, and a parameter is linear in it.
        name, value = next(pair for pair in self.values.items() if pair[1].rational is None)
        constant, slope = (move(c, ring) for c in coefficients(value.numerator, generator))
        return (variable(ring, name) - constant) / slope

    def value(self, p: Poly) -> Scalar:
        """That of a polynomial in the parameters."""
        if (text := str(p)) not in self._known:
            self._known[text] = self.field.evaluate(p, self.values)
        return self._known[text]

    def lifted(self, p: Poly, *others: str) -> Poly:
        """A polynomial in the generators of the field and some others, in the parameters."""
        return substitute(p, self._generators, graded_ring(*others, *self.prime.variables))


def _generic_point(system: System, prime: Ideal) -> GenericPoint:
    """Its free parameters are chosen so that the others need few roots."""
    names, found = system.constants, []
    for j in range(max(len(names), 1)):
        turned = Ideal.of([*names[j:], *names[:j], *system.field.names], prime.generators)
        point = generic_point(groebner(turned) if j else prime, system.field, ())
        assert point is not None  # there are no further parameters that it could lie above
        if not point.free or len(point.field.relations) == len(system.field.names):
            return point
        found.append(point)
    return min(found, key=lambda point: len(str(point.field.relations)))
