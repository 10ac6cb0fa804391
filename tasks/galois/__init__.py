"""What differential Galois theory forbids an integrable potential.

| module | what it does |
|---|---|
| `orbits` | The Darboux points of a homogeneous potential, and their eigenvalues. |
| `schwarz` | The hypergeometric equations that are solvable: Schwarz's list, as Kimura gave it. |
| `table` | The Morales-Ramis table: the eigenvalues that the first variational equation allows. |
| `variational` | The exact variational equations of any order, as conditions on a potential. |
| `monodromy` | The same equations for one potential, by loops in complex time, in balls. |
| `kovacic` | The Galois group of a linear equation of order two, and of the members of a family. |
| `theorems` | Classes of potentials that are decided once and for all. |
"""
