"""Invariant planes, and the equations across them."""

import random
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.errors import InputError
from darboux.tasks.galois.kovacic.algorithm import decide
from darboux.tasks.galois.kovacic.reduction import reduced
from darboux.tasks.galois.planes.given import check_plane
from darboux.tasks.galois.planes.search import normal_variations
from darboux.tasks.language.general import read_any_potential
from darboux.tasks.language.planes import read_plane

from support.linearised import LinearisedFlow, parsed

FLAT, SPACE = "(px^2 + py^2)/2", "(px^2 + py^2 + pz^2)/2"
SPRING = "p_r^2/2 + p_theta^2/(2*r^2) - r*cos(theta) + 3*(r - 1)^2/2"
PENDULA = f"{FLAT} - cos(x) - 2*cos(y) - cos(x)*cos(y)/2"
ZEEMAN = "(px^2 + py^2/x^2 + pz^2)/2 - 1/sqrt(x^2 + z^2) + x^2/8"  # y is the azimuth
CUBIC = f"{FLAT} + x^2 + 3*y^2 + x*y^2 + x^3"
ION_TRAP = f"{FLAT} + x^2 + 2*y^2 + 1/sqrt(x^2 + y^2)"
TODA = "p1^2/4 + p2^2/4 + p3^2/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)"


def understood(text):
    reading = read_any_potential(text)
    groups = {"q": reading.coordinates, "p": reading.momenta, "a": reading.parameters}
    return reading, {f"{k}{j}": name for k, own in groups.items() for j, name in enumerate(own)}


def planes(text, *on, given=()):
    """`on` are equations of a locus, in a0, a1, …"""
    reading, names = understood(text)
    hamiltonian = reading.potential
    space = loci.whole_space(hamiltonian.field, hamiltonian.parameters)
    (locus,) = loci.cut(space, [read(p, space.ring) for p in on], Engines())
    typed = [read_plane(plane, reading) for plane in given]
    return list(normal_variations(hamiltonian, locus, names, Engines(), typed))


def plane(text, words):
    return {found.plane.words(): found for found in planes(text)}[words]


def flow_across(text, variation):
    return LinearisedFlow(text, understood(text)[1], variation, np.random.default_rng(1))


def groups(variations):
    """Each with the number of its singular points."""
    found = []
    for variation in variations:
        for block in variation.blocks:
            member = general_member(loci.widened(variation.sheet, *variation.symbols), block.field)
            equation = reduced(block, member).equation
            found.append((decide(equation).group, len(equation.points)))
    return found


@pytest.mark.parametrize(
    ("text", "words", "variables"),
    [
        (SPRING, "cos(theta) = -1", ["r"]),
        (PENDULA, "y = 0", ["2*cos(x)"]),
        (f"{FLAT} + exp(x + 2*y) + exp(x - 2*y) + exp(-2*x)", "y = 0", ["exp(x)"]),
        ("(px^2 + py^2 - (y*px + x*py)^2/(x^4*y^4 + x^2 + y^2))/2", "y = x", ["x**2"]),
        (ZEEMAN, "z = 0, with py = J, sqrt(x**2 + z**2) = x", ["x"]),
        (TODA, "q2 = -q1 + 2*q3, with p1 + p2 + p3 = J", ["exp(q1 - q3)"]),
        (f"{FLAT} + x^3 + 3*x*y^2/4 + x^2 + y^2", "y = t*x, with t**2 + 2 = 0", ["x"]),
        # Roots that stay irrational on the line.
        (f"{FLAT} + sqrt(3 - cos(x) - 2*cos(y)^2)", "y = 0", None),
        (f"{FLAT} + x + 1/sqrt(2*x^2 + 3*y^2 + 1)", "y = 0, with t**2 - 2 = 0", None),
        (f"{FLAT} + x + (x^2 + 3*y^2)^(1/3)", "y = 0", None),
        # A magnetic field leaves a root of the energy in the equations, unless it is axial.
        ("((px - y^2/2)^2 + py^2)/2 + x^2 + y^2", "y = 0", []),
        (
            "((px - y)^2 + (py + x)^2 + pz^2)/2 + z^4 + (x^2 + y^2)*z^2",
            "x = 0, y = 0, with t**2 + 4 = 0",
            ["z**2"],
        ),
        # Two directions across the plane, which split or are coupled.
        (f"{SPACE} + x*y*z + x^2 + y^2 + z^2", "y = 0, z = 0", ["x", "x"]),
        (f"{SPACE} + x^4 + x^2*y^2 + y*z", "y = 0, z = 0", []),
        # The energy is quadratic in the coordinate only.
        (f"{FLAT} + px^4 + x^2 + x^2*y^2", "y = 0, py = 0", ["px**2"]),
        (f"{FLAT} + a*x^4 + b*x^2*y^2 + y^4 + x^2 + y^2", "y = 0", ["x**2"]),
    ],
)
def test_the_equations_follow_the_linearised_flow(text, words, variables):
    found = plane(text, words)
    assert found.variables == variables if variables is not None else found.blocks
    flow_across(text, found).check()


def test_the_flow_tells_a_wrong_equation():
    found = plane(SPRING, "theta = 0")
    (block,) = found.blocks
    a, b, c, d = block.numerators
    wrong = replace(block, numerators=(a, b, c * 101 / 100, d))
    with pytest.raises(AssertionError):
        flow_across(SPRING, replace(found, blocks=[wrong])).check()


def moved(text, rng):
    """By a rational linear change of the coordinates, a shift if it may be, and a gauge."""
    names = understood(text)[1]
    q, p = (sp.Matrix([sp.Symbol(v) for k, v in names.items() if k[0] == c]) for c in "qp")
    while abs((matrix := sp.Matrix(len(q), len(q), lambda *_: rng.randint(-2, 2))).det()) != 1:
        pass
    energy = parsed(text, names.values())
    shift = sp.Matrix([0 if energy.has(sp.cos, sp.exp) else rng.randint(-2, 2) for _ in q])
    gauge = sum(rng.randint(1, 3) * a * b * q[0] for a in q for b in q)
    momenta = matrix.inv().T * (p + sp.Matrix([gauge.diff(v) for v in q]))
    values = zip([*q, *p], [*(matrix * q + shift), *momenta], strict=True)
    return str(energy.xreplace(dict(values)))


@pytest.mark.parametrize(
    ("seed", "text"),
    list(enumerate([CUBIC, PENDULA, TODA, ION_TRAP, ZEEMAN])),
)
def test_other_coordinates_and_gauges_give_the_same_planes(seed, text):
    other = moved(text, random.Random(seed))
    ours, theirs = planes(text), planes(other)
    assert set(groups(theirs)) == set(groups(ours)) != set()
    assert {found.is_reduced for found in theirs} == {found.is_reduced for found in ours}


def test_the_equations_in_an_awkward_gauge_follow_the_linearised_flow():
    text = "((px + y*z)^2 + (py + x*z + cos(y))^2/x^2 + (pz + x*y)^2)/2 + x^4 + x^2*z^2"
    flow_across(text, plane(text, "z = 0, with py + cos(y) + x*z = J")).check()


@pytest.mark.parametrize(
    "text",
    [
        "p_r^2/8 + p_theta^2/(2*r^2) + r*(3 - cos(theta))",
        "(p1^2 + p2^2 + p3^2)/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)",
        "(p1^2 + p2^2/cos(q1)^2)/2 + sin(q1)^2 + 3*cos(q1)^2*sin(q2)^2",
        "(p_theta^2 + (p_psi - p_phi*cos(theta))^2/sin(theta)^2 + 2*p_phi^2)/2"
        " - sin(theta)*sin(phi)",
        f"{FLAT} + 1/sqrt((x - 1)^2 + y^2) + 1/sqrt((x + 1)^2 + y^2)",
    ],
)
def test_integrable_systems_have_abelian_blocks(text):
    found = groups(planes(text))
    assert found
    assert all(group.is_virtually_abelian for group, _ in found)


@pytest.mark.parametrize(
    ("text", "words", "lost"),
    [
        # The root has two branches at a = 0.
        (f"{FLAT} + x^2 + 1/sqrt(x^2 + a*y^2)", "y = 0, with sqrt(a*y**2 + x**2) = x", ["a0"]),
        # The plane is a pole at a = 0, and does not move at b = 0.
        ("b*px^2 + (1 + x^2)*py^2 + x^3 + x/(y^2 + a)", "y = 0", ["a0", "a1"]),
        # The line has no length at a = ±I, or is at infinity.
        (f"{FLAT} + (y - a*x)^2*(x + a*y) + (x + a*y)^4", "y = x*a", ["a0^2 + 1"]),
        (f"{FLAT} + x^4 + x*(a*y - 1)^2", "y = 1/a", ["a0"]),
        # The exponential is no variable at a = 0, or has no value that is not 0.
        (f"{FLAT} + exp(a*x)*(1 + y^2)", "y = 0", ["a0"]),
        (f"{FLAT} + x^3 + x*(exp(y) - a)^2", "exp(y) = a", ["a0"]),
        (f"{FLAT} + a*x^4 + b*x^2*y^2 + y^4 + x^2", "y = 0", []),
    ],
)
def test_the_members_without_the_plane_are_lost(text, words, lost):
    assert sorted(map(loci.key, plane(text, words).lost)) == lost


def test_a_plane_may_exist_only_on_a_curved_locus():
    text = f"{FLAT} + x^4 + x^2*y^2 + (a^2 + b^2 - 1)*x^3*y + a*y^4 + b*x^2 + x*y^3"
    assert planes(text) == []
    (found,) = planes(text, "a0^2 + a1^2 - 1")
    assert (found.plane.words(), groups([found])[0][0]) == ("y = 0", "SL2")


def test_no_plane_speaks_for_several_branches():
    text = f"{FLAT} + x^2*y^2 + sqrt(x^2 + a*y^2)"
    assert planes(text, "a0 - 2")
    assert planes(text, "a0") == []


@pytest.mark.parametrize(
    ("text", "is_reduced", "has_exponentials", "is_algebraic"),
    [
        (CUBIC, False, False, True),
        (SPRING, False, False, True),
        (PENDULA, False, False, False),
        (ZEEMAN, True, False, False),
        (f"{CUBIC} + exp(x)*y^4", False, True, False),
        (TODA, True, True, False),
    ],
)
def test_the_field_of_the_orbit(text, is_reduced, has_exponentials, is_algebraic):
    found = planes(text)[0]
    assert (found.is_reduced, found.has_exponentials) == (is_reduced, has_exponentials)
    assert found.is_algebraic == is_algebraic


@pytest.mark.parametrize(
    ("text", "typed", "plain", "words"),
    [
        (SPRING, "theta = pi, p_theta = 0", SPRING, "cos(theta) = -1"),
        (ZEEMAN, "z = 0, pz = 0", ZEEMAN, "z = 0, with py = J, sqrt(x**2 + z**2) = x"),
        (
            CUBIC.replace("py", "(py - x^2)").replace("px", "(px - 2*x*y)"),
            "y = 0, py = x^2",
            CUBIC,
            "y = 0",
        ),
        # x → x - py and y → y - px is canonical.
        (
            f"{FLAT} + (x - py)^2 + 3*(y - px)^2 + (x - py)*(y - px)^2 + (x - py)^3",
            "y = px, py = 0",
            CUBIC,
            "y = 0",
        ),
    ],
)
def test_a_given_plane_has_the_equation_that_the_search_finds(text, typed, plain, words):
    found = planes(text, given=[typed])[0]
    assert len(found.plane.equations) == 2
    assert found.blocks[0].numerators == plane(plain, words).blocks[0].numerators


def test_a_multiple_of_pi_is_written_by_its_cosine():
    found = planes(SPRING, given=["theta = pi, p_theta = 0"])[0]
    assert found.plane.words() == "cos(theta) = -1, p_theta = 0"


def test_a_given_plane_may_fix_a_cyclic_momentum():
    found = planes(ZEEMAN, given=["z = 0, pz = 0, py = 1"])[0]
    assert (found.plane.momenta, list(found.symbols)) == ((("py", "1"),), ["h0"])


def test_multiples_of_pi_carry_over_to_other_coordinates():
    reading, names = understood(
        f"{SPACE} + cos(x)*cos(y)*z^2 + sin(y)*(1 + cos(y)) + sin(y)^2*z - sin(x)^2"
    )
    check_plane(reading.potential, read_plane("x = pi, y = x, px = 0, py = 0", reading), names)
    with pytest.raises(InputError, match="not invariant"):
        check_plane(reading.potential, read_plane("x = pi, y = 0, px = 0, py = 0", reading), names)


@pytest.mark.parametrize(
    ("text", "typed", "cause"),
    [
        (CUBIC, "x = 0, px = 0", "not invariant: the motion of px leaves it"),
        (CUBIC, "y = 0, px = 0", "not symplectic"),
        (CUBIC, "x = 0, y = 0", "not symplectic"),
        (CUBIC, "y = 0", "one degree of freedom"),
        (CUBIC, "y = 0, py = 0, px = 1", "one degree of freedom"),
        (CUBIC, "y = 0, py = px^2 + py^2", "linear in the momenta"),
        (CUBIC, "y = x^2, py = 0", "one degree of freedom"),
        (SPRING, "r = 0, p_r = 0", "singular"),
        (SPRING, "theta = 1, p_theta = 0", "each exponent"),
        (ZEEMAN, "z = 0, pz = 0, py = x", "a cyclic momentum varies"),
    ],
)
def test_a_wrong_plane_is_refused_with_its_cause(text, typed, cause):
    reading, names = understood(text)
    with pytest.raises(InputError, match=cause):
        check_plane(reading.potential, read_plane(typed, reading), names)
