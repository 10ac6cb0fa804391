"""Campaigns: recording, finding, reopening, cancelling and closing them."""

import hashlib
import itertools
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.database import Database
from darboux.storage.schema import campaign_jobs, campaigns, problems
from darboux.tasks import registry
from darboux.tasks.core.data import Json, canonical
from darboux.tasks.core.jobs import Certainty, Limits, State
from darboux.tasks.core.questions import Question
from darboux.tasks.core.wording import is_one_line
from darboux.tasks.errors import NotFoundError
from darboux.tasks.version import FAULTY_RELEASES, SPARED_KINDS, VERSION

T = TypeVar("T")
BATCH = 500  # rows in one statement


class Stage(StrEnum):
    """Where a campaign or a problem stands."""

    PENDING = "pending"  # recorded, running or interrupted
    COMPLETE = "complete"
    INCOMPLETE = "incomplete"  # worked off, but some jobs failed or went over a limit
    CANCELLED = "cancelled"


# Conditions on the row of a problem.
IS_PENDING = problems.c.state == Stage.PENDING.value
IS_COMPLETE = problems.c.state == Stage.COMPLETE.value
# An archive is what another release left: its answer is shown as it is,
# and its plan is never driven again.
IS_ARCHIVED = sa.func.coalesce(problems.c.computed_by, VERSION) != VERSION
# The faulty release that computed or read it, or null: see `Inherited.outdated`.
OUTDATED_BY = sa.case(
    (problems.c.kind.in_(SPARED_KINDS), sa.null()),
    *((by.in_(FAULTY_RELEASES), by) for by in problems.c["computed_by", "read_by"]),
).cast(sa.Text)
IS_OUTDATED = OUTDATED_BY.is_not(None)


@dataclass(frozen=True)
class CampaignRecord:
    """A campaign's own row: its state, and how it is to be run."""

    id: int
    name: str | None
    stage: Stage
    priority: int
    cluster: Json
    limits: Limits


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(itertools.islice(iterator, size)):
        yield batch


def _record(row: sa.Row[Any]) -> CampaignRecord:
    limits = Limits(
        row.job_time, row.job_memory, row.retries, row.proof, row.settle and json.loads(row.settle)
    )
    cluster = json.loads(row.cluster)
    return CampaignRecord(row.campaign, row.name, Stage(row.state), row.priority, cluster, limits)


def _limit_columns(limits: Limits) -> Json:
    return {
        "job_time": limits.seconds,
        "job_memory": limits.memory,
        "retries": limits.retries,
        "proof": limits.proof,
        "settle": limits.bounds and canonical(limits.bounds),
    }


def question_columns(question: Question) -> Json:
    """What the row of a problem holds before any job has run."""
    covered = question.coverage()
    return {
        "kind": question.kind,
        "title": question.title,
        "label": question.label,
        "arguments": canonical(question),
        "degree": covered.degree if covered.criteria else None,
        "subject_degree": covered.degree,
        "criteria": covered.criteria and ",".join(covered.criteria),
        "sweep": covered.sweep,
    }


def read_question(kind: str, arguments: str) -> Question:
    question: Question = registry.method(kind).question.from_json(json.loads(arguments))
    return question


def digest_of(questions: Iterable[tuple[str, str]]) -> str:
    """A checksum of the kinds and the stored arguments of a campaign's problems, in their order."""
    digest = hashlib.sha256()
    for kind, arguments in questions:
        digest.update(f"{kind}\n{arguments}\n".encode())
    return digest.hexdigest()


def _utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def _add(
    connection: Connection,
    name: str | None,
    priority: int,
    cluster: Json,
    limits: Limits,
    **columns: object,
) -> int:
    """The row of a new campaign. Returns its id."""
    number = 1 + (connection.scalar(sa.select(sa.func.max(campaigns.c.campaign))) or 0)
    connection.execute(
        campaigns.insert().values(
            campaign=number,
            name=name,
            state=Stage.PENDING.value,
            priority=priority,
            cluster=canonical(cluster),
            darboux_version=VERSION,
            submitted_at=_utc_now(),
            **_limit_columns(limits),
            **columns,
        )
    )
    return number


def _change(connection: Connection, number: int, **columns: object) -> None:
    connection.execute(campaigns.update().where(campaigns.c.campaign == number).values(columns))


def submit(
    database: Database,
    listed: Sequence[Question],
    name: str | None,
    limits: Limits,
    cluster: Json,
    priority: int = 0,
) -> CampaignRecord:
    """Record a campaign, whole or not at all."""

    def work(connection: Connection) -> int:
        number = _add(connection, name, priority, cluster, limits, problem_count=len(listed))
        written: list[tuple[str, str]] = []
        for batch in batches(enumerate(listed)):
            rows = [question_columns(question) | {"problem": j} for j, question in batch]
            written += [(str(row["kind"]), str(row["arguments"])) for row in rows]
            new = {"campaign": number, "state": Stage.PENDING.value, "read_by": VERSION}
            connection.execute(problems.insert().values(new), rows)
        _change(connection, number, problem_digest=digest_of(written))
        return number

    number = database.write(work, repeatable=False)
    return CampaignRecord(number, name, Stage.PENDING, priority, cluster, limits)


def find(database: Database, wanted: int | str | None) -> CampaignRecord:
    """By id, or the latest of a name, or the latest of all."""
    query = sa.select(campaigns).order_by(campaigns.c.campaign.desc()).limit(1)
    text = str(wanted)
    if text.isascii() and text.isdigit():
        query = query.where(campaigns.c.campaign == (int(text) if len(text) < 10 else 0))
    elif wanted is not None:
        query = query.where(campaigns.c.name == text if is_one_line(text) else sa.false())
    if rows := database.rows(query):
        return _record(rows[0])
    which = "no campaign" if wanted is None else f"no campaign {text!r}"
    raise NotFoundError(f"there is {which} in the store {database.location}")


def listing(database: Database, stage: Stage | None = None) -> list[CampaignRecord]:
    query = sa.select(campaigns).order_by(campaigns.c.campaign)
    if stage is not None:
        query = query.where(campaigns.c.state == stage.value)
    return list(map(_record, database.rows(query)))


def _takes_bounds() -> sa.ColumnElement[bool]:
    kinds = [k for k in registry.problem_kinds() if registry.method(k).question.takes_bounds]
    return problems.c.kind.in_(kinds)


def can_be_settled(database: Database, number: int) -> bool:
    """Whether new bounds apply to any of its problems."""
    found = sa.select(problems.c.problem).where(problems.c.campaign == number, _takes_bounds())
    return bool(database.rows(found.limit(1)))


def reopen(
    database: Database, number: int, limits: Limits, cluster: Json, retry: bool = False
) -> CampaignRecord:
    """Make what is unfinished pending again, under new limits.

    A complete answer of another release is never replaced, since its jobs may not be at hand to
    give it again. If one would have to be, a new campaign gets the questions, and is returned.
    """
    old, mine = find(database, number), problems.c.campaign == number
    stale = ~IS_COMPLETE
    if limits.bounds != old.limits.bounds:
        stale |= _takes_bounds()
    if limits.proof:
        stale |= problems.c.certainty != Certainty.PROVED.value
    if retry and old.stage == Stage.COMPLETE:
        stale |= IS_ARCHIVED & IS_OUTDATED

    archived = sa.select(problems.c.problem).where(mine, stale, IS_ARCHIVED).limit(1)
    if database.rows(archived.where(IS_COMPLETE)):
        new = database.write(lambda c: _ask_again(c, old, limits, cluster), repeatable=False)
        return find(database, new)

    def work(connection: Connection) -> None:
        # The limits that another release's jobs went over say nothing of today's.
        _try_again(connection, number, limits, retry or bool(connection.execute(archived).all()))
        pending = {"state": Stage.PENDING.value}
        closed = problems.update().where(mine, stale, ~IS_PENDING)
        connection.execute(closed.values(pending))
        changes = _limit_columns(limits) | {"cluster": canonical(cluster)}
        if _has_problems(connection, number, Stage.PENDING):
            changes |= pending | {"finished_at": None}
        _change(connection, number, **changes)

    database.write(work)
    return find(database, number)


def _try_again(connection: Connection, number: int, limits: Limits, retry: bool) -> None:
    """A job that went over the campaign's limit is tried again only under a higher one, or with
    `retry`: else each resumption would first spend that limit again on every such job. One that
    failed, or ran out of a budget of its own, is always tried again."""
    link = campaign_jobs.c
    again = [link.state == State.FAILED.value]
    for state, bound in ((State.TIME_LIMIT, limits.seconds), (State.MEMORY_LIMIT, limits.memory)):
        raised = sa.true() if retry or bound is None else sa.func.coalesce(link.bound, 0) < bound
        again.append((link.state == state.value) & raised)
    connection.execute(
        campaign_jobs.update()
        .where(link.campaign == number, sa.or_(*again))
        .values(state=State.PENDING.value, cause=None, bound=None)
    )


def _ask_again(connection: Connection, old: CampaignRecord, limits: Limits, cluster: Json) -> int:
    """A new campaign of the same name with the same questions. Returns its id."""
    kept = sa.select(*campaigns.c["problem_count", "problem_digest", "inputs"])
    own = connection.execute(kept.where(campaigns.c.campaign == old.id)).mappings().one()
    number = _add(connection, old.name, old.priority, cluster, limits, **own)
    described = ("degree", "subject_degree", "criteria", "sweep")
    asked = ("problem", "kind", "title", "label", "arguments", "read_by", *described)
    rows = sa.select(sa.literal(number), sa.literal(Stage.PENDING.value), *problems.c[asked])
    connection.execute(
        problems.insert().from_select(
            ("campaign", "state", *asked), rows.where(problems.c.campaign == old.id)
        )
    )
    return number


def outdated_by(connection: Connection, number: int) -> str | None:
    """The faulty release on which some of a campaign's answers rest, if any."""
    answered = sa.select(OUTDATED_BY).where(problems.c.campaign == number, ~IS_PENDING)
    return connection.scalar(answered.where(IS_OUTDATED).limit(1))


def note_inputs(database: Database, number: int, paths: Sequence[str]) -> None:
    """Add to the files that a campaign was read from. Each is also noted as seen from a SQLite
    store's folder, which may be moved with them."""
    own = campaigns.c.campaign == number
    paths = [*paths, *(os.path.relpath(path, _folder(database)) for path in paths)]

    def work(connection: Connection) -> None:
        known = json.loads(connection.scalar(sa.select(campaigns.c.inputs).where(own)) or "[]")
        _change(connection, number, inputs=json.dumps(sorted({*known, *paths})))

    if paths:
        database.write(work)


def inputs(database: Database) -> list[tuple[int, Path]]:
    """The files that the campaigns were read from, each with its campaign."""
    query = sa.select(*campaigns.c["campaign", "inputs"]).where(campaigns.c.inputs.is_not(None))
    rows, folder = database.rows(query), _folder(database)
    return [(number, folder / path) for number, listed in rows for path in json.loads(listed)]


def _folder(database: Database) -> Path:
    return (database.location.path or Path("/")).resolve().parent


def cancel(database: Database, number: int) -> CampaignRecord:
    change = campaigns.update().where(
        campaigns.c.campaign == number, campaigns.c.state == Stage.PENDING.value
    )
    database.write(lambda c: c.execute(change.values(state=Stage.CANCELLED.value)).close())
    return find(database, number)


def conclude(database: Database, number: int) -> bool:
    """Close a campaign, unless a problem is pending. Completeness is read off the problems."""

    def work(connection: Connection) -> bool:
        if _has_problems(connection, number, Stage.PENDING):
            return False
        complete = not _has_problems(connection, number, Stage.INCOMPLETE)
        stage = Stage.COMPLETE if complete else Stage.INCOMPLETE
        _change(connection, number, state=stage.value, finished_at=_utc_now())
        # Jobs that an older algorithm or a partial answer asked for, and nothing needs now.
        link = campaign_jobs.c
        unneeded = link.state != State.DONE.value if complete else link.state == State.PENDING.value
        connection.execute(campaign_jobs.delete().where(link.campaign == number, unneeded))
        return True

    return database.write(work)


def _has_problems(connection: Connection, number: int, stage: Stage) -> bool:
    found = sa.exists().where(problems.c.campaign == number, problems.c.state == stage.value)
    return bool(connection.scalar(sa.select(found)))


def pending_problems(database: Database, number: int, after: int) -> list[tuple[int, Question]]:
    """The next batch, with their positions."""
    query = sa.select(*problems.c["problem", "kind", "arguments"]).order_by(problems.c.problem)
    query = query.where(
        problems.c.campaign == number, IS_PENDING, problems.c.problem > after
    ).limit(BATCH)
    return [(r.problem, read_question(r.kind, r.arguments)) for r in database.rows(query)]
