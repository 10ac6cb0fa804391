"""Common factors that show only over a number field, as x + i does in (x² + 1)/(x + i)²."""

import functools
import random

from darboux.tasks.algebra.fields import NumberField, Tower
from darboux.tasks.algebra.polynomials import Poly, collect, degree, move, used_variables


def cancelled(above: Poly, below: Poly, field: NumberField) -> tuple[Poly, Poly]:
    """The same quotient, monic below. The ring is lexicographic, and ends with the generators.

    A common factor may stay if it has no rational multiple of a monomial to lead it.
    """
    ring, chance = above.context(), random.Random(0)
    own = [name for name in used_variables(below) if name not in field.names]
    for name in own if field.generators and above else ():
        others = [v for v in ring.names() if v not in (name, *field.names)]
        point: dict[str | int, int] = {v: chance.randint(100, 999) for v in others}
        sides = [p / p.term_content() for p in (above, below)]
        if degree(field.gcd(*(move(p.subs(point), field.ring(name)) for p in sides)), name) < 1:
            continue
        led = field.ring(name, *others)
        parts = [sides[1], *collect(sides[0], [v for v in others if v not in own]).values()]
        common = functools.reduce(Tower(field.generators).gcd, (move(p, led) for p in parts))
        common = _monic(move(common, ring), move(common, ring), field)
        first, second = (_divided(p, common, field) for p in (above, below))
        above, below = (first, second) if first and second else (above, below)
    return _monic(above, below, field), _monic(below, below, field)


def _monic(p: Poly, leader: Poly, field: NumberField) -> Poly:
    """p over the leading coefficient of the leader."""
    terms = collect(leader, [v for v in p.context().names() if v not in field.names])
    return field.reduce(p * field.inverse(terms[max(terms)]))


def _divided(p: Poly, monic: Poly, field: NumberField) -> Poly | None:
    """The quotient, if there is no remainder."""
    total = p * 0
    while p:
        quotient, rest = divmod(p, monic)
        if not quotient:
            return None
        total, p = total + quotient, field.reduce(rest)
    return field.reduce(total)
