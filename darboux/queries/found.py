"""What a query finds, and its report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from darboux.queries.rulings import DECIDED, PlacedStratum, StoredRuling
from darboux.storage.problems import Summary
from darboux.tasks.core import blocks as b
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.core.data import Formula, Json, Shown
from darboux.tasks.core.wording import counted, headline, readable, sentence, shortened
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.classify.report import integrals_listed, introduce, meaning
from darboux.tasks.methods.homogeneous import terms
from darboux.tasks.methods.homogeneous.answers import ComponentShown


class PlacedComponent(ComponentShown, frozen=True):
    """A component with its place in the store."""

    campaign: int
    problem: int
    component: int
    title: str


class Matches(Shown, frozen=True):
    """The keys of a query's JSON, beside its strata."""

    complete: bool  # whether the store holds every stratum that matches
    completeness: str
    total: int  # of strata, whatever the limit
    problems: list[Summary]
    problems_total: int


class Containment(Matches, frozen=True, kw_only=True):
    """The same, if the query gave a potential. docs/queries.md explains each key."""

    potential: Formula | None
    hamiltonian: Formula | None
    polar: bool
    variables: list[Formula]
    momenta: list[Formula]
    masses: list[Formula] | None
    parameters: list[Formula]
    verdict: str | None
    outdated: str | None  # the faulty release on which that verdict rests, if any
    # These three are of the first of the `answers`, if that gives the verdict.
    campaign: int | None
    problem: int | None
    case: int | None
    integrals: list[Formula]
    separation: str | None
    answers: list[StoredRuling]
    unfinished: list[str]
    reason: str
    components: list[PlacedComponent]


@dataclass(frozen=True)
class Found:
    """The answer to a query. Its strata are read as they are needed."""

    heading: Matches
    strata: Callable[[], Iterable[PlacedStratum]]
    sought: ClassifyQuestion | None = None  # the potential, if the query gave one

    def to_json(self) -> Json:
        return self.heading.to_json() | {"strata": [s.to_json() for s in self.strata()]}


def address(target: str) -> str:
    """The URL for a link of `report`: a stratum's id, or a campaign and a problem."""
    campaign, problem, *digest = target.split(".")
    return f"/strata/{target}" if digest else f"/campaigns/{campaign}/problems/{problem}"


def report(found: Found, hint: str = "") -> Iterator[b.Block]:
    """`hint` says how to see the rest, if the lists are cut."""
    heading, strata = found.heading, list(found.strata())
    if found.sought and isinstance(heading, Containment):
        yield from introduce(found.sought)
        yield from _of_potential(heading, found.sought)

    def count(shown: int, total: int, noun: str, plural: str) -> str:
        whole = counted(total, noun, plural)
        return f"{whole}." if shown == total else f"{shown:,} of {whole}{hint}."

    if heading.problems and not isinstance(heading, Containment):
        caption = count(len(heading.problems), heading.problems_total, "problem", "problems")
        yield _problem_table(caption, heading.problems)
    caption = count(len(strata), heading.total, "stratum", "strata")
    if strata:
        is_decided = isinstance(heading, Containment) and heading.verdict in DECIDED
        yield _stratum_table([terms.STRATA, ": ", caption], strata, not is_decided)
    elif heading.total or (heading.problems_total and not heading.problems):
        yield b.Paragraph("The limit and the offset leave out all that matches.")
    elif not (heading.problems or isinstance(heading, Containment)):
        yield b.Paragraph("Nothing in the store matches.")
    yield b.Paragraph(heading.completeness)


def _of_potential(found: Containment, sought: ClassifyQuestion) -> Iterator[b.Block]:
    """Its verdict, and where else it lies."""
    source = found.answers[0] if found.campaign is not None else None
    yield _claim(found, source, sought)
    if others := [r for r in found.answers if r is not source]:
        lines = [[r.text(), " ", _in_brief(r)] for r in others]
        yield b.Listing("Other stored answers:" if source else "Stored answers:", lines)
    if found.unfinished:
        yield b.Listing("INCOMPLETE. These steps of the search did not finish:", found.unfinished)
    if found.reason and (source or not found.verdict):
        yield b.Paragraph(readable(found.reason))
    for c in found.components:
        size = "implicit" if c.implicit else f"dimension {c.dimension}"
        where = f"campaign {c.campaign}, {shortened(readable(c.title), 60)}"
        link = b.Link(where, f"{c.campaign}.{c.problem}")
        yield b.Paragraph(["On ", terms.COMPONENT, f" {c.component + 1} ({size}) of ", link])


def _claim(found: Containment, source: StoredRuling | None, sought: ClassifyQuestion) -> b.Claim:
    if found.verdict is None:
        why = "the search did not finish" if found.unfinished else "no stored answer was found"
        scope = "It may be integrable or not. 'darboux classify' takes it."
        if sought.general and not sought.general.value.is_natural:
            scope += " Such a Hamiltonian is sought only as it stands, in the same coordinates."
        return b.Claim(None, f"No verdict: {why}", scope)
    statement = found.verdict.capitalize() + ", by an outdated answer" * bool(found.outdated)
    if source is None:
        made = b.Claim(found.verdict, statement, "The search itself has proved this.")
        return made.about(meaning(sought)).showing(b.Paragraph(readable(found.reason)))
    blocks: list[b.Block] = [b.Paragraph(source.text()), *_cases(source)]
    if found.integrals:
        caption = "Found for this very system, and confirmed by the Poisson bracket with H:"
        blocks.append(integrals_listed(caption, found.integrals))
        blocks += [b.Paragraph(f"It separates in {found.separation}.")] * bool(found.separation)
    else:
        blocks.append(b.Paragraph(_why(source)))
    made = b.Claim(found.verdict, statement, " ".join(_warnings(found, source)))
    return made.about(meaning(sought)).showing(*blocks)


def _cases(source: StoredRuling) -> Iterator[b.Block]:
    """The one that holds the potential, or all those of a family, in the names that they have."""
    if source.case is not None:
        verb = "like" if source.relation == "sweep" else "in"
        members = source.cases[0].members()
        yield b.Paragraph([f"There it is {verb} case {source.case + 1}: ", members, "."])
        return
    for number, case in enumerate(source.cases, 1):
        yield b.Paragraph([f"Case {number} there, {case.verdict}: ", case.members()])
        yield from [integrals_listed("", case.integrals)] if case.integrals else []


def _why(source: StoredRuling) -> str:
    reason = readable(source.reason)
    if source.verdict == "integrable":
        return f"No integral was confirmed for this potential. The stored answer says: {reason}."
    if source.verdict == "open" and source.relation != "family":
        return f"It is undecided: {reason}."
    if source.case is not None:
        return f"But {reason}."
    if source.kind != ClassifyQuestion.kind:
        return f"The reason given there: {reason}."
    start = "Off its cases" if source.relation == "family" else "It is in no case of that answer"
    return f"{start}: {reason}."


def _warnings(found: Containment, source: StoredRuling) -> Iterator[str]:
    if source.outdated:
        yield f"Of campaign {source.campaign}: {outdated_notice(source.outdated)}"
        yield from [] if found.outdated else ["The search has confirmed the verdict itself."]
    if source.certainty != "proved" and not found.integrals:
        yield "This verdict is probabilistic: a step of that campaign was computed modulo a prime."
    if found.parameters and source.relation != "family" and not found.integrals:
        yield "Special values of the parameters may differ: give values, or classify this family."
    elif found.parameters and found.integrals:
        yield "At special values of the parameters a formula may degenerate: search for those."


def _in_brief(ruling: StoredRuling) -> b.Text:
    if ruling.verdict is None:
        return sentence(f"no verdict: {ruling.reason}")
    if ruling.only_passes:
        return "There it passes the necessary criteria."
    case = [] if ruling.case is None else [f"case {ruling.case + 1}"]
    return ["There: ", _qualified(ruling.verdict, ruling, *case), "."]


def _qualified(
    verdict: str, source: StoredRuling | Summary | PlacedStratum, *remarks: str
) -> b.Text:
    """A verdict with all that weakens it."""
    said = [*remarks, *["probabilistic"] * (source.certainty != "proved")]
    said += [f"outdated: by Darboux {source.outdated}, and may be wrong"] * bool(source.outdated)
    return [b.Badge(verdict), f" ({'; '.join(said)})" if said else ""]


def title_link(problem: Summary, width: int) -> b.Link:
    """A problem's title, which leads to its answer."""
    place = f"{problem.campaign}.{problem.problem}"
    return b.Link(headline(problem.title, problem.label, width), place)


def outcome(problem: Summary) -> b.Text:
    """A verdict never stands without the bound of its search, or beside unfinished work."""
    if problem.state != "complete":
        return b.Badge(problem.state)
    bound = [f"searched up to {problem.bound}"] if problem.bound else []
    return _qualified(problem.verdict or problem.state, problem, *bound)


def _problem_table(caption: str, problems: Sequence[Summary]) -> b.Table:
    rows = [
        (f"{p.campaign}.{p.problem}", p.kind, title_link(p, 70), outcome(p), _integrals(p))
        for p in problems
    ]
    return b.Table(caption, ("problem", "kind", "title", "verdict", "integrals"), rows)


def _integrals(problem: Summary) -> b.Text:
    """An integral is never shown without the case in which it holds."""
    if not problem.integrals:
        return ""
    if problem.cases:
        return b.Link("see them with their cases", f"{problem.campaign}.{problem.problem}")
    return b.Lines(list(map(b.Math, problem.integrals)), "integral")


def _stratum_table(caption: b.Text, strata: Sequence[PlacedStratum], judged: bool) -> b.Table:
    rows = [
        (
            b.Link(s.id, s.id),
            str(s.degree),
            s.eigenvalues(),
            "F = 0" if s.k0 is None else f"{s.k0}, {s.kinf}",
            b.Multiset(s.multiplicities) if s.multiplicities else "",
            *[_qualified(form.verdict, s)] * judged,
            form.text(),
        )
        for s in strata
        for form in s.normal_forms
    ]
    shape = (terms.EIGENVALUES, terms.ENDS, terms.MULTIPLICITIES)
    return b.Table(
        caption, ("id", "degree", *shape, *["verdict"] * judged, terms.NORMAL_FORM), rows
    )
