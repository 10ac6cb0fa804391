"""The one solution of linear equations whose coefficients are polynomials modulo a prime ideal."""

import functools
import itertools
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flint import fmpq

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import independent, kernel
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import Poly, Ring, move, used_variables
from darboux.tasks.algebra.residues import Place

SparseRow: TypeAlias = dict[int, Poly]  # the non-zero entries, in the ring of the prime


def rows_of(columns: Mapping[int, Poly], count: int, ring: Ring) -> list[SparseRow]:
    """A row for each monomial in the first `count` variables. The others are those of the ring."""
    rows: dict[tuple[int, ...], dict[int, dict[tuple[int, ...], fmpq]]] = {}
    for j, column in columns.items():
        for m, c in column.terms():
            rows.setdefault(m[:count], {}).setdefault(j, {})[m[count:]] = c
    return [{j: ring.from_dict(entry) for j, entry in row.items()} for row in rows.values()]


def solution(
    rows: Sequence[SparseRow], width: int, prime: Ideal, field: NumberField, member: Place
) -> list[Poly]:
    """A solution in polynomials, given that the rank at the member is one less than the width.

    Only that many rows are used, so the caller must confirm the result.
    """
    remainder = Remainders(prime.variables, [p for p in prime.generators if p.total_degree() > 1])
    ordered = sorted(rows, key=_size)
    images = ({j: member(c) for j, c in row.items()} for row in ordered)
    chosen = itertools.islice(independent(images, member), width - 1)
    waiting, solved = eliminated([ordered[j] for j in chosen], remainder)
    free = sorted(set(range(width)) - {j for j, _ in solved})
    zero = prime.ring.constant(0)
    matrix = [[row.get(j, zero) for j in free] for row in waiting]
    values = dict(zip(free, _dense(matrix, prime, field), strict=True))
    for j, row in reversed(solved):
        values[j] = remainder(sum((c * values[i] for i, c in row.items()), zero))
    common = functools.reduce(Poly.gcd, values.values())
    return [remainder(values[j] / common) for j in range(width)]


def eliminated(
    rows: Sequence[SparseRow], remainder: Remainders
) -> tuple[list[SparseRow], list[tuple[int, SparseRow]]]:
    """The rows that are left by all rational pivots, and each pivot's unknown in the later ones."""
    waiting, solved = [dict(row) for row in rows if row], []
    while usable := [row for row in waiting if any(c.is_constant() for c in row.values())]:
        pivot = min(usable, key=len)
        j = max(j for j, c in pivot.items() if c.is_constant())
        scale = -1 / pivot.pop(j).leading_coefficient()
        value = {i: c * scale for i, c in pivot.items()}
        pivot.clear()
        solved.append((j, value))
        for row in waiting:
            if (factor := row.pop(j, None)) is not None:
                for i, c in value.items():
                    if not (total := remainder(factor * c) + row.pop(i, 0)).is_zero():
                        row[i] = total
        waiting = [row for row in waiting if row]
    return waiting, solved


def _size(row: SparseRow) -> tuple[int, int]:
    return min(int(c.total_degree()) for c in row.values()), sum(map(len, row.values()))


def _dense(matrix: list[list[Poly]], prime: Ideal, field: NumberField) -> list[Poly]:
    """By Gauss's method where fractions have lowest terms, and else as the shortest syzygy."""
    if not matrix:
        return [prime.ring.constant(1)]
    used = {name for row in matrix for c in row for name in used_variables(c)}
    curved = [set(used_variables(p)) for p in prime.generators if p.total_degree() > 1]
    if used <= set(field.names) or not any(used & names for names in curved):
        scalars = FunctionField.over(field, [v for v in prime.variables if v not in field.names])
        columns = [list(map(scalars, column)) for column in zip(*matrix, strict=True)]
        (relation,) = kernel(columns, scalars)
        vector = cleared([relation.get(j, scalars.zero) for j in range(len(columns))])
        return [move(c, prime.ring) for c in vector]
    found = singular.syzygies(list(zip(*matrix, strict=True)), prime)
    return min(found, key=lambda v: (max(c.total_degree() for c in v), sum(map(len, v))))
