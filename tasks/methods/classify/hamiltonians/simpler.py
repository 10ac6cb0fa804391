"""Simpler Hamiltonians that are integrable if a whole one is: its equivalent, and its limits.

Each goes through a descent of its own, with some `tests`. These are sections 8 and 9 of
docs/proofs/general.md.
"""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, move, variable
from darboux.tasks.core.data import Data, Stored, changed
from darboux.tasks.core.descent import Locus, Step, Test, descend
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.plans import Inquiry, Plan
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.methods.classify.hamiltonians import jobs, members
from darboux.tasks.methods.classify.hamiltonians.faces import faces
from darboux.tasks.methods.classify.hamiltonians.family import (
    Depth,
    GeneralFamily,
    LastPiece,
    NotAsked,
    PieceStep,
    PieceVisit,
    PieceWitness,
)
from darboux.tasks.methods.classify.hamiltonians.mechanics import Mechanics
from darboux.tasks.methods.classify.hamiltonians.parts import extreme_parts
from darboux.tasks.methods.classify.hamiltonians.witnesses import SimplerRuledOut

Tests: TypeAlias = Sequence[Callable[[GeneralFamily, PieceVisit], Plan[PieceStep | None]]]

_MOST_FACES = 4  # each costs a descent, and one that is left out only rules out less


class Simpler(Data, frozen=True):
    """A Hamiltonian that is integrable at each integrable member of a piece, but the `lost`."""

    relation: str  # to H, as the start of a clause
    hamiltonian: Stored[Hamiltonian]
    lost: list[Locus]
    scaled: jobs.GeneralJob  # with unit masses, if it is natural
    variables: dict[str, str] | None = None  # as formulas in those of H, if it is equivalent to H


class SimplerOnes(Data, frozen=True):
    """Those of one piece, in the order in which to try them."""

    found: list[Simpler]


@kind("equivalent Hamiltonian", version=1)
def find_equivalent(asked: jobs.OnPiece, engines: Engines) -> SimplerOnes:
    """If there is no magnetic field: a natural one, or else one without a vector potential."""
    piece = asked.piece.value
    member = asked.hamiltonian.value.restricted(piece)
    system = Mechanics.of(member, piece)
    if system is None or any(system.field):
        return SimplerOnes([])
    natural = system.natural() if system.is_constant else None
    if not (natural or any(system.shift)):
        return SimplerOnes([])
    other = natural or system.without_gauge()
    if (needed := [] if system.is_constant else _same_exponentials(member, other, piece)) is None:
        return SimplerOnes([])
    names = system.canonical_names(asked.names, other.is_natural)
    steps = ["a gauge transformation"] * any(system.shift)
    if any(names[q] != asked.names[q] for q in member.coordinates):
        steps.append("a linear change of the coordinates")
    relation = f"after {' and '.join(steps)}, " if steps else ""
    found = _simpler(asked, relation, other, [*needed, *system.ring.poles], engines)
    return SimplerOnes([changed(found, variables=names)] if found else [])


@kind("limits of a Hamiltonian", version=1)
def find_limits(asked: jobs.OnPiece, engines: Engines) -> SimplerOnes:
    """Its extreme parts that may rule it out."""
    member = asked.hamiltonian.value.restricted(asked.piece.value)
    limits = [*_of_potential(member, asked)] or _of_faces(member, asked)
    found = (_simpler(asked, *limit, engines) for limit in itertools.islice(limits, _MOST_FACES))
    return SimplerOnes(list(filter(None, found)))


_Limit: TypeAlias = tuple[str, Hamiltonian, list[Poly]]  # it holds where none of those vanishes


def _of_potential(member: Hamiltonian, asked: jobs.OnPiece) -> Iterator[_Limit]:
    """The parts of V that outweigh a magnetic field in the plane, whatever the gauge."""
    piece = asked.piece.value
    system = Mechanics.of(member, piece) if member.dimension == 2 else None
    if not (system and system.is_constant and (packed := system.natural())):
        return
    ring = packed.ring_for(2, len(packed.parameters), len(packed.roots), packed.field)
    for part in extreme_parts(packed, piece):
        if not part.is_always_integrable:
            top = part.whole.mapped(part.leading).mapped(lambda p: move(p, ring))
            held = [top.numerator, top.denominator, *(r.radicand for _, r in top.held_roots())]
            relation = f"in the limit of V to its part of degree {part.degree}, "
            yield relation, top.restricted(piece), [*held, *system.ring.poles]


def _of_faces(member: Hamiltonian, asked: jobs.OnPiece) -> Iterator[_Limit]:
    piece, spelt = asked.piece.value, member.spelling(asked.names)
    for face in faces(member):
        top = face.hamiltonian.restricted(piece)
        needed = _same_exponentials(member, top, piece)
        if needed is None and (system := Mechanics.of(top, piece)) and system.is_constant:
            needed = system.ring.poles
        if needed is not None:
            text = function_formula(top.numerator, top.denominator, top, asked.names)
            weights = ", ".join(f"{w} for {spelt[name]}" for name, w in face.weights.items() if w)
            shown = readable(text if len(text) < 200 else f"with the weights {weights}")
            yield f"in the limit of H to its extreme part {shown}, ", top, [*face.leading, *needed]


def _same_exponentials(member: Hamiltonian, other: Hamiltonian, piece: Ideal) -> list[Poly] | None:
    """Where none of these vanishes, another Hamiltonian needs all exponentials of a member."""
    held, above, below = members.held_exponentials(member), other.numerator, other.denominator
    if held and other.held_roots():
        return None
    slopes = (
        variable(other.ring, e) * (above.derivative(e) * below - above * below.derivative(e))
        for e in held
    )
    return members.pivots(slopes, piece)


def _simpler(
    asked: jobs.OnPiece, relation: str, other: Hamiltonian, needed: list[Poly], engines: Engines
) -> Simpler | None:
    piece = asked.piece.value
    lost = members.lost_members(asked.hamiltonian.value, piece, [*needed, *other.divisors], engines)
    if lost is None:
        return None
    scaled, cover = (
        members.with_unit_masses(other, engines, piece) if other.is_natural else (other, [piece])
    )
    start = jobs.GeneralJob(Stored.of(scaled), list(map(Stored.of, cover)))
    return Simpler(relation, Stored.of(other), list(map(Stored.of, lost)), start)


async def by_equivalent(family: GeneralFamily, visit: PieceVisit, tests: Tests) -> PieceStep | None:
    """A whole Hamiltonian that is natural after all, or whose vector potential is a gradient."""
    if family.hamiltonian.value.is_natural:
        return None
    found = await visit.inquiry.ask(find_equivalent, family.on(visit.locus), "a simpler form")
    return await _by_first(found, family, visit, tests, family.depth)


async def by_limits(family: GeneralFamily, visit: PieceVisit, tests: Tests) -> PieceStep | None:
    """The extreme parts of a whole Hamiltonian get the shallow searches only."""
    if family.hamiltonian.value.is_natural:
        return None
    found = await visit.inquiry.ask(find_limits, family.on(visit.locus), "extreme parts")
    return await _by_first(found, family, visit, tests, family.quick)


async def _by_first(
    found: SimplerOnes | None, family: GeneralFamily, visit: PieceVisit, tests: Tests, depth: Depth
) -> PieceStep | None:
    for simpler in found.found if found else ():
        inquiry = visit.inquiry.below(simpler.relation.rstrip(", ") or "as a natural Hamiltonian")
        cases, reason = await _descent(simpler, family, tests, depth, inquiry)
        left = jobs.GeneralJob(simpler.hamiltonian, [case.piece for case in cases])
        if inquiry.undecided or not (
            own := await inquiry.ask(jobs.restore_masses, left, "members")
        ):
            return None
        if not any(loci.is_inside(visit.locus.value, piece.value) for piece in own.pieces):
            witness = SimplerRuledOut(simpler.relation, simpler.hamiltonian, reason)
            return Step(witness, [*own.pieces, *simpler.lost])
        if simpler.variables and (known := cases[0].integrals):
            momenta = max(known.momenta, family.quick.momenta)
            if last := await _integrals(simpler, family, visit, momenta):
                return Step(last, is_case=True)
    return None


async def _descent(
    simpler: Simpler, family: GeneralFamily, tests: Tests, depth: Depth, inquiry: Inquiry
) -> tuple[list[LastPiece], str]:
    """The pieces that the tests do not rule out, and the first obstruction."""

    async def kept(visit: PieceVisit) -> PieceStep:
        return Step(LastPiece(visit.locus, None, "no test rules it out"), is_case=True)

    names = members.names_with_scales(
        family.hamiltonian.value, simpler.scaled.hamiltonian.value, family.names
    )
    inner = GeneralFamily(simpler.scaled.hamiltonian, names, depth)
    own: list[Test[PieceWitness]] = [*(functools.partial(test, inner) for test in tests), kept]
    nodes = await descend(simpler.scaled.pieces, own, inner.equations, inquiry, largest_only=True)
    witnesses = [node.step.witness for node in nodes]
    reasons = (w.words() for w in witnesses if not isinstance(w, LastPiece | NotAsked))
    return [w for w in witnesses if isinstance(w, LastPiece)], next(reasons, "")


async def _integrals(
    simpler: Simpler, family: GeneralFamily, visit: PieceVisit, momenta: int
) -> LastPiece | None:
    """Those of H itself are shorter. Else formulas stand for the variables of its equivalent."""
    if simpler.relation and (last := await family.integrals(visit.locus, momenta, visit.inquiry)):
        return last
    written = GeneralFamily(simpler.hamiltonian, simpler.variables or {}, family.depth)
    last = await written.integrals(visit.locus, momenta, visit.inquiry)
    if not (last and last.integrals):
        return None
    found = changed(
        last.integrals, may_degenerate=last.integrals.may_degenerate or bool(simpler.lost)
    )
    if simpler.relation:
        reason = f"{simpler.relation}it has integrals up to degree {found.momenta} in the momenta"
        found = changed(found, reason=reason, separation=None)
    return replace(last, integrals=found)
