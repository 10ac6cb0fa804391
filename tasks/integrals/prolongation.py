"""How many integrals there are at most, up to a degree in the momenta, whatever their coefficients.

Every coefficient is an unknown Taylor series, and {H, F} = 0 is solved order by order modulo a
prime. docs/proofs/prolongation.md shows that the number of solutions bounds the true one.
"""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import nmod_mpoly

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Poly, monomials_of_degree, monomials_up_to
from darboux.tasks.algebra.residues import Place
from darboux.tasks.algebra.series import PowerSeries
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.germs import Germ, germs
from darboux.tasks.integrals.point_symmetries import point_symmetries


@dataclass(frozen=True)
class SeriesIntegral:
    """The start of a solution of at most this degree in the momenta."""

    degree: int
    parts: dict[int, nmod_mpoly]  # by their order in the coordinates; those that lack are zero


@dataclass(frozen=True)
class Prolongation:
    """Both lists go by the bound on the degree, and hold on every branch of the roots."""

    dimensions: list[int]  # at least that of the integrals, the constants included
    trivial: list[int]  # at most that of the polynomials in H and in its point symmetries
    symmetries: int  # how many of those there are
    order: int  # of the series
    point: Place  # on the branch that has most solutions
    series: list[SeriesIntegral]  # a basis of them, the lowest degree first

    @property
    def first_new(self) -> int | None:
        """Below this degree, every integral is trivial. None if that holds up to the bound."""
        pairs = enumerate(zip(self.dimensions, self.trivial, strict=True))
        return next((d for d, (most, least) in pairs if most > least), None)


def prolong(hamiltonian: Hamiltonian, locus: Ideal, degree: int) -> Prolongation | None:
    """For the general member. None if the metric is degenerate, or no regular point is found."""
    whole = hamiltonian.restricted(locus).with_momenta().restricted(locus)
    if not (branches := germs(whole, locus)):
        return None
    symmetries = point_symmetries(whole, locus, branches[0].point)
    trivial = _least([_count_trivial(germ, symmetries, degree) for germ in branches])
    found = []
    for germ in branches:
        if (solved := _Equations(germ, degree).solved(trivial[-1])) is None:
            return None
        found.append((germ.point, *solved))
    dimensions = [
        max(sum(f.degree <= d for f in series) for _, _, series in found) for d in range(degree + 1)
    ]
    point, order, series = max(found, key=lambda branch: len(branch[2]))
    return Prolongation(dimensions, trivial, len(symmetries), order, point, series)


def _least(rows: Sequence[list[int]]) -> list[int]:
    return [min(column) for column in zip(*rows, strict=True)]


def _degree(p: nmod_mpoly, momenta: int) -> int:
    return max((int(sum(monomial[:momenta])) for monomial in p.monoms()), default=0)


def _count_trivial(germ: Germ, symmetries: Sequence[Poly], degree: int) -> list[int]:
    """The ranks of the products of H and the symmetries, whose degrees add up to each bound."""
    one = germ.ring.constant(1)
    products = [(0, PowerSeries(lambda k: one * (k == 0), lambda p: p))]
    weight = max(_degree(germ.energy[0], len(germ.momenta)), 1)
    for step, factor in [(weight, germ.energy), *((1, germ.series(f)) for f in symmetries)]:
        for d, product in products:  # the list grows as it is read
            if d + step <= degree:
                products.append((d + step, product * factor))
    products.sort(key=lambda pair: pair[0])
    # Without symmetries, the values at the point tell the powers of H apart.
    orders = range(degree + 1 if symmetries else 1)
    columns = [sum((product[k] for k in orders), 0 * one) for _, product in products]
    dependent = set(map(max, kernel(columns, germ.point)))
    degrees = [d for j, (d, _) in enumerate(products) if j not in dependent]
    return [sum(d <= bound for d in degrees) for bound in range(degree + 1)]


class _Equations:
    """The part of the order k of {H, F} is v·∂F_(k+1)/∂q plus terms in F_0, …, F_k.

    Here v is the velocity at the point, a polynomial in the momenta. One coordinate x serves as the
    time: F_(k+1) is free at x = 0, and each further power of x takes a division by x's velocity.
    The remainders of those divisions are the conditions.
    """

    def __init__(self, germ: Germ, degree: int) -> None:
        self._germ, self._degree, self._zero = germ, degree, germ.ring.constant(0)
        n = self._n = len(germ.momenta)
        self._speeds = [germ.energy[0].derivative(j) for j in range(n)]
        self._time = max(range(n), key=lambda j: self._speeds[j].total_degree())
        self._flow = functools.cache(self._flow_of_order)

    def solved(self, trivial: int) -> tuple[int, list[SeriesIntegral]] | None:
        """The order and the solutions, once an order adds nothing and takes nothing away.

        None if the parts up to the order degree + 1 do not fix all the further ones.
        """
        if self._speeds[self._time].is_zero():
            return None
        series = [SeriesIntegral(d, {0: p}) for d, p in self._free(0)]
        for order in itertools.count(1):
            new = [self._extended(SeriesIntegral(d, {}), order, p) for d, p in self._free(order)]
            if order == self._degree + 1 and any(kernel([c for _, c in new], self._germ.point)):
                return None
            old = [self._extended(f, order, self._zero) for f in series]
            # A relation holds no later column than its own, so the degrees stay apart.
            candidates, conditions = zip(*sorted(new + old, key=lambda c: c[0].degree), strict=True)
            series = [self._sum(c, candidates) for c in kernel(conditions, self._germ.point)]
            is_steady = order > self._degree + 1 and len(series) == len(old)
            if is_steady or (order > self._degree and len(series) == trivial):
                break
        return order, series

    def _free(self, order: int) -> Iterator[tuple[int, nmod_mpoly]]:
        """The monomials of one order that lack x, each with its degree in the momenta."""
        places = [q for q in monomials_of_degree(self._n, order) if not q[self._time]]
        for p, q in itertools.product(monomials_up_to(self._n, self._degree), places):
            yield sum(p), self._germ.ring.term(1, (*p, *q))

    def _flow_of_order(self, k: int) -> list[tuple[int, nmod_mpoly]]:
        """The terms of H's vector field that raise the order by k, each with its variable."""
        part, n = self._germ.energy[k + 1], self._n
        terms = [(n + j, part.derivative(j)) for j in range(n)]
        terms += [(j, -part.derivative(n + j)) for j in range(n)]
        return [(j, c) for j, c in terms if not c.is_zero()]

    def _extended(
        self, f: SeriesIntegral, order: int, layer: nmod_mpoly
    ) -> tuple[SeriesIntegral, nmod_mpoly]:
        """With the next part, which is `layer` at x = 0. And what must vanish."""
        x, n = self._germ.ring.gen(self._n + self._time), self._n
        known = (
            c * part.derivative(j)
            for k, part in f.parts.items()
            for j, c in self._flow(order - 1 - k)
        )
        rest, part, left, power = sum(known, self._zero), layer, self._zero, x**0
        across = [(n + j, v) for j, v in enumerate(self._speeds) if j != self._time]
        for k in range(1, order + 1):
            if rest.is_zero() and layer.is_zero():
                break
            rest, lowest = divmod(rest, x)
            lowest = sum((v * layer.derivative(j) for j, v in across), lowest)
            quotient, remainder = divmod(lowest, self._speeds[self._time])
            left, power, layer = left + remainder * power, power * x, quotient / -k
            part += layer * power
        return SeriesIntegral(f.degree, f.parts | {order: part}), left

    def _sum(self, factors: Mapping[int, int], terms: Sequence[SeriesIntegral]) -> SeriesIntegral:
        parts: dict[int, nmod_mpoly] = {}
        for j, c in factors.items():
            for k, part in terms[j].parts.items():
                parts[k] = parts[k] + part * c if k in parts else part * c
        held = {k: part for k, part in parts.items() if not part.is_zero()}
        return SeriesIntegral(terms[max(factors)].degree, held)
