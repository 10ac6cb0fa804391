"""A query as a user puts it, checked before the store is opened."""

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from darboux.campaigns.settings import Settings
from darboux.queries.filters import read_filters
from darboux.tasks.core.jobs import Limits
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.queries.found import Found
    from darboux.storage.database import Database
    from darboux.tasks.classification.questions import ClassifyQuestion

_SECONDS = 30.0


def limits_of(job_time: float | str | None = None, job_memory: float | str | None = None) -> Limits:
    """Those of one job of a search or of a page. Somebody waits for it, so time is short."""
    return Settings(job_time=job_time, job_memory=job_memory).limits(Limits(seconds=_SECONDS))


@dataclass(frozen=True)
class Query:
    """Filters, and perhaps a potential to look for."""

    fields: dict[str, Any]  # of a `Filter`
    campaign: int | str | None
    potential: "ClassifyQuestion | None"

    @classmethod
    def read(
        cls,
        *,
        campaign: int | str | None = None,
        contains: Any = None,
        polar: bool = False,
        variables: Any = None,
        **filters: Any,
    ) -> Self:
        fields, sought = read_filters(**filters), None
        if contains is not None:
            from darboux.tasks.classification.questions import ClassifyQuestion
            from darboux.tasks.language.general import read_any_potential

            degrees = fields.get("degrees", ())
            degree = degrees[0] if len(degrees) == 1 else None
            reading = read_any_potential(contains, polar=polar, degree=degree, variables=variables)
            sought = ClassifyQuestion.of(reading)
        elif polar or variables:
            raise InputError("--polar and --vars describe the potential of --contains")
        return cls(fields, campaign, sought)

    def ask(self, database: "Database", limit: int | None, offset: int, limits: Limits) -> "Found":
        """`limit` and `offset` cut the lists, and `limits` are for the search for a potential."""
        from darboux.queries.found import Found
        from darboux.queries.search import search
        from darboux.storage import campaigns
        from darboux.storage.strata import Filter

        number = None if self.campaign in (None, "") else campaigns.find(database, self.campaign).id
        wanted = Filter(**self.fields, campaign=number)
        if self.potential is None:
            return search(database, wanted, limit, offset)

        from darboux.queries.containment import containing

        found = containing(database, self.potential, wanted, limits)
        stop = None if limit is None else offset + limit
        return Found(found.heading, lambda: itertools.islice(found.strata(), offset, stop))
