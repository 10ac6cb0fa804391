"""The Darboux points of an extreme part in three or more dimensions, and their Hessians.

At a point d the force is V′(d) = γ·d with γ ≠ 0. The eigenvalues are those of k·V″(d)/γ, or for
k = 0 of V″(d)/γ. This is section 6 of docs/proofs/general.md.
"""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq_poly

from darboux.tasks.algebra import loci, points, primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import characteristic, rank
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    constant_value,
    fraction,
    from_univariate,
    graded_ring,
    move,
    numbered,
    rational,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.galois import table
from darboux.tasks.methods.classify.hamiltonians.obstructions import Narrowing, is_connected
from darboux.tasks.methods.classify.hamiltonians.parts import ExtremePart, extreme_parts
from darboux.tasks.methods.classify.hamiltonians.witnesses import ForbiddenHessian

_SAMPLES = 3  # of the points of a curve of Darboux points
Matrix = list[list[Poly]]


@dataclass(frozen=True)
class SpaceChart:
    """The Darboux points on which just some coordinates vanish. The first other one is 1."""

    ideal: Ideal
    matrix: Matrix
    fixed: Mapping[str | int, int]  # the coordinates that are 0 or 1


def charts(part: ExtremePart, base: Ideal) -> Iterator[SpaceChart]:
    """Those with the most zeros come first. `base` has the equations of the parameters."""
    top, roots = part.alone.whole, part.alone.roots()
    q, names = top.coordinates, [name for name, _ in roots]
    inverses = numbered("w", len(roots) + 1)
    ring = graded_ring("gamma", *inverses, *names, *q, *base.variables)
    divisors = [move(p, ring) for p in (*(root.radicand for _, root in roots), top.denominator)]

    def derivative(p: Poly, along: str) -> Poly:
        slopes = {along: ring.constant(1)}

        def of(f: Poly) -> Poly:
            return sum((f.derivative(name) * slope for name, slope in slopes.items()), 0 * f)

        for j, (w, divisor) in enumerate(zip(inverses, divisors, strict=True)):
            relative = of(divisor) * variable(ring, w)
            slopes[w] = -relative * variable(ring, w)
            if j < len(roots):
                slopes[names[j]] = relative * variable(ring, names[j]) / roots[j][1].index
        return of(p)

    value = move(top.numerator, ring) * variable(ring, inverses[-1])
    force = [derivative(value, name) for name in q]
    scale = ring.gen(0) * rational(part.degree or Fraction(1))  # that variable is 1/γ
    matrix = [[derivative(f, name) * scale for name in q] for f in force]
    equations = [f * ring.gen(0) - variable(ring, name) for f, name in zip(force, q, strict=True)]
    equations += [variable(ring, w) * p - 1 for w, p in zip(inverses, divisors, strict=True)]
    equations += [variable(ring, s) ** r.index - move(r.radicand, ring) for s, r in roots]
    for size in range(1, len(q) + 1):
        for first, *others in itertools.combinations(q, size):
            fixed: dict[str | int, int] = {c: int(c == first) for c in q if c not in others}
            kept = [name for name in ring.names() if name not in fixed]
            ideal = Ideal.of(kept, [*(p.subs(fixed) for p in equations), *base.generators])
            ideal, _ = primes.inverting(ideal, *(variable(ring, name) for name in others))
            rows = [[move(p.subs(fixed), ideal.ring) for p in row] for row in matrix]
            yield SpaceChart(ideal, rows, fixed)


def _shifted(matrix: Matrix, by: Poly) -> Matrix:
    return [[p + by if i == j else p for j, p in enumerate(row)] for i, row in enumerate(matrix)]


def _times(a: Matrix, b: Matrix, field: NumberField) -> Matrix:
    def dot(row: Sequence[Poly], column: Sequence[Poly]) -> Poly:
        return field.reduce(sum((p * q for p, q in zip(row, column, strict=True)), 0 * row[0]))

    return [[dot(row, column) for column in zip(*b, strict=True)] for row in a]


def fault_of(k: Fraction, matrix: Matrix, field: NumberField) -> str | None:
    """What forbids integrability at a point whose matrix has entries in this field, if anything."""
    row = list(map(field.reduce, characteristic(field.ring().constant, matrix)))
    if not all(c.is_constant() for c in row):
        return "an irrational eigenvalue"
    rational_roots = fmpq_poly([constant_value(c) for c in row]).roots()
    if sum(count for _, count in rational_roots) < len(matrix):
        return "an irrational eigenvalue"
    for root, count in sorted(rational_roots):
        value = fraction(root)
        if not (table.allows(k, value) if k else value.denominator == 1):
            return f"the eigenvalue {value}, which is not in the Morales-Ramis table"
        if count > 1 and k.denominator == 1:
            shifted = _shifted(matrix, field.ring().constant(-root))
            if rank(_times(shifted, shifted, field), field) > len(matrix) - count:
                return f"a Jordan block of size 3 or more, for the eigenvalue {value}"
            must_split = k == 0 or (abs(k) >= 3 and table.first_family_indices(k, value))
            if must_split and rank(shifted, field) > len(matrix) - count:
                return f"a Jordan block of size 2, which the eigenvalue {value} does not allow"
    return None


def _points(chart: SpaceChart) -> Iterator[points.Point]:
    """All of them if they are finitely many, and else some on each component."""
    for basis in singular.pieces(chart.ideal):
        if points.is_finite(basis):
            yield from points.solve(basis)
        else:
            for prime in primes.minimal_primes(basis):
                yield from itertools.islice(primes.sample_points(prime), _SAMPLES)


def _at(point: points.Point, matrix: Matrix) -> tuple[Matrix, NumberField]:
    field = NumberField.simple("theta", point.minimal_polynomial)
    ring = field.ring()
    values = {name: from_univariate(c, ring.gen(0)) for name, c in point.coordinates().items()}
    return [[field.reduce(substitute(p, values, ring)) for p in row] for row in matrix], field


def _forbidden_point(
    part: ExtremePart, chart: SpaceChart, names: Mapping[str, str]
) -> ForbiddenHessian | None:
    for point in _points(chart):
        if fault := fault_of(part.degree, *_at(point, chart.matrix)):
            values = {
                str(v): str(c) for v, c in (*chart.fixed.items(), *point.coordinates().items())
            }
            minimal = str(point.minimal_polynomial)
            return ForbiddenHessian(part.described(names), minimal, values, fault)
    return None


def usable_parts(hamiltonian: Hamiltonian, piece: Ideal) -> list[ExtremePart]:
    """Those on which the table says something, and whose Darboux points serve every branch."""
    return [
        part
        for part in extreme_parts(hamiltonian, piece)
        if (part.degree == 0 or table.is_restrictive(part.degree))
        and (part.is_product or is_connected(hamiltonian, piece))
    ]


def by_hessians(
    hamiltonian: Hamiltonian, piece: Ideal, names: Mapping[str, str], engines: Engines
) -> Narrowing | None:
    """Test each part that is a multiple of one potential.

    One point with a fault is enough. So a chart that is over the budget counts only if no other
    has one.
    """
    field, missed = hamiltonian.field, False
    for part in usable_parts(hamiltonian, piece):
        top = part.alone.whole
        (above, factor), (below, _) = (_split(p, top) for p in (top.numerator, top.denominator))
        plain = replace(part, whole=replace(top, numerator=above, denominator=below))
        held = [above, below, *(root.radicand for _, root in plain.roots())]
        if any(set(used_variables(p)) & set(top.parameters) for p in held):
            continue
        for chart in charts(plain, Ideal.of(field.names, field.relations)):
            try:
                witness = _forbidden_point(part, chart, names)
            except OverBudget:
                missed = True
                continue
            if witness:
                systems = [[factor], part.vanishing(part.whole.denominator)]
                left = [p for system in systems for p in loci.cut(piece, system, engines)]
                return Narrowing(left, witness)
    if missed:
        raise OverBudget
    return None


def _split(p: Poly, hamiltonian: Hamiltonian) -> tuple[Poly, Poly]:
    """p without its factor that is free of the coordinates, and that factor."""
    row = collect(p, (*hamiltonian.root_names, *hamiltonian.coordinates)).values()
    common = functools.reduce(Poly.gcd, row)
    return p / common, common
