"""Complex values of exact objects. Coefficients cancel heavily, so they are formed in balls."""

import contextlib
import random
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import Poly, coefficients
from darboux.tasks.algebra.primes import specialise
from darboux.tasks.algebra.radicals import approximate, embedding

_turn = threading.RLock()  # FLINT's working precision is one for the whole process
_factor: ContextVar[int] = ContextVar("factor", default=1)


@contextlib.contextmanager
def precision(formulas: Iterable[str]) -> Iterator[None]:
    """Enough bits for the cancellation among the coefficients of these formulas."""
    bits = 400 + min(sum(map(len, formulas)) // 2, 10_000)
    with _turn, ctx.workprec(bits * _factor.get()):
        yield


@contextlib.contextmanager
def finer(factor: int) -> Iterator[None]:
    """Inside, `precision` takes so many times its usual bits."""
    token = _factor.set(factor)
    try:
        yield
    finally:
        _factor.reset(token)


def exact_roots(p: fmpq_poly) -> list[acb]:
    """Balls around the roots of a polynomial over Q, the real ones first."""
    isolated: Any = p.complex_roots()
    return [root for root, _ in isolated]


def roots(p: Poly, name: str, values: Mapping[str, acb]) -> list[acb]:
    """Balls around the roots of p in `name`, once its other variables have these values.

    The roots must be simple.
    """
    row = [approximate(c, dict(values)) for c in coefficients(p, name)]
    if len(row) < 2:
        return []
    return list(acb_poly(row).roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=4 * ctx.prec))


def random_member(point: GenericPoint, field: NumberField) -> dict[str, acb]:
    """Balls around one member of the set of a generic point, over a field of radicals."""
    added = [name for name in reversed(point.field.relations) if name not in field.names]
    chance, bits = random.Random(1), ctx.prec << len(added)  # a root has half the bits
    with ctx.workprec(bits):
        values = embedding(field)
        values |= {v: acb(chance.randint(10**8, 10**9)) / 541_000_009 for v in point.field.free}
    for position, name in enumerate(added):
        with ctx.workprec(bits >> position):
            values[name] = roots(point.field.relations[name], name, values)[0]
    return {
        name: approximate(value.numerator, values) / approximate(value.denominator, values)
        for name, value in point.values.items()
    }


def random_zero(basis: Ideal, field: NumberField) -> dict[str, acb] | None:
    """Balls around one zero of a prime over a field of radicals, if the random choice gives one.

    The radicals of a formula are principal roots, and only some conjugates have those.
    """
    chance, radicals = random.Random(1), embedding(field)
    values = {name: chance.randint(10**3, 10**4) for name in independent_sets(basis)[0]}
    for point in points.solve(singular.groebner(specialise(basis, values))):
        coordinates = point.coordinates()
        for root in exact_roots(point.minimal_polynomial):
            zero = {name: acb_poly(p)(root) for name, p in coordinates.items()}
            if all(zero[name].overlaps(value) for name, value in radicals.items()):
                return zero
    return None
