"""A campaign's rows as they are, however damaged, and how they differ from what they should be."""

import functools
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.answers import PARTS
from darboux.storage.database import Database
from darboux.storage.schema import problems
from darboux.tasks.jobs import Json
from darboux.tasks.plans import Problem

_VIEWS = {"stratum_rows": "strata"}


@dataclass(frozen=True)
class AsStored:
    position: int
    kind: str
    sweep: bool
    rows: Mapping[sa.Table, Sequence[Json]]

    def problem(self) -> Problem:
        (row,) = self.rows[problems]
        return Problem(self.kind, json.loads(row["arguments"]), row["title"])


def problems_as_stored(database: Database, campaign: int) -> Iterator[AsStored]:
    query = (
        sa.select(problems.c.problem)
        .where(problems.c.campaign == campaign)
        .order_by(problems.c.problem)
    )
    for position in database.read(lambda connection: connection.scalars(query).all()):
        yield database.read(functools.partial(_read, campaign=campaign, position=position))


def _read(connection: Connection, campaign: int, position: int) -> AsStored:
    rows = {}
    for table in (problems, *PARTS):
        query = sa.select(table).where(table.c.campaign == campaign, table.c.problem == position)
        rows[table] = [dict(row) for row in connection.execute(query).mappings()]
    return AsStored(position, rows[problems][0]["kind"], rows[problems][0]["sweep"], rows)


def differences(
    stored: AsStored, expected: Mapping[sa.Table, Sequence[Json]]
) -> Iterator[tuple[str, list[str], str]]:
    """The view, the key within the problem, and the fault."""
    if stored.rows[problems][0]["state"] == "pending":
        yield "problems", [], "it is still pending"
        return
    for table, rows in stored.rows.items():
        names = table.primary_key.columns.keys()[2:]
        ours, theirs = (
            {tuple(row[n] for n in names): row for row in side}
            for side in (expected.get(table, ()), rows)
        )
        for key in sorted({*ours, *theirs}, key=str):
            if key not in ours or key not in theirs:
                fault = "it is missing" if key in ours else "no job gives it"
            elif changed := [
                c for c, value in ours[key].items() if _differs(c, value, theirs[key][c])
            ]:
                fault = f"its {' and '.join(changed)} is not what the jobs give"
            else:
                continue
            view = _VIEWS.get(table.name, table.name.removesuffix("_rows") + "s")
            yield view, [f"{name} {value}" for name, value in zip(names, key, strict=True)], fault


def _differs(column: str, expected: object, stored: object) -> bool:
    # Another campaign may have proved a job since: the weaker label stays true.
    return expected != stored and (column, stored) != ("certainty", "probabilistic")
