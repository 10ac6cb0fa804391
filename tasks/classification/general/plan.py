"""The descent through the pieces of a family, from the largest to the smallest.

    piece → integrals? → an integrable case
          → a part that is not integrable, or a variational equation that fails? → smaller pieces
          → else an open case, and the special members in it that have an integral

The pieces of one dimension are examined together. See section 2 of docs/proofs/general.md.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from darboux.tasks.classification.answers import Eigenvalues
from darboux.tasks.classification.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.classification.general import jobs, polynomials
from darboux.tasks.classification.general.jobs import Narrowed, OnPiece, Piece
from darboux.tasks.classification.search.entry import FoundIntegrals
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import Bounds, Kind, R
from darboux.tasks.core.plans import Inquiry, Plan, together
from darboux.tasks.systems.general import GeneralPotential
from darboux.tasks.systems.potentials import Potential

# The sets of a homogeneous family's parameters off which it is not integrable.
Homogeneous = Callable[[Stored[Potential], Inquiry], Plan[list[Piece]]]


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
_ON_A_BRANCH = (
    "here V is infinite for some signs of its roots, and may be finite for others: "
    "put these values into the formula, and classify that"
)


@dataclass(frozen=True)
class LastPiece:
    """A piece whose general member has these integrals, or else is open for this reason."""

    piece: Piece
    integrals: FoundIntegrals | None
    reason: str = ""
    order: int = 0  # the highest variational equation that was tried
    eigenvalues: Sequence[Eigenvalues] = ()


class _Reach(NamedTuple):
    """The degree that a search for members has finished, and why it went no further."""

    momenta: int
    stop: str = ""


@dataclass(frozen=True)
class _Waiting:
    piece: Piece
    passed: frozenset[str] = frozenset()  # the parts that rule out none of its members


@dataclass
class Descent:
    """Off the `settled` pieces a family is not integrable. `reason` is the first obstruction."""

    potential: Stored[GeneralPotential]
    names: Mapping[str, str]
    depth: Depth
    homogeneous: Homogeneous
    inquiry: Inquiry
    settled: list[LastPiece] = field(default_factory=list)
    reason: str = ""
    is_real: bool = False  # whether only real parameters are asked about
    _count: int = 0

    async def run(self) -> None:
        """Fill in the results. They count only if the inquiry has left nothing undecided."""
        start = jobs.GeneralJob(self.potential, [])
        if (unit := await self.inquiry.ask(jobs.remove_masses, start, "all parameters")) is None:
            return
        if self.potential.value.has_unit_masses:
            return await self.descend(unit.pieces)
        scaled = replace(self, potential=unit.potential, names=self._with_ratios(unit), settled=[])
        await scaled.descend(unit.pieces)
        self.reason = f"with the coordinates scaled to equal masses, {scaled.reason}"
        asked = jobs.GeneralJob(self.potential, [found.piece for found in scaled.settled])
        if own := await self.inquiry.ask(jobs.restore_masses, asked, "the cases with masses"):
            self.settled = await together(map(self._with_masses, scaled.settled, own.pieces))

    def _with_ratios(self, unit: jobs.GeneralJob) -> dict[str, str]:
        """The names after `remove_masses`, which puts roots of the masses' ratios first."""
        own, wider = self.potential.value, unit.potential.value
        added = len(wider.parameters) - len(own.parameters)
        shown = [f"scale{j + 1}" for j in range(added)] + [self.names[a] for a in own.parameters]
        return {**self.names, **dict(zip(wider.parameters, shown, strict=True))}

    async def _with_masses(self, found: LastPiece, piece: Piece) -> LastPiece:
        if found.integrals is None:
            return replace(found, piece=piece)
        if integrals := await self._integrals(piece, self.depth.momenta, "a case with masses"):
            return LastPiece(piece, integrals)
        return LastPiece(
            piece, None, "it has integrals, but they could not be written with the masses"
        )

    async def descend(self, start: list[Piece]) -> None:
        """The same for unit masses, and for the members of some pieces only."""
        waiting = [_Waiting(piece) for piece in start]
        while waiting and not self.inquiry.undecided:
            cases = [found.piece for found in self.settled]
            asked = jobs.RoundJob(self.potential, [w.piece for w in waiting], cases)
            if (chosen := await self.inquiry.ask(jobs.choose_pieces, asked, "next pieces")) is None:
                return
            self.settled += [
                LastPiece(waiting[j].piece, None, _ON_A_BRANCH) for j in chosen.doubtful
            ]
            labels = [f"piece {self._count + n + 1}" for n in range(len(chosen.now))]
            self._count += len(labels)
            now = [waiting[j] for j in chosen.now]
            waiting = [waiting[j] for j in chosen.later]
            for settled, smaller in await together(map(self._examine, now, labels)):
                self.settled += settled
                waiting += smaller

    async def _ask(self, kind: Kind[OnPiece, R], piece: Piece, bound: int, label: str) -> R | None:
        asked = OnPiece(self.potential, piece, dict(self.names), bound)
        return await self.inquiry.ask(kind, asked, label)

    async def _integrals(self, piece: Piece, momenta: int, label: str) -> FoundIntegrals | None:
        label = f"{label}: integrals up to degree {momenta} in the momenta"
        searched = await self._ask(jobs.seek_integrals, piece, momenta, label) if momenta else None
        return searched.found if searched else None

    async def _examine(
        self, waiting: _Waiting, label: str
    ) -> tuple[list[LastPiece], list[_Waiting]]:
        """The cases that a piece gives, or the smaller pieces that take its place."""
        piece, passed, is_planar = waiting.piece, waiting.passed, self._is_planar
        if self.is_real:
            asked = polynomials.RealJob(piece)
            real = await self.inquiry.ask(
                polynomials.find_real_part, asked, f"{label}: real points"
            )
            if real and real.pieces is not None:
                return [], [_Waiting(smaller, passed) for smaller in real.pieces]
        first = self._quick
        last: Narrowed | None = None
        for depth in dict.fromkeys((first, Depth(self.depth.momenta, self.depth.order))):
            if found := await self._integrals(piece, depth.momenta, label):
                return [LastPiece(piece, found)], []
            if last and not is_planar:  # no further obstruction is in reach
                break
            if is_planar and depth is first:
                smaller, passed = await self._by_parts(piece, passed, label)
                if smaller is not None:
                    return [], smaller
            last = await self._obstruction(piece, depth, label, depth.momenta == self.depth.momenta)
            if last and last.ran_out:
                if found := await self._integrals(piece, self.depth.momenta, label):
                    return [LastPiece(piece, found)], []
                last = await self._obstruction(piece, depth, label, patient=True)
            if last is None:
                break
            if last.pieces is not None:
                self.reason = self.reason or last.reason
                return [], [_Waiting(smaller, passed) for smaller in last.pieces]
        return (await self._left_open(piece, last, label) if last else []), []

    async def _obstruction(
        self, piece: Piece, depth: Depth, label: str, patient: bool
    ) -> Narrowed | None:
        asked = jobs.ObstructionJob(self.potential, piece, dict(self.names), depth.order, patient)
        label = f"{label}: obstructions" + f" up to order {depth.order}" * self._is_planar
        return await self.inquiry.ask(jobs.seek_obstruction, asked, label)

    @property
    def _quick(self) -> Depth:
        """That of the first pass."""
        usual = _FIRST if self._is_planar else _FIRST_IN_SPACE
        return Depth(min(usual.momenta, self.depth.momenta), min(usual.order, self.depth.order))

    @property
    def _is_planar(self) -> bool:
        return self.potential.value.dimension == 2

    async def _by_parts(
        self, piece: Piece, passed: frozenset[str], label: str
    ) -> tuple[list[_Waiting] | None, frozenset[str]]:
        """Smaller pieces, if a rational part of the general member is not integrable."""
        found = await self._ask(jobs.find_parts, piece, 0, f"{label}: extreme parts")
        for part in found.parts if found else ():
            if part.words in passed:
                continue
            inner = Inquiry()
            inner.tree.label = f"{label}: {part.words}"
            self.inquiry.tree.children.append(inner.tree)
            sets = await self.homogeneous(part.family, inner)
            asked = jobs.PartJob(piece, part.parameters, sets)
            left = (
                None if inner.undecided else await inner.ask(jobs.narrow_by_part, asked, "members")
            )
            self.inquiry.undecided += inner.undecided
            if left is None:
                return [], passed
            if left.pieces is not None:
                shown = f", {part.formula}," if len(part.formula) < 200 else ""
                self.reason = self.reason or f"{part.words}{shown} is not integrable"
                smaller = [_Waiting(p, passed | {part.words}) for p in left.pieces]
                return smaller + [_Waiting(p, passed) for p in part.undefined], passed
            passed |= {part.words}
        return None, passed

    async def _left_open(self, piece: Piece, last: Narrowed, label: str) -> list[LastPiece]:
        """An open case, and after it the integrable ones that lie inside."""
        reason = _why_open(last, self._is_planar, self.depth)
        if last.has_branches:
            reason += "; its roots may simplify here: write them out, and classify that"
        found = await self._with_eigenvalues(LastPiece(piece, None, reason, last.order))
        if not self.potential.value.parameters:
            return [found]
        momenta = self._quick.momenta if self.depth.inside is None else self.depth.inside
        inside, (reached, stop) = await self._members_inside(piece, momenta, label)
        reason += (
            f"; a search for its members with integrals went up to degree {reached}, and may "
            "have missed some"
        )
        if stop:
            reason += f"; the degree {reached + 1} {stop}"
        return [replace(found, reason=reason), *inside]

    async def _members_inside(
        self, piece: Piece, momenta: int, label: str
    ) -> tuple[list[LastPiece], _Reach]:
        """The integrable pieces inside one that is not.

        In space, a piece with one more integral may lack the others, and is searched in turn.
        """
        special, reach = await self._special_pieces(piece, momenta, label)

        async def on(inner: Piece, label: str) -> tuple[list[LastPiece], _Reach]:
            if integrals := await self._integrals(inner, momenta, label):
                return [LastPiece(inner, integrals)], reach
            return await self._members_inside(inner, momenta, label)

        results = await together(on(p, f"{label}.{n}") for n, p in enumerate(special, start=1))
        members = [found for inside, _ in results for found in inside]
        return members, min([reach, *(inner for _, inner in results)])

    async def _special_pieces(
        self, piece: Piece, momenta: int, label: str
    ) -> tuple[list[Piece], _Reach]:
        """Those with more integrals. The open case holds them all, so it stands without them."""
        known: list[Piece] = []
        for degree in range(1, momenta + 1):
            asked = jobs.SpecialJob(self.potential, piece, dict(self.names), degree, tuple(known))
            what = f"{label}: members with an integral of degree {degree}"
            if (found := await self.inquiry.ask_further(jobs.seek_special, asked, what)) is None:
                return known, _Reach(degree - 1, "is unfinished")
            known = found.pieces
            if found.is_too_large:
                return known, _Reach(degree - 1, "is beyond that search's bound on its size")
        return known, _Reach(momenta)

    async def _with_eigenvalues(self, found: LastPiece) -> LastPiece:
        if self._is_planar:
            return found
        values = await self._ask(jobs.find_eigenvalues, found.piece, 0, "eigenvalues")
        return replace(found, eigenvalues=values.parts if values else ())


def _why_open(last: Narrowed, is_planar: bool, depth: Depth) -> str:
    searched = f"up to degree {depth.momenta} in the momenta"
    if not is_planar:
        return (
            f"no full set of commuting integrals was found {searched}, and no Darboux point of an "
            "extreme part rules out all its members"
        )
    tried = f"the exact variational equations up to order {last.order} give no condition"
    lacking = "no Darboux point of theirs can take the exact variational equations"
    if depth.order < 2:
        lacking = "the higher variational equations were not tried"
    return (
        f"no integral was found {searched}, its extreme parts are not ruled out, and "
        f"{tried if last.order else lacking}"
    )
