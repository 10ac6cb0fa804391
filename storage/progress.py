"""How far a campaign has come: counts of its jobs, the slowest, and the failures by cause."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.campaigns import CampaignRecord, Stage, find, listing, outdated_by
from darboux.storage.database import Database
from darboux.storage.leases import live_tokens
from darboux.storage.open_answers import open_count
from darboux.storage.schema import campaign_jobs, campaigns, jobs, problems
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


class Work(Shown, frozen=True):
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


class Status(Shown, frozen=True):
    """How far a campaign has come."""

    campaign: int
    name: str | None
    title: str | None  # of its first problem
    label: str | None  # the name in that title
    state: str
    complete: bool
    certainty: str
    open_problems: int  # how many of the complete ones leave a part of their question open
    outdated: str | None  # the faulty release on which some of its answers rest, if any
    priority: int
    problems: dict[str, int]  # how many are in each state
    jobs: dict[str, int]
    slowest: list[SlowJob]
    failures: list[Failure]
    work: Work


def job_counts(database: Database, connection: Connection, campaign: int) -> dict[str, int]:
    link = campaign_jobs.c
    query = sa.select(link.state, link.reused, sa.func.count()).where(link.campaign == campaign)
    counts: Counter[str] = Counter()
    for state, reused, count in connection.execute(query.group_by(link.state, link.reused)):
        counts[state if state in (State.DONE, State.PENDING) else "failed"] += count
        counts["reused"] += count * reused
    counts["running"] = len(_running(database, connection, campaign))
    counts["pending"] -= counts["running"]
    return {name: counts[name] for name in ("done", "reused", "pending", "running", "failed")}


def _running(database: Database, connection: Connection, campaign: int) -> Sequence[Any]:
    waited_for = sa.exists().where(
        campaign_jobs.c.campaign == campaign,
        campaign_jobs.c.job == jobs.c.key,
        campaign_jobs.c.state == State.PENDING.value,
    )
    alive = jobs.c.lease.in_(live_tokens(database, connection))
    has_begun = jobs.c.started.is_not(None)  # jobs are claimed ahead, and then wait for a worker
    return connection.execute(
        sa.select(jobs.c.kind, jobs.c.label, jobs.c.started).where(alive, has_begun, waited_for)
    ).all()


def problem_counts(connection: Connection, campaign: int) -> dict[str, int]:
    query = sa.select(problems.c.state, sa.func.count()).where(problems.c.campaign == campaign)
    counts = dict(connection.execute(query.group_by(problems.c.state)).all())
    return {str(s): counts.get(s, 0) for s in (Stage.COMPLETE, Stage.INCOMPLETE, Stage.PENDING)}


def submitted(connection: Connection, campaign: int) -> int:
    """How many problems a campaign was given. A damaged store may hold fewer."""
    query = sa.select(campaigns.c.problem_count).where(campaigns.c.campaign == campaign)
    return connection.scalar(query) or 0


def certainty(connection: Connection, campaign: int) -> Certainty:
    """That of the weakest answer, and while problems are pending, of the weakest result so far."""
    weak = Certainty.PROBABILISTIC
    mine = problems.c.campaign == campaign
    answered = sa.exists().where(
        mine, problems.c.certainty == weak.value, problems.c.state != Stage.PENDING.value
    )
    link = campaign_jobs.c
    so_far = (
        sa.exists()
        .select_from(_OWN)
        .where(
            link.campaign == campaign,
            link.state == State.DONE.value,
            jobs.c.certainty == weak.value,
        )
    )
    pending = sa.exists().where(mine, problems.c.state == Stage.PENDING.value)
    found = connection.scalar(sa.select(answered)) or (
        connection.scalar(sa.select(pending)) and connection.scalar(sa.select(so_far))
    )
    return weak if found else Certainty.PROVED


def statuses(database: Database, wanted: int | str | None) -> list[Status]:
    """Of one campaign, or of all."""
    chosen = listing(database) if wanted is None else [find(database, wanted)]
    return [status(database, campaign) for campaign in chosen]


def status(database: Database, campaign: CampaignRecord) -> Status:
    return database.read(lambda connection: _status(database, connection, campaign))


def _status(database: Database, connection: Connection, campaign: CampaignRecord) -> Status:
    link, now = campaign_jobs.c, database.now(connection)
    longest = (
        sa.select(link.job, link.seconds)
        .where(link.campaign == campaign.id, link.state == State.DONE.value)
        .order_by(link.seconds.desc())
        .limit(_SHOWN)
        .subquery()
    )
    done = sa.select(jobs.c.kind, jobs.c.label, longest.c.seconds).join(
        longest, longest.c.job == jobs.c.key
    )
    slowest = [
        (now - row.started, row, True) for row in _running(database, connection, campaign.id)
    ]
    slowest += [(row.seconds, row, False) for row in connection.execute(done)]
    at_work = campaign.stage == Stage.PENDING and live_tokens(database, connection, campaign.id)
    first = sa.select(problems.c.title, problems.c.label).where(
        problems.c.campaign == campaign.id, problems.c.problem == 0
    )
    title, label = connection.execute(first).first() or (None, None)
    return Status(
        campaign=campaign.id,
        name=campaign.name,
        title=title,
        label=label,
        state="running" if at_work else str(campaign.stage),
        complete=campaign.stage == Stage.COMPLETE,
        certainty=str(certainty(connection, campaign.id)),
        open_problems=open_count(connection, campaign.id),
        outdated=outdated_by(connection, campaign.id),
        priority=campaign.priority,
        problems=problem_counts(connection, campaign.id),
        jobs=job_counts(database, connection, campaign.id),
        slowest=[
            SlowJob(row.kind, row.label, round(seconds, 3), is_running)
            for seconds, row, is_running in sorted(slowest, key=lambda entry: -entry[0])[:_SHOWN]
        ],
        failures=_failures(connection, campaign.id),
        work=_work(connection, campaign.id),
    )


def _work(connection: Connection, campaign: int) -> Work:
    link = campaign_jobs.c
    total, slowest, chain = connection.execute(
        sa.select(
            sa.func.sum(link.seconds), sa.func.max(link.seconds), sa.func.max(link.bound)
        ).where(link.campaign == campaign, link.state == State.DONE.value)
    ).one()
    if chain is None:
        return Work(round(total or 0.0, 3), None, None)
    chain = min(total, max(slowest, chain))  # a chain may meet a shared job twice
    return Work(round(total, 3), round(chain, 3), usable_workers(total, chain))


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
