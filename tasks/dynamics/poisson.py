"""Functions on phase space that are polynomial in the momenta, and their Poisson bracket.

They are written in the velocities v_j = p_j/m_j, so that free motion is the same for all masses.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Self, TypeAlias

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import degree, numbered
from darboux.tasks.algebra.residues import Place
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.ring import AnyPoly, FunctionRing, OverPoles

Graded: TypeAlias = dict[int, OverPoles]  # the non-zero parts, by their degree in the velocities
Derivation: TypeAlias = list[OverPoles]  # the images of the velocities, and then of the coordinates


class PoissonAlgebra(FunctionRing):
    """The ring of one Hamiltonian's own functions, and of the velocities."""

    def __init__(self, hamiltonian: Hamiltonian, locus: Ideal) -> None:
        """The potential must be restricted to the locus."""
        self.dimension, self.coordinates = hamiltonian.dimension, hamiltonian.coordinates
        self.velocities = numbered("v", self.dimension)
        self.root_names, self.roots = hamiltonian.root_names, hamiltonian.roots
        generators = dict(zip(self.root_names, self.roots, strict=True))
        super().__init__((*self.velocities, *self.coordinates), generators, locus)
        self.potential = self.quotient(hamiltonian.numerator, hamiltonian.denominator)
        self.masses = [self.quotient(above, below) for above, below in hamiltonian.masses]
        self.weights = [self.quotient(below, above) for above, below in hamiltonian.masses]

    def at(self, member: Place) -> Self:
        there = super().at(member)
        there.potential = there.lowest(there.image(self.potential, member))
        there.masses = [there.image(mass, member) for mass in self.masses]
        there.weights = [there.image(weight, member) for weight in self.weights]
        return there

    @property
    def indices(self) -> list[int]:
        """Those of the roots."""
        return [root.index for root in self.roots]

    @property
    def radicands(self) -> list[AnyPoly]:
        """Those of the roots."""
        roots = zip(self.relations.items(), self.indices, strict=True)
        return [self.variable(name) ** index - relation for (name, relation), index in roots]

    @property
    def is_nested(self) -> bool:
        """Whether a root holds another."""
        return any(degree(p, name) > 0 for p in self.radicands for name in self.root_names)

    @property
    def energy(self) -> Graded:
        pairs = zip(self.masses, self.velocities, strict=True)
        kinetic = self.sum(mass.times(self.variable(v) ** 2 / 2) for mass, v in pairs)
        return self.graded([(2, kinetic), (0, self.potential)])

    def graded(self, terms: Iterable[tuple[int, OverPoles]]) -> Graded:
        """The sum of terms, each with its degree in the velocities."""
        groups: dict[int, list[OverPoles]] = {}
        for d, term in terms:
            groups.setdefault(d, []).append(term)
        sums = {d: self.lowest(self.sum(groups[d])) for d in sorted(groups, reverse=True)}
        return {d: part for d, part in sums.items() if part}

    def graded_product(self, f: Graded, g: Graded) -> Graded:
        return self.graded((d + e, self.product(f[d], g[e])) for d in f for e in g)

    def combination(self, factors: Mapping[int, int], functions: Sequence[Graded]) -> Graded:
        return self.graded(
            (d, part.times(c)) for j, c in factors.items() for d, part in functions[j].items()
        )

    def flow(self, f: OverPoles) -> Derivation:
        """The bracket with f, as a derivation."""
        return [
            self.lowest(self.product(weight.times(sign), self.derivative(f, name)))
            for sign, names in ((-1, self.coordinates), (1, self.velocities))
            for weight, name in zip(self.weights, names, strict=True)
        ]

    def along(self, flow: Derivation, f: OverPoles) -> OverPoles:
        pairs = zip(flow, (*self.velocities, *self.coordinates), strict=True)
        return self.sum(self.product(g, self.derivative(f, name)) for g, name in pairs if g)

    def bracket(self, f: Graded, g: Graded) -> Graded:
        """The Poisson bracket. It is empty if they commute."""
        flows = {d: self.flow(part) for d, part in g.items()}
        return self.graded(
            (d + e - 1, self.along(flow, part))
            for d, flow in flows.items()
            for e, part in f.items()
        )

    def multiples(self, flow: Derivation, f: OverPoles) -> list[OverPoles]:
        """What `on_multiple` needs: the derivative of f, and f times each image of the flow."""
        return [self.along(flow, f), *(self.product(f, g) for g in flow)]

    def on_multiple(self, numerators: Sequence[AnyPoly], monomial: AnyPoly) -> AnyPoly:
        """The derivative of monomial·f by Leibniz's rule, from `multiples` over one denominator."""
        total = numerators[0] * monomial
        for p, name in zip(numerators[1:], (*self.velocities, *self.coordinates), strict=True):
            if not p.is_zero():
                total = total + p * monomial.derivative(name)
        return total

    @property
    def polynomial_degree(self) -> int | None:
        """The degree of V in the coordinates, if it is a polynomial in them."""
        start = len(self.root_names) + self.dimension

        def degree_of(p: AnyPoly) -> int:
            return max((int(sum(m[start : len(self.names)])) for m in p.monoms()), default=0)

        if any(index > 1 for index in self.indices):
            return None
        has_poles = degree_of(self.denominator(self.potential.orders)) > 0
        return None if has_poles else degree_of(self.potential.numerator)
