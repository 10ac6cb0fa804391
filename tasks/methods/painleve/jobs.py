"""The jobs of the Painlevé analysis, each with its arguments and its result."""

from fractions import Fraction

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.notation import ParameterSet
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.painleve.answers import (
    BalanceShown,
)
from darboux.tasks.methods.painleve.balances import Balance, balances
from darboux.tasks.methods.painleve.cases import examine_set
from darboux.tasks.methods.painleve.components import ComponentFinder
from darboux.tasks.methods.painleve.examination import Examination, admissible
from darboux.tasks.methods.painleve.presentation import present
from darboux.tasks.methods.painleve.weights import Direction


class BalancesJob(Data, frozen=True):
    """A system without the user's names, so that systems that differ in those share the result."""

    system: Stored[System]
    most_faces: int | None = None  # of the polyhedron of weights; None for all


class Balances(Data, frozen=True):
    """Solutions of the dominant terms."""

    balances: list[Stored[Balance]]
    is_partial: bool = False  # whether some were left out as too large


@kind("balances", version=3)
def find_balances(asked: BalancesJob, engines: Engines) -> Balances:
    """The balances at the vertices of the polyhedron of weights, and inside its faces."""
    finder = ComponentFinder(asked.system.value.parameters, engines)
    with singular.session():
        found = balances(asked.system.value, finder, asked.most_faces)
    return Balances(list(map(Stored.of, found)), finder.has_set_aside)


class SeriesJob(SystemJob, frozen=True):
    """One balance, and how far to expand it."""

    balance: Stored[Balance]
    order: Fraction | None
    stops: bool = False  # at that order, even if the test needs more


class Expanded(Data, frozen=True):
    """A balance with its series. The polynomials beside it are in the internal names."""

    balance: BalanceShown
    conditions: list[str]  # of compatibility
    nonzero: list[str]  # what was divided by


@kind("series", version=2)
def expand_balance(asked: SeriesJob, engines: Engines) -> Expanded:
    """The exponents and the series of one balance, and what they say to the test."""
    end = asked.order if asked.stops else None
    examination = Examination(asked.system.value, asked.balance.value, engines, end)
    shown = present(examination, asked.notation(), asked.order)
    # With exponents that vary, special parameters have other resonances and other conditions.
    is_tested = shown.verdict is not None and not shown.other_exponents
    groups = examination.conditions(Direction.RIGHT).values() if is_tested else ()
    conditions = [str(p) for group in groups for p in group]
    return Expanded(shown, conditions, list(map(str, examination.nonzero)))


class CompatibilityJob(SystemJob, frozen=True):
    """The conditions of all balances together."""

    conditions: list[str]
    nonzero: list[str]


class Compatible(Data, frozen=True):
    """The parameters that meet them."""

    conditions: list[ParameterSet]


@kind("compatibility", version=2)
def solve_compatibility(asked: CompatibilityJob, engines: Engines) -> Compatible:
    """The irreducible sets of parameters on which all compatibility conditions hold."""
    system = asked.system.value
    conditions, nonzero = (
        [read(text, system.ring) for text in texts] for texts in (asked.conditions, asked.nonzero)
    )
    primes = admissible(system, conditions, nonzero, engines)
    return Compatible(list(map(asked.notation().component, primes)))


KINDS = (
    find_balances,
    expand_balance,
    examine_set,
    solve_compatibility,
)
