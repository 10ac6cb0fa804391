"""Points modulo a prime, and the way back to fractions."""

import itertools
import random

import pytest
from flint import fmpq

from darboux.tasks.algebra.fields import Generator, NumberField
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.polynomials import lex_ring, read
from darboux.tasks.algebra.residues import (
    Lifting,
    faithful_places,
    places,
    random_primes,
    reconstruct,
    split_primes,
)

RING = lex_ring("s", "r", "a")
TOWER = NumberField(  # r² = 2 and s³ = r + 1
    (
        Generator("r", read("r^2 - 2", lex_ring("r"))),
        Generator("s", read("s^3 - r - 1", lex_ring("s", "r"))),
    )
)


def test_a_place_respects_sums_products_and_quotients():
    field = FunctionField({"s": read("s^3 - r - a", RING), "r": read("r^2 - a", RING)}, ["a"])
    u, v = field(read("s^2*r/3 + a", RING)), field(read("s^2 - 5*r", RING))
    for place in itertools.islice(faithful_places(field, [u, v]), 3):
        assert place(u + v) == (place(u) + place(v)) % place.prime
        assert place(u * v) == place(u) * place(v) % place.prime
        assert place(u / v) * place(v) % place.prime == place(u)


def test_a_prime_of_a_denominator_is_passed_over():
    defined = [read("a/7", RING)]
    found = places(FunctionField({}, ["a"]), defined, [5, 7, 11])
    assert [place.prime for place in found] == [5, 11]


def test_a_generator_goes_to_no_double_root():
    """Modulo 2 and 3, r² - 6 is a square. Modulo 7 it has no root."""
    field = FunctionField({"r": read("r^2 - 6", RING)}, [])
    assert [(p.prime, p.images) for p in places(field, [], [2, 3, 5, 7])] == [(5, {"r": 1})]


def test_an_input_that_holds_the_first_prime_of_another_gets_other_primes():
    a, field = RING.gen(2), FunctionField({}, ["a"])
    first = next(places(field, [a])).prime
    assert next(places(field, [a])).prime == first
    assert next(places(field, [a * first])).prime != first
    first = next(split_primes(TOWER, [a]))[0].prime
    assert next(split_primes(TOWER, [a * first]))[0].prime != first


def test_primes_have_the_roots_of_unity_that_are_asked_for():
    found = list(itertools.islice(random_primes("seed", 2**29, 30), 5))
    assert len(set(found)) == 5 and all(p % 30 == 1 and 2**28 < p < 2**29 for p in found)


@pytest.mark.parametrize(
    "value", [fmpq(0), fmpq(-1), fmpq(2**40), fmpq(-1, 2**40), fmpq(10**6 + 3, 10**6)], ids=str
)
def test_a_fraction_comes_back_however_its_size_is_shared(value):
    modulus = 10**19 + 51
    assert reconstruct(int(value.p) * pow(int(value.q), -1, modulus), modulus) == value


def test_without_a_margin_all_fractions_up_to_the_root_of_half_the_modulus_come_back():
    for a, b in itertools.product(range(-22, 23), range(1, 23)):
        assert reconstruct(a * pow(b, -1, 1009), 1009, margin=1) == fmpq(a, b)


def test_a_random_residue_is_no_fraction():
    chance, modulus = random.Random(0), 2**61 - 1
    assert {reconstruct(chance.randrange(modulus), modulus) for _ in range(200)} == {None}


def test_a_long_algebraic_number_comes_back_from_enough_primes():
    number = read(f"{3**70}/7*s^2*r - s + 1/{2**50}", TOWER.ring())
    lifting, guesses = Lifting(TOWER), []
    for over_one in itertools.islice(split_primes(TOWER, [number]), 3):
        lifting.add(over_one, [[place(number)] for place in over_one])
        guesses.append(lifting.guess())
    assert guesses == [None, None, [number]]
