import pytest
import sympy as sp

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import lex_ring, read
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.presentation import present

from support.mathematics import t, z


@pytest.mark.parametrize(
    ("curve", "is_rational"), [("q^2 - p^3 + 2", False), ("p*q - p - 3", True)]
)
def test_a_curve_is_written_by_its_generic_point(curve, is_rational):
    ring = lex_ring("u", "p", "q")
    ideal = singular.groebner(Ideal.of("pq", [read(curve, ring)]))
    form = NormalForm(Model.of(-3, [1, 1, 1]), ideal, {1: read("u^3 + p*u^2 + q*u + 1", ring)})
    written = present(3, form)
    assert written.free == ["s"]
    assert (written.minimal_polynomial is None) == is_rational
    lead, p, q, last = sp.Poly(sp.expand(expression_of(written.F) * z**3), z).all_coeffs()[::2]
    value = expression_of(curve).subs({"p": p / lead, "q": q / lead})
    residue = sp.numer(sp.together(value))
    assert sp.expand(last - lead) == 0
    assert (
        sp.expand(
            residue
            if is_rational
            else sp.prem(residue, expression_of(written.minimal_polynomial), t)
        )
        == 0
    )
