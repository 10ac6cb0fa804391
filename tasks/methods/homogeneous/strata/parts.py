"""A large stratum in parts: how many, what each finds, and what they prove together.

NumPy and Numba are loaded only where they are used, since every command imports this module.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from msgspec import field

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.methods.homogeneous.continuation.counting import groups, reaches_bound
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.strata import solving
from darboux.tasks.methods.homogeneous.strata.equations import Stratum

_SECONDS = 1.7e-6  # for one member on a model machine, over the square of its number of points
_FEWEST_PARTS = 3  # so that a stratum which is just large enough gains by its parts


class Group(Data, frozen=True):
    """The shape of a stratum, or of a group in its chains, with the number of its parts."""

    shape: Shape
    parts: int


def division(stratum: Stratum, engines: Engines) -> list[Group]:
    """The parts in which to solve a stratum, its own first; none if one job will do."""
    if not solving.suits_continuation(stratum, engines):
        return []
    seconds = {s: _SECONDS * float(s.bound) * s.size**2 for s in groups(stratum.shape)}
    if sum(seconds.values()) <= engines.split_from:
        return []
    each = engines.split_from / _FEWEST_PARTS
    return [Group(s, max(1, math.ceil(own / each))) for s, own in seconds.items()]


class StoredMember(Data, frozen=True):
    """A certified member. JSON keeps every bit of a double."""

    centre: list[tuple[float, float]]
    radius: float


class FoundPart(Data, frozen=True):
    """The certified members of a part. Those that are left are written out, by their rows."""

    summary: str
    left: list[tuple[int, StoredMember]] = field(default_factory=list)
    spared: list[Fraction] = field(default_factory=list)


def find(shape: Shape, seed: int, number: int, among: int, stratum: Stratum | None) -> FoundPart:
    """One part. With `stratum`, the criteria are applied; a group in a chain is only counted."""
    from darboux.tasks.methods.homogeneous.continuation.completeness import members_of_part
    from darboux.tasks.methods.homogeneous.continuation.growth import PathShare
    from darboux.tasks.methods.homogeneous.strata import continued

    found = members_of_part(shape, seed, PathShare(number, among))
    if stratum is None:
        return FoundPart(found.summary().to_text())
    left, spared = continued.sifted(stratum, found)
    members = [
        (
            j,
            StoredMember(
                [(z.real, z.imag) for z in found.centres[j].tolist()], float(found.radii[j])
            ),
        )
        for j in left[: None if stratum.criteria else solving.MOST_WRITTEN_OUT].tolist()
    ]
    return FoundPart(found.summary().to_text(), members, sorted(spared))


class LeftOver(Data, frozen=True):
    """What the criteria leave of a complete list: see `solving.of_candidates`."""

    members: list[StoredMember]
    count: int
    spared: list[Fraction]


class Count:
    """The members that some parts have found, each once."""

    def __init__(self, parts: Mapping[Shape, Sequence[FoundPart]]) -> None:
        from darboux.tasks.methods.homogeneous.continuation.summaries import MemberSummary

        self._parts = parts
        self._joined: dict[Shape, MemberSummary] = {}
        self._starts: dict[Shape, list[int]] = {}  # the first row of each part
        for shape, own in parts.items():
            summaries = [MemberSummary.from_text(part.summary) for part in own]
            self._joined[shape] = MemberSummary.joined(summaries)
            self._starts[shape] = list(itertools.accumulate(map(len, summaries[:-1]), initial=0))
        self._kept = {s: summary.distinct() for s, summary in self._joined.items()}

    def is_complete(self, shape: Shape) -> bool:
        """Whether they reach the bound of this shape. A group that was not sought counts for 0."""
        known, kept = self._joined, self._kept
        return shape.may_reach_bound and reaches_bound(
            shape, lambda s, ends: known[s].weight(ends, kept[s]) if s in known else Fraction(0)
        )

    def candidates(self, stratum: Stratum) -> LeftOver:
        """Of a stratum that is complete."""
        shape = stratum.shape
        parts, summary, kept = self._parts[shape], self._joined[shape], self._kept[shape]
        left = [
            (summary.rows[start + j, :2].tolist(), member)
            for part, start in zip(parts, self._starts[shape], strict=True)
            for j, member in part.left
            if kept[start + j]
        ]
        members = [member for _, member in sorted(left, key=lambda entry: entry[0])]
        spared = sorted(set(parts[0].spared).intersection(*(part.spared for part in parts)))
        if stratum.criteria:
            return LeftOver(members, len(members), spared)
        return LeftOver(members[: solving.MOST_WRITTEN_OUT], int(kept.sum()), spared)


def solution(stratum: Stratum, left: LeftOver) -> solving.Solution | None:
    """None if the exact values of the members are not found."""
    import numpy as np

    from darboux.tasks.methods.homogeneous.continuation.completeness import CertifiedMembers

    centres = np.array([[complex(*z) for z in member.centre] for member in left.members])
    radii = np.array([member.radius for member in left.members])
    found = CertifiedMembers(stratum.shape, centres, radii)
    return solving.of_candidates(stratum, found, left.count, left.spared)
