"""The search for one potential gives the verdict of `classify`, or none."""

import random

import pytest
import sympy as sp

import darboux

from support.brackets import is_integral_at_a_point
from support.mathematics import disguised, x, y
from support.processes import command, document
from support.stores import RELEASED, unpacked

A, B, C, F, a, d = sp.symbols("A B C F a d")
HENON_HEILES = (A * x**2 + B * y**2) / 2 + d * x**2 * y - C * y**3 / 3
QUARTIC = x**4 + a * x**2 * y**2 + y**4
STARK = F * x + a * y**2 - 1 / sp.sqrt(x**2 + y**2)
TWO_ROOTS = "x^2 + y^3 (sqrt(a x) - sqrt(x))"


@pytest.fixture
def seek(shared):
    """Searches one campaign of the shared store, whatever other tests have put there."""

    def search(campaign, potential, **options):
        return darboux.query(contains=potential, campaign=campaign.id, db=shared["db"], **options)

    return search


@pytest.mark.parametrize(
    ("family", "special"),
    [
        (HENON_HEILES, [{C: -6 * d}, {C: -16 * d, B: 16 * A}, {C: -16 * d}, {C: -d}]),
        (QUARTIC, [{a: 2}, {a: 6}, {a: sp.sqrt(2) * sp.I}]),
        (STARK, [{a: 0}]),
        ((a * x**2 + y**2) / y**6, [{a: 4}]),
    ],
    ids=["Henon-Heiles", "quartic", "Stark", "poles"],
)
def test_members_on_and_off_the_cases_get_the_verdict_of_classify(shared, seek, family, special):
    chance, stored = random.Random(21), darboux.classify(family, **shared)
    verdicts = set()
    for values in [*special, {}]:
        member = family.subs(values)
        rest = sorted(member.free_symbols - {x, y}, key=str)
        member = member.subs({name: sp.Rational(chance.randint(7, 40), 5) for name in rest})
        found, own = seek(stored, member), darboux.classify(member, **shared).problems[0]
        verdict = own.cases[0].verdict if own.cases else "not integrable"
        assert (found.verdict, found.campaign) == (verdict, stored.id)
        assert found.complete == (own.degree is None)  # only a sweep lists all strata
        assert len(found.integrals) == (found.case is not None) == (verdict == "integrable")
        assert all(is_integral_at_a_point(member, j, chance) for j in found.integrals)
        verdicts.add(found.verdict)
    assert verdicts == {"integrable", "not integrable"}


@pytest.mark.parametrize(
    ("member", "verdict"),
    [
        (x**2 * y + 2 * y**3 + x**2 + 5 * y**2, "integrable"),
        (x**2 * y - y**3 / 3 + (x**2 + y**2) / 2, "not integrable"),
    ],
)
@pytest.mark.parametrize("asked", [{"potential": HENON_HEILES}, {"sweep": 3, "lower_terms": True}])
def test_a_turned_and_moved_member_keeps_its_verdict(shared, seek, asked, member, verdict):
    chance, options = random.Random(3), dict(asked)
    stored = darboux.classify(*filter(None, [options.pop("potential", None)]), **options, **shared)
    moved = sp.expand(disguised(member, chance).subs(x, x + 2) + 7)
    found = seek(stored, moved)
    assert (found.verdict, len(found.integrals)) == (verdict, verdict == "integrable")
    assert all(is_integral_at_a_point(moved, j, chance) for j in found.integrals)


def test_the_masses_count(shared, seek):
    stored = darboux.classify(QUARTIC, **shared)
    assert seek(stored, "px^2/8 + py^2/2 + 16 x^4 + 24 x^2 y^2 + y^4").verdict == "integrable"
    assert seek(stored, "px^2/8 + py^2/2 + 16 x^4 + 6 x^2 y^2 + y^4").verdict == "not integrable"
    assert seek(stored, "px^2/8 + py^2/2 + x^4 + 6 x^2 y^2 + y^4").verdict is None


def test_a_potential_in_space_is_found_with_a_full_set_of_integrals(shared, seek):
    stored = darboux.classify("F z - k/r, r = sqrt(x^2 + y^2 + z^2)", **shared)
    found = seek(stored, "3 x - 1/sqrt(x^2 + y^2 + z^2)")
    assert (found.verdict, len(found.integrals)) == ("integrable", 2)
    assert seek(stored, "3 x^2 - 1/sqrt(x^2 + y^2 + z^2)").verdict is None


@pytest.mark.parametrize(
    "potential",
    [
        "x^2 + y^3 (sqrt((3 + 2 sqrt(2)) x) + (1 + sqrt(2)) sqrt(x))",
        "x^2 + y^3 (sqrt(i x) + sqrt(i) sqrt(x))",
        "px^2/2 + py^2/6 + y^2 + x^3 (sqrt(-y) + i sqrt(y))",
        "x^2 + y^3 (sqrt(b^2 x) + b sqrt(x))",
    ],
)
def test_a_case_says_nothing_of_the_branch_on_which_its_equal_roots_differ(shared, seek, potential):
    """Each is x² + y³·√x, turned and scaled. That is the other branch of the member with a = 1."""
    assert not darboux.classify("x^2 + y^3 sqrt(x)", **shared).problems[0].cases
    stored = darboux.classify(TWO_ROOTS, **shared)
    assert [case.verdict for case in stored.problems[0].cases] == ["integrable"]
    found = seek(stored, potential)
    assert (found.verdict, found.complete, found.unfinished) == (None, False, ())


def test_siblings_with_dependent_roots_get_the_verdict_of_their_sum_or_none(shared, seek):
    chance, stored = random.Random(21), darboux.classify(TWO_ROOTS, **shared)
    for square in chance.sample(["2", "-1", "-3", "i", "3 + 2 sqrt(2)"], 2):
        q, other = chance.choice([("x", "y"), ("(y + 1)", "x")])
        for factor in (f"sqrt({square})", f"-sqrt({square})", "3"):
            start = f"{q}^2 + {other}^3"
            found = seek(stored, f"{start} (sqrt(({square}) {q}) + ({factor}) sqrt({q}))")
            summed = f"{start} (sqrt({square}) + ({factor})) sqrt({q})"
            own = darboux.classify(summed, **shared).problems[0]
            verdict = own.cases[0].verdict if own.cases else "not integrable"
            assert found.verdict == verdict or (found.verdict is None and factor != "3")


@pytest.mark.parametrize(
    ("family", "potential"),
    [
        ("x^2 + sqrt(a y) + sqrt(y)", "y^2 + sqrt(-x) + 3 i sqrt(x)"),
        ("x^2 + sqrt(y + a) + b sqrt(y + 1)", "y^2 + sqrt(2 x) + sqrt(x)"),
    ],
    ids=["unequal radicands", "conjugate branches"],
)
def test_an_integrable_case_serves_where_it_claims_the_branch(shared, seek, family, potential):
    found = seek(darboux.classify(family, **shared), potential)
    assert (found.verdict, len(found.integrals)) == ("integrable", 1)


def test_a_member_of_an_open_case_is_open(shared, seek):
    stored = darboux.classify(sweep=3, lower_terms=True, **shared)
    found = seek(stored, "(x + I y)^3 + (x - I y)^2")
    assert (found.verdict, found.complete) == ("open", False)


def test_a_family_gets_its_cases_or_the_verdict_on_its_general_member(shared, seek):
    stored = darboux.classify(QUARTIC, **shared)
    renamed = seek(stored, "x^4 + b x^2 y^2 + y^4")
    assert (renamed.verdict, len(renamed.answers[0].cases)) == ("integrable in some cases", 3)
    part = seek(stored, "x^4 + a^2 x^2 y^2 + y^4")
    assert (part.verdict, part.complete) == ("not integrable for general parameters", False)


@pytest.mark.parametrize("potential", ["x^3", "x^3 + y", "x^3 + y^3 + z^3", "x^2 + sqrt(y)"])
def test_what_is_no_member_gets_no_verdict(shared, seek, potential):
    """All are integrable. The first is only a limit of members, and 0/0 at a = b = 0 is none."""
    found = seek(darboux.classify("x^3/a + x y^2/b", **shared), potential)
    assert (found.verdict, found.campaign, found.complete) == (None, None, False)
    assert "No verdict" in repr(found) and "not integrable" not in repr(found).lower()


def test_an_unfinished_problem_gives_no_verdict():
    darboux.classify(HENON_HEILES, detach=True)
    found = darboux.query(contains="x^2 y + 2 y^3 + x^2")
    assert (found.verdict, found.complete, found.answers[0].verdict) == (None, False, None)


def test_a_stratum_gets_the_verdict_only_if_it_is_that_one_potential(sample):
    single = darboux.query(contains="2 x^3 + x y^2", campaign=1, db=sample)
    assert {s.verdict for s in single} == {"integrable"}
    curve = darboux.query(contains="x^3 + 2 y^3", campaign=1, db=sample)
    assert (curve.verdict, {s.verdict for s in curve}) == ("integrable", {"open"})
    assert "open" not in repr(curve).partition("Strata")[2]


def test_the_command_gives_verdict_case_integral_and_campaign(sample):
    asked = ("query", "--contains", "x^4 + 6 x^2 y^2 + y^4", "--db", sample)
    found = document(*asked)
    assert [found[key] for key in ("verdict", "campaign", "problem", "case")] == [
        *("integrable", 1, 14, 2)
    ]
    said = command(*asked).stdout
    assert all(words in said for words in ("Integrable:", "case 3: a = 6", "J = px py + 4"))
    assert "algebraic" in said and "rational in" not in said


def test_an_outdated_verdict_is_marked_and_yields_to_a_new_one(client):
    unpacked(RELEASED / "0.4.0" / "store.db.gz", "darboux.db")
    chaotic = "(x^2 + y^2)/2 + x^2 y - y^3/3"
    old = darboux.query(contains=chaotic, campaign="general")
    assert (old.verdict, old.outdated, old.complete) == ("not integrable", "0.4.0", False)
    assert "Not integrable, by an outdated answer" in repr(old)
    confirmed = darboux.query(contains="(x^2 + y^2)/2 + x^2 y + 2 y^3", campaign="general")
    assert (confirmed.verdict, confirmed.outdated) == ("integrable", None)
    darboux.check(chaotic, client=client)
    found = darboux.query(contains=chaotic)
    assert (found.verdict, found.outdated, found.complete) == ("not integrable", None, True)
    assert found.campaign == max(status.campaign for status in darboux.status())
    assert {answer.outdated for answer in found.answers[1:]} == {"0.4.0"}

    listed = darboux.query(degree=3)
    assert {s.outdated for s in listed} == {p.outdated for p in listed.problems} == {"0.4.0"}
    assert "may be wrong" in listed.completeness


def test_a_search_that_is_cut_short_says_so_and_gives_no_verdict(sample):
    found = document(
        "query", "--contains", "x^1000 + y^1000", "--job-time", 0.5, "--db", sample, code=3
    )
    assert (found["verdict"], found["complete"]) == (None, False)
    assert "--job-time" in found["unfinished"][-1]


def test_a_hard_stored_potential_hides_no_easy_one(client):
    darboux.check("(x + y + 1)^60 + 1/sqrt(x^2 + y^2)", detach=True)
    darboux.classify("F x - 1/sqrt(x^2 + y^2)", client=client)
    found = darboux.query(contains="y + 1/sqrt(x^2 + (y - 1)^2)")
    assert (found.verdict, found.campaign, found.unfinished) == ("integrable", 2, ())
