"""Theorems that decide a homogeneous potential with no variational equation.

Throughout, H = (px² + py²)/2 + V, and V is *integrable* if it has a first integral that is rational
in x, y, px and py and independent of H. "Not integrable" does not exclude a transcendental
integral: x/y has one. The proofs are in docs/proofs/.
"""
