"""A campaign with its answers, for reports and exports. Problems are read a page at a time."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import msgspec

from darboux.scheduler.survey import Survey, answers_so_far
from darboux.storage import campaigns, progress
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database
from darboux.storage.progress import Standing
from darboux.tasks.core.data import Json, Shown
from darboux.tasks.core.jobs import Certainty, Limits
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.questions import Question
from darboux.tasks.core.wording import readable, shortened
from darboux.tasks.errors import NotFoundError


class Estimate(Shown, frozen=True):
    """How large a problem is that has not been solved yet."""

    problem: int
    title: str
    candidates: float  # of its search for spectra; 0 if it has none
    beyond_reach: bool
    cause: str
    advice: str

    @property
    def warning(self) -> str:
        return f"Beyond reach: {shortened(readable(self.title), 80)}. {self.cause} {self.advice}"


def estimates(problems: Iterable[tuple[int, Question]], sized: bool = False) -> Iterator[Estimate]:
    """Of those of which a count has something to say. See `Question.reach`."""
    for position, question in problems:
        if (r := question.reach(sized)) and (r.beyond or r.candidates is not None):
            yield Estimate(position, question.title, r.candidates or 0, r.beyond, r.cause, r.advice)


class DryRun(Standing, frozen=True):
    """The heading of a campaign that was not recorded."""

    estimates: list[Estimate]
    dry_run: bool = True


@dataclass(frozen=True)
class Document:
    """A campaign, or some of its problems."""

    heading: Standing
    count: int
    solved: Callable[[], Iterable[AnySolved]]
    has_time_limit: bool = True  # else a job that ran out of time needs no higher one

    def problems(self) -> Iterator[Json]:
        return (solved.to_json() for solved in self.solved())

    def trees(self) -> Iterator[Json]:
        for solved in self.solved():
            yield msgspec.to_builtins(solved.tree) | {"label": solved.question.title}

    def kept(self) -> "Document":
        """Read once, for a caller that goes through a few problems more than once."""
        solved = list(self.solved())
        return replace(self, count=len(solved), solved=lambda: solved)


def campaign_document(
    database: Database, campaign: CampaignRecord, problem: int | None = None
) -> Document:
    """All problems of a campaign as far as they have come, or the one at a position."""
    heading, size = progress.standing(database, campaign)
    positions = range(size)
    if problem is not None:
        if problem not in positions:
            raise NotFoundError(
                f"campaign {campaign.id} has no problem {problem}: they are counted from 0"
            )
        positions = range(problem, problem + 1)
    solved = functools.partial(answers_so_far, database, campaign, positions)
    return Document(heading, len(positions), solved, campaign.limits.seconds is not None)


def find_document(
    database: Database, campaign: int | str | None, problem: int | None = None
) -> Document:
    """The same for a campaign's id or name; by default the latest."""
    return campaign_document(database, campaigns.find(database, campaign), problem)


def dry_run_document(database: Database, questions: Sequence[Question], limits: Limits) -> Document:
    """What the stored results give of some questions, with estimates for the rest."""
    survey = Survey(database, limits)
    solved = list(survey.walk(enumerate(questions)))
    proved = all(entry.certainty == Certainty.PROVED for entry in solved)
    unsolved = ((entry.position, entry.question) for entry in solved if not entry.complete)
    heading = DryRun(
        campaign=None,
        name=None,
        state=str(Stage.PENDING if survey.missing else Stage.COMPLETE),
        complete=not survey.missing,
        certainty=str(Certainty.PROVED if proved else Certainty.PROBABILISTIC),
        jobs={"stored": len(survey.stored), "pending": len(survey.missing)},
        outdated=None,
        open_problems=sum(entry.is_open for entry in solved),
        estimates=list(estimates(unsolved, sized=True)),
    )
    return Document(heading, len(solved), lambda: solved)
