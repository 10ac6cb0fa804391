"""`kovacic` as a user meets it: the command, Python, lists, campaign files, the store, verify."""

import csv
from pathlib import Path

import pytest
import sympy as sp

import darboux
from darboux.render.formats import ENDINGS

from support.exports import in_sympy
from support.processes import command, document
from support.stores import answers, assert_intact, sql

x = sp.Symbol("x")
WEBER = "y'' = (x^2 - a) y"
# Bessel's equation is solvable exactly at the orders that are half an odd integer.
BESSEL = [f"x^2 y'' + x y' + (x^2 - {n * n}/4) y = 0" for n in range(8)]


def residues(found, solution, values=()):
    """What is left of each equation, by SymPy's own differentiation, at one point."""
    parts = solution if isinstance(solution, tuple) else (solution,)
    unknowns = (sp.Function(name.name)(found.independent) for name in found.unknowns)
    put_in = dict(zip(unknowns, parts, strict=True))
    rests = (
        (e.lhs - e.rhs).subs(values).subs(put_in).doit(integrals=False) for e in found.equations
    )
    known = (r.replace(sp.Integral, lambda *_: 5).subs(found.independent, 0.7) for r in rests)
    return [abs(complex(rest)) for rest in known]


def test_the_command_prints_the_keys_of_the_interface():
    found = document("kovacic", WEBER)
    general = [found[key] for key in ("liouvillian", "case", "group", "abelian", "solutions")]
    assert general == [False, None, "SL2", False, []]
    case, (entry,) = found["cases"][0], found["cases"][0]["only_if"]
    assert (case["ideal"], case["verdict"]) == ([], "open")
    assert (entry["equations"], entry["integers"]) == (["a - 2*j - 1"], ["j"])
    assert "kovacic" in command("--help").stdout.partition("What was found?")[0]


@pytest.mark.parametrize(
    "equations",
    [
        ["y'' = (x^2 - 3) y"],
        ["sin(x) y'' + 2 cos(x) y' + 3 sin(x) y = 0"],
        ["v' = v^2 + 1/(4 x^2)"],
        ["u' = t v", "v' = u/t^3"],
        ["S' = I", "I' = 4 S"],
    ],
    ids=str,
)
def test_python_gets_solutions_that_sympy_can_put_into_the_equations(equations, shared):
    found = darboux.kovacic(*equations, **shared)
    assert isinstance(found, darboux.Kovacic) and found.liouvillian and found.solutions
    assert len(found.equations) == len(equations)
    assert max(rest for s in found.solutions for rest in residues(found, s)) < 1e-12


def test_the_cases_are_in_the_callers_own_symbols(shared):
    level, y = sp.Symbol("E", real=True), sp.Function("psi")(x)
    typed = sp.Eq(y.diff(x, 2), (x**2 - level) * y)
    found = darboux.kovacic(typed, members=2, **shared)
    (equation,), (whole, *members) = found.equations, found.cases
    assert sp.expand(equation.lhs - equation.rhs - typed.lhs + typed.rhs) == 0
    ((j,), (condition,)) = whole.only_if[0].integers, whole.only_if[0].equations
    assert (condition, whole.exactly, found.open) == (level - 2 * j - 1, True, False)
    assert {case.ideal for case in members} == {(level - n,) for n in (-3, -1, 1, 3)}
    for case in members:
        value, (_, second) = sp.solve(case.ideal[0], dict=True)[0], case.solutions
        assert second.has(sp.Integral) and max(residues(found, second, value)) < 1e-12


def test_a_list_gives_a_campaign_even_if_it_has_one_equation(shared):
    Path("one.txt").write_text(BESSEL[1])
    for campaign in (
        darboux.kovacic(BESSEL[1:2], **shared),
        darboux.kovacic(file="one.txt", **shared),
    ):
        assert [found.liouvillian for found in campaign.problems] == [True]
    assert darboux.kovacic(["u' = v", "v' = u"], **shared).form == "system"


def test_a_list_runs_on_workers_and_is_resumed_stored_and_verified(db, client):
    on = {"db": db, "client": client}
    recorded = darboux.kovacic([*BESSEL, WEBER], db=db, detach=True)
    with pytest.raises(darboux.IncompleteError):
        recorded.problems[0].liouvillian  # noqa: B018
    with darboux.open(db) as store:
        assert all("INCOMPLETE" in store.export(format=f) for f in set(ENDINGS) - {"json"})

    finished = darboux.resume(**on)
    assert [found.liouvillian for found in finished.problems] == [False, True] * 4 + [False]
    assert finished.complete and not finished.open
    solvable = darboux.query(kind="kovacic", verdict="liouvillian", db=db).problems
    assert [found.problem for found in solvable] == [1, 3, 5, 7]
    assert {("", "exactly if"), ("a - 1", "liouvillian")} < set(
        sql(db, "SELECT ideal, verdict FROM cases")
    )
    assert_intact(db)

    again = darboux.kovacic([*BESSEL, WEBER], **on).to_json()
    assert again["jobs"]["reused"] == again["jobs"]["done"]
    assert answers(again) == answers(finished.to_json())
    assert darboux.verify(1, db=db)
    for table, column in (("problem_rows", "answer"), ("jobs", "result")):
        sql(db, f"UPDATE {table} SET {column} = replace({column}, 'exp(I*x)', 'exp(2*I*x)')")
    assert any("does not solve" in fault["fault"] for fault in darboux.verify(1, db=db).faults)


def test_a_campaign_file_takes_a_named_list_and_a_system(client):
    Path("list.tsv").write_text("name\tequation\nAiry\ty'' = x y\nEuler\tx^2 y'' = 2 y\n")
    Path("all.toml").write_text(
        '[[kovacic]]\nfile = "list.tsv"\n'
        """[[kovacic]]\nequations = ["u' = v", "v' = (t^6 - a t^2 - E) u"]\nmembers = 0\n"""
    )
    airy, euler, sextic = darboux.submit("all.toml", client=client).problems
    assert (airy.label, airy.group, set(euler.solutions)) == ("Airy", "SL2", {x**2, 1 / x})
    assert [(case.verdict, case.exactly) for case in sextic.cases] == [("open", False)]
    assert sextic.open and darboux.status()[0].open_problems == 1


def test_an_export_holds_the_solutions_that_python_gets(sample):
    with darboux.open(sample) as store:
        for position in (18, 19):
            (exported,) = in_sympy(store.export(1, problem=position, format="sympy"))
            assert tuple(exported["solutions"]) == store.campaign(1).problems[position].solutions


def test_an_export_keeps_a_condition_with_its_integers_and_a_pair_together(sample):
    with darboux.open(sample) as store:
        weber, system = (
            in_sympy(store.export(1, problem=position, format="sympy"))[0] for position in (17, 20)
        )
        rows = list(csv.DictReader(store.export(1, problem=17, format="csv").splitlines()))
    (a, j), (entry,) = sp.symbols("a j"), weber["cases"][0]["only_if"]
    assert (entry["equations"], entry["integers"]) == ([a - 2 * j - 1], [j])
    assert list(map(len, system["solutions"])) == [2, 2]
    assert [row["note"] for row in rows if row["record"] == "only_if"] == ["a is an odd integer"]
