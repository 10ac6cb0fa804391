"""The parameters at which a family is a given potential, up to a change of coordinates.

The family is V(q; a), and the potential that is sought is U(q). They are *alike* if

    V(q; a) = w·U(T q) + c,

with w ≠ 0 and a map T that multiplies the kinetic energy by a constant. One is then integrable
exactly if the other is. Clear the denominators and compare coefficients: that gives polynomial
equations for a, w, c and T. Eliminating the last three leaves the parameters.

- In the plane T is any similarity. In the coordinates x ± iy it multiplies each by a number, adds a
  number to each, and perhaps exchanges the two. In space T permutes the axes and scales them alike.
- Each root of U becomes μ·s^e, for a root s of V of its own, where the radicands must agree. The
  equations hold for all values of the roots of V. So every branch of the member is like a branch
  of U, and every branch of U like one of the member. Which is like which is not known.
- The radicals are variables, with their relations. A solution may give them conjugate values, and
  an automorphism of C then turns it into one with the principal values.
- If U has parameters b, they stay as variables, and only the solutions for general b are kept.

So a verdict carries over if it holds on all branches of the member. "Not integrable" always does.
"Integrable" does unless two radicands are equal there: see `Comparison.is_on_a_claimed_branch`.

Without roots, and in the plane, no member that is alike is missed. The sweeps rest on that.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over, prime_components
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    move,
    numbered,
    product,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.methods.classify.hamiltonians.members import has_one_branch
from darboux.tasks.methods.lookup.families import degrees_in, is_homogeneous, over, over_one_field

_MOST_AXES_TO_PERMUTE = 4  # each of their orders is a system of equations


class Likeness(StrEnum):
    """How a member may differ from the potential, beside by a constant. The closest is first."""

    SAME = "same"
    BRANCH = "branch"  # by the branch of a root
    SIMILAR = "similar"  # by w and T as well


@dataclass(frozen=True)
class Comparison:
    """A family and the potential that is sought, over one field."""

    family: Hamiltonian
    sought: Hamiltonian
    as_typed: Hamiltonian  # the same over its own field, where more branches are conjugate
    likeness: Likeness
    dilates: bool = True  # whether T may change lengths

    @classmethod
    def of(
        cls,
        family: Hamiltonian,
        sought: Hamiltonian,
        likeness: Likeness,
        dilates: bool = True,
    ) -> "Comparison":
        if likeness is Likeness.SIMILAR and family.dimension == 2:
            family = over(family, adjoin_i(family.field)[0])
        return cls(*over_one_field(family, sought), sought, likeness, dilates)

    @property
    def own_parameters(self) -> tuple[str, ...]:
        """Those of the potential that is sought."""
        return numbered("b", len(self.sought.parameters))

    def members(self, engines: Engines) -> list[Ideal]:
        """Irreducible sets of parameters whose general members are like the potential.

        Their variables are the family's parameters, `own_parameters`, and the field's generators.
        """
        v = self.family
        kept = {*v.parameters, *self.own_parameters, *v.field.names}
        return loci.largest(
            prime
            for system in self._systems()
            for prime in prime_components(
                system, engines, [name for name in system.variables if name not in kept]
            )
            if self._is_general(prime) and v.is_defined_on(self.in_family(prime))
        )

    def in_family(self, members: Ideal) -> Ideal:
        """One of those sets, in the parameters of the family alone."""
        return singular.groebner(members, self.own_parameters) if self.own_parameters else members

    def is_on_a_claimed_branch(self, members: Ideal) -> bool:
        """True proves that an integrable case which holds these `members` speaks of the potential.

        A case claims only the branches that give equal radicands equal roots. With a = 1,
        √(a·x) - √x is 0 on those, and 2·√x on the other. Either of two facts suffices:

        - No two radicands are equal, so all branches are claimed.
        - The branches of the potential are conjugate, and so are integrable together.
        """
        piece = self.in_family(members)
        pairs = itertools.combinations(self.family.roots, 2)
        coincide = any(loci.vanishes(r.radicand - s.radicand, piece) for r, s in pairs)
        return not coincide or has_one_branch(self.as_typed, self.as_typed.everywhere)

    def has_member(self, equations: Sequence[Poly], engines: Engines) -> bool:
        """Whether a member that satisfies the equations is like it.

        The family must have no parameter, or be a polynomial or the inverse of one.
        """
        return any(
            self._is_general(piece)
            for system in self._systems()
            for piece in engines.pieces(system.plus(*equations))
        )

    def _is_general(self, solutions: Ideal) -> bool:
        """Whether equations that have a solution have one for general `own_parameters`."""
        if not (own := set(self.own_parameters)):
            return True
        kept = {*own, *self.family.field.names}
        shadow = singular.groebner(solutions, [v for v in solutions.variables if v not in kept])
        return not any(own & set(used_variables(p)) for p in shadow.generators)

    def _systems(self) -> Iterator[Ideal]:
        """One for each order of the axes, and each choice of roots, that is not plainly void."""
        v, u = self.family, self.sought
        axes = range(v.dimension)
        permutes = self.likeness is Likeness.SIMILAR and v.dimension <= _MOST_AXES_TO_PERMUTE
        for order in itertools.permutations(axes) if permutes else [axes]:
            for partners in itertools.permutations(range(len(v.roots)), len(u.roots)):
                pairs = zip(u.roots, partners, strict=True)
                if all(v.roots[j].index % root.index == 0 for root, j in pairs):
                    system = _System(self, order, partners).ideal()
                    yield from [] if system.is_unit else [system]


def may_be_alike(family: Hamiltonian, sought: Hamiltonian) -> bool:
    """A quick test by degrees, which spares most families their equations."""
    if family.dimension != sought.dimension or len(sought.roots) > len(family.roots):
        return False
    if family.roots:
        return bool(family.parameters) or len(sought.roots) == len(family.roots)

    def degrees(v: Hamiltonian) -> tuple[int, int]:
        below = degrees_in(v.denominator, v)
        return max(below), max(below | degrees_in(v.numerator, v))

    theirs, ours = degrees(family), degrees(sought)
    return (ours[0] <= theirs[0] and ours[1] <= theirs[1]) if family.parameters else ours == theirs


class _System:
    """The equations of a comparison, for one order of the axes and one partner for each root."""

    def __init__(self, compared: Comparison, order: Sequence[int], partners: Sequence[int]) -> None:
        self.compared, self.order, self.partners = compared, order, partners
        self.v, self.u = v, u = compared.family, compared.sought
        self.phase = (*reversed(v.root_names), *v.coordinates)
        masses = (*numbered("m", v.dimension), *numbered("n", v.dimension))
        self.unknowns = ("c", "t0", "t1", "w", "l0", "l1", *numbered("mu", len(u.roots)), *masses)
        self.parameters = (*v.parameters, *compared.own_parameters)
        self.ring = v.field.ring(*self.phase, *self.unknowns, *self.parameters)
        self.own = dict(zip(u.parameters, map(self.symbol, compared.own_parameters), strict=True))
        self.equations: list[Poly] = []
        self.units: list[Poly] = []

    def symbol(self, name: str) -> Poly:
        return variable(self.ring, name)

    def unit(self, name: str) -> Poly:
        """An unknown that must not be zero."""
        self.units.append(self.symbol(name))
        return self.units[-1]

    def ideal(self) -> Ideal:
        v, u, field = self.v, self.u, self.v.field
        is_similar = self.compared.likeness is Likeness.SIMILAR
        theirs, ours, motion = self._moved() if is_similar else self._in_place()
        ours |= self.own

        def of_family(p: Poly) -> Poly:
            return field.reduce(substitute(p, theirs, self.ring))

        def of_sought(p: Poly) -> Poly:
            return substitute(field.reduce(substitute(p, ours, self.ring)), motion, self.ring)

        identities = []
        for j, (root, k) in enumerate(zip(u.roots, self.partners, strict=True)):
            partner, scale = v.roots[k], self.ring.constant(1)
            power = partner.index // root.index
            if self.compared.likeness is Likeness.SAME:
                identities.append(of_sought(root.below) - of_family(partner.below) ** power)
            else:
                scale = self.unit(f"mu{j}")
            radicand = of_family(partner.radicand)
            identities.append(of_sought(root.radicand) - scale**root.index * radicand)
            ours[u.root_names[j]] = scale * self.symbol(v.root_names[k]) ** power
        w = self.unit("w") if is_similar else 1
        above, below = of_sought(u.numerator), of_sought(u.denominator)
        value = w * above + self.symbol("c") * below
        identities.append(of_family(v.numerator) * below - value * of_family(v.denominator))
        if used_variables(v.denominator) and degrees_in(v.denominator, v) == {0}:
            self.units.append(of_family(v.denominator))  # else 0/0 would be like any potential
        relations = list(map(of_family, reversed(v.relations)))
        for identity in identities:
            for relation in relations:
                identity %= relation
            self.equations += collect(field.reduce(identity), self.phase).values()
        return self._saturated()

    def _in_place(self) -> tuple[dict[str, Poly], dict[str, Poly], dict[str, Poly]]:
        """No change of coordinates, so the masses must be equal."""
        for theirs, ours in zip(self.v.masses, self.u.masses, strict=True):
            a, b = (move(p, self.ring) for p in theirs)
            c, d = (substitute(p, self.own, self.ring) for p in ours)
            self.equations.append(a * d - b * c)
        return {}, {}, {}

    def _moved(self) -> tuple[dict[str, Poly], dict[str, Poly], dict[str, Poly]]:
        """Coordinates with unit masses for the family and for the potential, and T in those."""
        v, u = self.v, self.u
        q = axes = list(map(self.symbol, v.coordinates))
        if v.dimension > 2:
            scale = self.unit("l0")
            images = [scale * q[j] for j in self.order]
        else:
            axes = [q[0] + q[1], move(adjoin_i(v.field)[1], self.ring) * (q[1] - q[0])]
            first, second = (q[j] for j in self.order)
            if is_homogeneous(v) and is_homogeneous(u):  # w does what a dilation would
                images = [self.unit("l0") * first, second]
            else:
                scales = self.unit("l0"), self.unit("l1")
                images = [
                    scales[0] * first + self.symbol("t0"),
                    scales[1] * second + self.symbol("t1"),
                ]
                self.equations += [] if self.compared.dilates else [scales[0] * scales[1] - 1]
        motion = dict(zip(v.coordinates, images, strict=True))
        return self._scaled(v, "m", {}, axes), self._scaled(u, "n", self.own, axes), motion

    def _scaled(
        self, v: Hamiltonian, stem: str, change: Mapping[str, Poly], axes: Sequence[Poly]
    ) -> dict[str, Poly]:
        """Each axis over the square root of its mass."""
        scaled = dict(zip(v.coordinates, axes, strict=True))
        for j, (name, mass) in enumerate(zip(v.coordinates, v.masses, strict=True)):
            above, below = (substitute(p, change, self.ring) for p in mass)
            if above != below:
                scale = self.unit(f"{stem}{j}")
                self.equations.append(scale**2 * above - below)
                scaled[name] = scale * scaled[name]
        return scaled

    def _saturated(self) -> Ideal:
        """The equations without their factors that are units, and with an inverse of those."""
        unit, equations = product(self.units, self.ring), {}
        for p in filter(None, self.equations):
            content = p.term_content()
            p = p / content.gcd(unit ** content.total_degree())
            equations[str(p)] = p
        used = {name for p in (unit, *equations.values()) for name in used_variables(p)}
        variables = [*(name for name in self.unknowns if name in used), *self.parameters]
        ordered = sorted(equations.values(), key=lambda p: (p.total_degree(), len(p)))
        ideal = ideal_over(self.v.field, variables, ordered)
        return inverting(ideal, move(unit, ideal.ring))[0]
