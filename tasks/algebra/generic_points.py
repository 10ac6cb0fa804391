"""The generic point of an irreducible set: its coordinates as elements of a function field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, Scalar, common_denominator
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    from_univariate,
    graded_ring,
    lex_ring,
    move,
    used_variables,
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


def generic_point(
    prime: Ideal, field: NumberField, parameters: Sequence[str]
) -> GenericPoint | None:
    """The general point of a prime ideal, for general values of the parameters.

    The result is None if the prime has points over special values of the parameters only.
    """
    unknowns = [v for v in prime.variables if v not in (*parameters, *field.names)]
    equations = [p for p in prime.generators if not set(used_variables(p)) <= set(field.names)]
    leads = [used_variables(prime.ring.term(1, p.monomial(0))) for p in equations]
    if all(
        p.total_degree() == 1 and v in unknowns for p, (v, *_) in zip(equations, leads, strict=True)
    ):
        solved = {v: p for p, (v,) in zip(equations, leads, strict=True)}
        free = tuple(v for v in unknowns if v not in solved)
        return _graph(FunctionField.over(field, [*free, *parameters]), solved, free)
    if (
        not parameters
        and not field.generators
        and points.is_finite(prime)
        and len(points.staircase(prime)) == 2
    ):
        return point_over_rationals(*points.solve(prime))
    if (chosen := _free_unknowns(prime, unknowns, parameters)) is None:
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


def _graph(
    scalars: FunctionField, solved: Mapping[str, Poly], free: tuple[str, ...]
) -> GenericPoint:
    """Each equation is linear in its unknown, and holds no other of these unknowns."""
    values = {name: scalars.generator(name) for name in free}
    for name, p in solved.items():
        constant, slope = map(scalars, coefficients(p, name))
        values[name] = -constant / slope
    return GenericPoint(scalars, values, free)


def _free_unknowns(
    prime: Ideal, unknowns: Sequence[str], parameters: Sequence[str]
) -> tuple[str, ...] | None:
    """A transcendence basis over the field of the parameters, from the leading ideal over it."""
    bound = [v for v in prime.variables if v not in parameters]
    basis = singular.block_basis(prime, bound, parameters) if parameters else prime.generators
    ring = graded_ring(*bound)
    leading = Ideal.of(
        bound,
        (
            ring.term(1, ring.from_dict({m[: len(bound)]: 1 for m in p.monoms()}).monomial(0))
            for p in basis
        ),
    )
    if leading.is_unit:
        return None
    return singular.independent_sets(leading)[0]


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
    if transcendental:
        basis = singular.lex_basis_over(prime, order, transcendental)
    else:
        basis = singular.block_basis(prime, *([name] for name in order))
    minimal = {next(v for v in order if degree(p, v) > 0): p for p in basis}
    scalars = FunctionField.over(field, transcendental)
    values = {name: scalars.generator(name) for name in free}
    for name in reversed(bound):
        *lower, lead = (scalars.evaluate(c, values) for c in coefficients(minimal[name], name))
        lower = [c / lead for c in lower]
        if len(lower) == 1:
            values[name] = -lower[0]
            continue
        # The generator is the unknown times a common denominator, which makes it integral.
        root, scale = f"w{len(scalars.relations)}", scalars(common_denominator(lower))
        ring = lex_ring(root, *scalars.ring.names())
        parts = [(c * scale ** (len(lower) - j)).numerator for j, c in enumerate(lower)]
        monic = from_coefficients([*(move(c, ring) for c in parts), ring.constant(1)], ring.gen(0))
        scalars = FunctionField({root: monic, **scalars.relations}, transcendental)
        values = {v: scalars.take(value) for v, value in values.items()}
        values[name] = scalars.generator(root) / scalars.take(scale)
    return GenericPoint(scalars, values, free)
