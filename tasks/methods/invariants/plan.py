"""The plan of `invariants`: general parameters, and the descent through the special ones."""

from collections.abc import Sequence
from typing import TypeAlias

from msgspec.structs import asdict

from darboux.tasks.algebra.loci import is_inside
from darboux.tasks.core.descent import DecidedLocus, Locus, Step, Visit, descend
from darboux.tasks.core.plans import Inquiry, both
from darboux.tasks.methods.invariants import jobs
from darboux.tasks.methods.invariants.answers import InvariantCase, InvariantsAnswer
from darboux.tasks.methods.invariants.jobs import InvariantsOnLocus
from darboux.tasks.methods.invariants.questions import InvariantsQuestion

_Nodes: TypeAlias = Sequence[DecidedLocus[InvariantsOnLocus]]


async def plan(question: InvariantsQuestion, inquiry: Inquiry) -> InvariantsAnswer | None:
    """The general answer stands even if the cases are unfinished."""
    asked = question.for_job(jobs.InvariantsJob, degree=question.degree, time=question.time)
    general = inquiry.ask(jobs.seek_invariants, asked, f"invariants up to degree {question.degree}")
    if question.cases and question.parameters:
        found, cases = await both(general, _cases(asked, inquiry.below("special cases")))
        inquiry.tree.children.sort(key=lambda branch: branch.label)  # they began in any order
    else:
        found, cases = await general, [] if question.cases else None
    return None if found is None else InvariantsAnswer(**asdict(found), cases=cases)


async def _cases(asked: jobs.InvariantsJob, inquiry: Inquiry) -> list[InvariantCase] | None:
    """The largest first, and of those the simplest."""
    if (start := await inquiry.ask(jobs.seek_curve_loci, asked, "new curves")) is None:
        return None
    cofactors = {entry.locus: entry.cofactors for entry in start.loci}

    async def examine(visit: Visit[InvariantsOnLocus]) -> Step[InvariantsOnLocus] | None:
        locus = visit.locus
        around = [
            node.step.witness.tally
            for node in visit.larger
            if node.step.is_case and is_inside(locus.value, node.visit.locus.value)
        ]
        own = jobs.InvariantsOnLocusJob(
            **asdict(asked), locus=locus, cofactors=cofactors.get(locus, []), around=around
        )
        found = await visit.inquiry.ask(jobs.examine_locus, own, "its general member")
        return None if found is None else Step(found, found.smaller, found.case is not None)

    async def meetings(level: _Nodes, larger: _Nodes) -> list[Locus]:
        new, old = ([n.visit.locus for n in nodes if n.step.is_case] for nodes in (level, larger))
        if not (new and old):
            return []
        label = f"meetings of the cases of dimension {level[0].visit.dimension}"
        found = await inquiry.ask(
            jobs.seek_meetings, jobs.MeetingsJob(asked.system, new, old), label
        )
        return found.loci if found else []

    notation = asked.notation()
    nodes = await descend(
        cofactors,
        [examine],
        lambda locus: notation.equations(locus.generators),
        inquiry,
        largest_only=False,
        meetings=meetings,
    )
    if inquiry.undecided:
        return None
    cases = (node.step.witness.case for node in sorted(nodes, key=_simplicity)[1:])
    return [case for case in cases if case]


def _simplicity(node: DecidedLocus[InvariantsOnLocus]) -> tuple[int, int, str]:
    text = str(node.visit.locus.value.generators)
    return -node.visit.dimension, len(text), text
