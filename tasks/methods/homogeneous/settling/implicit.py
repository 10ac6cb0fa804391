"""Ruling out all the members of an implicit normal form, which need not be conjugate."""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction

from flint import acb, ctx, fmpz_poly

from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.monodromy.obstructions import (
    Commutator,
    CommutatorEntry,
    general_entries,
    obstruction,
)
from darboux.tasks.methods.homogeneous.continuation.certificates import (
    FIRST_PRECISION,
    Balls,
    Configurations,
)
from darboux.tasks.methods.homogeneous.continuation.completeness import (
    CertifiedMembers,
    all_members,
)
from darboux.tasks.methods.homogeneous.continuation.discs import Discs
from darboux.tasks.methods.homogeneous.strata import continued
from darboux.tasks.methods.homogeneous.strata.equations import Stratum, stratum_system

_ENTRIES = 4  # of the commutators at one eigenvalue; most are multiples of each other

Evidence = tuple[Fraction, complex, Commutator]


def _derivative(n: int, j: int, at: Configurations) -> Balls:
    """Of L/k0 at ρ_j, of order n in log u. That of e = u/(u - r) is e·(1 - e)."""
    polynomial, e = fmpz_poly([0, 1]), at.fractions()[..., j, :]
    for _ in range(n):
        polynomial = polynomial.derivative() * fmpz_poly([0, 1, -1])
    values = functools.reduce(lambda v, c: v * e + int(c), reversed(polynomial.coeffs()), e * 0)
    return (values * at.mu).sum(-1)


def _factor(k0: int, n: int) -> Fraction:
    """From that derivative to L's coefficient of τⁿ."""
    return Fraction(k0 * 2**n, math.factorial(n))


def _value(k0: int, entry: CommutatorEntry, j: int, at: Configurations) -> Balls:
    second, third = (_derivative(n, j, at) * Discs.of([_factor(k0, n)]) for n in (2, 3))
    a, b, c = (Discs.of_balls([ball]) for ball in entry.coefficients)
    return a + b * (second * second if entry.order == 3 else second) + c * third


def _unobstructed(k: int, found: CertifiedMembers, order: int) -> CertifiedMembers:
    """Those at which double precision shows no obstruction up to order 3."""
    shape = found.shape
    for gap in sorted(set(shape.gaps), key=abs):
        for entry in general_entries(k, k + gap, min(order, 3))[:_ENTRIES] if found else ():
            for j in (j for j, own in enumerate(shape.gaps) if own == gap):
                found = found[~found.non_zero(functools.partial(_value, shape.k0, entry, j))]
    return found


def _obstructions(
    k: int, found: CertifiedMembers, member: int, order: int, side: int = 1
) -> Iterator[tuple[int, Commutator]]:
    """With the side -1, those of the mirror image, whose L is -L(-τ)."""

    def series(j: int) -> list[acb]:
        if (at := found.closely(member)) is None:
            return [acb("nan")]
        factors = {n: _factor(found.shape.k0, n) * side ** (n + 1) for n in range(2, order + 1)}
        return [_derivative(n, j, at) * c.numerator / c.denominator for n, c in factors.items()]

    for j, gap in sorted(enumerate(found.shape.gaps), key=lambda pair: pair[1]):
        if commutator := obstruction(k, k + gap, functools.partial(series, j), order):
            yield j, commutator


def rule_out(stratum: Stratum, order: int, seed: int) -> list[Evidence] | None:
    """Prove that every member of the stratum has an obstruction up to this order.

    Returns the evidence for the sample member and for its mirror image, or None if some member is
    left.
    """
    k, found = stratum.k, all_members(stratum.shape, seed)
    if not found:
        raise DarbouxError("the members of the stratum could not be found again")
    left = _unobstructed(k, found, order)
    if not all(any(_obstructions(k, left, member, order)) for member in range(len(left))):
        return None
    with ctx.workprec(FIRST_PRECISION):
        member, points, _ = continued.sample_member(stratum, stratum_system(stratum), found)
    return [
        (k + found.shape.gaps[j], complex(points[j]) ** side, commutator)
        for side in (1, -1)
        for j, commutator in [next(_obstructions(k, found, member, order, side))]
    ]
