"""A query as a user puts it, checked before the store is opened."""

import itertools
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from darboux.campaigns.settings import Settings
from darboux.queries.filters import is_blank, read_filters, yes_or_no
from darboux.tasks.core.jobs import Limits
from darboux.tasks.errors import InputError
from darboux.workers.errands import Errands

if TYPE_CHECKING:
    from darboux.queries.found import Found
    from darboux.storage.database import Database
    from darboux.tasks.methods.classify.questions import ClassifyQuestion

_SECONDS = 30.0


def errands_under(
    job_time: float | str | None = None, job_memory: float | str | None = None
) -> Errands:
    """For the jobs of a search or of a page. Somebody waits for them, so time is short."""
    settings = Settings(job_time=job_time, job_memory=job_memory)
    return Errands(settings.limits(Limits(seconds=_SECONDS)))


@dataclass(frozen=True)
class Query:
    """Filters, and perhaps a potential to look for."""

    fields: dict[str, Any]  # of a `Filter`
    campaign: int | str | None
    potential: "ClassifyQuestion | None"

    @classmethod
    def read(
        cls,
        errands: Errands | None = None,
        /,
        *,
        campaign: int | str | None = None,
        contains: Any = None,
        polar: bool | str = False,
        vars: Any = None,
        **filters: Any,
    ) -> Self:
        """With `errands`, one of them reads the potential, which must then be text."""
        fields, sought = read_filters(**filters), None
        polar = yes_or_no(polar or False, "polar")
        if contains is not None:
            from darboux.tasks.methods.lookup import reading

            degrees = fields.get("degrees", ())
            typed = reading.TypedPotential(
                contains, polar, degrees[0] if len(degrees) == 1 else None, vars
            )
            sought = errands.run(reading.read, typed) if errands else typed.question()
        elif polar or vars:
            raise InputError("--polar and --vars describe the potential of --contains")
        return cls(fields, campaign, sought)

    def ask(
        self, database: "Database", limit: int | None, offset: int, errands: Errands
    ) -> "Found":
        """`limit` and `offset` cut the lists, and `errands` do the search for a potential."""
        from darboux.queries.search import search
        from darboux.storage import campaigns
        from darboux.storage.strata import Filter

        number = None if is_blank(self.campaign) else campaigns.find(database, self.campaign).id
        wanted = Filter(**self.fields, campaign=number)
        if self.potential is None:
            return search(database, wanted, limit, offset)

        from darboux.queries.containment import containing

        found = containing(database, self.potential, wanted, errands)
        stop = None if limit is None else offset + limit
        return replace(found, strata=lambda: itertools.islice(found.strata(), offset, stop))
