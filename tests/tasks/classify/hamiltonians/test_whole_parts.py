"""Hamiltonians that are not natural: their equivalents, extreme parts and higher orders."""

import random
from fractions import Fraction

import pytest
import sympy as sp

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Stored
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.classify.hamiltonians.along_planes import seek_formal_integrals
from darboux.tasks.methods.classify.hamiltonians.faces import faces
from darboux.tasks.methods.classify.hamiltonians.higher_orders import seek_normal_form
from darboux.tasks.methods.classify.hamiltonians.jobs import PlanesJob

from support.questions import question
from support.systems import walked

x, y, px, py = VARIABLES = sp.symbols("x y px py")
T = "(px**2 + py**2)/2"
ROTATING = f"{T} - w*(x*py - y*px)"


def atwood(mu, further=""):
    return f"px**2/(2*(1 + {mu})) + py**2/(2*x**2) + x*({mu} - cos(y){further})"


def moved(text, seed, keeps_angle=False):
    """After an affine change of the coordinates, and a gauge transformation."""
    chance = random.Random(seed)
    a, b, c, d, e = (chance.choice([-2, -1, 1, 2]) for _ in range(5))
    matrix = sp.Matrix([[1, a], [0, 1]]) * sp.Matrix([[c, 0], [b, 1]])
    q = matrix * sp.Matrix([x, y]) + sp.Matrix([d, 0 if keeps_angle else e])
    gauge = d * x**3 * y + e * y**2
    p = matrix.inv().T * sp.Matrix([px + gauge.diff(x), py + gauge.diff(y)])
    return str(expression_of(text).xreplace(dict(zip(VARIABLES, [*q, *p], strict=True))))


def job(kind, text, order=7):
    asked = question("classify", text)
    own = asked.general.value.with_momenta()
    piece = Stored.of(loci.whole_space(own.field, own.parameters))
    return kind.compute(PlanesJob(Stored.of(own), piece, dict(asked.names), order), Engines())


def ideals(lists):
    return {frozenset(sp.Poly(expression_of(p)).monic() for p in ideal) for ideal in lists}


def assert_cases(text, expected):
    answer = walked(question("classify", text)).answer
    assert answer.decided
    assert ideals(case.ideal for case in answer.cases) == ideals(e.split(", ") for e in expected)
    return answer


def test_a_galactic_potential_in_a_rotating_frame_has_its_three_cases():
    galaxy = f"{ROTATING} + (x**2 + y**2)/2 - a*(x**2 + y**2)**2/4 - b*x**2*y**2/2"
    assert_cases(galaxy, ["b", "w, a + b", "w, 2*a - b"])


@pytest.mark.parametrize("top", ["x**4 + y**4", "16*x**4 + 12*x**2*y**2 + y**4", "x**3 + y**3"])
def test_an_integrable_potential_is_not_integrable_in_a_rotating_frame(top):
    for text in (f"{ROTATING} + {top}", moved(f"{ROTATING} + {top}", 1)):
        assert list(map(loci.key, (p.value for p in job(seek_normal_form, text).pieces))) == ["a0"]


def test_a_central_top_part_leaves_the_members_that_rest_or_are_central():
    assert_cases(f"{ROTATING} + (x**2 + y**2)**2 + a*x**2 + b*y**2", ["w", "a - b"])


@pytest.mark.parametrize(
    "text",
    [
        f"{T} - 3*(x*py - y*px) + (x**2 + y**2)**2 + 5*(x**2 + y**2)",
        "((px + y*(x**2 + y**2))**2 + (py - x*(x**2 + y**2))**2)/2 + 3*(x**2 + y**2)**4",
        f"{T} + (x*py - y*px) + 1/(x**2 + y**2)**2",
        "(px**2 + (py + x**2 + 2*x)**2)/2 + x**5 + x**3",
    ],
)
def test_a_magnetic_field_with_a_symmetry_passes_the_normal_form(text):
    for seed in range(2):
        found = job(seek_normal_form, moved(text, seed))
        assert found.witness is None and found.order > 4


def test_henon_heiles_keeps_its_cases_and_integrals_in_other_variables():
    text = moved(f"{T} + x**2*y + a*y**3", 1)
    (a,), energy = expression_of("a").free_symbols, expression_of(text)
    for case in assert_cases(text, ["3*a - 1", "a - 2", "3*a - 16"]).cases:
        (value,), integral = (
            sp.solve(expression_of(case.ideal[0])),
            expression_of(case.integrals[0]),
        )
        f, h = (sp.Poly(g.subs(a, value), *VARIABLES) for g in (integral, energy))
        assert not sum(f.diff(q) * h.diff(p) - f.diff(p) * h.diff(q) for q, p in ((x, px), (y, py)))


def test_a_member_whose_metric_is_degenerate_is_not_lost():
    """At a = ±1, the kinetic energy is (px ± py)²/2, so x ∓ y is constant."""
    answer = walked(question("classify", "(px**2 + 2*a*px*py + py**2)/2 + x**3*y + y**4")).answer
    assert ideals([["a - 1"], ["a + 1"]]) <= ideals(case.ideal for case in answer.cases)


@pytest.mark.parametrize("p", range(3, 7))
def test_the_atwood_machines_that_pass_the_table_fail_at_the_third_order(p):
    text = atwood(Fraction(p * (p + 1), p * (p + 1) - 4))
    for found in (job(seek_normal_form, t) for t in (text, moved(text, p, keeps_angle=True))):
        assert (found.pieces, found.witness.order) == ([], 3)
        assert found.witness.orbits[0].eigenvalue == p * (p + 1) // 2


def test_the_integrable_atwood_machine_passes_and_is_kept_in_a_family():
    assert job(seek_normal_form, moved(atwood(3), 0, keeps_angle=True)).witness is None
    found = job(seek_normal_form, atwood(3, " + a*(1 - cos(y))**2"))
    assert "a0, g1^2 + 1" in [loci.key(piece.value) for piece in found.pieces]


def test_polar_coordinates_give_the_cases_of_the_plane():
    """x⁴ + a·x²y² + y⁴ has the eigenvalue 2a on its axes, and is integrable for a = 0, 2 and 6."""
    polar = "px**2/2 + py**2/(2*x**2) + x**4*(cos(y)**4 + sin(y)**4 + {}*cos(y)**2*sin(y)**2)"
    passed = [a for a in (0, 1, 2, 6, 12) if not job(seek_normal_form, polar.format(a)).witness]
    assert passed == [0, 2, 6]


def test_the_faces_of_the_periodic_toda_lattice_are_its_three_open_chains():
    text = "(p1**2 + p2**2 + p3**2)/2 + exp(q1 - q2) + 2*exp(q2 - q3) + 4*exp(q3 - q1)"
    own = question("classify", text).general.value
    at_rest = dict.fromkeys(own.momenta, 0) | dict.fromkeys(own.exponential_names, 1)
    sides = ((f.hamiltonian.numerator, f.hamiltonian.denominator) for f in faces(own))
    assert sorted(str(p.subs(at_rest) / q.subs(at_rest)) for p, q in sides) == ["3", "5", "6"]


def test_an_extreme_part_rules_out_a_metric_without_an_invariant_plane():
    """Far away, the metric is flat and the cubic is not integrable."""
    text = "px**2*(1 + 1/(1 + x**2 + x*y + 3*y**2))/2 + py**2/2 + x**2*y + y**3 + x + x*y"
    answer = walked(question("classify", text)).answer
    assert not answer.cases and "extreme part" in answer.reason


@pytest.mark.parametrize(
    ("text", "order"),
    [
        (f"{T} + x*y**2 + x**3/3 + x**2 + 2*y**2", 3),  # Hénon-Heiles needs equal frequencies here
        (f"{T} + x**3 + y**2 + x*y**3", 2),
        (f"{T} - cos(x) + y**2 + y**4*cos(x)", 3),
        ("px**2/5 + py**2/(2*x**2) + x*(1/2 + y**2/2 - y**4/24)", 3),  # as the Atwood machine
    ],
)
def test_a_higher_order_decides_along_a_plane_that_passes_the_first(text, order):
    for form in (text, moved(text, 2, keeps_angle=True) if "cos" not in text else text):
        assert job(seek_formal_integrals, form, 4).witness.order == order


@pytest.mark.parametrize(
    "potential",
    [
        "x*y**2 + 2*x**3 + x**2 + 5*y**2",
        "x**4 + 6*x**2*y**2 + 8*y**4 + x**2 + 4*y**2",
        "4*x**2 + y**2 + 1/sqrt(x**2 + y**2)",
        "exp(x + y) + exp(x - y) + exp(-2*x)",
        "-cos(x)*cos(y)",
    ],
)
def test_an_integrable_potential_passes_along_its_planes(potential):
    text = f"{T} + {potential}"
    is_algebraic = "exp" not in text and "cos" not in text
    assert job(seek_formal_integrals, moved(text, 3) if is_algebraic else text, 5).witness is None


def test_a_family_along_a_plane_keeps_its_separable_member():
    """Without the term with b, the potential separates in x + y and x - y."""
    added = "a*(1 - cos(x + y))**2 + b*(1 - cos(x + y))**2*cos(x - y)"
    found = job(seek_formal_integrals, f"{T} - cos(x)*cos(y) + {added}", 3)
    assert [loci.key(piece.value) for piece in found.pieces] == ["a1, g1^2 + 1"]
