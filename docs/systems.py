"""Writes docs/systems.md, by running `darboux classify` on each named system.

It stops if an answer contradicts a known one, or if `verify` does not confirm it.
"""

import argparse
import contextlib
import os
import platform
import re
import tempfile
from pathlib import Path

from benchmarks.measure import empty_store, measure
from docs.classify import formula, table

from support import hamiltonians
from support.judging import disagreements

PAGE = Path(__file__).resolve().with_suffix(".md")
HEAD = """\
# Named systems

Each row is one run of `darboux classify "H = …" --workers 2` on an empty store, with no hint.
`make systems` writes this page, and runs `darboux verify` on each answer. Times include start-up,
on {machine}. A run is stopped after {limit} s.

[Integrable](classify.md) means a full set of commuting integrals, algebraic in the coordinates, the
momenta and H's own functions. A family is not integrable off the cases in its row. "Degree" is that
in the momenta. "SL2" is the Galois group of the variational equation across an [invariant
plane](proofs/planes.md). The command's report has the integrals and the full reasons.
"""
SECTIONS = {
    "Not integrable": hamiltonians.NOT_INTEGRABLE,
    "Integrable": hamiltonians.INTEGRABLE,
    "Families": [*hamiltonians.FAMILIES, hamiltonians.ATWOOD],
    "Harder systems": hamiltonians.ATTEMPTS,
}
COLUMNS = ("system", "Hamiltonian", "our answer", "time", "published")
# The clauses of a report, and what the page keeps of each.
CLAUSES = {
    r"across the plane (.*?) has the Galois group SL2": r"SL2 across `\1`",
    r"across the plane (.*?) has the group of all tri": r"triangular across `\1`",
    r"monodromy .*? across the plane (.*?) have": r"monodromy across `\1`",
    r"of order (\d+) .*? with the eigenvalue ([-\d/]+)": r"order \1, at eigenvalue \2",
    r"Darboux point with the eigenvalue ([-\d/]+)": r"eigenvalue \1",
    r"V to its part of degree (\d+)": r"V's part of degree \1",
    r"proved that up to degree (\d+)": r"no new integral to degree \1",
    r"found up to degree (\d+)": r"none found to degree \1",
}


def short(reason):
    for pattern, words in CLAUSES.items():
        if match := re.search(pattern, reason):
            return match.expand(words)
    return reason.removeprefix("for general parameters, ").partition(";")[0]


def where(case):
    return formula(", ".join(f"{equation} = 0" for equation in case["ideal"]))


def described(case):
    """An open case, or the one case of an integrable system."""
    if case["verdict"] == "integrable":
        degrees = re.search(r"degrees? [\d, and]*\d", case["reason"])
        return f"integrable: {degrees[0]}" if degrees else "integrable"
    head = f"open at {where(case)}" if case["ideal"] else "open"
    if entries := case.get("only_if"):
        conditions = entries[0]["words"] if len(entries) == 1 else f"one of {len(entries)} holds"
        return f"{head} only if `{conditions}`: {short(case['reason'])}"
    return f"{head}: {short(case['reason'])}"


def answer(problem):
    cases = problem["cases"]
    special = [c for c in cases if c["verdict"] == "integrable" and c["ideal"]]
    parts = [f"integrable at {', '.join(map(where, special))}"] if special else []
    parts += [described(case) for case in cases if case not in special]
    if all(case["ideal"] for case in cases):
        parts.append(f"{'else not' if cases else 'not integrable'}: {short(problem['reason'])}")
    return "; ".join(parts).replace("**", "^").replace("|", "\\|")


def row(system, limit):
    db = empty_store()
    found = measure("classify", system.text, "--workers", 2, "--json", "--db", db, limit=limit)
    words = "stopped"
    if found.seconds < limit:
        (problem,) = found.document["problems"]
        if system.cases is not None and disagreements(system.cases, problem, system.is_decided):
            raise SystemExit(f"{system.name}: the answer is not the known one")
        measure("verify", "--db", db)
        words = answer(problem)
    energy = formula(system.text.removeprefix("H = "))
    return [system.name, energy, words, f"{found.seconds:.1f} s", system.known]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, default=120, help="the seconds for each system")
    limit = parser.parse_args().limit
    text = HEAD.format(machine=f"{os.cpu_count()} {platform.machine()} cores", limit=limit)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for title, systems in SECTIONS.items():
            text += f"\n## {title}\n\n{table(COLUMNS, [row(s, limit) for s in systems])}"
    PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
