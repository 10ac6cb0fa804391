"""Searching the strata of all campaigns."""

import functools
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage import schema
from darboux.storage.answers import form_document, stratum_document
from darboux.storage.campaigns import BATCH, Stage
from darboux.storage.database import Database
from darboux.storage.schema import eigenvalues, jobs, normal_forms, problems, strata
from darboux.tasks.errors import NotFoundError
from darboux.tasks.jobs import Json

_KEY = (strata.c.campaign, strata.c.problem, strata.c.stratum)


@dataclass(frozen=True)
class Filter:
    """A stratum matches if it meets all that is given. Rationals are in lowest terms."""

    degrees: tuple[int, ...] = ()  # any of these
    eigenvalues: tuple[str, ...] = ()  # all of these, as often as they are listed
    spectrum: tuple[str, ...] | None = None
    k0: int | None = None
    kinf: int | None = None
    multiplicities: tuple[int, ...] | None = None
    exceptional: bool | None = None
    verdict: str | None = None
    certainty: str | None = None
    campaign: int | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        found: list[sa.ColumnElement[bool]] = (
            [strata.c.degree.in_(self.degrees)] if self.degrees else []
        )
        for name in (
            "spectrum",
            "k0",
            "kinf",
            "multiplicities",
            "exceptional",
            "verdict",
            "certainty",
            "campaign",
        ):
            if (value := getattr(self, name)) is not None:
                found.append(
                    strata.c[name]
                    == (",".join(map(str, value)) if isinstance(value, tuple) else value)
                )
        for value, count in Counter(self.eigenvalues).items():
            having = sa.select(
                eigenvalues.c.campaign, eigenvalues.c.problem, eigenvalues.c.stratum
            ).where(eigenvalues.c.eigenvalue == value, eigenvalues.c.multiplicity >= count)
            found.append(sa.tuple_(*_KEY).in_(having))
        return found


def count(database: Database, wanted: Filter) -> int:
    query = sa.select(sa.func.count()).select_from(strata).where(*wanted.conditions())
    return database.read(lambda connection: connection.execute(query).scalar_one())


def search(
    database: Database, wanted: Filter, limit: int | None = None, offset: int = 0
) -> Iterator[Json]:
    """In the order of campaigns, problems and strata, a page at a time."""
    query = sa.select(strata).where(*wanted.conditions()).order_by(*_KEY)
    rest = query.offset(offset)
    while limit is None or limit > 0:
        size = BATCH if limit is None else min(BATCH, limit)
        page = database.read(functools.partial(_documents, query=rest.limit(size)))
        yield from (document for _, document in page)
        if len(page) < size:
            return
        rest = query.where(sa.tuple_(*_KEY) > page[-1][0])
        limit = None if limit is None else limit - size


def _documents(connection: Connection, query: sa.Select[Any]) -> list[tuple[tuple[int, ...], Json]]:
    documents: dict[tuple[int, ...], Json] = {}
    for row in connection.execute(query):
        where = {
            name: getattr(row, name) for name in ("campaign", "problem", "degree", "certainty")
        }
        identifier = {"id": f"{row.campaign}.{row.problem}.{row.digest}"}
        documents[row.campaign, row.problem, row.stratum] = (
            identifier | where | stratum_document(row)
        )
    chosen = query.with_only_columns(*_KEY).subquery()
    same = [normal_forms.c[column.name] == column for column in chosen.c]
    forms = sa.select(normal_forms).select_from(chosen.join(normal_forms, sa.and_(*same)))
    for row in sorted(connection.execute(forms), key=lambda row: row.normal_form):
        documents[row.campaign, row.problem, row.stratum]["normal_forms"].append(form_document(row))
    return list(documents.items())


def by_id(database: Database, identifier: str) -> Json:
    if match := re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9a-f]+)", identifier):
        query = sa.select(strata).where(
            strata.c.campaign == int(match[1]),
            strata.c.problem == int(match[2]),
            strata.c.digest == match[3],
        )
        for _, document in database.read(functools.partial(_documents, query=query)):
            return document
    raise NotFoundError(
        f"there is no stratum {identifier!r} in the store: 'darboux query' lists their ids"
    )


def provenance(database: Database, campaign: int, job: str | None) -> Json:
    """Who computed a stratum, and when."""
    columns = schema.campaigns.c
    when = sa.select(columns.darboux_version, columns.submitted_at).where(
        columns.campaign == campaign
    )
    how = sa.select(
        jobs.c.key, jobs.c.kind, jobs.c.version, jobs.c.seconds, jobs.c.certainty, jobs.c.provenance
    )

    def work(connection: Connection) -> Json:
        version, submitted = connection.execute(when).one()
        row = connection.execute(how.where(jobs.c.key == job)).mappings().first()
        record = row and dict(row) | {"provenance": json.loads(row["provenance"])}
        return {
            "darboux_version": version,
            "submitted_at": f"{submitted:%Y-%m-%d %H:%M:%S}",
            "job": record,
        }

    return database.read(work)


@dataclass(frozen=True)
class Sweep:
    campaign: int
    problem: int
    degree: int
    criteria: str
    complete: bool
    certainty: str | None


def sweeps(database: Database) -> list[Sweep]:
    c = problems.c
    query = sa.select(
        c.campaign, c.problem, c.degree, c.criteria, c.state == Stage.COMPLETE.value, c.certainty
    )
    rows = database.read(
        lambda connection: connection.execute(query.where(c.sweep == sa.true())).all()
    )
    return sorted((Sweep(*row) for row in rows), key=lambda s: (s.campaign, s.problem))


def coverage(database: Database, campaign: int) -> Sequence[Any]:
    """(degree, state, count) for the problems of a campaign that have strata."""
    c = problems.c
    query = (
        sa.select(c.degree, c.state, sa.func.count())
        .where(c.campaign == campaign, c.degree.is_not(None))
        .group_by(c.certainty, c.degree, c.state)
    )
    return database.read(lambda connection: connection.execute(query).all())
