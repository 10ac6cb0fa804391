"""Rational first integrals of polynomial vector fields, by the determinants of Lagutinski.

If P/Q is an integral, the monomials of P and Q are linearly dependent along every solution. So
their Wronskian vanishes. D is the derivative along the solutions. See docs/lagutinski.md, and
docs/proofs/rational-integrals.md for the proofs.

"The paper" in this package is M. D. Malykh, L. A. Sevastianov and Yu Ying, "On algebraic integrals
of a differential equation", Discrete and Continuous Models and Applied Computational Science 27
(2019), 105-123.

    in the paper                                           here
    Problem 2: an integral of bounded order                bounded, trajectories
    Definition 1 and Example 2: the basis of monomials     determinants.basis
    Definition 2: the determinants Δn                      determinants.determinants
    Theorem 1 (Lagutinski): integrals from minors          minors
    Definition 3, Theorem 2: contracting derivations       contraction
    Theorems 3 and 4: the test at a singular point         singular_points, padic_points
    Theorem 5: the ideals Jn of the parameters             jobs.decompose_ideal

The bounded search expands no determinant. It uses power series, after Bostan, Chèze, Cluzeau and
Weil, arXiv 1310.2778.
"""
