import itertools
import random
from fractions import Fraction

import pytest
import sympy as sp

import darboux
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous.strata.candidates import candidate_models
from darboux.tasks.methods.homogeneous.strata.conditions import form_conditions
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.existence import may_take
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.solving import solve
from darboux.tasks.methods.homogeneous.strata.stratification import taken_models

from support import mathematics as m
from support.questions import question
from support.systems import solved_here

a, b = sp.symbols("a b")
THREE_BODIES = "z/(a*z^2 + b) + z/(c*z^2 + d) + z/(z^2 + 1)"
QUARTICS = """a0, a1; a3, a4; 36*a4*a0 - a2^2, 6*a3*a0 - a2*a1, 6*a1*a4 - a3*a2;
    44979*a1^2 - 376712*a2*a0, 66879684*a4*a0 - 75625*a2^2, 16719921*a3*a1 - 4708900*a2^2,
    44979*a3^2 - 376712*a2*a4, 8178*a3*a0 - 275*a2*a1, 8178*a1*a4 - 275*a3*a2;
    99*a1^2 - 392*a2*a0, 484*a4*a0 - a2^2, 1089*a3*a1 - 196*a2^2, 99*a3^2 - 392*a2*a4,
    22*a3*a0 - a2*a1, 22*a1*a4 - a3*a2;
    7*a1^2 - 40*a2*a0, 15876*a4*a0 - 25*a2^2, 441*a3*a1 - 100*a2^2, 7*a3^2 - 40*a2*a4,
    126*a3*a0 - 5*a2*a1, 126*a1*a4 - 5*a3*a2"""


def assert_components(answer, expected):
    ideals = [map(expression_of, ideal.split(",")) for ideal in expected.split(";") if ideal]
    assert sorted(str(m.basis(c.ideal, answer.parameters)) for c in answer.components) == sorted(
        str(m.basis(ideal, answer.parameters)) for ideal in ideals
    )
    assert answer.complete
    assert answer.certainty == "proved"


@pytest.mark.parametrize(
    ("potential", "polar_degree", "expected"),
    [
        ("(a1*q1 + a2*q2)*(q1^2 + q2^2)", None, "a1^2 + a2^2"),
        (THREE_BODIES, -1, "b-a, d-c; b-a, c+d; a+1, b+1; a+b, d-c; a+b, c+d; a+c, d+b; c+1, d+1"),
        ("a0*z^4 + a1*z^2 + a2 + a3/z^2 + a4/z^4", 4, QUARTICS),
        ("x^4 + y^4 + e*x^2*y^2", None, "e; e - 2; e - 6"),
        ("x*y^2 + b*x^3", None, "3*b - 1; b - 2; 3*b - 16"),
        ("x^5 + a*x^3*y^2 + b*x*y^4", None, "a, b; a - 1, 16*b - 3; a - 10, b - 5"),
        ("(a*x^2 + y^2)/y^6", None, "a; a - 4"),
        # Hénon-Heiles again, with b in a denominator, and with b² for b.
        ("x*y^2 + x^3/b", None, "b - 3; 2*b - 1; 16*b - 3"),
        ("x*y^2 + b^2*x^3", None, "3*b^2 - 1; b^2 - 2; 3*b^2 - 16"),
        # The denominator cancels when a = -b², and leaves a linear potential.
        ("(x^2 + a*y^2)/(x + b*y)", None, "a + b^2"),
        # F = 0 is the only integrable member; in the second family it is not a member.
        ("a*(x^2*y - y^3/3)", None, "a"),
        ("(x^2*y - y^3/3)/a", None, ""),
        ("x^2*y - y^3/3", None, ""),
    ],
)
def test_components(shared, potential, polar_degree, expected):
    campaign = darboux.conditions(
        potential, polar=bool(polar_degree), degree=polar_degree, **shared
    )
    assert_components(campaign.problems[0], expected)


def test_the_quartic_sweep_has_the_papers_six_ideals(swept):
    assert_components(swept(4), QUARTICS)
    shapes = [(c.dimension, c.exceptional) for c in swept(4).components]
    assert sorted(shapes) == [(2, False)] * 3 + [(3, False), (3, True), (3, True)]


@pytest.mark.parametrize(
    "potential", ["x^7 + a y^7", "a/x + b/y", "x^3 + 2 y^3", "a (x^2 + y^2)^3"]
)
def test_a_family_that_always_passes_has_the_zero_ideal(shared, potential):
    answer = darboux.conditions(potential, **shared).problems[0]
    assert [(c.ideal, c.dimension) for c in answer.components] == [((), len(answer.parameters))]


def test_components_split_over_the_field_of_the_coefficients(shared):
    root = sp.sqrt(3)
    over_q = darboux.conditions(2 * m.x**3 + m.x * m.y**2 + a * m.y**3, **shared)
    assert (27 * a**2 + 1,) in [c.ideal for c in over_q.components]
    split = darboux.conditions(2 * m.x**3 + m.x * m.y**2 + (a + sp.I * root) * m.y**3, **shared)
    points = {sp.solve(c.ideal, a)[a] for c in split.components if sp.degree(c.ideal[0], a) == 1}
    assert points >= {-sp.I * root + sign * sp.I * root / 9 for sign in (-1, 0, 1)}


def test_f_equal_to_zero_is_an_exceptional_stratum(shared):
    campaign = darboux.conditions("a*(x^2*y - y^3/3)", **shared)
    assert [(s.k0, s.kinf, s.spectrum, s.exceptional) for s in campaign.strata] == [
        (None, None, None, True)
    ]
    assert [c.exceptional for c in campaign.components] == [True]


def test_a_degenerate_limit_of_a_curve_is_not_on_its_stratum(shared):
    # x^5 is a limit of x^5 + a·y^5, but has a stratum of its own.
    campaign = darboux.conditions("x^5 + a x^3 y^2", **shared)
    assert [s.spectrum for s in campaign.strata] == [(0,)]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "family",
    [
        m.x * m.y**2 + b * m.x**3,
        (b * m.x**2 + m.y**2) / m.y**6,
        1 / (m.x**4 + b * m.x**2 * m.y**2 + m.y**4),
    ],
    ids=str,
)
def test_rotating_and_scaling_a_family_changes_nothing(shared, family, seed):
    def summary(campaign):
        strata = [(s.k0, s.kinf, s.multiplicities, s.spectrum) for s in campaign.strata]
        return strata, {root for c in campaign.components for root in sp.roots(c.ideal[0], b)}

    moved = m.disguised(family, random.Random(seed))
    assert summary(darboux.conditions(moved, **shared)) == summary(
        darboux.conditions(family, **shared)
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_planted_integrable_member_is_found(shared, seed):
    chance = random.Random(seed)
    k = chance.choice([3, 4, 5, 6])
    planted = chance.choice([m.parabolic(k), m.x**k + 3 * m.y**k, m.x**k])
    noise = sum(chance.randint(-3, 3) * m.x**j * m.y ** (k - j) for j in range(k)) + m.x**k
    value = sp.Rational(chance.randint(-9, 9), chance.randint(1, 9))
    campaign = darboux.conditions(m.disguised(planted, chance) + (a - value) * noise, **shared)
    assert any(m.lies_on(c, {a: value}) for c in campaign.components)


@pytest.mark.parametrize(
    "family",
    [
        "1/(x^4 + a x^2 y^2 + b y^4)",
        "(x^3 + a y^3)/(x^2 + b y^2)",
        "1/x + a/y + b/(x + y)",
        "(x + a y)^3 (x + b y)^2",
        "(x + a y)/(x^2 + b y^2)",
    ],
)
def test_conditions_and_check_agree_on_a_grid(shared, tmp_path, family):
    """The two share no equation. In these families every limit of members that pass passes too."""
    expression = expression_of(read_potential(family).text)
    components = darboux.conditions(family, **shared).components
    outcomes = set()
    for point in ({a: p, b: q} for p, q in itertools.product([-4, -1, 0, 1, 2], repeat=2)):
        verdict = darboux.check(expression.subs(point), momenta=0, order=1, **shared)
        # Not by the verdict: a theorem may rule out a member that passes the criteria.
        passes = verdict.exceptional or verdict.to_json()["criterion"] is None
        assert passes == any(m.lies_on(c, point) for c in components), point
        outcomes.add(passes)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "text",
    [
        "(a x^2 + y^2)/y^6",
        "x^6 + a x^3 y^3 + y^6",
        "(x^2 + a y^2)/(x + b y)",
        "x^4 + a x^2 y^2 + b y^4",
    ],
)
def test_the_two_ways_to_find_a_familys_models_agree(text):
    family = Family(read_potential(text).potential)
    taken = taken_models(family)
    possible = [model for model in candidate_models(family) if may_take(family, model)]
    assert set(taken) <= set(possible)
    assert [x for x in taken if x.is_exceptional] == [x for x in possible if x.is_exceptional]
    for values in itertools.product(range(-3, 4), repeat=len(family.potential.parameters)):
        member = family.at(dict(zip(family.potential.parameters, values, strict=True)))
        assert member.model in taken


def test_only_the_models_that_a_family_takes_are_expanded():
    taken = taken_models(Family(read_potential("(a x^2 + y^2)/y^6").potential))
    assert [(x.k0, x.multiplicities) for x in taken] == [(4, (-4,)), (4, (1, 1, -6)), (6, (-6,))]


@pytest.mark.parametrize("k", [3, 4, 5, 6, 7])
def test_a_curve_is_found_whatever_the_number_of_parameters(k):
    """The names of auxiliary variables must not depend on how many others there are."""
    spectrum = tuple(map(Fraction, [0, 0] + [k * (k - 1)] * (k - 2)))
    (curve,) = solve(Stratum.of(k, Model.of(-k, [1] * k), spectrum, ["order2"]), Engines()).forms
    for count in range(1, 10):
        padding = "+".join(f"b{j}" for j in range(count))
        family = Family(read_potential(f"x^{k} + ({padding}) y^{k}").potential)
        assert [prime.generators for prime in form_conditions(family, curve, Engines())] == [()]


def test_the_even_quartics_have_the_separable_plane(shared):
    expected = """c; c - 6*a, c - 6*b; c - 2*a, c - 2*b; c - 6*a, b - 8*a; c - 6*b, a - 8*b;
        c - 12*a, b - 16*a; c - 12*b, a - 16*b; c - 272*a, 3*b - 1088*a; c - 272*b, 3*a - 1088*b"""
    assert_components(
        darboux.conditions("a x^4 + c x^2 y^2 + b y^4", **shared).problems[0], expected
    )


@pytest.mark.parametrize(
    "text",
    [
        "(a0 x^2 + a1 x y + a2 y^2)/(b0 x + b1 y)",
        "(a0 x + sqrt(2) a1 y)/(b0 x^2 + b1 x y + (b2 + 1) y^2)",
    ],
)
def test_a_general_quotient_has_the_same_conditions_by_its_coefficients(monkeypatch, text):
    problem = question("conditions", text)
    by_coefficients = solved_here(problem)["components"]
    monkeypatch.setattr(Family, "is_free", False)
    assert by_coefficients == solved_here(problem)["components"] and len(by_coefficients) > 1


@pytest.mark.parametrize(
    ("text", "is_general"),
    [
        ("(x^4 + a x^3 y + b x^2 y^2 + c x y^3 + d y^4)/x", True),
        ("x^4 + a x^2 y^2 + b x y^3 + c y^4", True),
        ("x^4 + a x^2 y^2 + b y^4", False),
        ("(x^4 + a x^3 y + b x^2 y^2 + (c + d) x y^3 + y^4)/x", False),
    ],
)
def test_a_family_is_general_up_to_rotation_and_scaling(text, is_general):
    assert Family(read_potential(text).potential).is_general == is_general
