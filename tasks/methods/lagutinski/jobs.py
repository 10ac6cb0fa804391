"""The jobs of Lagutinski's method, each with its arguments and its result."""

import functools

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over, prime_components
from darboux.tasks.algebra.polynomials import Poly, collect
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.lagutinski import contraction, singular_points
from darboux.tasks.methods.lagutinski.answers import (
    DeterminantIdeal,
    Impossibility,
    IndependentIndices,
    RationalIntegralAnswer,
)
from darboux.tasks.methods.lagutinski.bounded import rational_integral
from darboux.tasks.methods.lagutinski.determinants import basis, determinants
from darboux.tasks.methods.lagutinski.padic_points import witness
from darboux.tasks.methods.lagutinski.pencils import factored


class OrderJob(SystemJob, frozen=True):
    """A system, and how many monomials to take."""

    order: int


class Determinants(Data, frozen=True):
    """Δ1 to Δorder. With parameters, each comes with the ideal of its coefficients."""

    basis: list[Formula]
    determinants: list[Formula]
    contracting: bool
    indices: list[Formula] | None
    ideals: list[Stored[Ideal]]


@kind("determinants", version=2)
def expand_determinants(asked: OrderJob, engines: Engines) -> Determinants:
    """Expand Δ1 to Δorder, and find the indices of the monomials if D is contracting."""
    system, notation = asked.system.value, asked.notation()
    found, monomials = determinants(system, asked.order), basis(system.dimension, asked.order)
    indices = contraction.variable_indices(system)
    ideals = [
        ideal_over(system.field, system.parameters, collect(p, system.variables).values())
        for p in (found if system.parameters else [])
    ]
    return Determinants(
        basis=[notation.polynomial(system.monomial(m)) for m in monomials],
        determinants=[notation.factored(p) for p in found],
        contracting=indices is not None,
        indices=[notation.polynomial(contraction.index(m, indices)) for m in monomials]
        if indices
        else None,
        ideals=list(map(Stored.of, ideals)),
    )


class IdealJob(OrderJob, frozen=True):
    """The ideal of the coefficients of the determinant of that order."""

    ideal: Stored[Ideal]


@kind("determinant ideal", version=2)
def decompose_ideal(asked: IdealJob, engines: Engines) -> DeterminantIdeal:
    """The Gröbner basis and the irreducible components of one ideal Jn (the paper's Theorem 5)."""
    system, notation, ideal = asked.system.value, asked.notation(), asked.ideal.value
    # The common factor of the generators is most of their size, and is put back afterwards.
    relations = ideal_over(system.field, system.parameters, ()).generators
    generators = [p for p in ideal.generators if p not in relations]
    common = functools.reduce(Poly.gcd, generators, ideal.ring.constant(0))
    rest = engines.groebner(Ideal.of(ideal.variables, [p / common for p in generators]))
    whole = ideal_over(system.field, system.parameters, (p * common for p in rest.generators))
    primes = prime_components(whole, engines)
    return DeterminantIdeal(
        asked.order,
        notation.equations(engines.groebner(whole).generators),
        list(map(notation.component, primes)),
    )


@kind("rational integral", version=2)
def seek_integral(asked: OrderJob, engines: Engines) -> RationalIntegralAnswer:
    """Search the first monomials for a rational integral, by a power-series solution."""
    system = asked.system.value
    if (found := rational_integral(system, asked.order)) is None:
        return RationalIntegralAnswer(impossible=False)
    pair = found.numerator, found.denominator
    return RationalIntegralAnswer(
        integral=factored(system, asked.notation(), pair),
        degree=system.degree(*pair),
        least_degree=found.least_degree,
        least_order=found.order,
        impossible=False,
    )


@kind("singular points", version=2)
def seek_impossibility(asked: SystemJob, engines: Engines) -> RationalIntegralAnswer:
    """Try to exclude integrals of every degree: by the indices, or at a singular point."""
    proof, tried = _impossibility(asked, engines)
    return RationalIntegralAnswer(
        impossible=proof is not None, obstruction=proof, singular_points=tried
    )


def _impossibility(asked: SystemJob, engines: Engines) -> tuple[Impossibility | None, str | None]:
    """A proof if there is one, and which singular points were tried."""
    system = asked.system.value
    indices = contraction.variable_indices(system)
    if indices and contraction.are_all_distinct(indices):
        return IndependentIndices(
            [asked.notation().quotient(c, system.scale) for c in indices]
        ), None
    if system.dimension != 2:
        return None, None
    system = singular_points.without_common_factor(system)
    if not singular_points.has_few_singular_points(system):
        return witness(system), "some"
    return next(singular_points.irrational_points(asked, engines), None), "all"


KINDS = (expand_determinants, decompose_ideal, seek_integral, seek_impossibility)
