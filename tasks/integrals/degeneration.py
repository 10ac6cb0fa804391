"""Whether the integrals of a general member serve at all: step 7 of docs/proofs/search.md."""

import math
from collections.abc import Sequence

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.polynomials import Poly, collect, move, used_variables
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.poisson import Graded
from darboux.tasks.integrals.lifting import IntegralLifter

_MOST_VARIABLES = 6  # with more, a Gröbner basis is not worth the warning that it may spare


def may_degenerate(
    hamiltonian: Hamiltonian, lifter: IntegralLifter, energy: Graded, integrals: Sequence[Graded]
) -> bool:
    """False is a proof. All the functions are in the momenta, and polynomial in the parameters."""
    algebra, prime = lifter.exact, lifter.prime

    def is_number(p: Poly) -> bool:
        return not set(used_variables(p)) & set(hamiltonian.parameters)

    def entries(p: Poly) -> list[Poly]:
        return list(collect(p, algebra.names).values())

    if not hamiltonian.restricted(prime, joins_equal_roots=True).varies_on(prime):
        return False
    if not all(is_number(function.exponent) for function in hamiltonian.exponentials):
        return True
    below = move(loci.reduced(hamiltonian.denominator, prime), algebra.ring)
    if not all(any(map(is_number, entries(p))) for p in algebra.radicands) or not all(
        any(map(is_number, entries(algebra.poles[j]))) or (below % algebra.poles[j]).is_zero()
        for f in integrals
        for part in f.values()
        for j in part.orders
    ):
        return True
    if not algebra.is_natural:  # its normal form may have lost a factor that vanishes somewhere
        energy = algebra.energy
    tops = [{max(f): f[max(f)]} for f in (energy, *integrals)]
    if algebra.dimension > 2 or not hamiltonian.is_natural:
        parts = [part for top in tops for part in top.values()]
        held = [p for f in parts for p in (f.numerator, algebra.denominator(f.orders))]
        return not (
            all(map(is_number, held if algebra.is_natural else held + algebra.radicands))
            and lifter.sample.are_independent(map(lifter.sample.image, tops))
        )
    kinetic, top = (f[max(f)].numerator for f in tops)
    if (degree := max(tops[1])) % 2 == 0:
        power = collect(kinetic ** (degree // 2), algebra.names)
        monomial, lead = next(iter(power.items()))
        own = collect(top, algebra.names).get(monomial, 0)
        top = algebra.reduce(top * lead - kinetic ** (degree // 2) * own)
    if any(map(is_number, entries(top))):
        return False
    if len(prime.variables) > _MOST_VARIABLES:
        return True
    zeros = prime.plus(*entries(top))
    masses = math.prod(move(part, algebra.ring) for mass in hamiltonian.masses for part in mass)
    return any(
        not singular.groebner(inverting(zeros, move(c * masses, prime.ring))[0]).is_unit
        for c in entries(below)
    )
