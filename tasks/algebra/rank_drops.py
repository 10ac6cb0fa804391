"""Linear equations whose coefficients are polynomials in parameters, and where their rank drops.

A Gröbner basis of the rows is a triangular form that is valid for all values: column j has a pivot
wherever the ideal of its leading entries does not vanish. So the kernel grows only on the zeros of
those ideals, and there the search starts again.

>>> x, y, a = graded_ring("x", "y", "a").gens()
>>> matrix = LocusMatrix.of([x + a * y, a * x + y], Ideal.of(["a"], []))
>>> [(loci.key(locus), nullity) for locus, nullity in rank_drops(matrix, Engines())]
[('', 0), ('a + 1', 1), ('a - 1', 1)]
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Self, TypeAlias

from flint import fmpq

from darboux.tasks.algebra import loci, primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    content,
    distinct_factors,
    graded_ring,
    move,
    remainder,
    used_variables,
)
from darboux.tasks.algebra.residues import FACTORING_BOUND, Lifting, Place, random_primes

SparseRow: TypeAlias = dict[int, Poly]  # the entries that are not 0, by column

# Ten primes give fractions of some 40 digits above and below. Longer ones are no special values
# that anybody could use.
_MOST_PRIMES = 10


def rows_of(columns: Mapping[int, Poly], locus: Ideal) -> list[SparseRow]:
    """A row for each monomial in those variables of the columns that the locus does not have."""
    rows: dict[Monomial, dict[int, dict[Monomial, fmpq]]] = {}
    for j, column in columns.items():
        others = [name for name in column.context().names() if name not in locus.variables]
        count = len(others)
        for m, c in move(column, graded_ring(*others, *locus.variables)).terms():
            rows.setdefault(m[:count], {}).setdefault(j, {})[m[count:]] = c
    return [{j: locus.ring.from_dict(entry) for j, entry in row.items()} for row in rows.values()]


class LocusMatrix:
    """A matrix on a locus, in which the pivots that never vanish there are eliminated.

    Those are the numbers, and the products of factors of the `units`. What it says holds wherever
    no unit vanishes. Any degrevlex Gröbner basis may stand for the locus.
    """

    def __init__(
        self,
        rows: Iterable[SparseRow],
        columns: Iterable[int],
        locus: Ideal,
        units: Iterable[Poly] = (),
    ) -> None:
        self.locus, self.columns = locus, list(columns)  # those that are not eliminated
        self.units = distinct_factors(self._reduced(move(p, locus.ring)) for p in units)
        # Each eliminated column with its pivot's row. A pivot that is a number is made 1.
        self.solved: list[tuple[int, SparseRow]] = []
        reduced = ({j: p for j, c in row.items() if (p := self._reduced(c))} for row in rows)
        self.rows = [self._without_units(row) for row in reduced if row]
        while pivot := self._safe_pivot():
            self._eliminate(*pivot)
        scales = (content(*row.values()) for row in self.rows)
        tidy = ({j: p / s for j, p in r.items()} for r, s in zip(self.rows, scales, strict=True))
        self.rows = list({str(sorted(row.items())): row for row in tidy}.values())

    @classmethod
    def of(cls, columns: Sequence[Poly], locus: Ideal, units: Iterable[Poly] = ()) -> Self:
        """That of the linear relations among polynomials in the parameters and other variables."""
        return cls(rows_of(dict(enumerate(columns)), locus), range(len(columns)), locus, units)

    def on(self, subset: Ideal) -> "LocusMatrix":
        """The matrix of the columns that are left, on a smaller locus."""
        return LocusMatrix(self.rows, self.columns, subset, self.units)

    def _reduced(self, p: Poly) -> Poly:
        return remainder(p, self.locus.generators)

    def _without_units(self, row: SparseRow) -> SparseRow:
        for unit in self.units if row else ():
            while not any(p % unit for p in row.values()):
                row = {j: p / unit for j, p in row.items()}
        return row

    def _is_unit(self, p: Poly) -> bool:
        for unit in self.units:
            while not p % unit:
                p /= unit
        return p.is_constant()

    def _safe_pivot(self) -> tuple[SparseRow, int] | None:
        """In the shortest row that has one: that of the lowest degree, and then the last."""
        for row in sorted(self.rows, key=len):
            if safe := [(p.total_degree(), -j) for j, p in row.items() if self._is_unit(p)]:
                return row, -min(safe)[1]
        return None

    def _eliminate(self, source: SparseRow, j: int) -> None:
        scale = source[j].leading_coefficient()
        pivot = {k: p / scale for k, p in source.items()}
        others = (row for row in self.rows if row is not source)
        self.rows = list(
            filter(None, (self._cleared(r, pivot, j) if j in r else r for r in others))
        )
        self.solved.append((j, pivot))
        self.columns.remove(j)

    def _cleared(self, row: SparseRow, pivot: SparseRow, j: int) -> SparseRow:
        """The combination of two rows that has no entry in a column. It uses up the first."""
        factor = row.pop(j)
        if not pivot[j].is_one():
            common = pivot[j].gcd(factor)
            ours, factor = pivot[j] / common, factor / common
            row = {k: p for k, c in row.items() if (p := self._reduced(ours * c))}
        for k, c in pivot.items():
            if k != j and (total := row.pop(k, 0) - self._reduced(factor * c)):
                row[k] = total
        return self._without_units(row)

    def dense(self) -> list[list[Poly]]:
        """The rows that are left, with an entry for each of the `columns`."""
        zero = self.locus.ring.constant(0)
        return [[row.get(j, zero) for j in self.columns] for row in self.rows]

    def completed(self, values: Sequence[Poly]) -> SparseRow:
        """The solution of the given rows that has these values in the `columns`, up to units."""
        found = {j: p for j, p in zip(self.columns, values, strict=True) if p}
        for j, pivot in reversed(self.solved):
            total = sum((c * found[k] for k, c in pivot.items() if k in found), 0 * pivot[j])
            if not pivot[j].is_one():
                found = {k: self._reduced(c * pivot[j]) for k, c in found.items()}
            if value := self._reduced(-total):
                found[j] = value
        return found

    def kernel(self) -> list[SparseRow]:
        """Generators of the solutions whose entries are polynomials on the locus."""
        if self.rows:
            found = singular.syzygies(list(zip(*self.dense(), strict=True)), self.locus)
        else:
            number = self.locus.ring.constant
            found = [[number(int(j == k)) for k in self.columns] for j in self.columns]
        return list(map(self.completed, found))

    def short_kernel(self, field: NumberField) -> list[SparseRow]:
        """Solutions that span those of the general member, the shortest first.

        Gauss's method is quicker than syzygies, and serves where fractions have lowest terms.
        """
        used = {name for row in self.rows for c in row.values() for name in used_variables(c)}
        curved = [set(used_variables(p)) for p in self.locus.generators if p.total_degree() > 1]
        is_flat = used <= set(field.names) or not any(used & names for names in curved)
        found = list(self._by_gauss(field)) if self.rows and is_flat else self.kernel()
        return sorted(found, key=_size)

    def _by_gauss(self, field: NumberField) -> Iterator[SparseRow]:
        free = [name for name in self.locus.variables if name not in field.names]
        scalars = FunctionField.over(field, free)
        columns = [list(map(scalars, column)) for column in zip(*self.dense(), strict=True)]
        for relation in kernel(columns, scalars):
            values = cleared([relation.get(j, scalars.zero) for j in range(len(columns))])
            yield self.completed([move(c, self.locus.ring) for c in values])

    def drops(self, engines: Engines) -> tuple[int, list[Ideal]]:
        """The dimension of the general member's kernel, and the loci off which all have that."""
        pivots = list(filter(None, singular.leading_entries(list(self._blocks()), self.locus)))
        distinct = {str(entries): entries for entries in pivots if primes.dimension(self.locus)}
        parts = (p for entries in distinct.values() for p in loci.cut(self.locus, entries, engines))
        smaller = {
            loci.key(p): p for p in parts if not any(loci.vanishes(u, p) for u in self.units)
        }
        return len(self.columns) - len(pivots), list(smaller.values())

    def _blocks(self) -> Iterator[list[list[Poly]]]:
        """The parts that share no column, each with its last column first."""
        groups: list[set[int]] = []
        for row in self.rows:
            apart = [group for group in groups if group.isdisjoint(row)]
            groups = [*apart, set(row).union(*(g for g in groups if not g.isdisjoint(row)))]
        zero = self.locus.ring.constant(0)
        for group in groups:
            columns = sorted(group, reverse=True)
            yield [[row.get(j, zero) for j in columns] for row in self.rows if min(row) in group]


def _size(row: SparseRow) -> tuple[int, int]:
    return max(int(c.total_degree()) for c in row.values()), sum(map(len, row.values()))


def rank_drops(
    matrix: LocusMatrix, engines: Engines, is_wanted: Callable[[Ideal], bool] = lambda locus: True
) -> Iterator[tuple[Ideal, int]]:
    """The matrix's locus, and then each whose general member has a larger kernel than those of all
    that hold it, from the largest down. Each comes with the dimension of that kernel.

    No point has a larger kernel than the best of the listed loci that hold it. A locus that is not
    wanted is passed over with its subsets; that is asked only after the larger ones were given.
    """
    waiting = {loci.key(matrix.locus): (matrix.locus, matrix)}
    seen: list[tuple[Ideal, int]] = []
    for dimension in reversed(range(primes.dimension(matrix.locus) + 1)):
        level = [w for _, w in sorted(waiting.items()) if primes.dimension(w[0]) == dimension]
        for locus, above in level:
            if not is_wanted(locus):
                continue
            own = above.on(locus) if seen else matrix
            nullity, smaller = own.drops(engines)
            if all(n < nullity for larger, n in seen if loci.is_inside(locus, larger)):
                yield locus, nullity
            seen.append((locus, nullity))
            for part in smaller:
                waiting.setdefault(loci.key(part), (part, own))


def probable_rank_drops(
    matrix: LocusMatrix, hidden: int, known: Sequence[Ideal]
) -> tuple[list[list[Poly]], int] | None:
    """`LocusMatrix.drops` modulo primes, for a matrix that is too large for it.

    It gives equations for each set on which the rank may drop, and the nullity elsewhere; or None
    if their coefficients are too long. `singular.modular_rank_drops` explains the arguments.
    """
    rows, basis = matrix.dense(), matrix.locus
    if not rows:
        return [], len(matrix.columns)
    shape, lifting = None, Lifting(NumberField())
    moduli = random_primes(f"{rows} {basis.generators}", FACTORING_BOUND)
    for prime in itertools.islice(moduli, _MOST_PRIMES):
        images = singular.modular_rank_drops(rows, basis, hidden, known, prime)
        if (monomials := [[p.monoms() for p in image] for image in images]) != shape:
            shape, lifting = monomials, Lifting(NumberField())
        residues = [int(c.p) for image in images for p in image for c in p.coeffs()]
        if not residues:
            return [], len(images)
        lifting.add([Place(prime, {})], [residues])
        if (values := lifting.guess()) is not None:
            supply = (value.leading_coefficient() for value in values)
            drops = [[{m: next(supply) for m in p} for p in drop] for drop in monomials if drop]
            return [list(map(basis.ring.from_dict, drop)) for drop in drops], images.count([])
    return None
