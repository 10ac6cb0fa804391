"""A case of V = U/W on which W divides U, as a set of polynomials with their own coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from flint import fmpq

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.formulas import formula, quotient_formula
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    graded_ring,
    move,
    numbered,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.primes import inverting, specialise
from darboux.tasks.algebra.relations import collect
from darboux.tasks.methods.classify.families import CartesianFamily, coefficients_of
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE


@dataclass(frozen=True)
class Divided:
    """On the prime, V = Σ q_j·x^j·y^(k-j) with q_j = row[j]/lead^(k+1-j), by long division."""

    family: CartesianFamily
    prime: Ideal
    row: list[Poly]
    lead: Poly  # the coefficient of the highest power of x in W

    @classmethod
    def of(cls, family: CartesianFamily, prime: Ideal) -> Self | None:
        """None if W does not divide U there, or holds no coordinate. Both must be reduced."""
        if family.k < 1 or family.below_degree == 0:
            return None
        x, y = family.ring.gens()[2:4]
        divisor = coefficients(family.below.subs({"y": 1}), "x")
        n, rest, row = len(divisor) - 1, family.above, list[Poly]()
        for j in reversed(range(family.k + 1)):
            powers = (0, 0, n + j, family.below_degree - n + family.k - j)
            row.insert(0, collect(rest, PHASE).get(powers, 0 * x))
            rest = rest * divisor[n] - row[0] * x**j * y ** (family.k - j) * family.below
        return None if family.reduced(rest, prime) else cls(family, prime, row, divisor[n])

    @property
    def general(self) -> CartesianFamily:
        """The family of all polynomials of this degree, with the parameters q_j."""
        k, own = self.family.k, numbered("q", len(self.row))
        ring = graded_ring(*PHASE, *own, *self.family.field.names)
        x, y, *unknowns = ring.gens()[2 : 4 + len(own)]
        form = sum((q * x**j * y ** (k - j) for j, q in enumerate(unknowns)), 0 * x)
        return replace(self.family, parameters=own, above=form, below=ring.constant(1))

    def formulas(self, names: Mapping[str, str]) -> dict[str, str]:
        """Each q_j in brackets, with these names for the family's own parameters."""
        lead, count = formula(self.lead, names), len(self.row)
        return {
            q: f"({quotient_formula(fmpq(1), [(formula(top, names), 1), (lead, j - count)])})"
            for j, (q, top) in enumerate(zip(self.general.parameters, self.row, strict=True))
        }

    def image(self) -> Ideal:
        """The prime ideal of the q_j.

        Mostly the members with one fixed W already give every quotient, and are far quicker to
        project. That is so exactly if the equations of their quotients hold on the whole case.
        """
        moving = [a for a in used_variables(self.family.below) if a in self.family.parameters]
        found = self._projected(specialise(self.prime, {a: j + 1 for j, a in enumerate(moving)}))
        holds = not any(singular.reduce(list(map(self._cleared, found.generators)), self.prime))
        return found if holds else self._projected(self.prime)

    def _projected(self, members: Ideal) -> Ideal:
        general, family = self.general, self.family
        ring = graded_ring(*PHASE, *general.parameters, *members.variables)
        rest = move(family.above, ring) - move(family.below, ring) * move(general.above, ring)
        graph = Ideal.of(ring.names()[4:], [*members.generators, *coefficients_of(rest)])
        graph, inverse = inverting(graph, self.lead)
        return singular.groebner(singular.groebner(graph), (*inverse, *family.parameters))

    def _cleared(self, p: Poly) -> Poly:
        """The numerator of a polynomial in the q_j, as a function of the family's parameters."""
        own, ring = self.general.parameters, self.prime.ring
        lead, parts = move(self.lead, ring), collect(p, own)
        orders = {m: sum(e * (len(own) - j) for j, e in enumerate(m)) for m in parts}
        values, total = dict(zip(own, self.row, strict=True)), 0 * lead
        for m, c in parts.items():
            term = c * p.context().term(1, (*m, *[0] * len(self.family.field.names)))
            total += substitute(term, values, ring) * lead ** (max(orders.values()) - orders[m])
        return total
