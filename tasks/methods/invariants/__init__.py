"""Darboux's method: invariant hypersurfaces, and the first integrals that are made of them.

D is the derivative along the solutions. A **Darboux polynomial** f has Df = k·f with a polynomial
k, its **cofactor**. An **exponential factor** exp(g/h) has D(g/h) = ℓ with a polynomial ℓ. So a
linear relation among cofactors is a first integral. See docs/invariants.md, and
docs/proofs/invariants.md for the proofs.

    flows, terms                 the vector field and its polynomials
    modular                      their images modulo a prime, which bound ranks from below
    ansatz, elimination          the solver for equations that are linear in f
    infinity                     in the plane: the highest terms that a curve can have
    equilibria, sieve            cofactors from the eigenvalues at singular points
    eigenvalues, cofactors       every cofactor up to a degree
    conjugates, splitting        one field for all of them
    curves, symmetries           the polynomials and their pencils
    exponentials, findings       what is built from those
    functions, independence      the parts of an integral, and an independent set
    jumps, cases, plan           the special values of the parameters
    writing                      all of it as formulas
"""
