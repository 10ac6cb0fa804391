"""From the field of a plane's constants back to polynomials over a locus."""

import functools
import itertools
from collections.abc import Iterable, Mapping, Sequence

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    move,
    numbered,
    primitive,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.galois.planes.flows import ALONG, ENERGY, PhaseFlow


class PlaneSheet:
    """The algebraic constants of a plane become the unknowns t0, t1, …

    Their equations are monic, so the sheet is prime and finite over the locus.
    """

    def __init__(
        self, flow: PhaseFlow, field: FunctionField, cyclic: Sequence[str], names: Mapping[str, str]
    ) -> None:
        """`cyclic` are the cyclic momenta that stay symbols."""
        self.flow, hamiltonian = flow, flow.hamiltonian
        added = [w for w in reversed(field.relations) if w not in flow.member.field.relations]
        unknowns, momenta = numbered("t", len(added)), numbered("j", len(cyclic))
        taken = set(names.values())
        self.unknowns = _named(unknowns, "t", taken)
        self.symbols = _named([ENERGY], "h", taken) | _named(momenta, "J", taken)
        self.parameters = (*self.symbols, *unknowns, *hamiltonian.parameters)
        self.ring = hamiltonian.field.ring(ALONG, *self.parameters)
        self._wide = hamiltonian.field.ring(*unknowns[::-1], *momenta, *field.free)
        self._new = {
            old: variable(self._wide, new)
            for old, new in zip((*added, *cyclic), (*unknowns, *momenta), strict=True)
        }
        self._new |= flow.member.added
        self.relations = {
            t: self.lifted(field.relations[w]) for t, w in zip(unknowns, added, strict=True)
        }
        self.names = {**names, **self.unknowns, **self.symbols}

    def ideal(self, engines: Engines) -> Ideal:
        if not self.relations:
            return self.flow.locus
        wider = loci.widened(self.flow.locus, *self.relations).plus(*self.relations.values())
        return loci.in_order(engines.groebner(wider))

    def polynomials(self, functions: Sequence[Scalar]) -> list[Poly]:
        """Coprime polynomials with the ratios of some functions of x0, in the equations' `ring`."""
        numerators = cleared(functions)
        common = functools.reduce(Poly.gcd, numerators)
        return [move(self.lifted(p / common), self.ring) for p in numerators]

    def vanishing(self, p: Poly) -> list[Poly]:
        """Equations that hold at a member if p is the zero polynomial at a point above it."""
        locus, equations = self.flow.locus, []
        for c in loci.conditions(self.lifted(p), (*self.relations, *locus.variables)):
            for name in reversed(self.relations):
                if name in used_variables(c):
                    c = self.relations[name].resultant(c, name)
            if c and self.flow.hamiltonian.field.has(c):
                return [c**0]
            equations.append(c)
        return equations

    def lifted(self, p: Poly) -> Poly:
        """A polynomial over the field of the plane, in the names of the sheet."""
        return self.flow.hamiltonian.field.reduce(substitute(p, self._new, self._wide))


def members_with(systems: Iterable[Sequence[Poly]], locus: Ideal, engines: Engines) -> list[Ideal]:
    """The loci on which one of some systems of equations holds."""
    distinct = {
        str(equations): equations
        for system in systems
        if not any(p.is_constant() for p in system if p)
        for equations in [sorted((primitive(move(p, locus.ring)) for p in system), key=str)]
    }
    return loci.largest(part for e in distinct.values() for part in loci.cut(locus, e, engines))


def _named(internal: Sequence[str], letter: str, taken: set[str]) -> dict[str, str]:
    """The letter alone, or with numbers, avoiding the user's names."""
    wanted = (f"{letter}{j or ''}" for j in itertools.count(int(len(internal) > 1)))
    return dict(zip(internal, (name for name in wanted if name not in taken), strict=False))
