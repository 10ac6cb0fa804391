"""Exact variational equations of any order, along the straight orbit through a Darboux point.

They give polynomial conditions on the Taylor coefficients of a potential at that point, which every
integrable potential satisfies. docs/proofs/variational-equations.md has the proofs.

| module | what it does |
|---|---|
| `expansions` | The input: the Taylor coefficients at a Darboux point. |
| `linear` | Solves the first variational equation, and so gives the coordinates A and B. |
| `forms` | Splits a differential form on the orbit into an exact one and a basis form. |
| `series` | Power series in A and B, with coefficients that are functions on the orbit. |
| `normal_form` | Removes the exact forms from the Hamiltonian, degree by degree. |
| `conditions` | The Poisson brackets of what is left, and the parameters at which they vanish. |
| `rigidity` | Proves that the lower Taylor coefficients of an integrable potential fix the next. |
| `order2` | Proves the `order2` rule for one degree and eigenvalue. |

Along an invariant line of any Hamiltonian, `orbit_equation` gives the nearby orbits, and
`formal_integrals` finds an order at which they have no integral.
"""
