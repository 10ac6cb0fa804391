"""The equations Df = k·f for a polynomial and a cofactor with unknown coefficients."""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    move,
    numbered,
    variable,
)
from darboux.tasks.methods.invariants import eigenvalues
from darboux.tasks.methods.invariants.elimination import SolverBranch, Unknowns
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    graded,
    times,
)


def branches(
    flow: Flow,
    forms: Sequence[Polynomial],
    lower: Sequence[Monomial],
    known: Polynomial,
    unknown: Sequence[Monomial],
    numbers: FunctionField | None = None,
    symmetries: Sequence[Sequence[Polynomial]] = (),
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
        highest = max(form.degree for form in forms)
        return eigenvalues.equation_for(flow, unknown[j], highest) if j < len(unknown) else None

    unknowns = Unknowns(names, (*numbered("k", len(unknown)), *parameters), consequence)
    ring, zero = unknowns.ring(field), unknowns.ring(field).constant(0)

    def whole(*polynomials: Polynomial) -> list[dict[Monomial, Poly]]:
        parts = (collect(p, flow.field.variables) for p in cleared(polynomials))
        return [{m: move(c, ring) for m, c in terms.items()} for terms in parts]

    one, cofactor, *velocities = whole(flow.field.one, known, *flow.velocities)
    (scale,) = one.values()
    cofactor |= {m: scale * variable(ring, f"k{j}") for j, m in enumerate(unknown)}
    f = {m: ring.gen(j) for j, m in enumerate(lower)}
    for j, form in enumerate(forms, len(lower)):
        for m, c in whole(form)[0].items():
            f[m] = f.get(m, zero) + c * ring.gen(j)
    unchanged = [p for s in symmetries for p in _coefficients(cofactor, {}, whole(*s)).values()]
    levels = [unchanged, *_levels(_coefficients(f, cofactor, velocities))]
    levels = [list(map(field.reduce, level)) for level in levels]
    for name in reversed(names[len(lower) :]):
        yield SolverBranch.of(field, unknowns, [[p.subs({name: 1}) for p in row] for row in levels])
        levels = [[p.subs({name: 0}) for p in row] for row in levels]


def _levels(equations: dict[Monomial, Poly]) -> list[list[Poly]]:
    """The coefficients of the monomials in groups, the highest first.

    The monomials of a group have one degree, and differ in the last two variables only.
    """
    levels: dict[Monomial, list[Poly]] = {}
    for m in sorted(equations, key=graded, reverse=True):
        levels.setdefault((sum(m), *m[:-2]), []).append(equations[m])
    return list(levels.values())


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
                place = times(start, shift)
                found[place] = found[place] + factor * d if place in found else factor * d
    return found
