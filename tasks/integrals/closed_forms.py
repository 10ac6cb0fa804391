"""Integrals in closed form from their leading terms, modulo a prime number.

Each stage solves v·∂J/∂q = G by an ansatz whose poles and growth are read off G. This is step 2 of
docs/proofs/search.md.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra.linear import kernel
from darboux.tasks.dynamics.poisson import Derivation, Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, Orders, OverPoles, common_orders
from darboux.tasks.integrals.jets import leading_terms
from darboux.tasks.integrals.samples import ModularSample


def modular_integrals(sample: ModularSample, momenta: int, flat: bool = False) -> list[Graded]:
    """Integrals of this degree that span them all, up to H's power and those of lower degree."""
    algebra = sample.algebra
    found = [{momenta: algebra.whole(top)} for top in leading_terms(sample, momenta, flat)]
    drift, push = algebra.flow(algebra.energy[2]), algebra.flow(algebra.potential)
    for d in range(momenta, 0, -2):
        if not any(momenta in f for f in found):
            return []
        pushed = [algebra.lowest(algebra.along(push, f[d])) if d in f else None for f in found]
        sides = [algebra.sum([]) if g is None else g for g in pushed]
        found = list(_stage(sample, drift, found, sides, d - 2))
    return [f for f in found if momenta in f]


def _stage(
    sample: ModularSample,
    drift: Derivation,
    found: Sequence[Graded],
    sides: Sequence[OverPoles],
    d: int,
) -> Iterator[Graded]:
    """The combinations that a part of degree d continues. Those of lower degree come first."""
    algebra = sample.algebra
    orders = _orders(algebra, common_orders(sides))
    shapes = list(_shapes(algebra, sides, orders, d)) if d >= 0 else []
    multiples = [algebra.multiples(drift, OverPoles(roots, orders)) for roots, _ in shapes]
    common = common_orders([*sides, *itertools.chain(*multiples)])
    speeds = list(algebra.monomials(algebra.velocities, d)) if d >= 0 else []
    terms, columns = [], []
    for (roots, sizes), functions in zip(shapes, multiples, strict=True):
        numerators = [algebra.over(f, common) for f in functions]
        for k in sizes:
            for monomial in algebra.monomials(algebra.coordinates, k):
                column = algebra.on_multiple(numerators, monomial)
                terms += [roots * monomial * speed for speed in speeds]
                columns += [column * speed for speed in speeds]
    columns += [algebra.over(g, common) for g in sides]
    for relation in kernel(columns, sample.member):
        earlier = {j - len(terms): c for j, c in relation.items() if j >= len(terms)}
        own = (terms[j] * c for j, c in relation.items() if j < len(terms))
        part = algebra.lowest(OverPoles(sum(own, algebra.ring.constant(0)), orders))
        yield algebra.combination(earlier, found) | ({d: part} if part else {})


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
