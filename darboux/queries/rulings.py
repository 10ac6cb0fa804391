"""What one stored answer says of a potential that was sought, and which of several counts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from darboux.storage.problems import StoredRow
from darboux.tasks.core import blocks as b
from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.core.wording import headline
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.answers import StratumShown
from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion

if TYPE_CHECKING:
    from darboux.tasks.methods.lookup.verdicts import LookupFinding

DECIDED = ("integrable", "not integrable")
_BY_STRATUM = "stratum"
_LONGEST_TITLE = 90


class PlacedStratum(StratumShown, frozen=True, kw_only=True):
    """A stratum with its place in the store."""

    id: str
    campaign: int
    problem: int
    degree: int
    certainty: str
    outdated: str | None  # the faulty release on which its problem rests, if any


class StoredRuling(Shown, frozen=True, kw_only=True):
    """A stored problem that holds the potential. docs/queries.md explains each key."""

    campaign: int
    problem: int
    kind: str
    title: str
    certainty: str | None
    outdated: str | None
    relation: str
    member: list[Formula]
    verdict: str | None
    reason: str
    case: int | None
    cases: list[Case]

    @property
    def is_decisive(self) -> bool:
        """Whether it answers all that was asked."""
        return self.verdict in (*DECIDED, "integrable in some cases")

    @property
    def only_passes(self) -> bool:
        """Whether it is open only because its stratum has not been settled."""
        return self.verdict == "open" and self.relation == _BY_STRATUM

    def text(self) -> b.Text:
        """How the potential comes into that problem."""
        link = b.Link(f"campaign {self.campaign}", f"{self.campaign}.{self.problem}")
        values = b.joined(map(b.vanishing, sorted(self.member, key=str.casefold)))
        member: b.Text = ["the member with ", values, " of "] if values else "a potential of "
        start: dict[str, b.Text] = {
            "same": ["It is ", member],
            "branch": ["Up to the branch of a root, it is ", member],
            "similar": ["Up to a rotation, a shift and a scaling, it is ", member],
            "family": [["With ", values, " it"] if values else "It", " is the family of "],
            "sweep": "It is among the potentials of ",
            _BY_STRATUM: "It lies on a stratum of ",
        }
        return [start[self.relation], link, f": {headline(self.title, None, _LONGEST_TITLE)}."]


def of_problem(row: StoredRow, finding: "LookupFinding") -> StoredRuling:
    """That of a problem of `classify` or `check`."""
    cases = Classification.from_json(row.answer).cases if row.answer and finding.cases else []
    is_one = bool(finding.cases) and finding.relation != "family"
    return StoredRuling(
        campaign=row.place[0],
        problem=row.place[1],
        kind=row.kind,
        title=row.title,
        certainty=row.certainty if finding.verdict else None,
        outdated=row.outdated,
        relation=str(finding.relation),
        member=list(finding.member),
        verdict=finding.verdict,
        reason=finding.reason,
        case=finding.cases[0] if is_one else None,
        cases=[cases[j] for j in (finding.cases[:1] if is_one else finding.cases)],
    )


def of_stratum(stratum: PlacedStratum, title: str) -> StoredRuling:
    """That of a problem of `sweep` or `conditions`, which has the potential on this stratum."""
    reasons = dict.fromkeys(form.reason for form in stratum.normal_forms if form.reason)
    unsettled = "it passes the criteria, which are only necessary, and the stratum is not settled"
    return StoredRuling(
        campaign=stratum.campaign,
        problem=stratum.problem,
        kind=ConditionsQuestion.kind,
        title=title,
        certainty=stratum.certainty,
        outdated=stratum.outdated,
        relation=_BY_STRATUM,
        member=[],
        verdict=stratum.verdict,
        reason="; ".join(reasons) or unsettled,
        case=None,
        cases=[],
    )


def best_first(rulings: Iterable[StoredRuling]) -> list[StoredRuling]:
    """An outdated verdict yields to any that today's release gave, even to "open".

    A stratum that is open is an exception: most often nobody has tried to settle it.
    """

    def rank(r: StoredRuling) -> tuple[object, ...]:
        is_open = r.verdict == "open"
        is_untried = r.verdict is None or r.only_passes
        is_indirect = r.relation not in ("same", "family")
        weak = (r.verdict is None, is_untried, bool(r.outdated), is_open, r.certainty != "proved")
        has_no_cases = r.kind != ClassifyQuestion.kind
        return (*weak, r.relation != "family", has_no_cases, is_indirect, -r.campaign)

    return sorted(rulings, key=rank)
