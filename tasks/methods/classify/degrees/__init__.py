"""The integrable homogeneous polynomials of one degree k ≥ 3, and for k ≤ -3 their inverses.

docs/proofs/every-degree.md has the proofs.

| module | what it does |
|---|---|
| `deciding` | The entry: the cases of one branch, and those of a whole degree. |
| `branches` | The values that the least eigenvalue can take. Each is an independent branch. |
| `separable` | The series that have an integral of degree 2 in the momenta. |
| `candidates` | The potentials of a branch that the variational equations leave. |
| `sporadic` | The same for a sporadic least eigenvalue, in the degrees ±3, ±4 and ±5. |
| `members` | One such potential, with its spectrum and its formula. |
| `cases` | The result. |
"""
