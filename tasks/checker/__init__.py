"""The checker of certificates. It imports nothing else of Darboux, and runs no engine.

A certificate is a list of steps. Each has a set of parameters, and claims that **every integrable
member of that set lies in a case**. Its witness rules out all members but those that solve one of
some systems of equations, its *leaves*. Each leaf is shown to lie in later steps. The first step
has all parameters, so its claim is the theorem. docs/proofs/certificates.md has the argument.

| read in this order | what it holds |
|---|---|
| `certificate` | The format. |
| `checking` | The order of the steps, and the rule for each kind of witness. |
| `work` | One step at work: its Hamiltonian, and the systems that it leaves. |
| `covers` | That later steps hold all of a leaf, by identities of polynomials. |
| `arithmetic`, `elementary`, `reader` | Exact functions with roots and exponentials. |
| `cases` | The integrals of a case, or its solutions. |
| `parts`, `table`, `eigenvalues` | Extreme parts, and the Morales-Ramis table at their points. |
| `series`, `normal_form` | The higher variational equations there. |
| `planes`, `kovacic` | The equation across an invariant plane, and its Galois group. |
| `sweeps` | All polynomials of a degree, as a few families. |
| `theorems` | What is quoted, and so assumed. |
"""
