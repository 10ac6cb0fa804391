import random
from fractions import Fraction

import pytest
from flint import acb, ctx

import darboux
from darboux.tasks.galois.monodromy.holonomy import loop_round_one
from darboux.tasks.galois.monodromy.obstructions import certify_order2, obstruction
from darboux.tasks.galois.monodromy.words import unipotent_words
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous.requests import ORDER
from darboux.tasks.methods.homogeneous.strata.criteria import order2_applies
from darboux.tasks.methods.homogeneous.strata.verdicts import CheckedPotential

from support import mathematics as m


def obstruction_orders(potential, order, eigenvalue=None, **spelling):
    """At one Darboux point of each eigenvalue, or of the given one."""
    checked = CheckedPotential(read_potential(potential, **spelling).potential)
    function = checked.polar.log_derivative(checked.spectrum)

    def at(value):
        def series():
            return next(p.series for p in function.points(order) if p.eigenvalue == value)

        found = obstruction(checked.k, value, series, order)
        return found and found.order

    return [at(value) for value in ([Fraction(eigenvalue)] if eigenvalue else {*checked.spectrum})]


@pytest.mark.parametrize(
    "potential",
    [*(v for v, s in m.INTEGRABLE.items() if s), m.x / m.y**4],
    ids=lambda v: str(v)[:40],
)
def test_an_integrable_potential_is_ruled_out_at_no_order(potential):
    """A jet holds those of all lower orders, and each of its coefficients is tested."""
    assert set(obstruction_orders(m.disguised(potential, random.Random(0)), ORDER)) == {None}


@pytest.mark.parametrize(
    ("potential", "spelling", "eigenvalue", "order"),
    [
        ("1088 x^4 + 816 x^2 y^2 + 3 y^4", {}, "3/2", 5),
        ("(x^2 + y^2)^2 x^5", {}, "4", 5),
        ("z^3 + 1/z^3", {"polar": True, "degree": 9}, "0", 3),
        ("z/(z^4 + 1)", {"polar": True, "degree": -3}, "0", 4),
        ("1/((x^2 + y^2) x)", {}, "-2", 7),
    ],
)
def test_the_first_order_that_shows_an_obstruction(potential, spelling, eigenvalue, order):
    assert obstruction_orders(potential, order, eigenvalue, **spelling) == [order]


@pytest.mark.parametrize("k", [1, -1, 3, -3, 4, -5, 9])
def test_the_order2_rule_holds_exactly_where_it_is_applied(k):
    for eigenvalue in m.table_values(k, range(-3, 3)) - {k}:
        assert bool(certify_order2(k, eigenvalue)) == order2_applies(k, eigenvalue), eigenvalue


def test_the_ball_at_a_low_precision_holds_the_one_at_a_high_precision():
    """With 30 bits the Taylor polynomials are short, and their tails make most of each radius."""
    series = [acb(-131), acb(3, 2), acb(-40), acb(0, 7)]
    with ctx.workprec(300):
        sharp = loop_round_one(5, series, 4).entries()
    for bits in (30, 60, 90, 150):
        with ctx.workprec(bits):
            coarse = loop_round_one(5, series, 4).entries()
        assert all(wide.overlaps(narrow) for wide, narrow in zip(coarse, sharp, strict=True))
    assert max(entry.rad() for entry in coarse) < 1e-6


@pytest.mark.parametrize(("k", "eigenvalue"), [(4, "3/2"), (3, "3/8"), (5, "7/8")])
def test_a_finite_group_has_more_words_than_powers_of_its_generators(k, eigenvalue):
    assert any("A" in word for word in unipotent_words(k, Fraction(eigenvalue)))
    with pytest.raises(ValueError, match="not in the table"):
        unipotent_words(k, Fraction(eigenvalue) + 1)


def test_check_decides_the_papers_open_quintic_and_an_exceptional_potential(shared):
    quintic = "(x + I y)^2 (11391716 I y^3 + 73950132 x y^2 - 150075213 I x^2 y - 96733564 x^3)"
    answer = darboux.check(quintic, **shared)
    evidence = answer.to_json()["evidence"]
    assert (answer.verdict, evidence["theorem"], evidence["order"]) == (
        "not integrable",
        "ends",
        None,
    )
    # F = 1 + az² + z⁴ has λ = 4 + 8a²/(a² - 4), which is 24 for a² = 20/3.
    exceptional = darboux.check("1 + sqrt(20/3) z^2 + z^4", polar=True, degree=4, **shared)
    assert (exceptional.exceptional, exceptional.spectrum) == (True, (24,))
    assert exceptional.verdict == "not integrable" and "multiple of r^4" in exceptional.reason
