"""Exact points from balls around them: a guess, which is then checked exactly."""

import itertools
from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.points import Point, linear_forms, split_by_factors

_SPARE_BITS = 32  # a fraction is believed if it is this much simpler than its ball would explain


def recognised(ideal: Ideal, solutions: Sequence[Mapping[str, acb]]) -> list[Point] | None:
    """As many distinct zeros of the ideal as there are solutions, written as `points.solve` writes
    them. None if the balls are too wide, or are not around a whole set of conjugates."""
    names = ideal.variables[::-1]
    for form in itertools.islice(linear_forms(len(names)), 2 * len(names)):
        values = [
            sum((c * s[v] for c, v in zip(form, names, strict=True)), acb(0)) for s in solutions
        ]
        if not any(a.overlaps(b) for a, b in itertools.combinations(values, 2)):
            break
    product = acb_poly.from_roots(values)
    if (eliminant := _rational(product)) is None or eliminant.gcd(eliminant.derivative()).degree():
        return None
    others = [acb_poly.from_roots(values[:j] + values[j + 1 :]) for j in range(len(values))]
    numerators = {}
    for name in ideal.variables:
        total = sum((p * s[name] for p, s in zip(others, solutions, strict=True)), acb_poly())
        if (numerator := _rational(total, eliminant.denom())) is None:
            return None
        numerators[name] = numerator
    generator = sum((numerators[v] * c for c, v in zip(form, names, strict=True)), fmpq_poly())
    if (generator - eliminant.derivative().left_shift(1)) % eliminant:
        return None  # else the form is θ at each point, which tells them apart
    found = split_by_factors(eliminant, numerators)
    return found if all(all(map(point.satisfies, ideal.generators)) for point in found) else None


def _rational(p: acb_poly, denominator: fmpz | int = 1) -> fmpq_poly | None:
    """The coefficients share most of their denominators, so each helps to find the next."""
    found, common = [], fmpz(denominator)
    for c in reversed(p.coeffs()):
        if not c.imag.contains(0) or (value := _fraction(c.real * common)) is None:
            return None
        found.append(value / common)
        common *= value.q
    return fmpq_poly(found[::-1])


def _fraction(ball: arb) -> fmpq | None:
    if not ball.rad() < arb(2) ** -_SPARE_BITS:
        return None
    if (integer := ball.unique_fmpz()) is not None:
        return fmpq(integer)
    mantissa, exponent = map(int, ball.mid().man_exp())
    bits = 2 * -exponent if ball.is_exact() else -int(ball.rad().man_exp()[1]) - 30
    near = (mantissa * Fraction(2) ** exponent).limit_denominator(
        1 << max(bits - _SPARE_BITS, 0) // 2
    )
    value = fmpq(near.numerator, near.denominator)
    return value if ball.contains(value) else None
