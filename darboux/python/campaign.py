"""What the Python functions return about a campaign itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import msgspec

from darboux.campaigns.documents import Document
from darboux.pictures.choice import Values, picture_of
from darboux.pictures.picture import Picture
from darboux.python import equations, linear  # noqa: F401  (their classes present their answers)
from darboux.python.classification import Case, Classification
from darboux.python.potentials import Check, Component, Conditions, Stratum
from darboux.python.result import Answer, Frozen, Symbols
from darboux.render import campaigns as text
from darboux.render.html import HtmlWriter
from darboux.render.latex import for_notebook
from darboux.tasks.core.blocks import Paragraph
from darboux.tasks.core.data import Json
from darboux.tasks.core.plans import Branch
from darboux.tasks.core.wording import counted
from darboux.tasks.errors import InputError


class Campaign(Frozen):
    """The answers of a campaign, in the order of its problems."""

    def __init__(self, document: Document, symbols: Symbols | None = None) -> None:
        self._document, self._symbols = document.kept(), symbols or {}

    @property
    def id(self) -> int | None:
        """Its number in the store; None for a dry run."""
        return self._document.heading.campaign

    @property
    def complete(self) -> bool:
        """Whether every job of every problem is done."""
        return self._document.heading.complete

    @property
    def certainty(self) -> Literal["proved", "probabilistic"]:
        """That of its least certain answer."""
        return "proved" if self._document.heading.certainty == "proved" else "probabilistic"

    @property
    def open(self) -> bool:
        """Whether one of its complete answers leaves a part of its question undecided."""
        return self._document.heading.open_problems > 0

    @cached_property
    def problems(self) -> tuple[Any, ...]:
        """For each problem, what the function of its kind returns; `Conditions` for a family."""
        return tuple(Answer._of(solved, self._symbols) for solved in self._document.solved())

    @property
    def strata(self) -> tuple[Stratum, ...]:
        """The strata of its only problem, if that is complete."""
        return self._only().strata

    @property
    def components(self) -> tuple[Component, ...]:
        """The components of its only problem, if that is complete."""
        return self._only().components

    @property
    def cases(self) -> tuple[Case, ...]:
        """The cases of its only problem, if that is a classification and is complete."""
        if len(self.problems) != 1 or not isinstance(only := self.problems[0], Classification):
            raise InputError("the campaign is not one classification: choose from its .problems")
        return only.cases

    def plot(
        self, *, energy: object = None, values: Values = None, line: str | None = None
    ) -> Picture:
        """A picture of its only problem: a Poincaré section, or the components of a family."""
        is_one = len(self.problems) == 1 and isinstance(self.problems[0], Classification | Check)
        only = self.problems[0] if is_one else self._only()
        return picture_of(only._solved, energy=energy, values=values, line=line)

    def _only(self) -> Conditions:
        if len(self.problems) != 1 or not isinstance(only := self.problems[0], Conditions):
            raise InputError("the campaign is not one family: choose from its .problems")
        only._found()
        return only

    def to_json(self) -> Json:
        return self._document.heading.to_json() | {"problems": list(self._document.problems())}

    def _last_line(self) -> str:
        claims = (solved.claim() for solved in self._document.solved())
        bounds = {claim.bound for claim in claims if claim and claim.bound}
        return text.last_line(
            self._document.heading, bounds, counted(len(self.problems), "problem")
        )

    def __repr__(self) -> str:
        return "\n\n".join([*map(repr, self.problems[: text.MOST_FULL_REPORTS]), self._last_line()])

    def _repr_html_(self) -> str:
        shown = (problem._repr_html_() for problem in self.problems[: text.MOST_FULL_REPORTS])
        return "<hr>".join([*shown, HtmlWriter().text(self._last_line())])

    def _repr_latex_(self) -> str:
        shown = [problem._solved for problem in self.problems[: text.MOST_FULL_REPORTS]]
        blocks = [block for solved in shown for block in solved.report()]
        names = [name for solved in shown for name in solved.question.own_names()]
        return for_notebook([*blocks, Paragraph(self._last_line())], names)


@dataclass(frozen=True, repr=False)
class Tree:
    """A node of a campaign's tree. `state` is "kept", "pruned", or that of an unfinished job."""

    label: str
    state: str
    note: str
    children: tuple["Tree", ...]

    def __repr__(self) -> str:
        branch = msgspec.convert(self, Branch, from_attributes=True)
        return "\n".join(text.tree(branch, self.label))


@dataclass(frozen=True)
class Verified:
    """The outcome of `verify`, which is true if there is no fault."""

    campaign: int
    verified: bool
    faults: Sequence[Json]  # each has a `row` and a `fault`
    checked: Mapping[str, int]  # how many things of each sort a second route confirmed
    unchecked: Sequence[str]  # what no second route confirmed
    assumed: Sequence[Json]  # each has a `theorem`, its `statement` and `source`, and `published`

    def __bool__(self) -> bool:
        return self.verified


@dataclass(frozen=True)
class Status:
    """How far a campaign has come, with the keys of `darboux status --json`."""

    campaign: int
    name: str | None
    state: str
    complete: bool
    certainty: str
    jobs: Mapping[str, int]
    slowest: Sequence[Json]
    failures: Sequence[Json]
    title: str | None = None  # of its first problem
    label: str | None = None  # the name in that title
    work: Json | None = None  # its seconds, its longest chain, and how many workers it can use
    open_problems: int = 0  # how many of the complete ones leave a part of their question open
