"""The jobs of the Painlevé analysis, each with its arguments and its result."""

from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra import primes
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import Poly, collect, primitive, read
from darboux.tasks.core.data import Data, Stored, changed
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.notation import ParameterSet
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.for_equations import special
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.painleve import ansatz
from darboux.tasks.methods.painleve.answers import (
    AnsatzShown,
    BalanceShown,
    IntegralCase,
    IntegralsAnswer,
)
from darboux.tasks.methods.painleve.balances import Balance, balances, general_balances
from darboux.tasks.methods.painleve.cases import examine_set, find_all_values
from darboux.tasks.methods.painleve.examination import Examination, admissible
from darboux.tasks.methods.painleve.independence import independent, weight_of
from darboux.tasks.methods.painleve.integrals import search
from darboux.tasks.methods.painleve.presentation import present
from darboux.tasks.methods.painleve.rank_drops import richer_sets
from darboux.tasks.methods.painleve.reciprocals import Reciprocals, written_divisors
from darboux.tasks.methods.painleve.simplest import simplest_basis
from darboux.tasks.methods.painleve.spans import Span, integrals_in
from darboux.tasks.methods.painleve.weights import Direction, Weights


class BalancesJob(Data, frozen=True):
    """A system without the user's names, so that systems that differ in those share the result."""

    system: Stored[System]
    most_faces: int | None = None  # of the polyhedron of weights; None for all


class Balances(Data, frozen=True):
    """Solutions of the dominant terms."""

    balances: list[Stored[Balance]]
    is_partial: bool = False  # whether some were left out as too large


@kind("balances", version=2)
def find_balances(asked: BalancesJob, engines: Engines) -> Balances:
    """The balances at the vertices of the polyhedron of weights, and inside its faces."""
    found = balances(asked.system.value, engines, asked.most_faces)
    return Balances(list(map(Stored.of, found)))


@kind("general balances", version=1)
def find_general_balances(asked: BalancesJob, engines: Engines) -> Balances:
    """The balances of all faces, by a route that suits many parameters."""
    found, sieve = general_balances(asked.system.value)
    return Balances(list(map(Stored.of, found)), sieve.has_set_aside)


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


@kind("series", version=1)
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


@kind("compatibility", version=1)
def solve_compatibility(asked: CompatibilityJob, engines: Engines) -> Compatible:
    """The irreducible sets of parameters on which all compatibility conditions hold."""
    system = asked.system.value
    conditions, nonzero = (
        [read(text, system.ring) for text in texts] for texts in (asked.conditions, asked.nonzero)
    )
    primes = admissible(system, conditions, nonzero, engines)
    return Compatible(list(map(asked.notation().component, primes)))


class IntegralsJob(SystemJob, frozen=True):
    """The options of `integrals`, with the balances that guide the search."""

    weight: Fraction | None
    weights: list[Fraction] | None
    energy: list[list[int]]
    method: str
    balances: list[Stored[Balance]]
    is_wide: bool = False  # whether a default weight is raised, as for special parameters


@kind("integrals", version=1)
def find_integrals(asked: IntegralsJob, engines: Engines) -> IntegralsAnswer:
    """Choose an ansatz, find all integrals in it, and keep a short independent set of them."""
    system, notation = asked.system.value, asked.notation()
    roots, found = system.roots, [balance.value for balance in asked.balances]
    given = _of_roots(system, asked.weights)
    chosen = ansatz.choose(system, found, given, asked.weight, list(map(tuple, asked.energy)))
    chosen = chosen.widened() if asked.is_wide and asked.weight is None else chosen
    space = search(system, chosen, found, asked.method)
    kept = independent(system, chosen, space.integrals, space.denominator)

    def written(p: Poly) -> str:
        # The last variables decide the sign, so that a kinetic energy is positive.
        last = max(collect(p, system.variables).items(), key=lambda term: term[0][::-1])
        sign = 1 if last[1].leading_coefficient() * p.leading_coefficient() > 0 else -1
        return notation.laurent(primitive(p) * sign, space.denominator, roots)

    formulas, shown = list(map(written, kept)), _shown(system, chosen)
    if formulas:
        weights = tuple(shown.weights)
        formulas = simplest_basis(system, notation, weights, formulas, bool(asked.energy))
    return IntegralsAnswer(
        integrals=formulas,
        weight=str(chosen.weight),
        integral_weights=[Fraction(weight_of(system, chosen, p)) for p in kept],
        dimension=len(space.integrals),
        method="series" if space.series else "direct",
        series=list(map(str, space.series)),
        candidates=space.candidates,
        ansatz=shown,
    )


def _of_roots(system: System, weights: Sequence[Fraction] | None) -> Weights | None:
    return tuple(w / q for w, q in zip(weights, system.roots, strict=True)) if weights else None


def _shown(system: System, chosen: ansatz.Ansatz) -> AnsatzShown:
    roots = system.roots
    return AnsatzShown(
        weights=[Fraction(w * q) for w, q in zip(chosen.weights, roots, strict=False)],
        lowest=[Fraction(e, q) for e, q in zip(chosen.lowest, roots, strict=False)],
        steps=[Fraction(1, q) for q in roots],
        monomials=len(chosen.monomials),
        origin=chosen.origin,
        divisor_weights=list(chosen.weights[len(roots) :]),
    )


@kind("integrals with poles", version=1)
def find_integrals_with_poles(asked: IntegralsJob, engines: Engines) -> IntegralsAnswer:
    """The same for a system that divides by a sum. It has no series, and its integrals may have
    the same divisors."""
    system, notation = asked.system.value, asked.notation()
    ring = Reciprocals(system)
    sides = [m for velocity in ring.velocities for m in collect(velocity, ring.variables)]
    chosen = ansatz.with_reciprocals(system, _of_roots(system, asked.weights), asked.weight, sides)
    chosen = chosen.widened() if asked.is_wide and asked.weight is None else chosen
    span = Span(ring, chosen)
    found = integrals_in(span, special.GeneralMember(system, special.all_values(system)))
    return IntegralsAnswer(
        integrals=[ring.written(p, notation) for p in found.integrals],
        weight=str(chosen.weight),
        integral_weights=found.weights,
        dimension=found.dimension,
        method="direct",
        series=[],
        candidates=len(span.functions),
        ansatz=changed(_shown(system, chosen), divisors=written_divisors(system, notation)),
    )


class CasesJob(SystemJob, frozen=True):
    """An ansatz, and the number of independent integrals that it holds for general parameters."""

    weight: Fraction
    weights: list[Fraction]
    lowest: list[Fraction]
    general: int


class IntegralCases(Data, frozen=True):
    """The sets of parameters that have more, the largest first."""

    cases: list[IntegralCase]


@kind("cases of integrals", version=1)
def find_cases(asked: CasesJob, engines: Engines) -> IntegralCases:
    """The special values of the parameters for which the ansatz holds more integrals."""
    system, notation = asked.system.value, asked.notation()
    ring, weights = Reciprocals(system), _of_roots(system, asked.weights) or ()
    if system.divides_by_sum:
        chosen = ansatz.with_reciprocals(system, weights, asked.weight)
    else:
        lowest = tuple(int(e * q) for e, q in zip(asked.lowest, system.roots, strict=True))
        chosen = ansatz.Ansatz(weights, asked.weight, lowest, "given")
    cases = [
        IntegralCase(
            ideal=notation.equations(prime.generators),
            dimension=primes.dimension(prime),
            integrals=[ring.written(p, notation) for p in found.integrals],
            integral_weights=found.weights,
        )
        for prime, found in richer_sets(Span(ring, chosen), asked.general)
    ]
    return IntegralCases(sorted(cases, key=lambda c: (-c.dimension, len(str(c.ideal)), c.ideal)))


KINDS = (
    find_balances,
    find_general_balances,
    expand_balance,
    find_all_values,
    examine_set,
    solve_compatibility,
    find_integrals,
    find_integrals_with_poles,
    find_cases,
)
