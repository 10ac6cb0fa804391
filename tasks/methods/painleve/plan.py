"""The plan of `painleve`. That of `integrals` begins with the same job, the balances."""

from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.core.data import changed
from darboux.tasks.core.plans import Inquiry, together
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.painleve import cases, jobs
from darboux.tasks.methods.painleve.answers import BalanceShown, PainleveAnswer
from darboux.tasks.methods.painleve.examination import NO_BALANCE, Verdict
from darboux.tasks.methods.painleve.questions import PainleveQuestion
from darboux.tasks.methods.painleve.weights import has_more_faces


async def painleve(question: PainleveQuestion, inquiry: Inquiry) -> PainleveAnswer | None:
    """The test for general parameters, and then for special ones."""
    if (found := await balances_of(question, inquiry)) is None:
        return None
    answer = await _general_test(question, inquiry, found)
    if answer is None or question.general or not question.parameters:
        return answer
    if (descent := await cases.search(question, inquiry)) is None:
        return answer
    return changed(answer, cases=descent.cases(), all_weak=descent.has_all_weak)


async def _general_test(
    question: PainleveQuestion, inquiry: Inquiry, found: jobs.Balances
) -> PainleveAnswer | None:
    """The series of every balance, and the verdict of the Painlevé test on all of them.

    If one balance is too large to write, so are the series of the others, and only their leading
    terms are computed.
    """
    order = Fraction(0) if found.is_partial and question.order is None else question.order
    series = (
        question.for_job(jobs.SeriesJob, balance=b, order=order, stops=found.is_partial)
        for b in found.balances
    )
    outcomes = await together(
        inquiry.ask(jobs.expand_balance, asked, f"series of balance {n}")
        for n, asked in enumerate(series, 1)
    )
    if len(results := list(filter(None, outcomes))) < len(outcomes):
        return None
    balances = [result.balance for result in results]
    tested = [result for result in results if result.balance.verdict]
    (verdict, reason), compatible = _verdict(balances), None
    if found.is_partial and verdict != Verdict.FAILED:
        verdict, reason = Verdict.UNDECIDED, "not every balance could be tested"
    conditions = sorted({p for result in tested for p in result.conditions})
    if conditions and verdict != Verdict.FAILED and not found.is_partial:
        divisors = sorted({p for result in tested for p in result.nonzero})
        asked = question.for_job(jobs.CompatibilityJob, conditions=conditions, nonzero=divisors)
        if (met := await inquiry.ask(jobs.solve_compatibility, asked, "compatibility")) is None:
            return None
        if not (compatible := met.conditions):
            verdict, reason = Verdict.FAILED, "no parameters meet the conditions of all balances"
        elif verdict != Verdict.UNDECIDED:
            test = "the weak test" if verdict == Verdict.WEAK else "the test"
            reason = f"{test} is passed where the compatibility conditions hold"
            verdict = Verdict.UNDECIDED
    nonzero = sorted({p for result in tested for p in result.balance.nonzero})
    return PainleveAnswer(
        balances, str(verdict), reason, compatible, nonzero, None, not found.is_partial
    )


async def balances_of(
    question: SystemQuestion, inquiry: Inquiry, most_faces: int | None = None
) -> jobs.Balances | None:
    """The test needs every face: one balance that is missed may fail it.

    With few faces the job is the same without the bound, so that two commands share it.
    """
    if most_faces is not None and not has_more_faces(question.system.value, most_faces):
        most_faces = None
    return await inquiry.ask(
        jobs.find_balances, jobs.BalancesJob(question.system, most_faces), "balances"
    )


def _verdict(balances: Sequence[BalanceShown]) -> tuple[str, str]:
    """That of the worst balance, with its reason."""
    tested = [(n, Verdict(b.verdict), b.reason) for n, b in enumerate(balances, 1) if b.verdict]
    if not tested:
        return NO_BALANCE, "no balance describes a movable singularity, so the test is silent"
    number, worst, reason = max(tested, key=lambda entry: list(Verdict).index(entry[1]))
    if worst != Verdict.PASSED:
        return worst, f"balance {number}: {reason}"
    if any(balance.principal for balance in balances):
        return worst, "every balance has integer exponents and Laurent series"
    return worst, "every balance has Laurent series, but none has all the free constants"
