"""Whole campaigns in a terminal: the report, the tree, the status and the outcome of `verify`."""

import math
from collections.abc import Callable, Iterator, Sequence

from darboux.campaigns.documents import Document, DryRun, Heading
from darboux.campaigns.hopeless import warning
from darboux.render.terminal import TextWriter, table
from darboux.storage.progress import Status
from darboux.tasks.core.audit import Findings
from darboux.tasks.core.jobs import Certainty, State
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.plans import Branch
from darboux.tasks.core.wording import counted, headline, shortened
from darboux.workers.waiting import as_duration

Command = Callable[..., str]  # spells a darboux command on the same store
MOST_FULL_REPORTS = 20
_MARKS = {"kept": "●", "pruned": "✗", "pending": "…"}
_RAISED_BY = {State.TIME_LIMIT: "--job-time", State.MEMORY_LIMIT: "--job-memory"}


def report(document: Document, command: Command, full: bool = False) -> Iterator[str]:
    """The report on each problem, or a line for each of many; then what to do next."""
    writer, heading = TextWriter(full), document.heading
    states: set[State] = set()
    for solved in document.solved():
        states |= {gap.state for gap in solved.undecided}
        if full or document.count <= MOST_FULL_REPORTS:
            yield from writer.lines(solved.report())
            yield ""
        else:
            writer.has_summarised = True
            yield one_line(solved)
    number, jobs = heading.campaign, heading.jobs
    state = "complete" if heading.complete else "INCOMPLETE"
    if heading.state == "cancelled":
        state += " (cancelled)"
    reused = f", {jobs['reused']:,} of them reused" if jobs["reused"] else ""
    done = counted(jobs["done"], "job") + reused
    yield f"{title(heading)}: {state}, {_certainty(heading)} ({done})."
    for step in writer.next_steps.values():
        line = command(step.command, number) if step.takes_campaign else f"darboux {step.command}"
        yield f"{step.purpose}: {line}"
    if writer.has_summarised:
        yield f"To print everything whole: {command('show', number, '--full')}"
    if not heading.complete:
        options = "".join(f" {option} HIGHER" for s, option in _RAISED_BY.items() if s in states)
        yield f"To finish it: {command('resume', number)}{options}"
    elif heading.certainty != Certainty.PROVED:
        yield f"Some results are modular. To prove them: {command('resume', number, '--proof')}"


def one_line(solved: AnySolved) -> str:
    """A problem with the statement of its claim."""
    result = f"INCOMPLETE, {len(solved.undecided):,} undecided"
    if claim := solved.claim():
        result = TextWriter().text(claim.statement)
    if solved.certainty != Certainty.PROVED:
        result += " (probabilistic)"
    return f"{headline(solved.question.title, solved.question.label, 70)}:  {result}"


def title(campaign: Heading | Status) -> str:
    return f"Campaign {campaign.campaign}" + (f" ({campaign.name})" if campaign.name else "")


def _certainty(heading: Heading) -> str:
    return heading.certainty if heading.complete else f"{heading.certainty} so far"


def notice(heading: Heading) -> str:
    """What every export begins with. It holds no text of the user's."""
    state = "complete" if heading.complete else "INCOMPLETE (results may be missing)"
    return f"Darboux campaign {heading.campaign}: {state}, {_certainty(heading)}."


def trees(document: Document) -> Iterator[str]:
    for solved in document.solved():
        yield from tree(solved.tree, headline(solved.question.title, solved.question.label, 200))


def tree(branch: Branch, label: str, lead: str = "", indent: str = "") -> Iterator[str]:
    note = f"to do: {branch.note}" if branch.state == State.PENDING else branch.note
    yield f"{lead}{_MARKS.get(branch.state, '!')} {label}" + (f"  — {note}" if note else "")
    for child in branch.children:
        own, further = ("└ ", "  ") if child is branch.children[-1] else ("├ ", "│ ")
        yield from tree(child, child.label, indent + own, indent + further)


def dry_run(document: Document) -> Iterator[str]:
    yield from trees(document)
    heading = document.heading
    for entry in heading.estimates if isinstance(heading, DryRun) else ():
        if entry.beyond_reach:
            yield f"WARNING: {warning(entry.title, entry.cause, entry.advice)}"
        elif entry.candidates > 1e6:
            yield (
                f"{entry.title}: the search for spectra has about "
                f"10^{math.log10(entry.candidates):.0f} candidates, at 10^9 to 10^12 a second."
            )
    stored, pending = counted(heading.jobs["stored"], "job"), heading.jobs["pending"]
    further = ", and those that their results lead to" if pending else ""
    yield f"Dry run: {stored} already stored; {pending:,} to run{further}."


def status(campaigns: Sequence[Status]) -> Iterator[str]:
    """A line for each campaign, and the details of the last and of those at work."""
    counts = ("done", "reused", "running", "pending", "failed")
    rows: list[tuple[str, ...]] = [("campaign", "state", "certainty", "problems", *counts, "name")]
    for entry in campaigns:
        total = sum(entry.problems.values())
        name = entry.name or headline(entry.title or "", entry.label, 40) + (
            " …" if total > 1 else ""
        )
        # "proved" beside an unfinished campaign would mislead.
        certainty = entry.certainty if entry.complete or entry.certainty != "proved" else ""
        facts = (
            str(entry.campaign),
            entry.state,
            certainty,
            f"{entry.problems['complete']}/{total}",
        )
        rows.append((*facts, *(str(entry.jobs[key]) for key in counts), name))
    yield from table(rows, indent="")
    for entry in campaigns:
        if entry.slowest and (entry is campaigns[-1] or entry.state == "running"):
            yield f"\n{title(entry)}: {work(entry)}\nSlowest jobs:"
            yield from table(
                [
                    (
                        f"{j.seconds:.2f} s",
                        "running" if j.running else "",
                        j.kind,
                        shortened(j.job, 120),
                    )
                    for j in entry.slowest
                ]
            )
        if entry.failures:
            yield f"\n{title(entry)}, failures by cause:"
            for group in entry.failures:
                yield f"  {counted(group.jobs, 'job')}: {group.cause}"
                yield f"    for example {shortened(group.example, 120)}"


def work(entry: Status) -> str:
    """How much a campaign's jobs have taken, and how much of that can be done at the same time."""
    found, so_far = entry.work, "" if entry.complete else " so far"
    total = f"{as_duration(found.seconds)} of work{so_far}."
    if found.longest_chain is None or found.usable_workers is None:
        return total
    return (
        f"{total} Its longest chain of dependent jobs takes {as_duration(found.longest_chain)}, "
        f"so it can use about {counted(found.usable_workers, 'worker')}."
    )


def verification(found: Findings) -> Iterator[str]:
    yield from (f"{entry.row}: {entry.fault}" for entry in found.faults)
    yield from (f"Not checked independently: {note}" for note in found.unchecked)
    checked = (
        ", ".join(f"{what} {count:,}" for what, count in found.checked.items() if count)
        or "nothing"
    )
    faults = counted(len(found.faults), "fault")
    outcome = "is verified" if found.verified else f"FAILS, with {faults}"
    yield f"Campaign {found.campaign} {outcome}. Checked: {checked}."
