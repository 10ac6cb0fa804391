"""A family of potentials as the tests of the descent see it, and what they find about a piece."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self, TypeAlias

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus, Step, Visit
from darboux.tasks.core.jobs import Bounds
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.fast_search import FoundIntegrals
from darboux.tasks.methods.classify.answers import Eigenvalues
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.methods.classify.hamiltonians import jobs
from darboux.tasks.methods.classify.hamiltonians.across_planes import AcrossPlanes
from darboux.tasks.methods.classify.hamiltonians.witnesses import Obstacle
from darboux.tasks.methods.kovacic.only_if import ArithmeticEntry


class Depth(Data, frozen=True):
    """How far the searches go: in the degree in the momenta, and in the variational equations."""

    momenta: int = GENERAL_MOMENTA
    order: int = GENERAL_ORDER
    inside: int | None = None  # the degree for the members of an open case, if the user set one

    @classmethod
    def of(cls, bounds: Bounds) -> Self:
        """With the usual value for each bound that is not given."""
        momenta = bounds.get("momenta", GENERAL_MOMENTA)
        return cls(momenta, bounds.get("order", GENERAL_ORDER), bounds.get("momenta"))


_FIRST = Depth(4, 7)  # nearly every piece is decided within these bounds
_FIRST_IN_SPACE = Depth(2, 1)  # there a deeper search costs more than the Hessians


@dataclass(frozen=True)
class LastPiece:
    """A piece whose general member has these integrals, or else is open for this reason."""

    piece: Locus
    integrals: FoundIntegrals | None
    reason: str = ""
    order: int = 0  # the highest variational equation that was tried
    eigenvalues: Sequence[Eigenvalues] = ()
    inside: Sequence["LastPiece"] = ()  # the integrable pieces that were found in an open one
    # If there are any, the general member is not integrable. A member that is meets one of these,
    # or lies in a smaller piece of the descent.
    only_if: Sequence[ArithmeticEntry] = ()

    def words(self) -> str:
        return f"integrable: {self.integrals.reason}" if self.integrals else f"open: {self.reason}"


@dataclass(frozen=True)
class NotAsked:
    """The general member of a piece is no potential, or not one that the question is about."""

    reason: str

    def words(self) -> str:
        return self.reason


PieceWitness: TypeAlias = LastPiece | NotAsked | Obstacle
PieceVisit: TypeAlias = Visit[PieceWitness]
PieceStep: TypeAlias = Step[PieceWitness]


@dataclass
class GeneralFamily:
    """One descent's potential and bounds, and what its tests hand on to one another."""

    hamiltonian: Stored[Hamiltonian]
    names: Mapping[str, str]
    depth: Depth
    is_real: bool = False  # whether only real parameters are asked about
    planes: tuple[tuple[str, ...], ...] = ()  # that the user gave
    # For each piece: the extreme parts that rule out none of its members, the last obstruction
    # that was sought, and what its invariant planes say.
    passed: dict[Locus, set[str]] = field(default_factory=dict, init=False)
    tried: dict[Locus, jobs.Narrowed] = field(default_factory=dict, init=False)
    across: dict[Locus, AcrossPlanes] = field(default_factory=dict, init=False)

    @property
    def is_natural(self) -> bool:
        return self.hamiltonian.value.is_natural

    def is_ruled_out(self, piece: Locus) -> bool:
        """Whether its planes have shown that its general member is not integrable."""
        return piece in self.across and self.across[piece].witness is not None

    def with_planes(self, piece: Locus) -> jobs.PlanesJob:
        """The arguments of a job about the invariant planes on one piece."""
        return jobs.PlanesJob(self.hamiltonian, piece, dict(self.names), planes=self.planes)

    @property
    def is_planar(self) -> bool:
        return self.hamiltonian.value.dimension == 2

    @property
    def quick(self) -> Depth:
        """That of the first pass."""
        usual = _FIRST if self.is_planar else _FIRST_IN_SPACE
        return Depth(min(usual.momenta, self.depth.momenta), min(usual.order, self.depth.order))

    def on(self, piece: Locus, bound: int = 0) -> jobs.OnPiece:
        """The arguments of a job about one piece."""
        return jobs.OnPiece(self.hamiltonian, piece, dict(self.names), bound)

    def equations(self, piece: Ideal) -> list[str]:
        """Those of a piece in the user's names, without those that only define the field."""
        numbers = self.hamiltonian.value.field
        spelling = {**self.names, **formulas.radical_names(numbers)}
        own = (p for p in piece.generators if set(used_variables(p)) - set(numbers.names))
        return [formulas.formula(p, spelling) for p in own]

    async def integrals(self, piece: Locus, momenta: int, inquiry: Inquiry) -> LastPiece | None:
        """The piece as an integrable case, if the search finds that it is one."""
        label = f"integrals up to degree {momenta} in the momenta"
        asked = self.on(piece, momenta)
        searched = await inquiry.ask(jobs.seek_integrals, asked, label) if momenta else None
        return LastPiece(piece, searched.found) if searched and searched.found else None
