"""The orbits of one energy near an invariant line, as the solutions of y″ = Φ(x, y, y′).

Without a magnetic field the speed enters only by its square, so Φ is rational, and cubic in y′.
This is section 11 of docs/proofs/variational-equations.md.
"""

import functools
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from darboux.tasks.algebra import polynomials
from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import collect, graded_parts, used_variables
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.algebra.univariates import monic
from darboux.tasks.dynamics.ring import OverPoles
from darboux.tasks.galois.planes.flows import ALONG, ENERGY, SPEED, PhaseFlow
from darboux.tasks.galois.planes.surfaces import Surface, held
from darboux.tasks.galois.planes.variables import rational_chart

Jet: TypeAlias = Mapping[tuple[int, int], Scalar]  # the coefficients of y^j·y′^i, by (j, i)

_MOST_CONJUGATES = 2  # of the constants. With more, factoring beside the energy takes minutes


@dataclass(frozen=True)
class OrbitEquation:
    """Φ up to some degree in y and y′, for a general energy.

    Only the numerators of its terms of a degree above 1 hold parameters.
    """

    line: RationalFunctions
    force: Jet
    is_algebraic: bool  # whether the coordinates are algebraic in x; else x is an exponential


def orbit_equation(orbit: Surface, degree: int) -> OrbitEquation | None:
    """None in a magnetic field, or if no variable along the line gives Φ that form."""
    flow = orbit.flow
    if flow.hamiltonian.dimension != 2 or flow.cyclic or not flow.has_velocities:
        return None
    if any(SPEED in held(orbit.values[q]) for q in flow.coordinates):
        return None
    direction = [orbit.values[q].derivative(ALONG) for q in flow.coordinates]
    own, moving = flow.hamiltonian, itertools.compress(flow.coordinates, direction)
    parts = (own.numerator, own.denominator, *(root.radicand for root in own.roots))
    if orbit.frequencies and {name for p in parts for name in used_variables(p)} & {*moving}:
        return None  # the metric might hold the logarithm of x, even if Φ does not
    along, across = (0, 1) if direction[0] else (1, 0)
    if (functions := _without_time(flow, along, across)) is None:
        return None
    slopes = {flow.momenta[j]: direction[j] / direction[along] for j in (0, 1)}
    at = replace(orbit, values={**orbit.values, **slopes})

    @functools.cache
    def derivative(k: int, j: int, i: int) -> OverPoles:
        if i:
            return flow.derivative(derivative(k, j, i - 1), flow.momenta[across])
        return (
            flow.derivative(derivative(k, j - 1, 0), flow.coordinates[across])
            if j
            else functions[k]
        )

    powers = [(j, n - j) for n in range(degree + 1) for j in range(n + 1)]
    keys = [(k, j, i) for k in range(3) for j, i in powers]
    taylor = [
        at.function(derivative(k, j, i)) / math.prod(map(math.factorial, (j, i)))
        for k, j, i in keys
    ]
    chart = rational_chart(orbit, taylor, [direction[along]])
    if chart is None or orbit.frequencies.keys() - {chart.source}:
        return None
    parameters = held(*chart.even) & {*flow.hamiltonian.parameters}
    relations = (Scalar(chart.field, p) for p in chart.field.relations.values())
    below = (chart.field(c.denominator) for c in flow.bound.values())
    if held(*chart.guards, *chart.odd, *relations, *below) & {*flow.hamiltonian.parameters}:
        return None
    if (
        math.prod(polynomials.degree(p, name) for name, p in chart.field.relations.items())
        > _MOST_CONJUGATES
    ):
        return None
    line = RationalFunctions(FunctionField(chart.field.relations, [ENERGY, *sorted(parameters)]))
    term = dict(zip(keys, map(line.field.take, chart.even), strict=True))
    scale = line.field.take(chart.odd[0])  # the derivative of the first coordinate by x
    kinetic = line.field.generator(ENERGY) - term[2, 0, 0]
    inverse, turning = kinetic.inverse(), line.factored(term[2, 0, 0])
    energy = line.constants.generator(ENERGY)
    line = line.over(line.constants, monic(energy * turning.denominator - turning.numerator))
    quotient: dict[tuple[int, int], Scalar] = {}
    for j, i in powers:
        carried = (term[2, m, 0] * quotient[j - m, i] for m in range(1, j + 1))
        quotient[j, i] = sum(carried, term[1, j, i]) * inverse
    force = {(j, i): (term[0, j, i] + quotient[j, i]) * scale ** (2 - i) for j, i in powers}
    force[0, 1] += scale.derivative(VARIABLE) / scale
    if force.pop((0, 0)):
        raise ArithmeticError("the line is not invariant")
    if held(force[1, 0], force[0, 1]) & parameters:
        return None
    return OrbitEquation(line, force, not orbit.frequencies)


def _without_time(flow: PhaseFlow, along: int, across: int) -> list[OverPoles] | None:
    """F, G and V in Φ = F + G/(E - V), with one coordinate as the time and a velocity as y′."""
    ring, (u, v) = flow.ring, (flow.momenta[j] for j in (along, across))
    whole = [flow.rates[u], flow.rates[v], flow.energy]
    if any(sum(monomial) == 1 for f in whole for monomial in collect(f.numerator, (u, v))):
        return None

    def part(f: OverPoles, degree: int) -> OverPoles:
        parts = graded_parts(f.numerator, {u: 1, v: 1})
        return OverPoles(
            sum((p for d, p in parts.items() if d == degree), 0 * f.numerator), f.orders
        )

    def bending(degree: int) -> OverPoles:
        turn = part(flow.rates[u], degree).times(-ring.variable(v))
        return ring.sum([part(flow.rates[v], degree), turn])

    return [bending(2), ring.product(bending(0), part(flow.energy, 2)), part(flow.energy, 0)]
