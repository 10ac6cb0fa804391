"""A Hamiltonian of degree 2 in the momenta, as a metric, a vector potential and a potential.

H = G(p + B, p + B)/2 + V. If the magnetic field, the curl of B, is zero, then p + B are momenta as
good as p. If G is constant too, H is natural in some linear coordinates. This is section 8 of
docs/proofs/general.md.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Self

from flint import fmpq

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    lex_ring,
    move,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.dynamics.ring import OverPoles, common_orders
from darboux.tasks.methods.classify.hamiltonians.members import held_exponentials
from darboux.tasks.methods.classify.hamiltonians.parts import FIELD


class Mechanics:
    """All of this holds at each member of the piece at which no pole of `ring` vanishes."""

    def __init__(self, member: Hamiltonian, piece: Ideal) -> None:
        """Raises `ZeroDivisionError` if the metric is degenerate on some branch."""
        self.member, self.piece = member, piece
        self.ring, energy = member.functions_on(piece)
        ring, at_rest = self.ring, dict.fromkeys(member.momenta, 0)

        def coefficient(*momenta: str) -> OverPoles:
            above = functools.reduce(Poly.derivative, momenta, energy.numerator)
            return ring.lowest(OverPoles(above.subs(at_rest), energy.orders))

        self.metric = [[coefficient(p, r) for r in member.momenta] for p in member.momenta]
        orders = common_orders(itertools.chain(*self.metric))
        self._matrix = [[ring.over(entry, orders) for entry in row] for row in self.metric]
        self._below = ring.denominator(orders)
        self._frame = [(m, ring.inverse(self._form(m, m))) for m in self._orthogonal_covectors()]
        linear = [coefficient(p) for p in member.momenta]
        self.shift = self.lowered(linear)
        kinetic = self.dot(linear, self.shift).times(fmpq(-1, 2))
        self.potential = ring.lowest(ring.sum([coefficient(), kinetic]))

    @classmethod
    def of(cls, member: Hamiltonian, piece: Ideal) -> Self | None:
        """For a whole Hamiltonian that is `restricted` to the piece. None if it has no metric."""
        if max(map(sum, collect(member.numerator, member.momenta)), default=0) != 2:
            return None
        try:
            return cls(member, piece)
        except ZeroDivisionError:
            return None

    def dot(self, u: Iterable[OverPoles], v: Iterable[OverPoles]) -> OverPoles:
        """The sum of the products."""
        return self.ring.lowest(self.ring.sum(map(self.ring.product, u, v)))

    def lowered(self, vector: Sequence[OverPoles]) -> list[OverPoles]:
        """The momenta of some velocities."""
        ring, parts = self.ring, []
        for m, inverse in self._frame:
            along = self.dot((ring.whole(c * self._below) for c in m), vector)
            parts.append(ring.product(along, inverse))
        columns = zip(*(m for m, _ in self._frame), strict=True)
        return [self.dot(map(ring.whole, column), parts) for column in columns]

    def curl(self, covector: Sequence[OverPoles]) -> list[OverPoles]:
        """One component for each pair of coordinates."""
        ring, parts = self.ring, zip(self.member.coordinates, covector, strict=True)
        return [
            ring.lowest(ring.sum([ring.derivative(g, x), ring.derivative(f, y).times(-1)]))
            for (x, f), (y, g) in itertools.combinations(parts, 2)
        ]

    @functools.cached_property
    def field(self) -> list[OverPoles]:
        """The components of the magnetic field."""
        return self.curl(self.shift)

    @property
    def is_constant(self) -> bool:
        """Whether the metric is."""
        entries = (self._below, *itertools.chain(*self._matrix))
        return all(set(used_variables(p)) <= set(self.piece.variables) for p in entries)

    def without_gauge(self) -> Hamiltonian:
        """H with B left out."""
        p = [self.ring.whole(self.ring.variable(name)) for name in self.member.momenta]
        kinetic = self.dot(p, (self.dot(row, p) for row in self.metric)).times(fmpq(1, 2))
        return self._as_hamiltonian(self.ring.sum([kinetic, self.potential]))

    def natural(self) -> Hamiltonian | None:
        """V with masses, where the metric is constant and diagonal. None if that is not natural.

        A magnetic field must be in the plane, and is kept as `parts` describes.
        """
        ring, (axes, masses) = self.ring, self._axes
        if not any(self.field):
            packed = self._as_hamiltonian(self.potential)
        else:  # the motion in this field depends on the masses as that with one mass and m₁·V does
            (a, b), (c, d) = axes
            factors = (ring.quotient(*masses[1]), ring.whole((a * d - b * c) * ring.variable("p0")))
            packed = self._as_hamiltonian(self.dot(factors, (self.potential, *self.field)))
        if held_exponentials(packed):
            return None
        names = packed.ring_for(len(axes), len(packed.parameters), len(packed.roots), packed.field)
        own = lex_ring(*names.names(), FIELD) if any(self.field) else names
        new = [variable(own, q) for q in packed.coordinates]
        change = {
            q: sum((move(c, own) * x for c, x in zip(row, new, strict=True)), own.constant(0))
            for q, row in zip(packed.coordinates, zip(*axes, strict=True), strict=True)
        }
        change |= {"p0": variable(own, FIELD)} if any(self.field) else {}
        packed = replace(packed, exponentials=(), masses=tuple(masses))
        return packed.mapped(lambda p: packed.field.reduce(substitute(p, change, own)))

    def canonical_names(self, names: Mapping[str, str], is_natural: bool) -> dict[str, str]:
        """The variables of `natural` or of `without_gauge`, as formulas in the user's."""
        ring, member, changed = self.ring, self.member, dict[str, OverPoles]()
        q, p = (
            [ring.whole(ring.variable(v)) for v in vs]
            for vs in (member.coordinates, member.momenta)
        )
        p = [ring.sum(pair) for pair in zip(p, self.shift, strict=True)]
        changed |= zip(member.momenta, p, strict=True)
        for j, axis in enumerate(self._axes[0] if is_natural else ()):
            m, n = (list(map(ring.whole, vector)) for vector in (self._frame[j][0], axis))
            inverse = ring.inverse(self.dot(m, n).numerator)
            changed[member.coordinates[j]] = self.dot([self.dot(m, q)], [inverse])
            changed[member.momenta[j]] = self.dot(n, p)
        written = {
            name: function_formula(f.numerator, ring.denominator(f.orders), member, names)
            for name, f in changed.items()
        }
        return {**names} | {v: s if s.isidentifier() else f"({s})" for v, s in written.items()}

    @functools.cached_property
    def _axes(self) -> tuple[list[list[Poly]], list[tuple[Poly, Poly]]]:
        """The directions in which a constant metric is diagonal, and the mass along each."""
        axes, masses = [], []
        for m, _ in self._frame:
            axis = [self._dot(row, m) for row in self._matrix]
            scale = functools.reduce(Poly.gcd, axis)
            scale *= next(filter(None, axis)).leading_coefficient()
            axes.append([c / scale for c in axis])
            above = self.ring.reduce(self._below * self._dot(m, axes[-1]))
            common = above.gcd(scale) * scale.leading_coefficient()
            masses.append((above / common, scale / common))
        return axes, masses

    def _as_hamiltonian(self, f: OverPoles) -> Hamiltonian:
        sides = (f.numerator, self.ring.denominator(f.orders))
        return self.member.with_value(*(move(p, self.member.ring) for p in sides)).restricted(
            self.piece
        )

    def _dot(self, u: Sequence[Poly], v: Sequence[Poly]) -> Poly:
        total: Poly = self.ring.reduce(sum(a * b for a, b in zip(u, v, strict=True)))
        return total

    def _form(self, u: Sequence[Poly], v: Sequence[Poly]) -> Poly:
        return self._dot(u, [self._dot(row, v) for row in self._matrix])

    def _orthogonal_covectors(self) -> Iterator[list[Poly]]:
        """By Gram and Schmidt. If two have no length, as in px·py, then their sum may have one."""
        places = range(self.member.dimension)
        rest = [[self.ring.ring.constant(int(i == j)) for j in places] for i in places]
        while rest:
            pairs = itertools.combinations(rest, 2)
            sums = [(u, [a + b for a, b in zip(u, v, strict=True)]) for u, v in pairs]
            choices = [
                (u, m) for u, m in (*zip(rest, rest, strict=True), *sums) if self._form(m, m)
            ]
            if not choices:
                raise ZeroDivisionError("the metric is degenerate")
            used, m = choices[0]
            rest.remove(used)
            yield m
            for v in rest:
                if overlap := self._form(v, m):
                    factors = (self._form(m, m), -overlap)
                    v[:] = [self._dot(factors, pair) for pair in zip(v, m, strict=True)]
                    common = functools.reduce(Poly.gcd, v)
                    if common and not set(used_variables(common)) & set(self.member.root_names):
                        v[:] = [c / common for c in v]
