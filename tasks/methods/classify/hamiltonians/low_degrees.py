"""What can be said of an open piece: up to which degree in the momenta it has no integrals."""

import math

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.prolongation import prolong
from darboux.tasks.methods.classify.hamiltonians.jobs import OnPiece

_MOST_UNKNOWNS = 7000  # Taylor coefficients on one branch, which take a few seconds


class NoneUpToDegree(Data, frozen=True, tag=True):
    """The general member's integrals up to a degree are polynomials in H and its point symmetries.

    Those are too few for a full set. The rank that proves it was taken at `point`, modulo `prime`.
    """

    degree: int
    symmetries: int
    order: int  # of the Taylor series
    prime: int
    point: dict[str, int]

    def words(self) -> str:
        linear = "one integral" if self.symmetries == 1 else f"{self.symmetries} integrals"
        beside = f" and in {linear} of degree 1" if self.symmetries else ""
        return (
            f"it is proved that up to degree {self.degree} in the momenta, whatever the "
            f"coefficients, every integral of the general member is a polynomial in H{beside}"
        )


class DegreeBound(Data, frozen=True):
    """None if nothing is proved."""

    witness: NoneUpToDegree | None


@kind("degrees without an integral", version=1)
def bound_degree(asked: OnPiece, engines: Engines) -> DegreeBound:
    """The highest degree up to the bound that is proved, as far as that is affordable."""
    hamiltonian = asked.hamiltonian.value
    degrees = [d for d in range(1, asked.bound + 1) if _is_affordable(hamiltonian, d)]
    found = prolong(hamiltonian, asked.piece.value, degrees[-1]) if degrees else None
    if found is None or found.symmetries + 1 >= hamiltonian.dimension:
        return DegreeBound(None)
    degree = degrees[-1] if found.first_new is None else found.first_new - 1
    if degree < 1:
        return DegreeBound(None)
    prime, point = found.point.prime, dict(found.point.images)
    return DegreeBound(NoneUpToDegree(degree, found.symmetries, found.order, prime, point))


def _is_affordable(hamiltonian: Hamiltonian, degree: int) -> bool:
    """The work grows with the square of the number of unknowns, and is done for each branch."""
    n, branches = hamiltonian.dimension, math.prod(root.index for root in hamiltonian.roots)
    unknowns = math.comb(degree + n, n) * math.comb(degree + 2 + n, n)
    return branches * unknowns**2 <= _MOST_UNKNOWNS**2
