"""`classify` as a user meets it: its input, its JSON, the store, the exports and `verify`."""

import csv
import io
import re
import shutil
from pathlib import Path

import pytest
import sympy as sp

import darboux
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed
from darboux.tasks.methods.classify.verification import verify

from support.processes import command, document
from support.questions import question, questions
from support.systems import walked

CAMPAIGN = """
[[classify]]
potential = ["Quartic: x^4 + a x^2 y^2 + y^4", "(a x^2 + y^2)/y^6", "x^3 + sqrt(2) x y^2 + a y^3"]
[[classify]]
sweep = [3, -4]
[[classify]]
potential = "z^4 + a + 1/z^4"
polar = true
degree = 4
"""


@pytest.fixture(scope="module")
def original(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("classified")
    (folder / "campaign.toml").write_text(CAMPAIGN)
    darboux.submit(folder / "campaign.toml", db=folder / "store.db", client=client)
    return folder / "store.db"


@pytest.fixture
def store(original):
    with darboux.open(shutil.copy(original, "darboux.db")) as opened:
        yield opened


def test_the_json_has_the_cases_with_their_integrals(store):
    found = document("classify", "H = (px^2 + py^2)/2 + x^4 + a x^2 y^2 + y^4")
    assert (found["complete"], found["certainty"]) == (True, "proved")
    (problem,) = found["problems"]
    shown = [problem[key] for key in ("potential", "variables", "parameters", "decided")]
    assert shown == ["x**4 + a*x**2*y**2 + y**4", ["x", "y"], ["a"], True]
    assert problem["cases"][2] == {
        "ideal": ["a - 6"],
        "dimension": 0,
        "verdict": "integrable",
        "integrals": ["px*py + 4*(x**3*y + x*y**3)"],
        "reason": "it has a second first integral, of degree 2 in the momenta",
        "separation": "rotated Cartesian coordinates with an axis along (1, 1)",
    }


def test_the_case_of_a_sweep_has_a_potential_in_place_of_an_ideal(store):
    cubics, inverses = store.campaign().problems[3:5]
    first = cubics.to_json()["cases"][0]
    assert "ideal" not in first and cubics.cases[0].ideal is None
    shown = [first[key] for key in ("potential", "free", "minimal_polynomial", "spectrum")]
    assert shown == ["x**3 + s*y**3", ["s"], None, ["0", "0", "6"]]
    assert [case.spectrum for case in inverses.cases] == [(-4,), (0,), ()]


def test_the_report_says_which_integrals_are_meant(store):
    report = " ".join(command("show").stdout.split())
    assert "Integrable exactly in these 3 cases" in report
    assert "a second first integral that is algebraic" in report and "meromorphic" not in report


def test_the_cases_are_rows_of_the_views_and_of_the_exports(store):
    rows = store.sql(
        "select c.ideal, i.formula from cases c join integrals i on i.campaign = c.campaign and "
        "i.problem = c.problem and i.integral = c.case_number where c.problem = 0 order by 1"
    )
    assert [tuple(row) for row in rows][1] == ("a - 2", "x*py - y*px")
    sheet = csv.DictReader(io.StringIO(store.export(format="csv", problem=0)))
    assert [row["formula"] for row in sheet if row["record"] == "equation"] == [
        "a",
        "a - 2",
        "a - 6",
    ]
    assert "case_3_integrals" in store.export(format="sympy", problem=0)


def test_verify_confirms_each_integral_and_lists_what_it_cannot(store):
    result = darboux.verify()
    assert result.verified, result.faults
    assert result.checked["integrals"] == sum(len(p.cases) for p in store.campaign().problems)
    assert result.unchecked == [] and result.checked["steps of proofs"] > 0


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        ({"integrals": ["px*py + 4*x**3*y + 5*x*y**3"]}, "is not a first integral"),
        ({"ideal": ["a - 5"]}, "is not a first integral"),
        ({"integrals": ["px**2 + py**2 + 2*x**4 + 12*x**2*y**2 + 2*y**4"]}, "not independent"),
        ({"ideal": ["a**2 - 6*a"]}, "not prime"),
        ({"dimension": 1}, "its dimension is 0"),
        ({"integrals": []}, "must have 1 integral"),
    ],
)
def test_verify_finds_a_damaged_case(quartic, damage, fault):
    audit, answer = Audit(1), quartic.answer
    verify(quartic.question, changed(answer, cases=[changed(answer.cases[2], **damage)]), audit)
    (found,) = audit.outcome().faults
    assert fault in found.fault


@pytest.fixture(scope="module")
def quartic():
    return walked(question("classify", "x^4 + a x^2 y^2 + y^4"))


def test_an_unfinished_problem_lists_no_case(client):
    with pytest.warns(UserWarning, match="incomplete"):
        stopped = darboux.classify("x^5 + a y^5", job_time="1e-6", client=client)
    (problem,) = stopped.to_json()["problems"]
    assert (problem["complete"], problem["decided"], problem["cases"]) == (False, None, None)
    with pytest.raises(darboux.IncompleteError):
        _ = stopped.cases


@pytest.mark.parametrize(
    "typed",
    [
        "H = (px^2 + py^2)/2 + x^3 + a y^3/2",
        r"H = \frac{1}{2}(p_x^2 + p_y^2) + x^3 + \frac{a}{2} y^3",
        "(px^2 + 2 x^3 + py^2 + a y^3)/2",
        sp.sympify("px**2/2 + py**2/2 + x**3 + a*y**3/2"),
    ],
)
def test_a_hamiltonian_is_read_as_its_potential(typed):
    assert question("classify", typed) == question("classify", "x^3 + a y^3/2")


def test_a_file_gives_a_problem_for_each_potential():
    Path("list.txt").write_text("Cubic: x^3 + a y^3\nH = (p1^2 + p2^2)/2 + 1/q1^2\n")
    found = questions("classify", file="list.txt")
    assert [(q.label, q.degree, q.momenta) for q in found] == [
        ("Cubic", 3, ["px", "py"]),
        (None, -2, ["p1", "p2"]),
    ]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["H = sqrt(1 + px^2 + py^2) + x^3"], {}, "not polynomial in the momenta"),
        (["px^2/2 + x^3 + y^3"], {}, "y has no momentum"),
        (["px z^3"], {"polar": True, "degree": 3}, "rename that parameter"),
        ([], {}, "give a potential"),
        (["x^3"], {"sweep": "3"}, "takes no potential"),
        (["x^3"], {"inverse": True}, "goes with --sweep"),
        ([], {"sweep": "3", "vars": "u,v"}, "--vars is for a potential"),
        ([], {"sweep": "2-5"}, "begins at the degree 3"),
        ([], {"sweep": "3-999999999"}, "above the limit of 1,000"),
        ([], {"sweep": ""}, "needs a degree"),
        ([], {"sweep": "three"}, "is not a degree"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, options, cause):
    with pytest.raises(darboux.InputError, match=re.escape(cause)):
        questions("classify", *arguments, **options)
