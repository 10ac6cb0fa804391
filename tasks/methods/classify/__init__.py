"""Which potentials are integrable: the final answer, as a list of cases. This is `classify`.

The method, as the rest of Darboux sees it:

| module | what it does |
|---|---|
| `requests`, `questions`, `reach`, `answers` | What is asked, if it can be done, and the answer. |
| `plan`, `strata_plan`, `jobs` | The routes to the answer, and their pieces of work. |
| `report`, `verification`, `method` | The answer in words and tables, and its checks. |

All homogeneous polynomials of one degree k ≥ 3, and for k ≤ -3 the inverses of those of the degree
-k. docs/proofs/every-degree.md has the proofs.

| module | what it does |
|---|---|
| `degrees` | The entry: the cases of one branch, and those of a whole degree. |
| `branches` | The values that the least eigenvalue can take. Each is an independent branch. |
| `separable` | The series that have an integral of degree 2 in the momenta. |
| `candidates` | The potentials of a branch that the variational equations leave. |
| `sporadic` | The same for a sporadic least eigenvalue, in the degrees ±3, ±4 and ±5. |
| `members` | One such potential, with its spectrum and its formula. |
| `cases` | The result. |

A family with parameters. docs/proofs/families.md has the proofs.

| module | what it does |
|---|---|
| `families` | The potential as a quotient of two forms, beside its kinetic energy. |
| `ansatz` | The linear equations for an integral of one shape, with the parameters as symbols. |
| `member_sets` | The parameters at which a member has such an integral, or is a given potential. |
| `local_tests` | Rules out all potentials of one model that have a given eigenvalue. |
| `normal_forms` | Decides a normal form of a stratum, be it one potential or a curve of them. |
| `quotients` | A case on which the denominator cancels, as a family of polynomials. |
| `integrals` | The integral of a case, in the user's own names. |

Any other potential. docs/proofs/general.md and search.md have the proofs.

| module | what it does |
|---|---|
| `general` | Rules members out, by their extreme parts and the terms between. |
| `search` | Finds integrals, and the special members that have one. |
| `general_cases` | What those two leave, as the cases of an answer. |
"""
