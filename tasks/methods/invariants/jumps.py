"""The sets of parameters on which linear equations have more solutions than around them."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, generic_point
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import prime_components
from darboux.tasks.algebra.polynomials import Poly, move, used_variables
from darboux.tasks.methods.invariants.elimination import SolverBranch


@dataclass(frozen=True)
class Jump:
    """An irreducible set, with the dimension of the solutions at its general point."""

    prime: Ideal
    solutions: int


# The exact dimension of the solutions at a point, or 0 if it is at most the given number.
Count: TypeAlias = Callable[[GenericPoint, int], int]


def lies_on(prime: Ideal, field: FunctionField, values: Mapping[str, Scalar]) -> bool:
    """Whether a point satisfies the equations."""
    return not any(field.evaluate(p, values) for p in prime.generators)


def general_point(prime: Ideal, numbers: NumberField) -> GenericPoint:
    """That of a prime ideal, in which every variable counts as an unknown."""
    point = generic_point(prime, numbers, ())
    assert point is not None
    return point


def jumps(
    branches: Iterable[SolverBranch], count: Count, numbers: NumberField, engines: Engines
) -> list[Jump]:
    """The sets of the wanted unknowns that have more solutions than each larger one in the list.

    The solutions at any other point of a branch are limits of those on a listed set.
    """
    leaves = {
        _key(leaf): leaf for branch in branches for leaf in branch.leaves(until_determined=False)
    }
    sets = [pair for leaf in leaves.values() for pair in _sets(leaf, numbers, engines)]
    found: list[Jump] = []
    for point, prime in sorted(sets, key=lambda pair: -len(pair[0].field.free)):
        around = (j.solutions for j in found if lies_on(j.prime, point.field, point.values))
        inherited = max(around, default=0)
        if (solutions := count(point, inherited)) > inherited:
            found.append(Jump(prime(), solutions))
    return found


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
            yield general_point(prime, numbers), functools.partial(lambda same: same, prime)
