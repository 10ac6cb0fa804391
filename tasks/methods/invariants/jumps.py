"""The sets of cofactors and parameters that have more Darboux polynomials than those around them.

The equations are bilinear in the polynomial and its cofactor. So this is no question for
`algebra.rank_drops`, whose Gröbner bases would hold each term of the cofactor as a parameter.
"""

import functools
from collections.abc import Callable, Iterator, Sequence

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.generic_points import GenericPoint, generic_point
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import prime_components
from darboux.tasks.algebra.polynomials import Poly, monomials_up_to, move, used_variables
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.invariants import ansatz
from darboux.tasks.methods.invariants.elimination import SolverBranch
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.modular import ModularFlow
from darboux.tasks.methods.invariants.symmetries import affine_symmetries


def jumps(system: System, degree: int, engines: Engines) -> list[Ideal]:
    """Their primes, in the coefficients k0, k1, … of `Flow.cofactor_monomials` backwards.

    The polynomials at any other point are limits of those on a listed set.
    """
    flow, monomials = Flow.of(system), monomials_up_to(system.dimension, degree)
    numbers = FunctionField(flow.field.relations, (), system.variables)
    forms, unknown = list(map(flow.field.monomial, monomials)), flow.cofactor_monomials[::-1]
    symmetries = affine_symmetries(flow)
    branches = ansatz.branches(flow, forms, [], flow.field.zero, unknown, numbers, symmetries)
    leaves = {_key(leaf): leaf for b in branches for leaf in b.leaves(until_determined=False)}
    sets = [pair for leaf in leaves.values() for pair in _sets(leaf, system.field, engines)]
    found: list[tuple[Ideal, int]] = []  # each with the dimension of its polynomials
    for point, prime in sorted(sets, key=lambda pair: -len(pair[0].free)):
        if not (special := Flow.of(system, point)).denominator:
            continue
        inherited = max((count for other, count in found if point.lies_on(other)), default=0)
        terms = ((m, special.field.take(point.values[f"k{j}"])) for j, m in enumerate(unknown))
        reduction, cofactor = ModularFlow(special), special.field.polynomial(terms)
        may_jump = reduction.nullity(monomials, cofactor) > inherited
        if may_jump and (count := len(reduction.kernel(monomials, cofactor))) > inherited:
            found.append((prime(), count))
    return [prime for prime, _ in found]


def _key(leaf: SolverBranch) -> str:
    """A text that leaves with the same projection often share."""
    polynomials = (*leaf.values, *leaf.equations, *leaf.field.relations.values())
    return str([leaf.unknowns.wanted, *map(str, polynomials)])


def _sets(
    leaf: SolverBranch, numbers: NumberField, engines: Engines
) -> Iterator[tuple[GenericPoint, Callable[[], Ideal]]]:
    """The projections of the components of a leaf: the general point of each, and its ideal."""
    wanted, ring = leaf.unknowns.wanted, leaf.unknowns.ring(leaf.field)
    relations = [move(p, ring) for p in leaf.field.relations.values()]
    graph = leaf.graph

    def ideal(equations: Sequence[Poly], *more: str) -> Ideal:
        used = {*more, *(v for p in equations for v in used_variables(p))}
        return Ideal.of([v for v in ring.names() if v in used], equations)

    def projected(equations: Sequence[Poly]) -> Ideal:
        whole = ideal([*equations, *graph], *wanted)
        others = [v for v in whole.variables if v not in (*wanted, *numbers.names)]
        return engines.groebner(whole, others)

    if not leaf.active:
        free = tuple(name for name, p in zip(wanted, graph, strict=True) if p.is_zero())
        field = FunctionField(leaf.field.relations, free)
        values = dict(zip(wanted, leaf.wanted(field), strict=True))
        yield GenericPoint(field, values, free), functools.partial(projected, relations)
        return
    equations = ideal([*leaf.equations, *relations])
    units = [p for p in leaf.units if set(used_variables(p)) <= set(equations.variables)]
    for component in prime_components(equations, engines):
        if not any(p.is_zero() for p in singular.reduce(units, component)):
            prime = projected(component.generators)
            point = generic_point(prime, numbers, ())
            assert point is not None  # there are no further parameters that it could lie above
            yield point, functools.partial(lambda same: same, prime)
