"""Ball arithmetic on whole arrays, in double precision: FLINT's balls take a Python call each.

It rests on IEEE rounding to nearest, with the unit u = 2⁻⁵³. A complex sum errs by at most u of its
modulus, a product by √5·u, and the reciprocal below by 4u. A sum of n terms errs by n·u of the sum
of their moduli, and an inner product by 3n·u, in whatever order they are added. Each radius is
widened for its own rounding and for underflow. After an overflow it is infinite or NaN, and proves
nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from flint import acb
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]
Reals = NDArray[np.float64]
Mask = NDArray[np.bool_]

_UNIT = 2.0**-53
_WIDER = 1 + 2.0**-40
_TINY = 2.0**-400


def _moduli_of(z: Complexes) -> Reals:
    """To within 2u, or 2⁻⁵⁰⁰."""
    return np.sqrt(z.real * z.real + z.imag * z.imag)


@dataclass(frozen=True)
class Discs:
    """An array of discs in the complex plane, each of which holds one exact number.

    >>> third = Discs.of([Fraction(1, 3)])
    >>> third.non_zero.tolist(), (3 * third - 1).non_zero.tolist()
    ([True], [False])
    """

    centres: Complexes
    radii: Reals

    @classmethod
    def _rounded(cls, centres: Complexes, radii: Reals) -> Self:
        found = cls(centres, np.empty(centres.shape))
        found.radii[...] = (radii + 5 * _UNIT * found._moduli) * _WIDER + _TINY
        return found

    @cached_property
    def _moduli(self) -> Reals:
        return _moduli_of(self.centres)

    @classmethod
    def exact(cls, centres: Any) -> Self:
        """Numbers that doubles hold exactly, so that every radius is zero."""
        centres = np.asarray(centres, dtype=np.complex128)
        return cls(centres, np.zeros(centres.shape))

    @classmethod
    def of(cls, values: Sequence[Fraction]) -> Self:
        """Discs that hold these fractions."""
        return cls._rounded(np.array(values, dtype=np.complex128), np.zeros(len(values)))

    @classmethod
    def of_balls(cls, balls: Sequence[acb]) -> Self:
        """Discs that hold these balls of FLINT."""
        centres = [complex(ball) for ball in balls]
        radii = [float(abs(b - c).upper()) for b, c in zip(balls, centres, strict=True)]
        return cls._rounded(np.array(centres, dtype=np.complex128), np.array(radii))

    @classmethod
    def around(cls, centres: Complexes, reach: Reals) -> Self:
        """All centre·exp(δ) with |δ| ≤ reach, for a reach below 1/100."""
        return cls._rounded(centres, 1.01 * reach * _moduli_of(centres))

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, index: Any) -> "Discs":
        return Discs(self.centres[index], self.radii[index])

    def __neg__(self) -> "Discs":
        return Discs(-self.centres, self.radii)

    def __add__(self, other: "Discs | int") -> "Discs":
        other = _discs(other)
        return self._rounded(self.centres + other.centres, self.radii + other.radii)

    __radd__ = __add__

    def __sub__(self, other: "Discs | int") -> "Discs":
        return self + -other

    def __rsub__(self, other: int) -> "Discs":
        return -self + other

    def __mul__(self, other: "Discs | int") -> "Discs":
        other = _discs(other)
        radii = self.upper * other.radii + self.radii * (other._moduli + _TINY)
        return self._rounded(self.centres * other.centres, radii)

    __rmul__ = __mul__

    def __truediv__(self, other: "Discs") -> "Discs":
        return self * (1 / other)

    def __rtruediv__(self, one: int) -> "Discs":
        z, least = self.centres, self.lower
        centres = z.conj() * (1 / (z.real * z.real + z.imag * z.imag))
        usable = (least > _TINY) & (least < 1 / _TINY)
        inverse = self._rounded(centres, np.where(usable, self.radii / (least * least), np.inf))
        return inverse if one == 1 else inverse * one

    def sum(self, axis: int) -> "Discs":
        """Discs that hold the sums along an axis."""
        slack = self.centres.shape[axis] * _UNIT * self._moduli
        return self._rounded(self.centres.sum(axis), (self.radii + slack).sum(axis))

    def __rmatmul__(self, matrices: Complexes) -> "Discs":
        slack = 3 * matrices.shape[-1] * _UNIT * self._moduli
        radii = (_moduli_of(matrices) + _TINY) @ (self.radii + slack + _TINY)
        return self._rounded(matrices @ self.centres, radii)

    __array_ufunc__ = None  # so that an array on the left leaves the product to the method above

    @property
    def upper(self) -> Reals:
        """An upper bound on the modulus in each disc."""
        return (self._moduli + self.radii) * _WIDER + _TINY

    @property
    def lower(self) -> Reals:
        """A lower bound on the modulus in each disc. It is not positive if the disc may
        hold zero.
        """
        moduli = self._moduli
        least = moduli / _WIDER - self.radii * _WIDER - _TINY
        return np.where(np.isfinite(moduli), least, 0.0)

    @property
    def non_zero(self) -> Mask:
        """For each disc, whether it is proved not to hold zero."""
        return self.lower > 0


def _discs(value: Discs | int) -> Discs:
    return value if isinstance(value, Discs) else Discs.exact(value)
