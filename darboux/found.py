"""What queries return in Python."""

from collections.abc import Sequence
from functools import cached_property
from html import escape
from typing import Any

from darboux.exports.typesetting import mathml
from darboux.reports import queries as text
from darboux.reports.notation import counted, length, multiset
from darboux.results import Component, Stratum, _Result
from darboux.tasks.errors import DarbouxError
from darboux.tasks.jobs import Json

_SHOWN = 60
_COLUMNS = (
    "id campaign degree k0 kinf multiplicities exceptional spectrum verdict certainty".split()
)


def _data_frame(rows: Any, columns: Sequence[str]) -> Any:
    try:
        import pandas
    except ImportError:
        raise DarbouxError("a data frame needs pandas: pip install pandas") from None
    return pandas.DataFrame(rows, columns=list(columns))


class StoredStratum(Stratum):
    """A stratum with its place in the store."""

    @property
    def id(self) -> str:
        return str(self._data["id"])

    @property
    def campaign(self) -> int:
        return int(self._data["campaign"])

    @property
    def certainty(self) -> str:
        return str(self._data["certainty"])


class _Answered(_Result):
    @property
    def complete(self) -> bool:
        """Whether the store holds the whole answer."""
        return bool(self._data["complete"])

    @property
    def completeness(self) -> str:
        """For what it is complete, or what is missing."""
        return str(self._data["completeness"])


class Strata(_Answered, Sequence[StoredStratum]):
    """The answer to a query."""

    @cached_property
    def strata(self) -> tuple[StoredStratum, ...]:
        return tuple(map(StoredStratum, self._data["strata"]))

    @property
    def total(self) -> int:
        """How many match, whatever the limit."""
        return int(self._data["total"])

    @property
    def reason(self) -> str | None:
        """For `contains`: where the potential lies, or why nowhere."""
        return self._data.get("reason")

    @property
    def components(self) -> tuple[Component, ...]:
        """For `contains`: those on which the potential lies."""
        return tuple(map(Component, self._data.get("components", ())))

    def __len__(self) -> int:
        return len(self.strata)

    def __getitem__(self, index: Any) -> Any:
        return self.strata[index]

    def to_dataframe(self) -> Any:
        """One row for each stratum. Eigenvalues and potentials are SymPy objects."""
        rows = [
            [*(getattr(s, c) for c in _COLUMNS), tuple(f.potential for f in s.normal_forms)]
            for s in self
        ]
        frame = _data_frame(rows, [*_COLUMNS, "potentials"]).astype(
            {"k0": "Int64", "kinf": "Int64"}
        )
        frame.attrs |= {"complete": self.complete, "completeness": self.completeness}
        return frame

    def __repr__(self) -> str:
        return "\n".join(text.found(self._data, self._data["strata"][:_SHOWN], hint=""))

    def _repr_html_(self) -> str:
        head = "".join(
            f"<th>{name}</th>"
            for name in ("id", "degree", "eigenvalues", "multiplicities", "normal form", "verdict")
        )
        shown = self._data["strata"][:_SHOWN]
        count = f"{len(shown):,} of " * (len(shown) < self.total) + counted(
            self.total, "stratum", "strata"
        )
        notes = escape(" ".join(filter(None, [self.reason or f"{count}.", self.completeness])))
        return f"<table><tr>{head}</tr>{''.join(map(_html_row, shown))}</table><p>{notes}</p>"


def _html_row(stratum: Json) -> str:
    potentials = [form["potential"] for form in stratum["normal_forms"]]
    forms = "<br>".join(mathml(p) if len(p) < 200 else length(len(p)) for p in potentials)
    facts = (
        stratum["id"],
        stratum["degree"],
        text.spectrum_of(stratum),
        multiset(stratum["multiplicities"]),
    )
    cells = [*(escape(str(fact)) for fact in facts), forms, escape(stratum["verdict"])]
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


class Rows(_Answered, Sequence[tuple[Any, ...]]):
    """The answer to a SQL statement."""

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self._data["columns"])

    def __len__(self) -> int:
        return len(self._data["rows"])

    def __getitem__(self, index: Any) -> Any:
        rows = self._data["rows"][index]
        return list(map(tuple, rows)) if isinstance(index, slice) else tuple(rows)

    def to_dataframe(self) -> Any:
        return _data_frame(self._data["rows"], self.columns)

    def __repr__(self) -> str:
        lines = text.rows(self.columns, self._data["rows"][:_SHOWN])
        return "\n".join([*lines, f"{counted(len(self), 'row')}. {self.completeness}"])
