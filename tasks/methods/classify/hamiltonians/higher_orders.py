"""The exact variational equations for a whole Hamiltonian with two degrees of freedom.

They apply to a potential in a magnetic field, and to one that is homogeneous on a cone. These are
sections 10 and 11 of docs/proofs/general.md.
"""

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import EXACT_BUDGET, Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored
from darboux.tasks.core.descent import Step
from darboux.tasks.core.jobs import kind
from darboux.tasks.methods.classify.hamiltonians import members
from darboux.tasks.methods.classify.hamiltonians.cones import ConePiece, find_cone
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, PieceStep, PieceVisit
from darboux.tasks.methods.classify.hamiltonians.jobs import Narrowed, OnPiece
from darboux.tasks.methods.classify.hamiltonians.mechanics import Mechanics
from darboux.tasks.methods.classify.hamiltonians.obstructions import (
    Narrowing,
    PlanarPiece,
    is_connected,
)


@kind("normal forms of a whole Hamiltonian", version=1)
def seek_normal_form(asked: OnPiece, engines: Engines) -> Narrowed:
    """The bound is on the order of the variational equations."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    system = Mechanics.of(hamiltonian.restricted(piece), piece)
    if system is None:
        return Narrowed(None)
    with engines.budgeted("solving the variational equations", seconds=EXACT_BUDGET):
        found, order = (_in_field if any(system.field) else _on_cone)(system, asked, engines)
    lost = members.lost_members(hamiltonian, piece, system.ring.poles, engines) if found else None
    if found is None or lost is None:
        return Narrowed(None, order=order)
    return Narrowed(
        list(map(Stored.of, loci.largest([*found.pieces, *lost]))), found.witness, order
    )


def _in_field(system: Mechanics, asked: OnPiece, engines: Engines) -> tuple[Narrowing | None, int]:
    if not (system.is_constant and (packed := system.natural())):
        return None, 0
    scaled, (cover,) = members.with_unit_masses(packed, engines, system.piece)
    names = members.names_with_scales(packed, scaled, asked.names)
    found, order = PlanarPiece(scaled, cover, names, engines).by_variational_equations(
        asked.bound + 1
    )
    if found is None:
        return None, order
    left: list[Ideal] = members.where_zero(packed.divisors, system.piece, engines)
    left += (members.in_own_parameters(packed, piece, engines) for piece in found.pieces)
    return Narrowing(left, found.witness), order


def _on_cone(system: Mechanics, asked: OnPiece, engines: Engines) -> tuple[Narrowing | None, int]:
    """With a constant metric the cone is a plane, and H is natural after all."""
    cone = None if system.is_constant else find_cone(system)
    if cone is None or not is_connected(system.member, system.piece):
        return None, 0
    tests = ConePiece(cone, asked.names, engines)
    found = tests.by_table()
    return (found, 1) if found else tests.by_variational_equations(asked.bound + 1)


async def low_normal_form(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Up to the order of the first pass."""
    return await _normal_form(family, visit, family.quick.order)


async def high_normal_form(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Up to the bound of the question."""
    is_deeper = family.quick.order < family.depth.order
    return await _normal_form(family, visit, family.depth.order) if is_deeper else None


async def _normal_form(family: GeneralFamily, visit: PieceVisit, order: int) -> PieceStep | None:
    if family.hamiltonian.value.is_natural or not family.is_planar:
        return None
    asked, label = family.on(visit.locus, order), f"normal forms up to order {order}"
    found = await visit.inquiry.ask(seek_normal_form, asked, label)
    return Step(found.witness, found.pieces or ()) if found and found.witness else None
