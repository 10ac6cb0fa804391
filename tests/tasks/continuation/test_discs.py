import operator
import random

import numpy as np
import pytest
from flint import acb, ctx

from darboux.tasks.methods.homogeneous.continuation.discs import Discs


def discs(chance, count, width):
    centres = np.array(
        [
            complex(chance.gauss(0, 1), chance.gauss(0, 1)) * 10 ** chance.uniform(-9, 9)
            for _ in range(count)
        ]
    )
    return Discs(centres, np.abs(centres) * width)


def on_the_rim(chance, given):
    turns = (acb(chance.uniform(0, 2)).exp_pi_i() for _ in given.centres)
    return [
        acb(c) + turn * r
        for c, r, turn in zip(given.centres.tolist(), given.radii.tolist(), turns, strict=True)
    ]


def assert_holds(found, values):
    centres, radii = found.centres.ravel().tolist(), found.radii.ravel().tolist()
    assert all(abs(v - c) < r for v, c, r in zip(values, centres, radii, strict=True))


@pytest.fixture(autouse=True)
def _precise():
    with ctx.workprec(400):
        yield


@pytest.mark.parametrize("width", [0, 1e-15, 1e-3, 0.9])
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_a_result_holds_the_exact_one_and_is_not_much_wider(operation, width):
    chance = random.Random(0)
    a, b = discs(chance, 500, width), discs(chance, 500, width)
    found = operation(a, b)
    assert_holds(found, map(operation, on_the_rim(chance, a), on_the_rim(chance, b)))
    if width < 0.9:
        assert np.median(found.radii / np.abs(found.centres)) < 3 * width + 2e-15


@pytest.mark.parametrize("seed", range(20))
def test_sums_and_matrix_products_that_cancel(seed):
    chance = random.Random(seed)
    half = discs(chance, 12, seed % 2 * 1e-14)
    terms = Discs(np.append(half.centres, -half.centres * (1 + 1e-13)), np.tile(half.radii, 2))
    exact, row = on_the_rim(chance, terms), np.tile(discs(chance, 12, 0).centres, 2)
    assert_holds(terms[None].sum(1), [sum(exact)])
    assert_holds(row[None] @ terms[:, None], [sum(map(operator.mul, exact, row.tolist()))])


def test_nothing_is_proved_of_a_zero_or_beyond_the_range_of_doubles():
    with np.errstate(all="ignore"):
        huge, tiny, wide = (
            Discs.exact([1e200]),
            Discs.exact([1e-200]),
            Discs(np.array([1j]), np.array([1.0])),
        )
        for value in (huge * huge, tiny * tiny, 1 / tiny, 1 / huge, 1 / wide, wide, huge - huge):
            assert not value.non_zero.any()
        assert (tiny * tiny).upper > 0 and (wide + 1).non_zero.all()
