"""What the count needs to know of certified members, in about 8 bytes for each.

The parts of a large stratum are found by separate jobs. Each stores a summary of its members, and
together the summaries show which of those differ.
"""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from darboux.tasks.methods.homogeneous.continuation.counting import Ends
from darboux.tasks.methods.homogeneous.continuation.discs import Complexes, Mask
from darboux.tasks.methods.homogeneous.continuation.fingerprints import Integers, twins

# Rounding to this moves a fingerprint by less than RADIUS/4, for which SAME has room.
GRAIN = 2.0**-35
_COLUMNS = 5  # the two halves of the fingerprint, the rotations, and the moments at the ends 1, -1


def weight_of(rotations: Integers) -> Fraction:
    """What members count towards the bound: one that s rotations keep counts for 1/s."""
    counts = np.bincount(rotations).tolist()
    return sum((Fraction(count, n) for n, count in enumerate(counts) if count), Fraction(0))


@dataclass(frozen=True)
class MemberSummary:
    """A row of integers for each member."""

    rows: Integers

    @classmethod
    def of(cls, prints: Complexes, rotations: Integers, outside: Mask, inside: Mask) -> Self:
        """The masks say whether the moment at that end is proved not to be zero."""
        halves = (np.rint(half / GRAIN) for half in (prints.real, prints.imag))
        return cls(np.column_stack([*halves, rotations, outside, inside]).astype(np.int64))

    @classmethod
    def joined(cls, summaries: Sequence["MemberSummary"]) -> Self:
        """One after another. A member may then be there twice."""
        return cls(np.hstack([summary.rows.T for summary in summaries]).T)

    def __len__(self) -> int:
        return len(self.rows)

    def distinct(self) -> Mask:
        """A choice of rows whose members are proved to differ. Each other row is close to one."""
        prints = np.empty(len(self), np.complex128)
        prints.real, prints.imag = self.rows[:, 0] * GRAIN, self.rows[:, 1] * GRAIN
        return np.equal(twins(prints), np.arange(len(self)))

    def weight(self, ends: Ends, among: Mask | bool = True) -> Fraction:
        """Of the members, among those chosen, whose moment is not zero at any of these ends."""
        joins = self.rows[:, [3 if end > 0 else 4 for end in ends]].all(axis=1)
        return weight_of(self.rows[:, 2][joins & among])

    def to_text(self) -> str:
        """It is shortest if the rows are in the order of their first column."""
        rows = self.rows.copy()
        rows[1:, 0] = np.diff(rows[:, 0])
        rows[:, 1] += round(1 / GRAIN)  # a change of sign would touch every byte
        by_byte = np.ascontiguousarray(rows, "<i8").view(np.uint8).T
        return base64.b64encode(zlib.compress(by_byte.tobytes())).decode()

    @classmethod
    def from_text(cls, text: str) -> Self:
        """The inverse of `to_text`."""
        by_byte = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8)
        planes = by_byte.reshape(_COLUMNS, 8, -1)
        columns = np.zeros((_COLUMNS, planes.shape[2], 8), np.uint8)
        for column, place in np.argwhere(planes.any(axis=2)):
            columns[column, :, place] = planes[column, place]
        rows = columns.view("<i8")[:, :, 0].T.astype(np.int64, copy=False)
        rows[:, 0] = np.cumsum(rows[:, 0])
        rows[:, 1] -= round(1 / GRAIN)
        return cls(rows)
