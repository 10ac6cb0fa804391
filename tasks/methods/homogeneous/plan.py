"""The plans of `check` and `spectra`. That of `conditions` and `sweep` is in `conditions_plan`."""

from msgspec.structs import asdict

from darboux.tasks.core.data import changed
from darboux.tasks.core.plans import Gap, Inquiry, run
from darboux.tasks.methods.homogeneous import jobs, routes, rules
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, SpectraAnswer
from darboux.tasks.methods.homogeneous.questions import CheckQuestion, SpectraQuestion
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.settling.plan import Settling
from darboux.tasks.methods.homogeneous.strata.criteria import Criterion
from darboux.tasks.methods.homogeneous.strata.models import Model

_UNPROVED_RULE = "V fails the criterion order2, but no proof of that rule was found for it"


async def spectra(question: SpectraQuestion, inquiry: Inquiry) -> SpectraAnswer | None:
    job = routes.equation(question.degree, question.count, question.sum)
    inquiry.tree.label = job.label
    if isinstance(found := await routes.spectra(job), Gap):
        inquiry.leave(inquiry.tree, found)
        return None
    return SpectraAnswer(found)


async def check(question: CheckQuestion, inquiry: Inquiry) -> CheckAnswer | None:
    """First the criteria. If they leave it open: a theorem, an integral, or an obstruction."""
    inquiry.tree.label = label = f"check {question.text[:200]}"
    asked = jobs.CheckJob(
        question.potential, question.criteria, question.coordinates, question.momenta
    )
    if isinstance(answer := await run(jobs.apply_criteria.job(asked, label)), Gap):
        inquiry.leave(inquiry.tree, answer)
        return None
    gaps: list[Gap] = []
    if answer.criterion == Criterion.ORDER2 and answer.eigenvalue is not None:
        order2, gaps = await rules.proved(question.k, [answer.eigenvalue])
        if order2.certified:
            answer = changed(answer, order2=order2)
        else:  # the rule is not a published theorem, so without its proof it decides nothing
            unproved = dict.fromkeys(("criterion", "darboux_point", "eigenvalue"))
            answer = changed(answer, verdict="open", reason=_UNPROVED_RULE, **unproved)
    if answer.verdict == "open" and question.settle and not gaps:
        settling = Settling(label, question.settle, asked.spelling)
        assert answer.k0 is not None
        candidate = Candidate(question.k, answer.spectrum, question.potential)
        settled = await settling.of_potential(candidate, Model.of(answer.k0, answer.multiplicities))
        passed = f"{answer.reason}; " if settled.verdict == "open" else ""
        answer = changed(answer, **asdict(settled) | {"reason": passed + settled.reason})
        gaps = settling.gaps[-1:]
    for gap in gaps:
        inquiry.leave(inquiry.tree, changed(gap, step="verdict"))
    return changed(answer, integrals=[answer.integral] if answer.integral else [])
