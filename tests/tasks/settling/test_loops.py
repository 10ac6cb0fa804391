"""Certified monodromy across an invariant plane."""

from dataclasses import replace

import pytest
from flint import acb, acb_mat, acb_poly, ctx

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.galois.monodromy import ziglin
from darboux.tasks.galois.monodromy.projectors import expanding_projector
from darboux.tasks.galois.monodromy.transport import BallSystem, GaveUp, WithRoots
from darboux.tasks.galois.monodromy.ziglin import two_loops
from darboux.tasks.galois.planes.variations import NormalSystem, NormalVariation, Plane

CONSTANT = [[1, 2], [-3, 0.5]]
SQUARE = [0, 1 - 1j, 2, 1 + 1j, 0]  # round 1, and not round -1


def arcsine(terms):
    """dY/dx = C·Y/√(1 - x²), whose solution is exp(C·arcsin x)."""
    odd = [[acb_poly([c]) for c in row] for row in CONSTANT]
    radicand = WithRoots([(acb_poly([1, 0, -1]), 1)])
    return BallSystem([[acb_poly([])] * 2] * 2, odd, radicand, radicand, terms, steps=500)


@pytest.mark.parametrize(("terms", "width"), [(12, 1e4), (20, 1e-1), (48, 1e-12)])
def test_the_balls_hold_the_solution_on_the_other_sheet(terms, width):
    with ctx.workprec(200):
        found, root = arcsine(terms).along(SQUARE, acb(1))
        exact = (acb_mat(CONSTANT) * acb.pi()).exp()
        assert found.matrix.contains(exact)
        assert found.inverse.contains(exact.inv())
        assert root.contains(-1)
        assert max(entry.rad() for entry in found.matrix.entries()) < width


def test_a_path_through_a_singular_point_is_given_up():
    with ctx.workprec(100), pytest.raises(GaveUp):
        arcsine(12).along([0.5, 2], acb(0.75).sqrt())


def test_a_projector_needs_no_simple_eigenvalue():
    with ctx.workprec(200):
        basis = acb_mat([[1, 2, 0, 1], [3, 1, 1, 0], [0, 1, 4, 1], [2, 0, 1, 5]])
        jordan = acb_mat([[4, 1, 0, 0], [0, 4, 0, 0], [0, 0, 0.25, 1], [0, 0, 0, 0.25]])
        kept = acb_mat([[int(i == j < 2) for j in range(4)] for i in range(4)])
        found = expanding_projector(basis * jordan * basis.inv())
        assert found.overlaps(basis * kept * basis.inv())
        assert max(entry.rad() for entry in found.entries()) < 1e-30
        assert expanding_projector(acb_mat([[1, 1000], [0, 1]])) is None


@pytest.fixture(autouse=True)
def one_short_search(monkeypatch):
    monkeypatch.setattr(ziglin, "_SEARCHES", 1)
    monkeypatch.setattr(ziglin, "_WORK", 1_000_000)


def variation(even, odd, denominator, radicand):
    field = NumberField()
    ring = field.ring("x0", "h0")
    matrices = ([[read(str(p), ring) for p in row] for row in rows] for rows in (even, odd))
    below, square = read(denominator, ring), read(radicand, ring)
    system = NormalSystem(field, ("h0",), *matrices, below, square, "x")
    sheet, size = loci.whole_space(field, ()), len(even) // 2
    return NormalVariation(
        Plane(()), sheet, [], {"h0": "h"}, {}, [], [], size, system, False, False
    )


@pytest.mark.parametrize(
    ("coupling", "is_abelian"), [(4, True), (12, True), (3, False), (8, False)]
)
def test_lames_equation_is_abelian_just_for_a_whole_index(coupling, is_abelian):
    """Along the axis of x^4 + x^2/2, the coupling is 2·n·(n + 1)."""
    speed = "2*h0 - 2*x0^4 - x0^2"
    odd = [[0, 1], [f"-1 - {coupling}*x0^2", 0]]
    found = two_loops([variation([[0, 0], [0, 0]], odd, speed, speed)])
    assert (found is None) == is_abelian
    assert is_abelian or not found[1].is_solvable


def test_a_triangular_group_counts_only_without_further_exponentials():
    """The exponents are imaginary, so the monodromy has eigenvalues of distinct moduli."""
    even = [["x0 + 1", "x0^2"], [0, "-x0 - 1"]]
    triangular = variation(even, [[0, 0], [0, 0]], "(x0^2 + 1)*(x0^2 + 4)", "1")
    assert two_loops([triangular])[1].is_solvable
    assert two_loops([replace(triangular, has_exponentials=True)]) is None
