"""The count of members and chains that is compared with the bound.

A chain is a limit in which the points fall into groups of ever different sizes, each group a member
of a smaller stratum. Simple members and simple chains all persist when the eigenvalues move. If
there are as many as Bézout's bound allows, then nothing else can be there. See
docs/proofs/continuation.md.
"""

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.errors import EngineError
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape

ATTEMPTS = 2  # sets of paths that are followed before a count is given up
Ends: TypeAlias = tuple[int, ...]  # at which a group has a neighbour: 1 is outside, and -1 inside
# What the known simple members of a shape count for, if their moment is not zero at these ends.
Weight: TypeAlias = Callable[[Shape, Ends], Fraction]


@functools.lru_cache(maxsize=256)
def _splittings(shape: Shape) -> list[tuple[Shape, Shape]]:
    return list(shape.splittings())


def groups(shape: Shape) -> list[Shape]:
    """The shape, and those of all groups in its chains."""
    found = {shape: None}
    for inner, outer in _splittings(shape):
        found |= dict.fromkeys([inner, *groups(outer)])
    return list(found)


def _with_chains(shape: Shape, weight: Weight, ends: Ends = ()) -> Fraction:
    return weight(shape, ends) + sum(
        weight(inner, (*ends, 1)) * _with_chains(outer, weight, (-1,))
        for inner, outer in _splittings(shape)
    )


def reaches_bound(shape: Shape, weight: Weight) -> bool:
    """Whether the known members and chains are as many as there can be."""
    counted = _with_chains(shape, weight)
    if counted > shape.bound:
        raise EngineError("a stratum has more solutions than it can: this is a fault of Darboux")
    return counted == shape.bound
