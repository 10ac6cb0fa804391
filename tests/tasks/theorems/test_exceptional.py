"""The theorems that rule a potential out by its exponents, against the certified monodromy."""

from fractions import Fraction

import pytest

from darboux.tasks.galois.theorems.exceptional import exceptional_obstruction
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous.strata.polar import polar_form


@pytest.mark.parametrize(
    ("k", "eigenvalue"), [(4, "0"), (4, "3/2"), (4, "24"), (6, "5/2"), (-4, "-5/2"), (-6, "24")]
)
def test_the_monodromy_rules_out_an_exceptional_potential_that_passes_the_table(k, eigenvalue):
    """F = 1 + z² + c·z⁴ has one Darboux point, with λ = k + 8/(1 - 4c)."""
    eigenvalue = Fraction(eigenvalue)
    c = (1 - 8 / (eigenvalue - k)) / 4
    f = polar_form(read_potential(f"1 + z^2 + ({c}) z^4", polar=True, degree=k).potential)
    ruling = exceptional_obstruction(k, f.model.k0, f.model.kinf, is_monomial=False)
    assert ruling.verdict == "not integrable"
    assert list(f.log_derivative([eigenvalue]).obstructions(4))


@pytest.mark.parametrize(
    ("k", "k0", "kinf", "is_monomial"),
    [(4, 0, 0, True), (2, 0, 2, False), (-2, 0, 4, False), (4, -4, 4, False)],
    ids=["r^4", "r^2 + (x + iy)^2", "degree -2", "x^4"],
)
def test_the_theorem_spares_these_integrable_potentials(k, k0, kinf, is_monomial):
    assert exceptional_obstruction(k, k0, kinf, is_monomial=is_monomial) is None


def test_the_theorem_applies_at_either_end_and_with_the_exponents_of_a_constant():
    for k0, kinf in [(-4, 0), (0, 0)]:
        assert exceptional_obstruction(-4, k0, kinf, is_monomial=False).verdict == "not integrable"
    with pytest.raises(ValueError, match="no such rational potential"):
        exceptional_obstruction(3, 0, 3, is_monomial=False)
