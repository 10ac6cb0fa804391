"""The generic point of an irreducible set: its coordinates as elements of a function field."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import points, singular, univariates
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    from_univariate,
    graded_ring,
    leading_term,
    lex_ring,
    move,
    solved_for,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.subfields import canonical_point


@dataclass(frozen=True)
class GenericPoint:
    """The general point of an irreducible set, with coordinates in a function field.

    It stands for its conjugates too. The field is free on the parameters and on `free`.
    """

    field: FunctionField
    values: Mapping[str, Scalar]
    free: tuple[str, ...]  # the unknowns that take any value
    # The algebraic generators that the point needs, oldest first, as polynomials in the unknowns.
    added: Mapping[str, Poly] = dataclasses.field(default_factory=dict)
    _known: dict[str, Scalar] = dataclasses.field(default_factory=dict, init=False, compare=False)

    def value(self, p: Poly) -> Scalar:
        """That of a polynomial in the unknowns and the generators of the field."""
        if (text := str(p)) not in self._known:
            self._known[text] = self.field.evaluate(p, self.values)
        return self._known[text]

    def lies_on(self, ideal: Ideal) -> bool:
        """Whether it satisfies the equations."""
        return not any(map(self.value, ideal.generators))

    def lifted(self, p: Poly, ring: Ring) -> Poly:
        """A polynomial over the field, with the unknowns in place of the added generators."""
        return substitute(p, self.added, ring)


def general_member(locus: Ideal, field: NumberField) -> GenericPoint:
    """The generic point of a set of parameters. Its `field` is that of the functions on the locus.

    The free parameters are chosen so that the others need few roots.
    """
    names, found = _unknowns(locus, field), []
    if (solved := _solved_in_turn(locus, field)) and len(solved) < len(names):
        return _adjoined(locus, field, solved, tuple(v for v in names if v not in solved), ())
    for j in range(max(len(names), 1)):
        turned = Ideal.of([*names[j:], *names[:j], *field.names], locus.generators)
        point = generic_point(singular.groebner(turned) if j else locus, field, ())
        assert point is not None  # there are no further parameters that it could lie above
        point = dataclasses.replace(point, free=tuple(v for v in names if v in point.free))
        if not (point.free and point.added):
            return point
        found.append(point)
    return min(found, key=lambda point: len(str(point.field.relations)))


def _solved_in_turn(locus: Ideal, field: NumberField) -> dict[str, Poly] | None:
    """An equation for each bound unknown, if a curved locus is a graph over a hypersurface.

    Most are, and that needs no engine.
    """
    left, solved = [p for p in locus.generators if not field.has(p)], dict[str, Poly]()
    if all(p.total_degree() == 1 for p in left):
        return None
    while left:
        if not field.has(common := functools.reduce(Poly.gcd, left)):
            sizes = {
                v: (degree(common, v), coefficients(common, v)[-1].total_degree())
                for v in reversed(used_variables(common))
                if v not in field.names
            }
            return solved | {min(sizes, key=sizes.__getitem__): common}
        pairs = ((v, p) for p in left for v in used_variables(p) if v not in field.names)
        graphs = ((v, p, value) for v, p in pairs if (value := solved_for(p, v)) is not None)
        if (graph := next(graphs, None)) is None:
            return None
        name, solved[graph[0]], value = graph
        others = (substitute(p, {name: value}, field.ring(*_unknowns(locus, field))) for p in left)
        left = [p for p in map(field.reduce, others) if p]
    return solved


def _unknowns(locus: Ideal, field: NumberField) -> list[str]:
    return [name for name in locus.variables if name not in field.names]


def generic_point(
    prime: Ideal, field: NumberField, parameters: Sequence[str]
) -> GenericPoint | None:
    """The general point of a prime ideal, for general values of the parameters.

    The result is None if the prime has points over special values of the parameters only.
    """
    unknowns = [v for v in prime.variables if v not in (*parameters, *field.names)]
    if (
        not parameters
        and not field.generators
        and points.is_finite(prime)
        and len(points.staircase(prime)) == 2
    ):
        return _with_square_root(prime)
    if (chosen := _free_unknowns(prime, parameters)) is None:
        return None
    return _by_tower(prime, field, unknowns, chosen, parameters)


def point_over_rationals(point: points.Point) -> GenericPoint:
    """The point over the smallest field that holds its coordinates."""
    point = canonical_point(point.minimal_polynomial, dict(sorted(point.coordinates().items())))
    root, minimal = lex_ring("w0").gen(0), point.minimal_polynomial
    relation = from_univariate(minimal / minimal.leading_coefficient(), root)
    scalars = FunctionField({"w0": relation} if point.degree > 1 else {}, ())
    values = {v: scalars(from_univariate(p, root)) for v, p in point.numerators.items()}
    return GenericPoint(scalars, values, ())


def _with_square_root(prime: Ideal) -> GenericPoint:
    """A pair of conjugate points. A coordinate that is not rational is linear in the root."""
    point = point_over_rationals(*points.solve(prime))
    (root,) = point.field.relations
    name, value = next(pair for pair in point.values.items() if pair[1].rational is None)
    constant, slope = (move(c, prime.ring) for c in coefficients(value.numerator, root))
    return dataclasses.replace(point, added={root: (variable(prime.ring, name) - constant) / slope})


def _free_unknowns(prime: Ideal, parameters: Sequence[str]) -> tuple[str, ...] | None:
    """A transcendence basis over the field of the parameters, from the leading ideal over it."""
    bound = [v for v in prime.variables if v not in parameters]
    basis = singular.in_blocks(prime, bound, parameters)
    ring = graded_ring(*bound)
    leading = Ideal.of(bound, (ring.term(1, leading_term(p, bound)[0]) for p in basis))
    return None if leading.is_unit else independent_sets(leading)[0]


def _by_tower(
    prime: Ideal,
    field: NumberField,
    unknowns: Sequence[str],
    free: tuple[str, ...],
    parameters: Sequence[str],
) -> GenericPoint:
    """Over the free variables the ideal is maximal. So its lexicographic basis has, for each
    unknown, the minimal polynomial over the later ones."""
    bound, transcendental = [v for v in unknowns if v not in free], [*free, *parameters]
    order = [*bound, *field.names]
    equations = [p for p in prime.generators if not set(used_variables(p)) <= set(field.names)]
    if all(p.total_degree() == 1 and used_variables(p)[0] in bound for p in equations):
        basis = equations  # solved already
    elif transcendental:
        basis = singular.lex_basis_over(prime, order, transcendental)
    else:
        basis = singular.block_basis(prime, *([name] for name in order))
    minimal = {next(v for v in order if degree(p, v) > 0): p for p in basis}
    return _adjoined(prime, field, {name: minimal[name] for name in bound}, free, parameters)


def _adjoined(
    prime: Ideal,
    field: NumberField,
    minimal: Mapping[str, Poly],
    free: tuple[str, ...],
    parameters: Sequence[str],
) -> GenericPoint:
    """From the minimal polynomial of each unknown over the later ones and the free ones."""
    scalars = FunctionField.over(field, [*free, *parameters])
    values = {name: scalars.generator(name) for name in free}
    added = {}
    for name in reversed(list(minimal)):
        p = scalars.evaluate(minimal[name], values | {name: scalars.generator(SPARE)})
        monic = univariates.monic(p)
        root = univariates.adjoin(monic)
        if root.field is not scalars:
            scalars, scale = root.field, move(monic.denominator, prime.ring)
            added[scalars.tower.names[0]] = variable(prime.ring, name) * scale
        values = {v: scalars.take(value) for v, value in values.items()} | {name: root}
    return GenericPoint(scalars, values, free, added)
