"""Whole campaigns in a terminal: the report, the tree and the status."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from darboux.reports.answers import Writer
from darboux.reports.documents import Document
from darboux.reports.notation import counted, readable, shortened, table
from darboux.tasks.jobs import Json

Command = Callable[..., str]  # spells a darboux command on the same store
_MOST_FULL_REPORTS = 20
_MARKS = {"kept": "●", "pruned": "✗", "pending": "…"}


def report(document: Document, command: Command, full: bool = False) -> Iterator[str]:
    writer, heading = Writer(full), document.heading
    states: set[str] = set()
    for problem in document.problems():
        states |= {gap["state"] for gap in problem.get("undecided", ())}
        if full or document.count <= _MOST_FULL_REPORTS:
            yield from writer.lines(problem)
            yield ""
        else:
            yield writer.one_line(problem)
    number, jobs = heading["campaign"], heading["jobs"]
    state = (
        "complete"
        if heading["complete"]
        else "INCOMPLETE" + " (cancelled)" * (heading["state"] == "cancelled")
    )
    work = counted(jobs["done"], "job") + (
        f", {jobs['reused']:,} of them reused" if jobs["reused"] else ""
    )
    certainty = heading["certainty"] + " so far" * (not heading["complete"])
    yield f"{title(heading)}: {state}, {certainty} ({work})."
    if writer.has_unsettled:
        yield f"To find integrals, or prove that there are none: {command('settle', number)}"
    if writer.has_summarised:
        yield f"To print everything whole: {command('show', number, '--full')}"
    if not heading["complete"]:
        raised = {"time limit": "--job-time", "memory limit": "--job-memory"}
        options = "".join(
            f" {option} HIGHER" for state, option in raised.items() if state in states
        )
        yield f"To finish it: {command('resume', number)}{options}"
    elif heading["certainty"] != "proved":
        yield f"Some results are modular. To prove them: {command('resume', number, '--proof')}"


def title(heading: Json) -> str:
    return f"Campaign {heading['campaign']}" + (f" ({heading['name']})" if heading["name"] else "")


def tree(roots: Iterable[Json]) -> Iterator[str]:
    for root in roots:
        yield from _branch(root | {"label": shortened(readable(root["label"]), 200)}, "", "")


def _branch(branch: Json, lead: str, indent: str) -> Iterator[str]:
    note = branch["note"] if branch["state"] != "pending" else f"to do: {branch['note']}"
    yield f"{lead}{_MARKS.get(branch['state'], '!')} {branch['label']}" + (
        f"  — {note}" if note else ""
    )
    for j, child in enumerate(branch["children"], 1):
        last = j == len(branch["children"])
        yield from _branch(
            child, indent + ("└ " if last else "├ "), indent + ("  " if last else "│ ")
        )


def dry_run(document: Document) -> Iterator[str]:
    yield from tree(document.trees())
    for entry in document.heading["estimates"]:
        name, size = entry["title"], f"10^{math.log10(entry['candidates'] + 1):.0f} candidates"
        if entry["beyond_reach"]:
            yield f"WARNING: {name} is beyond reach: its search for spectra has {size} or far more."
        elif entry["candidates"] > 1e6:
            yield f"{name}: the search for spectra has about {size}, at 10^9 to 10^12 a second."
    jobs = document.heading["jobs"]
    further = ", and those that their results lead to" if jobs["pending"] else ""
    stored = counted(jobs["stored"], "job")
    yield f"Dry run: {stored} already stored; {jobs['pending']:,} to run{further}."


def status(campaigns: Sequence[Json]) -> Iterator[str]:
    """A line for each campaign, and the details of the last and of those at work."""
    counts = ("done", "reused", "running", "pending", "failed")
    rows: list[tuple[str, ...]] = [("campaign", "state", "certainty", "problems", *counts, "name")]
    for entry in campaigns:
        total = sum(entry["problems"].values())
        name = entry["name"] or shortened(readable(entry["title"]), 40) + " …" * (total > 1)
        facts = (
            str(entry["campaign"]),
            entry["state"],
            entry["certainty"] if entry["complete"] or entry["certainty"] != "proved" else "",
            f"{entry['problems']['complete']}/{total}",
        )
        rows.append((*facts, *(str(entry["jobs"][key]) for key in counts), name))
    yield from table(rows, indent="")
    for entry in campaigns:
        if entry["slowest"] and (entry is campaigns[-1] or entry["state"] == "running"):
            yield f"\n{title(entry)}, slowest jobs:"
            yield from table(
                [
                    (
                        f"{job['seconds']:.2f} s",
                        "running" * job["running"],
                        job["kind"],
                        shortened(job["job"], 120),
                    )
                    for job in entry["slowest"]
                ]
            )
        if entry["failures"]:
            yield f"\n{title(entry)}, failures by cause:"
            for group in entry["failures"]:
                yield f"  {counted(group['jobs'], 'job')}: {group['cause']}"
                yield f"    for example {shortened(group['example'], 120)}"


def verification(result: Json) -> Iterator[str]:
    yield from (f"{entry['row']}: {entry['fault']}" for entry in result["faults"])
    yield from (f"Not checked independently: {note}" for note in result["unchecked"])
    checked = ", ".join(f"{what} {count:,}" for what, count in result["checked"].items() if count)
    outcome = (
        "is verified"
        if result["verified"]
        else f"FAILS, with {counted(len(result['faults']), 'fault')}"
    )
    yield f"Campaign {result['campaign']} {outcome}. Checked: {checked}."
