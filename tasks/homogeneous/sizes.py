"""The size of a Diophantine search, estimated by sampling: its candidates for the second-last term.

A weighted sample goes down the tree level by level. Nodes with little left of the sum have the
largest subtrees, so they are kept more often and weigh less. Nothing here enters a result.
"""

import itertools
import math
import random
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from darboux.tasks.homogeneous.criteria import Criterion, has_improper_point
from darboux.tasks.homogeneous.models import Model
from darboux.tasks.homogeneous.spectra import Search
from darboux.tasks.homogeneous.table import Table
from darboux.tasks.plans import Problem

BEYOND_REACH = 1e18  # a day or more on one core
_LONGEST = 24  # eigenvalues: with more, even the sampling is slow
_SAMPLE = 60


class _Node(NamedTuple):
    weight: float
    rest: Fraction
    low: int


def equations_of_sweep(k: int, criteria: Collection[str]) -> Iterator[tuple[int, Fraction]]:
    """Each as its count and sum, the longest first. One model stands for all with those."""
    n, sign = abs(k), 1 if k > 0 else -1
    for count in range(n, 0, -1):
        models = (
            Model.of(sign * (2 * low - n), [sign * (roots - count + 1)] + [sign] * (count - 1))
            for roots in range(count, n + 1)
            for low in range(n - roots + 1)
        )
        kept = (m for m in models if not (Criterion.IMPROPER in criteria and has_improper_point(m)))
        yield from (
            (count, c) for c in sorted({m.reciprocal_sum for m in kept if not m.is_exceptional})
        )


def of_problem(problem: Problem) -> float | None:
    """For a sweep or one equation. It is summed only until it is beyond reach."""
    asked = problem.arguments
    if problem.sweep:
        k = asked["potential"]["degree"]
        if abs(k) > _LONGEST:
            return BEYOND_REACH
        equations = list(equations_of_sweep(k, asked["criteria"]))
    elif problem.kind == "spectra" and asked["count"] <= _LONGEST:
        k, equations = asked["degree"], [(asked["count"], Fraction(asked["sum"]))]
    else:
        return None
    size = 0.0
    for count, total in equations:
        if (size := size + of_equation(k, count, total)) >= BEYOND_REACH:
            break
    return size


def of_equation(k: int, count: int, total: Fraction) -> float:
    """A search that is beyond reach is not followed to its end, and may be far larger."""
    search, chance, size = Search(k, count, total), random.Random(0), 0.0
    table, heads = search.table, [root.head for root in search.roots()]
    nodes: list[_Node] = []
    for left in range(count, 1, -1):
        rests = (
            search.total - sum(Fraction(1, g) for g in h) for h in heads if len(h) + left == count
        )
        nodes = _thinned(nodes + [_Node(1, rest, 1) for rest in rests if rest > 0], chance)
        size = sum(node.weight * _width(table, node, left) for node in nodes)
        if size >= BEYOND_REACH or left == 2:
            break
        nodes = [child for node in nodes for child in _children(table, node, left, chance)]
    return size


def _bounds(node: _Node, left: int) -> tuple[int, int]:
    return max(node.low, 1 // node.rest + 1), left // node.rest


def _width(table: Table, node: _Node, left: int) -> float:
    progressions = table.progressions(*_bounds(node, left))
    return float(min(sum(max(0, -((p.start - p.stop) // p.step)) for p in progressions), 10**100))


def _children(table: Table, node: _Node, left: int, chance: random.Random) -> Iterator[_Node]:
    """One from each of the ranks 0, 1, 2 to 3, 4 to 7, …"""
    width, period = int(_width(table, node, left)), len(table.starts)
    first = list(itertools.islice(table.gaps(*_bounds(node, left)), period))
    start = 0
    while start < width:
        stop = min(max(1, 2 * start), width)
        turns, place = divmod(chance.randrange(start, stop), period)
        gap = (math.isqrt(first[place] + table.offset) + turns * table.step) ** 2 - table.offset
        yield _Node(node.weight * (stop - start), node.rest - Fraction(1, gap), gap)
        start = stop


def _thinned(nodes: list[_Node], chance: random.Random) -> list[_Node]:
    scores = [node.weight * min(math.isqrt(1 // node.rest) + 1, 10**100) for node in nodes]
    total = sum(scores)
    odds = [min(1.0, _SAMPLE * s / total + _SAMPLE / len(nodes)) for s in scores]
    return [
        node._replace(weight=node.weight / p)
        for node, p in zip(nodes, odds, strict=True)
        if chance.random() < p
    ]
