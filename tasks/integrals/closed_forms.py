"""Integrals in closed form, from the highest degree in the velocities down, modulo a prime number.

Each stage solves {J, T} = G, with H's leading terms T, by an ansatz whose poles and growth are read
off G. This is step 2 of docs/proofs/search.md.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra.linear import kernel
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, Orders, OverPoles, common_orders
from darboux.tasks.integrals.coefficients import CoefficientAnsatz, CoefficientFunctions
from darboux.tasks.integrals.jets import leading_terms
from darboux.tasks.integrals.samples import ModularSample

_SLACKS = (0, 1, 2, 3, 4, 6, 9, 12)  # of one ansatz after the other
_MOST_UNKNOWNS = 6_000  # of a stage with slack; a larger one takes more than a few seconds


class _TooManyUnknowns(Exception):
    """A stage is beyond the bound on its size."""


def modular_integrals(sample: ModularSample, momenta: int, flat: bool = False) -> list[Graded]:
    """Those of a potential: they span all of this degree, up to H's power and to lower degrees."""
    algebra = sample.algebra

    def ansatz(d: int, sides: Sequence[OverPoles]) -> CoefficientAnsatz:
        orders = _orders(algebra, common_orders(sides))
        shapes = [
            (roots, [m for k in sizes for m in algebra.monomials(algebra.coordinates, k)])
            for roots, sizes in _shapes(algebra, sides, orders, d)
        ]
        return CoefficientAnsatz(orders, shapes)

    found = [{momenta: algebra.whole(top)} for top in leading_terms(sample, momenta, flat)]
    return _continued(sample, found, momenta, ansatz) if found else []


def ever_more_integrals(coefficients: CoefficientFunctions, momenta: int) -> Iterator[list[Graded]]:
    """Those of any other Hamiltonian, up to lower degrees, in one larger ansatz after the other."""

    def ansatz(slack: int, d: int, sides: Sequence[OverPoles]) -> CoefficientAnsatz:
        found = coefficients.ansatz(d, sides, slack)
        if slack and found.size(coefficients.sample.algebra, d) > _MOST_UNKNOWNS:
            raise _TooManyUnknowns
        return found

    with contextlib.suppress(_TooManyUnknowns):
        for slack in _SLACKS:
            if slack <= 3 * momenta + 1:
                yield _continued(coefficients.sample, [], momenta, functools.partial(ansatz, slack))


class Stages:
    """The equations {J, H} = 0, one for each degree of a part of J: exact, or modulo a prime."""

    def __init__(self, algebra: PoissonAlgebra) -> None:
        self._algebra, self._flows = algebra, algebra.flows(algebra.energy)
        self._top = max(self._flows)

    def degrees(self, momenta: int) -> range:
        """Those that the parts may have. A negative one stands for an equation with no unknown."""
        step = math.gcd(*(self._top - e for e in self._flows)) or momenta + self._top + 1
        return range(momenta, min(-self._top, -1), -step)

    def side(self, f: Graded, d: int) -> OverPoles:
        """What the higher parts of f add to the equation for its part of the degree d."""
        algebra, flows = self._algebra, self._flows
        lower = ((d + self._top - e, flow) for e, flow in flows.items() if e < self._top)
        return algebra.lowest(algebra.sum(algebra.along(flow, f[k]) for k, flow in lower if k in f))

    def equations(
        self, sides: Sequence[OverPoles], d: int, ansatz: CoefficientAnsatz
    ) -> tuple[list[AnyPoly], list[AnyPoly]]:
        """The numerators of the unknown terms; and a column for each of them, and for each side."""
        algebra, (orders, shapes), drift = self._algebra, ansatz, self._flows[self._top]
        multiples = [algebra.multiples(drift, OverPoles(roots, orders)) for roots, _ in shapes]
        common = common_orders([*sides, *itertools.chain(*multiples)])
        speeds = list(algebra.monomials(algebra.velocities, d)) if shapes else []
        terms, columns = [], []
        for (roots, monomials), functions in zip(shapes, multiples, strict=True):
            numerators = [algebra.over(f, common) for f in functions]
            turns = [algebra.on_multiple([0, *numerators[1:]], speed) for speed in speeds]
            for monomial in monomials:
                column = algebra.on_multiple(numerators, monomial)
                terms += [roots * monomial * speed for speed in speeds]
                columns += [
                    column * speed + turn * monomial if turn else column * speed
                    for speed, turn in zip(speeds, turns, strict=True)
                ]
        return terms, columns + [algebra.over(g, common) for g in sides]


def _continued(
    sample: ModularSample,
    found: list[Graded],
    momenta: int,
    ansatz: Callable[[int, Sequence[OverPoles]], CoefficientAnsatz],
) -> list[Graded]:
    """From these leading terms; or from all that the ansatz has, if none is given.

    Each stage keeps the combinations that a further part continues, those of lower degree first.
    """
    algebra, stages = sample.algebra, Stages(sample.algebra)
    for d in stages.degrees(momenta)[bool(found) :]:
        sides = [stages.side(f, d) for f in found]
        own = ansatz(d, sides) if d >= 0 else CoefficientAnsatz({}, [])
        terms, columns = stages.equations(sides, d, own)
        earlier, found = found, []
        for relation in kernel(columns, sample.member):
            factors = {j - len(terms): c for j, c in relation.items() if j >= len(terms)}
            new = (terms[j] * c for j, c in relation.items() if j < len(terms))
            part = algebra.lowest(OverPoles(sum(new, algebra.ring.constant(0)), own.orders))
            found.append(algebra.combination(factors, earlier) | ({d: part} if part else {}))
        if not any(momenta in f for f in found):
            break
    return [f for f in found if momenta in f]


def _orders(algebra: PoissonAlgebra, orders: Orders) -> Orders:
    """A primitive has each pole to one order less, if that pole is simple and apart from others."""
    lower = {}
    for j, order in orders.items():
        pole = algebra.poles[j]
        is_plain = (
            not algebra.is_nested
            and all(e == 1 for _, e in pole.factor_squarefree()[1])
            and all(pole.gcd(p).is_constant() for i, p in enumerate(algebra.poles) if i != j)
        )
        if not pole.is_constant() and order > is_plain:
            lower[j] = order - is_plain
    return lower


def _shapes(
    algebra: PoissonAlgebra, sides: Sequence[OverPoles], orders: Orders, d: int
) -> Iterator[tuple[AnyPoly, list[int]]]:
    """Each product of roots in the numerator, with the degrees of the polynomial beside it.

    If the poles and the radicands are homogeneous, only the degrees that are asked for occur.
    """
    count, n = len(algebra.root_names), algebra.dimension
    rates: list[Fraction] = []  # of the growth of the roots

    def growth(powers: Sequence[int]) -> Fraction:
        return sum((int(e) * r for e, r in zip(powers[::-1], rates, strict=False)), Fraction(0))

    def degrees(p: AnyPoly) -> set[tuple[tuple[int, ...], Fraction]]:
        terms = {(tuple(m[:count]), int(sum(m[count + n :]))) for m in p.monoms()}
        return {(powers, growth(powers) + k) for powers, k in terms}

    def size(orders: Orders) -> int:
        return sum(int(algebra.poles[j].total_degree()) * e for j, e in orders.items())

    for radicand, index in zip(algebra.radicands, algebra.indices, strict=True):
        rates.append(max(k for _, k in degrees(radicand)) / index)
    wanted = {(0,) * count: set(map(Fraction, range(d + 1)))}
    for g in sides:
        for powers, k in degrees(g.numerator):
            wanted.setdefault(powers, set()).add(k - size(g.orders) + 1)
    if algebra.is_nested:
        every = itertools.product(*map(range, reversed(algebra.indices)))
        wanted = dict.fromkeys(every, set().union(*wanted.values()))
    is_graded = all(
        len({k for _, k in degrees(p)}) == 1 for p in (*algebra.poles, *algebra.radicands)
    )
    for powers, totals in sorted(wanted.items()):
        own = {total - growth(powers) + size(orders) for total in totals}
        sizes = [k for k in range(math.floor(max(own)) + 1) if not is_graded or k in own]
        yield algebra.ring.term(1, (*powers, *[0] * (2 * n))), sizes
