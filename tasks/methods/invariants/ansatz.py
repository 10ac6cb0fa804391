"""The equations Df = k·f for a polynomial and a cofactor with unknown coefficients."""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.polynomials import Poly, move, numbered, variable
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.methods.invariants import eigenvalues, sparse
from darboux.tasks.methods.invariants.elimination import SolverBranch, Unknowns
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.sparse import Sparse


def branches(
    flow: Flow,
    forms: Sequence[Sparse],
    lower: Sequence[Monomial],
    known: Sparse,
    unknown: Sequence[Monomial],
    numbers: FunctionField | None = None,
    symmetries: Sequence[Sequence[Sparse]] = (),
) -> Iterator[SolverBranch]:
    """One branch for each form that may be the last in f, and then has the coefficient 1.

    f is a combination of the `forms`, not zero, plus one of the `lower` monomials. The cofactor is
    `known` plus a combination of the `unknown` monomials, whose coefficients are wanted. If the
    field of `numbers` is given, then the flow's parameters are wanted too, after those. The
    `symmetries` are affine vector fields that commute with the flow.
    """
    field, parameters = (numbers, flow.field.free) if numbers else (flow.field, ())
    names = numbered("u", len(lower) + len(forms))

    @functools.cache
    def consequence(j: int) -> Poly | None:
        highest = max(map(sparse.degree_of, forms))
        return eigenvalues.equation_for(flow, unknown[j], highest) if j < len(unknown) else None

    unknowns = Unknowns(names, (*numbered("k", len(unknown)), *parameters), consequence)
    ring, zero = unknowns.ring(field), unknowns.ring(field).constant(0)

    def whole(*polynomials: Sparse) -> list[dict[Monomial, Poly]]:
        values = iter(cleared([c for p in polynomials for c in p.values()]))
        return [{m: move(next(values), ring) for m in p} for p in polynomials]

    one, cofactor, *velocities = whole(flow.one, known, *flow.velocities)
    (scale,) = one.values()
    cofactor |= {m: scale * variable(ring, f"k{j}") for j, m in enumerate(unknown)}
    f = {m: ring.gen(j) for j, m in enumerate(lower)}
    for j, form in enumerate(forms, len(lower)):
        for m, c in whole(form)[0].items():
            f[m] = f.get(m, zero) + c * ring.gen(j)
    unchanged = [p for s in symmetries for p in _coefficients(cofactor, {}, whole(*s)).values()]
    levels = [unchanged, *_levels(_coefficients(f, cofactor, velocities))]
    for relation in (move(p, ring) for p in field.relations.values()):
        levels = [[p % relation for p in level] for level in levels]
    return _charts(field, unknowns, levels, len(lower))


def of_relations(
    columns: Sequence[Sparse],
    first: int,
    conditions: Sequence[Poly],
    parameters: Sequence[str],
    numbers: FunctionField,
) -> Iterator[SolverBranch]:
    """The linear relations among polynomials that hold one from the position `first` on.

    The parameters are wanted. They satisfy the conditions, and occur in no denominator.
    """
    unknowns = Unknowns(numbered("u", len(columns)), tuple(parameters))
    ring = unknowns.ring(numbers)
    equations: dict[Monomial, Poly] = {}
    for j, column in enumerate(columns):
        for m, c in column.items():
            equations[m] = move(c.numerator, ring) * ring.gen(j) + equations.get(m, 0)
    given = [move(p, ring) for p in conditions]
    for relation in (move(p, ring) for p in numbers.relations.values()):
        given = [p % relation for p in given]
    return _charts(numbers, unknowns, [given, *_levels(equations)], first)


def _levels(equations: dict[Monomial, Poly]) -> list[list[Poly]]:
    """The coefficients of the monomials in groups, the highest first.

    The monomials of a group have one degree, and differ in the last two variables only.
    """
    levels: dict[Monomial, list[Poly]] = {}
    for m in sorted(equations, key=sparse.graded, reverse=True):
        levels.setdefault((sum(m), *m[:-2]), []).append(equations[m])
    return list(levels.values())


def _charts(
    field: FunctionField, unknowns: Unknowns, levels: list[list[Poly]], first: int
) -> Iterator[SolverBranch]:
    """For each linear unknown from the position `first` on: it is 1, and the later ones are 0."""
    for name in reversed(unknowns.linear[first:]):
        yield SolverBranch.of(field, unknowns, [[p.subs({name: 1}) for p in row] for row in levels])
        levels = [[p.subs({name: 0}) for p in row] for row in levels]


def _coefficients(
    f: dict[Monomial, Poly],
    cofactor: dict[Monomial, Poly],
    velocities: Sequence[dict[Monomial, Poly]],
) -> dict[Monomial, Poly]:
    """Those of Df - cofactor·f."""
    found: dict[Monomial, Poly] = {}
    for m, c in f.items():
        parts = [(m, -c, cofactor)]
        for j, velocity in enumerate(velocities):
            if m[j]:
                parts.append(((*m[:j], m[j] - 1, *m[j + 1 :]), c * m[j], velocity))
        for start, factor, polynomial in parts:
            for shift, d in polynomial.items():
                place = sparse.times(start, shift)
                found[place] = found[place] + factor * d if place in found else factor * d
    return found
