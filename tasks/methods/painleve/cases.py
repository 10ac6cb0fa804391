"""The search through the parameters for those that pass the Painlevé test: its job and its plan."""

from fractions import Fraction

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE
from darboux.tasks.algebra.polynomials import primitive
from darboux.tasks.core.data import Stored
from darboux.tasks.core.descent import Locus, Step, Visit, descend
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.painleve.answers import CaseBalance, PainleveCase
from darboux.tasks.methods.painleve.case_lists import ExaminedSets, Tested
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.examination import OPEN, Examination, Verdict
from darboux.tasks.methods.painleve.exponents import resonances
from darboux.tasks.methods.painleve.questions import PainleveQuestion
from darboux.tasks.methods.painleve.special_values import ChartVerdict, examine
from darboux.tasks.methods.painleve.weights import Direction

MOST_SETS = 400  # each may bring dozens of smaller ones; the further ones are shown as open


class SetJob(SystemJob, frozen=True):
    """An irreducible set of parameters."""

    prime: Locus


@kind("test of a set", version=3)
def examine_set(asked: SetJob, engines: Engines) -> Tested:
    """The Painlevé test for the general member of a set of parameters."""
    with singular.session():
        chart = Chart(asked.system.value, asked.prime.value)
        outcome = examine(chart)
    smaller = list(map(Stored.of, outcome.smaller))
    return Tested(_case(chart, asked.notation(), outcome), smaller, outcome.failure)


def _case(chart: Chart, notation: Notation, outcome: ChartVerdict) -> PainleveCase:
    shown, symbol = notation.component(chart.prime), notation.fresh("rho", SPARE)
    varying = {notation.polynomial(primitive(chart.lifted(p, SPARE))) for p in outcome.varying}
    divisors = [] if outcome.verdict == OPEN else [p for b in outcome.balances for p in b.nonzero]
    factors = chart.factors([*divisors, *chart.edge] if divisors else [])
    return PainleveCase(
        ideal=shown.ideal,
        dimension=shown.dimension,
        verdict=str(outcome.verdict),
        reason=outcome.reason,
        nonzero=notation.equations(primitive(chart.lifted(p)) for p, *more in factors if not more),
        balances=[] if outcome.verdict == OPEN else list(map(_balance, outcome.balances)),
        other_exponents=sorted(varying, key=lambda text: (len(text), text)),
        exponent_symbol=symbol,
    )


def _balance(test: Examination) -> CaseBalance:
    series = test.expansions[Direction.RIGHT]
    order = Fraction(series.order, series.ramification)
    return CaseBalance(
        powers=[min(series.powers(m, order), default=None) for m in test.variables],
        exponents=list(map(Fraction, test.exponents)),
        resonances=list(map(Fraction, resonances(test.blocks))),
    )


async def search(question: PainleveQuestion, inquiry: Inquiry) -> ExaminedSets | None:
    """Test the whole space, and then each set that a test leaves, from the largest down."""
    system, notation = question.system.value, question.for_job(SystemJob).notation()

    async def beyond_the_limit(visit: Visit[Tested]) -> Step[Tested] | None:
        if visit.number < MOST_SETS:
            return None
        reason = f"it was not tested, since the search stops after {MOST_SETS} sets"
        ideal = notation.equations(visit.locus.value.generators)
        case = PainleveCase(ideal, visit.dimension, OPEN, reason, [], [], [], None)
        return Step(Tested(case, []), is_case=True)

    async def painleve_test(visit: Visit[Tested]) -> Step[Tested] | None:
        asked = question.for_job(SetJob, prime=visit.locus)
        if (found := await visit.inquiry.ask(examine_set, asked, "the Painlevé test")) is None:
            return None
        return Step(found, found.smaller, is_case=found.case.verdict != Verdict.FAILED)

    # A set inside a case may be an exception to it, so each set gets its own verdict.
    examined = await descend(
        [Stored.of(loci.whole_space(system.field, system.constants))],
        [beyond_the_limit, painleve_test],
        lambda locus: notation.equations(locus.generators),
        inquiry,
        largest_only=False,
    )
    return None if inquiry.undecided else ExaminedSets(examined)
