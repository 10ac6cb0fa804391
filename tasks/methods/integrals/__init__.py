"""The command `integrals`: the first integrals among the monomials up to a weight.

The search itself is `tasks.integrals.spans`. This method chooses its ansatz from the balances of
`painleve`, and narrows it first by their series, along which a first integral is constant. See
docs/painleve.md.

"The paper" in this package is C. Efthymiopoulos, T. Bountis and T. Manos, "Explicit construction of
first integrals with quasi-monomial terms from the Painlevé series", arXiv 0801.1791.

    in the paper                                         here
    Theorem 1 (Yoshida): the weight of an integral       ansatz.choose
    Equations (10) and (11): the ansatz                  ansatz.Ansatz
    Equations (4) to (6): the integrals as a kernel      series

The paper finds that kernel in floating point, and here it is exact.
"""
