"""General potentials through the real commands, the store and `verify`."""

import pytest
import sympy as sp

import darboux

from support.processes import command, document
from support.questions import question
from support.systems import solved_here, walked


def test_check_keeps_its_keys_and_gains_the_integrals(shared):
    homogeneous = darboux.check("x^4 + y^4", **shared).to_json()
    found = document("check", "1/(x-y)^2 + 1/(y-z)^2 + 1/(z-x)^2")
    assert set(found) >= set(homogeneous)
    assert (found["kind"], found["verdict"], found["degree"]) == ("check", "integrable", None)
    assert len(found["integrals"]) == 2
    assert found["integral"] == found["integrals"][0]
    assert document("verify")["verified"]
    assert "2 commuting first integrals" in command("show").stdout


def test_a_family_with_masses_is_stored_exported_and_verified(client):
    text = "H = px^2/(2m) + py^2/(2m) + (A x^2 + B y^2)/2 + x^2 y + y^3/3"
    problem = darboux.classify(text, client=client).problems[0]
    a, b, m = sp.symbols("A B m")
    assert (problem.masses, problem.degree) == ((m, m), None)
    assert [(case.ideal, case.dimension) for case in problem.cases] == [((a - b,), 2)]
    assert darboux.verify()
    for form in ("sympy", "latex", "csv", "singular"):
        assert "px" in command("export", "--format", form).stdout.replace("p_{x}", "px")


def test_all_real_cubics_are_decided(shared):
    problem = darboux.classify(sweep=3, lower_terms=True, real=True, **shared).problems[0]
    assert problem.decided
    assert sorted(case.dimension for case in problem.cases) == [1, 2, 4]
    assert darboux.verify(db=shared["db"])


def test_all_real_quartics_are_decided():
    answer = walked(question("classify", sweep=4, lower_terms=True, real=True)).answer
    assert answer.decided
    assert sorted(case.dimension for case in answer.cases) == [2, 3, 3, 6]


def test_bounds_that_are_given_are_kept_even_if_they_are_the_homogeneous_defaults():
    assert question("check", "x^2 + y^3").settle == {"momenta": 6, "order": 11}
    given = {"momenta": 10, "order": 7}
    assert question("check", "x^2 + y^3", **given).settle == given


def test_the_general_cubic_is_pointed_to_its_sweep():
    turned = "x^3 + c x y^2 + d y^3 + e x^2 + f x y + g y^2"
    assert question("classify", turned).reach() is None
    found = question("classify", f"a {turned} + b x^2 y").reach()
    assert "--sweep 3 --lower-terms" in found.advice


def test_an_open_verdict_states_its_bounds():
    solved = walked(question("check", "(x^2 + 16 y^2)/2 + x^2 y + 16/3 y^3", momenta=3, order=4))
    assert solved.answer.verdict == "open"
    assert "degree 3 in the momenta" in solved.answer.reason
    assert solved.claim().bound.startswith("momenta 3")


@pytest.mark.parametrize(
    ("name", "arguments", "options", "message"),
    [
        ("check", ["a x^2 + y^3"], {}, "use 'classify'"),
        ("check", ["x^2 + y^3"], {"criteria": "table"}, "--criteria is for a homogeneous"),
        ("classify", ["x^2 + y^3"], {"lower_terms": True}, "goes with --sweep"),
        ("classify", [], {"sweep": 3, "real": True}, "--real goes with"),
        ("classify", [], {"sweep": 3, "lower_terms": True, "inverse": True}, "not their inverses"),
    ],
)
def test_a_wrong_request_names_its_cause(name, arguments, options, message):
    with pytest.raises(darboux.InputError, match=message):
        question(name, *arguments, **options)


def test_the_table_counts_as_the_first_order():
    found = solved_here(
        question("check", "(x^2 + 16 y^2)/2 + x^2 y + 16/3 y^3", momenta=2, order=1)
    )
    assert (found["verdict"], found["evidence"]["order"]) == ("open", 1)
