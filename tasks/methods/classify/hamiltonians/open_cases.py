"""A piece that no test decides: why it is open, and the integrable pieces inside it."""

from darboux.tasks.core.descent import Step
from darboux.tasks.core.plans import together
from darboux.tasks.methods.classify.answers import Eigenvalues
from darboux.tasks.methods.classify.hamiltonians import jobs
from darboux.tasks.methods.classify.hamiltonians.across_planes import AcrossPlanes
from darboux.tasks.methods.classify.hamiltonians.family import (
    GeneralFamily,
    LastPiece,
    PieceStep,
    PieceVisit,
)
from darboux.tasks.methods.classify.hamiltonians.jobs import Narrowed
from darboux.tasks.methods.classify.hamiltonians.low_degrees import bound_degree
from darboux.tasks.methods.classify.hamiltonians.monodromy import loops_across
from darboux.tasks.methods.classify.hamiltonians.special_members import members_inside

_INSIDE = 4  # in the momenta, also in space: the degree of Kovalevskaya's integral


async def left_open(family: GeneralFamily, visit: PieceVisit) -> PieceStep:
    """The last test of the descent."""
    piece, inquiry = visit.locus, visit.inquiry
    last, across = family.tried.get(piece, Narrowed(None)), family.across.get(piece, AcrossPlanes())
    eigenvalues = list[Eigenvalues]()
    if witness := across.witness or (await loops_across(family, visit)).witness:
        reason = f"its general member is not integrable: {witness.words()}"
    else:
        reason = _why_open(last, family)
        asked = family.on(piece, family.depth.momenta)
        bounded = await inquiry.ask(bound_degree, asked, "a bound on the degree of integrals")
        reason += f"; {bounded.witness.words()}" if bounded and bounded.witness else ""
    if not family.hamiltonian.value.parameters:
        reason = reason.replace(" of the general member", "")
    if last.has_branches:
        reason += "; its roots may simplify here: write them out, and classify that"
    if family.is_natural and not family.is_planar:
        values = await inquiry.ask(jobs.find_eigenvalues, family.on(piece), "eigenvalues")
        eigenvalues = values.parts if values else []
    inside: list[LastPiece] = []
    if family.hamiltonian.value.parameters:
        usual = family.quick.momenta if family.is_natural else min(_INSIDE, family.depth.momenta)
        momenta = usual if family.depth.inside is None else family.depth.inside
        inside, (reached, stop) = await members_inside(family, piece, momenta, inquiry)
        first = await together(family.integrals(part, momenta, inquiry) for part in across.first)
        inside += filter(None, first)
        reason += (
            f"; a search for its members with integrals went up to degree {reached}, and may "
            "have missed some"
        )
        if stop:
            reason += f"; the degree {reached + 1} {stop}"
    found = LastPiece(piece, None, reason, last.order, eigenvalues, inside, across.entries)
    return Step(found, across.smaller, is_case=not across.entries)


def _why_open(last: Narrowed, family: GeneralFamily) -> str:
    depth = family.depth
    searched = f"up to degree {depth.momenta} in the momenta"
    if not family.is_natural:
        sought = "integral" if family.is_planar else "full set of commuting integrals"
        return (
            f"no {sought} was found {searched}, and no invariant plane or extreme part rules it out"
        )
    if not family.is_planar:
        return (
            f"no full set of commuting integrals was found {searched}, and no Darboux point of an "
            "extreme part rules out all its members"
        )
    tried = f"the exact variational equations up to order {last.order} give no condition"
    lacking = "no Darboux point of theirs can take the exact variational equations"
    if depth.order < 2:
        lacking = "the higher variational equations were not tried"
    return (
        f"no integral was found {searched}, its extreme parts are not ruled out, and "
        f"{tried if last.order else lacking}"
    )
