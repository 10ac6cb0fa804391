"""Invariant planes of a Hamiltonian, and the variational equations across them.

`search.normal_variations` is the way in, and `variations` has what it gives. The proofs are in
docs/proofs/planes.md. A plane goes through these steps:

    cyclic, flows       the equations of motion, without the cyclic coordinates
    lines or given      a line of configurations: found by `solving`, or typed by the user
    surfaces            the values of H's exponentials and roots above it
    normal              the check that it is invariant, and the equations across it in the time
    variables           one variable in which those are rational
    equations           their final form, with the members that `sheets` and `branches` exclude
    writing             its formulas
"""
