"""The plan for a general potential: the descent through its pieces, with unit masses."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace

from darboux.tasks.core.descent import Locus, descend
from darboux.tasks.core.plans import Inquiry, together
from darboux.tasks.methods.classify.hamiltonians import jobs, steps
from darboux.tasks.methods.classify.hamiltonians.family import GeneralFamily, LastPiece, NotAsked
from darboux.tasks.methods.classify.hamiltonians.infinite_masses import find_infinite_masses


@dataclass(frozen=True)
class Remaining:
    """Off these pieces a family is not integrable. `reason` is the first obstruction."""

    pieces: list[LastPiece]
    reason: str = ""


async def remaining(family: GeneralFamily, inquiry: Inquiry) -> Remaining:
    """What is left of all parameters. It counts only if the inquiry has no gap."""
    start = jobs.GeneralJob(family.hamiltonian, [])
    if (unit := await inquiry.ask(jobs.remove_masses, start, "the space of parameters")) is None:
        return Remaining([])
    if family.hamiltonian.value.has_unit_masses:
        return await remaining_of(unit.pieces, family, inquiry)
    scaled = replace(family, hamiltonian=unit.hamiltonian, names=_with_ratios(family, unit))
    found = await remaining_of(unit.pieces, scaled, inquiry)
    if inquiry.undecided:
        return Remaining([])
    asked = jobs.GeneralJob(family.hamiltonian, [last.piece for last in found.pieces])
    if (own := await inquiry.ask(jobs.restore_masses, asked, "the cases with masses")) is None:
        return Remaining([])
    pairs = zip(found.pieces, own.pieces, strict=True)
    pieces = await together(_with_masses(family, last, piece, inquiry) for last, piece in pairs)
    resting = await inquiry.ask(find_infinite_masses, start, "infinite masses")
    for rest in resting.found if resting else ():
        pieces.append(
            LastPiece(rest.piece, rest.integrals(family.names), rest.reason(family.names))
        )
    scaling = "with the coordinates scaled to equal masses"
    if factors := [n for n in scaled.names.values() if n not in family.names.values()]:
        scaling += f", by {' and '.join(factors)} for the roots of their ratios"
    return Remaining(pieces, found.reason and f"{scaling}, {found.reason}")


async def remaining_of(
    start: Iterable[Locus], family: GeneralFamily, inquiry: Inquiry
) -> Remaining:
    """The same for unit masses, and for the members of some pieces only."""
    tests = [functools.partial(test, family) for test in steps.TESTS]
    examined = await descend(start, tests, family.equations, inquiry, largest_only=True)
    witnesses = [node.step.witness for node in examined]
    cases = [w for w in witnesses if isinstance(w, LastPiece)]
    reasons = (w.words() for w in witnesses if not isinstance(w, LastPiece | NotAsked))
    return Remaining([last for case in cases for last in (case, *case.inside)], next(reasons, ""))


def _with_ratios(family: GeneralFamily, unit: jobs.GeneralJob) -> dict[str, str]:
    """The names after `remove_masses`, which puts roots of the masses' ratios first."""
    own, wider = family.hamiltonian.value, unit.hamiltonian.value
    added = len(wider.parameters) - len(own.parameters)
    shown = [f"scale{j + 1}" for j in range(added)] + [family.names[a] for a in own.parameters]
    return {**family.names, **dict(zip(wider.parameters, shown, strict=True))}


async def _with_masses(
    family: GeneralFamily, last: LastPiece, piece: Locus, inquiry: Inquiry
) -> LastPiece:
    if last.integrals is None:
        return replace(last, piece=piece)
    found = await family.integrals(piece, family.depth.momenta, inquiry.below("a case with masses"))
    reason = "it has integrals, but they could not be written with the masses"
    return found or LastPiece(piece, None, reason)
