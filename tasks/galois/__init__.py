"""What differential Galois theory forbids an integrable potential.

| module | what it does |
|---|---|
| `table` | The Morales-Ramis table: the eigenvalues that the first variational equation allows. |
| `variational` | The exact variational equations of any order, as conditions on a potential. |
| `theorems` | Classes of potentials that are decided once and for all. |
"""
