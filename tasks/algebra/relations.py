"""Linear relations among polynomials, over a number field with parameters in general position."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.linear import LinearSpan, kernel
from darboux.tasks.algebra.polynomials import Poly, move, primitive

Monomial: TypeAlias = tuple[int, ...]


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
    columns: Sequence[Poly], field: NumberField, parameters: Sequence[str]
) -> Iterator[dict[int, Poly]]:
    """The `kernel` for parameters in general position, with its denominators cleared.

    The coefficients are polynomials in the parameters and the generators, in the ring of the
    columns.
    """
    if not (parameters and columns):
        yield from kernel(columns, field)
        return
    ring, scalars = columns[0].context(), FunctionField.over(field, parameters)
    names = [name for name in ring.names() if name not in (*parameters, *field.names)]
    entries = (collect(field.reduce(column), names) for column in columns)
    vectors = ({m: scalars(c) for m, c in entry.items()} for entry in entries)
    for relation in LinearSpan(scalars).relations(vectors):
        values = cleared(list(relation.values()))
        yield {j: move(c, ring) for j, c in zip(relation, values, strict=True)}


def combination(relation: Mapping[int, Poly], values: Sequence[Poly], field: NumberField) -> Poly:
    """The sum of the values, each times its coefficient in the relation."""
    terms = (c * values[j] for j, c in relation.items())
    return field.reduce(sum(terms, values[0].context().constant(0)))
