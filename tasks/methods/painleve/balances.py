"""Balances: the solutions x_j = b_j τ^(-λ_j) of the dominant terms, F(b) + λb = 0.

Taylor series at ordinary points are left out. A variable may begin with a logarithm, as y does for
x' = x², y' = x. It then appears with a higher weight and the coefficient 0, and its compatibility
condition fails. Members of a family of balances in which more of the b_j are 0 are listed too.
"""

import functools
import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.generic_points import generic_point
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    fraction,
    graded_ring,
    move,
    numbered,
    rational,
    variable,
)
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.components import ComponentFinder
from darboux.tasks.methods.painleve.weights import (
    Direction,
    Weights,
    covers,
    directions,
    dominant,
    faces,
    orthogonal,
    rise,
    symmetries,
    vertices,
    weigh,
)


@dataclass(frozen=True)
class Balance:
    """A leading behaviour x_j ~ coefficients[j]·τ^(-weights[j]): the paper's equation (7).

    One balance stands for all its conjugates, or for a family with free coefficients. The x_j are
    the roots of the variables, as in `System`.
    """

    weights: Weights
    directions: tuple[Direction, ...]
    field: FunctionField
    coefficients: tuple[Scalar, ...]
    free: tuple[str, ...]  # the coefficients that take any value
    is_special: bool  # a part of a family, on which more entries are zero

    def to_json(self) -> dict[str, Any]:
        """As it enters the keys of jobs."""
        return {
            "weights": list(map(str, self.weights)),
            "directions": list(map(str, self.directions)),
            "field": self.field.to_json(),
            "coefficients": [c.to_json() for c in self.coefficients],
            "free": list(self.free),
            "special": self.is_special,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        field = FunctionField.from_json(data["field"])
        return cls(
            tuple(map(Fraction, data["weights"])),
            tuple(map(Direction, data["directions"])),
            field,
            tuple(map(field.read, data["coefficients"])),
            tuple(data["free"]),
            data["special"],
        )


def balances(
    system: System, finder: ComponentFinder, most_faces: int | None = None, only_right: bool = False
) -> list[Balance]:
    """The balances of the vertices and of the faces, for parameters in general position.

    b = 0 is left out, and no unit has the coefficient 0. With `most_faces` the list may be
    incomplete, and serves only as a guide. `only_right` passes over the weights that have left
    series only.

    For x′ = y, y′ = -x - 3x², the one balance is x ~ -2/τ², y ~ 4/τ³:

    >>> from darboux.tasks.algebra.engines import Engines
    >>> from darboux.tasks.language.equations import read_equations
    >>> system = read_equations(["x' = y", "y' = -x - 3x^2"]).system
    >>> (found,) = balances(system, ComponentFinder((), Engines()))
    >>> [(str(b.rational), str(w)) for b, w in zip(found.coefficients, found.weights)]
    [('-2', '2'), ('4', '3')]
    """
    wanted = (
        w for w in vertices(system) if not only_right or Direction.RIGHT in directions(system, w)
    )
    corners = [w for vertex in wanted for w in _along_symmetries(system, vertex, finder)]
    groups = [_solve(system, weights, finder) for weights in corners]
    right = [w for w in corners if Direction.RIGHT in directions(system, w)]
    groups += [_logarithmic(system, weights, right, finder) for weights in right]
    groups += [
        _inside_face(system, vertex, shifts, right, finder)
        for vertex, shifts in itertools.islice(faces(system), most_faces)
    ]
    found = (balance for group in groups for balance in sorted(group, key=_presentation_order))
    # A member of a family may come twice, by different equations.
    return list({str(balance.to_json()): balance for balance in found}.values())


def _loose(system: System, shifts: Collection[Monomial]) -> list[int]:
    """The variables whose weight can rise without a dominant term outweighing a derivative."""
    return [
        j
        for j in range(system.dimension)
        if j not in system.units and all(shift[j] <= 0 for shift in shifts)
    ]


def _logarithmic(
    system: System, vertex: Weights, known: Sequence[Weights], finder: ComponentFinder
) -> Iterator[Balance]:
    """Where a variable leads with τ^(-λ)·log τ, as y does in x' = x², y' = x, the equations of the
    vertex have no solution. With a slightly higher weight it is a zero entry, and the logarithm
    shows in a compatibility condition."""
    shifts = dominant(system, vertex)
    step = rise(system, shifts)
    if not any(weigh(shift, step) for shift in shifts):
        return  # no term drives these variables, so they may be 0 at the vertex too
    others = {term.shift for term in system.terms} - shifts
    raised = (
        tuple(w + Fraction(e, k) for w, e in zip(vertex, step, strict=True))
        for k in itertools.count(1)
    )
    weights = next(w for w in raised if all(weigh(shift, w) < 1 for shift in others))
    if any(covers(system, upper, weights) for upper in known):
        return
    unknowns = _unknowns(system)
    driven = [name for name, e in zip(unknowns, step, strict=True) if e]
    solved = functools.cache(lambda: finder.components(*equations_of(system, vertex), driven))
    for balance in _solve(system, weights, finder):
        values = dict(zip(unknowns, balance.coefficients, strict=True))
        if (
            Direction.RIGHT in balance.directions
            and not any(values[name] for name in driven)
            and all(any(balance.field.evaluate(p, values) for p in s.generators) for s in solved())
        ):
            yield replace(balance, directions=(Direction.RIGHT,))


def _inside_face(
    system: System,
    vertex: Weights,
    shifts: frozenset[Monomial],
    known: Sequence[Weights],
    finder: ComponentFinder,
) -> Iterator[Balance]:
    """Those with rational weights that the coefficients fix, like x ~ τ^(1/2) for x x'' + x'² = x⁴,
    unless they are balances of known weights with zero entries."""
    if not shifts or _loose(system, shifts):
        return
    lines, n = orthogonal(system, shifts), system.dimension
    for weights in _fixed_weights(system, vertex, shifts, lines, finder, with_zeros=True):
        if (
            Direction.RIGHT in directions(system, weights)
            and dominant(system, weights) == shifts
            and not any(covers(system, upper, weights) for upper in known)
        ):
            for balance in _solve(system, weights, finder):
                entries = [j for j, b in enumerate(balance.coefficients) if b]
                held = (tuple(int(j == k) for k in range(n)) for j in entries)
                if not orthogonal(system, [*shifts, *held]):
                    yield balance


def _presentation_order(balance: Balance) -> tuple[object, ...]:
    zeros = [not c for c in balance.coefficients]
    return sum(zeros), zeros, str(balance.to_json())


def _sides(system: System, weights: Weights, support: Collection[int]) -> tuple[Direction, ...]:
    """The directions in which a balance with these non-zero entries says something.

    If they all begin like Taylor series at an ordinary point of the system, the Kowalevski matrix
    is triangular with the weights as exponents, and the right series is that Taylor series.
    """
    moving = [j for j in support if weights[j]]
    is_singular = any(
        weights[j] > 0 or weights[j].denominator > 1 or j in system.units for j in moving
    )
    return tuple(
        d for d in directions(system, weights) if (is_singular if d == Direction.RIGHT else moving)
    )


def _possible_support(system: System, equations: Sequence[Poly]) -> set[int]:
    """Without the entries of which an equation is a power, once the others so found are 0."""
    support, unknowns = set(range(system.dimension)), _unknowns(system)
    shapes = [[{j for j, e in enumerate(m) if e} for m in collect(p, unknowns)] for p in equations]
    while True:
        remaining = ([used for used in shape if used <= support] for shape in shapes)
        zeros = {min(terms[0]) for terms in remaining if list(map(len, terms)) == [1]}
        if not zeros:
            return support
        support -= zeros


def _unknowns(system: System) -> tuple[str, ...]:
    return numbered("b", system.dimension)


def weight_unknowns(ideal: Ideal) -> list[str]:
    """Those variables of some equations of a balance that stand for its weights."""
    return [name for name in ideal.variables if name in numbered("m", len(ideal.variables))]


def _equations(system: System, shifts: Collection[Monomial], weights: Sequence[Poly]) -> list[Poly]:
    """In the ring of the weights, each times the power of the units that it needs."""
    ring, equations = weights[0].context(), []
    unknowns = [variable(ring, name) for name in _unknowns(system)]
    for i, weight in enumerate(weights):
        own = tuple(int(j == i) for j in range(system.dimension))
        terms = [(own, weight * move(system.scale, ring))] + [
            (term.exponents, move(term.coefficient, ring))
            for term in system.terms
            if term.equation == i and term.shift in shifts
        ]
        lowest = [min(0, *column) for column in zip(*(m for m, _ in terms), strict=True)]
        total = ring.constant(0)
        for monomial, c in terms:
            for b, e, low in zip(unknowns, monomial, lowest, strict=True):
                c = c * b ** (e - low)
            total += c
        equations.append(total)
    return equations


def _along_symmetries(system: System, vertex: Weights, finder: ComponentFinder) -> list[Weights]:
    """Along a symmetry the terms do not fix the weights, but the equations of a balance without
    a zero entry may. If they fix no rational ones, the vertex serves: other weights would only
    shift exponents."""
    if not (lines := symmetries(system)):
        return [vertex]
    shifts = dominant(system, vertex)
    return _fixed_weights(system, vertex, shifts, lines, finder, with_zeros=False) or [vertex]


def _fixed_weights(
    system: System,
    vertex: Weights,
    shifts: Collection[Monomial],
    lines: Sequence[Monomial],
    finder: ComponentFinder,
    with_zeros: bool,
) -> list[Weights]:
    """The isolated rational weights of balances of these terms, from the vertex along the lines."""
    steps, unknowns = numbered("m", len(lines)), _unknowns(system)
    ring = graded_ring(*unknowns, *steps, *system.parameters, *system.field.names)
    weights = [
        sum(
            (variable(ring, m) * line[j] for m, line in zip(steps, lines, strict=True)),
            ring.constant(rational(w)),
        )
        for j, w in enumerate(vertex)
    ]
    names = [*unknowns, *steps, *system.parameters]
    ideal, found = (
        ideal_over(system.field, names, _equations(system, shifts, weights)),
        set[Weights](),
    )
    if with_zeros:
        primes = finder.components(ideal, [unknowns[j] for j in system.units])
    else:
        primes = finder.components(ideal, unknowns, drop=unknowns)
    for prime in primes:
        if point := generic_point(prime, system.field, system.parameters):
            values = [point.field.evaluate(w, point.values).rational for w in weights]
            if None not in values:
                found.add(tuple(fraction(value) for value in values if value is not None))
    return sorted(found, reverse=True)


def equations_of(system: System, weights: Weights) -> tuple[Ideal, list[str]]:
    """The equations for the coefficients of a balance, and those unknowns that must not be 0."""
    unknowns = _unknowns(system)
    ring = graded_ring(*unknowns, *system.parameters, *system.field.names)
    equations = _equations(
        system, dominant(system, weights), [ring.constant(rational(w)) for w in weights]
    )
    # Backwards, so that the later coefficients are expressed by the earlier ones.
    ideal = ideal_over(system.field, [*reversed(unknowns), *system.parameters], equations)
    return ideal, [unknowns[j] for j in system.units]


def _solve(system: System, weights: Weights, finder: ComponentFinder) -> Iterator[Balance]:
    unknowns, (ideal, units) = _unknowns(system), equations_of(system, weights)
    if not _sides(system, weights, _possible_support(system, ideal.generators)):
        return
    primes = finder.components(ideal, units)
    general, seen = len(primes), {str(prime.generators) for prime in primes}
    for position, prime in enumerate(primes):  # which grows by the special parts of families
        if (point := generic_point(prime, system.field, system.parameters)) is None:
            continue
        values = tuple(point.values[name] for name in unknowns)
        if not (sides := _sides(system, weights, [j for j, b in enumerate(values) if b])):
            continue
        yield Balance(weights, sides, point.field, values, point.free, position >= general)
        for name, value in zip(unknowns, values, strict=True):
            if point.free and value and value.rational is None and name not in units:
                for part in finder.components(prime.plus(variable(prime.ring, name)), units):
                    if str(part.generators) not in seen:
                        seen.add(str(part.generators))
                        primes.append(part)
