"""The theorems that steps quote. The checker confirms their hypotheses, and assumes them."""

from typing import NamedTuple


class Quoted(NamedTuple):
    """Our own theorems are proved in docs/proofs, and have not been through a journal."""

    name: str
    statement: str
    source: str
    is_published: bool = False


MORALES_RAMIS = Quoted(
    "Morales-Ramis",
    "If H is integrable, the variational equations along an orbit have a differential Galois group "
    "whose identity component is abelian.",
    "J. J. Morales-Ruiz and J.-P. Ramis, Galoisian obstructions to integrability of Hamiltonian "
    "systems, Methods Appl. Anal. 8 (2001), 33-96",
    True,
)
TABLE = Quoted(
    "Morales-Ramis table",
    "At a Darboux point of an integrable homogeneous potential, each eigenvalue is in the table: "
    "its hypergeometric equation is on Kimura's list.",
    "T. Kimura, Funkcial. Ekvac. 12 (1969), 269-281; J. J. Morales-Ruiz and J.-P. Ramis, Methods "
    "Appl. Anal. 8 (2001), 113-120",
    True,
)
RELATION = Quoted(
    "Relation between the eigenvalues",
    "If all Darboux points in the plane are simple, Σ 1/(λ - k) = (1/k0 - 1/k1)/2, with the ends "
    "k0 and k1.",
    "A. Bostan, T. Combot and M. Safey El Din, Computing necessary integrability conditions for "
    "planar parametrized homogeneous potentials, ISSAC 2014, Theorem 3",
    True,
)
KOVACIC = Quoted(
    "Kovacic",
    "A proper algebraic subgroup of SL(2) is triangular (case 1), dihedral (case 2), or finite "
    "with an invariant of degree 8 or 12 (case 3). An invariant of the Galois group is a "
    "rational function. There are Liouvillian solutions exactly if the group is not SL(2).",
    "J. Kovacic, An algorithm for solving second order linear homogeneous differential equations, "
    "J. Symbolic Comput. 2 (1986), 3-43",
    True,
)
ALGEBRAIC = Quoted(
    "Algebraic integrals",
    "The theorem of Morales and Ramis holds for integrals that are algebraic, even if they branch "
    "along the orbit.",
    "docs/proofs/algebraic-integrals.md, Theorem 2",
)
LIMITS = Quoted(
    "Limits",
    "If a Hamiltonian depends algebraically on a parameter, and has algebraic integrals for its "
    "general value, then it has such integrals in the limit. So an extreme part of an integrable "
    "potential is integrable, and so is each member of an irreducible set if the general one is.",
    "docs/proofs/algebraic-integrals.md, Theorem 1; docs/proofs/general.md, sections 1, 9 and 10",
)
NORMAL_FORM = Quoted(
    "Normal form",
    "If H is integrable, the Hamiltonians of its normal form along a straight orbit commute.",
    "docs/proofs/variational-equations.md, sections 1 to 6, 9 and 10",
)
CONES = Quoted(
    "Cones",
    "A potential that is homogeneous on a cone obeys the table and the theorem on the normal form.",
    "docs/proofs/general.md, section 11",
)
ENDS = Quoted(
    "Ends",
    "Complex rotations take a rational homogeneous potential to two monomials, its ends, which are "
    "integrable if it is. One with the exponents a and b is integrable only if a = b, a + b = -2, "
    "one is 0, one is 1 and the other not -1, or they are 2 and 5.",
    "docs/proofs/monomials.md",
)
EXCEPTIONAL = Quoted(
    "Exceptional potentials",
    "A rational homogeneous potential with |k| ≥ 3 and an end 0 is integrable only if it is "
    "central.",
    "docs/proofs/exceptional.md",
)
MULTIPLE = Quoted(
    "Multiple points",
    "For |k| ≥ 3, an integrable homogeneous potential with the eigenvalue λ = k is central.",
    "docs/proofs/variational-equations.md, section 8",
)
JORDAN = Quoted(
    "Jordan blocks",
    "For an integer degree with |k| ≥ 3, an eigenvalue of the first family has no Jordan block.",
    "docs/proofs/general.md, section 6",
)
PLANES = Quoted(
    "Invariant planes",
    "The identity component stays abelian for an equation of order two inside the variational "
    "equations, in a variable over which the orbit needs only roots and primitives. It is then "
    "diagonal or dihedral, or finite, or there is an algebraic solution on an invariant line.",
    "docs/proofs/planes.md, sections 1 and 6; docs/proofs/kovacic.md, section 9",
)
MEROMORPHIC = Quoted(
    "Meromorphic integrals",
    "These are excluded too if the equation across a plane has only regular singular points, and "
    "its group is SL(2) or the orbit is algebraic.",
    "docs/proofs/planes.md, section 7",
)
SOLVABLE_LIMITS = Quoted(
    "Limits of solvable equations",
    "If the general member of an irreducible set has Liouvillian solutions, so has every member.",
    "docs/proofs/kovacic.md, section 6",
)
LEAST_EIGENVALUE = Quoted(
    "Least eigenvalue",
    "A real form has a real Darboux point with λ ≤ k, where its modulus on the circle is greatest. "
    "For a complex one the relation bounds the least eigenvalue.",
    "docs/proofs/every-degree.md, sections 1 and 2; docs/proofs/general.md, section 7",
)
