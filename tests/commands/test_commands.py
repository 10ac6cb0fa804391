import contextlib
import json
import os
import pty
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import darboux

from support.processes import PROGRAMS, command, document


def test_a_sweep_prints_the_documented_json():
    result = document("sweep", "--inverse", "3-4", "--criteria", "table")
    assert (result["campaign"], result["complete"], result["certainty"]) == (1, True, "proved")
    assert [p["degree"] for p in result["problems"]] == [-3, -4]
    problem = result["problems"][0]
    assert problem["potential"] == "1/(a0*z**3 + a1*z + a2/z + a3/z**3)"
    assert (problem["parameters"], problem["complete"]) == (["a0", "a1", "a2", "a3"], True)
    (stratum,) = [s for s in problem["strata"] if s["multiplicities"] == [-3]]
    form = {
        "F": "8*z**3/(z**2 + 1)**3",
        "potential": "1/x**3",
        "minimal_polynomial": None,
        "generator": None,
        "free": [],
        "verdict": "open",
        "reason": None,
        "integral": None,
        "evidence": None,
        "implicit": None,
    }
    expected = {
        "k0": 3,
        "kinf": -3,
        "exceptional": False,
        "spectrum": ["0"],
        "normal_forms": [form],
        "verdict": "open",
    }
    assert stratum["normal_forms"][0].pop("identity")
    assert expected.items() <= stratum.items()
    assert all({"ideal", "dimension", "exceptional"} <= c.keys() for c in problem["components"])

    (status,) = document("status")["campaigns"]
    assert (status["campaign"], status["name"], status["complete"]) == (1, None, True)
    assert status["jobs"] == {
        "done": result["jobs"]["done"],
        "reused": 0,
        "pending": 0,
        "running": 0,
        "failed": 0,
    }


def test_check_and_spectra_print_the_documented_json():
    verdict = document("check", "-x^3+x^2*y+2*x*y^2+5*y^3")
    assert (verdict["verdict"], verdict["spectrum"], verdict["integral"]) == (
        "not integrable",
        [],
        None,
    )
    assert [e["multiplicity"] for e in verdict["other_eigenvalues"]] == [1]
    assert document("spectra", "--degree", -3, "--count", 2, "--sum=1/3")["spectra"] == [["3", "3"]]


def test_a_file_is_one_campaign_in_the_order_of_its_lines():
    Path("list.txt").write_bytes(
        "# two\r\nx³ + lambda·y³\r\n\r\n(a[1] q1 + a[2] q2)(q1² + q2²)\r\n".encode("utf-16")
    )
    first, second = document("conditions", "--file", "list.txt")["problems"]
    assert (first["parameters"], first["components"][0]["ideal"]) == (["lambda_"], [])
    assert [c["ideal"] for c in second["components"]] == [["a_1**2 + a_2**2"]]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("conditions 'x^3 + * y'", "position 7"),
        ("conditions 'x^3 + y^2'", "degrees 2 and 3"),
        ("conditions 'x^2 + y^2'", "degree 2"),
        ("conditions 'sin(x)'", "function sin"),
        ("check 'x^3/0'", "zero denominator"),
        ("conditions --polar --degree -1 'z^2'", "wrong parity"),
        ("conditions --file bad.txt", "bad.txt, line 3"),
        ("conditions x^3 + y^3", "quotes"),
        ("conditions", "give either"),
        ("check 'a x^3'", "use 'conditions'"),
        ("sweep 2-4", "degree 2"),
        ("sweep eight", "not a degree"),
        ("sweep 3 --criteria order3", "unknown criterion"),
        ("sweep 3 --criteria jordan", "must include 'table'"),
        ("sweep 3 --workers 0", "workers"),
        ("sweep 3 --workers 2 --scheduler tcp://127.0.0.1:1", "choose one cluster"),
        ("sweep 3 --job-time -1", "job time"),
        ("sweep 3 --job-tme 1", "--job-time"),
        ("spectra --degree 3 --count 2 --sum 1/0", "zero denominator"),
        ("resume", "no campaign"),
        ("tree nameless", "no campaign 'nameless'"),
    ],
)
def test_bad_input_exits_with_2_before_anything_is_stored(line, words, tmp_path):
    Path("bad.txt").write_text("x^3\n\nx^3 + y\n")
    done = command(*shlex.split(line), "--json", code=2)
    assert words in done.stderr
    assert done.stdout == ""
    assert [path.name for path in tmp_path.iterdir()] == ["bad.txt"]


def modules_loaded(module, *arguments):
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", module, *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    return {line.rpartition("|")[2].strip() for line in imports.stderr.splitlines()}


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["sweep", "--help"], ["check", "x^3 + y +"], ["sweep", "3", "--workers", "0"]],
    ids=str,
)
def test_help_and_input_errors_load_nothing_heavy(arguments):
    loaded = modules_loaded("darboux", *arguments)
    assert "click" in loaded
    assert not loaded & {"sympy", "sqlalchemy", "dask", "distributed", "numba", "numpy", "alembic"}


@pytest.mark.parametrize(("formula", "is_parsed"), [("x^1001", False), ("x^3 + y +", True)])
def test_a_refused_potential_loads_no_engine_and_no_general_reader(formula, is_parsed):
    loaded = modules_loaded("darboux", "conditions", formula)
    assert "darboux.tasks.language.reading" in loaded
    assert ("lark" in loaded) == is_parsed
    unused = "algebra.singular dynamics.hamiltonians dynamics.system language.algebraic".split()
    assert not loaded & {"psutil", *(f"darboux.tasks.{name}" for name in unused)}


def test_a_child_starts_without_the_parser():
    loaded = modules_loaded("darboux.workers.child")
    assert "darboux.tasks.methods.kovacic.solutions" in loaded
    assert not loaded & {"lark", "psutil", "sympy", "numpy", "darboux.tasks.language.syntax"}


def test_the_help_begins_with_classify_and_cuts_no_summary_off():
    text = command("--help", env={"COLUMNS": "80"}).stdout
    assert text.partition("  darboux ")[2].startswith("classify ")
    assert "..." not in text.partition("Commands:")[2]


def test_the_report_summarises_and_names_the_command_that_prints_all(shared, swept):
    swept(5)
    report = command("sweep", 5, "--db", shared["db"]).stdout
    assert report.startswith("Polynomials of degree 5")
    assert "27/8, 135 ×2" in report and "x^5 + x^3 y^2 + 3 x y^4/16" in report
    assert "[71 equations, " in report
    assert len(report) < 4000
    whole = command(*shlex.split(report.splitlines()[-1].partition("darboux ")[2])).stdout
    assert len(whole) > 60_000 and "equations, " not in whole


def test_the_tree_says_what_pruned_each_branch(shared, swept):
    number = darboux.sweep(4, **shared).id
    lines = command("tree", number, "--db", shared["db"]).stdout
    assert "✗ {3/2, 12, 60, 144}  — table + order2: no normal form" in lines
    assert "multiplicities [2, 2]  — improper" in lines
    assert "table: no spectrum" in lines


def test_a_terminal_gets_a_progress_bar_and_standard_output_stays_json():
    ours, theirs = pty.openpty()
    arguments = [PROGRAMS / "darboux", "sweep", "3", "--json"]
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while piece := terminal.read(4096):
                shown += piece
        assert json.load(process.stdout)["complete"]
    assert b"jobs known so far" in shown


def test_an_ascii_terminal_still_gets_its_report(shared, swept):
    swept(3)
    assert (
        "Integrable only on"
        in command("sweep", 3, "--db", shared["db"], env={"PYTHONIOENCODING": "ascii"}).stdout
    )


def test_the_environment_names_the_store(tmp_path):
    assert document("status") == {"campaigns": []}
    command("sweep", 3, "--detach", env={"DARBOUX_DB": "elsewhere.db"})
    assert [path.name for path in tmp_path.iterdir()] == ["elsewhere.db"]


def test_a_missing_engine_is_named():
    assert (
        "DARBOUX_SINGULAR"
        in command("sweep", 3, code=1, env={"DARBOUX_SINGULAR": "missing"}).stderr
    )
