"""Invariant planes of a Hamiltonian, and the variational equations across them.

`search.normal_variations` is the way in, and `variations` has what it gives. The proofs are in
docs/proofs/planes.md.
"""
