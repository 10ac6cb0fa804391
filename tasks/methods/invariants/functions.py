"""The functions that integrals are combined from."""

from dataclasses import dataclass
from enum import Enum, auto

from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.sparse import Sparse


class FunctionShape(Enum):
    """What is done to the quotient of two polynomials."""

    PLAIN = auto()
    LOG = auto()  # the denominator is 1
    ATAN = auto()


@dataclass(frozen=True)
class Function:
    """A function of above/below whose derivative D is the polynomial `rate`."""

    shape: FunctionShape
    above: Sparse
    below: Sparse
    rate: Sparse

    @property
    def size(self) -> int:
        """The number of its terms."""
        return len(self.above) + len(self.below)

    @property
    def divisor(self) -> Sparse:
        """Its differential is below·d(above) - above·d(below), divided by this."""
        if self.shape == FunctionShape.LOG:
            return self.above
        squared = [self.below, self.above] if self.shape == FunctionShape.ATAN else [self.below]
        return sparse.add(*(sparse.multiply(p, p) for p in squared))

    def has_its_rate(self, flow: Flow) -> bool:
        """Whether differentiation gives the rate."""
        a, b = self.above, self.below
        slope = sparse.subtract(*(sparse.multiply(p, flow.derive(q)) for p, q in ((b, a), (a, b))))
        return not sparse.subtract(slope, sparse.multiply(self.rate, self.divisor))


@dataclass(frozen=True)
class Combination:
    """A sum of multiples of functions, and perhaps of the time."""

    terms: list[tuple[Scalar, Function]]
    time: Sparse | None = None  # its coefficient: a number, or a polynomial integral
