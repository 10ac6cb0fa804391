"""The technical words of the reports on potentials, with the meanings that pages give."""

from darboux.tasks.core.blocks import Term, Text

CRITERIA = Term(
    "criteria",
    "conditions that every integrable potential meets. 'table' is the list of eigenvalues that "
    "Morales and Ramis allow; 'order2', 'jordan' and 'improper' are further tests at the same "
    "points.",
)
POLAR_FORM = Term(
    "polar form", "the function F in V = r^k F(z), where z = exp(iθ) and k is the degree."
)
EIGENVALUES = Term(
    "eigenvalues",
    "one number λ for each Darboux point, that is, each direction in which the force is radial, so "
    "that a particle can move on a straight line. λ measures the force that pulls nearby orbits "
    "back to that line.",
)
STRATA = Term(
    "Strata",
    "a stratum is the set of potentials with one pattern of zeros and poles and one list of "
    "eigenvalues. Those listed here pass the criteria.",
)
ENDS = Term(
    "k0, kinf",
    "with V = r^k F(z) and z = exp(iθ), F behaves like z^k0 at z = 0 and like z^kinf at infinity.",
)
MULTIPLICITIES = Term(
    "multiplicities", "those of the other zeros of F, one for each pair ±z. A pole counts negative."
)
NORMAL_FORM = Term(
    "normal form", "one potential that stands for all its rotations and constant multiples."
)
EXCEPTIONAL = Term(
    "exceptional",
    "a potential with k0 = 0 or kinf = 0. No relation bounds its eigenvalues, so a sweep does not "
    "apply the criteria to it. In degrees other than -2, 0 and 2, it is integrable only if it is a "
    "multiple of r^k.",
)
COMPONENT = Term(
    "component", "a point, curve or larger set of parameter values, given by polynomial equations."
)
DIMENSION = Term("dim", "the number of parameters that are still free on a component.")
INTEGRABLE = Term(
    "integrable",
    "having, beside the energy, a second first integral that is an algebraic function of the "
    "coordinates and momenta.",
)
# What every answer about a homogeneous potential in the plane counts as an integral. For a rational
# V, an algebraic integral gives a rational one: see the statement of docs/proofs/general.md.
ALGEBRAIC_INTEGRALS: Text = [
    INTEGRABLE.written("Integrable"),
    " means that there is a second first integral that is algebraic in the coordinates and the "
    "momenta: polynomial, rational, or with roots.",
]
