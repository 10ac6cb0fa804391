"""Kovacic's algorithm: the Galois group and the Liouvillian solutions of y″ = r(x)·y.

docs/proofs/kovacic.md has the proofs. All is done over the field of the coefficients, so conjugate
poles stay together, and the constants may be the functions on a set of parameters.

| module | what it does |
|---|---|
| `reduction` | From a system, or an equation with a term in y′, to y″ = r·y. |
| `singular_points` | The poles of r, and how solutions behave there. |
| `ansatz` | Solutions of a symmetric power that are a known function times a polynomial. |
| `algorithm` | The three cases, in turn. |
| `torsion` | Whether a dihedral group is finite. |
| `special_members` | Which members of a family may have a smaller group than the general one. |
| `abelian` | Which members may have a group whose identity component is abelian. |
| `arithmetic` | The conditions on those members that ask for an integer. |
"""
