"""What queries return in Python."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

from darboux.python.classification import Case
from darboux.python.potentials import Component, Stratum
from darboux.python.result import Expression, Part, Presented, Symbols
from darboux.queries import found
from darboux.queries.rulings import PlacedStratum, StoredRuling
from darboux.queries.search import Selected
from darboux.render.html import HtmlWriter
from darboux.render.terminal import TextWriter, table_of_values
from darboux.storage.problems import Summary
from darboux.tasks.core.blocks import Block
from darboux.tasks.core.data import Json, changed
from darboux.tasks.core.wording import counted
from darboux.tasks.errors import DarbouxError
from darboux.tasks.language.expressions import expression_of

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


class StoredStratum(Stratum, of=PlacedStratum):
    """A stratum with its place in the store."""

    id: str
    campaign: int
    certainty: str
    outdated: str | None  # the faulty release on which it rests, if any

    @property
    def degree(self) -> int:
        return int(self._data.degree)


class StoredProblem(Part, of=Summary):
    """A problem with its verdict. `store.campaign(p.campaign).problems[p.problem]` has the rest."""

    campaign: int
    problem: int
    kind: str
    title: str
    label: str | None
    state: str
    certainty: str | None
    verdict: str | None
    bound: str | None  # of the search on which the verdict rests
    integrals: tuple[Expression, ...]
    cases: int  # how many its answer has; an integral may then hold in one of them only
    outdated: str | None  # the faulty release on which it rests, if any


class StoredAnswer(Part, of=StoredRuling):
    """What one stored problem says of the potential of `contains`."""

    campaign: int
    problem: int
    kind: str
    title: str
    certainty: str | None
    outdated: str | None  # the release that computed it, if its answer may be wrong
    relation: str
    member: tuple[Expression, ...]  # equations for the parameters of that problem
    verdict: str | None
    reason: str
    case: int | None
    cases: tuple[Case, ...]


class _Answered(Presented):
    _heading: found.Matches | Selected
    _symbols: Symbols = MappingProxyType({})  # those of a stored problem are not the caller's

    complete: bool  # whether the store holds the whole answer
    completeness: str  # for what it is complete, or what is missing

    def _attribute(self, name: str) -> Any:
        return self._field(self._heading, name)

    def _repr_latex_(self) -> None:
        """A notebook shows it as a table or as text."""


class Strata(_Answered, Sequence[StoredStratum], of=found.Matches):
    """The answer to a query: a sequence of strata."""

    _heading: found.Matches

    total: int  # how many strata match, whatever the limit
    problems: tuple[StoredProblem, ...]  # verdicts of `check`, and results of the other methods
    # The rest is about the potential of `contains`. Without one, each is None or empty.
    verdict: str | None  # None if nothing was found to give one
    outdated: str | None  # the faulty release on which the verdict rests, if any
    campaign: int | None  # the one that gives the verdict
    case: int | None  # the position of the case of that answer which holds the potential
    answers: tuple[StoredAnswer, ...]  # the stored problems that hold it, the decisive one first
    unfinished: tuple[str, ...]  # the steps of the search that failed or went over a limit
    reason: str | None  # on which strata it lies, or why on none
    components: tuple[Component, ...]  # those on which it lies

    def __init__(self, answer: found.Found, symbols: Symbols) -> None:
        self._heading, self._strata, self._callers = answer.heading, list(answer.strata()), symbols
        self._found = replace(answer, strata=lambda: self._strata)

    def _attribute(self, name: str) -> Any:
        if hasattr(self._heading, name):
            return super()._attribute(name)
        return () if name in ("answers", "unfinished", "components") else None

    @cached_property
    def strata(self) -> tuple[StoredStratum, ...]:
        return tuple(self._converted(self._strata))

    @property
    def integrals(self) -> tuple[Expression, ...]:
        """For `contains`: those beside H, confirmed for the potential as it was given."""
        formulas = getattr(self._heading, "integrals", ())
        return tuple(expression_of(formula, self._callers) for formula in formulas)

    def __len__(self) -> int:
        return len(self._strata)

    def __getitem__(self, index: Any) -> Any:
        return self.strata[index]

    def to_json(self) -> Json:
        return self._found.to_json()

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

    def _blocks(self) -> list[Block]:
        heading = changed(self._heading, problems=self._heading.problems[:_SHOWN])
        first = replace(self._found, heading=heading, strata=lambda: self._strata[:_SHOWN])
        return list(found.report(first))

    def __repr__(self) -> str:
        return "\n".join(TextWriter(most_rows=10 * _SHOWN).lines(self._blocks()))

    def _repr_html_(self) -> str:
        return HtmlWriter().blocks(self._blocks())


class Rows(_Answered, Sequence[tuple[Any, ...]], of=Selected):
    """The answer to a SQL statement: a sequence of tuples."""

    _heading: Selected

    columns: tuple[str, ...]  # their names

    def __init__(self, selected: Selected) -> None:
        self._heading = selected

    def __len__(self) -> int:
        return len(self._heading.rows)

    def __getitem__(self, index: Any) -> Any:
        rows = self._heading.rows[index]
        return list(map(tuple, rows)) if isinstance(index, slice) else tuple(rows)

    def to_json(self) -> Json:
        return self._heading.to_json()

    def to_dataframe(self) -> Any:
        """The rows as a pandas data frame."""
        return _data_frame(self._heading.rows, self.columns)

    def __repr__(self) -> str:
        lines = table_of_values(self.columns, self._heading.rows[:_SHOWN])
        return "\n".join([*lines, f"{counted(len(self), 'row')}. {self.completeness}"])
