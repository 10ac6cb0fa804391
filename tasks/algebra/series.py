"""Power series in several variables, whose homogeneous parts are computed when they are asked for.

The coefficients are polynomials, over Q or modulo a prime, and are kept small by a reduction.

>>> from darboux.tasks.algebra.polynomials import lex_ring
>>> y = lex_ring("y").gen(0)
>>> root = PowerSeries.of(1 + y, {"y": 1}, lambda p: p).power(Fraction(1, 2))
>>> root[2], (root * root)[2]
(-1/8*y^2, 0)
"""

import functools
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from darboux.tasks.algebra.polynomials import graded_parts

_Poly: TypeAlias = Any  # FLINT's polynomials over Q and modulo a prime have the same methods


class PowerSeries:
    """`series[k]` is the part of the degree k."""

    def __init__(self, part: Callable[[int], _Poly], reduce: Callable[[_Poly], _Poly]) -> None:
        self._part, self._reduce = functools.cache(lambda k: reduce(part(k))), reduce

    @classmethod
    def of(
        cls,
        p: _Poly,
        weights: Mapping[str, int],
        reduce: Callable[[_Poly], _Poly],
        inner: Mapping[str, "PowerSeries"] | None = None,
    ) -> "PowerSeries":
        """A polynomial in the variables that have weights, and in some that stand for series."""
        ring = p.context()
        for name, series in (inner or {}).items():
            if p.degrees()[place := ring.variable_to_index(name)] > 0:
                quotient, rest = (
                    cls.of(q, weights, reduce, inner) for q in divmod(p, ring.gen(place))
                )
                return quotient * series + rest
        parts = {int(k): part for k, part in graded_parts(p, weights).items()}
        return cls(lambda k: parts.get(k, 0 * p), reduce)

    def __getitem__(self, k: int) -> _Poly:
        return self._part(k)

    def __add__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(lambda k: self[k] + other[k], self._reduce)

    def __mul__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(
            lambda k: sum(self[j] * other[k - j] for j in range(k + 1)), self._reduce
        )

    def times(self, constant: _Poly) -> "PowerSeries":
        return PowerSeries(lambda k: self[k] * constant, self._reduce)

    def power(self, exponent: Fraction, value: _Poly = 1, inverse: _Poly = 1) -> "PowerSeries":
        """g = f^α, from f·g′ = α·f′·g along the rays from the origin.

        `value` is g at the origin, and `inverse` is 1/f there.
        """
        above, below = exponent.numerator, exponent.denominator

        def part(k: int) -> _Poly:
            if k == 0:
                return self[0] ** 0 * value
            terms = ((above * j - below * (k - j)) * self[j] * g[k - j] for j in range(1, k + 1))
            return sum(terms) * inverse / (below * k)

        g = PowerSeries(part, self._reduce)
        return g
