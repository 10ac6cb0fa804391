"""The equations need no table, so any eigenvalues with the right sum will do."""

import random
from fractions import Fraction

import numpy as np
import pytest

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.continuation import certificates, growth
from darboux.tasks.methods.homogeneous.continuation.completeness import all_members
from darboux.tasks.methods.homogeneous.strata.conditions import is_too_large
from darboux.tasks.methods.homogeneous.strata.criteria import select_criteria
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.solving import solve
from darboux.tasks.methods.homogeneous.strata.spectra import spectra

from support.mathematics import rationals


def stratum(k, k0, multiplicities, spectrum, criteria=("table",)):
    values = rationals(spectrum) if isinstance(spectrum, str) else spectrum
    return Stratum.of(
        k, Model.of(k0, multiplicities), tuple(sorted(map(Fraction, values))), criteria
    )


def gaps_for(model, pattern, chance):
    """With equal letters for equal gaps. The first makes up the sum."""
    gaps = {c: Fraction(chance.choice([-1, 1, 1]) * chance.randint(16, 99)) for c in pattern}
    rest = model.reciprocal_sum - sum(1 / gaps[c] for c in pattern if c != pattern[0])
    return [(gaps | {pattern[0]: pattern.count(pattern[0]) / rest})[c] for c in pattern]


def both_ways(given):
    continued, eliminated = Engines(continue_from=0), Engines(continue_from=np.inf, proof=True)
    forms = solve(given, continued).forms
    assert forms == solve(given, eliminated).forms
    return sum(form.conjugates for form in forms), continued.used_continuation


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("k0", "multiplicities", "pattern", "members"),
    [
        (-3, [1, 1, 1, 1], "abcd", 6),
        (-5, [3, 1, 1], "abc", 6),
        (7, [-1, -1, -1, -1, -1], "abbcc", 6),
        (-5, [1, 1, 1, 1], "aabb", 2),  # one of them has a symmetry
        (-3, [1, 1, 1, -1], "abcd", 8),  # a zero cancels a pole: Bézout's bound is 24
        (-3, [2, -1, -1, 5], "abcc", 30),  # three roots cancel, of 36
    ],
)
def test_continuation_and_elimination_give_the_same_forms(
    k0, multiplicities, pattern, members, seed
):
    model = Model.of(k0, multiplicities)
    gaps = gaps_for(model, pattern, random.Random(seed))
    given = stratum(7, k0, multiplicities, [7 + gap for gap in gaps])
    if members > 12:
        assert len(all_members(given.shape, 1)) == members == given.shape.bound
    else:
        assert both_ways(given) == (members, True)


@pytest.mark.parametrize(("cut", "members"), [(1, 4), (2, 5)])
def test_the_chains_make_up_for_the_members_that_are_not_there(cut, members):
    chance = random.Random(cut)
    groups = (Model.of(-5, [1] * cut), Model.of(-5 + 2 * cut, [1] * (4 - cut)))
    gaps = [g for m in groups for g in gaps_for(m, "abc"[: len(m.multiplicities)], chance)]
    given = stratum(7, -5, [1] * 4, [7 + gap for gap in gaps])
    assert (given.shape.bound, both_ways(given)) == (6, (members, True))


def test_eigenvalues_may_cancel_too():
    gaps = (5, -5, 2, 1 / (Model.of(-3, [1, 3, 4, 6]).reciprocal_sum - Fraction(1, 2)))
    shape = stratum(7, -3, [1, 3, 4, 6], [7 + gap for gap in gaps]).shape
    assert len(all_members(shape, 1)) == 144 - 32


@pytest.mark.parametrize(
    ("k", "k0", "multiplicities"),
    [(5, -5, [1] * 5), (-6, 6, [-1] * 5), (7, -5, [1] * 5)],
)
def test_the_criteria_leave_the_same_members(k, k0, multiplicities):
    found = spectra(k, len(multiplicities), Model.of(k0, multiplicities).reciprocal_sum)
    strata = [stratum(k, k0, multiplicities, s, select_criteria(None)) for s in found]
    outcomes = [both_ways(given) for given in strata if given.criteria]
    assert any(used for _, used in outcomes)


def test_a_few_of_many_solutions_pass_order2():
    given = stratum(14, -10, [1] * 10, "0 0 182 182 182 182 224 224 224 224", ["table", "order2"])
    assert len(all_members(given.shape, 1)) == 318
    assert [form.conjugates for form in solve(given, Engines()).forms] == [2, 2]


def test_a_curve_is_never_counted():
    assert all_members(stratum(5, -5, [1] * 5, "0 0 20 20 20").shape, 1) is None


SIXTY = stratum(9, -5, [2, 1, 1, 1, 1], "4 72 99 1269 1269")


@pytest.mark.parametrize("fault", ["lost", "repeated", "reordered", "wrong", "collapsed"])
def test_a_tracker_that_errs_gives_no_answer(monkeypatch, fault):
    true = growth.approximations(SIXTY.shape, 1)
    assert len(true) == len(all_members(SIXTY.shape, 1)) == 60
    instead = {
        "lost": [],
        "repeated": [true[1] * (1 + 1e-13)],
        "reordered": [true[1, [1, 0, *range(2, 10)]]],
        "wrong": [np.arange(1, 11) * (1 + 0j)],
        "collapsed": [true[1, [0, 0, *range(2, 10)]]],
    }[fault]
    monkeypatch.setattr(growth, "approximations", lambda *_: np.array([*instead, *true[1:]]))
    assert all_members(SIXTY.shape, 1) is None


def test_each_radius_holds_a_solution():
    guesses = growth.approximations(SIXTY.shape, 1)[:10]
    blurred = guesses * np.where(np.arange(10) == 5, 1, 1 + np.logspace(-14, -6, 10)[:, None])
    centres, radii = certificates.certified(SIXTY.shape, blurred)
    assert len(radii) == 10 and (radii <= 1e-10).all()
    with certificates.ctx.workprec(300):
        for guess, centre, radius in zip(guesses, centres.tolist(), radii.tolist(), strict=True):
            exact = certificates.refined(SIXTY.shape, guess)
            assert all(abs((x / c).log()) < radius for x, c in zip(exact, centre, strict=True))


def test_an_eigenvalue_of_a_billion_and_five_thousand_solutions():
    spectrum = "0 76 238 22351 91791 424566 569763 1550604501"
    given = stratum(-9, 9, [-1] * 8, spectrum, select_criteria(None))
    assert len(all_members(given.shape, 1)) == 5040
    found = solve(given, Engines())
    assert (found.forms, found.spared) == ([], {424566, 569763})


def test_an_implicit_form_with_few_members_is_never_taken_for_a_prime():
    given = stratum(13, -13, [1] * 10, [156, Fraction(-624, 29)] * 5)
    (form,) = solve(given, Engines()).forms
    assert form.implicit.members == 12
    assert is_too_large(Family(Potential.sweep(13)), form)


def test_an_implicit_form_does_not_depend_on_the_paths():
    given = stratum(11, -5, [1] * 8, "5 110 110 3476 5555 5555 5555 5555")
    (one,), (other,) = (solve(given, Engines(seed=seed)).forms for seed in (1, 50))
    assert one == other and one.implicit.members == 75
