"""The jobs of the descent, each with its arguments and its result."""

import functools

from flint import fmpq

from darboux.tasks.algebra import formulas, loci
from darboux.tasks.algebra.engines import EXACT_BUDGET, FULL_BUDGET, Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    numbered,
    read,
    substitute,
    variable,
)
from darboux.tasks.core.data import Data, Stored, changed
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.integrals import fast_search
from darboux.tasks.integrals.fast_search import FoundIntegrals
from darboux.tasks.methods.classify.answers import Eigenvalues
from darboux.tasks.methods.classify.hamiltonians import members, space, space_families
from darboux.tasks.methods.classify.hamiltonians.obstructions import Narrowing, PlanarPiece
from darboux.tasks.methods.classify.hamiltonians.parts import extreme_parts
from darboux.tasks.methods.classify.hamiltonians.witnesses import LimitOfScaling, Obstacle


def _stored(found: list[Ideal]) -> list[Locus]:
    return list(map(Stored.of, loci.largest(found)))


class GeneralJob(Data, frozen=True):
    """A potential, and some pieces of its parameters."""

    hamiltonian: Stored[Hamiltonian]
    pieces: list[Locus]


@kind("unit masses", version=2)
def remove_masses(asked: GeneralJob, engines: Engines) -> GeneralJob:
    """The same motion with unit masses, and the pieces from which the descent starts."""
    hamiltonian, found = members.with_unit_masses(asked.hamiltonian.value, engines)
    return GeneralJob(Stored.of(hamiltonian), _stored(found))


@kind("pieces with masses", version=2)
def restore_masses(asked: GeneralJob, engines: Engines) -> GeneralJob:
    """Pieces of the potential with unit masses, as those of this one, in the same order."""
    own = (
        members.in_own_parameters(asked.hamiltonian.value, p.value, engines) for p in asked.pieces
    )
    return GeneralJob(asked.hamiltonian, list(map(Stored.of, own)))


class OnPiece(Data, frozen=True):
    """One piece, with the user's names for the symbols, and how far to go."""

    hamiltonian: Stored[Hamiltonian]
    piece: Locus
    names: dict[str, str]
    bound: int = 0


class PlanesJob(OnPiece, frozen=True):
    """With the invariant planes that the user gave, each as its equations."""

    planes: tuple[tuple[str, ...], ...] = ()

    def given(self) -> list[tuple[Poly, ...]]:
        ring = self.hamiltonian.value.with_momenta().ring
        return [tuple(read(p, ring) for p in plane) for plane in self.planes]


class OtherBranch(Data, frozen=True):
    """For a piece on which V is infinite on one branch of its roots."""

    may_be_finite: bool  # on another


@kind("branches of a piece", version=2)
def examine_branches(asked: OnPiece, engines: Engines) -> OtherBranch:
    """The denominator of V vanishes on the piece."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    return OtherBranch(members.may_be_finite_on_a_branch(hamiltonian, piece, engines))


class Searched(Data, frozen=True):
    """The integrals of the general member, if the search found them."""

    found: FoundIntegrals | None


@kind("integrals of a piece", version=2)
def seek_integrals(asked: OnPiece, engines: Engines) -> Searched:
    """The bound is on the degree in the momenta."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    return Searched(
        fast_search.find_integrals(hamiltonian, piece, asked.names, asked.bound, engines)
    )


class RationalPart(Data, frozen=True):
    """An extreme part without roots, as a homogeneous family in some of the parameters."""

    limit: LimitOfScaling
    formula: str
    family: Stored[Potential]
    parameters: list[str]
    undefined: list[Locus]  # where the extreme part of the denominator vanishes


class RationalParts(Data, frozen=True):
    """Those of one piece that need not be integrable."""

    parts: list[RationalPart]


@kind("rational parts", version=3)
def find_parts(asked: OnPiece, engines: Engines) -> RationalParts:
    """The extreme parts that the classification of homogeneous potentials can take."""
    piece, found = asked.piece.value, []
    for part in extreme_parts(asked.hamiltonian.value, piece):
        if part.is_rational and not part.is_always_integrable:
            top, (family, held) = part.alone.whole, part.as_family()
            written = functools.partial(_by_coordinates, hamiltonian=top, names=asked.names)
            sides = [(written(top.numerator), 1)]
            if not top.denominator.is_one():
                sides.append((written(top.denominator), -1))
            text = readable(formulas.quotient_formula(fmpq(1), sides))
            undefined = _stored(loci.cut(piece, part.vanishing(part.whole.denominator), engines))
            found.append(
                RationalPart(part.described(asked.names), text, Stored.of(family), held, undefined)
            )
    return RationalParts(found)


def _by_coordinates(p: Poly, hamiltonian: Hamiltonian, names: dict[str, str]) -> str:
    ring = graded_ring(*hamiltonian.coordinates, *hamiltonian.parameters, *hamiltonian.field.names)
    return formulas.collected(move(p, ring), 2, hamiltonian.spelling(names), True)


class PartJob(Data, frozen=True):
    """A piece, and the sets of a part's own parameters off which that part is not integrable."""

    piece: Locus
    parameters: list[str]
    sets: list[Locus]


class Narrowed(Data, frozen=True):
    """Smaller pieces that hold all integrable members; None if the general one passed."""

    pieces: list[Locus] | None
    witness: Obstacle | None = None
    order: int = 0  # of the last variational equation that was computed
    ran_out: bool = False
    has_branches: bool = False  # whether its roots seem to give several different potentials


@kind("pieces of a part", version=2)
def narrow_by_part(asked: PartJob, engines: Engines) -> Narrowed:
    """The members of the piece whose part lies in one of the sets."""
    piece = asked.piece.value
    own = numbered("a", len(asked.parameters))
    change = {a: variable(piece.ring, b) for a, b in zip(own, asked.parameters, strict=True)}
    systems = [[substitute(p, change, piece.ring) for p in s.value.generators] for s in asked.sets]
    if any(all(loci.vanishes(p, piece) for p in system) for system in systems):
        return Narrowed(None)
    return Narrowed(_stored([p for system in systems for p in loci.cut(piece, system, engines)]))


class ObstructionJob(OnPiece, frozen=True):
    """It is a shortcut as long as a deeper search may still find the piece integrable."""

    patient: bool = False


@kind("obstruction on a piece", version=3)
def seek_obstruction(asked: ObstructionJob, engines: Engines) -> Narrowed:
    """The bound is on the order of the variational equations."""
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    found = _obstruction(asked, engines)
    if found.pieces is None and not members.has_one_branch(hamiltonian, piece):
        return changed(found, has_branches=True)
    return found


def _obstruction(asked: ObstructionJob, engines: Engines) -> Narrowed:
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    if hamiltonian.dimension > 2:
        with engines.budgeted("solving for the Darboux points", patient=asked.patient):
            return _narrowed(space.by_hessians(hamiltonian, piece, asked.names, engines), 1)
    else:
        tests = PlanarPiece(hamiltonian, piece, asked.names, engines)
        if found := tests.by_table():
            return _narrowed(found, 1)
        # Giving up early would save little: most such pieces need these conditions in the end.
        step, seconds = (
            "solving the variational equations",
            EXACT_BUDGET if asked.patient else FULL_BUDGET,
        )
        with engines.budgeted(step, patient=asked.patient, seconds=seconds):
            return _narrowed(*tests.by_variational_equations(asked.bound + 1))
    return Narrowed(None, ran_out=True)


def _narrowed(found: Narrowing | None, order: int) -> Narrowed:
    if found is None:
        return Narrowed(None, order=order)
    return Narrowed(_stored(found.pieces), found.witness, order)


class FamilyEigenvalues(Data, frozen=True):
    """Those of each extreme part."""

    parts: list[Eigenvalues]


@kind("eigenvalues of a piece", version=2)
def find_eigenvalues(asked: OnPiece, engines: Engines) -> FamilyEigenvalues:
    """For an open piece in space."""
    found = space_families.eigenvalues(asked.hamiltonian.value, asked.piece.value, asked.names)
    with engines.budgeted("writing the eigenvalues in the parameters"):
        return FamilyEigenvalues(list(found))


GENERAL_KINDS = (
    remove_masses,
    restore_masses,
    examine_branches,
    seek_integrals,
    find_parts,
    narrow_by_part,
    seek_obstruction,
    find_eigenvalues,
)
