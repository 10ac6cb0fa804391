"""Higher orders along an invariant plane, whose first order is the same for all members."""

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.descent import Step
from darboux.tasks.core.jobs import kind
from darboux.tasks.galois.planes.search import normal_variations
from darboux.tasks.galois.variational.formal_integrals import NoFormalIntegral, failing_order
from darboux.tasks.galois.variational.orbit_equation import orbit_equation
from darboux.tasks.methods.classify.hamiltonians import members
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, PieceStep, PieceVisit
from darboux.tasks.methods.classify.hamiltonians.jobs import Narrowed, PlanesJob

_HIGHEST_ORDER = 5  # each further one takes several times as long


@kind("higher orders along planes", version=1)
@singular.session()
def seek_formal_integrals(asked: PlanesJob, engines: Engines) -> Narrowed:
    """The bound is on the order of the variational equations."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    planes = normal_variations(hamiltonian, piece, asked.names, engines, asked.given())
    for plane in planes:
        equation = orbit_equation(plane.orbit, asked.bound) if plane.orbit else None
        if equation and (found := failing_order(equation)):
            order, group, pivots = found
            left = loci.largest([*plane.lost, *members.where_zero(pivots, piece, engines)])
            witness = NoFormalIntegral(plane.plane, Stored.of(plane.sheet), order, group)
            return Narrowed(list(map(Stored.of, left)), witness, order)
    return Narrowed(None)


async def along_planes(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """A test for two degrees of freedom."""
    order = min(family.depth.order, _HIGHEST_ORDER)
    if not family.is_planar or order < 2:
        return None
    asked = changed(family.with_planes(visit.locus), bound=order)
    found = await visit.inquiry.ask(seek_formal_integrals, asked, "higher orders along planes")
    return Step(found.witness, found.pieces or ()) if found and found.witness else None
