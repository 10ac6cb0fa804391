"""The extreme rays of a polyhedral cone, by the double description method.

>>> extreme_rays([(1, 0, 0), (1, 1, 0), (2, 1, 0)], 3, most=10)
[(0, 1, 0), (1, -1, 0)]
"""

import itertools
import math
from collections.abc import Sequence
from typing import TypeAlias

Vector: TypeAlias = tuple[int, ...]


def extreme_rays(forms: Sequence[Vector], dimension: int, most: int) -> list[Vector]:
    """Those of the cone on which no form is negative, modulo the lines in it.

    If some of the forms give more than `most` rays, the others are left out.
    """
    lines = [tuple(int(i == j) for j in range(dimension)) for i in range(dimension)]
    rays: dict[Vector, frozenset[int]] = {}  # with the forms so far that vanish on each
    for count, form in enumerate(forms):
        value = {v: sum(a * b for a, b in zip(form, v, strict=True)) for v in (*lines, *rays)}
        if line := next((v for v in lines if value[v]), None):
            lines.remove(line)
            ray = line if value[line] > 0 else tuple(-a for a in line)
            value[ray] = abs(value[line])
            lines = [_between(ray, v, value) for v in lines]
            rays = {_between(ray, v, value): zeros | {count} for v, zeros in rays.items()}
            rays[ray] = frozenset(range(count))
            continue
        kept = {
            v: zeros if value[v] else zeros | {count} for v, zeros in rays.items() if value[v] >= 0
        }
        sides = ([v for v in rays if sign * value[v] > 0] for sign in (1, -1))
        for u, v in itertools.product(*sides):
            shared = rays[u] & rays[v]
            if sum(shared <= zeros for zeros in rays.values()) == 2:  # they span an edge
                kept[_between(u, v, value)] = shared | {count}
        rays = kept
        if len(rays) > most:
            break
    return sorted(rays)


def _between(u: Vector, v: Vector, value: dict[Vector, int]) -> Vector:
    """The combination on which a form vanishes. The form is positive on u."""
    found = [value[u] * b - value[v] * a for a, b in zip(u, v, strict=True)]
    common = math.gcd(*found)
    return tuple(a // common for a in found)
