"""Non-integrability from the higher variational equations (Morales, Ramis and Simó).

Loops in complex time along a straight orbit act on the nearby orbits. If V is integrable, the loops
with a unipotent linear part commute. docs/proofs/monodromy.md has the proof.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from flint import acb, acb_mat, acb_poly, arb, ctx

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, coefficients, rational, to_univariate
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.monodromy.holonomy import (
    loop_round_one,
    monomials,
    reflection,
)
from darboux.tasks.galois.monodromy.words import exponents_at_infinity, unipotent_words

T = TypeVar("T")

_FIRST_PRECISION, _LAST_PRECISION = 256, 1 << 14  # bits
_NEGLIGIBLE = arb(2) ** -64  # a commutator that is known to be smaller is taken to show nothing
_MOST_WORDS = 14  # every pair of them costs a commutator


@dataclass(frozen=True)
class Commutator:
    """Two words with unipotent linear part whose jets do not commute."""

    order: int
    words: tuple[str, str]
    ball: str  # one coefficient of uv - vu
    precision: int


@dataclass(frozen=True)
class CommutatorEntry:
    """A coefficient of a commutator, of order 2 or 3, at any Darboux point with one eigenvalue.

    With l2 and l3 for L's coefficients of τ² and τ³, it is a + b·l2^(order - 1) + c·l3.
    """

    order: int
    coefficients: tuple[acb, acb, acb]


class _TooCoarse(Exception):
    """The balls are too wide to tell."""


def _precisely(work: Callable[[], T]) -> T:
    precision = _FIRST_PRECISION
    while precision <= _LAST_PRECISION:
        try:
            with ctx.workprec(precision):
                return work()
        except (_TooCoarse, ZeroDivisionError):
            precision *= 2
    raise DarbouxError(f"the variational equation needs more than {_LAST_PRECISION} bits")


def obstruction(
    k: int, eigenvalue: Fraction, series: Callable[[], list[acb]], order: int
) -> Commutator | None:
    """Two words whose jets do not commute, at one Darboux point and up to this order.

    `series` gives the coefficients of τ², τ³, … in L, at the working precision. The result None
    proves nothing.
    """
    return _precisely(lambda: _commutator(k, eigenvalue, series(), order))


def general_entries(k: int, eigenvalue: Fraction, order: int) -> list[CommutatorEntry]:
    """The coefficients of commutators, as functions of the potential, up to order 3 at most.

    Those that are zero for all potentials are left out. Scaling τ and Π gives l2 the weight 1, and
    l3 and the field's own cubic terms the weight 2. A coefficient of order n has the weight n - 1,
    so three potentials fix it. With |l2|, |l3| ≤ 1, `holonomy` takes the same coordinates for all
    three.
    """

    def work() -> list[CommutatorEntry]:
        three = [
            _commutators(k, eigenvalue, [acb(l2), acb(l3)], order)
            for l2, l3 in ((0, 0), (1, 0), (0, 1))
        ]
        entries = [
            CommutatorEntry(n, (a, b - a, c - a))
            for words in three[0]
            for (n, a), (_, b), (_, c) in zip(*(one[words] for one in three), strict=True)
            if n > 1
        ]
        if not all(c.rad() < _NEGLIGIBLE**2 for entry in entries for c in entry.coefficients):
            raise _TooCoarse
        return [e for e in entries if not all(c.contains(0) for c in e.coefficients)]

    return _precisely(work)


def _commutator(k: int, eigenvalue: Fraction, series: list[acb], order: int) -> Commutator | None:
    found, is_sharp = [], True
    for words, entries in _commutators(k, eigenvalue, series, order).items():
        for n, entry in entries:
            if not entry.contains(0):
                found.append(Commutator(n, words, entry.str(8), ctx.prec))
                break
            is_sharp &= bool(entry.rad() < _NEGLIGIBLE)
    if not found and not is_sharp:
        raise _TooCoarse
    return min(found, key=lambda c: (c.order, len("".join(c.words))), default=None)


def _commutators(
    k: int, eigenvalue: Fraction, series: list[acb], order: int
) -> dict[tuple[str, str], list[tuple[int, acb]]]:
    """For each pair of words, the coefficients of uv - vu with their orders."""
    series = [acb(rational(k - eigenvalue)), *series]
    if not all(c.is_finite() for c in series):
        raise _TooCoarse
    a, b = loop_round_one(k, series, order), reflection(order)
    letters, basis = {"a": a, "A": a.inv(), "b": b}, monomials(order)

    @functools.cache
    def jet(word: str) -> acb_mat:
        return (
            letters[word]
            if len(word) == 1
            else jet(word[: len(word) // 2]) * jet(word[len(word) // 2 :])
        )

    every = unipotent_words(k, eigenvalue)
    words = every[:: -(-len(every) // _MOST_WORDS)]
    # The matrices act on first integrals, so their eigenvalues are the inverses.
    trace = sum(
        (acb(rational(-mu)).exp_pi_i() for mu in exponents_at_infinity(k, eigenvalue)), acb(0)
    )
    for word, expected in [("ab", trace), *((word, acb(2)) for word in words)]:
        if not (jet(word)[0, 0] + jet(word)[1, 1]).overlaps(expected):
            raise DarbouxError(
                "the exact and the computed monodromy differ: this is a fault of Darboux"
            )
    coordinates = acb_mat([[int(i == j) for j in range(2)] for i in range(len(basis))])
    images = {word: jet(word) * coordinates for word in words}
    return {
        (u, v): [
            (sum(basis[index // 2]), entry)
            for index, entry in enumerate((jet(u) * images[v] - jet(v) * images[u]).entries())
        ]
        for u, v in itertools.combinations(words, 2)
    }


def certify_order2(k: int, eigenvalue: Fraction) -> Commutator | None:
    """Whether a non-zero third derivative is an obstruction at every point with this eigenvalue.

    The 2-jet knows nothing else of F, and scaling τ and Π makes that derivative any other non-zero
    number. So one value proves the rule.
    """
    return obstruction(k, eigenvalue, lambda: [acb(1)], 2)


@dataclass(frozen=True)
class PointInBalls:
    """A Darboux point at the working precision."""

    eigenvalue: Fraction
    u: acb
    generators: dict[str, acb]  # of the field, at the conjugate that was chosen
    series: list[acb]  # the coefficients of τ², τ³, … in L


@dataclass(frozen=True)
class LogDerivative:
    """L = d/p in u, as `orbits.darboux_polynomial` gives it, of a potential that passes the table.

    Its field is generated by radicals, or by one root of a polynomial. Any root will do: conjugate
    potentials have conjugate rational integrals.
    """

    k: int
    field: NumberField
    d: Poly
    p: Poly
    spectrum: Sequence[Fraction]

    def obstructions(self, order: int) -> Iterator[tuple[PointInBalls, Commutator]]:
        """For each eigenvalue, from the least, a point with an obstruction up to this order."""

        def first(eigenvalue: Fraction) -> tuple[PointInBalls, Commutator] | None:
            for point in self.points(order):
                if point.eigenvalue == eigenvalue and (
                    found := _commutator(self.k, eigenvalue, point.series, order)
                ):
                    return point, found
            return None

        for eigenvalue in sorted(set(self.spectrum)):
            if found := _precisely(functools.partial(first, eigenvalue)):
                yield found

    def points(self, order: int) -> Iterator[PointInBalls]:
        """All the Darboux points, with their series up to τ^order."""
        if all(generator.radical for generator in self.field.generators):
            values = embedding(self.field)
        else:
            (name,), (minimal,) = self.field.names, self.field.relations
            values = {name: numerics.exact_roots(to_univariate(minimal, name))[0]}
        d, p = ([approximate(c, values) for c in coefficients(f, "u")] for f in (self.d, self.p))
        lowest = int(self.d.term_content().degrees()[0])  # u = 0 is no Darboux point
        try:
            roots = acb_poly(d[lowest:]).roots(arb(2) ** (-2 * ctx.prec // 3), 4 * ctx.prec)
        except ValueError:
            raise _TooCoarse from None
        for root in roots:
            _, slope, *series = _expansion(d, p, root, order)
            matches = {e for e in self.spectrum if slope.overlaps(acb(rational(self.k - e)))}
            if len(matches) != 1:
                raise _TooCoarse
            yield PointInBalls(matches.pop(), root, values, series)


def _expansion(above: list[acb], below: list[acb], root: acb, order: int) -> list[acb]:
    """The coefficients in τ of a quotient of two polynomials, at u = root·exp(2τ)."""
    d, p = (
        [
            sum((c * root**j * (2 * j) ** n for j, c in enumerate(row)), acb(0)) / math.factorial(n)
            for n in range(order + 1)
        ]
        for row in (above, below)
    )
    if p[0].contains(0):
        raise _TooCoarse
    quotient: list[acb] = []
    for n in range(order + 1):
        quotient.append((d[n] - sum((quotient[j] * p[n - j] for j in range(n)), acb(0))) / p[0])
    return quotient
