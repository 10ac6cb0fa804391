"""What a store knows of one potential: `query --contains`.

The store is read here. All algebra is done by the jobs of `lookup`, each under the limits.
"""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from msgspec.structs import asdict

from darboux.campaigns.documents import find_document
from darboux.queries.found import Containment, Found, PlacedComponent
from darboux.queries.rulings import (
    DECIDED,
    PlacedStratum,
    StoredRuling,
    best_first,
    of_problem,
    of_stratum,
)
from darboux.queries.search import best_sweep, describe, lacking, matching_strata, notices
from darboux.storage import problems, strata
from darboux.storage.database import Database
from darboux.storage.problems import StoredRow
from darboux.storage.strata import Filter
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.core.data import changed
from darboux.tasks.core.jobs import Certainty
from darboux.tasks.core.wording import shortened
from darboux.tasks.dynamics.potentials import LOW_DEGREES
from darboux.tasks.errors import InputError
from darboux.tasks.integrals.fast_search import FoundIntegrals
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.questions import CheckQuestion, ConditionsQuestion, class_of
from darboux.tasks.methods.lookup import jobs
from darboux.tasks.methods.lookup.jobs import SoughtShape, StoredAnswer
from darboux.tasks.methods.lookup.membership import Likeness
from darboux.tasks.methods.lookup.verdicts import INTEGRABLE, NOT_INTEGRABLE, OPEN
from darboux.workers.errands import Errands, Unfinished


def containing(
    database: Database, sought: ClassifyQuestion, wanted: Filter, errands: Errands
) -> Found:
    """The verdict on a potential, the stored answers that hold it, and its strata."""
    search = _Search(database, sought, wanted, errands)
    search.among_classifications()
    search.among_strata()
    return search.found()


class _Search:
    """The filter by verdict shortens the lists, and never changes the potential's own verdict."""

    def __init__(
        self, database: Database, sought: ClassifyQuestion, wanted: Filter, errands: Errands
    ) -> None:
        self.database, self.sought, self.errands = database, sought, errands
        self.listed_verdict, self.wanted = wanted.verdict, replace(wanted, verdict=None)
        self.k = k = None if sought.general else sought.degree
        self.has_shape = k is not None and k not in LOW_DEGREES and not sought.parameters
        kinds = (ClassifyQuestion.kind, CheckQuestion.kind)
        self.rows = (
            [] if wanted.is_about_strata else problems.about(database, self.wanted, kinds, k)
        )
        self.rulings: dict[tuple[int, int], StoredRuling] = {}
        self.shape: SoughtShape | None = None
        self.strata: list[PlacedStratum] = []
        self.components: list[PlacedComponent] = []
        self.sweeps = [
            s
            for s in strata.sweeps(database)
            if s.degree == k and wanted.campaign in (None, s.campaign)
        ]
        self.unfinished: list[str] = []  # the steps that gave no result, each with its cause

    @contextlib.contextmanager
    def _step(self, name: str) -> Iterator[None]:
        try:
            yield
        except (InputError, Unfinished) as cause:
            self.unfinished.append(f"{name} ({cause})")

    @property
    def _is_decided(self) -> bool:
        return any(r.verdict in DECIDED and not r.outdated for r in self.rulings.values())

    def _goes_by_shape(self, row: StoredRow) -> bool:
        """There may be thousands of homogeneous checks. Their spectra tell them apart quickly."""
        is_finished_check = row.kind == CheckQuestion.kind and row.answer is not None
        return self.has_shape and is_finished_check and row.degree == self.k

    def among_classifications(self) -> None:
        """First as it stands, which is quick. Then turned, moved and scaled."""
        sweeps = [row for row in self.rows if row.is_sweep]
        others = [row for row in self.rows if not row.is_sweep]
        for rows in _by_size(others):
            self._compare(rows, "as it stands", Likeness.SAME, Likeness.BRANCH)
        self._compare(sweeps, "with the cases of sweeps", Likeness.SIMILAR)
        rest = [r for r in others if r.place not in self.rulings and not self._goes_by_shape(r)]
        for rows in _by_size(rest):
            if self._is_decided:
                rows = [row for row in rows if row.degree is not None]
            self._compare(rows, "up to rotation and scaling", Likeness.SIMILAR)

    def _compare(self, rows: Sequence[StoredRow], how: str, *likenesses: Likeness) -> None:
        if rows:
            numbers = ", ".join(map(str, sorted({row.place[0] for row in rows})))
            where = f"campaign{'s' * (',' in numbers)} {shortened(numbers, 60)}"
            with self._step(f"the comparison {how}, in {where}"):
                asked = jobs.Comparing(self.sought, list(map(_stored, rows)), list(likenesses))
                self._note(rows, self.errands.run(jobs.compare, asked))

    def _note(self, rows: Sequence[StoredRow], findings: jobs.LookupFindings) -> None:
        pairs = zip(rows, findings.found, strict=True)
        self.rulings |= {row.place: of_problem(row, found) for row, found in pairs if found}

    def among_strata(self) -> None:
        """Sweeps are all tested, and the families that have a stratum of the potential's shape."""
        if not self.has_shape:
            return
        checks = [r for r in self.rows if self._goes_by_shape(r) and r.place not in self.rulings]
        stored = self.sweeps or checks or strata.count(self.database, Filter((self.sought.degree,)))
        if self._is_decided and not stored:
            return
        with self._step("the search for its Darboux points and its strata"):
            self.shape = self.errands.run(jobs.examine, jobs.Sought(self.sought))
            alike = {(s.campaign, s.problem): s for s in self._strata_of(self.shape)}
            self._place(checks, alike)

    def _strata_of(self, shape: SoughtShape) -> Iterator[PlacedStratum]:
        wanted, k = self.wanted, self.sought.degree
        spectrum = None if shape.spectrum is None else tuple(map(str, shape.spectrum))
        own = {"k0": shape.k0, "multiplicities": shape.multiplicities, "spectrum": spectrum}
        is_allowed = all(getattr(wanted, name) in (None, value) for name, value in own.items())
        if shape.may_be_on_a_stratum and is_allowed and k in (wanted.degrees or [k]):
            yield from matching_strata(self.database, replace(wanted, degrees=(k,), **own))  # type: ignore[arg-type]

    def _place(self, checks: list[StoredRow], alike: dict[tuple[int, int], PlacedStratum]) -> None:
        swept = {(s.campaign, s.problem) for s in self.sweeps}
        places = sorted({*alike, *swept})
        solved = [s for place in places for s in find_document(self.database, *place).solved()]
        expanded = [
            StoredAnswer(
                ConditionsQuestion.kind, s.question.to_json(), s.answer and s.answer.to_json()
            )
            for s in solved
        ]
        if not (checks or expanded):
            return
        asked = jobs.Placing(self.sought, list(map(_stored, checks)), expanded)
        result = self.errands.run(jobs.place, asked)
        self._note(checks, result)
        outcomes = zip(places, solved, result.components, result.passes, strict=True)
        for place, entry, own, passes in outcomes:
            assert entry.answer is not None
            title = entry.question.title
            self.components += [
                PlacedComponent(
                    **asdict(entry.answer.components[j]),
                    campaign=place[0],
                    problem=place[1],
                    component=j,
                    title=title,
                )
                for j in own
            ]
            if place in alike and (own or place in swept) and passes:
                self.strata.append(alike[place])
                self.rulings[place] = of_stratum(alike[place], title)

    def _own_integrals(self, rulings: Sequence[StoredRuling]) -> FoundIntegrals | None:
        if reasons := [r.reason for r in rulings if r.verdict == INTEGRABLE]:
            with self._step("the search for its own integrals"):
                asked = jobs.Confirming(self.sought, " ".join(reasons))
                return self.errands.run(jobs.seek_integrals, asked).found
        return None

    def found(self) -> Found:
        """Integrals that are confirmed settle the matter, and so does a criterion that fails."""
        sought, shape = self.sought, self.shape
        rulings = best_first(self.rulings.values())
        integrals = self._own_integrals(rulings)
        proved = (
            INTEGRABLE if integrals else NOT_INTEGRABLE if shape and shape.is_ruled_out else None
        )
        source = next((r for r in rulings if r.verdict and proved in (None, r.verdict)), None)
        verdict = source.verdict if source else proved
        outdated = source.outdated if source and not proved else None
        placed = [s if outdated else _with_verdict(s, source) for s in self.strata]
        placed = [s for s in placed if self.listed_verdict in (None, s.verdict, verdict)]
        checks = [
            summary
            for r in sorted(rulings, key=lambda r: (r.campaign, r.problem))
            if r.kind == CheckQuestion.kind
            and r.verdict
            and self.listed_verdict in (None, r.verdict)
            for summary in problems.of_campaign(self.database, r.campaign, r.problem, 1)
        ]
        complete, why = self._completeness(source, verdict, outdated)
        heading = Containment(
            complete=complete,
            completeness=why,
            total=len(placed),
            problems=checks,
            problems_total=len(checks),
            potential=sought.text,
            hamiltonian=sought.hamiltonian,
            polar=sought.is_polar,
            variables=sought.variables,
            momenta=sought.momenta,
            masses=sought.shown_masses,
            parameters=sought.parameters,
            verdict=verdict,
            outdated=outdated,
            campaign=source.campaign if source else None,
            problem=source.problem if source else None,
            case=source.case if source else None,
            integrals=list(integrals.formulas) if integrals else [],
            separation=integrals.separation if integrals else None,
            answers=sorted(rulings, key=lambda r: r is not source),
            unfinished=self.unfinished,
            reason=self._reason(placed),
            components=self.components,
        )
        return Found(heading, lambda: placed, sought)

    def _completeness(
        self, source: StoredRuling | None, verdict: str | None, outdated: str | None
    ) -> tuple[bool, str]:
        """A potential that may lie on strata needs a sweep. Any other needs a decisive answer."""
        if outdated:
            return False, f"Not complete. {outdated_notice(outdated)}"
        decides = f"Campaign {source.campaign} decides it." if source and source.is_decisive else ""
        if decides and not self.has_shape:
            return True, decides
        if self.unfinished and not decides:
            return False, "Not complete: a step of the search did not finish."
        undecided = "" if verdict in DECIDED else "Whether it is integrable is not decided here."
        if self.shape or decides:
            complete, why = self._of_its_strata()
            return complete, " ".join(filter(None, [decides, why, undecided]))
        if source:
            return False, "Not complete: the stored answers do not decide all of it."
        left = " that the other filters leave" * self._is_narrowed
        return False, f"Not complete: it was found in no finished problem{left}. {undecided}"

    def _of_its_strata(self) -> tuple[bool, str]:
        k = self.sought.degree
        sweep = best_sweep(self.sweeps, k)
        if self.shape and not self.shape.is_swept:
            why = f"it is not one of the {class_of(k)}, so no sweep covers it"
        elif not (sweep and sweep.complete):
            why = lacking(sweep, k)
        elif self.unfinished:
            why = "a step of the search did not finish"
        else:
            covered = f"Complete for its strata: it is one of the {describe(sweep)}."
            return True, covered + notices([sweep])
        return False, f"Not complete for its strata: {why}."

    @property
    def _is_narrowed(self) -> bool:
        others = replace(self.wanted, degrees=(), verdict=self.listed_verdict)
        return others != Filter() or not {self.k} >= set(self.wanted.degrees)

    def _reason(self, placed: Sequence[PlacedStratum]) -> str:
        """Where it lies among the strata, or why nowhere. Empty if that was not examined."""
        if (shape := self.shape) is None:
            return ""
        failure = shape.failure and (
            f"it is not integrable: {shape.failure}"
            if shape.is_ruled_out
            else f"it fails a criterion that is not proved here: {shape.failure}"
        )
        if placed:
            reason = f"It lies on {len(placed):,} of the stored strata."
            return f"{reason} But {failure}." if failure else reason
        if failure:
            limit = " It is a limit point of the components below." * bool(self.components)
            return f"It lies on no stratum, as {failure}.{limit}"
        return (
            "It passes every criterion, but is a member of no finished problem of "
            f"'sweep' or 'conditions'{' that the other filters leave' * self._is_narrowed}."
        )


def _by_size(rows: Sequence[StoredRow]) -> list[list[StoredRow]]:
    """The short questions first. Each group is a job, so a hard one hides no other group."""

    def size(row: StoredRow) -> int:
        return len(str(row.question)).bit_length()

    return [list(group) for _, group in itertools.groupby(sorted(rows, key=size), size)]


def _stored(row: StoredRow) -> StoredAnswer:
    return StoredAnswer(row.kind, row.question, row.answer)


def _with_verdict(stratum: PlacedStratum, source: StoredRuling | None) -> PlacedStratum:
    """An open stratum that is the very potential that was sought gets the verdict on that.

    One that holds other potentials too keeps its own.
    """
    form, *others = stratum.normal_forms
    is_alone = not (others or form.free or form.implicit or stratum.exceptional)
    if not (is_alone and stratum.verdict == OPEN and source and source.verdict in DECIDED):
        return stratum
    reason = f"decided in campaign {source.campaign}"
    form = changed(form, verdict=source.verdict, reason=reason, evidence=None)
    certainty = stratum.certainty if source.certainty == Certainty.PROVED else source.certainty
    return changed(stratum, verdict=source.verdict, normal_forms=[form], certainty=certainty)
