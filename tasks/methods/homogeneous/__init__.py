"""Which planar homogeneous potentials can be integrable, and which are.

The force of V is radial in a few directions, its Darboux points. If V is integrable, the Hessian at
each has an eigenvalue from a known table, and those eigenvalues satisfy one relation. So finitely
many lists of eigenvalues are possible, and each gives polynomial equations on the potential.
docs/method.md is the overview, and docs/proofs/ has the arguments.

"The paper" in this package is A. Bostan, T. Combot and M. Safey El Din, "Computing necessary
integrability conditions for planar parametrized homogeneous potentials", ISSAC 2014.

    in the paper                                           here
    Definitions 1 and 2: Darboux points and eigenvalues    galois.orbits
    Theorems 1 and 2: the Morales-Ramis table              galois.table, strata.verdicts
    Proposition 2: the polar form F                        strata.polar
    Definition 3: the exponents k0 and k∞                  strata.models
    Theorem 3: the relation between the eigenvalues        strata.models.Model.reciprocal_sum
    Definition 4 (2): k0·k∞ = 0                            strata.models.Model.is_exceptional
    Proposition 4, MoralesRamisDiophantineSolve            strata.spectra, diophantine
    Definition 5: the model functions G(α,β)               strata.models, strata.candidates
    Definitions 6 and 7, Lemma 3: a model's conditions     strata.equations, by other equations
    Theorem 5, IntegrabilityConditions                     walk, conditions_plan, strata.conditions
    Section 6: the three further criteria                  strata.criteria

The paper works in z, and this package in u = z², which halves every degree. `continuation` (large
strata), `settling` (verdicts) and `verification` have no counterpart in the paper.
"""
