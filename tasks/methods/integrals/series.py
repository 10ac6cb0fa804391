"""The combinations of an ansatz that are constant along Painlevé series.

That is a linear condition on their coefficients, and its kernel holds every integral. It leaves few
candidates to differentiation. Without a series the whole ansatz is left: the direct method.

This is the paper's equation (6), with an exact kernel for its singular value decomposition.
"""

import functools
import operator
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    constant_value,
    lex_ring,
    move,
    numbered,
)
from darboux.tasks.algebra.relations import combination
from darboux.tasks.dynamics.system import System
from darboux.tasks.integrals.spans import Span
from darboux.tasks.methods.integrals.ansatz import Ansatz, with_weights
from darboux.tasks.methods.painleve import exponents
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.series import Expansion
from darboux.tasks.methods.painleve.weights import Direction, weigh

_EXTRA_ORDERS = 2  # beyond the constant term of the heaviest monomial
_MOST_SERIES = 4  # differentiation finishes the work, however many candidates are left
_MOST_MONOMIALS_FOR_SERIES = 600  # with more, or with parameters, the default method is direct


def narrowed(
    span: Span, ansatz: Ansatz, balances: Sequence[Balance], method: str
) -> tuple[Span, list[Direction]]:
    """A part of the span of an ansatz that holds all its integrals, and the series used."""
    ring, system, used = span.ring, span.ring.system, list[Direction]()
    is_small = len(span.functions) <= _MOST_MONOMIALS_FOR_SERIES
    if system.parameters or not (method == "series" or (method == "auto" and is_small)):
        return span, used
    exponents = [m for p in span.functions for m in collect(p, ring.variables)]
    for expansion in _expansions(system, ansatz, balances):
        used.append(expansion.direction)
        values = dict(zip(exponents, _variations(system, expansion, ansatz.monomials), strict=True))
        columns = []
        for p in span.functions:
            terms = (
                move(c, values[m].context()) * values[m]
                for m, c in collect(p, ring.variables).items()
            )
            columns.append(system.field.reduce(functools.reduce(operator.add, terms)))
        found = (
            {j: move(c, ring.ring) for j, c in r.items()} for r in kernel(columns, system.field)
        )
        span = Span(ring, [combination(r, span.functions, system.field) for r in found])
        if len(used) == _MOST_SERIES or not any(span.derivatives):
            break
    return span, used


def _expansions(system: System, ansatz: Ansatz, balances: Sequence[Balance]) -> Iterator[Expansion]:
    """The series without logarithms in which the variables grow; most free constants first."""
    if not ansatz.monomials:
        return
    ranked = []
    for balance in with_weights(balances, ansatz.weights):
        direction = Direction.RIGHT if balance.weights[0] > 0 else Direction.LEFT
        if direction in balance.directions:
            matrix = exponents.kowalevski_matrix(system, balance)
            found = exponents.rational_exponents(exponents.blocks(matrix, balance))
            freedom = sum(e * direction.sign >= 0 for e in found)
            ranked.append((freedom, Expansion(system, balance, direction, matrix, found)))
    for _, expansion in sorted(ranked, key=lambda entry: -entry[0]):
        expansion.extend(ansatz.weight + _EXTRA_ORDERS)
        if not expansion.conditions:
            yield expansion


def _variations(system: System, expansion: Expansion, monomials: Sequence[Monomial]) -> list[Poly]:
    """For each monomial, s·d/ds of its series, times one power of s, as far as all are known.

    The free constants stay symbols. A free leading coefficient is given a value.
    """
    n, field = system.dimension, expansion.field
    ring = lex_ring("s", *numbered("c", n), *field.relations)
    units = {j: expansion.monomial(tuple(-(k == j) for k in range(n))) for j in system.units}
    values = _sample(
        expansion, [c for s in (*expansion.roots, *units.values()) for c in s.values()]
    )
    numbers = FunctionField({g: p.subs(values) for g, p in field.relations.items()}, field.free)
    minimal = [move(p, ring) for p in numbers.relations.values()]
    s = ring.gen(0)

    def polynomial(series: dict[int, Scalar]) -> Poly:
        parts = (
            move(c.numerator.subs(values), ring) / constant_value(c.denominator.subs(values)) * s**k
            for k, c in series.items()
        )
        return sum(parts, ring.constant(0))

    step = Fraction(expansion.direction.sign, expansion.ramification)
    starts = [int(-weigh(m, expansion.balance.weights) / step) for m in monomials]
    first, limit = min(starts), s ** (expansion.order + 1)
    factors = {(j, 1): polynomial(series) for j, series in enumerate(expansion.roots)}
    factors |= {(j, -1): polynomial(series) for j, series in units.items()}
    known = {(0,) * n: ring.constant(1)}

    def power(monomial: Monomial) -> Poly:
        if monomial not in known:
            j = next(j for j, e in enumerate(monomial) if e)
            sign = 1 if monomial[j] > 0 else -1
            rest = power((*monomial[:j], monomial[j] - sign, *monomial[j + 1 :]))
            value = rest * factors[j, sign] % limit
            for relation in minimal:
                value = value % relation
            known[monomial] = value
        return known[monomial]

    shifted = (power(m) * s ** (k - first) % limit for m, k in zip(monomials, starts, strict=True))
    return [s * p.derivative(0) + p * first for p in shifted]


def _sample(expansion: Expansion, coefficients: Sequence[Scalar]) -> dict[str | int, int]:
    chance = random.Random(0)
    while True:
        values: dict[str | int, int] = {b: chance.randint(2, 99) for b in expansion.balance.free}
        if not any(c.denominator.subs(values).is_zero() for c in coefficients):
            return values
