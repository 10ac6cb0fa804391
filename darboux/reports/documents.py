"""Campaigns as the JSON documents of docs/reference.md. Problems are read a page at a time."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass

from darboux.scheduler.survey import Survey, answers_so_far
from darboux.storage import progress
from darboux.storage.answers import Solved
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database
from darboux.tasks.homogeneous import sizes
from darboux.tasks.jobs import Certainty, Json, Limits
from darboux.tasks.plans import Problem


@dataclass(frozen=True)
class Document:
    heading: Json
    count: int
    entries: Callable[[], Iterable[tuple[Problem, Solved]]]

    def problems(self) -> Iterator[Json]:
        for problem, solved in self.entries():
            state = {"complete": solved.complete, "certainty": str(solved.certainty)}
            yield (
                {"problem": solved.position, "kind": problem.kind, "title": problem.title}
                | state
                | solved.answer.document
            )

    def trees(self) -> Iterator[Json]:
        for problem, solved in self.entries():
            yield asdict(solved.answer.tree) | {"label": problem.title}

    def kept(self) -> "Document":
        """Read once, for a caller that goes through a few problems more than once."""
        entries = list(self.entries())
        return Document(self.heading, len(entries), lambda: entries)

    def single(self) -> Json:
        """For `check` and `spectra`: the one problem, with the heading's keys."""
        return next(self.problems()) | self.heading


def campaign_document(
    database: Database, campaign: CampaignRecord, chosen: range | None = None
) -> Document:
    """Of all its problems, or of those at the chosen positions."""
    counts, certainty, jobs = database.read(
        lambda connection: (
            progress.problem_counts(connection, campaign.id),
            progress.certainty(connection, campaign.id),
            progress.job_counts(database, connection, campaign.id),
        )
    )
    heading = {
        "campaign": campaign.id,
        "name": campaign.name,
        "state": str(campaign.stage),
        "complete": campaign.stage == Stage.COMPLETE,
        "certainty": str(certainty),
        "jobs": jobs,
    }
    positions = range(sum(counts.values()))[
        slice(chosen.start, chosen.stop) if chosen else slice(None)
    ]
    return Document(heading, len(positions), lambda: answers_so_far(database, campaign, positions))


def dry_run_document(database: Database, problems: Sequence[Problem], limits: Limits) -> Document:
    survey = Survey(database, limits)
    entries = list(zip(problems, survey.walk(problems), strict=True))
    proved = all(solved.certainty == Certainty.PROVED for _, solved in entries)
    heading = {
        "campaign": None,
        "dry_run": True,
        "complete": not survey.missing,
        "certainty": str(Certainty.PROVED if proved else Certainty.PROBABILISTIC),
        "jobs": {"stored": len(survey.stored), "pending": len(survey.missing)},
        "estimates": [
            {
                "problem": j,
                "title": problem.title,
                "candidates": size,
                "beyond_reach": size >= sizes.BEYOND_REACH,
            }
            for j, (problem, solved) in enumerate(entries)
            if not solved.complete and (size := sizes.of_problem(problem)) is not None
        ],
    }
    return Document(heading, len(entries), lambda: entries)


def json_pieces(heading: Json, **lists: Iterable[Json]) -> Iterator[str]:
    """One JSON object, in pieces, so that its lists are never in memory whole."""
    yield json.dumps(heading)[:-1]
    for key, items in lists.items():
        yield f", {json.dumps(key)}: ["
        for j, item in enumerate(items):
            yield ("," if j else "") + "\n" + json.dumps(item)
        yield "]"
    yield "}\n"
