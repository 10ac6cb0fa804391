import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import darboux
from darboux.campaigns.campaign_file import CampaignFile

from support.processes import command, document
from support.stores import sql

CAMPAIGN = """
[[jacobi]]
matrix = [[1, 0, 0], [0, 2, 0], [0, 0, "4"]]

[[painleve]]
equations = ["x'' + a x' + b x + x^3 = 0"]
order = 5

[[rational-integral]]
equations = "(2 - x^2 - y^2) dx + (x - y) dy = 0"
degree = 4

[[integrals]]
potential = "u^3"
vars = ["u"]
weight = 6

[[lagutinski]]
equations = ["x' = a x", "y' = y"]
order = 3
"""


def test_the_commands_print_the_keys_of_the_interface():
    found = document("integrals", "x' = y", "y' = -x - 3x^2")
    assert (found["integrals"], found["weight"]) == (["2*x**3 + x**2 + y**2"], "6")
    found = document("rational-integral", "dy/dx = -y/x", "--degree", 3)
    assert (found["integral"], found["degree"], found["impossible"]) == ("x*y", 2, False)
    found = document("jacobi", "-2 y z", "3 x z", "-x y")
    assert (sorted(found["linear"]), found["pencil"]) == (["x", "y", "z"], ["x**2*z", "y**3"])
    assert (found["complete"], found["certainty"]) == (True, "proved")


def test_cases_reach_python_the_views_and_verify(client):
    a = sympy.Symbol("a")
    found = darboux.integrals(
        "x' = a x/(1 + y)", "y' = y/(1 + y)", cases=True, weight=2, client=client
    )
    assert {case.ideal for case in found.cases} == {(a,), (a + 1,)}
    test = darboux.painleve("x' = x^2", "y' = a x y", "z' = x z/a", client=client)
    assert {(c.ideal, c.verdict) for c in test.cases} == {
        ((a - 1,), "passed"),
        ((a + 1,), "passed"),
    }
    assert test.cases[0].balances[0].powers[0] == -1
    joined = (
        "SELECT ideal, formula FROM cases JOIN integrals USING (campaign, problem) "
        "WHERE integral / 100 = case_number + 1 ORDER BY integral"
    )
    assert sql("darboux.db", joined) == [("a", "x"), ("a + 1", "x*y")]
    assert all(command("verify", number).returncode == 0 for number in (1, 2))


def test_a_campaign_file_is_recorded_resumed_and_shown(client):
    Path("all.toml").write_text(CAMPAIGN)
    recorded = darboux.submit("all.toml", detach=True)
    kinds = [problem.to_json()["kind"] for problem in recorded.problems]
    assert kinds == ["jacobi", "painleve", "rational-integral", "integrals", "lagutinski"]
    for problem, key in zip(
        recorded.problems,
        ["linear", "verdict", "impossible", "integrals", "determinants"],
        strict=True,
    ):
        assert problem.to_json()[key] is None and problem.undecided
        assert "INCOMPLETE" in repr(problem) and "INCOMPLETE" in problem._repr_latex_()
        with pytest.raises(darboux.IncompleteError):
            getattr(problem, key)

    finished = darboux.resume(client=client)
    jacobi, painleve, rational, integrals, lagutinski = finished.problems
    a, b, u, pu, x, y, z = sympy.symbols("a b u pu x y z")
    assert jacobi.pencil == (x**2 * z, y**3) and jacobi.matrix.trace() == 0
    assert {c.ideal for c in painleve.conditions} == {(a,), (2 * a**2 - 9 * b,)}
    (balance,) = painleve.balances
    assert (balance.exponents, list(balance.series[0].compatibility)) == ((-1, 4), [4])
    assert (rational.integral, rational.impossible) == (None, True)
    assert (integrals.integrals, integrals.equations[pu]) == ((2 * u**3 + pu**2,), -3 * u**2)
    assert {c.ideal for c in lagutinski.components[2]} == {(a,), (a - 1,)}
    for problem in finished.problems:
        assert problem._repr_latex_().startswith("$") and problem.to_json()["objects"]

    report = command("show", "--full").stdout
    for words in ("x^2 z", "2 a^2 - 9 b = 0", "of any degree", "weight at most 6", "Δ3"):
        assert words in report


def test_integrals_reuse_the_balances_of_painleve_whatever_the_names(shared):
    darboux.painleve("x' = y", "y' = 7 x^2", **shared)
    darboux.integrals("u' = v", "v' = 7 u^2", **shared)
    jobs = max(darboux.status(db=shared["db"]), key=lambda status: status.campaign).jobs
    assert (jobs["done"], jobs["reused"]) == (2, 1)


def test_no_integral_is_reported_with_its_ansatz(shared):
    text = repr(darboux.integrals("r' = r - r f/4", "f' = r f/5 - 3/5 f", weight=3, **shared))
    assert "9 monomials of weight at most 3, for the weights r: 1, f: 1" in text
    assert "No integral up to weight 3" in text


def test_results_hold_the_symbols_of_the_caller_and_a_variable_named_i(shared):
    x, y = sympy.symbols("x y", positive=True)
    assert darboux.rational_integral({x: x, y: -y}, **shared).integral == x * y
    found = darboux.integrals("S' = -S I", "I' = S I", **shared)
    assert found.integrals == (sympy.Symbol("S") + sympy.Symbol("I"),)


def test_a_wrong_key_in_a_table_is_named():
    Path("bad.toml").write_text("[[integrals]]\npotential = 'x^3'\nwieght = 6\n")
    with pytest.raises(darboux.InputError, match="did you mean 'weight'"):
        CampaignFile(Path("bad.toml")).questions()


def test_an_input_error_loads_nothing_heavy():
    script = (
        "import sys, atexit; from darboux.commands.main import main\n"
        "atexit.register(lambda: print({'sympy', 'sqlalchemy', 'dask'} & set(sys.modules)))\n"
        "main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "painleve", "x' = y"], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (2, "set()\n")
    assert "the equation for y is missing" in done.stderr
