"""A potential on a prime ideal of its parameters."""

import functools
from collections.abc import Sequence
from dataclasses import replace

from darboux.tasks.algebra import polynomials
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.systems.general import GeneralPotential, Root


class Remainders:
    """Reduces the coefficients of polynomials, in any ring, by a degrevlex Gröbner basis."""

    def __init__(self, variables: Sequence[str], basis: Sequence[Poly]) -> None:
        self._variables, self._basis = tuple(variables), basis
        self._divisors = functools.cache(self._in_ring)

    def _in_ring(self, names: tuple[str, ...]) -> list[Poly]:
        others = (name for name in names if name not in self._variables)
        ring = graded_ring(*others, *self._variables)
        return [move(p, ring) for p in self._basis]

    def __call__(self, p: Poly) -> Poly:
        if not self._basis or p.is_constant():
            return p
        divisors = self._divisors(p.context().names())
        return move(polynomials.remainder(move(p, divisors[0].context()), divisors), p.context())


def restricted(potential: GeneralPotential, prime: Ideal) -> GeneralPotential:
    """The same formula with reduced coefficients.

    A root that becomes zero, or equal to an earlier one, or is no longer used, keeps its place as
    the root of 1 of index 1.
    """
    ring, remainder = potential.ring, Remainders(prime.variables, prime.generators)
    unused = Root(ring.constant(1), ring.constant(1), 1)
    roots, values = list[Root](), dict[str, Poly]()
    for name, given in zip(potential.root_names, potential.roots, strict=True):
        above = remainder(substitute(given.above, values, ring))
        root = Root(above, remainder(given.below), given.index)
        if above.is_zero():
            values[name] = above
        elif root in roots:
            values[name] = variable(ring, potential.root_names[roots.index(root)])
        roots.append(unused if name in values else root)
    numerator = substitute(potential.numerator, values, ring)
    numerator = remainder(replace(potential, roots=tuple(roots)).reduce(numerator))
    for j in reversed(range(len(roots))):
        holders = (numerator, *(root.above for root in roots[j + 1 :]))
        if all(p.derivative(potential.root_names[j]).is_zero() for p in holders):
            roots[j] = unused
    denominator = remainder(potential.denominator)
    common = numerator.gcd(denominator)
    return replace(
        potential,
        roots=tuple(roots),
        numerator=remainder(numerator / common),
        denominator=remainder(denominator / common),
        masses=tuple((remainder(above), remainder(below)) for above, below in potential.masses),
    )


def varies(potential: GeneralPotential, prime: Ideal) -> bool:
    """False if the prime is a point, or the potential is the same at all its members."""
    parts = (
        potential.numerator,
        potential.denominator,
        *(root.radicand for root in potential.roots),
        *(part for mass in potential.masses for part in mass),
    )
    leads = {used_variables(prime.ring.term(1, p.monomial(0))) for p in prime.generators}
    used = {name for p in parts for name in used_variables(p)} & set(potential.parameters)
    return bool(used) and any((name,) not in leads for name in prime.variables)
