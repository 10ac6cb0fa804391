"""The monodromy of variational equations, certified in ball arithmetic.

For a homogeneous potential, `holonomy` follows the nearby orbits round one loop in complex time,
`words` chooses the products of loops that must commute, and `obstructions` finds two that do not.

Across an invariant plane of any Hamiltonian, `transport` carries the solutions along a path, and
`ziglin` finds two loops whose `projectors` do not commute. docs/proofs/monodromy.md has the proofs.
"""
