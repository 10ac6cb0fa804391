"""The search through the parameters for those that pass the Painlevé test: its job and its plan."""

from fractions import Fraction

from darboux.tasks.algebra import primes
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import primitive
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.plans import Branch, Gap, Inquiry, run, together
from darboux.tasks.core.wording import readable
from darboux.tasks.equations import special
from darboux.tasks.equations.jobs import SystemJob
from darboux.tasks.painleve.answers import CaseBalance, PainleveCase
from darboux.tasks.painleve.charts import Chart
from darboux.tasks.painleve.descent import ExaminedSets
from darboux.tasks.painleve.examination import OPEN, Examination, Verdict
from darboux.tasks.painleve.exponents import resonances
from darboux.tasks.painleve.questions import PainleveQuestion
from darboux.tasks.painleve.special_values import ChartVerdict, examine
from darboux.tasks.painleve.weights import Direction
from darboux.tasks.systems.notation import Notation, ParameterSet

MOST_SETS = 400


class SetJob(SystemJob, frozen=True):
    """An irreducible set of parameters. None stands for all values."""

    prime: Stored[Ideal] | None


class Subset(Data, frozen=True):
    """A set of parameters, for jobs and for people."""

    prime: Stored[Ideal] | None
    shown: ParameterSet


class Tested(Data, frozen=True):
    """The verdict on the general member of a set, and the subsets that need their own."""

    case: PainleveCase
    smaller: list[Subset]


@kind("test of a set", version=1)
def examine_set(asked: SetJob, engines: Engines) -> Tested:
    """The Painlevé test for the general member of a set of parameters."""
    system, notation = asked.system.value, asked.notation()
    chart = Chart(system, asked.prime.value if asked.prime else special.all_values(system))
    outcome = examine(chart)
    smaller = [Subset(Stored.of(p), _shown(notation, p)) for p in outcome.smaller]
    # The search goes down by dimension, and would pass over such a set in silence.
    if any(subset.shown.dimension >= primes.dimension(chart.prime) for subset in smaller):
        raise ArithmeticError("a condition on the parameters holds for all of them")
    return Tested(_case(chart, notation, outcome), smaller)


def _shown(notation: Notation, prime: Ideal) -> ParameterSet:
    return ParameterSet(notation.equations(prime.generators), primes.dimension(prime))


def _case(chart: Chart, notation: Notation, outcome: ChartVerdict) -> PainleveCase:
    shown, symbol = _shown(notation, chart.prime), notation.fresh("rho", SPARE)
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
    everything = Subset(None, ParameterSet([], len(question.parameters)))
    waiting: dict[Stored[Ideal] | None, tuple[Subset, Branch]] = {None: (everything, inquiry.tree)}
    descent, is_complete = ExaminedSets(), True
    for dimension in reversed(range(everything.shown.dimension + 1)):
        level = [entry for entry in waiting.values() if entry[0].shown.dimension == dimension]
        room = max(MOST_SETS - len(descent.steps), 0)
        level, beyond = level[:room], level[room:]
        results = await together(_tested(question, inquiry, *entry) for entry in level)
        for (subset, _), (result, branch) in zip(level, results, strict=True):
            if result is None:
                is_complete = False
                continue
            descent.add(subset.prime, result.case, [part.prime for part in result.smaller])
            for part in result.smaller:
                waiting.setdefault(part.prime, (part, branch))
        for subset, _ in beyond:
            descent.add(subset.prime, _not_tested(subset), [])
    return descent if is_complete else None


async def _tested(
    question: PainleveQuestion, inquiry: Inquiry, subset: Subset, parent: Branch
) -> tuple[Tested | None, Branch]:
    label = ", ".join(f"{readable(p)} = 0" for p in subset.shown.ideal) or "all parameters"
    parent.children.append(branch := Branch(label))
    result = await run(examine_set.job(question.for_job(SetJob, prime=subset.prime), label))
    if isinstance(result, Gap):
        return None, inquiry.leave(branch, result)
    branch.note = f"{result.case.verdict}: {result.case.reason}"
    if result.case.verdict == Verdict.FAILED and not result.smaller:
        branch.prune(result.case.reason)
    return result, branch


def _not_tested(subset: Subset) -> PainleveCase:
    reason = f"it was not tested, since the search stops after {MOST_SETS} sets"
    return PainleveCase(subset.shown.ideal, subset.shown.dimension, OPEN, reason, [], [], [], None)
