"""Functions on phase space that are polynomial in the momenta, and their Poisson bracket.

For a potential they are written in the velocities v_j = p_j/m_j, so that free motion is the same
for all masses. For any other Hamiltonian, v = p + A with its vector potential A, so that nothing
depends on the gauge. Then {v_i, v_j} is the magnetic field.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Self, TypeAlias

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import degree, graded_parts, numbered, substitute
from darboux.tasks.algebra.residues import Place
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.metrics import Metric, metric_of, vector_potential
from darboux.tasks.dynamics.ring import AnyPoly, FunctionRing, OverPoles, common_orders

Graded: TypeAlias = dict[int, OverPoles]  # the non-zero parts, by their degree in the velocities
Derivation: TypeAlias = list[OverPoles]  # the images of the velocities, and then of the coordinates


class PoissonAlgebra(FunctionRing):
    """The ring of one Hamiltonian's own functions, and of the velocities."""

    def __init__(self, hamiltonian: Hamiltonian, locus: Ideal) -> None:
        """H must be restricted to the locus."""
        self.dimension, self.coordinates = hamiltonian.dimension, hamiltonian.coordinates
        self.velocities = numbered("v", self.dimension)
        self.root_names, self.roots = hamiltonian.root_names, hamiltonian.roots
        self.exponential_names = hamiltonian.exponential_names
        self.is_natural = hamiltonian.is_natural
        super().__init__((*self.velocities, *self.coordinates), hamiltonian.generators, locus)
        self.metric: Metric | None = None  # only of a quadratic H that is not natural
        self.shift: list[OverPoles] = []  # the vector potential, if there is one
        self.magnetic: dict[tuple[int, int], OverPoles] = {}  # the {v_i, v_j} that are not 0
        if self.is_natural:
            self.potential = self.quotient(hamiltonian.numerator, hamiltonian.denominator)
            self.masses = [self.quotient(above, below) for above, below in hamiltonian.masses]
            self.weights = [self.quotient(below, above) for above, below in hamiltonian.masses]
            pairs = zip(self.masses, self.velocities, strict=True)
            kinetic = self.sum(mass.times(self.variable(v) ** 2 / 2) for mass, v in pairs)
            self.energy = self.graded([(2, kinetic), (0, self.potential)])
        else:
            self.masses = self.weights = [self.whole(self.ring.constant(1))] * self.dimension
            self.energy = self._by_degrees(hamiltonian)
            if max(self.energy, default=0) == 2:
                self._complete_the_square()
            self.potential = self.energy.get(0, self.sum([]))

    def _by_degrees(self, hamiltonian: Hamiltonian) -> Graded:
        for name in self.exponential_names:  # an integral may divide by one that H does not
            self.inverse(self.variable(name))
        values = dict(zip(hamiltonian.momenta, map(self.variable, self.velocities), strict=True))
        above = substitute(hamiltonian.numerator, values, self.ring)
        energy = self.quotient(above, hamiltonian.denominator)
        parts = graded_parts(energy.numerator, dict.fromkeys(self.velocities, 1))
        return self.graded((int(d), OverPoles(p, energy.orders)) for d, p in parts.items())

    def _complete_the_square(self) -> None:
        """Unless the vector potential would bring poles that H does not have."""
        self.metric = metric_of(self, self.energy[2], self.velocities)
        if self.metric is None or 1 not in self.energy:
            return
        shift = vector_potential(self, self.metric, self.energy[1], self.velocities)
        if {*common_orders(shift)} <= {*common_orders(self.energy.values())}:
            self.shift = shift
            self.energy = self.shifted(self.energy, -1)
            for i, j in itertools.permutations(range(self.dimension), 2):
                one, other = (
                    self.derivative(shift[a], self.coordinates[b]) for a, b in ((i, j), (j, i))
                )
                if curl := self.lowest(self.sum([one, other.times(-1)])):
                    self.magnetic[i, j] = curl

    def shifted(self, f: Graded, sign: int = 1) -> Graded:
        """f(v + A), which is f in the momenta; or f(v - A). By Taylor's formula."""
        flow = [*(a.times(sign) for a in self.shift), *[self.sum([])] * self.dimension]
        terms = list(f.items())
        for k in range(1, max(f) + 1):
            slopes = ((d - 1, self.along(flow, part)) for d, part in f.items())
            f = self.graded((d, OverPoles(g.numerator / k, g.orders)) for d, g in slopes)
            terms += f.items()
        return self.graded(terms)

    def at(self, member: Place) -> Self:
        there = super().at(member)

        def images(functions: Iterable[OverPoles]) -> list[OverPoles]:
            return [there.image(f, member) for f in functions]

        there.potential = there.lowest(there.image(self.potential, member))
        there.energy = there.graded(zip(self.energy, images(self.energy.values()), strict=True))
        there.masses, there.weights, there.shift = map(
            images, (self.masses, self.weights, self.shift)
        )
        there.metric = self.metric and list(map(images, self.metric))
        there.magnetic = dict(zip(self.magnetic, images(self.magnetic.values()), strict=True))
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
        """The bracket with f, as a derivation, without the magnetic field."""
        return [
            self.lowest(self.product(weight.times(sign), self.derivative(f, name)))
            for sign, names in ((-1, self.coordinates), (1, self.velocities))
            for weight, name in zip(self.weights, names, strict=True)
        ]

    def flows(self, f: Graded) -> dict[int, Derivation]:
        """The bracket with f. The derivation e adds e - 1 to the degree in the velocities."""
        flows = {d: self.flow(part) for d, part in f.items()}
        for (d, part), ((i, j), field) in itertools.product(f.items(), self.magnetic.items()):
            if force := self.product(field, self.derivative(part, self.velocities[j])):
                flow = flows.setdefault(d - 1, [self.sum([])] * (2 * self.dimension))
                flow[i] = self.lowest(self.sum([flow[i], force]))
        return flows

    def along(self, flow: Derivation, f: OverPoles) -> OverPoles:
        pairs = zip(flow, (*self.velocities, *self.coordinates), strict=True)
        return self.sum(self.product(g, self.derivative(f, name)) for g, name in pairs if g)

    def bracket(self, f: Graded, g: Graded) -> Graded:
        """The Poisson bracket. It is empty if they commute."""
        return self.graded(
            (d + e - 1, self.along(flow, part))
            for d, flow in self.flows(g).items()
            for e, part in f.items()
        )

    def multiples(self, flow: Derivation, f: OverPoles) -> list[OverPoles]:
        """What `on_multiple` needs: the derivative of f, and f times each image of the flow."""
        waves = (self.along(flow, self.whole(self.variable(e))) for e in self.exponential_names)
        return [self.along(flow, f), *(self.product(f, g) for g in (*waves, *flow))]

    def on_multiple(self, numerators: Sequence[AnyPoly], monomial: AnyPoly) -> AnyPoly:
        """The derivative of monomial·f by Leibniz's rule, from `multiples` over one denominator."""
        total = numerators[0] * monomial
        names = (*self.exponential_names, *self.velocities, *self.coordinates)
        for p, name in zip(numerators[1:], names, strict=True):
            if not p.is_zero():
                total = total + p * monomial.derivative(name)
        return total

    @property
    def polynomial_degree(self) -> int | None:
        """The degree of V in the coordinates, if H is natural and V a polynomial in them."""
        start = len(self.root_names) + self.dimension

        def degree_of(p: AnyPoly) -> int:
            return max((int(sum(m[start : len(self.names)])) for m in p.monoms()), default=0)

        if not self.is_natural or any(index > 1 for index in self.indices):
            return None
        has_poles = degree_of(self.denominator(self.potential.orders)) > 0
        return None if has_poles else degree_of(self.potential.numerator)
