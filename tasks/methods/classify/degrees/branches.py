"""The branches of a degree: the values that the least eigenvalue of a potential can take.

This is step 2 of docs/proofs/every-degree.md.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from darboux.tasks.core.data import Data
from darboux.tasks.errors import InputError
from darboux.tasks.galois.table import EigenvalueTable


class LeastEigenvalue(Data, frozen=True):
    """The potentials of the degree k whose least eigenvalue is this one.

    The branch with the eigenvalue k is that of all potentials with a multiple Darboux point.
    The relation between the eigenvalues may allow this one to be the least only if a power of
    x + iy or of x - iy divides the polynomial. Its exponent is `isotropic_power`.
    """

    k: int
    eigenvalue: Fraction
    isotropic_power: int = 0


def require_sweep_degree(k: int) -> None:
    """Refuse a degree in which the table and the theorem on exceptional potentials do not hold."""
    if abs(k) < 3:
        raise InputError(
            f"the classification by the least eigenvalue needs a degree of at least 3 or at most "
            f"-3, not {k}"
        )


def ends(k: int) -> Iterator[tuple[int, int]]:
    """Each (k0, kinf) that a potential can have if it is neither a monomial nor exceptional."""
    n, sign = abs(k), 1 if k > 0 else -1
    for low in range(-n, n, 2):
        yield from ((sign * low, sign * high) for high in range(low + 2, n + 1, 2) if low * high)


def branches(k: int) -> list[LeastEigenvalue]:
    """Every integrable potential with a Darboux point is in one of these, by rising eigenvalue.

    A potential with the ends k0 and kinf has p ≤ |kinf - k0|/2 eigenvalues, and
    Σ 1/(λ - k) = c = (1/k0 - 1/kinf)/2. So the least is below k, or 1/c ≤ λ - k ≤ p/c.
    """
    require_sweep_degree(k)
    table = EigenvalueTable(k)
    powers = dict.fromkeys([*table.gaps(-table.offset, -1), 0], 0)  # by the gap unit·(λ - k)
    for k0, kinf in ends(k):
        inverse = Fraction(2 * k0 * kinf * table.unit, kinf - k0)
        if inverse > 0:
            power = max(abs(k + k0), abs(k - kinf)) // 2
            for gap in table.gaps(math.ceil(inverse), abs(k0 * kinf) * table.unit):
                powers[gap] = min(power, powers.get(gap, power))
    return [
        LeastEigenvalue(k, table.eigenvalue(gap), power) for gap, power in sorted(powers.items())
    ]


def monomials(k: int) -> list[tuple[int, int]]:
    """The (a, b) of each potential (x + iy)^a·(x - iy)^b of this degree with a ≠ b.

    They are the potentials without a Darboux point, and are in no branch.
    """
    require_sweep_degree(k)
    return [(a, k - a) for a in range(min(k, 0), max(k, 0) + 1) if 2 * a != k]
