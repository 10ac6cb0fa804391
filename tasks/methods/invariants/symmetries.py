"""The affine symmetries of a flow, such as rotations.

They permute the cofactors up to a degree, which are finitely many. So a continuous family of them
leaves each cofactor as it is, and that gives linear equations for its coefficients.
"""

from darboux.tasks.algebra.polynomials import monomials_up_to
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.modular import ModularFlow
from darboux.tasks.methods.invariants.terms import Polynomial, combined


def affine_symmetries(flow: Flow) -> list[list[Polynomial]]:
    """A basis of the vector fields of degree at most 1 that commute with the flow."""
    field, span = flow.field, range(flow.dimension)
    affine = list(map(field.monomial, monomials_up_to(flow.dimension, 1)))
    marks = [field.generator(x) ** (flow.degree + 1) for x in field.variables]

    def bracket(j: int, p: Polynomial) -> Polynomial:
        """That with p·∂/∂xj. Its component i is marked by the factor xi^(degree + 1)."""
        parts = (mark * v.derivative(j) for mark, v in zip(marks, flow.velocities, strict=True))
        return p * sum(parts, field.zero) - marks[j] * flow.derive(p)

    relations = ModularFlow(flow).relations([bracket(j, p) for j in span for p in affine])
    return [[combined(r, affine, j * len(affine)) for j in span] for r in relations]
