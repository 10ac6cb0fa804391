"""Sums of exponentials as sines, cosines and their hyperbolic kin, in the shortest of a few forms.

The parameters and the coordinates count as real. So exp(x + I·y) is exp(x)·(cos y + I·sin y), and
every I cancels from a real sum.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, content, lex_ring, primitive, variable

Waves: TypeAlias = Sequence[tuple[Poly, Poly]]  # Σ c·exp(u), as the pairs u, c
_Functions: TypeAlias = tuple[tuple[str, int], ...]  # a product, such as sin(x)·cos(y)²
_Sum: TypeAlias = dict[_Functions, Poly]
_Expansion: TypeAlias = Callable[[Poly], _Sum]  # of the exponential of a linear form

_MOST_IN_POWERS = 300  # terms before any cancel; a longer sum is written in multiple angles only


class Trigonometry:
    """All polynomials share a ring, which begins with the coordinates. `count` is their number."""

    def __init__(self, count: int, field: NumberField, names: Mapping[str, str]) -> None:
        self._count, self._field, self._names = count, field, names
        self._texts: dict[str, str] = {}

    def real_multiple(self, waves: Waves) -> Poly | None:
        """A complex number that makes the sum real, if there is one."""
        values = list(self._expanded(waves, self._plain, self._multiple_angle).values())
        real, imaginary = self.parts(values[0])
        lead = (real or imaginary).monomial(0)
        number = real[lead] - imaginary[lead] * self._unit(real)
        number /= content(number)
        is_real = not any(self.parts(self._field.reduce(c * number))[1] for c in values)
        return number if is_real else None

    def formula(
        self, waves: Waves, as_factor: bool = True, is_exact: bool = True
    ) -> tuple[fmpq, str]:
        """A number, and the formula that it multiplies.

        A factor has whole coefficients and no sign. A sum that is not exact may lose a constant.
        """
        real, imaginary = zip(*(self.parts(u) for u, _ in waves), strict=True)
        growths = [self._plain, *(self._expansions(real, False) if any(real) else ())]
        turns = self._expansions(imaginary, True) if any(imaginary) else [self._multiple_angle]
        pairs = itertools.product(growths, turns)
        sums = [self._expanded(waves, *pair) for pair in pairs]
        sums = sorted(sums if is_exact else map(self._moving, sums), key=len)
        written = (self._written(s, as_factor) for s in sums if 2 * len(s) <= 3 * len(sums[0]) + 2)
        return min(written, key=lambda pair: len(pair[1]))

    def parts(self, p: Poly) -> tuple[Poly, Poly]:
        """The real part and the imaginary part."""
        if not (unit := self._unit(p)):
            return p, unit
        imaginary, real = divmod(p, unit)
        return real, imaginary

    def polynomial(self, p: Poly) -> str:
        if (key := str(p)) not in self._texts:
            self._texts[key] = formulas.collected(p, self._count, self._names, divide_last=True)
        return self._texts[key]

    def _unit(self, like: Poly) -> Poly:
        """I in the ring of a polynomial, or 0 if the field lacks it."""
        name = next((g for g in self._field.names if self._names.get(g) == "I"), None)
        return variable(like.context(), name) if name else 0 * like

    def _expanded(self, waves: Waves, growth: _Expansion, turn: _Expansion) -> _Sum:
        total: _Sum = {}
        for u, c in waves:
            real, imaginary = self.parts(u)
            for key, number in _product([growth(real), turn(imaginary)]).items():
                total[key] = total.get(key, 0) + c * number
        return {key: value for key, c in total.items() if (value := self._field.reduce(c))}

    def _moving(self, terms: _Sum) -> _Sum:
        at_rest: dict[str | int, int] = dict.fromkeys(range(self._count), 0)
        moving = {key: c if key else c - c.subs(at_rest) for key, c in terms.items()}
        return {key: c for key, c in moving.items() if c}

    def _written(self, terms: _Sum, as_factor: bool) -> tuple[fmpq, str]:
        keys = sorted(terms, key=lambda key: (-sum(e for _, e in key), key))
        scale = content(*terms.values()) * self._sign(terms[keys[0]]) if as_factor else fmpq(1)
        return scale, formulas.signed_sum(self._term(terms[key] / scale, key) for key in keys)

    def _term(self, c: Poly, functions: _Functions) -> str:
        if not functions:
            return self.polynomial(c)
        scale = content(c) * self._sign(c)
        own = [(self.polynomial(c / scale), 1)] if c != scale else []
        return formulas.quotient_formula(scale, [*own, *functions])

    def _sign(self, c: Poly) -> int:
        return -1 if self.polynomial(c).startswith("-") else 1

    def _plain(self, u: Poly) -> _Sum:
        return {((f"exp({self.polynomial(u)})", 1),) if u else (): u**0}

    def _multiple_angle(self, u: Poly, is_circular: bool = True) -> _Sum:
        if not u:
            return {(): u**0}
        sign = 1 if u.leading_coefficient() > 0 else -1
        return self._power(u * sign, sign, is_circular, "cs")

    def _expansions(self, forms: Sequence[Poly], is_circular: bool) -> Iterator[_Expansion]:
        """In multiple angles; and in powers, of the forms' own angles or of the coordinates."""
        yield functools.partial(self._multiple_angle, is_circular=is_circular)
        for split in (_whole, _by_terms):
            multiples: dict[str, list[Poly]] = {}
            for angle, size in itertools.chain.from_iterable(map(split, forms)):
                multiples.setdefault(str(angle), []).append(angle * size)
            greatest = {angle: content(*sizes) for angle, sizes in multiples.items()}
            halved = {angle: c / 2 if c.p % 2 == 0 else c for angle, c in greatest.items()}
            for units in [greatest] + [halved] * (halved != greatest):
                powers = ([abs(int(c / units[str(a)])) for a, c in split(u)] for u in forms)
                if sum(math.prod(n + 1 for n in own) for own in powers) > _MOST_IN_POWERS:
                    continue
                for order in ("cs", "sc"):
                    yield functools.partial(self._in_powers, split, units, is_circular, order)

    def _in_powers(
        self,
        split: Callable[[Poly], list[tuple[Poly, fmpq]]],
        units: Mapping[str, fmpq],
        is_circular: bool,
        order: str,
        u: Poly,
    ) -> _Sum:
        angles = ((angle, size, units[str(angle)]) for angle, size in split(u))
        powers = (self._power(a * c, int(size / c), is_circular, order) for a, size, c in angles)
        return _product([{(): u**0}, *powers])

    def _power(self, angle: Poly, n: int, is_circular: bool, order: str) -> _Sum:
        """exp(I·n·angle), or exp(n·angle). The square of the first function in `order` is gone."""
        unit, suffix = (self._unit(angle), "") if is_circular else (angle**0, "h")
        sine, cosine = (f"{name}{suffix}({self.polynomial(angle)})" for name in ("sin", "cos"))
        return {
            tuple((f, e) for f, e in ((sine, s), (cosine, c)) if e): number * unit ** (s % 2)
            for s, c, number in _de_moivre(n, is_circular, order)
        }


@functools.cache
def _de_moivre(n: int, is_circular: bool, order: str) -> list[tuple[int, int, fmpq]]:
    """The terms of (c + I·s)^n, or of (c + s)^n, without the I that the odd powers of s have."""
    ring, square, m = lex_ring(*order), -1 if is_circular else 1, abs(n)
    s, c = variable(ring, "s") * (n // m), variable(ring, "c")
    total = sum(math.comb(m, k) * square ** (k // 2) * s**k * c ** (m - k) for k in range(m + 1))
    terms = (total % (c**2 - square * s**2 - 1)).terms()
    return [(int(e[order.index("s")]), int(e[order.index("c")]), number) for e, number in terms]


def _whole(u: Poly) -> list[tuple[Poly, fmpq]]:
    angle = primitive(u)
    return [(angle, u.leading_coefficient() / angle.leading_coefficient())] if u else []


def _by_terms(u: Poly) -> list[tuple[Poly, fmpq]]:
    return [(u.context().term(1, monomial), c) for monomial, c in u.terms()]


def _product(sums: Sequence[_Sum]) -> _Sum:
    """The factors must have no function in common."""
    return {
        sum((key for key, _ in terms), ()): functools.reduce(Poly.__mul__, (c for _, c in terms))
        for terms in itertools.product(*(factor.items() for factor in sums))
    }
