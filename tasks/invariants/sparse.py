"""Polynomials in the variables of a system over a `FunctionField`, and relations among them."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from flint import fmpq_mat

from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared, common_denominator
from darboux.tasks.algebra.polynomials import Poly, Ring, constant_value, content
from darboux.tasks.algebra.relations import Monomial

Sparse: TypeAlias = dict[Monomial, Scalar]  # the coefficients that are not zero
Relation: TypeAlias = dict[int, Scalar]  # likewise, by the position of a vector


def graded(monomial: Monomial) -> tuple[int, Monomial]:
    """The key that orders monomials: by degree, and then lexicographically."""
    return sum(monomial), monomial


def of_degree(count: int, degree: int) -> list[Monomial]:
    """The monomials of one degree in `count` variables, ascending."""
    choices = itertools.combinations_with_replacement(range(count), degree)
    return sorted(tuple(map(choice.count, range(count))) for choice in choices)


def up_to_degree(count: int, degree: int) -> list[Monomial]:
    """The monomials of at most this degree, ascending."""
    return [m for d in range(degree + 1) for m in of_degree(count, d)]


def times(a: Monomial, b: Monomial) -> Monomial:
    """The product of two monomials."""
    return tuple(map(int.__add__, a, b))


def degree_of(p: Sparse) -> int:
    """The total degree, and -1 for zero."""
    return max(map(sum, p), default=-1)


def part(p: Sparse, degree: int) -> Sparse:
    """The terms of one degree."""
    return {m: c for m, c in p.items() if sum(m) == degree}


def summed(terms: Iterable[tuple[Monomial, Scalar]]) -> Sparse:
    """The polynomial with these terms, in which a monomial may come more than once."""
    total: Sparse = {}
    for m, c in terms:
        total[m] = total[m] + c if m in total else c
    return {m: c for m, c in total.items() if c}


def add(*polynomials: Sparse) -> Sparse:
    """The sum."""
    return summed(term for p in polynomials for term in p.items())


def scaled(p: Sparse, factor: Scalar | int) -> Sparse:
    """The product with a number."""
    return {m: c * factor for m, c in p.items()} if factor else {}


def subtract(p: Sparse, q: Sparse) -> Sparse:
    """The difference."""
    return add(p, scaled(q, -1))


def multiply(p: Sparse, q: Sparse) -> Sparse:
    """The product."""
    return summed((times(a, b), c * d) for a, c in p.items() for b, d in q.items())


def partial(p: Sparse, j: int) -> Sparse:
    """The derivative by the variable j."""
    return {(*m[:j], m[j] - 1, *m[j + 1 :]): c * m[j] for m, c in p.items() if m[j]}


def lifted(p: Sparse, field: FunctionField) -> Sparse:
    """The same polynomial over a larger field."""
    return {m: c if c.field is field else field.take(c) for m, c in p.items()}


def widened(p: Sparse, power: int = 0) -> Sparse:
    """The product with a power of one more variable."""
    return {(*m, power): c for m, c in p.items()}


def tidying(p: Sparse) -> Scalar:
    """The factor that gives p coprime whole coefficients, of which the leading one is rational."""
    factor = p[max(p, key=graded)].inverse()
    values = [c * factor for c in p.values()]
    return factor * factor.field(common_denominator(values) / content(*cleared(values)))


def whole(polynomials: Sequence[Sparse], ring: Ring, convert: Callable[[Poly], Poly]) -> list[Poly]:
    """The polynomials, all times one factor that clears their denominators.

    The ring begins with the variables, and `convert` takes a coefficient into it.
    """
    values = iter(cleared([c for p in polynomials for c in p.values()]))

    def term(m: Monomial) -> Poly:
        return convert(next(values)) * ring.term(1, (*m, *[0] * (ring.nvars() - len(m))))

    return [sum(map(term, p), ring.constant(0)) for p in polynomials]


def key_of(p: Sparse) -> str:
    """A text that equal polynomials share, and no others."""
    return str([(m, p[m].to_json()) for m in sorted(p)])


class SparseSpan:
    """The span of the vectors that were added, each with its position in the order of adding."""

    def __init__(self, field: FunctionField, vectors: Iterable[Sparse] = ()) -> None:
        self._field, self._count = field, 0
        self._pivots: dict[Monomial, tuple[Sparse, Sparse]] = {}
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self._pivots)

    @property
    def leading(self) -> set[Monomial]:
        """The greatest monomials of its members."""
        return set(self._pivots)

    def add(self, vector: Sparse) -> Relation | None:
        """None if the vector is independent of those before it, and else its relation.

        In the relation it has the coefficient 1. The others are independent vectors.
        """
        vector = dict(vector)
        record: Sparse = {(self._count,): self._field.one}
        self._count += 1
        while vector and (lead := max(vector, key=graded)) in self._pivots:
            factor = -vector[lead]
            _add_multiple(vector, self._pivots[lead][0], factor)
            _add_multiple(record, self._pivots[lead][1], factor)
        if not vector:
            return {j: c for (j,), c in record.items()}
        inverse = vector[lead].inverse()
        self._pivots[lead] = scaled(vector, inverse), scaled(record, inverse)
        return None


def _add_multiple(vector: Sparse, other: Sparse, factor: Scalar) -> None:
    for m, c in other.items():
        if m not in vector:
            vector[m] = c * factor
        elif total := vector[m] + c * factor:
            vector[m] = total
        else:
            del vector[m]


def relations(field: FunctionField, columns: Sequence[Sparse]) -> list[Relation]:
    """The reduced basis of the linear relations: one for each column that depends on earlier ones.

    >>> Q = FunctionField({}, ())
    >>> [{j: c.rational for j, c in r.items()} for r in relations(Q, [{(1,): Q(2)}, {(1,): Q(6)}])]
    [{1: 1, 0: -3}]
    """
    if all(c.rational is not None for column in columns for c in column.values()):
        return list(_rational_relations(field, columns))
    return [relation for relation in map(SparseSpan(field).add, columns) if relation]


def _rational_relations(field: FunctionField, columns: Sequence[Sparse]) -> Iterator[Relation]:
    rows = {m: i for i, m in enumerate({m for column in columns for m in column})}
    matrix = fmpq_mat(len(rows), len(columns))
    for j, column in enumerate(columns):
        for m, c in column.items():
            matrix[rows[m], j] = constant_value(c.numerator)
    reduced, rank = matrix.rref()
    pivots: list[int] = []
    for j in range(len(columns)):
        if len(pivots) < rank and reduced[len(pivots), j]:
            pivots.append(j)
        else:
            others = {k: field(-reduced[i, j]) for i, k in enumerate(pivots) if reduced[i, j]}
            yield {j: field.one} | others
