"""The rational solutions of a linear differential equation, with constants in its right side.

At a pole of a solution, either its worst term cancels in the equation, or the right side has to
match it. That bounds each pole, and likewise the degree. The rest is linear algebra.

>>> from darboux.tasks.algebra.function_fields import FunctionField
>>> line = RationalFunctions(FunctionField({}, []))
>>> x, z = line.x, line.field.generator(SPARE)
>>> rational_solutions(line, lambda shift: z + shift, [x**-1, x**-2])  # a′ + c/x + d/x² = 0
[((1)/(1), [(0)/(1), (0)/(1)]), ((1)/(x0), [(0)/(1), (1)/(1)])]
"""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from flint import fmpq_poly

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar, cleared, common_denominator
from darboux.tasks.algebra.linear import Coefficients, kernel
from darboux.tasks.algebra.polynomials import Monomial, Poly, coefficients
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.algebra.univariates import Univariate

_MOST_DEGREE = 80  # of the numerator of a solution
_MOST_TERMS = 2_500  # of the equation. With three times as many, one takes a minute


def rational_solutions(
    line: RationalFunctions,
    operator: Callable[[Scalar], Scalar],
    sides: Sequence[Scalar],
    inverse: Callable[[Scalar], Scalar] = Scalar.inverse,
) -> list[tuple[Scalar, list[Scalar]]] | None:
    """A basis of the a and the constants c with L(a) + Σ c·side = 0. None if that is too large.

    `operator(s)` is L with d/dx + s in place of d/dx, as a polynomial in `SPARE` for d/dx. Its
    leading coefficient must be a constant. The pivots of the linear system go through `inverse`.
    """
    field = line.field
    factors = _by_order(operator(field.zero))
    given = [line.univariate(p) for p in cleared([*factors, *sides])]
    if sum(len(p.numerator) for p in given) > _MOST_TERMS:
        return None
    common = line.factored(field.one / Scalar(field, common_denominator([*factors, *sides])))
    own, right = given[: len(factors)], list(filter(None, given[len(factors) :]))
    below = univariates.product(
        (f ** _pole(f, own, right) for f, _ in common.poles), line.constants
    )
    if (top := _growth(own, right) + univariates.degree(below)) > _MOST_DEGREE:
        return None
    over = line(below)
    factors = _by_order(operator(-over.derivative(VARIABLE) / over))
    polynomials = cleared([*factors, *(side * over for side in sides)])
    x, images = line.x.numerator, []
    for n in range(top + 1):
        orders = enumerate(polynomials[: min(len(factors), n + 1)])
        images.append(sum((p * math.perm(n, k) * x ** (n - k) for k, p in orders), 0 * x))
    columns = [_by_power(line, p) for p in (*images, *polynomials[len(factors) :])]
    found = []
    for relation in kernel(columns, Coefficients(line.constants.one, lambda c: c, inverse)):
        weights = [line(relation.get(j, line.constants.zero)) for j in range(len(columns))]
        above = sum((c * line.x**n for n, c in enumerate(weights[: len(images)])), field.zero)
        found.append((above / over, weights[len(images) :]))
    return found


def _by_order(symbol: Scalar) -> list[Scalar]:
    parts = coefficients(symbol.numerator, SPARE)
    return [Scalar(symbol.field, c, symbol.denominator) for c in parts]


def _by_power(line: RationalFunctions, p: Poly) -> dict[int, Scalar]:
    return {n: line.constants(c) for n, c in enumerate(coefficients(p, VARIABLE)) if c}


def _pole(f: Univariate, own: Sequence[Univariate], right: Sequence[Univariate]) -> int:
    """The highest order that a solution's pole can have at the zeros of an irreducible f."""

    def split(p: Univariate) -> tuple[int, Univariate]:
        return univariates.divided_out(p, f, univariates.degree(p))

    parts = {k: split(p) for k, p in enumerate(own) if p}
    least, slope = min(order - k for k, (order, _) in parts.items()), f.derivative(SPARE)
    leading = {
        k: univariates.remainder(rest * slope**k, f)
        for k, (order, rest) in parts.items()
        if order - k == least
    }
    return -min([0, *_exponents(leading), *(split(p)[0] - least for p in right)])


def _growth(own: Sequence[Univariate], right: Sequence[Univariate]) -> int:
    """The highest power of x with which a solution can grow."""
    excess = {k: univariates.degree(p) - k for k, p in enumerate(own) if p}
    most = max(excess.values())
    leading = {k: univariates.leading(own[k]) for k in excess if excess[k] == most}
    return max([0, *_exponents(leading), *(univariates.degree(p) - most for p in right)])


def _exponents(leading: Mapping[int, Scalar]) -> Iterable[int]:
    """The integers m with Σ leading[k]·m(m - 1)…(m - k + 1) = 0."""
    parts: dict[Monomial, fmpq_poly] = {}
    for k, p in zip(leading, cleared(list(leading.values())), strict=True):
        falling = math.prod((fmpq_poly([-j, 1]) for j in range(k)), start=fmpq_poly(1))
        for monomial, c in p.terms():
            parts[monomial] = parts.get(monomial, fmpq_poly(0)) + falling * c
    roots = functools.reduce(fmpq_poly.gcd, parts.values()).roots()
    return (int(root.p) for root, _ in roots if root.q == 1)
