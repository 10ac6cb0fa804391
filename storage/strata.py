"""Searching the strata of all campaigns.

A verdict belongs to a potential, whichever campaign found it. So a normal form that is open in its
own campaign is listed with the verdict that another campaign has for it, if that is proved and not
outdated.
"""

import functools
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.campaigns import BATCH, IS_COMPLETE, IS_OUTDATED, IS_PENDING, OUTDATED_BY
from darboux.storage.database import Database
from darboux.storage.schema import campaigns, eigenvalues, jobs, normal_forms, problems, strata
from darboux.storage.titles import has_in_its_title
from darboux.tasks.core.data import Json
from darboux.tasks.core.jobs import Certainty
from darboux.tasks.errors import NotFoundError

_KEY = (strata.c.campaign, strata.c.problem, strata.c.stratum)
_PLACE = ("campaign", "problem")
_OPEN, _DECIDED = "open", ("integrable", "not integrable")
_TRUSTED = (problems.c.certainty == Certainty.PROVED.value, ~IS_OUTDATED)


def _with_problems(forms: sa.FromClause) -> sa.Join:
    return forms.join(problems, sa.and_(*(forms.c[k] == problems.c[k] for k in _PLACE)))


_PROOFS = (
    sa.select(normal_forms)
    .select_from(_with_problems(normal_forms))
    .where(
        *_TRUSTED,
        normal_forms.c.verdict.in_(_DECIDED),
        normal_forms.c.identity.in_(sa.bindparam("identities", expanding=True)),
    )
    .order_by(normal_forms.c.campaign)
)
_OUTDATED = sa.select(OUTDATED_BY).where(*(problems.c[k] == strata.c[k] for k in _PLACE))
_STRATA = sa.select(strata, _OUTDATED.scalar_subquery().label("outdated"))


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
    kind: str | None = None  # of its problem
    title: str | None = None  # a part of its problem's title, or of its campaign's name

    @property
    def is_about_strata(self) -> bool:
        """Whether it asks for something that only a stratum has."""
        given = (self.spectrum, self.k0, self.kinf, self.multiplicities, self.exceptional)
        return bool(self.eigenvalues) or any(value is not None for value in given)

    def of_problems(self) -> list[sa.ColumnElement[bool]]:
        found = [problems.c.kind == self.kind] if self.kind else []
        return [*found, has_in_its_title(self.title)] if self.title else found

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
            "certainty",
            "campaign",
        ):
            if (value := getattr(self, name)) is not None:
                found.append(
                    strata.c[name]
                    == (",".join(map(str, value)) if isinstance(value, tuple) else value)
                )
        if self.verdict is not None:
            found.append(_has_verdict(self.verdict))
        if self.kind or self.title:
            chosen = sa.select(problems.c.campaign, problems.c.problem).where(*self.of_problems())
            found.append(sa.tuple_(*_KEY[:2]).in_(chosen))
        for value, count in Counter(self.eigenvalues).items():
            having = sa.select(
                eigenvalues.c.campaign, eigenvalues.c.problem, eigenvalues.c.stratum
            ).where(eigenvalues.c.eigenvalue == value, eigenvalues.c.multiplicity >= count)
            found.append(sa.tuple_(*_KEY).in_(having))
        return found


@functools.cache
def _has_verdict(verdict: str) -> sa.ColumnElement[bool]:
    own = strata.c.verdict == verdict
    if verdict == _OPEN:
        return sa.and_(own, *(sa.tuple_(*_KEY).not_in(_decided_elsewhere(v)) for v in _DECIDED))
    return own | sa.tuple_(*_KEY).in_(_decided_elsewhere(verdict)) if verdict in _DECIDED else own


def _decided_elsewhere(verdict: str) -> sa.Select[Any]:
    """The strata with an open normal form, all of whose forms have this verdict somewhere."""
    form, sibling, proof = (normal_forms.alias() for _ in range(3))
    proved = sa.select(proof.c.identity).select_from(_with_problems(proof))
    known = proved.where(proof.c.verdict == verdict, *_TRUSTED)
    key = [form.c[column.name] for column in _KEY]
    other = sa.exists().where(
        *(sibling.c[column.name] == column for column in key), sibling.c.identity.not_in(known)
    )
    return sa.select(*key).where(form.c.verdict == _OPEN, form.c.identity.in_(known), ~other)


def count(database: Database, wanted: Filter) -> int:
    query = sa.select(sa.func.count()).select_from(strata).where(*wanted.conditions())
    return int(database.rows(query)[0][0])


def search(
    database: Database, wanted: Filter, limit: int | None = None, offset: int = 0
) -> Iterator[Json]:
    """In the order of campaigns, problems and strata, a page at a time."""
    query = _STRATA.where(*wanted.conditions()).order_by(*_KEY)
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
    documents = {row[:3]: _stratum(row) for row in connection.execute(query)}
    if not documents:
        return []
    chosen = query.with_only_columns(*_KEY).subquery()
    same = [normal_forms.c[column.name] == column for column in chosen.c]
    forms = sa.select(normal_forms).select_from(chosen.join(normal_forms, sa.and_(*same)))
    rows = sorted(connection.execute(forms), key=lambda row: row[:4])
    undecided = {row.identity for row in rows if row.verdict == _OPEN}
    proofs = {r.identity: r for r in connection.execute(_PROOFS, {"identities": list(undecided)})}
    for row in rows:
        proof = proofs.get(row.identity) if row.verdict == _OPEN else None
        documents[row[:3]]["normal_forms"].append(_form(row, proof))
    for document in documents.values() if proofs else ():
        verdicts = {form["verdict"] for form in document["normal_forms"]}
        document["verdict"] = verdicts.pop() if len(verdicts) == 1 else _OPEN
    return list(documents.items())


def _split(text: str) -> list[str]:
    return text.split(",") if text else []


def _columns(row: sa.Row[Any]) -> Json:
    return dict(zip(_names(row._fields), row, strict=True))


@functools.cache
def _names(fields: tuple[str, ...]) -> tuple[str, ...]:
    """As plain text: SQLAlchemy has a subclass for them."""
    return tuple(map(str.__str__, fields))


def _stratum(row: sa.Row[Any]) -> Json:
    columns = _columns(row)
    return columns | {
        "id": "{campaign}.{problem}.{digest}".format_map(columns),
        "multiplicities": list(map(int, _split(columns["multiplicities"]))),
        "spectrum": None if columns["spectrum"] is None else _split(columns["spectrum"]),
        "normal_forms": [],
    }


def _form(row: sa.Row[Any], proof: sa.Row[Any] | None) -> Json:
    """`proof` is the same potential with its verdict, from another campaign."""
    form = _columns(row)
    if proof is not None:
        # An integral and its evidence are in the coordinates of the copy that was shown there.
        is_same_copy = proof.polar_form == row.polar_form
        form |= {
            "verdict": proof.verdict,
            "reason": f"{proof.reason} (settled in campaign {proof.campaign})",
            "integral": proof.integral if is_same_copy else None,
            "evidence": proof.evidence if is_same_copy else None,
        }
    return form | {
        "F": form["polar_form"],
        "free": _split(form["free"]),
        "evidence": form["evidence"] and json.loads(form["evidence"]),
        "implicit": form["implicit"] and json.loads(form["implicit"]),
        "identity": form["identity"].partition(":")[2],
    }


def by_id(database: Database, identifier: str) -> Json:
    if match := re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9a-f]+)", identifier):
        query = _STRATA.where(
            strata.c.campaign == int(match[1]),
            strata.c.problem == int(match[2]),
            strata.c.digest == match[3],
        )
        for _, document in database.read(functools.partial(_documents, query=query)):
            return document
    raise NotFoundError(
        f"there is no stratum {identifier!r} in the store: 'darboux query' lists their ids"
    )


def ids_of(database: Database, campaign: int, problem: int) -> list[str]:
    """Those of a problem's strata, in order. A problem that is pending has none."""
    query = (
        sa.select(strata.c.digest)
        .join(problems)
        .where(strata.c.campaign == campaign, strata.c.problem == problem, ~IS_PENDING)
        .order_by(strata.c.stratum)
    )
    return [f"{campaign}.{problem}.{digest}" for (digest,) in database.rows(query)]


def provenance(database: Database, campaign: int, job: str | None) -> Json:
    """Who computed a stratum, and when."""
    (asked,) = database.rows(sa.select(campaigns).where(campaigns.c.campaign == campaign))
    how = sa.select(*jobs.c["key", "kind", "version", "seconds", "certainty", "provenance"])
    found = next(iter(database.rows(how.where(jobs.c.key == job))), None)
    return {
        "darboux_version": asked.darboux_version,
        "submitted_at": f"{asked.submitted_at:%Y-%m-%d %H:%M:%S}",
        "job": found and _columns(found) | {"provenance": json.loads(found.provenance)},
    }


@dataclass(frozen=True)
class Sweep:
    campaign: int
    problem: int
    degree: int
    criteria: str
    complete: bool
    certainty: str | None
    outdated: str | None


def sweeps(database: Database) -> list[Sweep]:
    c = problems.c
    facts = c.degree, c.criteria, IS_COMPLETE, c.certainty, OUTDATED_BY
    rows = database.rows(sa.select(c.campaign, c.problem, *facts).where(c.sweep == sa.true()))
    return sorted((Sweep(*row) for row in rows), key=lambda s: (s.campaign, s.problem))


def coverage(database: Database, campaign: int) -> Sequence[Any]:
    """(degree, state, count) for the problems of a campaign that have strata."""
    c = problems.c
    query = (
        sa.select(c.degree, c.state, sa.func.count())
        .where(c.campaign == campaign, c.degree.is_not(None))
        .group_by(c.certainty, c.degree, c.state)
    )
    return database.rows(query)
