"""The descent through the parameters: decide the general member, then go on with the smaller sets.

A method gives a list of tests. A test looks at the general member of a locus, an irreducible set of
parameters. If it has something to say, it gives a witness, and the smaller loci of the members for
which that witness says nothing. Those are examined in turn. Dimensions fall, so the descent ends.

The tests ask for jobs, so the loci of one dimension spread over the workers, and a descent resumes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeAlias, TypeVar

from darboux.tasks.algebra import loci, primes
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored
from darboux.tasks.core.plans import Inquiry, Plan, together
from darboux.tasks.core.wording import readable, shortened

Locus: TypeAlias = Stored[Ideal]

_LABEL_WIDTH = 80


class StepWitness(Protocol):
    """What a test has found about the general member of a locus."""

    def words(self) -> str:
        """A clause for reports, and for the tree."""


W = TypeVar("W", bound=StepWitness)


@dataclass(frozen=True)
class Step(Generic[W]):
    """What one test did to one locus. The witness holds for the members off the smaller loci."""

    witness: W
    smaller: Sequence[Locus] = ()
    is_case: bool = False  # whether those members belong to the answer, or are ruled out


@dataclass(frozen=True)
class Visit(Generic[W]):
    """A locus whose turn has come. Its tests ask their jobs of its own `inquiry`."""

    locus: Locus
    dimension: int
    inquiry: Inquiry
    number: int  # how many loci came before it
    origin: "DecidedLocus[W] | None"  # the step that left it
    larger: "Sequence[DecidedLocus[W]]"  # all loci of higher dimensions that were decided


@dataclass(frozen=True)
class DecidedLocus(Generic[W]):
    """A node of the tree that proves the answer."""

    visit: Visit[W]
    step: Step[W]


Test: TypeAlias = Callable[[Visit[W]], Plan[Step[W] | None]]
# From the nodes of one dimension and those before them: smaller loci that no single step can give.
Meetings: TypeAlias = Callable[
    [Sequence[DecidedLocus[W]], Sequence[DecidedLocus[W]]], Plan[Iterable[Locus]]
]


async def descend(
    start: Iterable[Locus],
    tests: Sequence[Test[W]],
    equations: Callable[[Ideal], list[str]],
    inquiry: Inquiry,
    *,
    largest_only: bool,
    meetings: Meetings[W] | None = None,
) -> list[DecidedLocus[W]]:
    """The step of each locus, from the largest down. They count only if `inquiry` has no gap.

    The first test that gives a step decides, and the last one must give one. `equations` writes a
    locus in the user's names. With `largest_only`, a locus is passed over if it lies in a case, or
    in another locus that waits: the descent from there accounts for all its members.
    """
    done: list[DecidedLocus[W]] = []
    waiting: dict[Locus, DecidedLocus[W] | None] = dict.fromkeys(start)
    count = 0
    while waiting:
        if largest_only:
            cases = [node.visit.locus for node in done if node.step.is_case]
            waiting = {locus: waiting[locus] for locus in _not_inside(waiting, cases)}
        dimensions = {locus: primes.dimension(locus.value) for locus in waiting}
        larger = tuple(done)
        top, visits = max(dimensions.values(), default=0), list[Visit[W]]()
        for locus in (locus for locus, dimension in dimensions.items() if dimension == top):
            origin = waiting.pop(locus)
            above = origin.visit.inquiry if origin else inquiry
            own = above.below(label_of(equations(locus.value)))
            visits.append(Visit(locus, top, own, count + len(visits), origin, larger))
        count += len(visits)
        for node in filter(None, await together(_examine(visit, tests) for visit in visits)):
            done.append(node)
            for locus in node.step.smaller:
                if primes.dimension(locus.value) >= top:
                    raise ArithmeticError("a condition on the parameters holds for all of them")
                waiting.setdefault(locus, node)
        for locus in await meetings(done[len(larger) :], larger) if meetings and top else ():
            waiting.setdefault(locus, None)
    return done


async def _examine(visit: Visit[W], tests: Sequence[Test[W]]) -> DecidedLocus[W] | None:
    """None if a job has no result."""
    for test in tests:
        step = await test(visit)
        if visit.inquiry.undecided:
            return None
        if step is not None:
            visit.inquiry.tree.note = step.witness.words()
            if not (step.is_case or step.smaller):
                visit.inquiry.tree.prune(step.witness.words())
            return DecidedLocus(visit, step)
    raise ValueError("the last test of a descent must give a step")


def _not_inside(waiting: Iterable[Locus], cases: Sequence[Locus]) -> list[Locus]:
    """The loci that lie in no case and in no other one; of equal ones, the first."""
    kept: list[Locus] = []
    for locus in waiting:
        if not any(loci.is_inside(locus.value, other.value) for other in (*kept, *cases)):
            kept = [
                *(other for other in kept if not loci.is_inside(other.value, locus.value)),
                locus,
            ]
    return kept


def label_of(equations: Sequence[str]) -> str:
    """The name of a locus in the tree."""
    text = ", ".join(f"{readable(equation)} = 0" for equation in equations)
    return shortened(text, _LABEL_WIDTH) or "all parameters"
