"""The answers to problems. Each is stored whole, and also as rows that plain SQL can query."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import msgspec
import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage import schema
from darboux.storage.campaigns import IS_PENDING, Stage, batches, read_question
from darboux.storage.database import Database
from darboux.storage.schema import problems
from darboux.tasks import registry
from darboux.tasks.core import rows as views
from darboux.tasks.core.archives import Inherited
from darboux.tasks.core.data import Data, Json, canonical
from darboux.tasks.core.jobs import Certainty
from darboux.tasks.core.method import AnySolved, Solved, read_answer
from darboux.tasks.core.plans import Branch
from darboux.tasks.core.questions import Question
from darboux.tasks.version import VERSION

_PAGE = 100  # problems
# The table for each sort of row. A table comes after the one that it refers to.
PARTS: dict[type, sa.Table] = {
    views.StratumRow: schema.strata,
    views.EigenvalueRow: schema.eigenvalues,
    views.NormalFormRow: schema.normal_forms,
    views.ComponentRow: schema.components,
    views.GeneratorRow: schema.generators,
    views.IntegralRow: schema.integrals,
    views.CaseRow: schema.cases,
}
_OF_CAMPAIGN = problems.c.campaign == sa.bindparam("the_campaign")
_PENDING = sa.select(problems.c.problem, problems.c.answer.is_not(None)).where(
    _OF_CAMPAIGN,
    problems.c.problem.in_(sa.bindparam("positions", expanding=True)),
    IS_PENDING,
)
_UPDATE = problems.update().where(_OF_CAMPAIGN, problems.c.problem == sa.bindparam("position"))


@dataclass(frozen=True)
class ProblemRow:
    """A problem as the store has it."""

    position: int
    question: Question
    solved: AnySolved | None  # None while it is pending


def save(connection: Connection, campaign: int, solved: Sequence[AnySolved]) -> None:
    """Store answers. Only a pending problem is written, so a second coordinator changes nothing."""
    for batch in batches(solved):
        asked = {"the_campaign": campaign, "positions": [entry.position for entry in batch]}
        was_answered = dict(connection.execute(_PENDING, asked).all())
        if outdated := [position for position, answered in was_answered.items() if answered]:
            for table in reversed(PARTS.values()):
                old = (table.c.campaign == campaign, table.c.problem.in_(outdated))
                connection.execute(table.delete().where(*old))
        if was_answered:
            _write(connection, campaign, [s for s in batch if s.position in was_answered])


def rows_of(solved: AnySolved) -> dict[sa.Table, list[Json]]:
    """The rows that hold an answer, without the keys of their campaign and problem."""
    rows: dict[sa.Table, list[Json]] = defaultdict(list)
    for row in solved.rows():
        table = PARTS[type(row)]
        columns = {name: _column(value) for name, value in msgspec.structs.asdict(row).items()}
        if "certainty" in table.c:
            columns["certainty"] = solved.certainty.value
        rows[table].append(columns)
    claim = solved.claim()
    rows[problems].append(
        {
            "state": (Stage.COMPLETE if solved.complete else Stage.INCOMPLETE).value,
            "certainty": solved.certainty.value,
            "verdict": claim and claim.verdict,
            "bound": claim and claim.bound,
            "answer": canonical(solved.stored_json()),
            "tree": canonical(msgspec.to_builtins(solved.tree)),
        }
    )
    return rows


def _column(value: object) -> object:
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    if isinstance(value, Data):
        return canonical(value)
    return str(value) if isinstance(value, Fraction | str) else value


def _write(connection: Connection, campaign: int, solved: Sequence[AnySolved]) -> None:
    changes, parts = [], defaultdict[sa.Table, list[Json]](list)
    for entry in solved:
        rows = rows_of(entry)
        (own,) = rows.pop(problems)
        place = {"the_campaign": campaign, "position": entry.position}
        changes.append(own | place | {"computed_by": VERSION})
        for table, listed in rows.items():
            key = {"campaign": campaign, "problem": entry.position}
            parts[table] += [row | key for row in listed]
    connection.execute(_UPDATE, changes)
    for table in PARTS.values():
        if parts[table]:
            connection.execute(table.insert(), parts[table])


def stored_problems(database: Database, campaign: int, chosen: range) -> Iterator[list[ProblemRow]]:
    """The problems at the chosen positions, a page at a time. No transaction outlasts a page, so a
    slow reader holds up no campaign."""
    for first in range(chosen.start, chosen.stop, _PAGE):
        page = problems.c.problem.between(first, min(first + _PAGE, chosen.stop) - 1)
        query = sa.select(problems).where(problems.c.campaign == campaign, page)
        yield list(map(read_problem, database.rows(query.order_by(problems.c.problem))))


def read_problem(row: sa.Row[Any] | SimpleNamespace) -> ProblemRow:
    """From a whole row of the table of problems."""
    question = read_question(row.kind, row.arguments)
    if row.state == Stage.PENDING:
        return ProblemRow(row.problem, question, None)
    method = registry.method(row.kind)
    answer, undecided = read_answer(method, json.loads(row.answer))
    tree = msgspec.json.decode(row.tree, type=Branch)
    complete, certainty = row.state == Stage.COMPLETE, Certainty(row.certainty)
    parts = method, row.problem, question, answer, undecided, tree, complete, certainty
    is_own = row.computed_by == VERSION and row.read_by in (None, VERSION)
    solved = Solved(*parts) if is_own else Inherited(*parts, row.read_by, row.computed_by)
    return ProblemRow(row.problem, question, solved)
