"""The potentials of a branch that the exact variational equations at its Darboux point leave.

These are steps 3 to 5 of docs/proofs/every-degree.md.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from flint import fmpq_poly

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    constant_value,
    from_coefficients,
    graded_ring,
    move,
    rational,
)
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.algebra.series import PowerSeries
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.variational.conditions import surviving_components
from darboux.tasks.galois.variational.expansions import LocalPotential, series_of
from darboux.tasks.galois.variational.rigidity import is_forced
from darboux.tasks.methods.classify.degrees.branches import LeastEigenvalue
from darboux.tasks.methods.classify.degrees.members import at_root, curve
from darboux.tasks.methods.classify.degrees.separable import separable_series

# The degree of the normal form to which the triangular system goes: 1/((x² + y²)·x) needs 8.
TRIANGULAR_ORDER = 8

Coefficient = TypeVar("Coefficient", Poly, fmpq_poly)


@dataclass(frozen=True)
class Candidates:
    """Every integrable potential of a branch is a rotation and a multiple of one of these."""

    members: tuple[Potential, ...]
    method: str  # how the others were ruled out, as a clause for a report
    unsolved: tuple[Ideal, ...] = ()  # infinite sets, as primes in `unknowns`


def unknowns(k: int) -> tuple[str, ...]:
    """The names of the coefficients of y³, y⁴, … in the form of a member."""
    return tuple(f"c{n}" for n in range(3, abs(k) + 1))


def candidates(branch: LeastEigenvalue) -> Candidates:
    """By the short cut where that decides every order, and else by the triangular system."""
    return by_short_cut(branch) or by_triangular_system(branch)


def by_short_cut(branch: LeastEigenvalue) -> Candidates | None:
    """Compare with a separable series. None if there is none, or if some order is not decided."""
    k, n = branch.k, abs(branch.k)
    for series in separable_series(k, branch.eigenvalue):
        row: list[fmpq_poly] = []
        condition, last = fmpq_poly(0), n
        form = series if k > 0 else PowerSeries(series.__getitem__, lambda c: c).power(Fraction(-1))
        for order in range(2 * n + 2):
            row.append(c := form[order])
            if order > n and (stricter := condition.gcd(c)) != condition:
                condition, last = stricter, order
                if condition.is_one():
                    break
        if not all(_is_matched(branch, series, order) for order in range(3, last + 1)):
            continue
        row = row[: n + 1]
        for equation in _isotropic_equations(row, branch.isotropic_power):
            condition = condition.gcd(equation)
        if condition.is_zero():
            members = [curve(k, row)]
        else:
            members = [at_root(k, row, factor) for factor, _ in condition.factor()[1]]
        method = f"the variational equations up to the order {last - 1} do not rule it out"
        return Candidates(tuple(members), method)
    return None


def _is_matched(branch: LeastEigenvalue, series: Sequence[fmpq_poly], n: int) -> bool:
    """Whether an integrable potential that agrees with the series below yⁿ agrees at yⁿ too.

    It does, for a suitable value of the symbol, if the symbol first enters at yⁿ and linearly.
    """
    is_free = series[n].degree() == 1 and all(c.degree() < 1 for c in series[:n])
    return is_free or is_forced(branch.k, branch.eigenvalue, n)


def _isotropic_equations(row: Sequence[Coefficient], power: int) -> Iterator[Coefficient]:
    """These vanish if i or -i is a root of that multiplicity of p = Σ row[n]·yⁿ.

    They are q(i)·q(-i), for each derivative q of p that must vanish there.
    """
    zero = 0 * row[0]
    for order in reversed(range(power)):
        q = [c * math.comb(n, order) for n, c in enumerate(row)][order:]
        real, imaginary = (sum(q[j::4], zero) - sum(q[j + 2 :: 4], zero) for j in (0, 1))
        yield real**2 + imaginary**2


def by_triangular_system(branch: LeastEigenvalue, order: int = TRIANGULAR_ORDER) -> Candidates:
    """Take every coefficient as an unknown, and impose the conditions order by order."""
    row = general_row(branch.k, branch.eigenvalue)
    allowed = Ideal.of(unknowns(branch.k), _isotropic_equations(row, branch.isotropic_power))
    start = minimal_primes(singular.groebner(allowed)) if allowed.generators else [allowed]
    expansion, orders = general_expansion(branch.k, branch.eigenvalue, order), range(3, order + 1)
    primes: list[Ideal] = []
    for piece in start:
        primes += [p for p in surviving_components(expansion, piece, orders) if p not in primes]
    found = (point for prime in filter(points.is_finite, primes) for point in points.solve(prime))
    return Candidates(
        tuple(member_at(branch, point) for point in found),
        f"the variational equations up to the order {order - 1} do not rule it out",
        tuple(prime for prime in primes if not points.is_finite(prime)),
    )


def general_row(k: int, eigenvalue: Fraction) -> list[Poly]:
    """The coefficients of 1, y, y², … in every form with this eigenvalue on the x axis."""
    ring = graded_ring(*unknowns(k))
    second = rational(eigenvalue / 2) * (1 if k > 0 else -1)
    return [ring.constant(1), ring.constant(0), ring.constant(second), *ring.gens()]


def general_expansion(k: int, eigenvalue: Fraction, order: int) -> LocalPotential:
    """The expansion of the potential of `general_row`."""
    ring, everywhere = graded_ring("y", *unknowns(k)), Ideal.of(unknowns(k), ())
    form = from_coefficients([move(c, ring) for c in general_row(k, eigenvalue)], ring.gen(0))
    return LocalPotential.of_series(k, series_of([(form, 1 if k > 0 else -1)], everywhere, order))


def member_at(branch: LeastEigenvalue, point: points.Point) -> Potential:
    """The member whose `unknowns` are the coordinates of the point."""
    known = [fmpq_poly([constant_value(c)]) for c in general_row(branch.k, branch.eigenvalue)[:3]]
    values = point.coordinates()
    row = [*known, *(values[name] for name in unknowns(branch.k))]
    return at_root(branch.k, row, point.minimal_polynomial)
