"""The members whose roots have one branch. See section 6 of the proofs."""

import math

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import RATIONALS, rank
from darboux.tasks.algebra.polynomials import Poly, used_variables
from darboux.tasks.dynamics.hamiltonians import Hamiltonian


def where_branches_part(hamiltonian: Hamiltonian, locus: Ideal) -> list[list[Poly]] | None:
    """Systems of equations, one of which holds at each member that has several branches.

    The result is None if that may be so for the general member. H must be `restricted` already.
    A root cannot split if it ramifies along a hypersurface where those before it do not.
    """
    relations = dict(zip(hamiltonian.root_names, hamiltonian.relations, strict=True))
    exponents = [e.exponent for e in hamiltonian.exponentials]
    may_merge = rank([dict(p.terms()) for p in exponents], RATIONALS) < len(exponents) or any(
        set(used_variables(p)) & set(hamiltonian.parameters) for p in exponents
    )
    earlier, systems = hamiltonian.ring.constant(1), []
    for _, root in hamiltonian.held_roots():
        norm = root.radicand
        for name in reversed(relations):
            if name in used_variables(norm):
                norm = relations[name].resultant(norm, name)
        norm = loci.reduced(norm, locus)
        if may_merge and set(used_variables(norm)) & set(hamiltonian.exponential_names):
            return None
        resultants = (
            factor.resultant(factor.derivative(name) * earlier * (norm / factor**order), name)
            for factor, order in norm.factor()[1]
            if math.gcd(order, root.index) == 1
            for name in used_variables(factor)
            if name not in locus.variables
        )
        equations = [c for p in resultants for c in loci.conditions(p, locus.variables)]
        if all(loci.vanishes(c, locus) for c in equations):
            return None
        systems.append(equations)
        earlier *= norm
    return systems
