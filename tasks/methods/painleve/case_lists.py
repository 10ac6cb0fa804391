"""From the tests of many sets of parameters to the few cases that an answer lists.

Each test gives a verdict for the members of its set that lie in none of its smaller sets. Most of
those have the same verdict again. So a **case** begins where the verdict changes, and its
**exceptions** are the sets below it at which the verdict changes next.
"""

from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra import loci
from darboux.tasks.core.data import Data, changed
from darboux.tasks.core.descent import DecidedLocus, Locus
from darboux.tasks.methods.painleve.answers import CaseException, PainleveCase
from darboux.tasks.methods.painleve.examination import NO_BALANCE, OPEN, Verdict
from darboux.tasks.methods.painleve.special_values import FailedBalances

_ORDER = (Verdict.PASSED, Verdict.WEAK, NO_BALANCE, OPEN, Verdict.FAILED)


class Tested(Data, frozen=True):
    """The verdict on the general member of a set, and the subsets that need their own."""

    case: PainleveCase
    smaller: list[Locus]
    failure: FailedBalances | None = None

    def words(self) -> str:
        return f"{self.case.verdict}: {self.case.reason}"


class ExaminedSets:
    """The sets that were tested, the largest first."""

    def __init__(self, nodes: Sequence[DecidedLocus[Tested]]) -> None:
        self.steps = {node.visit.locus: node.step.witness.case for node in nodes}
        self._smaller = {node.visit.locus: node.step.smaller for node in nodes}

    @property
    def has_all_weak(self) -> bool:
        """Whether no set has failed merely because its exponents vary through the fractions."""
        return not any(
            case.verdict == Verdict.FAILED and case.other_exponents for case in self.steps.values()
        )

    def cases(self) -> list[PainleveCase]:
        """A member that passes lies in an open case, or in one that passes and outside its
        exceptions. docs/proofs/painleve.md shows that this stays true as cases are left out."""
        changes = {next(iter(self.steps))} | {
            p for s in self.steps for p in self._smaller[s] if self._verdict(p) != self._verdict(s)
        }
        starts = [p for p in self.steps if p in changes and self._verdict(p) != Verdict.FAILED]
        exceptions = {p: self._exceptions(p) for p in starts}
        inside = {p: {q for q in starts if _lies_in_any(q, exceptions[p])} for p in starts}
        inner = set[Locus]().union(*inside.values())
        # The members of an exception with no balance are not listed a second time.
        silent = [e for p in starts for e in exceptions[p] if self._verdict(e) == NO_BALANCE]

        def covers(outer: Locus, p: Locus) -> bool:
            alike = (OPEN, self._verdict(outer))
            returns = any(self._verdict(q) in alike for q in inside[outer])
            is_needed = p in inside[outer] or (returns and p in inner)
            return self._verdict(p) in alike and not is_needed and _lies_in_any(p, [outer])

        kept: list[Locus] = []
        for p in starts:
            is_shown = self._verdict(p) == NO_BALANCE and _lies_in_any(p, silent)
            if not is_shown and not any(covers(outer, p) for outer in kept):
                kept.append(p)
        return [
            changed(self.steps[p], exceptions=list(map(self._exception, exceptions[p])))
            for p in sorted(kept, key=self._place)
        ]

    def _verdict(self, prime: Locus) -> str:
        return self.steps[prime].verdict

    def _place(self, prime: Locus) -> tuple[int, int, int, list[str]]:
        case = self.steps[prime]
        return _ORDER.index(case.verdict), -case.dimension, len(str(case.ideal)), case.ideal

    def _exception(self, prime: Locus) -> CaseException:
        case = self.steps[prime]
        return CaseException(case.ideal, case.dimension, case.verdict)

    def _exceptions(self, start: Locus) -> list[Locus]:
        """An open set claims nothing, and so needs none."""
        found = set() if self._verdict(start) == OPEN else set(self._changes_below(start))
        largest = (p for p in found if not _lies_in_any(p, found - {p}))
        return sorted(largest, key=self._place)

    def _changes_below(self, start: Locus) -> Iterator[Locus]:
        alike = [start]
        for prime in alike:  # which grows by the smaller sets with the same verdict
            for part in self._smaller[prime]:
                if self._verdict(part) != self._verdict(start):
                    yield part
                elif part not in alike:
                    alike.append(part)


def _lies_in_any(inner: Locus, sets: Iterable[Locus]) -> bool:
    return any(loci.is_inside(inner.value, outer.value) for outer in sets)
