"""Work that is beyond reach says so before it starts, with what to do instead."""

import json
import warnings
from pathlib import Path

import pytest

import darboux
from darboux.tasks.errors import IncompleteError

from support.processes import Brood, command

QUADRATIC = ["x' = x^2 + y - 1", "y' = x y + y^2 + 2 x"]
HUGE = "x^1000 + y^1000 + x^3 y^997"
# The function, its arguments and keywords; the same as a table; and a word of the advice.
SAMPLES = [
    ("sweep", [16], {}, "[[sweep]]\ndegrees = 16", "classify --sweep"),
    ("sweep", [40], {}, "[[sweep]]\ndegrees = 40", "classify --sweep"),
    ("sweep", [-11], {}, "[[sweep]]\ndegrees = -11", "classify --sweep"),
    (
        "spectra",
        [],
        {"degree": 3, "count": 200, "sum": 1},
        "[[spectra]]\ndegree = 3\ncount = 200\nsum = 1",
        "--count",
    ),
    (
        "lagutinski",
        QUADRATIC,
        {"order": 100},
        f"[[lagutinski]]\nequations = {json.dumps(QUADRATIC)}\norder = 100",
        "--order",
    ),
    ("check", [HUGE], {}, f"[[check]]\npotential = '{HUGE}'", "lower degree"),
]
each_sample = pytest.mark.parametrize(
    ("name", "arguments", "keywords", "table", "advice"), SAMPLES, ids=lambda v: str(v)[:12]
)


@each_sample
def test_a_command_warns_on_standard_error(name, arguments, keywords, table, advice):
    options = [f"--{key}={value}" for key, value in keywords.items()]
    done = command(name, *arguments, *options, "--detach", "--json")
    (line,) = done.stderr.splitlines()
    assert line.startswith("Warning. Beyond reach: ") and advice in line
    assert json.loads(done.stdout)["state"] == "pending"


@each_sample
def test_python_warns_at_the_callers_line(name, arguments, keywords, table, advice):
    Path("campaign.toml").write_text(f"[[sweep]]\ndegrees = 3\n{table}")
    given = [arguments] if name == "lagutinski" else arguments
    with pytest.warns(UserWarning, match=f"Beyond reach: .*{advice}") as caught:
        getattr(darboux, name)(*given, **keywords, detach=True)
        darboux.submit("campaign.toml", detach=True)
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_a_campaign_file_warns_and_so_does_resuming_it():
    Path("campaign.toml").write_text("[[sweep]]\ndegrees = [3, 16]")
    said = command("submit", "campaign.toml", "--detach").stderr
    assert said.count("Beyond reach") == said.count("polynomials of degree 16") == 1
    assert command("resume", "--detach").stderr == said


def test_resuming_warns_of_a_problem_far_down_a_long_campaign():
    small = "".join(f"[[spectra]]\ndegree = 3\ncount = 1\nsum = {n}\n" for n in range(600))
    Path("campaign.toml").write_text(f"{small}[[sweep]]\ndegrees = 16")
    with pytest.warns(UserWarning, match="Beyond reach"):
        darboux.submit("campaign.toml", detach=True)
    assert "polynomials of degree 16" in command("resume", "--detach").stderr


def test_the_warning_comes_before_the_work():
    with Brood() as brood:
        running = brood.start("sweep", 40)
        assert running.stderr.readline().startswith("Warning. Beyond reach")
        assert running.poll() is None


def test_settling_warns_of_its_bounds_and_python_stops_there_if_told_to(client):
    darboux.sweep(3, detach=True)
    assert "--momenta" in command("settle", "--momenta", 100, "--detach").stderr
    with warnings.catch_warnings(action="error"):
        for go_on in (darboux.resume, darboux.settle):
            with pytest.raises(UserWarning, match=r"Beyond reach: .*--momenta"):
                go_on(client=client)
    assert darboux.status()[0].jobs["done"] == 0


def test_ordinary_work_says_nothing():
    Path("campaign.toml").write_text(
        "[[sweep]]\ndegrees = ['3-12', '-3..-9']\n"
        "[[family]]\npotential = 'x^20 + a x^10 y^10 + y^20'\n"
        "[[check]]\npotential = 'x^2 y - y^3/3'\n"
        "[[spectra]]\ndegree = 9\ncount = 9\nsum = '-1/9'\n"
        f"[[lagutinski]]\nequations = {json.dumps(QUADRATIC)}\norder = 10\n"
    )
    with warnings.catch_warnings(action="error"):
        darboux.submit("campaign.toml", detach=True)
    for asked in (["submit", "campaign.toml"], ["settle"]):
        assert command(*asked, "--detach").stderr == ""


def test_an_incomplete_check_has_no_verdict_and_says_why():
    found = darboux.check("x^3 + 5 x y^2 + y^3", detach=True)
    assert (found.complete, found.degree, found.spectrum, found.k0) == (False, 3, None, None)
    assert found.to_json()["verdict"] is None
    for shown in (repr(found), found._repr_html_(), found._repr_latex_()):
        assert "INCOMPLETE" in shown
    for name in ("verdict", "reason", "integral", "other_eigenvalues"):
        with pytest.raises(IncompleteError, match="not run yet"):
            getattr(found, name)
