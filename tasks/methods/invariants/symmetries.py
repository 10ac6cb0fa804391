"""The affine symmetries of a flow, such as rotations.

They permute the cofactors up to a degree, which are finitely many. So a continuous family of them
leaves each cofactor as it is, and that gives linear equations for its coefficients.
"""

from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.reductions import ModularFlow
from darboux.tasks.methods.invariants.sparse import Sparse


def affine_symmetries(flow: Flow) -> list[list[Sparse]]:
    """A basis of the vector fields of degree at most 1 that commute with the flow."""
    span = range(flow.dimension)
    terms = [(j, m) for j in span for m in sparse.up_to_degree(flow.dimension, 1)]

    def bracket(j: int, p: Sparse) -> Sparse:
        """That with p·∂/∂xj. Its component i is marked by the factor xi^(degree + 1)."""
        parts = [sparse.multiply(p, sparse.partial(v, j)) for v in flow.velocities]
        parts[j] = sparse.subtract(parts[j], flow.derive(p))
        marks = (tuple((flow.degree + 1) * (i == other) for other in span) for i in span)
        pairs = zip(marks, parts, strict=True)
        return {sparse.times(mark, m): c for mark, part in pairs for m, c in part.items()}

    columns = [bracket(j, {m: flow.field.one}) for j, m in terms]
    return [
        [{terms[k][1]: c for k, c in relation.items() if terms[k][0] == j} for j in span]
        for relation in ModularFlow(flow).relations(columns)
    ]
