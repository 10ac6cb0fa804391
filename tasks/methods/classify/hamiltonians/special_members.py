"""The integrable pieces inside an open one, by a descent for each degree in the momenta.

The open case holds them all, so it stands without them. See step 5 of docs/proofs/search.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import DecidedLocus, Locus, Step, Visit, descend, label_of
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.plans import Inquiry, together
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.rank_drops import TooLarge
from darboux.tasks.integrals.special import SpecialSearch
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, LastPiece

_MOST_PIECES = 40  # that are searched for one degree; each may bring dozens of smaller ones
_TOO_LARGE = "is beyond that search's bound on its size"


class SpecialJob(Data, frozen=True):
    """A piece, and one degree in the momenta."""

    hamiltonian: Stored[Hamiltonian]
    piece: Locus
    momenta: int
    general: int | None  # the integrals on the piece where the descent began, unless this is it
    known: list[Locus]  # the pieces that were found to have more


class IntegralCount(Data, frozen=True):
    """The integrals of one degree that the general member of a piece has modulo a prime."""

    count: int = 0
    smaller: Sequence[Locus] = ()  # where there may be more
    stop: str = ""  # why the search ended here

    def words(self) -> str:
        return f"the degree {self.stop}" if self.stop else f"integrals of this degree: {self.count}"


@kind("special pieces", version=2)
def seek_special(asked: SpecialJob, engines: Engines) -> IntegralCount:
    """A piece that has more integrals than the general member is not searched."""
    with engines.budgeted("the search for members with integrals"):
        try:
            search = SpecialSearch(asked.hamiltonian.value, asked.piece.value, asked.momenta)
            count = search.count()
            if asked.general is not None and count > asked.general:
                return IntegralCount(count)
            smaller = search.candidates([piece.value for piece in asked.known], engines)
        except TooLarge:
            return IntegralCount(stop=_TOO_LARGE)
    return IntegralCount(count, list(map(Stored.of, smaller)))


class DegreeReached(NamedTuple):
    """The degree that a search for members has finished, and why it went no further."""

    momenta: int
    stop: str = ""


async def members_inside(
    family: GeneralFamily, piece: Locus, momenta: int, inquiry: Inquiry
) -> tuple[list[LastPiece], DegreeReached]:
    """The integrable pieces inside one that is not.

    In space, a piece with one more integral may lack the others, and is searched in turn.
    """
    special, reach = list[Locus](), DegreeReached(momenta)
    for degree in range(1, momenta + 1):
        inner = inquiry.below(f"members with an integral of degree {degree}")
        nodes = await _descend(family, piece, degree, special, inner)
        richer = [*special, *(node.visit.locus for node in nodes if node.step.is_case)]
        special = list(map(Stored.of, loci.largest(locus.value for locus in richer)))
        if stop := max(node.step.witness.stop for node in nodes):
            reach = DegreeReached(degree - 1, stop)
            break

    async def on(smaller: Locus) -> tuple[list[LastPiece], DegreeReached]:
        inner = inquiry.below(label_of(family.equations(smaller.value)))
        if found := await family.integrals(smaller, momenta, inner):
            return [found], reach
        return await members_inside(family, smaller, momenta, inner)

    results = await together(map(on, special))
    members = [found for inside, _ in results for found in inside]
    return members, min([reach, *(inner for _, inner in results)])


async def _descend(
    family: GeneralFamily, piece: Locus, degree: int, known: Sequence[Locus], inquiry: Inquiry
) -> list[DecidedLocus[IntegralCount]]:
    """Its cases are the pieces with more integrals of this degree, outside the known ones."""

    async def test(visit: Visit[IntegralCount]) -> Step[IntegralCount]:
        cases = [node.visit.locus for node in visit.larger if node.step.is_case]
        general = visit.larger[0].step.witness.count if visit.larger else None
        asked = SpecialJob(family.hamiltonian, visit.locus, degree, general, [*known, *cases])
        if (found := await visit.inquiry.ask_further(seek_special, asked, "the search")) is None:
            return Step(IntegralCount(stop="is unfinished"))
        if found.smaller and visit.number - len(cases) >= _MOST_PIECES:
            return Step(IntegralCount(stop=_TOO_LARGE))
        return Step(found, found.smaller, is_case=general is not None and found.count > general)

    return await descend([piece], [test], family.equations, inquiry, largest_only=True)
