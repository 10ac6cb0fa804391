"""The plans of `rational-integral` and `lagutinski`."""

import math

from msgspec.structs import asdict

from darboux.tasks.core.plans import Inquiry, both, together
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.lagutinski import jobs
from darboux.tasks.methods.lagutinski.answers import (
    DeterminantIdeal,
    LagutinskiAnswer,
    RationalIntegralAnswer,
)
from darboux.tasks.methods.lagutinski.questions import LagutinskiQuestion, RationalIntegralQuestion


async def rational_integral(
    question: RationalIntegralQuestion, inquiry: Inquiry
) -> RationalIntegralAnswer | None:
    monomials = math.comb(question.bound + len(question.variables), question.bound)
    return await _decide(question, inquiry, monomials)


async def lagutinski(question: LagutinskiQuestion, inquiry: Inquiry) -> LagutinskiAnswer | None:
    expanded, found = await both(
        _expand(question, inquiry), _decide(question, inquiry, question.order)
    )
    inquiry.tree.children.sort(key=lambda branch: branch.label)  # they began in any order
    if expanded is None or found is None:
        return None
    determinants, ideals = expanded
    parts = asdict(found) | asdict(determinants)
    parts["ideals"] = ideals
    return LagutinskiAnswer(**parts)


async def _expand(
    question: LagutinskiQuestion, inquiry: Inquiry
) -> tuple[jobs.Determinants, list[DeterminantIdeal]] | None:
    asked = question.for_job(jobs.OrderJob, order=question.order)
    found = await inquiry.ask(jobs.expand_determinants, asked, f"Δ1 to Δ{question.order}")
    if found is None:
        return None
    results = await together(
        inquiry.ask(
            jobs.decompose_ideal,
            question.for_job(jobs.IdealJob, order=n, ideal=j),
            f"the ideal J{n}",
        )
        for n, j in enumerate(found.ideals, 1)
    )
    return (found, list(filter(None, results))) if all(results) else None


async def _decide(
    question: SystemQuestion, inquiry: Inquiry, order: int
) -> RationalIntegralAnswer | None:
    """The search comes first: singular points are costly, and prove nothing if it succeeds."""
    asked, label = question.for_job(jobs.OrderJob, order=order), f"in the first {order} monomials"
    found = await inquiry.ask(jobs.seek_integral, asked, f"an integral {label}")
    if found is None or found.integral is not None:
        return found
    return await inquiry.ask(
        jobs.seek_impossibility, question.for_job(SystemJob), "singular points"
    )
