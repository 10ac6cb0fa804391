"""From an integral modulo a prime number to an exact one, with no other terms than it has.

This is step 3 of docs/proofs/search.md.
"""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import independent, kernel
from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.algebra.rank_drops import LocusMatrix, SparseRow, rows_of
from darboux.tasks.dynamics.frequencies import in_half_angles
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, OverPoles, common_orders
from darboux.tasks.integrals.samples import ModularSample, stacked

_Term = tuple[int, tuple[int, ...]]  # a degree in the velocities, and a monomial of that numerator


@dataclass(frozen=True)
class IntegralLifter:
    """The exact functions on a prime ideal, and their images at one of its members."""

    hamiltonian: Hamiltonian  # restricted to the prime, and in the exponentials of the functions
    exact: PoissonAlgebra
    prime: Ideal
    sample: ModularSample

    @classmethod
    def on(cls, hamiltonian: Hamiltonian, prime: Ideal) -> Self | None:
        """None if the roots cannot be differentiated, or evaluated, at the general member."""
        if hamiltonian.is_natural:
            own: Hamiltonian | None = hamiltonian.restricted(prime, joins_equal_roots=True)
        else:
            own = in_half_angles(hamiltonian, prime)
        if own is None:
            return None
        try:
            exact = PoissonAlgebra(own, prime)
        except ZeroDivisionError:
            return None
        sample = ModularSample.of(exact, prime)
        return None if sample is None else cls(own, exact, prime, sample)

    def lifted(self, guide: Graded, known: Sequence[Graded]) -> Graded | None:
        """A confirmed integral that commutes with the known ones, and is independent of them.

        The first of those is H. The guide has these properties at the sample.
        """
        terms = [(d, m) for d in sorted(guide) for m in reversed(guide[d].numerator.monoms())]
        images = [self.sample.image(f) for f in known]
        equations = [_columns(self.exact, guide, terms, known[0])]
        found = self._modular(guide, terms, images[:1])
        if any(self.sample.algebra.bracket(f, g) for _, f in found for g in images[1:]):
            equations += [_columns(self.exact, guide, terms, f) for f in known[1:]]
            found = self._modular(guide, terms, images)
        for support, image in sorted(found, key=lambda pair: len(pair[0])):
            if self.sample.are_independent([*images, image]):
                blocks = (dict(enumerate(e[j] for j in support)) for e in equations)
                rows = [row for block in blocks for row in rows_of(block, self.prime)]
                values = self._solution(rows, len(support))
                chosen = [terms[support[j]] for j in values]
                integral = _function(self.exact, guide, chosen, list(values.values()))
                if self.confirms(integral, known):
                    return integral
        return None

    def confirms(self, integral: Graded, known: Sequence[Graded]) -> bool:
        """Whether the exact brackets are zero, and independence is certain."""
        images = [self.sample.image(f) for f in (*known, integral)]
        return self.sample.are_independent(images) and not any(
            self.exact.bracket(integral, f) for f in known
        )

    def _solution(self, rows: Sequence[SparseRow], width: int) -> SparseRow:
        """One in polynomials, given that the rank at the sample is one less than the width.

        Only that many rows are used, the simplest first. So the result must be confirmed.
        """
        member, ordered = self.sample.member, sorted(rows, key=_size)
        images = ({j: member(c) for j, c in row.items()} for row in ordered)
        chosen = (ordered[j] for j in itertools.islice(independent(images, member), width - 1))
        field = self.hamiltonian.field
        # With sines, every other entry is a multiple of I.
        units = field.ring().gens() if self.hamiltonian.exponentials else ()
        values = LocusMatrix(chosen, range(width), self.prime, units).short_kernel(field)[0]
        common = functools.reduce(Poly.gcd, values.values())
        return {j: self.exact.reduce(move(c / common, self.exact.ring)) for j, c in values.items()}

    def _modular(
        self, guide: Graded, terms: Sequence[_Term], images: Sequence[Graded]
    ) -> list[tuple[list[int], Graded]]:
        """A basis of the functions with these terms that commute with the images.

        No other solution has only the terms of one of these.
        """
        algebra = self.sample.algebra
        columns = stacked(algebra, [_columns(algebra, guide, terms, f) for f in images])
        return [
            (list(c), _function(algebra, guide, [terms[j] for j in c], list(c.values())))
            for c in kernel(columns, self.sample.member)
        ]


def _size(row: SparseRow) -> tuple[int, int]:
    return min(int(c.total_degree()) for c in row.values()), sum(map(len, row.values()))


def _function(
    algebra: PoissonAlgebra, guide: Graded, terms: Sequence[_Term], values: Sequence[AnyPoly]
) -> Graded:
    return algebra.graded(
        (d, OverPoles(monomial_in(algebra, m) * c, guide[d].orders))
        for (d, m), c in zip(terms, values, strict=True)
    )


def monomial_in(algebra: PoissonAlgebra, powers: Sequence[int]) -> AnyPoly:
    """That with these powers of the first variables."""
    return algebra.ring.term(1, (*powers, *[0] * (algebra.ring.nvars() - len(powers))))


def _columns(
    algebra: PoissonAlgebra, guide: Graded, terms: Sequence[_Term], other: Graded
) -> list[AnyPoly]:
    """The bracket of each term with a function. Each degree is cleared of its denominator."""
    count = len(algebra.root_names)
    flows = algebra.flows(other)
    multiples = {
        (d, roots, e): algebra.multiples(
            flow, OverPoles(monomial_in(algebra, roots), guide[d].orders)
        )
        for d, roots in dict.fromkeys((d, m[:count]) for d, m in terms)
        for e, flow in flows.items()
    }
    common = {
        total: common_orders(f for (d, _, e), fs in multiples.items() if d + e == total for f in fs)
        for total in {d + e for d, _, e in multiples}
    }
    numerators = {
        (d, roots, e): [algebra.over(f, common[d + e]) for f in functions]
        for (d, roots, e), functions in multiples.items()
    }
    plain = ((d, m[:count], monomial_in(algebra, (*[0] * count, *m[count:]))) for d, m in terms)
    return [
        sum(algebra.on_multiple(numerators[d, roots, e], monomial) for e in flows)
        for d, roots, monomial in plain
    ]
