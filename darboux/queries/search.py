"""Strata and problems by their properties, and whether the store holds all that there are."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from darboux.queries.found import Found, Matches
from darboux.queries.rulings import DECIDED, PlacedStratum
from darboux.storage import campaigns, problems, progress, statements, strata
from darboux.storage.campaigns import Stage
from darboux.storage.database import Database
from darboux.storage.strata import Filter, Sweep
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.core.data import Shown
from darboux.tasks.core.wording import counted
from darboux.tasks.methods.homogeneous.questions import class_of

_MIXED_VERDICTS = ("integrable in some cases", "open")


def search(database: Database, wanted: Filter, limit: int | None = None, offset: int = 0) -> Found:
    """The strata and the problems that match. The limit and the offset apply to each list."""
    # Completeness is read first: a problem that finishes meanwhile only adds strata.
    complete, why = completeness(database, wanted)
    listed, count = problems.search(database, wanted, limit, offset)
    heading = Matches(complete, why, strata.count(database, wanted), listed, count)
    return Found(heading, lambda: matching_strata(database, wanted, limit, offset))


def matching_strata(
    database: Database, wanted: Filter, limit: int | None = None, offset: int = 0
) -> Iterator[PlacedStratum]:
    return map(PlacedStratum.from_json, strata.search(database, wanted, limit, offset))


def best_sweep(sweeps: Iterable[Sweep], degree: int) -> Sweep | None:
    """Of those of a degree: a complete one, current and proved if possible; then the latest."""
    return max(
        (s for s in sweeps if s.degree == degree),
        key=lambda s: (s.complete, not s.outdated, s.certainty == "proved", s.campaign),
        default=None,
    )


def notices(sweeps: Iterable[Sweep | None]) -> str:
    """A sentence for each campaign among them that is outdated."""
    outdated = {s.campaign: s.outdated for s in sweeps if s and s.outdated}
    return "".join(f" Of campaign {n}: {outdated_notice(by)}" for n, by in outdated.items())


def describe(sweep: Sweep) -> str:
    criteria = sweep.criteria.replace(",", ", ")
    return (
        f"{class_of(sweep.degree)} (campaign {sweep.campaign}, {sweep.certainty}, criteria "
        f"{criteria})"
    )


def lacking(sweep: Sweep | None, degree: int) -> str:
    if sweep is None:
        return f"no sweep of the {class_of(degree)} is stored"
    return f"the sweep of the {class_of(degree)} in campaign {sweep.campaign} is unfinished"


def completeness(database: Database, wanted: Filter) -> tuple[bool, str]:
    """Only a sweep covers a whole class of potentials; a campaign covers its own problems.

    A list by verdict is complete only if no stratum that could be on it is open.
    """
    is_of_problems = wanted.verdict not in (None, "open", *DECIDED) and wanted.campaign is None
    if wanted.title or wanted.kind or is_of_problems:
        return False, "Not complete: these are the problems that were asked, and no others."
    if wanted.campaign is None:
        complete, why = _of_sweeps(database, wanted)
    else:
        complete, why = _of_campaign(database, wanted.campaign, wanted.degrees)
    if wanted.verdict in DECIDED and (undecided := _undecided(database, wanted)):
        start = "Not complete:" if complete else why
        return False, f"{start} {undecided}"
    return complete, why


def _undecided(database: Database, wanted: Filter) -> str:
    """What may hold potentials with the verdict that is wanted, and is not listed under it."""
    said = []
    if count := strata.count(database, replace(wanted, verdict="open")):
        which = counted(count, "stratum is", "strata are")
        said.append(f"{which} still open, and may be {wanted.verdict}: see 'darboux settle'.")
    for verdict in _MIXED_VERDICTS:
        if count := problems.search(database, replace(wanted, verdict=verdict), limit=0)[1]:
            which = counted(count, "problem has", "problems have")
            said.append(f"{which} the verdict '{verdict}', and may hold such potentials.")
    return " ".join(said)


def _of_sweeps(database: Database, wanted: Filter) -> tuple[bool, str]:
    sweeps = [
        s
        for s in strata.sweeps(database)
        if not s.complete or wanted.certainty in (None, s.certainty)
    ]
    if not wanted.degrees:
        swept = ", ".join(map(str, sorted({s.degree for s in sweeps if s.complete}))) or "none"
        return False, f"Not complete: no store holds every degree. Those swept here: {swept}."
    best = {k: best_sweep(sweeps, k) for k in wanted.degrees if k not in (-2, 0, 2)}
    gaps = [lacking(s, k) for k, s in best.items() if s is None or not s.complete]
    gaps += [f"degree {k} is outside the method" for k in wanted.degrees if k not in best]
    if gaps:
        which = f" Only {wanted.certainty} sweeps were counted." if wanted.certainty else ""
        return False, f"Not complete: {'; '.join(gaps[:5])}{'; …' * (len(gaps) > 5)}.{which}"
    covered = "; ".join(describe(s) for s in best.values() if s)
    return (
        True,
        f"Complete for the {covered}. One that fails a criterion is not integrable, and lies on "
        "no stratum. Other rational potentials are covered only by stored families."
        + notices(best.values()),
    )


def _of_campaign(database: Database, campaign: int, degrees: tuple[int, ...]) -> tuple[bool, str]:
    rows = [row for row in strata.coverage(database, campaign) if not degrees or row[0] in degrees]
    if missing := sorted(set(degrees) - {row[0] for row in rows}):
        return (
            False,
            f"Not complete: campaign {campaign} has no sweep or family of degree {missing[0]}.",
        )
    total = counted(sum(count for _, _, count in rows), "sweep or family", "sweeps and families")
    if unfinished := sum(count for _, state, count in rows if state != Stage.COMPLETE):
        return (
            False,
            f"Not complete: of the {total} of campaign {campaign}, {unfinished:,} unfinished.",
        )
    counts, outdated = database.read(
        lambda c: (progress.problem_counts(c, campaign), campaigns.outdated_by(c, campaign))
    )
    if not degrees and (unfinished := sum(counts.values()) - counts[Stage.COMPLETE]):
        which = counted(unfinished, "unfinished problem")
        return False, f"Not complete: campaign {campaign} has {which}."
    covered = total if rows else counted(sum(counts.values()), "problem")
    notice = f" {outdated_notice(outdated)}" if outdated else ""
    return True, f"Complete for the {covered} of campaign {campaign}, and for no others.{notice}"


class Selected(Shown, frozen=True):
    """The answer to a SQL statement."""

    complete: bool
    completeness: str
    columns: list[str]
    rows: list[list[Any]]


def statement(database: Database, sql: str) -> Selected:
    """What a statement asks cannot be told, so it is complete only if every campaign is."""
    unfinished = [str(c.id) for c in campaigns.listing(database) if c.stage != Stage.COMPLETE]
    why = "Every stored campaign is complete."
    if unfinished:
        why = f"Not complete: these campaigns are unfinished: {', '.join(unfinished)}."
    columns, rows = statements.select(database, sql)
    return Selected(not unfinished, why, columns, rows)
