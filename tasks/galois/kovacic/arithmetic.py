"""Conditions that ask a function of the parameters to lie in an arithmetic progression."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from darboux.tasks.algebra import progressions, univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import content, fraction, primitive
from darboux.tasks.algebra.progressions import Progression


@dataclass(frozen=True)
class Demand:
    """The value is the j-th term of one of the progressions, for some integer j.

    With no progression, it need only be rational. `simplified` takes no such demand.
    """

    value: Scalar
    choices: tuple[Progression, ...]


@dataclass(frozen=True)
class Condition:
    """Demands that all hold together."""

    demands: tuple[Demand, ...]
    has_even_sum: bool = False  # whether the sum of their integers j must be even


def simplified(conditions: Iterable[Condition], field: FunctionField) -> list[Condition]:
    """Conditions that the same members meet, without those that none can meet.

    Those about a single function of the parameters come first. Each of them has one demand, which
    gathers all that is asked of that function and of its conjugates over the field.
    """
    single: dict[Scalar, list[Progression]] = {}
    ways = {condition: list(_alternatives(condition)) for condition in conditions}
    for way in (way for found in ways.values() for way in found if len(way) == 1):
        for value, progression in way.items():
            single.setdefault(value, []).append(progression)

    def is_new(way: dict[Scalar, Progression]) -> bool:
        return not any(u in single and progressions.covers(single[u], p) for u, p in way.items())

    joint = [c for c, found in ways.items() if any(len(way) > 1 and is_new(way) for way in found)]
    conjugates: dict[Scalar, tuple[Scalar, list[Progression]]] = {}
    for value, choices in single.items():
        minimal = univariates.minimal_polynomial(value, field)
        opposite = univariates.monic(univariates.value_at(minimal, -field.generator(SPARE)))
        if opposite not in conjugates or opposite == minimal:
            conjugates.setdefault(minimal, (value, []))[1].extend(choices)
        if opposite in conjugates:
            conjugates[opposite][1].extend(p.mirrored for p in choices)
    merged = (Demand(value, tuple(progressions.merged(c))) for value, c in conjugates.values())
    return [*(Condition((demand,)) for demand in merged), *joint]


def _alternatives(condition: Condition) -> Iterator[dict[Scalar, Progression]]:
    """The ways to meet it, each with one progression for each function that varies."""
    demands = [normalised(demand) for demand in condition.demands]
    if any(d.value.rational is None and univariates.is_algebraic(d.value) for d in demands):
        return
    for choice in itertools.product(*(demand.choices for demand in demands)):
        for parts in _with_even_sum(choice) if condition.has_even_sum else [choice]:
            found: dict[Scalar, Progression] = {}
            for demand, part in zip(demands, parts, strict=True):
                if (number := demand.value.rational) is not None:
                    if fraction(number) not in part:
                        break
                elif common := part.meet(found[demand.value]) if demand.value in found else part:
                    found[demand.value] = common
                else:
                    break
            else:
                yield found


def _with_even_sum(choice: tuple[Progression, ...]) -> Iterator[tuple[Progression, ...]]:
    for parities in itertools.product((0, 1), repeat=len(choice)):
        if sum(parities) % 2 == 0:
            yield tuple(
                Progression(p[j], 2 * p.step) for p, j in zip(choice, parities, strict=True)
            )


def normalised(demand: Demand) -> Demand:
    """The same demand on the simplest function u, of which the value is scale·u + shift."""
    value = demand.value
    if value.rational is not None:
        return demand
    shift = value.numerator[value.denominator.monomial(0)]
    above = value.numerator - value.denominator * shift
    u = Scalar(value.field, primitive(above), value.denominator / content(value.denominator))
    scale = fraction(above.leading_coefficient() / u.numerator.leading_coefficient())
    return Demand(u, tuple(p.image(1 / scale, -fraction(shift) / scale) for p in demand.choices))
