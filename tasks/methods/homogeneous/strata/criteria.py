"""The four necessary conditions for a second rational first integral.

`table` is the paper's Theorem 2. Its section 6 names the other three without stating them.
docs/proofs/criteria.md states each, and says what it rests on.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from fractions import Fraction

from darboux.tasks.algebra.polynomials import Poly, coefficients, product
from darboux.tasks.errors import InputError
from darboux.tasks.galois.table import first_family_indices
from darboux.tasks.methods.homogeneous.strata.models import Model


class Criterion(StrEnum):
    """A necessary condition for integrability, by the name that `--criteria` takes."""

    TABLE = "table"
    ORDER2 = "order2"
    JORDAN = "jordan"
    IMPROPER = "improper"


def select_criteria(names: str | Iterable[str] | None) -> list[str]:
    """The chosen criteria in their standard order; all four by default.

    >>> select_criteria("jordan, table")
    ['table', 'jordan']
    """
    known = [str(criterion) for criterion in Criterion]
    if names is None:
        return known
    chosen = {n.strip().lower() for n in (names.split(",") if isinstance(names, str) else names)}
    if unknown := sorted(chosen - {*known, ""}):
        raise InputError(f"unknown criterion {unknown[0]!r}: choose from {', '.join(known)}")
    if Criterion.TABLE not in chosen:
        raise InputError(
            "the criteria must include 'table': the others are conditions on the strata "
            "that it gives"
        )
    return [name for name in known if name in chosen]


def order2_applies(k: int, eigenvalue: Fraction) -> bool:
    """Whether the third derivative of F in the angle must vanish at a point with this λ.

    >>> [order2_applies(4, Fraction(eigenvalue)) for eigenvalue in (0, 12, 40)]
    [True, False, True]
    """
    if k == 1 and eigenvalue == 0:
        return False
    return any(
        j <= -3 if j % 2 else j >= 0 and abs(k) != 3 for j in first_family_indices(k, eigenvalue)
    )


def has_improper_point(model: Model) -> bool:
    """Whether F has a double zero, so that V fails the criterion `improper`.

    The force vanishes on that line, and the Hessian there is not nilpotent (the paper's reference
    28).
    """
    return 2 in model.multiplicities


def isotropic_ends(k: int, model: Model) -> list[int]:
    """Which of the lines x = ±iy are Darboux points that the criterion `jordan` tests.

    The line z = ∞ is called 1, and z = 0 is called -1.
    """
    if k == 1:
        return []
    return [end for end, exponent in ((1, model.kinf), (-1, -model.k0)) if exponent == k - 2]


def jordan_obstruction(blocks: Mapping[int, Poly], end: int) -> Poly:
    """A non-zero multiple of Σ m·r^end over the roots r of the monic blocks B_m(u).

    It is zero exactly if the Hessian at that isotropic Darboux point is diagonalizable.
    """
    ring = next(iter(blocks.values())).context()
    rows = {m: coefficients(block, "u")[::-end] for m, block in blocks.items()}
    return sum(
        (m * rows[m][1] * product((rows[n][0] for n in rows if n != m), ring) for m in rows),
        ring.constant(0),
    )
