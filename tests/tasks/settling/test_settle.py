import csv
import io

import pytest
import sympy as sp

import darboux

from support import mathematics as m
from support.processes import command, document

NOT_INTEGRABLE = {
    4: ["3/2 35/2 35/2 544"],
    5: ["27/8 135 135", "7/8 35 170 665 665", "2 2"],
    8: ["7/2 56 80", "7/2 56 56 56 56 80"],
    9: ["0 0 0", "4 4 4", "4 99 99 99 99", "4"],
    -3: ["3 3", "3 7 12", "0 0", "-2"],
    -4: ["8 8 8", "8 8 20 20"],
    -5: ["15 15 15 15", "-3 15 15", "-13/8 22", "-13/8 -13/8 130"],
    -6: ["24 24 24 24 24"],
}


@pytest.fixture(scope="module")
def settled(shared):
    before = darboux.sweep(list(NOT_INTEGRABLE), 3, **shared)
    return before, darboux.settle(before.id, **shared)


def test_every_candidate_of_the_literature_is_decided(settled):
    for problem in settled[1].problems:
        ruled_out = {s.spectrum for s in problem.strata if s.verdict == "not integrable"}
        assert ruled_out >= set(map(m.rationals, NOT_INTEGRABLE.get(problem.degree, ())))
    for problem in settled[1].problems:
        if problem.degree > 0:
            ruled_out = {s.spectrum for s in problem.strata if s.verdict == "not integrable"}
            assert len(ruled_out - {None, ()}) == len(NOT_INTEGRABLE.get(problem.degree, ()))
        assert "open" not in {s.verdict for s in problem.strata}


def test_settling_changes_verdicts_and_never_components(settled):
    for before, after in zip(*(campaign.problems for campaign in settled), strict=True):
        assert after.to_json()["components"] == before.to_json()["components"]
        rules = after.to_json()["order2"]
        assert rules["certified"] == rules["relied_on"] and rules == before.to_json()["order2"]
    assert "not yet certified" not in repr(settled[0])
    assert "not settled yet" in repr(settled[0]) and "not settled yet" not in repr(settled[1])


def test_integrals_hold_with_square_roots_and_along_a_curve(settled):
    forms = [f for s in settled[1].problems[-1].strata for f in s.normal_forms if f.integral]
    for form in forms:
        m.assert_second_integral(form.potential, form.integral, s=sp.Rational(2, 9))
    assert any(form.free for form in forms) and any(f.potential.has(sp.sqrt(3)) for f in forms)


def test_a_verdict_by_a_theorem_says_which(settled):
    quartics, quintics = (problem.strata for problem in settled[1].problems[:2])
    exceptional = [s for s in quartics if s.exceptional and s.multiplicities]
    assert exceptional and all("exceptional" in s.normal_forms[0].reason for s in exceptional)
    (monomial,) = [s for s in quintics if (s.k0, s.spectrum) == (1, ())]
    assert monomial.verdict == "not integrable"
    assert "the monomial (x + I y)^3 (x - I y)^2" in monomial.normal_forms[0].reason


def test_verdicts_show_in_queries_and_exports(settled, shared):
    with darboux.open(shared["db"]) as store:
        found = store.query(campaign=settled[1].id, verdict="not integrable", degree=4)
        found = [s for s in found if not s.exceptional]
        assert [s.spectrum for s in found] == [m.rationals("3/2 35/2 35/2 544")]
        rows = list(
            csv.DictReader(io.StringIO(store.export(settled[1].id, format="csv", problem=0)))
        )
        assert "(x*py - y*px)*py - x**3*y**2/2 - x*y**4/4" in {row["integral"] for row in rows}
        assert "not virtually abelian" in store.export(stratum=found[0].id, format="latex")
        assert len(store.sql("SELECT evidence FROM normal_forms WHERE evidence LIKE '%ball%'"))


def test_the_whole_settled_campaign_is_verified(settled, shared):
    result = darboux.verify(settled[1].id, db=shared["db"])
    assert result.faults == []
    assert any("by a theorem of docs/proofs" in note for note in result.unchecked)
    repeated = [note for note in result.unchecked if " of the kind " in note]
    assert [note.partition(" of the kind ")[2] for note in repeated] == [
        f"'{kind}': only run again, by the same code"
        for kind in ("components", "conditions", "exceptional", "second integral")
    ]
    assert result.checked["verdicts"] > 80


def test_the_command_settles_the_latest_campaign_and_can_be_resumed():
    command("conditions", "x y^2 + b x^3")
    command("settle", "--job-time", "1e-6", code=3)
    strata = document("resume", "--job-time", "inf")["problems"][0]["strata"]
    assert [s["verdict"] for s in strata] == ["integrable"] * 3
    assert "J = (x py - y px) py - x^2 y^2/2 - y^4/8" in command("show").stdout
    assert "order must be" in command("settle", "--order", 99, code=2).stderr
