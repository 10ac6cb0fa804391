"""The plan of `integrals`: the balances, the search, and the descent to special parameters."""

from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra import loci
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.descent import Step, Visit, descend
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.core.wording import counted
from darboux.tasks.methods.integrals import jobs
from darboux.tasks.methods.integrals.answers import IntegralCase, IntegralsAnswer
from darboux.tasks.methods.integrals.questions import IntegralsQuestion
from darboux.tasks.methods.painleve.plan import balances_of

_GUIDING_FACES = 500  # their number grows exponentially with that of the variables


async def integrals(question: IntegralsQuestion, inquiry: Inquiry) -> IntegralsAnswer | None:
    """The integrals in an ansatz; and, if they are asked for, the parameters that have more."""
    options = {name: getattr(question, name) for name in ("weight", "weights", "energy", "method")}
    asked = question.for_job(jobs.IntegralsJob, balances=[], is_wide=question.cases, **options)
    guided = asked
    if question.needs_balances:  # they only guide the search, so not all of them are needed
        if (guides := await balances_of(question, inquiry, _GUIDING_FACES)) is None:
            return None
        guided = changed(asked, balances=guides.balances)
    found = await inquiry.ask(jobs.find_integrals, guided, "integrals")
    if found is None or not question.cases:
        return found
    fixed = changed(asked, weight=Fraction(found.weight), weights=found.ansatz.weights)
    cases = await _cases(fixed, len(found.integrals), inquiry)
    return found if inquiry.undecided else changed(found, cases=cases)


@dataclass(frozen=True)
class IntegralsOnLocus:
    """What the ansatz holds for the general member of a locus."""

    count: int  # of the independent integrals
    rank: jobs.RankOnLocus | None = None  # None if a larger locus has all that there can be
    case: IntegralCase | None = None  # if no larger locus has as many

    def words(self) -> str:
        return counted(self.count, "independent integral")


async def _cases(asked: jobs.IntegralsJob, general: int, inquiry: Inquiry) -> list[IntegralCase]:
    """The loci that have more independent integrals than any that holds them, the largest first.

    A locus can have more only if the kernel of the linear equations is larger there.
    """
    notation = asked.notation()

    async def test(visit: Visit[IntegralsOnLocus]) -> Step[IntegralsOnLocus] | None:
        locus = visit.locus.value
        around = [
            n.step.witness for n in visit.larger if loci.is_inside(locus, n.visit.locus.value)
        ]
        best = max((witness.count for witness in around), default=general)
        if best == len(asked.variables):
            return Step(IntegralsOnLocus(best))
        above = visit.origin.step.witness.rank if visit.origin else None
        nullity = max((witness.rank.nullity for witness in around if witness.rank), default=None)
        here = changed(asked, locus=visit.locus)
        job = jobs.RankJob(here, above.equations if above else None, nullity)
        if (rank := await visit.inquiry.ask(jobs.find_rank, job, "the rank")) is None:
            return None
        if (found := rank.found) is None or len(found.integrals) <= best:
            return Step(IntegralsOnLocus(best, rank), rank.smaller)
        ideal = notation.equations(locus.generators)
        case = IntegralCase(ideal, visit.dimension, found.integrals, found.integral_weights)
        return Step(IntegralsOnLocus(len(case.integrals), rank, case), rank.smaller, is_case=True)

    nodes = await descend(
        [Stored.of(asked.members())],
        [test],
        lambda locus: notation.equations(locus.generators),
        inquiry,
        largest_only=False,
    )
    cases = filter(None, (node.step.witness.case for node in nodes))
    return sorted(cases, key=lambda c: (-c.dimension, len(str(c.ideal)), c.ideal))
