"""The jobs of `integrals`, each with its arguments and its result."""

from fractions import Fraction

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.algebra.rank_drops import LocusMatrix
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.integrals.reciprocals import Reciprocals, written_divisors
from darboux.tasks.integrals.spans import Span, SpanSearch
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.integrals import ansatz, series
from darboux.tasks.methods.integrals.answers import AnsatzShown, IntegralsAnswer
from darboux.tasks.methods.integrals.exponentials import WaveReciprocals
from darboux.tasks.methods.painleve.balances import Balance


class IntegralsJob(SystemJob, frozen=True):
    """The options of `integrals`, with the balances that guide the search."""

    weight: Fraction | None
    weights: list[Fraction] | None
    energy: list[list[int]]
    method: str
    balances: list[Stored[Balance]]
    is_wide: bool = False  # whether a default weight is raised, as for special parameters
    locus: Locus | None = None  # of the parameters; None is the whole space

    def members(self) -> Ideal:
        """The locus."""
        system = self.system.value
        return self.locus.value if self.locus else loci.whole_space(system.field, system.parameters)

    def chosen(self) -> tuple[ansatz.Ansatz, Span]:
        """The ansatz, and its monomials as functions."""
        system, balances = self.system.value, [balance.value for balance in self.balances]
        found = ansatz.choose(system, balances, self.weights, self.weight, self.energy)
        found = found.widened() if self.is_wide and self.weight is None else found
        ring = (WaveReciprocals if system.origins else Reciprocals)(system, found.weights)
        return found, Span.of(ring, found.monomials)


@kind("integrals", version=2)
def find_integrals(asked: IntegralsJob, engines: Engines) -> IntegralsAnswer:
    """Choose an ansatz, find all integrals in it, and keep a short independent set of them."""
    system, notation, (chosen, span) = asked.system.value, asked.notation(), asked.chosen()
    balances = [balance.value for balance in asked.balances]
    span, used = series.narrowed(span, chosen, balances, asked.method)
    search = SpanSearch(span, asked.members())
    found, roots = search.independent(), system.roots
    return IntegralsAnswer(
        integrals=[span.ring.written(p, notation, bool(asked.energy)) for p in found],
        weight=str(chosen.weight),
        integral_weights=list(map(span.ring.weight, found)),
        dimension=len(search.basis),
        method="series" if used else "direct",
        series=list(map(str, used)),
        candidates=len(span.functions),
        ansatz=AnsatzShown(
            weights=[Fraction(w * q) for w, q in zip(chosen.weights, roots, strict=False)],
            lowest=[Fraction(e, q) for e, q in zip(chosen.lowest, roots, strict=False)],
            steps=[Fraction(1, q) for q in roots],
            monomials=len(chosen.monomials),
            origin=chosen.origin,
            divisors=written_divisors(system, notation) if system.divides_by_sum else [],
            divisor_weights=list(chosen.weights[len(roots) :]),
        ),
    )


class LinearEquations(Data, frozen=True):
    """Those for an integral, without the unknowns that they give on all of a locus."""

    unknowns: list[int]
    rows: list[list[tuple[int, str]]]  # the entries that are not 0, with their unknowns


class RankJob(Data, frozen=True):
    """An ansatz on a locus, with what is known from the larger loci, if there are any."""

    search: IntegralsJob
    equations: LinearEquations | None = None
    nullity: int | None = None  # the greatest of theirs


class RankOnLocus(Data, frozen=True):
    """The dimension of the general member's solutions, and the loci off which all have that."""

    nullity: int
    smaller: list[Locus]
    equations: LinearEquations
    found: IntegralsAnswer | None  # if there are more solutions than on the larger loci


@kind("rank on a set", version=2)
def find_rank(asked: RankJob, engines: Engines) -> RankOnLocus:
    """The loci on which the system is not defined are left out."""
    system, locus, given = asked.search.system.value, asked.search.members(), asked.equations
    if given is None:
        matrix = LocusMatrix.of(asked.search.chosen()[1].derivatives, locus, [system.scale])
    else:
        rows = ({j: read(text, locus.ring) for j, text in row} for row in given.rows)
        matrix = LocusMatrix(rows, given.unknowns, locus, [system.scale])
    with singular.session():
        nullity, parts = matrix.drops(Engines(proof=True))
        has_more = asked.nullity is not None and nullity > asked.nullity
        found = find_integrals.compute(asked.search, engines) if has_more else None
    smaller = [Stored.of(part) for part in parts if not loci.vanishes(system.denominator, part)]
    left = [[(j, str(p)) for j, p in row.items()] for row in matrix.rows]
    return RankOnLocus(nullity, smaller, LinearEquations(matrix.columns, left), found)


KINDS = (find_integrals, find_rank)
