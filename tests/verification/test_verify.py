import shutil
from pathlib import Path

import pytest

import darboux
from darboux.tasks.methods.homogeneous.verification.commutators import is_obstruction

from support.processes import command, document
from support.stores import sql

CAMPAIGN = """
[[sweep]]
degrees = 4
[[family]]
potential = "x y^2 + b x^3"
[[check]]
potential = ["q1^3 + 2 q2^3", "1/((x^2 + y^2)(x^2 - y^2) x)", "1088 x^4 + 816 x^2 y^2 + 3 y^4"]
[[check]]
potential = "z^3 + 1/z^3"
polar = true
degree = 9
"""
NO_INTEGRAL = '{"integral":null,"searched":true}'


@pytest.fixture(scope="module")
def original(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("verified")
    (folder / "campaign.toml").write_text(CAMPAIGN)
    darboux.submit(folder / "campaign.toml", db=folder / "store.db", client=client)
    darboux.settle(db=folder / "store.db", client=client)
    return folder / "store.db"


@pytest.fixture
def store(original):
    return shutil.copy(original, "darboux.db")


def test_an_untouched_campaign_passes(store):
    before = Path(store).read_bytes()
    result = document("verify")
    assert (result["verified"], result["checked"]["components"]) == (True, 3)
    assert Path(store).read_bytes() == before


def test_each_tampered_row_is_named(store):
    tampering = [
        (
            "UPDATE generator_rows SET polynomial = 'b - 3' WHERE polynomial = 'b - 2'",
            "generators (campaign 1, problem 1, component 0, generator 0)",
        ),
        (
            "DELETE FROM component_rows WHERE problem = 0 AND component = 2",
            "components (campaign 1, problem 0, component 2)",
        ),
        (
            "DELETE FROM stratum_rows WHERE problem = 0 AND stratum = 1",
            "strata (campaign 1, problem 0, stratum 1)",
        ),
        (
            "UPDATE eigenvalue_rows SET multiplicity = 3 WHERE eigenvalue = '15'",
            "stratum 2, eigenvalue 15)",
        ),
        (
            "UPDATE normal_form_rows SET verdict = 'integrable' WHERE verdict = 'not integrable'",
            "normal_forms (campaign 1, problem 0, stratum 2, normal_form 0)",
        ),
        (
            "UPDATE problem_rows SET answer = replace(answer, 'p1', 'p2') WHERE problem = 2",
            "problems (campaign 1, problem 2)",
        ),
    ]
    for statement, _ in tampering:
        sql(store, statement)
    said = command("verify", code=1).stdout
    assert [row for _, row in tampering if row not in said] == []


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("normal forms", "8*x**4 + 6*x**2*y**2", "8*x**4 + 7*x**2*y**2", "another result"),
        ("second integral", "(x*py - y*px)", "(x*py - 2*y*px)", "does not commute"),
        (
            "second integral",
            "(x*py - y*px)*py - x**2*y**2/2 - y**4/8",
            "px**2 + py**2 + 2*x**3 + x*y**2",
            "not independent",
        ),
        (
            "variational equation",
            '"eigenvalue":"35/2"',
            '"eigenvalue":"3/2"',
            "no Darboux point with that eigenvalue",
        ),
        ("components", "3*b - 16", "3*b - 17", "general member is not on its stratum"),
        ("components", "99*a3**2", "98*a3**2", "satisfies the ideal"),
        ("spectra", ',["3/2","12","60","144"]', "", "plain search finds other spectra"),
        (
            "models",
            '{"model":{"k0":-4,"multiplicities":[2,2]},"pieces":[],"taken":true},',
            "",
            "not all the models",
        ),
    ],
)
def test_a_wrong_result_is_found_even_when_the_rows_agree_with_it(
    store, client, kind, old, new, words
):
    sql(store, f"UPDATE jobs SET result = replace(result, '{old}', '{new}') WHERE kind = '{kind}'")
    sql(store, "UPDATE problem_rows SET state = 'incomplete'")  # so that the rows are written again
    darboux.resume(client=client)
    faults = [entry["fault"] for entry in darboux.verify().faults]
    assert any(words in fault for fault in faults), faults
    assert not any("what the jobs give" in fault for fault in faults)


@pytest.mark.parametrize(
    ("asked", "kind", "result"),
    [
        (("conditions", "a/x + b/y + c/(x + y)"), "existence", '{"may_take":false}'),
        (("check", "x^3 + 2y^3", "--order", 3), "second integral", NO_INTEGRAL),
    ],
)
def test_a_false_claim_that_something_does_not_exist_is_found(client, asked, kind, result):
    command(*asked)
    sql("darboux.db", f"UPDATE jobs SET result = '{result}' WHERE kind = '{kind}'")
    sql("darboux.db", "UPDATE problem_rows SET state = 'incomplete'")
    darboux.resume(client=client)
    assert any(f"solving {kind}" in entry["fault"] for entry in darboux.verify().faults)


@pytest.mark.parametrize(("f", "k"), [("z + 1/z", 1), ("(z - 1/z)^3", 3), ("z/(z^2 + 1)", -1)])
def test_a_bracket_whose_terms_all_vanish_is_zero(client, f, k):
    darboux.check(f, polar=True, degree=k, db="darboux.db", client=client)
    found = darboux.verify()
    assert (found.faults, found.checked["verdicts"]) == ([], 1)


def test_a_lost_result_is_a_gap_in_the_tree(store):
    sql(
        store,
        "UPDATE jobs SET result = NULL, certainty = NULL WHERE kind = 'normal forms' AND label "
        "LIKE '%60, 144%'",
    )
    assert any("the tree has a gap" in entry["fault"] for entry in darboux.verify().faults)


def test_words_that_commute_or_are_not_unipotent_confirm_nothing():
    f = [1, 0, -2, 1]  # degree 4 with λ = 0, and a third derivative
    assert is_obstruction(4, f, ["babA", "aaabab"], 2)
    assert not is_obstruction(4, [1, 0, -2, 0], ["babA", "aaabab"], 2)
    assert not is_obstruction(4, f, ["a", "b"], 2)
