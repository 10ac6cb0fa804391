"""The metric of a Hamiltonian that is quadratic in the momenta, and its vector potential."""

import functools
from collections.abc import Sequence
from typing import TypeAlias

from darboux.tasks.dynamics.ring import FunctionRing, OverPoles

Metric: TypeAlias = list[list[OverPoles]]


def metric_of(ring: FunctionRing, kinetic: OverPoles, momenta: Sequence[str]) -> Metric | None:
    """The inverse of the Hessian of a quadratic form, by Cramer's rule; None if there is none.

    The factors of the determinant become poles of the ring.
    """
    hessian = [
        [
            ring.lowest(OverPoles(kinetic.numerator.derivative(a).derivative(b), kinetic.orders))
            for b in momenta
        ]
        for a in momenta
    ]

    @functools.cache
    def minor(rows: frozenset[int], columns: frozenset[int]) -> OverPoles:
        if not rows:
            return ring.whole(ring.ring.constant(1))
        i = min(rows)
        terms = (
            ring.product(hessian[i][j].times((-1) ** k), minor(rows - {i}, columns - {j}))
            for k, j in enumerate(sorted(columns))
            if hessian[i][j]
        )
        return ring.lowest(ring.sum(terms))

    every = frozenset(range(len(momenta)))
    determinant = minor(every, every)
    try:
        inverse = ring.inverse(determinant.numerator)
    except ZeroDivisionError:
        return None
    inverse = ring.product(inverse, ring.whole(ring.denominator(determinant.orders)))
    return [
        [
            ring.lowest(
                ring.product(minor(every - {i}, every - {j}).times((-1) ** (i + j)), inverse)
            )
            for j in sorted(every)
        ]
        for i in sorted(every)
    ]


def vector_potential(
    ring: FunctionRing, metric: Metric, linear: OverPoles, momenta: Sequence[str]
) -> list[OverPoles]:
    """The A that completes the square: H is a quadratic form in p + A, plus a potential."""
    drift = [ring.derivative(linear, p) for p in momenta]
    return [ring.lowest(ring.sum(map(ring.product, row, drift))) for row in metric]
