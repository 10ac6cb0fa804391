"""What the report of the Painlevé test says in a terminal."""

import pytest

from darboux.render.terminal import TextWriter

from support.questions import question
from support.systems import HENON_HEILES, walked


def report(*equations, **options):
    blocks = list(walked(question("painleve", *equations, **options)).report())
    return "\n".join(TextWriter().lines(blocks))


def test_a_zero_entry_shows_its_true_leading_term_and_the_exponents_are_counted_from_it():
    principal = report(hamiltonian=HENON_HEILES).partition("Balance 2 (principal): ")[2]
    assert principal.startswith("x ~ c1 tau^(-1), y ~ tau^(-2), px ~ -c1 tau^(-2), ")
    assert "resonances: -1, 0, 3, 6" in principal and "Kowalevski" not in principal


def test_a_series_that_is_too_short_to_begin_gives_a_bound():
    assert "x ≪ tau^(-2), y ~ tau^(-2), px ≪ tau^(-3)" in report(hamiltonian=HENON_HEILES, order=0)


def test_a_constant_leading_term_is_shown_whole():
    assert "y ~ a + b\n" in report("x' = x^2", "y' = (y - a - b) x + y^2")


def test_a_logarithm_is_placed_by_the_order_of_the_series():
    text = report("x' = x^2", "y' = x")
    assert "resonances: -1, 0" in text
    assert "at order 1 a logarithm enters" in text and "exponent 1" not in text


@pytest.mark.parametrize(
    ("equation", "line"),
    [("w'' = 6 w^2", "tau, the time since the singularity"), ("w'' = 6 w^2 + z", "tau = z - z0")],
)
def test_the_variable_of_the_series_is_explained(equation, line):
    assert f"series in {line}" in report(equation)


def test_a_verdict_that_depends_on_the_parameters_is_not_called_general():
    text = report("x' = x^2", "y' = a x y + x^2")
    assert "Painlevé test: depends on the parameters:\n" in text
