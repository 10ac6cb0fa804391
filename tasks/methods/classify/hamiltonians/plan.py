"""The plan for a general potential: the descent through its pieces, with unit masses."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace

from darboux.tasks.algebra import loci
from darboux.tasks.core.data import Stored
from darboux.tasks.core.descent import Locus, descend
from darboux.tasks.core.plans import Inquiry, together
from darboux.tasks.methods.classify.hamiltonians import jobs, members, steps
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, LastPiece, NotAsked
from darboux.tasks.methods.classify.hamiltonians.infinite_masses import find_infinite_masses


@dataclass(frozen=True)
class Remaining:
    """Off these pieces a family is not integrable. `reason` is the first obstruction."""

    pieces: list[LastPiece]
    reason: str = ""
    is_meromorphic: bool = False  # whether every obstruction excludes meromorphic integrals too


async def remaining(family: GeneralFamily, inquiry: Inquiry) -> Remaining:
    """What is left of all parameters. It counts only if the inquiry has no gap."""
    own = family.hamiltonian.value
    if not own.is_natural or (family.planes and not own.has_unit_masses):
        whole = replace(family, hamiltonian=Stored.of(own.with_momenta()))
        return await remaining_of(
            [Stored.of(loci.whole_space(own.field, own.parameters))], whole, inquiry
        )
    start = jobs.GeneralJob(family.hamiltonian, [])
    if (unit := await inquiry.ask(jobs.remove_masses, start, "the space of parameters")) is None:
        return Remaining([])
    if family.hamiltonian.value.has_unit_masses:
        return await remaining_of(unit.pieces, family, inquiry)
    scaled = replace(
        family,
        hamiltonian=unit.hamiltonian,
        names=members.names_with_scales(own, unit.hamiltonian.value, family.names),
    )
    found = await remaining_of(unit.pieces, scaled, inquiry)
    if inquiry.undecided:
        return Remaining([])
    asked = jobs.GeneralJob(family.hamiltonian, [last.piece for last in found.pieces])
    if (restored := await inquiry.ask(jobs.restore_masses, asked, "the cases with masses")) is None:
        return Remaining([])
    pairs = zip(found.pieces, restored.pieces, strict=True)
    pieces = await together(_with_masses(family, last, piece, inquiry) for last, piece in pairs)
    if unit.hamiltonian.value.parameters != own.parameters:  # the conditions hold those roots
        pieces = [replace(last, only_if=()) for last in pieces]
    resting = await inquiry.ask(find_infinite_masses, start, "infinite masses")
    for rest in resting.found if resting else ():
        pieces.append(
            LastPiece(rest.piece, rest.integrals(family.names), rest.reason(family.names))
        )
    scaling = "with the coordinates scaled to equal masses"
    if factors := [n for n in scaled.names.values() if n not in family.names.values()]:
        scaling += f", by {' and '.join(factors)} for the roots of their ratios"
    return Remaining(pieces, found.reason and f"{scaling}, {found.reason}", found.is_meromorphic)


async def remaining_of(
    start: Iterable[Locus], family: GeneralFamily, inquiry: Inquiry
) -> Remaining:
    """The same for unit masses, and for the members of some pieces only."""
    tests = [functools.partial(test, family) for test in steps.TESTS]
    examined = await descend(start, tests, family.equations, inquiry, largest_only=True)
    witnesses = [node.step.witness for node in examined]
    cases = [w for w in witnesses if isinstance(w, LastPiece)]
    obstacles = [w for w in witnesses if not isinstance(w, LastPiece | NotAsked)]
    behind = [family.across[case.piece].witness for case in cases if case.only_if]
    flags = [getattr(w, "excludes_meromorphic", False) for w in (*obstacles, *behind)]
    pieces = [last for case in cases for last in (case, *case.inside)]
    # If the first piece is open, an obstruction below it says nothing of general parameters.
    reason = obstacles[0].words() if obstacles and not (behind and witnesses[0] is cases[0]) else ""
    return Remaining(pieces, reason, bool(flags) and all(flags))


async def _with_masses(
    family: GeneralFamily, last: LastPiece, piece: Locus, inquiry: Inquiry
) -> LastPiece:
    if last.integrals is None:
        return replace(last, piece=piece)
    found = await family.integrals(piece, family.depth.momenta, inquiry.below("a case with masses"))
    reason = "it has integrals, but they could not be written with the masses"
    return found or LastPiece(piece, None, reason)
