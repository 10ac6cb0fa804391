"""The members whose kinetic energy lacks a momentum, as that of a·px²/2 + py²/2 + V does at a = 0.

H is defined there, but a mass is infinite, so the descent does not reach them. The coordinate of
such a mass is constant. This is the last step of section 1 of docs/proofs/general.md.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.fast_search import FoundIntegrals
from darboux.tasks.methods.classify.hamiltonians import members
from darboux.tasks.methods.classify.hamiltonians.jobs import GeneralJob


class AtRest(Data, frozen=True):
    """A piece on which some coordinates are constant. It is open unless they are a full set."""

    piece: Locus
    coordinates: list[str]
    is_full_set: bool

    def reason(self, names: Mapping[str, str]) -> str:
        """A clause for the report."""
        listed = " and ".join(names[q] for q in self.coordinates)
        found = f"the kinetic energy lacks the momentum of {listed}, so there is no motion along "
        found += "them" if len(self.coordinates) > 1 else "it"
        return found if self.is_full_set else f"{found}: classify the motion that is left"

    def integrals(self, names: Mapping[str, str]) -> FoundIntegrals | None:
        """The coordinates themselves."""
        formulas = [names[q] for q in self.coordinates]
        return FoundIntegrals(formulas, self.reason(names), False) if self.is_full_set else None


class PiecesAtRest(Data, frozen=True):
    """All of them on which H may be defined."""

    found: list[AtRest]


@kind("infinite masses", version=2)
def find_infinite_masses(asked: GeneralJob, engines: Engines) -> PiecesAtRest:
    """The components of the zeros of the masses' denominators."""
    return PiecesAtRest(list(_at_rest(asked.hamiltonian.value, engines)))


def _at_rest(hamiltonian: Hamiltonian, engines: Engines) -> Iterator[AtRest]:
    n, one, whole = hamiltonian.dimension, hamiltonian.ring.constant(1), hamiltonian.everywhere
    alone = replace(hamiltonian, masses=((one, one),) * n)
    zeros = (part for _, below in hamiltonian.masses for part in loci.cut(whole, [below], engines))
    for piece in loci.largest(zeros):
        if any(loci.vanishes(above, piece) for above, _ in hamiltonian.masses):
            continue
        pairs = zip(hamiltonian.coordinates, hamiltonian.masses, strict=True)
        still = [q for q, (_, below) in pairs if loci.vanishes(below, piece)]
        if not alone.is_defined_on(piece):
            if members.may_be_finite_on_a_branch(alone, piece, engines):
                yield AtRest(Stored.of(piece), still, False)
            continue
        # Without any momentum H is V, which takes the place of one coordinate that it depends on.
        if len(still) == n and (held := _held(alone, piece)):
            still.remove(held[-1])
        yield AtRest(Stored.of(piece), still, len(still) == n - 1)


def _held(hamiltonian: Hamiltonian, piece: Ideal) -> list[str]:
    member = hamiltonian.restricted(piece)
    parts = (member.numerator, member.denominator, *(r.radicand for _, r in member.held_roots()))
    return [q for q in member.coordinates if any(q in used_variables(p) for p in parts)]
