"""An exact integral in the momenta, less what the other integrals can take from it."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    content,
    substitute,
    used_variables,
    without_content,
)
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.ring import OverPoles, common_orders

_MOST_TO_COMPARE = 4  # multiples of one product of other integrals; each is written out


def in_momenta(algebra: PoissonAlgebra, f: Graded) -> Graded:
    """The same function, where the variables of the velocities now stand for the momenta."""
    common = common_orders(algebra.weights)
    values = {
        v: algebra.over(weight, common) * algebra.variable(v)
        for v, weight in zip(algebra.velocities, algebra.weights, strict=True)
    }
    return algebra.graded(
        (
            d,
            algebra.product(
                OverPoles(substitute(part.numerator, values, algebra.ring), part.orders),
                OverPoles(algebra.ring.constant(1), {j: d * e for j, e in common.items() if d}),
            ),
        )
        for d, part in f.items()
    )


def normalised(algebra: PoissonAlgebra, field: NumberField, f: Graded) -> Graded:
    """The multiple that is polynomial in the parameters, with no common factor of them.

    Its leading terms have coprime whole coefficients.
    """
    scalars = {
        j: order
        for j, order in common_orders(f.values()).items()
        if not set(used_variables(algebra.poles[j])) & set(algebra.names)
    }
    parts = {d: algebra.over(part, {**part.orders, **scalars}) for d, part in f.items()}
    entries = (c for p in parts.values() for c in collect(p, algebra.names).values())
    common = functools.reduce(Poly.gcd, entries)
    if algebra.exponential_names:  # a complex factor would make a real sum of them complex
        common = without_content(common, *(set(algebra.ring.names()) - set(field.names)))
    parts = {d: algebra.reduce(p / common) for d, p in parts.items()}
    leading = () if algebra.exponential_names else collect(parts[max(f)], algebra.names).values()
    numbers = _inverses(field, leading)
    options = (
        {d: algebra.reduce(p * number) for d, p in parts.items()}
        for number in (1, *itertools.islice(numbers, _MOST_TO_COMPARE))
    )
    scaled = ({d: p / content(option[max(f)]) for d, p in option.items()} for option in options)
    return {
        d: OverPoles(p, {j: order for j, order in f[d].orders.items() if j not in scalars})
        for d, p in min(scaled, key=lambda option: len(str(option))).items()
    }


def _inverses(field: NumberField, values: Iterable[Poly]) -> Iterator[Poly]:
    """Those of the irrational numbers. Where i is a bare symbol, a number may have none."""
    for c in values:
        if not c.is_constant() and field.has(c):
            with contextlib.suppress(ZeroDivisionError):
                yield field.inverse(c)


def shortened(
    algebra: PoissonAlgebra, f: Graded, others: Sequence[Graded], length: Callable[[Graded], int]
) -> Graded:
    """f less multiples of products of the others, and of 1, as long as that shortens it."""
    least = None
    for product in _products(algebra, others, max(f)):
        options = [_less(algebra, f, c, product) for c in _multiples(algebra, f, product)]
        for option in options:
            least = least or length(f)
            if (size := length(option)) < least:
                f, least = option, size
    return f


def _products(algebra: PoissonAlgebra, others: Sequence[Graded], top: int) -> Iterator[Graded]:
    """From the degree `top` down. A potential's integral has parts of one parity only."""
    for degree in range(top, -1, -2 if algebra.is_natural else -1):
        for count in range(degree + 1):
            for factors in itertools.combinations_with_replacement(others, count):
                if sum(map(max, factors)) == degree:
                    one = {0: algebra.whole(algebra.ring.constant(1))}
                    yield functools.reduce(algebra.graded_product, factors, one)


def _multiples(algebra: PoissonAlgebra, f: Graded, product: Graded) -> list[Poly]:
    """Those of the product that cancel one of its leading terms in f."""
    d = max(product)
    if d not in f or (algebra.is_natural and product[d].orders):
        return []
    common = common_orders([f[d], product[d]])
    ours, theirs = (algebra.over(g[d], common) for g in (f, product))
    if algebra.is_natural or not d:
        ours, theirs = ours // algebra.denominator(common), product[d].numerator
    own = collect(ours, algebra.names)
    ratios = [
        own[m] / c
        for m, c in collect(theirs, algebra.names).items()
        if m in own and (own[m] % c).is_zero()
    ]
    distinct = [c for j, c in enumerate(ratios) if c not in ratios[:j]]
    return sorted(distinct, key=lambda c: -ratios.count(c))[:_MOST_TO_COMPARE]


def _less(algebra: PoissonAlgebra, f: Graded, factor: Poly, g: Graded) -> Graded:
    multiple = algebra.graded_product({0: algebra.whole(-factor)}, g)
    return algebra.graded([*f.items(), *multiple.items()])
