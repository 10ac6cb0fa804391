"""How far a campaign has come: counts of its jobs, the slowest, and the failures by cause."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from msgspec.structs import asdict
from sqlalchemy import Connection

from darboux.storage.campaigns import (
    IS_COMPLETE,
    IS_PENDING,
    CampaignRecord,
    Stage,
    find,
    listing,
    outdated_by,
)
from darboux.storage.database import Database, now
from darboux.storage.leases import live_tokens
from darboux.storage.schema import campaign_jobs, campaigns, cases, jobs, normal_forms, problems
from darboux.tasks.core.blocks import OPEN_VERDICTS
from darboux.tasks.core.data import Shown
from darboux.tasks.core.jobs import Certainty, State

_SHOWN = 5
_UNFINISHED = [str(state) for state in (State.TIME_LIMIT, State.MEMORY_LIMIT, State.FAILED)]
_OWN = campaign_jobs.join(jobs)


class SlowJob(Shown, frozen=True):
    """One of the jobs of a campaign that took longest, or have run longest so far."""

    kind: str
    job: str  # its label
    seconds: float
    running: bool


class Failure(Shown, frozen=True):
    """The jobs that failed, or went over a limit, for one cause."""

    state: str
    cause: str | None
    jobs: int
    example: str


class WorkDone(Shown, frozen=True):
    """The jobs that are done, reused ones too. Before release 0.4 no chain was recorded."""

    seconds: float  # of all together
    longest_chain: float | None  # seconds of jobs that each need the result of the one before
    usable_workers: int | None


def usable_workers(work: float, chain: float) -> int:
    """With so many, a campaign takes at most twice as long as with any number.

    >>> usable_workers(work=2040, chain=420)
    5
    """
    return max(1, math.ceil(round(work / chain, 6))) if chain else 1


class Standing(Shown, frozen=True):
    """What every document about a campaign says of it, beside its problems."""

    campaign: int | None  # None for a dry run
    name: str | None
    state: str
    complete: bool
    certainty: str
    jobs: dict[str, int]
    outdated: str | None  # the faulty release on which some of its answers rest, if any
    open_problems: int  # how many of the complete ones leave a part of their question open


class Status(Standing, frozen=True):
    """How far a campaign has come."""

    campaign: int
    title: str | None  # of its first problem
    label: str | None  # the name in that title
    priority: int
    problems: dict[str, int]  # how many are in each state
    slowest: list[SlowJob]
    failures: list[Failure]
    work: WorkDone


def standing(database: Database, campaign: CampaignRecord) -> tuple[Standing, int]:
    """With the number of its problems, in which those count that a damaged store has lost."""

    def work(connection: Connection) -> tuple[Standing, int]:
        counts = problem_counts(connection, campaign.id)
        size = max(_submitted(connection, campaign.id), sum(counts.values()))
        return _standing(connection, campaign, counts[Stage.COMPLETE]), size

    return database.read(work)


def _standing(connection: Connection, campaign: CampaignRecord, done: int) -> Standing:
    return Standing(
        campaign=campaign.id,
        name=campaign.name,
        state=str(campaign.stage),
        complete=campaign.stage == Stage.COMPLETE and done >= _submitted(connection, campaign.id),
        certainty=str(_certainty(connection, campaign.id)),
        jobs=_job_counts(connection, campaign.id),
        outdated=outdated_by(connection, campaign.id),
        open_problems=_open_count(connection, campaign.id),
    )


def _job_counts(connection: Connection, campaign: int) -> dict[str, int]:
    link = campaign_jobs.c
    query = sa.select(link.state, link.reused, sa.func.count()).where(link.campaign == campaign)
    counts: Counter[str] = Counter()
    for state, reused, count in connection.execute(query.group_by(link.state, link.reused)):
        counts[state if state in (State.DONE, State.PENDING) else "failed"] += count
        counts["reused"] += count * reused
    counts["running"] = len(_running(connection, campaign))
    counts["pending"] -= counts["running"]
    return {name: counts[name] for name in ("done", "reused", "pending", "running", "failed")}


def _running(connection: Connection, campaign: int) -> Sequence[Any]:
    waited_for = sa.exists().where(
        campaign_jobs.c.campaign == campaign,
        campaign_jobs.c.job == jobs.c.key,
        campaign_jobs.c.state == State.PENDING.value,
    )
    alive = jobs.c.lease.in_(live_tokens(connection))
    has_begun = jobs.c.started.is_not(None)  # jobs are claimed ahead, and then wait for a worker
    return connection.execute(
        sa.select(jobs.c.kind, jobs.c.label, jobs.c.started).where(alive, has_begun, waited_for)
    ).all()


def problem_counts(connection: Connection, campaign: int) -> dict[str, int]:
    query = sa.select(problems.c.state, sa.func.count()).where(problems.c.campaign == campaign)
    counts = dict(connection.execute(query.group_by(problems.c.state)).all())
    return {str(s): counts.get(s, 0) for s in (Stage.COMPLETE, Stage.INCOMPLETE, Stage.PENDING)}


def _submitted(connection: Connection, campaign: int) -> int:
    """How many problems a campaign was given. A damaged store may hold fewer."""
    query = sa.select(campaigns.c.problem_count).where(campaigns.c.campaign == campaign)
    return connection.scalar(query) or 0


def _certainty(connection: Connection, campaign: int) -> Certainty:
    """That of the weakest answer, and while problems are pending, of the weakest result so far."""
    weak, link = Certainty.PROBABILISTIC, campaign_jobs.c
    problem = sa.exists().where(problems.c.campaign == campaign)
    answered = problem.where(problems.c.certainty == weak.value, ~IS_PENDING)
    job = sa.exists().select_from(_OWN).where(link.campaign == campaign)
    so_far = job.where(link.state == State.DONE.value, jobs.c.certainty == weak.value)
    found = connection.scalar(answered.select()) or (
        connection.scalar(problem.where(IS_PENDING).select()) and connection.scalar(so_far.select())
    )
    return weak if found else Certainty.PROVED


def _open_count(connection: Connection, campaign: int) -> int:
    """How many complete problems have an open verdict, case or settled normal form.

    These are the problems whose claim has `left_open`, found without reading any answer.
    """
    case, form, problem = cases.c, normal_forms.c, problems.c
    with_open_part = sa.union(
        sa.select(case.problem).where(case.campaign == campaign, case.verdict == "open"),
        sa.select(form.problem).where(
            form.campaign == campaign, form.verdict == "open", form.reason.is_not(None)
        ),
    )
    query = sa.select(sa.func.count()).where(
        problem.campaign == campaign,
        IS_COMPLETE,
        problem.verdict.in_(list(OPEN_VERDICTS)) | problem.problem.in_(with_open_part),
    )
    return connection.scalar(query) or 0


def statuses(database: Database, wanted: int | str | None) -> list[Status]:
    """Of one campaign, or of all."""
    chosen = listing(database) if wanted is None else [find(database, wanted)]
    return [status(database, campaign) for campaign in chosen]


def status(database: Database, campaign: CampaignRecord) -> Status:
    return database.read(lambda connection: _status(connection, campaign))


def _status(connection: Connection, campaign: CampaignRecord) -> Status:
    counts = problem_counts(connection, campaign.id)
    common = asdict(_standing(connection, campaign, counts[Stage.COMPLETE]))
    if campaign.stage == Stage.PENDING and live_tokens(connection, campaign.id):
        common["state"] = "running"
    first = sa.select(problems.c.title, problems.c.label).where(
        problems.c.campaign == campaign.id, problems.c.problem == 0
    )
    title, label = connection.execute(first).first() or (None, None)
    return Status(
        **common,
        title=title,
        label=label,
        priority=campaign.priority,
        problems=counts,
        slowest=_slowest(connection, campaign.id),
        failures=_failures(connection, campaign.id),
        work=_work(connection, campaign.id),
    )


def _slowest(connection: Connection, campaign: int) -> list[SlowJob]:
    link, time = campaign_jobs.c, now(connection)
    longest = (
        sa.select(link.job, link.seconds)
        .where(link.campaign == campaign, link.state == State.DONE.value)
        .order_by(link.seconds.desc())
        .limit(_SHOWN)
        .subquery()
    )
    done = sa.select(jobs.c.kind, jobs.c.label, longest.c.seconds).join(
        longest, longest.c.job == jobs.c.key
    )
    found = [
        SlowJob(j.kind, j.label, round(time - j.started, 3), True)
        for j in _running(connection, campaign)
    ]
    found += [
        SlowJob(j.kind, j.label, round(j.seconds, 3), False) for j in connection.execute(done)
    ]
    return sorted(found, key=lambda job: -job.seconds)[:_SHOWN]


def _work(connection: Connection, campaign: int) -> WorkDone:
    link = campaign_jobs.c
    total, slowest, chain = connection.execute(
        sa.select(
            sa.func.sum(link.seconds), sa.func.max(link.seconds), sa.func.max(link.bound)
        ).where(link.campaign == campaign, link.state == State.DONE.value)
    ).one()
    if chain is None:
        return WorkDone(round(total or 0.0, 3), None, None)
    chain = min(total, max(slowest, chain))  # a chain may meet a shared job twice
    return WorkDone(round(total, 3), round(chain, 3), usable_workers(total, chain))


def _failures(connection: Connection, campaign: int) -> list[Failure]:
    link = campaign_jobs.c
    query = (
        sa.select(link.state, link.cause, sa.func.count().label("jobs"), sa.func.min(jobs.c.label))
        .select_from(_OWN)
        .where(link.campaign == campaign, link.state.in_(_UNFINISHED))
        .group_by(link.state, link.cause)
        .order_by(sa.desc("jobs"), link.cause)
    )
    return [Failure(*row) for row in connection.execute(query)]
