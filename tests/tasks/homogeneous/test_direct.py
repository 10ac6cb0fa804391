import itertools
import random
from fractions import Fraction

import pytest

import darboux
from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.plane_curves import common_points
from darboux.tasks.algebra.polynomials import graded_ring, read
from darboux.tasks.algebra.vanishing import point_ideal
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous import routes, sizes
from darboux.tasks.methods.homogeneous.strata.candidates import candidate_models
from darboux.tasks.methods.homogeneous.strata.polar import Family

from support.questions import question
from support.systems import solved_here


def assert_routes_agree(monkeypatch, problem):
    found = []
    monkeypatch.setattr(routes, "SWEPT", 0)
    for least in (1, 100):
        monkeypatch.setattr(routes, "DIRECT_FROM", least)
        document = solved_here(problem)
        found.append((document["components"], document["strata"], document["undecided"]))
    assert found[0] == found[1]
    return found[0][0]


@pytest.mark.parametrize(
    ("text", "degree", "criteria"),
    [
        ("x y^2 + b x^3", None, "table"),
        ("x^4 + a x^2 y^2 + b y^4", None, None),
        ("x^6 + a x^3 y^3 + y^6", None, None),
        ("(a x^2 + y^2)/y^6", None, "table"),
        ("(x^2 + a y^2)/(x + b y)", None, None),
        ("1/x + a/y + b/(x + y)", None, None),
        ("sqrt(2) x y^2 + b x^3", None, None),
        ("(x + I y)^2 (x - I y) + a (x - I y)^3 + b (x + I y)^3", None, "table"),
        ("z^3 + a z + b/z^3", 3, "table"),
    ],
)
def test_both_routes_give_the_same_answer(monkeypatch, text, degree, criteria):
    assert assert_routes_agree(
        monkeypatch,
        question("conditions", text, criteria=criteria, polar=bool(degree), degree=degree),
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_random_line_through_an_integrable_potential_keeps_it(monkeypatch, seed):
    chance = random.Random(seed)
    k, member = [(3, "16 x^3 + 3 x y^2"), (4, "8 x^4 + 6 x^2 y^2 + y^4"), (5, "x^5 + 3 y^5")][
        seed % 3
    ]
    turned = member.translate(str.maketrans({"x": "(3 x + 4 y)", "y": "(4 x - 3 y)"}))
    slope = " + ".join(f"({chance.randint(-3, 3)}) x^{j} y^{k - j}" for j in range(k + 1))
    problem = question("conditions", f"{turned} + (a - 7)({slope})")
    assert ["a - 7"] in [c["ideal"] for c in assert_routes_agree(monkeypatch, problem)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("x^20 + a x^10 y^10 + y^20", [["a"]]), ("1/(x^12 + a x^6 y^6 + y^12)", [])],
)
def test_the_degree_does_not_matter_with_one_parameter(client, text, expected):
    campaign = darboux.conditions(text, client=client)
    assert [list(map(str, c.ideal)) for c in campaign.components] == expected
    assert (campaign.complete, campaign.certainty) == (True, "proved")
    assert darboux.verify().faults == []


@pytest.mark.parametrize(
    "equations",
    [
        ["x^2*(x^3 - 2)", "y^2 - x*y - 3*x"],
        ["(x - 1)^2", "(y - 2)^3"],
        ["x^2 - 5", "y^2 - x - 1"],
        ["x*(x + 2)", "y*(y - 1)"],  # two points that the first shear does not separate
        ["y^2 - x^3", "y^2 - x^2*(x + 1) - x^5"],  # both singular at the origin
        ["(x + 2*y)*x - 1", "x + 2*y - 3"],  # the first shear lowers both degrees
        ["x*y - 1", "x*y - 2"],  # they meet at infinity only
    ],
)
def test_two_curves_have_the_points_of_their_ideal(equations):
    f, g = (read(e, graded_ring("x", "y")) for e in equations)
    whole, ours = (
        sorted(str(point_ideal(("x", "y"), point).generators) for point in found)
        for found in (
            points.solve(singular.groebner(Ideal.of("xy", [f, g]))),
            common_points(f, g, "xy"),
        )
    )
    assert whole == ours and bool(whole) != (equations[1] == "x*y - 2")


@pytest.mark.parametrize("k", [5, 8, -6])
def test_the_estimate_knows_every_equation_of_a_sweep(k):
    problem = question("sweep", k)
    general = " + ".join(f"a{j} x^{j} y^{abs(k) - j}" for j in range(abs(k) + 1))
    family = Family(read_potential(general if k > 0 else f"1/({general})").potential)
    assert set(sizes.equations_of_sweep(k, problem.criteria)) == {
        (len(m.multiplicities), m.reciprocal_sum)
        for m in candidate_models(family)
        if m.multiplicities and not m.is_exceptional and 2 not in m.multiplicities
    }


@pytest.mark.parametrize("total", ["1/50", "7/1000", "3/97"])
def test_the_estimate_is_near_the_counted_size(total):
    table = EigenvalueTable(7)

    def counted(left, rest, low):
        ends = max(low, 1 // rest + 1), left // rest
        if left == 2:
            return sum(map(len, table.progressions(*ends)))
        return sum(counted(left - 1, rest - Fraction(1, gap), gap) for gap in table.gaps(*ends))

    negative = list(table.gaps(-table.offset, -1))
    heads = (h for n in range(4) for h in itertools.combinations_with_replacement(negative, n))
    exact = sum(
        counted(5 - len(h), Fraction(total) / table.unit - sum(Fraction(1, g) for g in h), 1)
        for h in heads
    )
    assert exact / 3 < sizes.sampled(7, 5, Fraction(total)).candidates < 3 * exact
