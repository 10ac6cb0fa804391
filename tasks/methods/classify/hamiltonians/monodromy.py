"""Certified monodromy across an invariant plane, where Kovacic's algorithm does not reach.

It rules out a piece that is one Hamiltonian. Of a larger piece it shows that the general member is
not integrable, but not which members are special. See docs/proofs/monodromy.md.
"""

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Step
from darboux.tasks.core.jobs import kind
from darboux.tasks.galois.monodromy.ziglin import LoopsAcrossPlane, two_loops
from darboux.tasks.galois.planes.search import normal_variations
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, PieceStep, PieceVisit
from darboux.tasks.methods.classify.hamiltonians.jobs import PlanesJob


class Looped(Data, frozen=True):
    """A witness holds for the general member of the piece, and perhaps for all."""

    witness: LoopsAcrossPlane | None = None
    covers_all: bool = False


@kind("monodromy across planes", version=1)
@singular.session()
def seek_loops(asked: PlanesJob, engines: Engines) -> Looped:
    """Planes whose equations split into blocks are left to Kovacic's algorithm."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    variations = normal_variations(hamiltonian, piece, asked.names, engines, asked.given())
    if not (found := two_loops(v for v in variations if len(v.blocks) < v.directions)):
        return Looped()
    variation, loops = found
    is_one = not (hamiltonian.restricted(piece).varies_on(piece) or variation.lost)
    is_single = is_one and not general_member(piece, hamiltonian.field).added
    sheet, is_meromorphic = Stored.of(variation.sheet), is_single and not loops.is_solvable
    return Looped(LoopsAcrossPlane(variation.plane, sheet, loops, is_meromorphic), is_one)


async def loops_across(family: GeneralFamily, visit: PieceVisit) -> Looped:
    """For the test below, and for the reason of an open case."""
    if family.depth.order < 1:
        return Looped()
    asked = family.with_planes(visit.locus)
    return await visit.inquiry.ask(seek_loops, asked, "monodromy across planes") or Looped()


async def monodromy(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """A test for the pieces that are one Hamiltonian, up to conjugation."""
    piece = visit.locus.value
    if family.hamiltonian.value.restricted(piece).varies_on(piece):
        return None
    found = await loops_across(family, visit)
    return Step(found.witness) if found.witness and found.covers_all else None
