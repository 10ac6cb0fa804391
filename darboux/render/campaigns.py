"""Whole campaigns in a terminal: the report, the tree, the status and the outcome of `verify`."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence

from darboux.campaigns.documents import Document, DryRun
from darboux.render.terminal import TextWriter, table, terminal_width, wrapped
from darboux.storage.progress import Standing, Status
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.core.audit import Findings
from darboux.tasks.core.jobs import Certainty, State
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.plans import Branch
from darboux.tasks.core.wording import counted, headline, shortened
from darboux.workers.crashes import is_beyond_limits
from darboux.workers.waiting import as_duration

Command = Callable[..., str]  # spells a darboux command on the same store
MOST_FULL_REPORTS = 20
_MARKS = {"kept": "●", "pruned": "✗", "pending": "…"}
_RAISED_BY = {State.TIME_LIMIT: "--job-time", State.MEMORY_LIMIT: "--job-memory"}


def report(document: Document, command: Command, full: bool = False) -> Iterator[str]:
    """The report on each problem, or a line for each of many; then what to do next."""
    writer, heading = TextWriter(full), document.heading
    is_list = not full and document.count > MOST_FULL_REPORTS
    states: set[State] = set()
    bounds, meanings = set[str](), dict[str, None]()
    for solved in document.solved():
        states |= {gap.state for gap in solved.undecided if not is_beyond_limits(gap.cause)}
        if claim := solved.claim():
            bounds |= {claim.bound} if claim.bound else set()
            meanings[writer.text(claim.meaning)] = None
        if is_list:
            yield from wrapped(one_line(solved), further="    ")
        else:
            yield from writer.lines(solved.report())
            yield ""
    for meaning in filter(None, meanings if is_list else ()):
        yield from wrapped(meaning)
    number, jobs = heading.campaign, heading.jobs
    steps = {
        step.purpose: command(step.command, number)
        if step.takes_campaign
        else f"darboux {step.command}"
        for step in writer.next_steps.values()
    }
    if is_list or writer.has_summarised:
        steps["To print everything whole"] = command("show", number, "--full")
    if not heading.complete:
        states -= set() if document.has_time_limit else {State.TIME_LIMIT}
        options = "".join(f" {option} HIGHER" for s, option in _RAISED_BY.items() if s in states)
        steps["To finish it"] = command("resume", number) + options
    elif heading.certainty != Certainty.PROVED:
        steps["Some results are modular. To prove them"] = command("resume", number, "--proof")
    advice = [line for step in steps.items() for line in _next_step(*step)]
    reused = f", {jobs['reused']:,} of them reused" if jobs["reused"] else ""
    done = counted(jobs["done"], "job") + reused
    last = wrapped(last_line(heading, bounds, done))
    yield from [*advice, *last] if heading.open_problems and heading.complete else [*last, *advice]


def _next_step(purpose: str, command: str) -> Iterator[str]:
    """A command is never broken, so that it can be copied."""
    if len(line := f"{purpose}: {command}") <= terminal_width():
        yield line
    else:
        yield from wrapped(f"{purpose}:")
        yield f"  {command}"


def one_line(solved: AnySolved) -> str:
    """A problem with the statement of its claim."""
    result = f"INCOMPLETE, {len(solved.undecided):,} undecided"
    if claim := solved.claim():
        result = TextWriter().text(claim.statement)
    if solved.certainty != Certainty.PROVED:
        result += " (probabilistic)"
    if claim and claim.left_open:
        result += "  [OPEN]"
    return f"{headline(solved.question.title, solved.question.label, 70)}:  {result}"


def title(campaign: Standing) -> str:
    return f"Campaign {campaign.campaign}" + (f" ({campaign.name})" if campaign.name else "")


def standing(campaign: Standing, bounds: Collection[str] = (), aside: str = "") -> str:
    """How far a campaign can be trusted. Only one that leaves nothing open is called complete.

    `bounds` are those of its searches. The `aside` never comes after the word OPEN.
    """
    if not campaign.complete:
        cancelled = " (cancelled)" * (campaign.state == "cancelled")
        return f"INCOMPLETE{cancelled}, {campaign.certainty} so far{aside}"
    if count := campaign.open_problems:
        answers = "1 answer is" if count == 1 else f"{count:,} answers are"
        return f"finished{aside}. What is stated is {campaign.certainty}, but {answers} OPEN"
    within = f" up to {min(bounds)}" if len(bounds) == 1 else " up to its bounds" * bool(bounds)
    return f"complete{within}, {campaign.certainty}{aside}"


def last_line(heading: Standing, bounds: Collection[str], size: str) -> str:
    """What a report ends with."""
    name = "Dry run" if heading.campaign is None else title(heading)
    return f"{name}: {standing(heading, bounds, f' ({size})')}.{_if_outdated(heading)}"


def _if_outdated(heading: Standing) -> str:
    return f" {outdated_notice(heading.outdated)}" if heading.outdated else ""


def notice(heading: Standing) -> str:
    """What every export begins with. It holds no text of the user's."""
    aside = "" if heading.complete else " (results may be missing)"
    state = standing(heading, aside=aside)
    return f"Darboux campaign {heading.campaign}: {state}.{_if_outdated(heading)}"


def trees(document: Document) -> Iterator[str]:
    for solved in document.solved():
        yield from tree(solved.tree, headline(solved.question.title, solved.question.label, 200))


def tree(branch: Branch, label: str, lead: str = "", indent: str = "") -> Iterator[str]:
    note = f"to do: {branch.note}" if branch.state == State.PENDING else branch.note
    line = f"{_MARKS.get(branch.state, '!')} {label}" + (f"  — {note}" if note else "")
    yield from wrapped(line, lead, indent + ("│   " if branch.children else "    "))
    for child in branch.children:
        own, further = ("└ ", "  ") if child is branch.children[-1] else ("├ ", "│ ")
        yield from tree(child, child.label, indent + own, indent + further)


def dry_run(document: Document) -> Iterator[str]:
    yield from trees(document)
    heading = document.heading
    for entry in heading.estimates if isinstance(heading, DryRun) else ():
        if entry.beyond_reach:
            yield f"WARNING: {entry.warning}"
        elif entry.candidates > 1e6:
            yield from wrapped(
                f"{entry.title}: the search for spectra has about "
                f"10^{math.log10(entry.candidates):.0f} candidates."
            )
    stored, pending = counted(heading.jobs["stored"], "job"), heading.jobs["pending"]
    further = ", and those that their results lead to" if pending else ""
    yield f"Dry run: {stored} already stored; {pending:,} to run{further}."


def status(campaigns: Sequence[Status]) -> Iterator[str]:
    """A line for each campaign, and the details of the last and of those at work."""
    rare = (key for key in ("running", "pending", "failed") if any(c.jobs[key] for c in campaigns))
    counts = ("done", "reused", *rare)
    rows: list[tuple[str, ...]] = [("campaign", "state", "certainty", "problems", *counts, "name")]
    for entry in campaigns:
        total = sum(entry.problems.values())
        name = entry.name or headline(entry.title or "", entry.label, 40) + (
            " …" if total > 1 else ""
        )
        # "proved" beside an unfinished or open campaign would mislead.
        is_closed = entry.complete and not entry.open_problems
        certainty = entry.certainty if is_closed or entry.certainty != "proved" else ""
        facts = (
            str(entry.campaign),
            "OPEN" if entry.complete and entry.open_problems else entry.state,
            certainty,
            f"{entry.problems['complete']}/{total}"
            + (f", {entry.open_problems} open" if entry.open_problems and total > 1 else ""),
        )
        rows.append((*facts, *(str(entry.jobs[key]) for key in counts), name))
    yield from table(rows, "", terminal_width())
    for entry in campaigns:
        if entry.slowest and (entry is campaigns[-1] or entry.state == "running"):
            yield from ["", *wrapped(f"{title(entry)}: {work(entry)}"), "Slowest jobs:"]
            yield from table(
                [
                    (
                        f"{j.seconds:.2f} s",
                        "running" if j.running else "",
                        j.kind,
                        shortened(j.job, 120),
                    )
                    for j in entry.slowest
                ],
                width=terminal_width(),
            )
        if entry.failures:
            yield f"\n{title(entry)}, failures by cause:"
            for group in entry.failures:
                yield from wrapped(f"{counted(group.jobs, 'job')}: {group.cause}", "  ", "      ")
                yield from wrapped(f"for example {shortened(group.example, 120)}", "    ", "      ")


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


def verification(found: Findings, subject: str | None = None) -> Iterator[str]:
    """The subject is the campaign, unless it is a file."""
    for entry in found.assumed:
        whose = "published" if entry.published else "Darboux's own"
        yield f"Assumed, {whose}: {entry.theorem} ({entry.source})"
    yield from (f"{entry.row}: {entry.fault}" for entry in found.faults)
    yield from (f"Not checked independently: {note}" for note in found.unchecked)
    checked = (
        ", ".join(f"{what} {count:,}" for what, count in found.checked.items() if count)
        or "nothing"
    )
    faults = counted(len(found.faults), "fault")
    outcome = "is verified" if found.verified else f"FAILS, with {faults}"
    if found.verified and subject and found.unchecked:
        outcome = f"has no fault, but {counted(len(found.unchecked), 'claim')} could not be checked"
    yield f"{subject or f'Campaign {found.campaign}'} {outcome}. Checked: {checked}."
