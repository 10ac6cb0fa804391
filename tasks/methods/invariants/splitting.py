"""One field for the roots of several polynomials, built so that formulas in it are easy to read.

Square roots are preferred to other generators, and real generators to complex ones. If that
succeeds, the imaginary unit is the only generator that is not real, and complex conjugation just
changes its sign. Floating point guides those choices. Every choice gives a correct field.
"""

import cmath
import math
import random
from collections.abc import Mapping

from flint import fmpz

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import Poly, coefficients, fraction, variable
from darboux.tasks.methods.invariants import extensions
from darboux.tasks.methods.invariants.extensions import Univariate
from darboux.tasks.methods.invariants.sparse import Sparse

_SAMPLES = 24  # sets of positive values for the parameters
_TRIAL_DIVISIONS = 10_000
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

    def parts(self, p: Sparse) -> tuple[Sparse, Sparse]:
        """The real and the imaginary part of a polynomial. Without conjugation, all is real."""
        if not self.has_conjugation:
            return p, {}
        pairs = {m: self._parts(c) for m, c in p.items()}
        real, imaginary = ({m: pair[j] for m, pair in pairs.items() if pair[j]} for j in (0, 1))
        return real, imaginary

    def _parts(self, value: Scalar) -> tuple[Scalar, Scalar]:
        if self.unit is None:
            return value, self.field.zero
        imaginary, real = divmod(value.numerator, variable(self.field.ring, self.unit))
        return Scalar(self.field, real, value.denominator), Scalar(
            self.field, imaginary, value.denominator
        )

    def roots(self, p: Univariate) -> list[Scalar]:
        """All roots of a polynomial over the field, or over what the field was earlier."""
        found, waiting = [], [p]
        while waiting:
            piece, *others = extensions.factors(list(map(self.field.take, waiting.pop())))
            waiting += reversed(others)
            if (root := self._towards_root(piece)) is None:
                waiting.append(piece)
                continue
            found.append(root)
            rest = extensions.divide(list(map(self.field.take, piece)), [-root, self.field.one])[0]
            if len(rest) > 1:
                waiting.append(rest)
        return list(map(self.field.take, found))

    def _towards_root(self, p: Univariate) -> Scalar | None:
        """A root of an irreducible polynomial; or None, after a step that enlarged the field."""
        if len(p) == 2:
            return -p[0]
        middle = -p[-2] / self.field(len(p) - 1)
        centred = extensions.shifted(p, middle)
        if len(p) == 3:
            root = self._square_root(-centred[0])
            return root + self.field.take(middle)
        before = self.field
        if not any(centred[1::2]):
            self.roots(centred[::2])
        elif self._is_real and not self.field.free:
            self._adjoin_real_part(p)
        if self.field is not before:
            return None
        if any(self._parts(c)[1] for c in p):
            self._is_real = False
        return self._adjoin(p)

    def _adjoin_real_part(self, p: Univariate) -> None:
        """If no root is real, adjoin twice the real part of one."""
        roots = self._roots_in_floats(p)
        if not roots or any(map(_is_real, roots)) or any(self._parts(c)[1] for c in p):
            return
        twice = 2 * max(z.real for z in roots)
        sums = extensions.sums_of_roots(self.field, extensions.packed(p), extensions.packed(p))
        piece = min(
            extensions.factors(extensions.unpacked(self.field, sums)),
            key=lambda q: min((abs(z - twice) for z in self._roots_in_floats(q)), default=math.inf),
        )
        if len(piece) == 3:
            self._towards_root(piece)
        elif len(piece) > 3:
            self._adjoin(piece, twice)

    def _roots_in_floats(self, p: Univariate) -> list[complex]:
        return _roots([self._value(c, self._samples[0]) for c in p])

    def _square_root(self, square: Scalar) -> Scalar:
        """A square root of any element, in terms of roots of positive numbers if it can be."""
        field = self.field
        pieces = extensions.factors([-square, field.zero, field.one])
        if len(pieces[0]) == 2:
            return -pieces[0][0]
        real, imaginary = self._parts(square)
        if imaginary and self._is_real:
            modulus = self._square_root(real * real + imaginary * imaginary)
            if self._is_negative(modulus):
                modulus = -modulus
            if not self._parts(modulus)[1]:
                a = self._square_root((modulus + self.field.take(real)) / self.field(2))
                i = self.field.generator(str(self.unit))
                return a + i * self.field.take(imaginary) / (a * 2)
            self._is_real, square = False, self.field.take(square)
            return self._square_root(square)
        outside, inside = _without_squares(square)
        if inside.rational == -1:
            root = self._adjoin([field.one, field.zero, field.one])
            self.unit = next(iter(self.field.relations))
        elif self._is_negative(inside):
            i = self._square_root(field(-1))
            root = self._square_root(-self.field.take(inside))
            root = root * self.field.take(i)
        else:
            root = self._adjoin([-inside, field.zero, field.one])
        return root * self.field.take(outside)

    def _adjoin(self, irreducible: Univariate, near: complex | None = None) -> Scalar:
        root = extensions.adjoin(irreducible)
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
    names = p.context().names()
    try:
        return sum(
            complex(fraction(c))
            * math.prod(sample[name] ** int(e) for name, e in zip(names, m, strict=True) if e)
            for m, c in p.terms()
        )
    except OverflowError:
        return _NAN


def _without_squares(value: Scalar) -> tuple[Scalar, Scalar]:
    """(a, b) with value = a²·b, where b is a polynomial with no obvious square factor."""
    field = value.field
    number, pieces = (value.numerator * value.denominator).factor()
    outside, whole = field.one / field(value.denominator * number.q), number.p * number.q
    for factor, e in fmpz(whole).factor(trial_limit=_TRIAL_DIVISIONS):
        outside = outside * int(factor.isqrt() ** e if factor.is_square() else factor ** (e // 2))
    for piece, e in pieces:
        outside = outside * field(piece) ** int(e // 2)
    return outside, value / (outside * outside)
