"""What a query finds, and its report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from darboux.queries.rulings import DECIDED, PlacedStratum, Ruling
from darboux.storage.problems import Summary
from darboux.tasks.classification.report import integrals_listed
from darboux.tasks.core import blocks as b
from darboux.tasks.core.data import Formula, Json, Shown
from darboux.tasks.core.wording import counted, headline, readable, sentence, shortened
from darboux.tasks.homogeneous import terms
from darboux.tasks.homogeneous.answers import ComponentShown
from darboux.tasks.language.general import parameter_note

_MEANING = (
    "Integrable means a full set of commuting first integrals that are rational in the "
    "coordinates, the momenta and the roots of V. Transcendental integrals are not excluded."
)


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

    potential: Formula
    polar: bool
    variables: list[Formula]
    momenta: list[Formula]
    masses: list[Formula]
    parameters: list[Formula]
    verdict: str | None
    campaign: (
        int | None
    )  # with the next two: of the first of the `answers`, if it gives the verdict
    problem: int | None
    case: int | None
    integrals: list[Formula]
    separation: str | None
    answers: list[Ruling]
    unfinished: list[str]
    reason: str
    components: list[PlacedComponent]


@dataclass(frozen=True)
class Found:
    """The answer to a query. Its strata are read as they are needed."""

    heading: Matches
    strata: Callable[[], Iterable[PlacedStratum]]

    def to_json(self) -> Json:
        return self.heading.to_json() | {"strata": [s.to_json() for s in self.strata()]}


def address(target: str) -> str:
    """The URL for a link of `report`: a stratum's id, or a campaign and a problem."""
    campaign, problem, *digest = target.split(".")
    return f"/strata/{target}" if digest else f"/campaigns/{campaign}/problems/{problem}"


def report(heading: Matches, strata: Sequence[PlacedStratum], hint: str = "") -> Iterator[b.Block]:
    """`hint` says how to see the rest, if the lists are cut."""
    if isinstance(heading, Containment):
        yield from _of_potential(heading)

    def count(shown: int, total: int, noun: str, plural: str) -> str:
        whole = counted(total, noun, plural)
        return f"{whole}." if shown == total else f"{shown:,} of {whole}{hint}."

    if heading.problems and not isinstance(heading, Containment):
        caption = count(len(heading.problems), heading.problems_total, "problem", "problems")
        yield problem_table(caption, heading.problems)
    caption = count(len(strata), heading.total, "stratum", "strata")
    if strata:
        is_decided = isinstance(heading, Containment) and heading.verdict in DECIDED
        yield _stratum_table([terms.STRATA, ": ", caption], strata, not is_decided)
    elif not isinstance(heading, Containment):
        yield b.Paragraph(caption)
    yield b.Paragraph(heading.completeness)


def _of_potential(found: Containment) -> Iterator[b.Block]:
    """The potential as it was understood, its verdict, and where else it lies."""
    yield b.Paragraph(b.Equation("F" if found.polar else "V", found.potential))
    facts: list[b.Text] = ["In the coordinates ", b.joined(map(b.Math, found.variables))]
    if set(found.masses) != {"1"}:
        facts += [", with the masses ", b.joined(map(b.Math, found.masses))]
    if found.parameters:
        facts += [", a family in ", b.joined(map(b.Math, found.parameters))]
    yield b.Paragraph(facts)
    if note := parameter_note(found.variables, found.parameters):
        yield b.Paragraph(note)
    source = found.answers[0] if found.campaign is not None else None
    yield _claim(found, source)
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


def _claim(found: Containment, source: Ruling | None) -> b.Claim:
    if found.verdict is None:
        start = "No verdict: the search did not finish"
        if not found.unfinished:
            start = "No verdict: no finished answer in the store was found to cover it"
        return b.Claim(None, start, "The command 'darboux classify' takes this potential.")
    if source is None:
        why = f"No stored answer gives this verdict: the search has proved it. {_MEANING}"
        because = b.Paragraph(readable(found.reason))
        return b.Claim(found.verdict, f"Verdict: {found.verdict}", why).showing(because)
    blocks: list[b.Block] = [b.Paragraph(source.text())]
    for number, case in enumerate(source.cases, 1 + (source.case or 0)):
        like = " it is like " if source.relation == "sweep" else " it is in "
        if source.case is None:
            blocks.append(b.Paragraph([f"Case {number}, {case.verdict}: ", case.members()]))
            blocks += [integrals_listed("", case.integrals)] if case.integrals else []
        else:
            blocks.append(b.Paragraph([f"There{like}case {number}: ", case.members(), "."]))
    if found.integrals:
        caption = "Found for this very potential, and confirmed by the Poisson bracket with H:"
        blocks.append(integrals_listed(caption, found.integrals))
        blocks += [b.Paragraph(f"It separates in {found.separation}.")] * bool(found.separation)
    else:
        blocks.append(b.Paragraph(_why(source)))
    scope = " ".join([*_warnings(found, source), _MEANING])
    return b.Claim(found.verdict, f"Verdict: {found.verdict}", scope).showing(*blocks)


def _why(source: Ruling) -> str:
    reason = readable(source.reason)
    if source.verdict == "open":
        return f"It is undecided: {reason}."
    if source.verdict == "integrable":
        return f"No integral was confirmed for this potential. The stored answer says: {reason}."
    if source.kind != "classify":
        return f"The reason given there: {reason}."
    start = "Off its cases" if source.relation == "family" else "It is in no case of that answer"
    return f"{start}: {reason}."


def _warnings(found: Containment, source: Ruling) -> Iterator[str]:
    if source.outdated:
        is_proved = ", but the integrals above were confirmed today" * bool(found.integrals)
        yield (
            f"Campaign {source.campaign} was computed by release {source.outdated}, some of whose "
            f"answers are wrong{is_proved or ': compute it again'}."
        )
    if source.certainty != "proved" and not found.integrals:
        yield "This verdict is probabilistic: a step of that campaign was computed modulo a prime."
    if found.parameters and source.relation != "family" and not found.integrals:
        yield "Special values of the parameters may differ: give values, or classify this family."
    elif found.parameters and found.integrals:
        yield "At special values of the parameters a formula may degenerate: search for those."


def _in_brief(ruling: Ruling) -> b.Text:
    if ruling.verdict is None:
        return sentence(f"no verdict: {ruling.reason}")
    remarks = [] if ruling.case is None else [f"case {ruling.case + 1}"]
    remarks += ["probabilistic"] * (ruling.certainty != "proved")
    remarks += [f"by release {ruling.outdated}, and may be wrong"] * bool(ruling.outdated)
    return ["There: ", b.Badge(ruling.verdict), f" ({'; '.join(remarks)})" if remarks else "", "."]


def problem_table(caption: str, problems: Sequence[Summary]) -> b.Table:
    rows = [
        (
            b.Link(f"{p.campaign}.{p.problem}", f"{p.campaign}.{p.problem}"),
            p.kind,
            headline(p.title, p.label, 70),
            _outcome(p),
            b.Lines([b.Math(formula) for formula in p.integrals], "integral")
            if p.integrals
            else "",
        )
        for p in problems
    ]
    return b.Table(caption, ("problem", "kind", "title", "verdict", "integrals"), rows)


def _outcome(problem: Summary) -> b.Text:
    """A verdict never stands without the bound of its search, or beside unfinished work."""
    if problem.state != "complete" or problem.verdict is None:
        return b.Badge(problem.state)
    remarks = [f"searched up to {problem.bound}"] if problem.bound else []
    remarks += ["probabilistic"] if problem.certainty != "proved" else []
    return [b.Badge(problem.verdict), f" ({'; '.join(remarks)})" if remarks else ""]


def _stratum_table(caption: b.Text, strata: Sequence[PlacedStratum], judged: bool) -> b.Table:
    rows = [
        (
            b.Link(s.id, s.id),
            str(s.degree),
            s.eigenvalues(),
            "F = 0" if s.k0 is None else f"{s.k0}, {s.kinf}",
            b.Multiset(s.multiplicities) if s.multiplicities else "",
            *([[b.Badge(form.verdict), " (probabilistic)" * (s.certainty != "proved")]] * judged),
            form.text(),
        )
        for s in strata
        for form in s.normal_forms
    ]
    shape = (terms.EIGENVALUES, terms.ENDS, terms.MULTIPLICITIES)
    return b.Table(
        caption, ("id", "degree", *shape, *["verdict"] * judged, terms.NORMAL_FORM), rows
    )
