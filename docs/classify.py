"""Writes docs/classification.md: sweeps, settles and verifies, in a store of its own."""

import sys
import tempfile
from pathlib import Path

import darboux

DEGREES = [*range(3, 10), *range(-3, -8, -1)]
LONGEST = 90
HEAD = """\
# Classification

The homogeneous polynomials of degree 3 to 9, and the inverses of those of degree 3 to 7, that pass
all four criteria, up to rotation and scaling. `make classification` writes this page. It runs

    darboux sweep 3-9 -3..-7 && darboux settle && darboux verify

and `darboux show --full` then prints the formulas that are too long here. The campaign is complete,
proved and verified, and every `order2` rule that it relies on is certified.

± marks a stratum whose mirror image, y → -y, is left out. Exceptional strata, which exist in even
degrees only, are not classified. `t` is a root of the polynomial beside it, and `s` is free.

## Where this differs from the paper

| degree | the paper | here |
|---|---|---|
{differences}
"""
# What the paper says, and the strata (degree, k0 or None for any, spectrum) that answer it.
CLAIMS = [
    (4, "The quartic with the eigenvalue 544 is integrable.", [(None, "3/2 35/2 35/2 544")]),
    (5, "Two new candidates are open.", [(None, "27/8 135 135"), (None, "7/8 35 170 665 665")]),
    (7, "F = z and F = z³ are open.", [(1, ""), (3, "")]),
    (8, "It gives no row.", [(None, "7/2 56 80"), (None, "7/2 56 56 56 56 80")]),
    (9, "Three new candidates are open.", [(None, "0 0 0"), (None, "4 4 4"), (None, "4")]),
    (9, "It names no fourth.", [(None, "4 99 99 99 99")]),
]


def formula(text):
    return f"`{text.replace('**', '^').replace('*', ' ')}`"


def brief(text, what):
    return formula(text) if len(text) <= LONGEST else f"{what} of {len(text):,} characters"


def name(stratum):
    spectrum = stratum["spectrum"]
    return (
        "{" + ", ".join(spectrum) + "}" if spectrum else f"F = z^{stratum['k0']}".removesuffix("^1")
    )


def reason(form):
    evidence = form["evidence"]
    if form["verdict"] == "integrable":
        return brief(form["integral"], f"an integral of degree {evidence['momenta']} in p,")
    if form["verdict"] == "not integrable":
        return f"order {evidence['order']}, at λ = {evidence['eigenvalue']}"
    reached = (
        f"nothing up to order {evidence['order']}" if evidence["order"] > 1 else "no Darboux point"
    )
    return f"no integral up to degree {evidence['momenta']} in p; {reached}"


def section(problem):
    yield f"\n## Degree {problem['degree']}\n"
    yield "| spectrum | k0, kinf | potential | verdict | why |\n|---|---|---|---|---|"
    for stratum in problem["strata"]:
        if not stratum["exceptional"] and stratum["k0"] >= -stratum["kinf"]:
            ends = f"{stratum['k0']}, {stratum['kinf']}" + " ±" * (
                stratum["k0"] != -stratum["kinf"]
            )
            for form in stratum["normal_forms"]:
                potential = brief(form["potential"], "a formula")
                if form["minimal_polynomial"] and len(form["potential"]) <= LONGEST:
                    potential += f", {formula(form['minimal_polynomial'])}"
                cells = (name(stratum), ends, potential, form["verdict"], reason(form))
                yield f"| {' | '.join(cells)} |"


def difference(problems, degree, claim, wanted):
    strata = [
        next(
            s
            for s in problems[degree]["strata"]
            if s["spectrum"] == spectrum.split() and k0 in (None, s["k0"])
        )
        for k0, spectrum in wanted
    ]
    found = "; ".join(f"{name(stratum)} is {stratum['verdict']}" for stratum in strata)
    return f"| {degree} | {claim} | {found}. |"


def main():
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "classification.db")
        darboux.sweep(DEGREES, db=db, proof=True)
        campaign = darboux.settle(db=db)
        verified = darboux.verify(db=db)
    problems = {problem["degree"]: problem for problem in campaign.to_json()["problems"]}
    certified = all(p["order2"]["certified"] == p["order2"]["relied_on"] for p in problems.values())
    if not (campaign.complete and verified and certified):
        sys.exit(f"the campaign is not complete, certified and verified: {verified.faults}")
    differences = "\n".join(difference(problems, *claim) for claim in CLAIMS)
    lines = [line for problem in problems.values() for line in section(problem)]
    Path(__file__).with_name("classification.md").write_text(
        HEAD.format(differences=differences) + "\n".join(lines) + "\n"
    )


main()
