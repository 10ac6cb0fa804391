"""The monodromy of the higher variational equations, certified in ball arithmetic.

`holonomy` follows the nearby orbits round one loop in complex time, `words` chooses the products of
loops that must commute, and `obstructions` finds two that do not. docs/proofs/monodromy.md has the
proofs.
"""
