"""Queries for the results of every method, and for verdicts that another campaign found."""

import pytest
import sympy as sp

import darboux

from support.processes import command
from support.stores import sql


def kinds(found):
    return [problem.kind for problem in found.problems]


def test_every_method_is_found_by_its_kind_and_its_verdict(sample):
    with darboux.open(sample) as store:
        assert kinds(store.query(verdict="integral found")) == [
            "integrals",
            "rational-integral",
            "jacobi",
            "invariants",
        ]
        assert kinds(store.query(verdict="depends on the parameters")) == ["painleve"]
        assert kinds(store.query(verdict="not integrable", degree=3)) == ["conditions", "check"]
        assert kinds(store.query(degree=4)) == ["check", "classify"]
        assert kinds(store.query(eigenvalue=0)) == []
        assert kinds(store.query(verdict="liouvillian")) == ["kovacic"] * 3
        (found,) = store.query(kind="kovacic", title="(x^2 - a) y").problems
        assert found.verdict == "liouvillian in special cases"
        (found,) = store.query(kind="jacobi").problems
        x, y, z = sp.symbols("x y z")
        assert found.integrals == ((x**2 - 2 * y**2) / z**2,)
        page = store.query(campaign=1, limit=2, offset=1)
        assert (kinds(page), page.to_json()["problems_total"]) == (["check", "spectra"], 17)


def test_the_views_hold_verdicts_integrals_and_cases(sample):
    with darboux.open(sample) as store:
        joined = "JOIN problems USING (campaign, problem) ORDER BY problem"
        assert {kind for (kind,) in store.sql(f"SELECT kind FROM integrals {joined}")} == {
            "check",
            "classify",
            "integrals",
            "rational-integral",
            "jacobi",
            "invariants",
        }
        cases = store.sql(f"SELECT kind, ideal FROM cases {joined}")
        assert {("painleve", "2*a**2 - 9*b"), ("lagutinski", "a"), ("invariants", "a")} <= set(
            cases
        )
        assert list(store.sql("SELECT DISTINCT verdict FROM problems WHERE campaign = 3")) == [
            (None,)
        ]


def test_a_check_is_found_by_any_rotation_and_multiple_of_its_potential(db, client):
    darboux.check("x^3 + 2 y^3", db=db, client=client)
    darboux.check("x^2 y - y^3/3", db=db, client=client)
    rotated = darboux.query(contains="5 (3x + 4y)^3 + 10 (3y - 4x)^3", db=db)
    assert [(p.campaign, p.verdict) for p in rotated.problems] == [(1, "integrable")]
    # The same eigenvalues, and another member of the curve x^3 + s y^3.
    assert darboux.query(contains="x^3 + 3 y^3", db=db).problems == ()


def test_a_stratum_has_one_verdict_in_all_campaigns(db, client):
    on = {"db": db, "client": client}
    darboux.conditions("x^4 + a x^2 y^2 + b y^4", **on)
    darboux.conditions("x^4 + s x^2 y^2 + t y^4", **on)
    assert darboux.query(verdict="integrable", db=db).total == 0
    darboux.settle(2, **on)
    for eigenvalue, verdict in ((24, "integrable"), (544, "not integrable"), (0, "integrable")):
        found = darboux.query(eigenvalue=eigenvalue, db=db)
        assert {(s.campaign, s.verdict) for s in found} == {(1, verdict), (2, verdict)}
        assert darboux.query(eigenvalue=eigenvalue, verdict=verdict, db=db).total == found.total
        assert darboux.query(eigenvalue=eigenvalue, verdict="open", db=db).total == 0
    (borrowed,) = darboux.query(eigenvalue=24, campaign=1, db=db)[0].normal_forms
    assert "settled in campaign 2" in borrowed.reason and borrowed.integral is not None
    assert darboux.verify(1, db=db)
    sql(db, "UPDATE problem_rows SET computed_by = '0.4.0' WHERE campaign = 2")
    assert darboux.query(eigenvalue=24, campaign=1, db=db)[0].verdict == "open"
    assert darboux.query(verdict="integrable", campaign=1, db=db).total == 0


def test_a_list_by_verdict_is_complete_only_once_the_strata_are_settled(client):
    darboux.sweep(3, client=client)
    for verdict in ("integrable", "not integrable"):
        for where in ({"degree": 3}, {"campaign": 1}):
            found = darboux.query(verdict=verdict, **where)
            assert (found.total, found.complete) == (0, False)
            assert "14 strata are still open" in found.completeness
    assert not darboux.query(verdict="integral found", degree=3).complete
    darboux.settle(client=client)
    assert darboux.query(verdict="integrable", degree=3).complete


def test_a_campaign_without_strata_is_not_complete_while_it_is_unfinished():
    darboux.classify("x^4 + a x y", detach=True)
    assert not darboux.query(campaign=1).complete


def test_a_name_or_a_formula_is_found_however_it_is_spaced_and_capitalised(db):
    darboux.check("Hénon-Heiles: (x^2 + y^2)/2 + x^2 y", name="Öre 100%", db=db, detach=True)
    darboux.check("x^3 + 2 y^3", db=db, detach=True)
    found = {
        **dict.fromkeys(["x^2+y^2", " x**2 +  y**2 ", "(x²+y²)/2", "x^2*y", "x^2y"], (1,)),
        **dict.fromkeys(["henon–heiles ", "HÉNON", "öre", "0%"], (1,)),
        **dict.fromkeys(["x3", "x^2 - y^2", "x.2", "[", "\\", "_"], ()),
        "2y^3": (2,),
        " ": (1, 2),
    }
    with darboux.open(db) as store:
        for text, campaigns in found.items():
            assert tuple(p.campaign for p in store.query(title=text).problems) == campaigns, text


def test_a_list_shows_no_integral_without_its_case(sample):
    shown = repr(darboux.query(kind="classify", db=sample))
    assert "with their cases" in shown and "px" not in shown


@pytest.mark.parametrize("option", ["--verdict", "--kind"])
def test_an_unknown_word_is_refused_with_the_known_ones(sample, option):
    assert "is one of" in command("query", option, "maybe", "--db", sample, code=2).stderr
