"""A Hamiltonian that is polynomial in the momenta, with roots and exponentials of the coordinates.

`poisson` has the functions on its phase space, and their bracket.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from darboux.tasks.algebra import formulas, loci
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    move,
    numbered,
    read,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.generators import Exponential, Root
from darboux.tasks.dynamics.ring import FunctionGenerator, FunctionRing, OverPoles


@dataclass(frozen=True)
class Hamiltonian:
    """H in one of two forms.

    - A **natural** one is Σ p_j²/(2·m_j) + V, with V = numerator/denominator and no exponentials.
    - Any other has no `masses`, and is numerator/denominator itself. Only that numerator holds the
      momenta p0, p1, …

    The coordinates are q0, q1, …, the parameters a0, a1, …, the roots s0, s1, … and the
    exponentials e0, e1, …: the user's names are kept elsewhere. The numerator is reduced, the
    denominator holds no root, and the two have no common factor over Q. Every radicand depends on
    the coordinates. For general parameters, the exponents are linearly independent over Q.
    """

    dimension: int
    parameters: tuple[str, ...]
    field: NumberField
    roots: tuple[Root, ...]
    numerator: Poly
    denominator: Poly
    masses: tuple[tuple[Poly, Poly], ...]  # each a quotient of polynomials in the parameters
    exponentials: tuple[Exponential, ...] = ()

    @staticmethod
    def ring_for(
        dimension: int,
        parameters: int,
        roots: int,
        field: NumberField,
        exponentials: int | None = None,
    ) -> Ring:
        """The newest root comes first, so that each relation leads with its own root.

        Without a number of exponentials, it is the ring of a natural Hamiltonian.
        """
        further = (
            ()
            if exponentials is None
            else (*numbered("e", exponentials), *numbered("p", dimension))
        )
        return field.ring(
            *reversed(numbered("s", roots)),
            *further,
            *numbered("q", dimension),
            *numbered("a", parameters),
        )

    @classmethod
    def planar(
        cls, field: NumberField, parameters: tuple[str, ...], above: Poly, below: Poly
    ) -> Self:
        """V = above/below in q0 and q1, with unit masses."""
        ring = cls.ring_for(2, len(parameters), 0, field)
        above, below = (field.reduce(move(p, ring)) for p in (above, below))
        return cls(2, parameters, field, (), above, below, ((ring.constant(1),) * 2,) * 2)

    @property
    def ring(self) -> Ring:
        """The ring of all its polynomials."""
        return self.numerator.context()

    @property
    def coordinates(self) -> tuple[str, ...]:
        return numbered("q", self.dimension)

    @property
    def momenta(self) -> tuple[str, ...]:
        return numbered("p", self.dimension)

    @property
    def root_names(self) -> tuple[str, ...]:
        """In the order of `roots`."""
        return numbered("s", len(self.roots))

    @property
    def exponential_names(self) -> tuple[str, ...]:
        """In the order of `exponentials`."""
        return numbered("e", len(self.exponentials))

    @property
    def generators(self) -> dict[str, FunctionGenerator]:
        """By their names. Each may hold those before it."""
        names = (*self.exponential_names, *self.root_names)
        return dict(zip(names, (*self.exponentials, *self.roots), strict=True))

    @property
    def is_natural(self) -> bool:
        """Whether it is kept as masses and a potential."""
        return bool(self.masses)

    def with_momenta(self) -> Self:
        """The same Hamiltonian in the form that has no masses."""
        ring = self.ring_for(
            self.dimension,
            len(self.parameters),
            len(self.roots),
            self.field,
            len(self.exponentials),
        )
        moved = self.mapped(lambda p: move(p, ring))
        above, below = moved.numerator, moved.denominator
        for name, (mass, under) in zip(self.momenta, moved.masses, strict=False):
            above = above * 2 * mass + variable(ring, name) ** 2 * under * below
            below *= 2 * mass
        return replace(moved, masses=()).with_value(above, below)

    def functions_on(self, locus: Ideal) -> tuple[FunctionRing, OverPoles]:
        """The ring of the functions on phase space, and H in it. H must be `restricted` already."""
        whole = self.with_momenta()
        ring = FunctionRing((*self.momenta, *self.coordinates), whole.generators, locus)
        return ring, ring.quotient(whole.numerator, whole.denominator)

    @property
    def relations(self) -> list[Poly]:
        """s^index - radicand for each root, in the order of `roots`."""
        return [
            root.relation(variable(self.ring, name))
            for name, root in zip(self.root_names, self.roots, strict=True)
        ]

    @property
    def divisors(self) -> list[Poly]:
        """A member has a potential, and masses other than 0 and ∞, if none of these vanishes."""
        sides = (side for mass in self.masses for side in mass)
        return [self.denominator, *(root.below for root in self.roots), *sides]

    @property
    def everywhere(self) -> Ideal:
        """All values of the parameters. Every locus of members has these variables."""
        return Ideal.of((*self.parameters, *self.field.names), self.field.relations)

    def is_defined_on(self, locus: Ideal) -> bool:
        """Whether the general member has a potential, and masses other than 0 and ∞."""
        return not any(loci.vanishes(p, locus) for p in self.divisors)

    def held_roots(self) -> list[tuple[str, Root]]:
        """The roots that V holds, and those inside them, innermost first."""
        needed, found = set(used_variables(self.numerator)), []
        for name, root in reversed(list(zip(self.root_names, self.roots, strict=True))):
            if name in needed:
                needed |= set(used_variables(root.radicand))
                found.append((name, root))
        return found[::-1]

    @property
    def has_unit_masses(self) -> bool:
        return self.is_natural and all(above == below for above, below in self.masses)

    def reduce(self, p: Poly) -> Poly:
        """The remainder by the relations of the roots and of the field.

        The ring of p must be lexicographic, with the roots and the field's generators in the order
        that they have in `ring`, and the roots before the coordinates and the parameters.
        """
        for relation in reversed(self.relations):
            p = p % move(relation, p.context())
        return self.field.reduce(p)

    def with_value(self, numerator: Poly, denominator: Poly) -> Self:
        """Another function of the same coordinates and roots."""
        numerator, denominator = self.reduce(numerator), self.field.reduce(denominator)
        common = numerator.gcd(denominator)
        return replace(self, numerator=numerator / common, denominator=denominator / common)

    def mapped(self, change: Callable[[Poly], Poly]) -> Self:
        """With a change in each of its polynomials. Nothing is cancelled."""
        return replace(
            self,
            roots=tuple(Root(change(r.above), change(r.below), r.index) for r in self.roots),
            numerator=change(self.numerator),
            denominator=change(self.denominator),
            masses=tuple((change(above), change(below)) for above, below in self.masses),
            exponentials=tuple(Exponential(change(e.exponent)) for e in self.exponentials),
        )

    def restricted(self, locus: Ideal, joins_equal_roots: bool = False) -> Self:
        """The same members on a locus, with reduced coefficients. Its exponents may be dependent.

        A root that becomes zero, or is no longer used, keeps its place as the root of 1 of index 1.
        So does one that is joined to an equal one. That drops the branches on which they differ.
        """
        ring, remainder = self.ring, loci.Remainders(locus.variables, locus.generators)
        unused = Root(ring.constant(1), ring.constant(1), 1)
        roots, values = list[Root](), dict[str, Poly]()
        for name, given in zip(self.root_names, self.roots, strict=True):
            above = remainder(substitute(given.above, values, ring))
            root = Root(above, remainder(given.below), given.index)
            if above.is_zero():
                values[name] = above
            elif joins_equal_roots and root in roots:
                values[name] = variable(ring, self.root_names[roots.index(root)])
            roots.append(unused if name in values else root)
        simple = replace(self.mapped(remainder), roots=tuple(roots))
        numerator = remainder(simple.reduce(substitute(simple.numerator, values, ring)))
        simple = simple.with_value(numerator, simple.denominator).mapped(remainder)
        held = dict(simple.held_roots())
        return replace(simple, roots=tuple(held.get(name, unused) for name in self.root_names))

    def varies_on(self, locus: Ideal) -> bool:
        """False if the locus is a point, or the potential is the same at all its members."""
        parts = (self.numerator, *self.divisors, *(root.above for root in self.roots))
        parts += tuple(e.exponent for e in self.exponentials)
        leads = {used_variables(locus.ring.term(1, p.monomial(0))) for p in locus.generators}
        used = {name for p in parts for name in used_variables(p)} & set(self.parameters)
        return bool(used) and any((name,) not in leads for name in locus.variables)

    def spelling(self, names: Mapping[str, str]) -> dict[str, str]:
        """The user's names, and with them a formula for each generator and each radical."""
        spelt = {**names, **formulas.radical_names(self.field)}
        for name, function in zip(self.exponential_names, self.exponentials, strict=True):
            spelt[name] = f"exp({formulas.formula(function.exponent, spelt)})"
        for name, root in zip(self.root_names, self.roots, strict=True):
            inside, below = (formulas.formula(p, spelt) for p in (root.above, root.below))
            if below != "1":
                inside = f"({inside})/({below})"
            base = inside if inside.isidentifier() else f"({inside})"
            value = f"sqrt({inside})" if root.index == 2 else f"{base}**(1/{root.index})"
            spelt[name] = value if below == "1" else f"(({below})*{value})"
        return spelt

    def to_json(self) -> dict[str, Any]:
        further = {"exponents": [str(e.exponent) for e in self.exponentials]}
        return ({} if self.is_natural else further) | {
            "dimension": self.dimension,
            "parameters": len(self.parameters),
            "field": self.field.to_json(),
            "roots": [[str(root.above), str(root.below), root.index] for root in self.roots],
            "numerator": str(self.numerator),
            "denominator": str(self.denominator),
            "masses": [[str(above), str(below)] for above, below in self.masses],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        field = NumberField.from_json(data["field"])
        count = len(data["exponents"]) if "exponents" in data else None
        ring = cls.ring_for(data["dimension"], data["parameters"], len(data["roots"]), field, count)
        return cls(
            data["dimension"],
            numbered("a", data["parameters"]),
            field,
            tuple(Root(read(p, ring), read(q, ring), index) for p, q, index in data["roots"]),
            read(data["numerator"], ring),
            read(data["denominator"], ring),
            tuple((read(p, ring), read(q, ring)) for p, q in data["masses"]),
            tuple(Exponential(read(p, ring)) for p in data.get("exponents", ())),
        )
