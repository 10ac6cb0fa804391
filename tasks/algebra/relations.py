"""Linear relations among polynomials, over a number field with parameters in general position."""

from collections.abc import Iterator, Mapping, Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.linear import LinearSpan, kernel
from darboux.tasks.algebra.polynomials import Poly, collect, move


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
