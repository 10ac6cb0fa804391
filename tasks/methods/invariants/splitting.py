"""One field for the roots of several polynomials, built so that formulas in it are easy to read.

Square roots are preferred to other generators, and real generators to complex ones. If that
succeeds, the imaginary unit is the only generator that is not real, and complex conjugation just
changes its sign. Floating point guides those choices. Every choice gives a correct field.
"""

import cmath
import math
import random
from collections.abc import Mapping

from flint import fmpq

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    evaluated,
    fraction,
    variable,
)
from darboux.tasks.algebra.subfields import square_part
from darboux.tasks.algebra.univariates import Univariate
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
)

_SAMPLES = 24  # sets of positive values for the parameters
_NAN = complex("nan")


class Splitting:
    """A field that grows as roots are asked for."""

    def __init__(self, base: FunctionField) -> None:
        self.field = base
        self.unit: str | None = None  # the generator that is the imaginary unit
        chance = random.Random(0)
        self._samples = [
            {name: complex(10 ** chance.uniform(-1.5, 1.5)) for name in base.free}
            for _ in range(_SAMPLES if base.free else 1)
        ]
        for name in reversed(base.relations):
            self._sample(name)
        self._is_real = all(
            any(_is_real(sample[name]) for sample in self._samples) for name in base.relations
        )

    @property
    def has_conjugation(self) -> bool:
        """Whether i ↦ -i is an automorphism other than the identity that fixes the base."""
        return self.unit is not None and self._is_real

    @property
    def _z(self) -> Univariate:
        return self.field.generator(SPARE)

    def parts(self, p: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The real and the imaginary part of a polynomial. Without conjugation, all is real."""
        return self._parts(p) if self.has_conjugation else (p, self.field.zero)

    def _parts(self, value: Scalar) -> tuple[Scalar, Scalar]:
        if self.unit is None:
            return value, self.field.zero
        imaginary, real = divmod(value.numerator, variable(self.field.ring, self.unit))
        below = value.denominator
        return Scalar(self.field, real, below), Scalar(self.field, imaginary, below)

    def roots(self, p: Univariate) -> list[Scalar]:
        """All roots of a polynomial over the field, or over what the field was earlier."""
        found, waiting = [], [p]
        while waiting:
            piece, *others = univariates.factors(self.field.take(waiting.pop()))
            waiting += reversed(others)
            if (root := self._towards_root(piece)) is None:
                waiting.append(piece)
                continue
            found.append(root)
            rest = univariates.divide(self.field.take(piece), self._z - root)[0]
            if univariates.degree(rest) > 0:
                waiting.append(rest)
        return list(map(self.field.take, found))

    def _towards_root(self, p: Univariate) -> Scalar | None:
        """A root of an irreducible polynomial; or None, after a step that enlarged the field."""
        *lower, _ = univariates.coefficients(p)
        middle = -lower[-1] / len(lower)
        if len(lower) == 1:
            return middle
        centred = univariates.coefficients(univariates.value_at(p, self._z + middle))
        if len(lower) == 2:
            root = self._square_root(-centred[0])
            return root + self.field.take(middle)
        before = self.field
        if not any(centred[1::2]):
            self.roots(sum((c * self._z**j for j, c in enumerate(centred[::2])), before.zero))
        elif self._is_real and not self.field.free:
            self._adjoin_real_part(p)
        if self.field is not before:
            return None
        if self._parts(p)[1]:
            self._is_real = False
        return self._adjoin(p)

    def _adjoin_real_part(self, p: Univariate) -> None:
        """If no root is real, adjoin twice the real part of one."""
        roots = self._roots_in_floats(p)
        if not roots or any(map(_is_real, roots)) or self._parts(p)[1]:
            return
        twice = 2 * max(z.real for z in roots)
        sums = univariates.sums_of_roots(self.field, p.numerator, p.numerator)
        piece = min(
            univariates.factors(self.field(sums)),
            key=lambda q: min((abs(z - twice) for z in self._roots_in_floats(q)), default=math.inf),
        )
        if univariates.degree(piece) == 2:
            self._towards_root(piece)
        elif univariates.degree(piece) > 2:
            self._adjoin(piece, twice)

    def _roots_in_floats(self, p: Univariate) -> list[complex]:
        return _roots([self._value(c, self._samples[0]) for c in univariates.coefficients(p)])

    def _square_root(self, square: Scalar) -> Scalar:
        """A square root of any element, in terms of roots of positive numbers if it can be."""
        field, z = self.field, self._z
        first, *_ = univariates.factors(z * z - square)
        if univariates.degree(first) == 1:
            return z - first
        real, imaginary = self._parts(square)
        if imaginary and self._is_real:
            modulus = self._square_root(real * real + imaginary * imaginary)
            if self._is_negative(modulus):
                modulus = -modulus
            if not self._parts(modulus)[1]:
                a = self._square_root((modulus + self.field.take(real)) / 2)
                i = self.field.generator(str(self.unit))
                return a + i * self.field.take(imaginary) / (a * 2)
            self._is_real, square = False, self.field.take(square)
            return self._square_root(square)
        outside, inside = _without_squares(square)
        if inside.rational == -1:
            root = self._adjoin(z * z + field.one)
            self.unit = next(iter(self.field.relations))
        elif self._is_negative(inside):
            i = self._square_root(field(-1))
            root = self._square_root(-self.field.take(inside))
            root = root * self.field.take(i)
        else:
            root = self._adjoin(z * z - inside)
        return root * self.field.take(outside)

    def _adjoin(self, irreducible: Univariate, near: complex | None = None) -> Scalar:
        root = univariates.adjoin(irreducible)
        self.field = root.field
        self._sample(next(iter(self.field.relations)), near)
        return root

    def _sample(self, name: str, near: complex | None = None) -> None:
        """Give a generator its values: the principal square root, or the greatest real root."""
        parts = coefficients(self.field.relations[name], name)
        for sample in self._samples:
            row = [_value(c, sample) for c in parts]
            if len(row) == 3 and parts[1].is_zero():
                sample[name] = cmath.sqrt(-row[0] + 0j)
            elif near is None:
                sample[name] = max(_roots(row), key=lambda z: (_is_real(z), z.real), default=_NAN)
            else:
                sample[name] = min(_roots(row), key=lambda z: abs(z - near), default=_NAN)

    def _value(self, value: Scalar, sample: Mapping[str, complex]) -> complex:
        return _value(value.numerator, sample) / _value(value.denominator, sample)

    def _is_negative(self, value: Scalar) -> bool:
        """Whether it seems to be negative for all positive parameters for which it is real."""
        values = [z for z in (self._value(value, s) for s in self._samples) if _is_real(z)]
        return bool(values) and all(z.real < 0 for z in values)


def _is_real(z: complex) -> bool:
    return bool(abs(z.imag) <= 1e-9 * abs(z.real))


def _roots(row: list[complex]) -> list[complex]:
    """Those of the polynomial with these coefficients; none if floats cannot hold them."""
    import numpy  # here, since every process for jobs imports this module

    return list(map(complex, numpy.roots(row[::-1]))) if all(map(cmath.isfinite, row)) else []


def _value(p: Poly, sample: Mapping[str, complex]) -> complex:
    try:
        return complex(evaluated(p, sample, lambda c: complex(fraction(c))))
    except OverflowError:
        return _NAN


def _without_squares(value: Scalar) -> tuple[Scalar, Scalar]:
    """(a, b) with value = a²·b, where b is a polynomial with no obvious square factor."""
    field = value.field
    number, pieces = (value.numerator * value.denominator).factor()
    outside = field(fmpq(square_part(number.p * number.q), number.q)) / field(value.denominator)
    for piece, e in pieces:
        outside = outside * field(piece) ** int(e // 2)
    return outside, value / (outside * outside)
