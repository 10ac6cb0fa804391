"""Differential forms on the orbit, modulo exact ones.

Write ω(a, b) = (1+w)^a·(1-w)^b·dw. The *class* of R(w)·ω(a, b), for a polynomial R, is (a, b)
modulo integers. Modulo exact forms, each class is spanned by one basis form, except that of the
integers, which needs two. See step 3 of docs/proofs/variational-equations.md.
"""

from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    from_coefficients,
    rational,
    variable,
)

TIME = "_w"  # the momentum along the orbit, which serves as the time


@dataclass(frozen=True, order=True)
class BasisForm:
    """The form w^power·ω(a, b) with -1 ≤ a, b < 0. The power is 0, or 1 if a = b = -1."""

    a: Fraction
    b: Fraction
    power: int = 0


@dataclass(frozen=True)
class Reduction:
    """R·ω(a, b) = d[primitive·(1+w)^(a+1)·(1-w)^(b+1)] + rest·ω(a, b)."""

    primitive: Poly
    rest: Poly
    multiples: dict[BasisForm, Poly]  # rest·ω(a, b) in the basis forms; none is zero


def reduce_form(numerator: Poly, a: Fraction, b: Fraction) -> Reduction:
    """Split numerator·ω(a, b), for negative a and b, into an exact form and basis forms.

    The numerator is a polynomial in `TIME`. Its other variables are constants.
    """
    if a >= 0 or b >= 0:
        raise ValueError("the exponents of the form must be negative")
    ring = numerator.context()
    w = variable(ring, TIME)
    primitive, raised = ring.constant(0), ring.constant(1)
    # With e the exponent of 1 + sign·w, the derivative of (1+w)^(a+1)·(1-w)^(b+1) is
    # sign·[2(e+1) - (a+b+2)(1 + sign·w)]·ω(a, b). It cancels the worst pole at w = -sign.
    while a < -1 or b < -1:
        sign, exponent = (1, a) if a < -1 else (-1, b)
        value = numerator.subs({TIME: -sign})
        step = value / rational(2 * (exponent + 1))
        primitive += sign * step * raised
        numerator = (numerator - value) / (1 + sign * w) + step * rational(a + b + 2)
        raised *= 1 + sign * w
        a, b = (a + 1, b) if sign == 1 else (a, b + 1)
    lowered, left = _lower_degree(coefficients(numerator, TIME), a, b)
    return Reduction(
        primitive + raised * from_coefficients(lowered, w),
        raised * from_coefficients(left, w),
        {BasisForm(a, b, power): c for power, c in enumerate(left) if not c.is_zero()},
    )


def _lower_degree(row: list[Poly], a: Fraction, b: Fraction) -> tuple[list[Poly], list[Poly]]:
    """The coefficients in w of the primitive and of the rest, for -1 ≤ a, b < 0.

    The primitive w^i gives i·w^(i-1) + (a - b)·w^i - (i + a + b + 2)·w^(i+1).
    """
    total, difference = rational(a + b + 2), rational(a - b)
    primitive: list[Poly] = []
    while len(row) > (2 if total == 0 else 1):
        i = len(row) - 2
        step = -row.pop() / (i + total)
        primitive.append(step)
        row[i] -= step * difference
        if i:
            row[i - 1] -= step * i
    if total == 0 and row:
        primitive.append(0 * row[0])
    return primitive[::-1], row
