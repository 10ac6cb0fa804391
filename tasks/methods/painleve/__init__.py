"""The Painlevé test, with the balances and the series that also guide `integrals`.

A balance is one way in which a solution can blow up: x_j ~ b_j·τ^(-λ_j), with τ = t - t0. The test
asks whether each balance goes on as a series in whole powers of τ. See docs/painleve.md.

"The paper" in this package is C. Efthymiopoulos, T. Bountis and T. Manos, "Explicit construction of
first integrals with quasi-monomial terms from the Painlevé series", arXiv 0801.1791.

    in the paper                                         here
    Equations (1) and (2): sums of quasi-monomials       darboux.tasks.dynamics.system
    Equation (7): balances, and their weights λ          balances, weights
    Section 2: the Kowalevski matrix, and resonances     exponents
    Equation (3): Painlevé series, and compatibility     series

The verdict of the test, in `examination`, follows the test of Ablowitz, Ramani and Segur (1980)
that the paper recalls.
"""
