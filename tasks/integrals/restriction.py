"""A potential on a prime ideal of its parameters."""

from dataclasses import replace

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import (
    Poly,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.general import GeneralPotential, Root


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
