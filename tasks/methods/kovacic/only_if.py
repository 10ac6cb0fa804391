"""The key `only_if` of an open case of `kovacic` or `classify`: the ways to belong to it.

An open case takes in all that was found inside it, so that the key holds for each of its members.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import loci, polynomials
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, graded_ring, move, primitive, used_variables
from darboux.tasks.core.blocks import vanishing
from darboux.tasks.core.data import Data, Formula, Shown, Stored
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.notation import Notation


class OnlyIf(Shown, frozen=True):
    """Equations in the parameters and in unknown integers, with the same in words."""

    equations: list[Formula]
    integers: list[Formula]
    nonnegative: list[Formula]  # those of the integers that must be at least 0
    words: str


class ArithmeticEntry(Data, frozen=True):
    """Equations in the parameters and in the integers j0, j1, …, which are the first variables."""

    equations: Stored[Ideal]
    integers: int
    words: str
    nonnegative: tuple[int, ...] = ()  # the positions of those integers that are at least 0

    def is_defined_on(self, locus: Ideal) -> bool:
        """Whether the functions that its words speak of are finite at the general member."""
        return not any(loci.vanishes(lead, locus) for lead in self.leads)

    @property
    def leads(self) -> list[Poly]:
        """The leading coefficient of each equation, in its own integer."""
        ideal = self.equations.value
        return [
            polynomials.coefficients(p, j)[-1]
            for p, j in zip(ideal.generators, ideal.variables, strict=False)
        ]

    def poles(self, locus: Ideal, engines: Engines) -> list[Ideal]:
        """The members of its locus for which its words divide by zero, to be examined apart."""
        varying = (lead for lead in self.leads if not lead.is_constant())
        return [part for lead in varying for part in loci.cut(locus, [lead], engines)]

    def holds_on(self, locus: Ideal) -> bool:
        """Whether the same integers solve it for all members of a locus."""
        equations = [loci.reduced(p, locus) for p in self.equations.value.generators]
        return self._is_solvable(equations, locus.variables)

    def _is_solvable(self, equations: Sequence[Poly], parameters: Sequence[str]) -> bool:
        """Each equation brings one more integer."""
        if not (left := [p for p in equations if p]):
            return True
        unknowns = [name for name in used_variables(left[0]) if name not in parameters]
        if len(unknowns) != 1:
            return False
        (name,), first = unknowns, loci.conditions(left[0], unknowns)[0]
        roots = (root for root, _ in polynomials.to_univariate(first, name).roots() if root.q == 1)
        return any(
            self._is_solvable([p.subs({name: root}) for p in left], parameters)
            for root in roots
            if root >= 0 or int(name[1:]) not in self.nonnegative
        )

    def follows_from(self, other: "ArithmeticEntry", locus: Ideal) -> bool:
        """True proves that on a locus, each member that meets the other entry meets this one."""
        if self.holds_on(locus):
            return True
        ours, theirs = self.equations.value, other.equations.value
        if ours.variables != theirs.variables or not {*self.nonnegative} <= {*other.nonnegative}:
            return False
        return all(
            any(not loci.reduced(p, locus) % q for q in theirs.generators) for p in ours.generators
        )


@dataclass(frozen=True)
class Way:
    """The members of a locus that meet an entry, or all its members."""

    locus: Ideal
    entry: ArithmeticEntry | None = None

    def follows_from(self, other: "Way") -> bool:
        """True proves that this one has all the members of one on a smaller locus."""
        if other.locus == self.locus or not loci.is_inside(other.locus, self.locus):
            return False
        if self.entry is None:
            return True
        if not self.entry.is_defined_on(other.locus):
            return False
        if other.entry is None:
            return self.entry.holds_on(other.locus)
        return self.entry.follows_from(other.entry, other.locus)

    def shown(self, case: Ideal, notation: Notation) -> OnlyIf:
        """As an entry of an open case, whose own equations it does not repeat."""
        equations = notation.equations(
            p for p in self.locus.generators if not loci.vanishes(p, case)
        )
        words = [readable(f"{e.left} = {e.right}") for e in map(vanishing, equations)]
        if (entry := self.entry) is None:
            return OnlyIf(equations, [], [], " and ".join(words))
        ideal, unused = entry.equations.value, Notation(notation.field, sorted(notation.taken), [])
        own = ideal.variables[: entry.integers]
        integers = [unused.fresh(f"j{n + 1}" if len(own) > 1 else "j") for n in range(len(own))]
        names = notation.names | dict(zip(own, integers, strict=True))
        ring = graded_ring(*ideal.variables[entry.integers :], *own)
        equations += [formula(primitive(move(p, ring)), names) for p in ideal.generators]
        nonnegative = [integers[n] for n in entry.nonnegative]
        return OnlyIf(equations, integers, nonnegative, " and ".join([*words, entry.words]))


def needed(ways: Iterable[Way]) -> list[Way]:
    """Those that add members to the ones before them. The larger loci must come first."""
    kept: list[Way] = []
    for way in ways:
        if not any(known.follows_from(way) for known in kept):
            kept.append(way)
    return kept
