"""A campaign's rows as they are, however damaged, and how they differ from what they should be."""

import functools
import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.answers import PARTS, read_problem, rows_of
from darboux.storage.campaigns import Stage, batches, digest_of, question_columns, read_question
from darboux.storage.database import Database
from darboux.storage.schema import campaign_jobs, campaigns, jobs, problems
from darboux.tasks.core.data import Json
from darboux.tasks.core.jobs import AnyJob, State
from darboux.tasks.core.method import AnySolved, read_answer
from darboux.tasks.core.questions import Question
from darboux.tasks.version import VERSION

_VIEWS = {"stratum_rows": "strata"}


@dataclass(frozen=True)
class AsStored:
    """All rows of one problem, by their tables."""

    position: int
    rows: Mapping[sa.Table, Sequence[Json]]

    @property
    def is_complete(self) -> bool:
        """Whether its own row says so."""
        return bool(self.rows[problems][0]["state"] == Stage.COMPLETE)

    @property
    def archived_by(self) -> str | None:
        """The other release that answered it, if one did."""
        (row,) = self.rows[problems]
        is_own = row["state"] == Stage.PENDING or row["computed_by"] == VERSION
        return None if is_own else row["computed_by"]

    def solved(self) -> AnySolved | None:
        return read_problem(SimpleNamespace(**self.rows[problems][0])).solved

    def question(self) -> Question:
        (row,) = self.rows[problems]
        return read_question(row["kind"], row["arguments"])


def problems_as_stored(database: Database, campaign: int) -> Iterator[AsStored]:
    for (position,) in database.rows(_of_problems(campaign, "problem")):
        yield database.read(functools.partial(_read, campaign=campaign, position=position))


def _of_problems(campaign: int, *columns: str) -> sa.Select[Any]:
    query = sa.select(*problems.c[columns]).where(problems.c.campaign == campaign)
    return query.order_by(problems.c.problem)


def _read(connection: Connection, campaign: int, position: int) -> AsStored:
    rows = {}
    for table in (problems, *PARTS.values()):
        query = sa.select(table).where(table.c.campaign == campaign, table.c.problem == position)
        rows[table] = [dict(row) for row in connection.execute(query).mappings()]
    return AsStored(position, rows)


def faults_of_campaign(database: Database, campaign: int) -> Iterator[str]:
    """Problems that are not as they were submitted, and a state that they do not bear out."""
    (own,) = database.rows(sa.select(campaigns).where(campaigns.c.campaign == campaign))
    states = dict(database.rows(_of_problems(campaign, "problem", "state")))
    submitted = set(range(own.problem_count or 1))
    for positions, fault in (
        (submitted - states.keys(), "are missing"),
        (states.keys() - submitted, "were never submitted"),
    ):
        if positions:
            listed = ", ".join(map(str, sorted(positions)[:10])) + ", …" * (len(positions) > 10)
            yield f"it has {len(submitted):,} problems, and these {fault}: {listed}"
    questions = database.rows(_of_problems(campaign, "kind", "arguments"))
    if submitted == states.keys() and own.problem_digest != digest_of(questions):
        yield "its problems are not those that were submitted, or not in that order"
    if own.state == Stage.COMPLETE and set(states.values()) - {Stage.COMPLETE}:
        yield "it is marked complete, but some of its problems are not"
    for table in PARTS.values():
        owners = sa.select(table.c.problem).where(table.c.campaign == campaign).distinct()
        if (
            strays := {position for (position,) in database.rows(owners)}
            - states.keys()
            - submitted
        ):
            yield f"the view {_view(table)} has rows of a problem {min(strays)}, which it never had"


def _view(table: sa.Table) -> str:
    return _VIEWS.get(table.name, table.name.removesuffix("_rows") + "s")


def faults_of_jobs(
    database: Database, campaign: int | None, done: Sequence[AnyJob]
) -> Iterator[tuple[str, str]]:
    """Finished jobs whose rows describe another job, or that a campaign does not list as done.

    Each fault comes with the key of its job.
    """
    link = (campaign_jobs.c.job == jobs.c.key) & (campaign_jobs.c.campaign == campaign)
    query = sa.select(*jobs.c["key", "kind", "version", "arguments"], campaign_jobs.c.state)
    query = query.outerjoin(campaign_jobs, link)
    by_key = {job.key: job for job in done}
    found = (database.rows(query.where(jobs.c.key.in_(keys))) for keys in batches(by_key))
    for key, kind, version, arguments, state in itertools.chain.from_iterable(found):
        job = by_key[key]
        if (kind, version, arguments) != (job.kind.name, job.kind.version, job.text):
            yield key, "its key is not the hash of its kind, version and arguments"
        if campaign is not None and state != State.DONE:
            yield key, "an answer rests on it, but the campaign does not list it as done"


def jobs_of(database: Database, campaign: int) -> set[str]:
    """The keys of the jobs that a campaign has asked for."""
    query = sa.select(campaign_jobs.c.job).where(campaign_jobs.c.campaign == campaign)
    return {key for (key,) in database.rows(query)}


def differences(stored: AsStored, solved: AnySolved) -> Iterator[tuple[str, list[str], str]]:
    """Each row that `solved` does not give: its view, its key in the problem, and the fault."""
    source = "the stored answer gives" if stored.archived_by else "the jobs give"
    (own,) = stored.rows[problems]
    if own["state"] == Stage.PENDING:
        yield "problems", [], "it is still pending"
        return
    expected = rows_of(solved)
    expected[problems][0] |= question_columns(stored.question())
    # Another release may have written other keys, so JSON is compared as values and not as text.
    del expected[problems][0]["arguments"]
    if stored.archived_by and own["bound"] is None:  # not every release noted how far it searched
        del expected[problems][0]["bound"]
    answer, undecided = read_answer(solved.method, json.loads(own["answer"]))
    if (answer, undecided) == (solved.answer, list(solved.undecided)):
        del expected[problems][0]["answer"]
    if _sorted_tree(own["tree"]) == _sorted_tree(expected[problems][0]["tree"]):
        del expected[problems][0]["tree"]
    for table, rows in stored.rows.items():
        names = table.primary_key.columns.keys()[2:]
        ours, theirs = (
            {tuple(row[n] for n in names): row for row in side} for side in (expected[table], rows)
        )
        for key in sorted({*ours, *theirs}, key=str):
            if key not in ours or key not in theirs:
                fault = "it is missing" if key in ours else f"it is not among those that {source}"
            elif changed := [
                c for c, value in ours[key].items() if _differs(c, value, theirs[key][c])
            ]:
                fault = f"its {' and '.join(changed)} is not what {source}"
            else:
                continue
            place = [f"{name} {value}" for name, value in zip(names, key, strict=True)]
            yield _view(table), place, fault


def _sorted_tree(text: str) -> object:
    """Branches that run side by side begin in any order."""
    return json.loads(
        text, object_hook=lambda node: node | {"children": sorted(node["children"], key=str)}
    )


def _differs(column: str, expected: object, stored: object) -> bool:
    # Another campaign may have proved a job since: the weaker label stays true.
    return expected != stored and (column, stored) != ("certainty", "probabilistic")
