"""The record that `darboux verify` keeps, and through which a method reports what it checked."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.core.data import Shown, canonical
from darboux.tasks.core.jobs import A, AnyJob, Job, R
from darboux.tasks.core.shortcuts import patiently, ran_out
from darboux.tasks.core.wording import counted

_FINER = 8  # times the bits, for a second opinion on a fault


class RowFault(Shown, frozen=True):
    """Something wrong or missing, with the row of a view or table that it concerns."""

    row: str
    fault: str


class Assumed(Shown, frozen=True):
    """A theorem that a step of a proof quotes. One that is not published is Darboux's own."""

    theorem: str
    statement: str
    source: str
    published: bool


class Findings(Shown, frozen=True):
    """The outcome of verifying one campaign, or one certificate."""

    campaign: int
    verified: bool
    faults: list[RowFault]
    checked: dict[str, int]  # how many things of each sort
    unchecked: list[str]
    assumed: list[Assumed]  # the published ones first


@dataclass
class Audit:
    """Collects faults, and counts what was checked by a second route and what was not."""

    campaign: int
    problem: int = 0  # the one that is being checked
    _faults: list[RowFault] = field(default_factory=list)
    _checked: Counter[str] = field(default_factory=Counter)
    _unchecked: list[str] = field(default_factory=list)
    _repeated: Counter[str] = field(default_factory=Counter)  # by the kind of job

    _assumed: set[Assumed] = field(default_factory=set)

    @property
    def place(self) -> str:
        return f"campaign {self.campaign}, problem {self.problem}"

    def row(self, view: str = "problems", *key: str) -> str:
        """The name of a row of the present problem."""
        return f"{view} ({', '.join([self.place, *key])})"

    def fault(self, row: str, fault: str) -> None:
        self._faults.append(RowFault(row, fault))

    def collect(self, row: str, faults: Iterable[str]) -> None:
        """Data that cannot even be read is a fault of its row."""
        try:
            for fault in faults:
                self.fault(row, fault)
        except OverBudget as error:
            self.leave(f"{row}: {error}")
        except Exception as error:
            self.fault(row, f"it cannot be checked: {error!r}"[:300])

    def check(self, sort: str, faults: Iterable[str], row: str | None = None) -> None:
        """Record a check by a second route. `sort` is a plural, such as "integrals"."""
        self._checked[sort] += 1
        self.collect(row or self.row(), faults)

    def check_in_balls(self, checks: Callable[["Audit"], None]) -> None:
        """Balls that grow too wide look like a fault. So one counts only if finer balls show it."""
        trial = Audit(self.campaign, self.problem)
        checks(trial)
        if trial._faults:
            trial = Audit(self.campaign, self.problem)
            with numerics.finer(_FINER):
                checks(trial)
        self.take_in(trial)

    def take_in(self, other: "Audit", with_notes: bool = True) -> None:
        """Add another's findings. Without its notes, a proof has confirmed all that it left."""
        self._faults += other._faults
        self._checked += other._checked
        self._assumed |= other._assumed
        if with_notes:
            self._unchecked += other._unchecked
            self._repeated += other._repeated

    def assume(self, theorems: Iterable[Assumed]) -> None:
        self._assumed.update(theorems)

    def check_job(self, job: AnyJob, faults: Iterable[str]) -> None:
        self.check("jobs", faults, f"jobs ({job.key})")

    def leave(self, note: str) -> None:
        """Record something that no second route confirms."""
        self._unchecked.append(note)

    def repeat(
        self,
        job: Job[A, R],
        result: R,
        engines: Engines | None = None,
        agrees: Callable[[R], bool] | None = None,
    ) -> None:
        """Run a job again, with msolve in place of Singular and with other paths.

        That finds a damaged result. It counts as a check only if the method chose the engines and
        the job used them, since otherwise the same code would make the same mistake again.
        """
        if ran_out(result):
            return self.leave(f"jobs ({job.key}): a shortcut that gave up, and is not run again")
        other = engines or Engines(budget=0, seed=101)

        def faults() -> Iterator[str]:
            again = job.kind.compute(patiently(job).arguments, other)
            if canonical(again) != canonical(result) and not (agrees and agrees(again)):
                yield f"solving {job.kind.name} of {job.label} again gives another result"

        self.collect(f"jobs ({job.key})", faults())
        if engines and (other.used_msolve or other.used_continuation):
            self._checked["jobs"] += 1
        else:
            self._repeated[job.kind.name] += 1

    def outcome(self) -> Findings:
        repeated = [
            f"{counted(count, 'job')} of the kind '{name}': only run again, by the same code"
            for name, count in sorted(self._repeated.items())
        ]
        checked = dict(sorted({"jobs": 0, "problems": 0, "verdicts": 0, **self._checked}.items()))
        assumed = sorted(self._assumed, key=lambda entry: (not entry.published, entry.theorem))
        notes = self._unchecked + repeated
        return Findings(self.campaign, not self._faults, self._faults, checked, notes, assumed)
