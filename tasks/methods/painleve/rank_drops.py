"""The sets of parameters on which an ansatz holds more integrals.

The derivatives of its monomials are the columns of a matrix, whose entries are polynomials in the
parameters. The integrals are its kernel. A Gröbner basis of its rows is a triangular form that is
valid for all values: column j has a pivot wherever the ideal of its leading entries does not
vanish. So the kernel grows only on the zeros of those ideals, and there the search starts again.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from darboux.tasks.algebra import loci, primes, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, collect, content, move
from darboux.tasks.methods.for_equations import special
from darboux.tasks.methods.painleve.spans import Span, SpanIntegrals, integrals_in

_Row: TypeAlias = dict[int, Poly]  # the entries that are not 0, by column


def richer_sets(span: Span, general: int) -> list[tuple[Ideal, SpanIntegrals]]:
    """Each prime has more independent integrals than `general`, and than any other that holds it.

    No values at which the system is defined have more than the best of the sets that hold them.
    """
    system, found = span.ring.system, list[tuple[Ideal, SpanIntegrals]]()
    everything = special.all_values(system)
    rows: dict[object, _Row] = {}
    for j, p in enumerate(span.derivatives):
        for monomial, c in collect(p, span.ring.variables).items():
            rows.setdefault(monomial, {})[j] = move(c, everything.ring)
    units = [move(f, everything.ring) for f, _ in system.scale.factor()[1]]
    waiting = {"": (everything, _Matrix([*rows.values()], len(span.functions), units))}
    nullities: list[tuple[Ideal, int]] = []
    for dimension in reversed(range(len(system.constants) + 1)):
        level = [w for _, w in sorted(waiting.items()) if primes.dimension(w[0]) == dimension]
        for prime, above in level:
            best = max([general, *(len(f.integrals) for p, f in found if loci.is_inside(prime, p))])
            if best == system.dimension:
                continue
            matrix = above.on(prime)
            pivots = matrix.pivots(prime)
            nullity = matrix.width - len(pivots)
            if nullities and all(n < nullity for p, n in nullities if loci.is_inside(prime, p)):
                integrals = integrals_in(span, special.GeneralMember(system, prime))
                if len(integrals.integrals) > best:
                    found.append((prime, integrals))
            nullities.append((prime, nullity))
            for entries in {str(entries): entries for entries in pivots}.values():
                for part in special.parts(system, prime, entries) if dimension else ():
                    waiting.setdefault(loci.key(part), (part, matrix))
    return found


class _Matrix:
    """Rows with a kernel of the same dimension as the first ones, wherever no unit vanishes."""

    def __init__(self, rows: list[_Row], width: int, units: Sequence[Poly]) -> None:
        self.rows, self.width, self.units = rows, width, units

    def on(self, prime: Ideal) -> "_Matrix":
        """The matrix for a subset, less the rows and columns of the pivots that never vanish."""
        factors = (f for p in self.units for f, _ in loci.reduced(p, prime).factor()[1])
        smaller = _Matrix([], self.width, list({str(f): f for f in factors}.values()))
        rows = list(filter(None, (smaller._tidy(row, prime) for row in self.rows)))
        while pivot := smaller._safe_pivot(rows):
            row, j = pivot
            smaller.width -= 1
            rows = [
                smaller._tidy(_without(other, row, j), prime) if j in other else other
                for other in rows
                if other is not row
            ]
            rows = list(filter(None, rows))
        smaller.rows = list({str(sorted(row.items())): row for row in rows}.values())
        return smaller

    def _tidy(self, row: _Row, prime: Ideal) -> _Row:
        row = {j: p for j, entry in row.items() if (p := loci.reduced(entry, prime))}
        for unit in self.units if row else ():
            while not any(p % unit for p in row.values()):
                row = {j: p / unit for j, p in row.items()}
        scale = content(*row.values())
        return {j: p / scale for j, p in row.items()}

    def _safe_pivot(self, rows: Sequence[_Row]) -> tuple[_Row, int] | None:
        for row in sorted(rows, key=len):
            if safe := [(p.total_degree(), -j) for j, p in row.items() if self._is_unit(p)]:
                return row, -min(safe)[1]
        return None

    def _is_unit(self, p: Poly) -> bool:
        for unit in self.units:
            while not p % unit:
                p /= unit
        return p.is_constant()

    def pivots(self, prime: Ideal) -> list[list[Poly]]:
        """For each column that has a pivot for the general member: the entries that may serve."""
        blocks = list(self._blocks(prime.ring.constant(0)))
        return [entries for entries in singular.leading_entries(blocks, prime) if entries]

    def _blocks(self, zero: Poly) -> Iterator[list[list[Poly]]]:
        """The parts that share no column, each with its heaviest column first."""
        groups: list[set[int]] = []
        for row in self.rows:
            apart = [group for group in groups if group.isdisjoint(row)]
            groups = [*apart, set(row).union(*(g for g in groups if not g.isdisjoint(row)))]
        for group in groups:
            columns = sorted(group, reverse=True)
            yield [[row.get(j, zero) for j in columns] for row in self.rows if min(row) in group]


def _without(row: _Row, pivot: _Row, j: int) -> _Row:
    """The combination of two rows that has no entry in a column."""
    common = pivot[j].gcd(row[j])
    ours, theirs = pivot[j] / common, row[j] / common
    return {k: ours * row.get(k, 0) - theirs * pivot.get(k, 0) for k in row | pivot if k != j}
