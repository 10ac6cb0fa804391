"""The members of a stratum by continuation, and their coordinates in its multilinear system."""

import functools
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from flint import acb, acb_poly, arb, ctx

from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import coefficients, used_variables
from darboux.tasks.algebra.radicals import approximate
from darboux.tasks.algebra.recognition import recognised
from darboux.tasks.errors import EngineError
from darboux.tasks.methods.homogeneous.continuation.certificates import (
    FIRST_PRECISION,
    Balls,
    Configurations,
)
from darboux.tasks.methods.homogeneous.continuation.completeness import CertifiedMembers, moment
from darboux.tasks.methods.homogeneous.continuation.fingerprints import Integers
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    isotropic_ends,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.equations import Stratum, StratumSystem

Values = dict[str, acb]
Formula = Callable[[Configurations], Balls]

_PRECISIONS = [FIRST_PRECISION << j for j in range(1, 10)]
_DIGITS = 60  # of a sample
_ASKEW = acb(0.3, 0.7)


def _constant_term(j: int, at: Configurations) -> Balls:
    """Twice that of k0/L beside its pole at ρ_j. It is zero where F''' in the angle is."""
    others = [i for i in range(at.size) if i != j]
    own = at.points[..., j : j + 1]
    terms = at.gamma[others] * own / (own - at.points[..., others])
    return terms.sum(-1) * 2 + at.gamma[j] + 2


def _criteria(stratum: Stratum) -> list[tuple[Fraction | None, Formula]]:
    """`jordan`, and then `order2` by increasing eigenvalue."""
    k, found = stratum.k, list[tuple[Fraction | None, Formula]]()
    if Criterion.JORDAN in stratum.criteria:
        found += [(None, functools.partial(moment, e)) for e in isotropic_ends(k, stratum.model)]
    if Criterion.ORDER2 in stratum.criteria:
        points = sorted((gap + k, j) for j, gap in enumerate(stratum.shape.gaps))
        found += [
            (e, functools.partial(_constant_term, j)) for e, j in points if order2_applies(k, e)
        ]
    return found


def _may_vanish(found: CertifiedMembers, formula: Formula) -> Integers:
    """The positions at which the formula's ball still holds zero at the working precision."""
    doubtful = np.flatnonzero(~found.non_zero(formula))
    close = map(found.closely, doubtful.tolist())
    return doubtful[np.array([not at or formula(at).contains(0) for at in close], dtype=np.bool_)]


def sifted(stratum: Stratum, found: CertifiedMembers) -> tuple[Integers, set[Fraction]]:
    """The positions of the solutions that are not proved to fail a criterion.

    With them come the eigenvalues whose order2 rule was not needed, because no solution was left by
    then. Both hold once the solutions are among those of a complete list.
    """
    criteria, left = _criteria(stratum), np.arange(len(found))
    spared = {eigenvalue for eigenvalue, _ in criteria if eigenvalue is not None}
    with ctx.workprec(_PRECISIONS[0]):
        for eigenvalue, formula in criteria:
            if len(left):
                left, spared = left[_may_vanish(found[left], formula)], spared - {eigenvalue}
    return left, spared


def exact_points(
    stratum: Stratum, system: StratumSystem, found: CertifiedMembers
) -> list[Point] | None:
    """The exact zeros of the stratum's system, recognised from the certified candidates.

    Every zero is a candidate. So if as many exact zeros are found, none is missing. The result is
    None if that fails: the numbers are too long, or a candidate is no member.
    """
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            close = [at for j in range(len(found)) if (at := found.closely(j))]
            if len(close) == len(found):
                solutions = [
                    values
                    for at, rotations in zip(close, found.rotations.tolist(), strict=True)
                    for _, values in _pinned(stratum, system, at, rotations)
                ]
                if points := recognised(system.ideal, solutions):
                    return points
    return None


def _pinned(
    stratum: Stratum, system: StratumSystem, at: Configurations, rotations: int
) -> list[tuple[acb, Values]]:
    """Each rotation that gives another zero of the system, with the values of the unknowns."""
    shape = stratum.shape
    values: Values = {}
    groups = [(b, at.roots[np.equal(shape.multiplicities, m)]) for m, b in system.blocks.items()]
    groups += [
        (d, at.points[[gap + stratum.k == e for gap in shape.gaps]])
        for e, d in system.darboux.items()
    ]
    for block, roots in groups:
        names = map(str, coefficients(block, "u")[:-1])
        values |= dict(zip(names, acb_poly.from_roots(list(roots)).coeffs(), strict=False))
    scale, n = -1 / values[system.pinned], system.copies
    root = scale.mid().root(n) * (scale / scale.mid()).root(n)  # neither ball meets the branch cut
    found = []
    for j in range(n // rotations):
        turn = root * (acb(2 * j) / n).exp_pi_i()
        turned = {v: value * turn ** system.weights[v] for v, value in values.items()}
        for p in system.ideal.generators:
            for name in set(used_variables(p)) - set(values):  # an inverse, by its one equation
                constant, slope = (approximate(c, turned) for c in coefficients(p, name))
                turned[name] = -constant / slope
        found.append((turn, turned))
    return found


def sample_member(
    stratum: Stratum, system: StratumSystem, found: CertifiedMembers
) -> tuple[int, Balls, Values]:
    """One member, chosen independently of the seed: its position, Darboux points and unknowns."""
    j = int(np.argmin(found.fingerprints.real))
    if (at := found.closely(j)) is None:
        raise EngineError("a certified member cannot be refined: this is a fault of Darboux")
    turn, values = min(
        _pinned(stratum, system, at, int(found.rotations[j])),
        key=lambda pair: float(acb_poly([pair[1][v] for v in system.weights])(_ASKEW).real),
    )
    return j, at.points * turn, values


def sample(
    stratum: Stratum, system: StratumSystem, found: CertifiedMembers
) -> dict[str, list[str]]:
    """The unknowns of `sample_member`, as the decimals of their real and imaginary parts."""
    with ctx.workprec(1024):
        values = sample_member(stratum, system, found)[2]
        return {v: [_decimal(values[v].real), _decimal(values[v].imag)] for v in sorted(values)}


def _decimal(ball: arb) -> str:
    return "0" if ball.contains(0) else ball.str(_DIGITS, radius=False)
