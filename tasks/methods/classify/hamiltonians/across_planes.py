"""Kovacic's algorithm across the invariant planes, as a test of the descent.

The motion across a plane must have a Galois group whose identity component is abelian. For a
family, that leaves smaller pieces, and perhaps conditions that ask for integers.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.primes import dimension
from darboux.tasks.core.data import Data, Stored, changed
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.galois.kovacic.abelian import NotAbelian, not_abelian
from darboux.tasks.galois.kovacic.algorithm import GaloisGroup
from darboux.tasks.galois.planes.search import normal_variations
from darboux.tasks.galois.planes.variations import NormalVariation
from darboux.tasks.methods.classify.hamiltonians.combination import CombinedConditions
from darboux.tasks.methods.classify.hamiltonians.jobs import PlanesJob
from darboux.tasks.methods.classify.hamiltonians.witnesses import GroupAcrossPlane, NotAbelianAcross
from darboux.tasks.methods.kovacic.conditions import entries
from darboux.tasks.methods.kovacic.only_if import ArithmeticEntry
from darboux.tasks.methods.kovacic.writing import MemberWriter

_FIRST_VALUES, _MOST_FIRST = 4, 12  # of each integer, and in all. Each costs a search for integrals


class AcrossPlanes(Data, frozen=True):
    """With a witness, each integrable member lies in a smaller piece, or meets an entry."""

    witness: NotAbelianAcross | None = None
    smaller: tuple[Locus, ...] = ()
    entries: tuple[ArithmeticEntry, ...] = ()
    first: tuple[Locus, ...] = ()  # the members that meet one with a small integer
    is_general_only: bool = False  # then the witness says nothing of the special members

    @property
    def is_complete(self) -> bool:
        return self.witness is not None and not (self.entries or self.is_general_only)


@dataclass(frozen=True)
class _Failure:
    """One block of one plane, whose group is not abelian for the general member."""

    variation: NormalVariation
    block: int
    found: NotAbelian

    def smaller(self, piece: Ideal, engines: Engines) -> list[Ideal]:
        shadows = (
            loci.projected(part, piece.variables, engines) for part in self.found.smaller or ()
        )
        return [*shadows, *self.variation.lost]

    def shown(self) -> GroupAcrossPlane:
        variation, points = self.variation, self.found.scalar.equation.points
        # Where the general group is SL2, that of a special member may still be triangular.
        is_single = self.found.group == GaloisGroup.SL2 and not dimension(variation.sheet)
        is_plain = variation.is_algebraic or variation.has_exponentials or is_single
        return GroupAcrossPlane(
            variation.plane,
            Stored.of(variation.sheet),
            Stored.of(variation.blocks[self.block]),
            variation.variables[self.block],
            str(self.found.group),
            is_plain and all(point.is_regular for point in points),
        )


@kind("Kovacic's algorithm across planes", version=1)
@singular.session()
def seek_planes(asked: PlanesJob, engines: Engines) -> AcrossPlanes:
    """One plane is enough if it leaves no arithmetic condition. Otherwise they are combined."""
    piece, field, used = asked.piece.value, asked.hamiltonian.value.field, list[_Failure]()
    combination = CombinedConditions(piece, field, engines)
    fallback = AcrossPlanes()
    for failure in _failures(asked, engines):
        if failure.found.smaller is None:
            fallback = AcrossPlanes(NotAbelianAcross([failure.shown()]), is_general_only=True)
            continue
        if not failure.found.conditions:
            return _result([failure], [], piece, engines)
        if combination.add(failure.found.conditions, failure.variation.sheet, failure.found.member):
            used.append(failure)
        if not combination.ways:
            break
    if not used:
        return fallback
    write = MemberWriter(_notation(asked, field), combination.member)
    left = tuple(entries(combination.ways, piece, write))
    poles = (part for entry in left for part in entry.poles(piece, engines))
    single = (entry.equations.value.generators[0] for entry in left if entry.integers == 1)
    values = [p.subs({"j0": j}) for p in single for j in range(_FIRST_VALUES)][:_MOST_FIRST]
    first = loci.largest(part for p in values for part in loci.cut(piece, [p], engines))
    found = _result(used, [*combination.smaller, *poles], piece, engines)
    defined = (part for part in first if asked.hamiltonian.value.is_defined_on(part))
    return changed(found, entries=left, first=tuple(map(Stored.of, defined)))


def _failures(asked: PlanesJob, engines: Engines) -> Iterator[_Failure]:
    hamiltonian, piece = asked.hamiltonian.value, asked.piece.value
    for variation in normal_variations(hamiltonian, piece, asked.names, engines, asked.given()):
        sheet, symbols = variation.sheet, list(variation.symbols)
        for position, block in enumerate(variation.blocks):
            if found := not_abelian(block, sheet, symbols, not variation.has_exponentials, engines):
                yield _Failure(variation, position, found)


def _result(
    used: list[_Failure], further: list[Ideal], piece: Ideal, engines: Engines
) -> AcrossPlanes:
    smaller = loci.largest([*further, *(p for f in used for p in f.smaller(piece, engines))])
    witness = NotAbelianAcross([failure.shown() for failure in used])
    return AcrossPlanes(witness, tuple(map(Stored.of, smaller)))


def _notation(asked: PlanesJob, field: NumberField) -> Notation:
    own = asked.hamiltonian.value.parameters
    notation = Notation(field, [], [asked.names[name] for name in own])
    notation.taken |= set(asked.names.values())
    return notation
