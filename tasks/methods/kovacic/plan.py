"""The plan of `kovacic`: the general member, the special ones, and the first arithmetic ones."""

from darboux.tasks.algebra import loci
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.descent import DecidedLocus, Locus, Step, Visit, descend
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.methods.kovacic import jobs
from darboux.tasks.methods.kovacic.answers import KovacicAnswer
from darboux.tasks.methods.kovacic.case_lists import Examined, cases_of
from darboux.tasks.methods.kovacic.questions import KovacicQuestion


async def kovacic(question: KovacicQuestion, inquiry: Inquiry) -> KovacicAnswer | None:
    """With a gap, the answer is that for general parameters, and has no cases."""
    system, typed = question.equation.value, question.typed
    whole = Stored.of(loci.whole_space(system.field, system.parameters))
    asked = jobs.KovacicJob(question.equation, typed, whole, wants_smaller=bool(system.parameters))
    general = await inquiry.ask(jobs.solve_member, asked, "Kovacic's algorithm")
    if general is None or general.answer is None or not system.parameters:
        return general.answer if general else None
    notation = Notation(system.field, [typed.independent], typed.parameters)

    async def examined(start: list[Locus], members: int | None) -> list[DecidedLocus[Examined]]:
        async def test(visit: Visit[Examined]) -> Step[Examined] | None:
            here = changed(asked, locus=visit.locus, wants_smaller=members is not None)
            solved = await visit.inquiry.ask(jobs.solve_member, here, "the general member")
            if solved is None:
                return None
            if solved.answer is None or solved.answer.liouvillian or not visit.dimension:
                is_case = bool(solved.answer and solved.answer.liouvillian)
                return Step(Examined(solved.answer), solved.smaller, is_case)
            job = jobs.SpecialMembersJob(here, members)
            special = await visit.inquiry.ask(jobs.find_special, job, "special members")
            return Step(Examined(solved.answer, special), special.smaller) if special else None

        return await descend(
            start,
            [test],
            lambda locus: notation.equations(locus.generators),
            inquiry,
            largest_only=False,
        )

    nodes = await examined([whole], question.members)
    solved = [node.visit.locus.value for node in nodes if node.step.is_case]
    found = (node.step.witness.special for node in nodes)
    first = [locus for special in found if special for locus in special.first_members]
    first = [p for p in first if not any(loci.is_inside(p.value, known) for known in solved)]
    followed = await examined(first, None)
    if inquiry.undecided:
        return general.answer
    return changed(general.answer, cases=cases_of(nodes, followed, notation))
