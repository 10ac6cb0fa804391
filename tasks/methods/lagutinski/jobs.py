"""The jobs of Lagutinski's method, each with its arguments and its result."""

from collections.abc import Iterator

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import ideal_over, prime_components
from darboux.tasks.algebra.relations import collect
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.notation import ParameterSet
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.lagutinski import answers, contraction, singular_points
from darboux.tasks.methods.lagutinski.bounded import rational_integral
from darboux.tasks.methods.lagutinski.determinants import basis, determinants
from darboux.tasks.methods.lagutinski.local_test import witness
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


@kind("determinants", version=1)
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


class IdealJob(SystemJob, frozen=True):
    """The ideal of the coefficients of one determinant."""

    ideal: Stored[Ideal]


class Decomposition(Data, frozen=True):
    """Its reduced Gröbner basis, and its irreducible components."""

    ideal: list[Formula]
    components: list[ParameterSet]


@kind("determinant ideal", version=1)
def decompose_ideal(asked: IdealJob, engines: Engines) -> Decomposition:
    """The Gröbner basis and the irreducible components of one ideal Jn (the paper's Theorem 5)."""
    system, notation, ideal = asked.system.value, asked.notation(), asked.ideal.value
    # The common factor of the generators is most of their size, and is put back afterwards.
    relations = ideal_over(system.field, system.parameters, ()).generators
    generators = [p for p in ideal.generators if p not in relations]
    common = ideal.ring.constant(0)
    for p in generators:
        common = common.gcd(p)
    rest = engines.groebner(Ideal.of(ideal.variables, [p / common for p in generators]))
    whole = ideal_over(system.field, system.parameters, (p * common for p in rest.generators))
    primes = prime_components(whole, engines)
    return Decomposition(
        notation.equations(engines.groebner(whole).generators),
        list(map(notation.component, primes)),
    )


class BoundedSearch(Data, frozen=True):
    """An integral in the first monomials. If there is none, every field is None."""

    integral: Formula | None
    degree: int | None
    least_degree: int | None
    least_order: int | None


@kind("rational integral", version=1)
def seek_integral(asked: OrderJob, engines: Engines) -> BoundedSearch:
    """Search the first monomials for a rational integral, by a power-series solution."""
    if (found := rational_integral(asked.system.value, asked.order)) is None:
        return BoundedSearch(None, None, None, None)
    notation = asked.notation()
    expanded = notation.quotient(found.numerator, found.denominator)
    formula = factored(asked.system.value, notation, expanded)
    return BoundedSearch(formula, found.degree, found.least_degree, found.order)


class LocalTests(Data, frozen=True):
    """A proof that there is no rational integral of any degree, if one was found."""

    obstruction: answers.Impossibility | None
    singular_points: str | None


@kind("singular points", version=1)
def seek_impossibility(asked: SystemJob, engines: Engines) -> LocalTests:
    """Try to exclude integrals of every degree: by the indices, or at a singular point."""
    system, notation = asked.system.value, asked.notation()
    indices = contraction.variable_indices(system)
    if indices and contraction.are_all_distinct(indices):
        written = [notation.quotient(c, system.scale) for c in indices]
        return LocalTests(answers.IndependentIndices(written), None)
    if system.dimension != 2:
        return LocalTests(None, None)
    system = singular_points.without_common_factor(system)
    if not singular_points.has_few_singular_points(system):
        w = witness(system)
        proof = answers.PadicPoint(w.prime, list(w.point), w.trace, w.determinant) if w else None
        return LocalTests(proof, "some")
    return LocalTests(next(irrational_points(asked, engines), None), "all")


def irrational_points(asked: SystemJob, engines: Engines) -> Iterator[answers.IrrationalPoint]:
    """The singular points of a planar field, each of which excludes a rational integral."""
    system = singular_points.without_common_factor(asked.system.value)
    for found in singular_points.obstructions(system, engines):
        notation = asked.notation()
        yield answers.IrrationalPoint(
            algebraic=notation.algebraic(found.point.field),
            point=[notation.scalar(found.point.values[v]) for v in system.variables],
            trace=notation.scalar(found.trace),
            determinant=notation.scalar(found.determinant),
        )


KINDS = (expand_determinants, decompose_ideal, seek_integral, seek_impossibility)
