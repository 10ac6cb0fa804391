"""A root of a function of one generator u, made rational by a new generator w.

That is possible exactly if the curve s^n = f(u) has genus 0. Each w is a rational function of u and
of the root s as it was typed, so no branch is chosen.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from darboux.tasks.algebra.polynomials import Poly, degree, exact_root
from darboux.tasks.language.charts import FieldChart, FieldElement
from darboux.tasks.language.expansion import DependentRoot, TypedRoot
from darboux.tasks.language.faults import Fault


class Trade(NamedTuple):
    """`new` is w. In the other two, which are u and s, the name of u stands for w."""

    new: FieldElement
    old: FieldElement
    root: FieldElement


class NoParametrisation(Fault):
    """The curve of a root is not rational over the parameters."""


def parametrised(chart: FieldChart, root: TypedRoot, name: str, is_complex: bool) -> Trade:
    """`is_complex` says that the coefficients hold i already, so that w need not avoid it."""
    radicand, n = chart.radicand(root).value.numerator, root.index
    if not chart.can_factor(radicand):
        raise NoParametrisation("this radicand is too large: take its powers out", root.at)
    factors = [(f, m) for f, m in chart.factors(radicand) if degree(f, name) > 0]
    # The root vanishes with the first factor, as the typed one does with its numerator.
    factors.sort(
        key=lambda pair: (not (root.below % pair[0]).is_zero(), str(pair[0])), reverse=True
    )
    branches = [(f, m) for f, m in factors if m % n]
    if math.gcd(n, *(m for _, m in branches)) > 1:
        raise DependentRoot(root.at)
    at_infinity = n - math.gcd(n, degree(radicand, name))
    ramified = at_infinity + sum(degree(f, name) * (n - math.gcd(n, m)) for f, m in branches)
    if genus := ramified // 2 - n + 1:  # by Riemann and Hurwitz
        raise NoParametrisation(
            f"this root lies on a curve of genus {genus}, and only one of genus 0 has a variable "
            "in which all its functions are rational. Write the equation in another unknown, so "
            "that the root drops out",
            root.at,
        )
    points = sum(degree(f, name) for f, _ in branches)
    if n == 2 and points == 2:
        outside = math.prod((chart.of(f) ** (m // 2) for f, m in factors), start=chart.of(1))
        if found := _conic(chart, root, name, outside, len(branches) == 2, is_complex):
            return found
        if len(branches) == 1:
            raise NoParametrisation(
                "this root is rational only in a variable that holds a root of the parameters: "
                "write the leading coefficient of its radicand as a square, such as k^2",
                root.at,
            )
    return _moebius(chart, root, name, factors, branches[0][1])


def _moebius(
    chart: FieldChart, root: TypedRoot, name: str, factors: list[tuple[Poly, int]], first: int
) -> Trade:
    """With two branch points, w^n is (a u + b)/(c u + d) for a w that is a multiple of s^j."""
    n, s, u = root.index, chart.generator(root.name), chart.generator(name)
    j, is_first = pow(first, -1, n), True
    new = s**j
    for f, m in factors:
        new /= chart.of(f) ** (j * m // n + bool(m % n and not is_first))
        is_first &= not m % n
    power = (new**n).value
    (b, a), (d, c) = (
        map(chart.of, [*chart.powers(p, name), chart.one * 0][:2])
        for p in (power.numerator, power.denominator)
    )
    old = (d * u**n - b) / (a - c * u**n)
    ratio = chart.substituted((s / new ** (first % n)).value, [(name, old.value)])
    return Trade(new, old, ratio * u ** (first % n))


def _conic(
    chart: FieldChart,
    root: TypedRoot,
    name: str,
    outside: FieldElement,
    splits: bool,
    is_complex: bool,
) -> Trade | None:
    """Euler's substitutions for s = outside·sqrt(a u² + b u + c), which need a root of a or of c.
    If the quadratic `splits`, they are taken only where they cost no new number."""
    u, r = chart.generator(name), chart.generator(root.name) / outside
    c, b, a = map(chart.of, chart.powers((r**2).value.numerator, name))
    if not b**2 - a * c * 4:  # a square over the field of numbers
        raise DependentRoot(root.at)
    choices = [
        (cost, j, number, rest)
        for j, f in enumerate((a, c))
        for cost, number, rest in _square_roots(f, is_complex)
    ]
    if splits:
        choices = [choice for choice in choices if choice[:2] == (0, 0)]
    if not choices:
        return None
    _, is_constant_term, number, rest = min(choices, key=lambda choice: choice[:2])
    k = chart.square_root(number) * chart.of(rest)
    if is_constant_term:
        new, old = (k + r) / u, (b + k * u * 2) / (u**2 - a)
        value = u * old - k
    else:
        k = (
            -k if (-number).is_one() else k
        )  # so that the w of a sine is exp(i x), and not exp(-i x)
        shift = b / a / 2
        new, old = u + shift + r / k, (u**2 - c / a + shift**2) / u / 2 - shift
        value = (u - old - shift) * k
    return Trade(new, old, value * chart.substituted(outside.value, [(name, old.value)]))


def _square_roots(f: FieldElement, is_complex: bool) -> Iterator[tuple[int, Poly, Poly]]:
    """(cost, n, p) if f = n·p² with a number n. A rational root is best, then a real one."""
    p, one = f.value.numerator, f.chart.one
    if not p.is_constant() and f.chart.arithmetic.is_number(p):
        yield 3, p, one
    elif f and (rest := exact_root(p / p.leading_coefficient(), 2)) is not None:
        number = one * p.leading_coefficient()
        is_square = exact_root(number, 2) is not None or (is_complex and (-number).is_one())
        yield (0 if is_square else 1 if p.leading_coefficient() > 0 else 2), number, rest
