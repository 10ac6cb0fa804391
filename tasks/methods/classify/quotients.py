"""A case of V = U/W on which W divides U, as a set of polynomials with their own coefficients.

An ansatz over a denominator that cancels only on the case would be far too large.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.formulas import fraction_formula, radical_names
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    graded_parts,
    graded_ring,
    move,
    numbered,
    rename,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.primes import inverting, specialise
from darboux.tasks.dynamics.hamiltonians import Hamiltonian


@dataclass(frozen=True)
class Divided:
    """On the prime, V = Σ c_j·x^j·y^(k-j) with c_j = row[j]/lead^(k+1), by long division."""

    family: Hamiltonian
    prime: Ideal
    row: list[Poly]
    lead: Poly  # the coefficient of the highest power of x in W

    @classmethod
    def of(cls, hamiltonian: Hamiltonian, k: int, prime: Ideal) -> Self | None:
        """For a homogeneous V of degree k. None if W does not divide U, or holds no coordinate."""
        family = hamiltonian.restricted(prime)
        below, (x, y) = family.denominator, family.ring.gens()[:2]
        if k < 1 or not any(below.degrees()[:2]):
            return None
        *_, lead = divisor = coefficients(below.subs({"q1": 1}), "q0")
        rest, row, n = family.numerator * lead ** (k + 1), list[Poly](), len(divisor) - 1
        for j in reversed(range(k + 1)):
            row.insert(
                0, [*coefficients(rest.subs({"q1": 1}), "q0"), *[0 * x] * (n + k + 1)][n + j] / lead
            )
            rest -= row[0] * x**j * y ** (k - j) * below
        return cls(family, prime, row, lead) if loci.vanishes(rest, prime) else None

    @property
    def general(self) -> Hamiltonian:
        """All polynomials of this degree, with the c_j as parameters."""
        count, field = len(self.row), self.family.field
        ring = Hamiltonian.ring_for(2, count, 0, field)
        x, y, *own = ring.gens()[: 2 + count]
        form = sum((c * x**j * y ** (count - 1 - j) for j, c in enumerate(own)), 0 * x)
        masses = tuple((move(a, ring), move(b, ring)) for a, b in self.family.masses)
        return replace(
            self.family,
            parameters=numbered("a", count),
            numerator=form,
            denominator=x**0,
            masses=masses,
        )

    def names(self, own: Mapping[str, str]) -> dict[str, str]:
        """The family's names, with each c_j as a formula in brackets."""
        spelling, below = {**own, **radical_names(self.family.field)}, self.lead ** len(self.row)
        values = (
            fraction_formula(c / c.gcd(below), below / c.gcd(below), spelling) if c else "0"
            for c in self.row
        )
        return {
            **own,
            **{a: f"({value})" for a, value in zip(self.general.parameters, values, strict=True)},
        }

    def image(self) -> Ideal:
        """The prime of the c_j.

        Mostly the members with one fixed W already give every quotient, and are far quicker to
        project. That is so exactly if the equations of their quotients hold on the whole case.
        """
        moving = [a for a in used_variables(self.family.denominator) if a in self.family.parameters]
        found = self._projected(specialise(self.prime, {a: j + 1 for j, a in enumerate(moving)}))
        if not all(loci.vanishes(self._on_case(p), self.prime) for p in found.generators):
            found = self._projected(self.prime)
        ring = self.general.everywhere.ring
        return loci.in_order(Ideal.of(ring.names(), (rename(p, ring) for p in found.generators)))

    def _projected(self, members: Ideal) -> Ideal:
        family, own = self.family, numbered("c", len(self.row))
        ring = graded_ring(*family.coordinates, *own, *members.variables)
        form = substitute(
            self.general.numerator,
            dict(zip(self.general.parameters, ring.gens()[2:], strict=False)),
            ring,
        )
        rest = move(family.numerator, ring) - move(family.denominator, ring) * form
        graph = Ideal.of(
            ring.names()[2:], [*members.generators, *collect(rest, family.coordinates).values()]
        )
        graph, inverse = inverting(graph, self.lead)
        return singular.groebner(singular.groebner(graph), (*inverse, *family.parameters))

    def _on_case(self, p: Poly) -> Poly:
        """The numerator of a polynomial in the c_j, as a function of the family's parameters."""
        own, ring = numbered("c", len(self.row)), self.prime.ring
        below = move(self.lead, ring) ** len(own)
        common = functools.reduce(Poly.gcd, (move(c, ring) for c in self.row), below)
        values = {name: move(c, ring) / common for name, c in zip(own, self.row, strict=True)}
        parts = graded_parts(p, dict.fromkeys(own, 1))
        terms = (
            substitute(part, values, ring) * (below / common) ** int(max(parts) - d)
            for d, part in parts.items()
        )
        return sum(terms, 0 * below)
