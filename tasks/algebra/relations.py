"""Linear relations among polynomials, over a number field with parameters in general position."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.polynomials import Poly, move, primitive

Monomial: TypeAlias = tuple[int, ...]
Relation: TypeAlias = dict[int, Poly]  # the non-zero coefficients, by the position of the column


def collect(p: Poly, names: Sequence[str]) -> dict[Monomial, Poly]:
    """The coefficients of the monomials in some variables, in the ring of p."""
    ring = p.context()
    places = [ring.variable_to_index(name) for name in names]
    parts: dict[Monomial, dict[Monomial, fmpq]] = {}
    for monomial, c in p.terms():
        rest = tuple(0 if j in places else e for j, e in enumerate(monomial))
        parts.setdefault(tuple(int(monomial[j]) for j in places), {})[rest] = c
    return {monomial: ring.from_dict(part) for monomial, part in parts.items()}


def without_content(p: Poly, *names: str) -> Poly:
    """p divided by the greatest common divisor of its coefficients in some variables."""
    return primitive(p / functools.reduce(Poly.gcd, collect(p, names).values()))


def relations(
    columns: Sequence[Poly], field: NumberField, parameters: Sequence[str] = ()
) -> Iterator[Relation]:
    """One relation for each column that depends on those before it: together a basis.

    A relation holds that column and independent earlier ones only. Its coefficients are
    polynomials in the parameters and the generators, in the ring of the columns.
    """
    if not columns:
        return iter(())
    if parameters:
        return _with_parameters(columns, field, parameters)
    return _over_numbers(columns, field)


def combination(relation: Relation, values: Sequence[Poly], field: NumberField) -> Poly:
    """The sum of the values, each times its coefficient in the relation."""
    terms = (c * values[j] for j, c in relation.items())
    return field.reduce(sum(terms, values[0].context().constant(0)))


def _over_numbers(columns: Sequence[Poly], field: NumberField) -> Iterator[Relation]:
    """Elimination over Q on the multiples of each column by a basis of the field.

    A polynomial is FLINT's sparse vector, and a univariate one records the combination.
    """
    basis = field.power_basis(columns[0].context())
    pivots: dict[Monomial, tuple[Poly, fmpq_poly]] = {}
    for j, column in enumerate(columns):
        for k, multiplier in enumerate(basis):
            vector = field.reduce(column * multiplier)
            record = fmpq_poly(1).left_shift(j * len(basis) + k)
            while not vector.is_zero() and (pivot := pivots.get(vector.monomial(0))):
                c = vector.leading_coefficient()
                vector, record = vector - pivot[0] * c, record - pivot[1] * c
            if vector.is_zero():
                found: Relation = {}
                for place, c in enumerate(record.coeffs()):
                    if c:
                        index, power = divmod(place, len(basis))
                        found[index] = basis[power] * c + found.get(index, 0)
                yield found
                break
            c = vector.leading_coefficient()
            pivots[vector.monomial(0)] = (vector / c, record / c)


def _with_parameters(
    columns: Sequence[Poly], field: NumberField, parameters: Sequence[str]
) -> Iterator[Relation]:
    ring, scalars = columns[0].context(), FunctionField.over(field, parameters)
    names = [name for name in ring.names() if name not in (*parameters, *field.names)]
    entries = (collect(field.reduce(column), names) for column in columns)
    vectors = ({m: scalars(c) for m, c in entry.items()} for entry in entries)
    for relation in scalar_relations(vectors, scalars):
        values = cleared(list(relation.values()))
        yield {j: move(c, ring) for j, c in zip(relation, values, strict=True)}


def scalar_relations(
    columns: Iterable[Mapping[Monomial, Scalar]], scalars: FunctionField
) -> Iterator[dict[int, Scalar]]:
    """A basis of the linear relations between columns, each given by its non-zero entries."""
    # The key (0, j) records the multiple of column j, and sorts below every entry (1, monomial).
    pivots: dict[Monomial, dict[Monomial, Scalar]] = {}
    for j, column in enumerate(columns):
        vector = {(1, *m): c for m, c in column.items()}
        vector[0, j] = scalars.one
        while (lead := max(vector)) in pivots:
            factor = -vector[lead]
            for key, entry in pivots[lead].items():
                if total := vector.pop(key, scalars.zero) + entry * factor:
                    vector[key] = total
        if lead[0]:
            inverse = vector[lead].inverse()
            pivots[lead] = {key: entry * inverse for key, entry in vector.items()}
        else:
            yield {key[1]: entry for key, entry in vector.items()}
