"""A query as a user puts it, checked before the store is opened."""

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from darboux.language.filters import read_filters
from darboux.language.reading import Reading, read_potential
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.queries.search import Found
    from darboux.storage.database import Database


@dataclass(frozen=True)
class Question:
    fields: dict[str, Any]
    campaign: int | str | None
    potential: Reading | None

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
        fields, reading = read_filters(**filters), None
        if contains is not None:
            degrees = fields.get("degrees", ())
            degree = degrees[0] if len(degrees) == 1 else None
            reading = read_potential(contains, polar=polar, degree=degree, variables=variables)
            if reading.parameters:
                raise InputError(
                    "--contains takes one potential, and this is a family in "
                    f"{', '.join(reading.parameters)}"
                )
        elif polar or variables:
            raise InputError("--polar and --vars describe the potential of --contains")
        return cls(fields, campaign, reading)

    def ask(self, database: "Database", limit: int | None = None, offset: int = 0) -> "Found":
        from darboux.queries.containment import containing
        from darboux.queries.search import Found, make_filter, search

        wanted = make_filter(database, self.fields, self.campaign)
        if self.potential is None:
            return search(database, wanted, limit, offset)
        found = containing(database, self.potential, wanted)
        stop = None if limit is None else offset + limit
        return Found(found.heading, lambda: itertools.islice(found.strata(), offset, stop))
