"""Any Hamiltonian but that of a homogeneous rational potential in the plane.

An irreducible set of parameters is a *piece*. If its general member has integrals, it is a case.
Otherwise an obstruction narrows it to smaller pieces. docs/proofs/general.md has the proofs.

| module | what it does |
|---|---|
| `plan`, `family` | The descent from piece to piece, and what its tests share. |
| `steps`, `open_cases`, `jobs` | Those tests, and the jobs that they ask for. |
| `special_members` | The integrable pieces inside an open one. |
| `witnesses` | What rules a piece out, as it is stored. |
| `members` | The branches of a potential, and the same motion with unit masses. |
| `infinite_masses` | The members whose kinetic energy lacks a momentum. |
| `parts` | Its parts of highest and lowest degree. |
| `products` | The least eigenvalue of a product of rational powers. |
| `directions` | The Darboux points of a part in the plane, as pieces over the parameters. |
| `taylor` | The series of the whole potential at such a point. |
| `obstructions` | The table and the exact variational equations at those points. |
| `space`, `space_families` | The table and the Jordan blocks, in three or more dimensions. |
| `mechanics` | A whole Hamiltonian as a metric, a magnetic field and a potential. |
| `faces` | Its extreme parts, with a weight for each variable. |
| `simpler` | The descents of those parts, and of a natural Hamiltonian that is equivalent to it. |
| `cones` | The Darboux points of a potential that is homogeneous on a cone. |
| `higher_orders` | The exact variational equations in a magnetic field, and on a cone. |
| `across_planes`, `combination` | Kovacic's algorithm across one invariant plane, or several. |
| `monodromy` | Loops in complex time across those planes. |
| `low_degrees` | The degree up to which an open piece has no integral. |
| `along_planes` | Higher orders along an invariant plane. |
| `polynomials` | All polynomials of one degree, with their lower terms. |
"""
