"""A Hamiltonian with constant masses as a potential and a magnetic field, and its extreme parts."""

import math
from dataclasses import dataclass

from flint import fmpq

from darboux.tasks.checker import theorems
from darboux.tasks.checker.arithmetic import SMALL, Function, require, total
from darboux.tasks.checker.certificate import Extreme
from darboux.tasks.checker.elementary import Substitution, power
from darboux.tasks.checker.work import Work


def potential_and_field(work: Work) -> tuple[Function, Function]:
    """V and the curl b of A, where H = Σ (p + A)²/(2m) + V, after scaling to unit masses."""
    scope, h = work.scope, work.hamiltonian
    require(all(g.index for g in scope.held(h)), "H holds an exponential")
    inverses = [h.derivative(p).derivative(p) for p in work.p]
    require(all(m.is_constant for m in inverses), "the masses are not constant")
    velocities = [h.derivative(p) / m for p, m in zip(work.p, inverses, strict=True)]
    shifts = [v - scope.generator(p) for v, p in zip(velocities, work.p, strict=True)]
    v = h - total(scope, (v * v * m / 2 for v, m in zip(velocities, inverses, strict=True)))
    require(not any(f.depends_on(work.p) for f in (v, *shifts)), "H is not kinetic energy plus V")
    require(len(work.q) == 2 or not any(shifts), "a magnetic field must be in the plane")
    b = shifts[1].derivative(work.q[0]) - shifts[0].derivative(work.q[1])
    scales = [power(m, fmpq(1, 2)) for m in inverses]
    values = {q: scope.generator(q) * s for q, s in zip(work.q, scales, strict=True)}
    change = Substitution(scope, values)
    v, b = change(v), change(b) * scales[0] * scales[1]
    if any(shifts) or not all(s.equals(1) for s in scales):
        work.find("potential", v, b)
    return v, b


def take_limit(work: Work, weights: dict[str, int]) -> None:
    """Replace H by its heaviest part. Each coordinate and its momentum have the same sum."""
    scope, h, problem = work.scope, work.hamiltonian, work.problem
    require(set(weights) == {*problem.variables, *problem.momenta}, "a weight is missing")
    sums = {
        weights[q] + weights[p] for q, p in zip(problem.variables, problem.momenta, strict=True)
    }
    require(len(sums) == 1 and all(g.index for g in scope.held(h)), "its scaling is not canonical")
    small = scope.generator(SMALL) ** math.prod(g.index for g in scope.held(h))
    h = Substitution(
        scope, {scope.inner[v]: scope.symbol(v) / small**w for v, w in weights.items()}
    )(h)
    h /= scope.generator(SMALL) ** h.order(SMALL)
    work.members[0] = Substitution(scope, {SMALL: scope.zero}).analytic(h)
    work.assume(theorems.LIMITS)
    work.find("limit", work.hamiltonian)


@dataclass(frozen=True)
class Scaled:
    """V and b at q = centre + Q/ε^unit, times the powers of ε that keep the equations of motion.

    The unit is negative for the part of lowest degree. As ε → 0, they tend to `limit` and to 0.
    """

    potential: Function
    field: Function
    unit: int
    degree: fmpq
    limit: Function


def scaled(work: Work, part: Extreme) -> Scaled:
    """The limit is homogeneous, and is integrable if H is."""
    scope, (v, b) = work.scope, potential_and_field(work)
    small = scope.generator(SMALL)
    unit = 2 * math.prod(g.index for g in scope.held(v, b)) * (1 if part.is_highest else -1)
    centre = [work.constant(c) for c in part.centre] or [scope.zero] * len(work.q)
    require(len(centre) == len(work.q), "the centre has the wrong number of coordinates")
    values = {q: c + scope.generator(q) / small**unit for q, c in zip(work.q, centre, strict=True)}
    change = Substitution(scope, values)
    v, b = change(v - work.constant(part.constant)), change(b)
    order = v.order(SMALL)
    v, at_zero = v / small**order, Substitution(scope, {SMALL: scope.zero})
    if b:
        require(order % 2 == 0, "the magnetic field needs a finer root of ε")
        b /= small ** (order // 2 + unit)
        require(not at_zero.analytic(b), "the magnetic field does not vanish in the limit")
    scope.nonzero(limit := at_zero.analytic(v))
    if b or v.depends_on([SMALL]):
        work.assume(theorems.LIMITS)
    work.find("part", limit, degree := fmpq(-order, unit))
    return Scaled(v, b, unit, degree, limit)
