"""What `verify` checks of the formulas that reports show: their values at one random point.

The values are balls, so a check can only err by taking a wide ball for a fault. No search uses
this code.
"""

import functools
import random
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from darboux.tasks.algebra import numerics, singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.polynomials import Poly, move, numbered
from darboux.tasks.algebra.primes import certify_prime, dimension
from darboux.tasks.algebra.radicals import approximate
from darboux.tasks.core.data import Formula
from darboux.tasks.dynamics.notation import AlgebraicNumber
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.language.balls import gradient, is_zero, value_of
from darboux.tasks.language.written import read_back

Values: TypeAlias = Mapping[str, acb]  # a point, by the names of its coordinates

NOT_SHOWN = "the potential that is shown is not the one that was computed on"


def random_point(names: Sequence[str], seed: int = 0) -> dict[str, acb]:
    """Positive values, at which roots of the variables need no choice of a branch."""
    chance = random.Random(seed)
    return {name: acb(fmpq(chance.randint(10**8, 10**9), 541_000_009)) for name in names}


def with_numbers(point: Values, numbers: Iterable[AlgebraicNumber]) -> dict[str, acb]:
    """The point with one root of each minimal polynomial, which may hold those before it."""
    found = dict(point)
    for number in numbers:
        p = value_of(number.minimal_polynomial, {**found, number.symbol: acb_poly([0, 1])})
        found[number.symbol] = one_root(p)
    return found


def one_root(p: acb_poly) -> acb:
    """A ball around one of its roots, which must be simple."""
    return p.roots(tol=arb(2) ** (-3 * ctx.prec // 4), maxprec=4 * ctx.prec)[0]


def shown_locus(
    equations: Sequence[Formula], names: Sequence[str], field: NumberField | None = None
) -> tuple[Ideal, NumberField]:
    """The equations of a case as a basis in the parameters a0, a1, …, and the field that holds
    their radicals. `names` are the user's for those parameters."""
    own = numbered("a", len(names))
    field, values = read_back(equations, names, own, field)
    ideal = ideal_over(field, own, (value.numerator for value in values))
    return singular.groebner(ideal) if ideal.generators else ideal, field


def fault_of_locus(basis: Ideal, size: int) -> str | None:
    """It must be irreducible, and have the dimension `size`."""
    if basis.generators and (basis.is_unit or not certify_prime(basis)):
        return "its ideal is not prime"
    return None if dimension(basis) == size else f"its dimension is {dimension(basis)}"


def faults_of_case(
    equations: Sequence[Formula],
    names: Sequence[str],
    size: int,
    faults_at: Callable[[Values], Iterable[str]],
    field: NumberField | None = None,
) -> Iterator[str]:
    """That of the `shown_locus` itself, or else those at random values of the parameters on it."""
    basis, field = shown_locus(equations, names, field)
    if fault := fault_of_locus(basis, size):
        yield fault
    elif not basis.generators:
        yield from faults_at(random_point(names, seed=1))
    elif (zero := numerics.random_zero(basis, field)) is None:
        yield "its ideal has no point at which to check it"
    else:
        yield from faults_at({name: zero[f"a{j}"] for j, name in enumerate(names)})


def cancel(terms: Sequence[acb]) -> bool:
    """Whether the sum of the terms is zero."""
    return is_zero(sum(terms, acb(0)), sum(map(abs, terms), acb(1)))


def is_quotient(formula: Formula, point: Values, above: Poly, below: Poly, inner: Values) -> bool:
    """Whether a formula has the value of a quotient, at the same point in the internal names."""
    value = approximate(above, dict(inner)) / approximate(below, dict(inner))
    return cancel([value_of(formula, point), -value])


def faults_of_text(text: Formula, names: Sequence[str], v: Potential) -> Iterator[str]:
    """The text must be the potential, exactly. `names` are its coordinates and its parameters."""
    field, (read,) = read_back([text], names, [*v.coordinates, *v.parameters], v.field)
    ring = field.ring(*v.coordinates, *v.parameters)
    sides = read.numerator, read.denominator, v.numerator, v.denominator
    a, b, c, d = (move(p, ring) for p in sides)
    if not field.reduce(a * d - b * c).is_zero():
        yield NOT_SHOWN


def slopes(formula: Formula, point: Values, variables: Iterable[str]) -> list[acb]:
    """The derivatives of a formula by some of the coordinates."""
    return gradient(functools.partial(value_of, formula), point, variables)


def rate(formula: Formula, point: Values, velocity: Values) -> list[acb]:
    """The terms of the derivative of a formula along the velocities of some coordinates."""
    return [a * b for a, b in zip(slopes(formula, point, velocity), velocity.values(), strict=True)]


def faults_of_integrals(
    integrals: Sequence[Formula], point: Values, velocity: Values
) -> Iterator[str]:
    """Each must be constant along the velocity, and their gradients must be independent."""
    gradients = [slopes(formula, point, velocity) for formula in integrals]
    for formula, row in zip(integrals, gradients, strict=True):
        if not _is_tangent(row, list(velocity.values())):
            yield f"{formula[:80]} is not a first integral"
    if not _are_independent(gradients):
        yield "the integrals are not independent, or one is constant"


def faults_of_involution(
    energy: Formula, integrals: Sequence[Formula], point: Values, phase: Sequence[str]
) -> Iterator[str]:
    """The integrals must commute with H and with each other, and be independent together with H.

    `phase` names the coordinates, and then their momenta.
    """
    n, gradients = len(phase) // 2, [slopes(f, point, phase) for f in (energy, *integrals)]
    flows = [[*row[n:], *(-slope for slope in row[:n])] for row in gradients]
    for j, formula in enumerate(integrals, 1):
        if not _is_tangent(gradients[j], flows[0]):
            yield f"{formula[:80]} is not a first integral: it does not commute with H"
        elif not all(_is_tangent(gradients[j], flow) for flow in flows[1:j]):
            yield "its integrals do not commute"
    if not _are_independent(gradients):
        yield "the integrals are not independent of H and of each other"


def _is_tangent(row: Sequence[acb], direction: Sequence[acb]) -> bool:
    size = sum((abs(a * b) for a in row for b in direction), acb(0))
    return is_zero(sum((a * b for a, b in zip(row, direction, strict=True)), acb(0)), size)


def _are_independent(rows: list[list[acb]]) -> bool:
    matrix = acb_mat(rows)
    return not (matrix * matrix.conjugate().transpose()).det().contains(0)


def from_polar(polar: Formula, variable: str, k: int, x: str = "x", y: str = "y") -> Formula:
    """The potential r^k·F(z) of a polar form F, with z = (x + iy)/r."""
    radius = f"(({x}**2 + {y}**2)**(1/2))"
    turned = re.sub(rf"\b{re.escape(variable)}\b", f"(({x} + I*{y})/{radius})", polar)
    return f"{radius}**({k})*({turned})"
