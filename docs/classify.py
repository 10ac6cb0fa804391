"""Writes docs/classification.md.

It sweeps, settles and verifies, and compares each degree with `classify`, which reaches its cases
by another method. The sweeps that take hours are run only with --long. Otherwise their rows are
read from long-sweeps.json, which --long writes.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

import darboux
from darboux.tasks.core.wording import multiset
from darboux.tasks.methods.classify.degrees.deciding import classify_degree

SHORT = [*range(3, 13), *range(-3, -10, -1)]
LONG = [13, 14, 15, -10]
RECORD = Path(__file__).with_name("long-sweeps.json")
LONGEST = 90  # characters of a formula in a table
HEAD = """\
# Classification

Up to rotation and scaling, these are all the integrable homogeneous polynomials of degree k from 3
to 100, and all the integrable inverses of those (k from -3 to -100). "Integrable" means that there
is a second first integral, rational in the coordinates and momenta. Here r² = x² + y², and each
case with i stands for its mirror image, y → -y, too.

| degrees | integrable potentials |
|---|---|
| k ≥ 3 | x^k + s·y^k, for every s; and ((r + x)^(k+1) - (x - r)^(k+1))/r |
| k ≥ 3 | (x + iy)^(k-1)·(x - (k-1)·iy); and (x + iy)^(k-1)·(x - iy) |
| k ≤ -3 | x^k |
| all | (x + iy)^k; and r^k if k is even |
| 3 | also x³ + 3·xy²/16; and x³ + xy²/2 + √3·i·y³/18 |
| 4 | also x⁴ + 3·x²y²/4 + y⁴/8 |
| 7 | also (x + iy)⁵·(x - iy)² |

No case is open. These commands compute the cases of each degree, with their integrals, and [the
proof](proofs/every-degree.md) is on its own page:

    darboux classify --sweep 3-100
    darboux classify --sweep 3-100 --inverse

**Two independent methods agree** in the degrees 3 to 15 and -3 to -10. `classify` works at one
Darboux point, with exact variational equations. `sweep` and `settle` list every spectrum, and rule
candidates out by certified monodromy or by their ends. They share the Morales-Ramis table, the
relation between the eigenvalues, and the theorems on [monomials](proofs/monomials.md) and on
[exceptional potentials](proofs/exceptional.md). For a sporadic least eigenvalue (|k| ≤ 5),
`classify` also solves strata as a sweep does. A sweep proves its `order2` rules by the exact
equations, and `verify` proves them again by monodromy up to λ = 500·k².

## Polynomials with lower terms

These are all the integrable planar polynomials of the degrees 3, 4 and 5 with real coefficients, up
to a real translation, rotation, reflection and multiple, and a constant term. Every symbol takes
any real value. No case is open. This command gives the list with its integrals, and [the
proof](proofs/general.md#7-all-polynomials-of-one-degree) is on its own page:

    darboux classify --sweep 3-5 --lower-terms --real

{real}
So a real polynomial of these degrees is integrable only if it separates, with two exceptions: the
cubic of Kaup and Kupershmidt, and the quartic with the ratios 8 : 6 : 1.

Without `--real`, the symbols and the motions are complex. The cases above hold for complex values
too, and these are added. Each open case has a top part with the factor (x + iy)², which has too few
straight orbits for the variational equations. Some of its members are in the integrable cases
beside it.

{complex}
## The sweeps

The tables below hold every homogeneous potential of the swept degrees that passes all four
criteria, with its verdict. `make classification` writes this page. It runs

    darboux sweep 3-12 -3..-9 && darboux settle && darboux verify

and stops unless each degree is complete, proved, and has the integrable spectra that `classify`
gives. `darboux show --full` then prints the formulas that are too long here.

The sweeps 13, 14, 15 and -10 take hours together. Their rows are kept in `docs/long-sweeps.json`,
and are compared with `classify` too. They come from one complete and proved run, of which only
degree 15 was verified; the rows that rest on the two theorems above were added to it. A new run may
turn a potential into another position, or find a shorter reason. `python docs/classify.py --long`
makes one.

- ± marks a stratum whose mirror image is left out.
- `t` is a root of the polynomial beside it, and `s` is free.
- A number of potentials stands for an [implicit normal form](method.md#implicit-normal-forms).
- "Order n" is that of a variational equation with an obstruction.
- "An end" means that a [limit of its rotations](proofs/monomials.md#the-two-ends) is a monomial
  that is not integrable.

## Where this differs from the paper

| degree | the paper | here |
|---|---|---|
{differences}
"""
# What the paper says, and the strata (k0 or None for any, spectrum) that answer it.
CLAIMS = [
    (4, "The quartic with the eigenvalue 544 is integrable.", [(None, "3/2 35/2 35/2 544")]),
    (5, "Two new candidates are open.", [(None, "27/8 135 135"), (None, "7/8 35 170 665 665")]),
    (7, "F = z and F = z³ are open.", [(1, ""), (3, "")]),
    (8, "It gives no row.", [(None, "7/2 56 80"), (None, "7/2 56 56 56 56 80")]),
    (9, "Three new candidates are open.", [(None, "0 0 0"), (None, "4 4 4"), (None, "4")]),
    (9, "It names no fourth.", [(None, "4 99 99 99 99")]),
]
COLUMNS = ("spectrum", "k0, kinf", "potential", "verdict", "why")
THEOREMS = {
    "ends": "an end",
    "monomials": "the theorem on monomials",
    "exceptional": "the theorem on exceptional potentials",
}


def formula(text):
    return f"`{text.replace('**', '^').replace('*', ' ')}`"


def brief(text, what):
    return formula(text) if len(text) <= LONGEST else f"{what} of {len(text):,} characters"


def braced(spectrum):
    return "{" + multiset(spectrum) + "}"


def name(stratum):
    if stratum["spectrum"]:
        return braced(stratum["spectrum"])
    return f"F = z^{stratum['k0']}".removesuffix("^1") if stratum["k0"] else "F = 1"


def why(form):
    evidence = form["evidence"]
    if form["verdict"] == "integrable":
        return brief(form["integral"], f"an integral of degree {evidence['momenta']} in p,")
    if form["verdict"] == "open":
        return form["reason"]
    if "theorem" in evidence:
        return THEOREMS[evidence["theorem"]]
    if form["implicit"]:
        return "each at order " + re.search(r"order at most (\d+)", form["reason"])[1]
    return f"order {evidence['order']}, at λ = {evidence['eigenvalue']}"


def potential(form):
    if form["implicit"]:
        return f"{form['implicit']['members']:,} potentials"
    text = brief(form["potential"], "a formula")
    if form["minimal_polynomial"] and len(form["potential"]) <= LONGEST:
        text += f", {formula(form['minimal_polynomial'])}"
    return text


def rows(problem):
    """A row for each normal form. The monomials and the exceptional strata that are ruled out
    share one each."""
    strata = [s for s in problem["strata"] if s["k0"] is not None and s["k0"] >= -s["kinf"]]
    folded = [s for s in strata if not s["spectrum"] and s["verdict"] == "not integrable"]
    for stratum in strata:
        ends = f"{stratum['k0']}, {stratum['kinf']}" + " ±" * (stratum["k0"] != -stratum["kinf"])
        for form in () if stratum in folded else stratum["normal_forms"]:
            yield [name(stratum), ends, potential(form), form["verdict"], why(form)]
    if powers := ", ".join(str(s["k0"]) for s in folded if not s["exceptional"]):
        yield ["F = z^n", "n, n ±", f"n = {powers}", "not integrable", THEOREMS["monomials"]]
    if any(s["exceptional"] for s in folded):
        yield ["any", "k0·kinf = 0", "all others", "not integrable", THEOREMS["exceptional"]]


def compare(k, table):
    """Stop unless the rows decide everything, and have the integrable spectra of `classify`."""
    cases = classify_degree(k)
    if "open" in [row[3] for row in table] + [case.verdict for case in cases]:
        sys.exit(f"degree {k} has an open case")
    swept = [row[0] for row in table if row[3] == "integrable"]
    spectra = {case.spectrum for case in cases} - {(), (k,)}
    if k > 0:
        # In a sweep, x^k + s·y^k has strata of their own at s = 0, and where x + iy divides it.
        spectra |= {(0,), (0, 0, *[k * (k - 1)] * (k - 4 + k % 2))}
    names = {braced(list(map(str, spectrum))) for spectrum in spectra}
    monomials = [case for case in cases if case.spectrum in ((), (k,))]
    if {n for n in swept if "F" not in n} != names or sum("F" in n for n in swept) != len(
        monomials
    ):
        sys.exit(f"in degree {k}, the sweep and classify do not agree")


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


def settled(degrees, db):
    """The problems of a sweep of these degrees after `settle`, by degree."""
    darboux.sweep(degrees, db=db, proof=True)
    problems = darboux.settle(db=db).to_json()["problems"]
    if not all(problem["complete"] for problem in problems):
        sys.exit("the campaign is not complete")
    return {problem["degree"]: problem for problem in problems}


def with_lower_terms(db):
    """The tables of the real polynomials, and of what the complex ones add."""
    tables = {}
    for name in ("real", "complex"):
        campaign = darboux.classify(sweep="3-5", lower_terms=True, real=name == "real", db=db)
        tables[name] = [
            [str(problem["degree"]), member(case), outcome(case)]
            for problem in campaign.to_json()["problems"]
            for case in problem["cases"]
        ]
        if campaign.certainty != "proved" or not darboux.verify(db=db):
            sys.exit(f"the {name} polynomials are not proved and verified")
    if any(row[2] == "open" for row in tables["real"]):
        sys.exit("a real polynomial is open")
    tables["complex"] = [row for row in tables["complex"] if row not in tables["real"]]
    return {name: table(("degree", "potential", "verdict"), rows) for name, rows in tables.items()}


def member(case):
    equations = filter(None, [case["minimal_polynomial"], *case.get("ideal", ())])
    return ", where ".join([formula(case["potential"]), *(f"{formula(p)} = 0" for p in equations)])


def outcome(case):
    if case["verdict"] == "open":
        return "open"
    if "separation" in case:
        name = case["separation"].partition(" coordinates")[0].removeprefix("the ")
        return f"separates in {name} coordinates"
    return "an integral " + re.search(r"of degree \d+", case["reason"])[0] + " in p"


def table(columns, rows):
    lines = [f"| {' | '.join(row)} |\n" for row in (columns, *rows)]
    return f"{lines[0]}{'|---' * len(columns)}|\n{''.join(lines[1:])}"


def page(problems, lower):
    tables = {int(k): table for k, table in json.loads(RECORD.read_text("utf-8")).items()}
    tables |= {k: list(rows(problem)) for k, problem in problems.items()}
    differences = "\n".join(difference(problems, *claim) for claim in CLAIMS)
    text = HEAD.format(differences=differences, **lower)
    for k in sorted(tables, key=lambda k: (k < 0, abs(k))):
        compare(k, tables[k])
        text += f"\n## Degree {k}\n\n{table(COLUMNS, tables[k])}"
    return text


def record(tables):
    """Write the rows of the long sweeps, one to a line."""
    parts = (
        f'"{k}": [\n' + ",\n".join(json.dumps(row, ensure_ascii=False) for row in table) + "\n]"
        for k, table in tables.items()
    )
    RECORD.write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", nargs="?", help="a store whose results are used again")
    parser.add_argument("--long", action="store_true", help="run the long sweeps too")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        db = given.store or Path(folder, "classification.db")
        problems = settled(SHORT, db)
        if not (verified := darboux.verify(db=db)):
            sys.exit(f"the campaign is not verified: {verified.faults}")
        lower = with_lower_terms(db)
        if given.long:
            record({k: list(rows(problem)) for k, problem in settled(LONG, db).items()})
    Path(__file__).with_name("classification.md").write_text(page(problems, lower), "utf-8")


if __name__ == "__main__":
    main()
