"""Consulting a store from Python."""

import os
from pathlib import Path
from typing import Any, Self, TypeAlias

import msgspec

from darboux.campaigns.documents import find_document
from darboux.pictures.choice import Values, only_problem, picture_of
from darboux.pictures.picture import Picture
from darboux.python.campaign import Campaign, Status, Tree
from darboux.python.found import Rows, Strata
from darboux.queries.question import Query, errands_under
from darboux.queries.search import statement
from darboux.queries.selection import select
from darboux.render.formats import choose_format
from darboux.render.writing import pieces, save
from darboux.storage import progress
from darboux.storage.opening import Access, open_database
from darboux.tasks.language.expressions import symbols_of

PathOrUrl: TypeAlias = str | os.PathLike[str] | None
Which: TypeAlias = int | str | None  # a campaign's id or name; None is the latest


class Store:
    """A store to consult. `darboux.open` makes one. None of its methods changes the store."""

    def __init__(self, db: PathOrUrl = None) -> None:
        self._database = open_database(db, Access.READ)

    def campaign(self, campaign: Which = None) -> Campaign:
        """The answers of a campaign, by id or name, as far as it has come."""
        return Campaign(find_document(self._database, campaign))

    def status(self, campaign: Which = None) -> list[Status]:
        """The progress of one campaign, or by default of all."""
        statuses = progress.statuses(self._database, campaign)
        return msgspec.convert([status.to_json() for status in statuses], list[Status])

    def tree(self, campaign: Which = None) -> list[Tree]:
        """The tree of jobs of each problem of a campaign."""
        return msgspec.convert(list(find_document(self._database, campaign).trees()), list[Tree])

    def query(
        self,
        *,
        limit: int | None = None,
        offset: int = 0,
        vars: Any = None,
        job_time: float | str | None = None,
        job_memory: float | str | None = None,
        **filters: Any,
    ) -> Strata:
        """The strata that match, and in `.problems` the results of the other methods.

        The keywords are the options of `darboux query`: degree, eigenvalue, spectrum, model, k0,
        kinf, multiplicities, exceptional, verdict, certainty, campaign, kind, title, and contains
        with polar, vars, job_time and job_memory.
        """
        question = Query.read(vars=vars, **filters)
        found = question.ask(self._database, limit, offset, errands_under(job_time, job_memory))
        return Strata(found, symbols_of([filters.get("contains")]))

    def sql(self, text: str) -> Rows:
        """The rows of one read-only statement over the views."""
        return Rows(statement(self._database, text))

    def export(
        self,
        campaign: Which = None,
        *,
        format: str | None = None,
        output: PathOrUrl = None,
        problem: int | None = None,
        stratum: str | None = None,
        job_time: float | str | None = None,
        job_memory: float | str | None = None,
    ) -> str | None:
        """Write a campaign, a problem or a stratum to the file `output`, or return the text.

        The limits are those for finding the proof of one problem.
        """
        from darboux.campaigns.proofs import errands_for_proofs

        path = None if output is None else Path(output)
        selection = select(self._database, campaign, problem, stratum)
        content = pieces(
            choose_format(format, path), selection, errands_for_proofs(job_time, job_memory)
        )
        if path is None:
            return "".join(content)
        save(path, (piece.encode() for piece in content), self._database)
        return None

    def plot(
        self,
        campaign: Which = None,
        *,
        problem: int | None = None,
        stratum: str | None = None,
        form: int = 0,
        energy: object = None,
        values: Values = None,
        line: str | None = None,
    ) -> Picture:
        """A Poincaré section, a family's components, or the zeros and poles of a stratum's form."""
        solved = only_problem(select(self._database, campaign, problem, stratum))
        return picture_of(solved, form, energy, values, line)

    def close(self) -> None:
        """Let go of the file or the connection. A `with` block does so at its end."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Store {self._database.location}>"
