"""Every way to eliminate gives the kernel that was planted, over every field."""

import random

import pytest
from flint import fmpq, fq_default_ctx

from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.linear import (
    RATIONALS,
    Coefficients,
    LinearSpan,
    independent,
    kernel,
    rank,
)
from darboux.tasks.algebra.polynomials import lex_ring, move, read
from darboux.tasks.algebra.residues import Place

NUMBERS = NumberField((Generator("r", read("r^3 - 2", lex_ring("r"))),))
FUNCTIONS = FunctionField({"r": read("r^2 - a", lex_ring("r", "a"))}, ["a"])
PLACE, FINITE = Place(101, {}), fq_default_ctx(7, 2)
R, T = NUMBERS.ring().gen(0), NUMBERS.ring("t").gen(0)
HEIGHT, FREE = 5, [1, 2, 5]  # of seven columns, those that are independent

# With each field, its element for two whole numbers.
FIELDS = {
    "rationals": (RATIONALS, lambda m, n: fmpq(m, 1 + n * n)),
    "numbers": (NUMBERS, lambda m, n: m + n * R**2),
    "functions": (FUNCTIONS, lambda m, n: FUNCTIONS(m) + FUNCTIONS.generator("r") ** -1 * n),
    "constant functions": (FUNCTIONS, lambda m, n: FUNCTIONS(m + 3 * n)),
    "place": (PLACE, lambda m, n: m + 101 * n),
    "finite": (Coefficients.of_finite_field(FINITE), lambda m, n: m + n * FINITE.gen()),
}
SHAPES = {"lists": list, "mappings": lambda column: dict(enumerate(column))}
POLYNOMIALS = {
    "numbers": lambda column: sum(move(c, T.context()) * T**i for i, c in enumerate(column)),
    "place": lambda column: sum(c * PLACE.ring("t").gen(0) ** i for i, c in enumerate(column)),
}


def planted(element, seed):
    """Columns with their relations. The independent ones are triangular, and the first is zero."""
    chance, zero, one = random.Random(seed), element(0, 0), element(1, 0)

    def some():
        return element(chance.randint(-2, 2), chance.randint(-1, 1))

    columns, relations = [], []
    for j in range(7):
        if j in FREE:
            top = FREE.index(j)
            columns.append(
                [*[zero] * top, element(1, 1), *(some() for _ in range(HEIGHT - top - 1))]
            )
        else:
            factors = {k: some() for k in FREE if k < j}
            terms = ([columns[k][i] * c for k, c in factors.items()] for i in range(HEIGHT))
            columns.append([-sum(row, zero) for row in terms])
            relations.append(factors | {j: one})
    return columns, relations


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        *(pytest.param(n, f, id=f"{n}, {s}") for n in FIELDS for s, f in SHAPES.items()),
        *(pytest.param(n, f, id=f"{n}, polynomials") for n, f in POLYNOMIALS.items()),
    ],
)
def test_the_kernel_is_the_planted_one(name, shape):
    over, element = FIELDS[name]
    reduce, zero = Coefficients.of(over).reduce, element(0, 0)
    for seed in range(5):
        columns, relations = planted(element, seed)
        shaped = list(map(shape, columns))
        assert rank(shaped, over) == len(FREE)
        assert list(independent(columns, over)) == FREE
        for found, right in zip(kernel(shaped, over), relations, strict=True):
            if name == "numbers":
                found = {j: move(c, R.context()) for j, c in found.items()}
            assert set(found) == {j for j, c in right.items() if reduce(c)}
            assert not any(reduce(c - right.get(j, zero)) for j, c in found.items())


@pytest.mark.parametrize("name", FIELDS)
def test_a_matrix_may_have_no_columns_or_no_rows(name):
    over = FIELDS[name][0]
    assert (list(kernel([], over)), rank([], over)) == ([], 0)
    for empty in ([], {}):
        assert [list(relation) for relation in kernel([empty] * 2, over)] == [[0], [1]]
        assert rank([empty] * 2, over) == 0


def test_without_inverses_a_relation_is_in_coprime_polynomials():
    a, b = lex_ring("a", "b").gens()
    span = LinearSpan(Coefficients(a**0, lambda c: c, lambda _: None), [[a * b, a * a], [b, a + b]])
    relation = span.add([a * b + b, a * a + a + b])
    assert relation in ({0: a**0, 1: a**0, 2: -(a**0)}, {0: -(a**0), 1: -(a**0), 2: a**0})


def test_a_relation_may_be_given_in_the_sources_of_the_vectors():
    span = LinearSpan(RATIONALS)
    assert span.add({"x": 2}, {"u": 1, "v": 1}) is None
    assert span.add({"x": 4}, {"v": 2, "w": 1}) == {"u": -2, "w": 1}
