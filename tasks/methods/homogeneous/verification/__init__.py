"""The second routes by which `verify` checks answers about potentials.

| what is stored | how it is checked |
|---|---|
| the models of a sweep; spectra | by plain enumerations in fractions, unless those take too long |
| normal forms, conditions, components | with msolve in place of Singular, where that applies |
| a stratum solved by continuation | in one piece on other paths; by msolve if small and empty |
| an implicit form | its sample member, against its equations, spectrum and commutator |
| eigenvalues and models | by the roots of each printed F, in balls; and F against its potential |
| the components of a sweep | by substituting each normal form, exactly |
| the components of a family | a point of each must have the model and the spectrum of its stratum |
| integrals | by the Poisson bracket and the independence, at a random point, in balls |
| commutators | by other equations of the nearby orbits, in floating point |
| `order2` rules | by certified monodromy, up to λ = 500·k² |

These are only run again, unless their job used msolve or continuation: that a family cannot take a
model, the direct route, a search that found no integral, the criteria that `check` applied, the
commutators of the other members of an implicit form, and "not integrable" by a theorem. The `ball`,
`momenta` and `weight` of the evidence are compared with their job only.

A stratum that was solved in parts is solved in one piece here, so more workers do not speed it up.
"""
