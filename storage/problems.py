"""Searching the problems of all campaigns, whatever their methods."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.campaigns import IS_COMPLETE, OUTDATED_BY
from darboux.storage.database import Database
from darboux.storage.schema import cases, integrals, problems
from darboux.storage.strata import Filter
from darboux.tasks.core.data import Formula, Json, Shown

_KEY = (problems.c.campaign, problems.c.problem)
_SHOWN = ("kind", "title", "label", "state", "certainty", "verdict", "bound")


class Summary(Shown, frozen=True):
    """A problem as a list of problems shows it."""

    campaign: int
    problem: int
    kind: str
    title: str  # its first 200 characters
    label: str | None
    state: str
    certainty: str | None
    verdict: str | None
    bound: str | None  # of the search on which the verdict rests
    integrals: list[Formula]  # of its own system; those of normal forms are with their strata
    cases: int  # how many its answer has; an integral may then hold in one of them only
    outdated: str | None  # the faulty release on which it rests, if any


def _conditions(wanted: Filter) -> list[sa.ColumnElement[bool]]:
    found = wanted.of_problems()
    if wanted.degrees:
        found.append(problems.c.subject_degree.in_(wanted.degrees))
    for name in ("verdict", "certainty", "campaign"):
        if (value := getattr(wanted, name)) is not None:
            found.append(problems.c[name] == value)
    return found


def search(
    database: Database, wanted: Filter, limit: int | None = None, offset: int = 0
) -> tuple[list[Summary], int]:
    """Those that match, and how many there are whatever the limit.

    The result of a sweep or a family is its strata. So it is listed here only if it is asked for
    by its kind, by its title, or by a verdict that no stratum has.
    """
    conditions = _conditions(wanted)
    if not (wanted.kind or wanted.title or wanted.verdict not in (None, "open", "integrable")):
        conditions.append(problems.c.criteria.is_(None))

    def work(connection: Connection) -> tuple[list[Summary], int]:
        count = sa.select(sa.func.count()).select_from(problems).where(*conditions)
        total = connection.execute(count).scalar_one()
        return _summaries(connection, conditions, limit, offset) if total else [], total

    return ([], 0) if wanted.is_about_strata else database.read(work)


def of_campaign(database: Database, campaign: int, first: int, count: int) -> list[Summary]:
    conditions = [problems.c.campaign == campaign, problems.c.problem >= first]
    return database.read(lambda connection: _summaries(connection, conditions, count, 0))


def _summaries(
    connection: Connection, conditions: list[sa.ColumnElement[bool]], limit: int | None, offset: int
) -> list[Summary]:
    columns = (
        sa.func.substr(c, 1, 200).label("title") if c.name == "title" else c
        for c in problems.c[_SHOWN]
    )
    its_cases = sa.select(sa.func.count()).where(*(cases.c[key.name] == key for key in _KEY))
    derived = its_cases.scalar_subquery().label("cases"), OUTDATED_BY.label("outdated")
    query = sa.select(*_KEY, *columns, *derived).where(*conditions).order_by(*_KEY)
    query = query.limit(limit).offset(offset)
    chosen = query.with_only_columns(*_KEY).subquery()
    same = [integrals.c[column.name] == column for column in chosen.c]
    own = (
        sa.select(integrals.c.campaign, integrals.c.problem, integrals.c.formula)
        .select_from(chosen.join(integrals, sa.and_(*same)))
        .where(integrals.c.stratum.is_(None))
        .order_by(integrals.c.integral)
    )
    formulas = defaultdict[tuple[Any, ...], list[str]](list)
    for row in connection.execute(own):
        formulas[row[:2]].append(row.formula)
    return [
        Summary(**row._asdict(), integrals=formulas[row[:2]]) for row in connection.execute(query)
    ]


@dataclass(frozen=True)
class StoredRow:
    """A problem with its question and its answer as JSON. An unfinished one has no answer here."""

    place: tuple[int, int]  # its campaign, and its position there
    kind: str
    title: str
    degree: int | None  # None unless it is about potentials of one degree
    question: Json
    answer: Json | None
    certainty: str | None
    outdated: str | None  # the release that computed it, if a fault of that may have touched it

    @property
    def is_sweep(self) -> bool:
        """Whether it is about a whole class of potentials, and so has no formula."""
        return not (self.question.get("text") or self.question.get("general"))


def about(
    database: Database, wanted: Filter, kinds: Sequence[str], degree: int | None
) -> list[StoredRow]:
    """The problems of these kinds that match, but for those about another degree."""
    c = problems.c
    conditions = [*_conditions(replace(wanted, degrees=())), c.kind.in_(kinds)]
    if degree is not None:
        conditions.append(sa.func.coalesce(c.subject_degree, degree) == degree)
    answer = sa.case((IS_COMPLETE, c.answer))
    columns = (c.kind, c.title, c.subject_degree, c.arguments, answer, c.certainty, OUTDATED_BY)
    query = sa.select(*_KEY, *columns).where(*conditions).order_by(*_KEY)
    return [
        StoredRow(row[:2], *row[2:5], json.loads(row[5]), json.loads(row[6] or "null"), *row[7:])
        for row in database.read(lambda connection: connection.execute(query).all())
    ]
