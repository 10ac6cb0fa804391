"""A piece that no test decides: why it is open, and the integrable pieces inside it."""

from typing import NamedTuple

from darboux.tasks.core.descent import Locus, Step, label_of
from darboux.tasks.core.plans import Inquiry, together
from darboux.tasks.methods.classify.answers import Eigenvalues
from darboux.tasks.methods.classify.hamiltonians import jobs
from darboux.tasks.methods.classify.hamiltonians.family import (
    Depth,
    GeneralFamily,
    LastPiece,
    PieceStep,
    PieceVisit,
)
from darboux.tasks.methods.classify.hamiltonians.jobs import Narrowed


class _Reach(NamedTuple):
    """The degree that a search for members has finished, and why it went no further."""

    momenta: int
    stop: str = ""


async def left_open(family: GeneralFamily, visit: PieceVisit) -> PieceStep:
    """The last test of the descent."""
    piece, inquiry, last = visit.locus, visit.inquiry, family.tried[visit.locus]
    reason, eigenvalues = _why_open(last, family.is_planar, family.depth), list[Eigenvalues]()
    if last.has_branches:
        reason += "; its roots may simplify here: write them out, and classify that"
    if not family.is_planar:
        values = await inquiry.ask(jobs.find_eigenvalues, family.on(piece), "eigenvalues")
        eigenvalues = values.parts if values else []
    inside: list[LastPiece] = []
    if family.potential.value.parameters:
        momenta = family.quick.momenta if family.depth.inside is None else family.depth.inside
        inside, (reached, stop) = await _members_inside(family, piece, momenta, inquiry)
        reason += (
            f"; a search for its members with integrals went up to degree {reached}, and may "
            "have missed some"
        )
        if stop:
            reason += f"; the degree {reached + 1} {stop}"
    return Step(LastPiece(piece, None, reason, last.order, eigenvalues, inside), is_case=True)


async def _members_inside(
    family: GeneralFamily, piece: Locus, momenta: int, inquiry: Inquiry
) -> tuple[list[LastPiece], _Reach]:
    """The integrable pieces inside one that is not.

    In space, a piece with one more integral may lack the others, and is searched in turn.
    """
    special, reach = await _special_pieces(family, piece, momenta, inquiry)

    async def on(smaller: Locus) -> tuple[list[LastPiece], _Reach]:
        inner = inquiry.below(label_of(family.equations(smaller.value)))
        if found := await family.integrals(smaller, momenta, inner):
            return [found], reach
        return await _members_inside(family, smaller, momenta, inner)

    results = await together(map(on, special))
    members = [found for inside, _ in results for found in inside]
    return members, min([reach, *(inner for _, inner in results)])


async def _special_pieces(
    family: GeneralFamily, piece: Locus, momenta: int, inquiry: Inquiry
) -> tuple[list[Locus], _Reach]:
    """Those with more integrals. The open case holds them all, so it stands without them."""
    known: list[Locus] = []
    for degree in range(1, momenta + 1):
        asked = jobs.SpecialJob(family.potential, piece, dict(family.names), degree, tuple(known))
        label = f"members with an integral of degree {degree}"
        if (found := await inquiry.ask_further(jobs.seek_special, asked, label)) is None:
            return known, _Reach(degree - 1, "is unfinished")
        known = found.pieces
        if found.is_too_large:
            return known, _Reach(degree - 1, "is beyond that search's bound on its size")
    return known, _Reach(momenta)


def _why_open(last: Narrowed, is_planar: bool, depth: Depth) -> str:
    searched = f"up to degree {depth.momenta} in the momenta"
    if not is_planar:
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
