"""All the integrals in an ansatz.

An integral is constant along a Painlevé series. That is a linear condition on its coefficients,
and the kernel holds every integral. Differentiation then cuts the kernel down to the integrals.
Without a series it does so from the whole ansatz: the direct method.

This is the paper's equation (6), with an exact kernel for its singular value decomposition.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    constant_value,
    lex_ring,
    move,
    numbered,
)
from darboux.tasks.algebra.relations import combination, relations
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve import exponents
from darboux.tasks.methods.painleve.ansatz import Ansatz, with_weights
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.series import Expansion
from darboux.tasks.methods.painleve.weights import Direction, weigh

_EXTRA_ORDERS = 2  # beyond the constant term of the heaviest monomial
_MOST_SERIES = 4
_MOST_MONOMIALS_FOR_SERIES = 600  # with more, or with parameters, the default method is direct


@dataclass(frozen=True)
class IntegralSpace:
    """A basis of the integrals in an ansatz. Each is a numerator over the one `denominator`."""

    integrals: list[Poly]
    denominator: Poly
    series: list[Direction]  # those that were used
    candidates: int  # the dimension that the series left to differentiation


def search(
    system: System, ansatz: Ansatz, balances: Sequence[Balance], method: str
) -> IntegralSpace:
    """A basis of the integrals without constant term, in echelon form, the lightest first."""
    monomials, field = ansatz.monomials, system.field
    denominator = system.monomial([-e for e in ansatz.lowest])
    terms = [
        system.monomial([e - low for e, low in zip(m, ansatz.lowest, strict=True)])
        for m in monomials
    ]
    candidates, used = terms, []
    small = len(monomials) <= _MOST_MONOMIALS_FOR_SERIES
    if not system.parameters and (method == "series" or (method == "auto" and small)):
        remaining = [{j: system.ring.constant(1)} for j in range(len(terms))]
        for expansion in _expansions(system, ansatz, balances):
            used.append(expansion.direction)
            values = _variations(system, expansion, monomials)
            ring = values[0].context()
            columns = [
                combination({j: move(c, ring) for j, c in r.items()}, values, field)
                for r in remaining
            ]
            composed = []
            for outer in kernel(columns, field):
                total: dict[int, Poly] = {}
                for k, factor in outer.items():
                    for j, c in remaining[k].items():
                        total[j] = field.reduce(move(factor, system.ring) * c) + total.get(j, 0)
                composed.append(total)
            remaining = composed
            candidates = [combination(relation, terms, field) for relation in remaining]
            if len(used) == _MOST_SERIES or all(
                system.conserves(p, denominator) for p in candidates
            ):
                break
    slope = system.derive(denominator)
    derivatives = [system.derive(p) * denominator - p * slope for p in candidates]
    found = [
        combination(r, candidates, field) for r in relations(derivatives, field, system.parameters)
    ]
    if not all(system.conserves(p, denominator) for p in found):
        raise ArithmeticError("differentiation does not confirm an integral")
    return IntegralSpace(found, denominator, used, len(candidates))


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
