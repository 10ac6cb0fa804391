import random
from fractions import Fraction

import pytest

from darboux.tasks.algebra.polynomials import graded_ring, rational
from darboux.tasks.galois.variational.forms import TIME, BasisForm, reduce_form
from darboux.tasks.galois.variational.linear import NotCoveredError, is_covered
from darboux.tasks.galois.variational.order2 import Order2Certificate, prove_order2
from darboux.tasks.methods.homogeneous.strata.criteria import order2_applies

from support import mathematics as m


def test_a_form_is_the_derivative_of_its_primitive_plus_basis_forms():
    chance, ring = random.Random(0), graded_ring(TIME, "c")
    w, c = ring.gens()
    for _ in range(200):
        a, b = (Fraction(-chance.randint(1, 12), chance.choice([1, 1, 3, 4])) for _ in "ab")
        numerator = sum((chance.randint(-5, 5) + c) * w**i for i in range(chance.randint(1, 9)))
        found = reduce_form(numerator, a, b)
        slope = rational(a + 1) * (1 - w) - rational(b + 1) * (1 + w)
        derivative = (1 - w**2) * found.primitive.derivative(TIME) + slope * found.primitive
        assert derivative + found.rest == numerator
        base = BasisForm(a % 1 - 1, b % 1 - 1)
        assert set(found.multiples) <= {base, BasisForm(Fraction(-1), Fraction(-1), 1)}
        shift = (1 + w) ** int(base.a - a) * (1 - w) ** int(base.b - b)
        assert found.rest == shift * sum(v * w**f.power for f, v in found.multiples.items())


@pytest.mark.parametrize("k", [1, -1, *range(3, 16), *range(-10, -2)])
def test_the_order2_rule_is_proved_wherever_it_is_applied(k):
    for eigenvalue in m.table_values(k, range(-8, 8)):
        if order2_applies(k, eigenvalue):
            assert prove_order2(k, eigenvalue), eigenvalue


@pytest.mark.parametrize("k", [3, 4, 5, -3, -4, -7, 13])
def test_the_first_family_allows_a_cubic_term_where_the_rule_is_not_applied(k):
    for j in range(-6, 6):
        eigenvalue = Fraction(j * k * (j * k + k - 2), 2)
        if eigenvalue != k and not order2_applies(k, eigenvalue):
            assert prove_order2(k, eigenvalue) is None


def test_the_largest_eigenvalue_of_degree_13_has_a_small_certificate():
    certificate = prove_order2(13, Fraction(17_155_138))
    assert 0 < certificate.residue < certificate.prime < 2**32
    assert Order2Certificate.from_json(certificate.to_json()) == certificate


@pytest.mark.parametrize("k", [3, -3, 4, -4, 5, -5])
def test_the_rule_is_never_applied_to_a_sporadic_eigenvalue(k):
    sporadic = [v for v in m.table_values(k, range(-8, 8)) if not is_covered(k, v)]
    assert sporadic and not any(order2_applies(k, v) for v in sporadic)
    with pytest.raises(NotCoveredError):
        prove_order2(k, sporadic[0])
