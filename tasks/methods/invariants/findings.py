"""All that Darboux's method finds for one flow."""

from dataclasses import dataclass
from typing import Self

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.methods.invariants.curves import Curves
from darboux.tasks.methods.invariants.exponentials import exponential_factors
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.functions import Combination, Function
from darboux.tasks.methods.invariants.integrals import Integration
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
)


@dataclass(frozen=True)
class FlowFindings:
    """The curves up to a degree, and what is made of them."""

    curves: Curves
    exponentials: list[Function]  # their exponents
    integrals: list[Combination]  # those with the time come last
    rates: list[Polynomial]  # of the functions over the base field that are no polynomials
    multiplier: Combination | None  # sought in the plane, if each integral holds the time

    @classmethod
    def of(cls, flow: Flow, degree: int, has_time: bool, engines: Engines) -> Self:
        """`has_time` says whether an integral may hold a time that is none of the variables."""
        curves = Curves(flow, degree, engines)
        exponentials = exponential_factors(curves)
        integration = Integration(curves, exponentials)
        timed = integration.with_time() if has_time else []
        is_open = flow.dimension == 2 and not integration.integrals
        integrals = [*integration.integrals, *timed]
        return cls(
            curves,
            exponentials,
            integrals,
            integration.rates,
            integration.multiplier() if is_open else None,
        )
