"""The size of a Diophantine search, estimated by sampling: its candidates for the second-last term.

A weighted sample goes down the tree level by level. Nodes with little left of the sum have the
largest subtrees, so they are kept more often and weigh less. Nothing here enters a result.
The estimate is good to about an order of magnitude, and says nothing of the steps after the search.
"""

import itertools
import math
import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from darboux.tasks.core.reach import MOST_CANDIDATES, MOST_PARTIAL_SUMS
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.strata.criteria import Criterion, has_improper_point
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.spectra import Search

_LONGEST = 24  # Darboux points: with more, even the sampling of all equations is slow
_SAMPLE = 60  # nodes of each level; an estimate needs only the order of magnitude
_MOST_STARTS = 20_000  # choices of the negative terms; of more, so many are drawn


class Size(NamedTuple):
    """Of one search."""

    candidates: float
    nodes: float  # the partial sums that are formed one by one, before the sieve takes over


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


def of_sweep(k: int, criteria: Collection[str]) -> float:
    """The candidates of all its equations. They are summed only until they are beyond reach."""
    if abs(k) > _LONGEST:
        return MOST_CANDIDATES
    size = 0.0
    for count, total in equations_of_sweep(k, criteria):
        if (size := size + sampled(k, count, total).candidates) >= MOST_CANDIDATES:
            break
    return size


def is_surely_small(k: int, count: int, total: Fraction) -> bool:
    """A test of microseconds, which spares small equations the sampling.

    The gaps are near squares, so the term that leaves least of a rest 1/q leaves about 1/q^1.5, and
    the last rest has about √q candidates. The largest equations seen to pass have 10^16, in degree
    ±3, where the table is densest. That is still within reach.
    """
    digits = max(math.log10(total.denominator), 2 * math.log10(abs(k) + 2)) + 1
    return count <= 6 and digits * 1.5 ** (count - 2) <= 20


def sampled(k: int, count: int, total: Fraction) -> Size:
    """A search that is beyond reach is not followed to its end, and may be far larger."""
    search, chance, size = Search(k, count, total), random.Random(0), 0.0
    table = search.table
    negative = list(table.gaps(-table.offset, -1))
    visited = beginnings = float(math.comb(count + len(negative), count))
    if beginnings >= MOST_PARTIAL_SUMS:
        return Size(beginnings, beginnings)
    starts = _starts(search, negative, beginnings)
    nodes: list[_Node] = []
    for left in range(count, 1, -1):
        nodes = _thinned(nodes + starts[left], chance)
        size = sum(node.weight * _width(table, node, left) for node in nodes)
        visited += size if left > 3 else 0  # the last three terms are the sieve's
        is_too_long = count > _LONGEST and visited >= MOST_PARTIAL_SUMS
        if size >= MOST_CANDIDATES or left == 2 or is_too_long:
            break
        nodes = [child for node in nodes for child in _children(table, node, left, chance)]
    return Size(size, visited)


def _starts(search: Search, negative: list[int], beginnings: float) -> dict[int, list[_Node]]:
    """What the choices of negative terms leave, by the number of terms left. Many are sampled."""
    count, chance = search.count, random.Random(0)
    choices: Iterable[Iterable[tuple[int, int]]]
    if beginnings <= _MOST_STARTS:
        weight, choices = 1.0, (Counter(root.head).items() for root in search.roots())
    else:
        # Bars in a row of `count` stars: the stars before each bar are the terms with its gap.
        row, weight = range(count + len(negative)), beginnings / _MOST_STARTS
        bars = (sorted(chance.sample(row, len(negative))) for _ in range(_MOST_STARTS))
        choices = (
            [(g, b - a - 1) for g, a, b in zip(negative, [-1, *at], at, strict=False)]
            for at in bars
        )
    common, starts = math.lcm(*negative), defaultdict[int, list[_Node]](list)
    for choice in choices:
        rest = search.total - Fraction(sum(n * (common // gap) for gap, n in choice), common)
        if rest > 0:
            starts[count - sum(n for _, n in choice)].append(_Node(weight, rest, 1))
    return starts


def _bounds(node: _Node, left: int) -> tuple[int, int]:
    return max(node.low, 1 // node.rest + 1), left // node.rest


def _width(table: EigenvalueTable, node: _Node, left: int) -> float:
    progressions = table.progressions(*_bounds(node, left))
    return float(min(sum(max(0, -((p.start - p.stop) // p.step)) for p in progressions), 10**100))


def _children(
    table: EigenvalueTable, node: _Node, left: int, chance: random.Random
) -> Iterator[_Node]:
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
