"""Kernels and ranks over every field of Darboux.

A matrix is given by its columns, and by the field that it is `over`:

    over            an entry is
    RATIONALS       a rational number
    NumberField     a polynomial in the generators
    FunctionField   a `Scalar`
    Place           an integer, which stands for its residue modulo the prime
    Coefficients    whatever that computes with, such as an element of a finite field

A column is a list of entries, or a mapping that may leave out the zeros. Over a number field or a
place it may be a polynomial, whose coefficients are the entries.

`kernel` and `rank` choose among four ways to eliminate, which all give the same result:

    FLINT's matrices   for rational numbers and residues
    `_PackedSpan`      for polynomials, which FLINT subtracts as sparse vectors
    `echelon`          for lists of `Scalar`s, where small pivots keep the fractions short
    `LinearSpan`       for all else; it also takes vectors one at a time
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias, cast

from flint import fmpq, fmpq_mat, fmpq_poly, fq_default_ctx, nmod, nmod_mat, nmod_mpoly, nmod_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, Matrix, Scalar
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.residues import Place

Entry: TypeAlias = Any  # see the table above
Vector: TypeAlias = dict[Any, Entry]  # the entries that are not zero, by keys that have an order
Entries: TypeAlias = Sequence[Entry] | Mapping[Any, Entry]
Column: TypeAlias = Entries | Poly | nmod_mpoly
Relation: TypeAlias = dict[int, Entry]  # the coefficients that are not zero, by column


@dataclass(frozen=True)
class Coefficients:
    """The arithmetic of the entries: what elimination needs beyond sums and products.

    `reduce` gives the normal form of an entry, which is false just for zero. `inverse` may give
    None for a polynomial that is too costly to invert. The elimination then makes no fractions.
    """

    one: Entry
    reduce: Callable[[Entry], Entry]
    inverse: Callable[[Entry], Entry | None]

    @classmethod
    def of(cls, over: "Over") -> "Coefficients":
        """Those of a field."""
        if isinstance(over, NumberField):
            return cls(over.ring().constant(1), over.reduce, over.inverse)
        if isinstance(over, FunctionField):
            return cls(over.one, lambda c: c, Scalar.inverse)
        if isinstance(over, Place):
            prime = over.prime
            return cls(1, lambda c: c % prime, lambda c: int(1 / nmod(c, prime)))
        return over

    @classmethod
    def of_finite_field(cls, field: fq_default_ctx) -> Self:
        """FLINT's zero of a finite field is true, so it is replaced by Python's."""
        return cls(field.one(), lambda c: 0 if c == 0 else c, lambda c: field.one() / c)

    def scaled(self, vector: Mapping[Any, Entry], factor: Entry) -> Vector:
        """The product of a vector with a number."""
        return {key: value for key, c in vector.items() if (value := self.reduce(c * factor))}


RATIONALS = Coefficients(fmpq(1), fmpq, lambda c: 1 / c)
Over: TypeAlias = NumberField | FunctionField | Place | Coefficients


def kernel(columns: Sequence[Column], over: Over) -> Iterator[Relation]:
    """The reduced basis of the linear relations between the columns.

    There is one for each column that depends on those before it. It holds that column, with the
    coefficient 1, and independent earlier ones.

    >>> list(kernel([[1, 2], [0, 1], [3, 7]], RATIONALS))
    [{2: 1, 0: -3, 1: -1}]
    >>> list(kernel([[1, 2], [3, 1]], Place(5, {})))
    [{1: 1, 0: 2}]
    """
    if not columns:
        return iter(())
    if isinstance(over, NumberField) and isinstance(columns[0], Poly):
        return _of_polynomials(columns, over)
    if isinstance(over, Place) and isinstance(columns[0], nmod_mpoly):
        return _of_modular_polynomials(columns, over)
    if (matrix := _for_flint(columns, over)) is not None:
        return _of_flint_matrix(matrix, over)
    if isinstance(over, FunctionField) and isinstance(columns[0], Sequence):
        rows, pivots = echelon(list(zip(*columns, strict=True)), len(columns))
        return _read_off(lambda i, j: rows[i][j], len(pivots), len(columns), over.one)
    return LinearSpan(over).relations(cast(Sequence[Entries], columns))


def rank(vectors: Sequence[Column], over: Over) -> int:
    """The dimension of the span of some columns. They may as well be the rows of a matrix."""
    if not vectors:
        return 0
    if isinstance(over, NumberField) and isinstance(vectors[0], Poly):
        return len(vectors) - len(list(kernel(vectors, over)))
    if (matrix := _for_flint(vectors, over)) is not None:
        return int(matrix.rank())
    if isinstance(over, FunctionField) and isinstance(vectors[0], Sequence):
        return len(echelon(vectors, len(vectors[0]))[1])
    return sum(1 for _ in independent(cast(Sequence[Entries], vectors), over))


def independent(vectors: Iterable[Entries], over: Over) -> Iterator[int]:
    """The positions of the lists or mappings that do not depend on those before them, lazily."""
    span = LinearSpan(over)
    return (j for j, vector in enumerate(vectors) if span.add(vector, {}) is None)


def characteristic(
    number: Callable[[int], Entry], matrix: Sequence[Sequence[Entry]]
) -> list[Entry]:
    """The characteristic polynomial over any field, by the recursion of Faddeev and LeVerrier.

    `number` takes an integer into the field. The constant coefficient comes first.
    """
    span, zero, found = range(len(matrix)), number(0), [number(1)]
    power = [[zero for _ in span] for _ in span]
    for step in span:
        for i in span:
            power[i][i] = power[i][i] + found[-1]
        power = [[sum((row[k] * power[k][j] for k in span), zero) for j in span] for row in matrix]
        found.append(-sum((power[i][i] for i in span), zero) / number(step + 1))
    return found[::-1]


class LinearSpan:
    """The span of the lists or mappings that were added, by sparse elimination.

    The greatest key of a vector is eliminated first.
    """

    def __init__(self, over: Over, vectors: Iterable[Entries] = ()) -> None:
        self._arithmetic, self._count = Coefficients.of(over), 0
        # By leading key: the leading entry unless it is 1, the other entries, and the source.
        self._pivots: dict[Any, tuple[Poly | None, Vector, Vector]] = {}
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self._pivots)

    @property
    def leading(self) -> set[Any]:
        """The greatest keys of its members."""
        return set(self._pivots)

    def add(self, column: Entries, source: Vector | None = None) -> Vector | None:
        """None if the vector is independent of those before it, and else its relation.

        The relation is that of `kernel`, by the positions in the order of adding. If each vector is
        given as the image of a `source` under a linear map, it is that combination of the sources.
        """
        arithmetic = self._arithmetic
        vector = {key: value for key, c in _entries(column) if (value := arithmetic.reduce(c))}
        source = {self._count: arithmetic.one} if source is None else dict(source)
        self._count += 1
        while vector:
            lead = max(vector)
            entry = vector.pop(lead)
            if lead not in self._pivots:
                self._pivots[lead] = self._pivot(entry, vector, source)
                return None
            scale, other, its_source = self._pivots[lead]
            if scale is not None:
                vector, source = arithmetic.scaled(vector, scale), arithmetic.scaled(source, scale)
            self._add_multiple(vector, other, factor := -entry)
            self._add_multiple(source, its_source, factor)
            if scale is not None:
                vector, source = _without_common_factor(vector, source)
        return source

    def relations(self, columns: Iterable[Entries]) -> Iterator[Relation]:
        """The `kernel` of columns that are made as they are needed, and are never held densely."""
        return filter(None, map(self.add, columns))

    def _pivot(
        self, entry: Entry, vector: Vector, source: Vector
    ) -> tuple[Poly | None, Vector, Vector]:
        arithmetic = self._arithmetic
        if (inverse := arithmetic.inverse(entry)) is None:
            return entry, vector, source
        return None, arithmetic.scaled(vector, inverse), arithmetic.scaled(source, inverse)

    def _add_multiple(self, vector: Vector, other: Vector, factor: Entry) -> None:
        reduce = self._arithmetic.reduce
        for key, c in other.items():
            if total := reduce(vector.pop(key) + c * factor if key in vector else c * factor):
                vector[key] = total


def _entries(column: Column) -> Iterable[tuple[Any, Entry]]:
    if isinstance(column, Poly | nmod_mpoly):
        return column.terms()
    return column.items() if isinstance(column, Mapping) else enumerate(column)


def _without_common_factor(vector: Vector, source: Vector) -> tuple[Vector, Vector]:
    if not (entries := [*vector.values(), *source.values()]):
        return vector, source
    common = functools.reduce(Poly.gcd, entries)
    return {k: c / common for k, c in vector.items()}, {k: c / common for k, c in source.items()}


def echelon(given: Sequence[Any], width: int) -> tuple[Matrix, list[int]]:
    """The reduced echelon form of rows of `Scalar`s, and the columns of its pivots.

    The pivots are sought in the first `width` columns. Further columns are right sides.
    """
    rows, pivots = [list(row) for row in given], list[int]()
    for column in range(width):
        top = len(pivots)
        usable = [j for j in range(top, len(rows)) if rows[j][column]]
        if not usable:
            continue
        best = min(usable, key=lambda j: _size(rows[j][column]))
        rows[top], rows[best] = rows[best], rows[top]
        inverse = rows[top][column].inverse()
        pivot = rows[top] = [entry * inverse for entry in rows[top]]
        for j, row in enumerate(rows):
            if j != top and (factor := -row[column]):
                rows[j] = [a + b * factor if b else a for a, b in zip(row, pivot, strict=True)]
        pivots.append(column)
    return rows, pivots


def _size(value: Scalar) -> tuple[int, int]:
    return int(value.numerator.total_degree()), len(value.numerator)


def _for_flint(columns: Sequence[Any], over: Over) -> fmpq_mat | nmod_mat | None:
    """FLINT's matrix with these columns, if the entries are residues or rational numbers."""
    if isinstance(over, FunctionField):
        if any(c.rational is None for column in columns for _, c in _entries(column)):
            return None
        columns = [{key: c.rational for key, c in _entries(column)} for column in columns]
    elif not (over is RATIONALS or isinstance(over, Place)):
        return None

    make: Callable[..., fmpq_mat | nmod_mat] = nmod_mat if isinstance(over, Place) else fmpq_mat
    modulus = [over.prime] if isinstance(over, Place) else []
    if isinstance(columns[0], Sequence):
        return make(list(map(list, columns)), *modulus).transpose()
    rows: dict[object, int] = {}
    entries = [
        (rows.setdefault(key, len(rows)), j, c)
        for j, column in enumerate(columns)
        for key, c in _entries(column)
    ]
    matrix = make(len(rows), len(columns), *modulus)
    for i, j, c in entries:
        matrix[i, j] = c
    return matrix


def _of_flint_matrix(matrix: Any, over: Over) -> Iterator[Relation]:
    reduced, count = matrix.rref()
    entry = over if isinstance(over, FunctionField) else int if isinstance(over, Place) else fmpq
    for relation in _read_off(lambda i, j: reduced[i, j], count, matrix.ncols(), 1):
        yield {j: entry(c) for j, c in relation.items()}


def _read_off(
    entry: Callable[[int, int], Entry], count: int, width: int, one: Entry
) -> Iterator[Relation]:
    """The kernel of a reduced echelon form of rank `count`, from its entries by row and column."""
    pivots: list[int] = []
    for j in range(width):
        if len(pivots) < count and entry(len(pivots), j):
            pivots.append(j)
        else:
            yield {j: one} | {k: -c for i, k in enumerate(pivots) if (c := entry(i, j))}


class _PackedSpan:
    """The span of polynomials over Q or modulo a prime. A univariate one records a combination."""

    def __init__(self, one: fmpq_poly | nmod_poly) -> None:
        self._one: Any = one
        self._pivots: dict[object, tuple[Any, Any]] = {}

    def add(self, vector: Any, position: int) -> Relation | None:
        """None if the polynomial is independent of those before it, and else its relation."""
        record = self._one.left_shift(position)
        while not vector.is_zero():
            lead, c = vector.monomial(0), vector.leading_coefficient()
            if (pivot := self._pivots.get(lead)) is None:
                self._pivots[lead] = vector * (inverse := 1 / c), record * inverse
                return None
            vector, record = vector - pivot[0] * c, record - pivot[1] * c
        return {j: c for j, c in enumerate(record.coeffs()) if c}


def _of_modular_polynomials(columns: Sequence[Column], place: Place) -> Iterator[Relation]:
    span = _PackedSpan(nmod_poly([1], place.prime))
    for j, column in enumerate(columns):
        if relation := span.add(column, j):
            yield {k: int(c) for k, c in relation.items()}


def _of_polynomials(columns: Sequence[Any], field: NumberField) -> Iterator[Relation]:
    """By elimination over Q, on the multiples of each column by a basis of the field."""
    basis, span = field.power_basis(columns[0].context()), _PackedSpan(fmpq_poly(1))
    for j, column in enumerate(columns):
        for k, multiplier in enumerate(basis):
            if rational := span.add(field.reduce(column * multiplier), j * len(basis) + k):
                found: Relation = {}
                for position, c in rational.items():
                    index, power = divmod(position, len(basis))
                    found[index] = basis[power] * c + found.get(index, 0)
                yield found
                break
