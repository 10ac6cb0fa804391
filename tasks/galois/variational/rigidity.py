"""When do the lower Taylor coefficients of an integrable potential fix the next one?

This is step 8 of docs/proofs/variational-equations.md.
"""

from fractions import Fraction

from darboux.tasks.algebra.polynomials import lex_ring
from darboux.tasks.galois.variational.conditions import conditions
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.galois.variational.linear import frame
from darboux.tasks.galois.variational.normal_form import normal_form, response


def is_forced(k: Fraction | int, eigenvalue: Fraction, n: int) -> bool:
    """True is a proof that two integrable potentials which agree below yⁿ agree at yⁿ too.

    Both have the degree k, and a Darboux point with this eigenvalue on the x axis. False proves
    nothing. The cost is that of a few reductions, however large n is.
    """
    k, ring = Fraction(k), lex_ring()
    if n == 3:
        return bool(conditions(LocalPotential(k, eigenvalue, ring, 3, {3: ring.constant(1)}), 3))
    if frame(k, eigenvalue).solution.is_first_family:
        # Case (b): a term with A, in a Hamiltonian without B², does not commute with B².
        quadratic = normal_form(LocalPotential(k, eigenvalue, ring, 2, {}), 2).hamiltonians
        return bool(quadratic) and any(
            power > 0 and form not in quadratic for form, power, _ in response(k, eigenvalue, n)
        )
    # Hamiltonians of different classes share no monomial, so they are linearly independent.
    classes = set()
    for form, _, _ in response(k, eigenvalue, n):
        classes.add((form.a, form.b))
        if len(classes) == 3:
            return True
    return False
