"""Which potentials are integrable: the final answer, as a list of cases. This is `classify`.

The method, as the rest of Darboux sees it:

| module | what it does |
|---|---|
| `requests`, `questions`, `reach`, `answers` | What is asked, if it can be done, and the answer. |
| `plan`, `case_lists` | The choice of a route, and the cases that it leaves. |
| `report`, `verification`, `method` | The answer in words and tables, and its checks. |

`degrees` classifies all homogeneous polynomials of one degree, and their inverses.

A homogeneous family in the plane. docs/proofs/families.md has the proofs.

| module | what it does |
|---|---|
| `homogeneous_routes`, `strata_plan`, `homogeneous_jobs` | Its routes, and their pieces of work. |
| `member_sets` | The parameters at which a member has a short integral, or is a given potential. |
| `quotients` | A case on which the denominator cancels, as a set of polynomials. |
| `local_tests` | Rules out all potentials of one model that have a given eigenvalue. |
| `normal_forms` | Decides a normal form of a stratum, be it one potential or a curve of them. |

`hamiltonians` takes any other potential. docs/proofs/general.md and search.md have the proofs.
"""
