"""A functionally independent set of the simplest integrals, on which all the others depend."""

import random
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.linear import rank
from darboux.tasks.algebra.polynomials import Poly, collect
from darboux.tasks.algebra.relations import relations
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.ansatz import Ansatz
from darboux.tasks.methods.painleve.weights import weigh


def weight_of(system: System, ansatz: Ansatz, numerator: Poly) -> Fraction:
    """The weight of the heaviest monomial of the integral with this numerator."""
    heaviest = max(weigh(m, ansatz.weights) for m in collect(numerator, system.variables))
    return heaviest + weigh(ansatz.lowest, ansatz.weights)


def independent(
    system: System, ansatz: Ansatz, numerators: Sequence[Poly], denominator: Poly
) -> list[Poly]:
    """The simplest of the integrals that are functionally independent. The others depend on them.

    Both claims are exact. Gradients that are independent at one point are independent. An integral
    is dropped only if it is a polynomial in those kept, or by the rank of the gradients as
    functions.
    """

    def gradient(p: Poly) -> list[Poly]:
        return [
            p.derivative(j) * denominator - p * denominator.derivative(j)
            for j in range(system.dimension)
        ]

    def simplicity(p: Poly) -> tuple[object, ...]:
        weight = weight_of(system, ansatz, p)
        return weight <= 0, abs(weight), len(p)

    chance, names = random.Random(0), [*system.variables, *system.parameters]
    point: dict[str | int, int] = {name: chance.randint(2, 10**6) for name in names}
    scalars = FunctionField.over(system.field, names)
    most = system.dimension - any(not p.is_zero() for p in system.numerators)
    kept: list[Poly] = []
    at_point: list[list[Poly]] = []
    doubtful = []
    for p in sorted(numerators, key=simplicity):
        if len(kept) == most:
            break
        row = [entry.subs(point) for entry in gradient(p)]
        if rank([*at_point, row], system.field) > len(kept):
            kept.append(p)
            at_point.append(row)
        else:
            doubtful.append(p)
    if len(kept) == most or not doubtful:
        return kept
    known = _products(system, ansatz, kept, denominator)
    spanned = {max(r) for r in relations([*known, *doubtful], system.field, system.parameters)}
    for position, p in enumerate(doubtful, len(known)):
        if position not in spanned:
            rows = [list(map(scalars, gradient(q))) for q in (*kept, p)]
            kept += [p] * (rank(rows, scalars) > len(kept))
    return kept


def _products(system: System, ansatz: Ansatz, kept: Sequence[Poly], below: Poly) -> list[Poly]:
    """The numerators of products of the integrals, as far as they stay in the ansatz."""
    found = [(below, Fraction(0))]
    for p in kept:
        if (weight := weight_of(system, ansatz, p)) > 0:
            for q, total in found:  # which grows by the powers of p
                if total + weight <= ansatz.weight:
                    quotient, remainder = divmod(system.field.reduce(p * q), below)
                    if remainder.is_zero():
                        found.append((quotient, total + weight))
    return [q for q, _ in found]
