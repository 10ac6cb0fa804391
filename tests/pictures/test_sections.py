"""Poincaré sections, against what is known of the orbits."""

import random
from pathlib import Path

import numpy as np
import pytest
import sympy

import darboux
from darboux.pictures.picture import NoSection
from darboux.pictures.sections import members, orbits, wells
from darboux.pictures.sections.drawing import PROVES_NOTHING, SectionRequest
from darboux.pictures.sections.orbits import SectionLine
from darboux.pictures.sections.section import section
from darboux.queries.selection import select

from support.processes import command
from support.questions import question

HENON_HEILES = "(x^2 + y^2)/2 + x^2 y - C y^3/3"


@pytest.fixture(autouse=True)
def short_orbits(monkeypatch):
    monkeypatch.setattr(orbits, "_WORK", 30_000)


def forces_of(text, **values):
    potential = members.Planar(question("classify", text))
    return potential.forces(members.read_values(values, potential.parameters))


def test_forces_are_minus_the_gradient():
    chance, (x, y) = random.Random(14), sympy.symbols("x y")
    bases = [x, y, x**2 + 2 * y**2, x + y + 1, 1 + sympy.sqrt(x)]
    for _ in range(15):
        v = sum(
            chance.randint(-3, 3)
            * chance.choice(bases) ** sympy.Rational(chance.randint(-5, 5), chance.randint(1, 3))
            for _ in range(3)
        )
        forces, point = forces_of(v + x * y), np.array([[0.7], [1.3], [0], [0]])
        exact = [-(v + x * y).diff(q).subs({x: 0.7, y: 1.3}) for q in (x, y)]
        assert forces.flow(point)[2:, 0] == pytest.approx(list(map(float, exact)))


def spreads_of_an_integral(found):
    """Of E(x + y) - E(x - y) at x = 0, which is conserved if C = -1."""
    return [
        np.ptp(np.sqrt(np.abs(2 * found.energy - py**2 - y**2 - 2 * y**3 / 3)) * py)
        for y, py in found.found.orbits
    ]


def test_henon_heiles_is_drawn_below_its_escape_energy_with_its_chaos():
    found = section(forces_of(HENON_HEILES, C=1))
    assert 0.14 < found.energy < 1 / 6 and found.line == SectionLine(0, 0)
    assert found.found.dropped == 0 and found.found.drift < 1e-6
    assert max(np.ptp(y) for y, _ in found.found.orbits) > 1


def test_the_orbits_of_an_integrable_case_keep_their_integral():
    found = section(forces_of(HENON_HEILES, C=-1))
    assert found.line == SectionLine(0, 0) and len(found.found.orbits) == wells.ORBITS
    assert max(spreads_of_an_integral(found)) < 1e-6


def test_kepler_orbits_keep_their_angular_momentum_with_a_mass():
    found = section(forces_of("(px^2 + py^2)/(2 m) - 1/sqrt(x^2 + y^2)", m=3))
    assert found.energy < 0 and len(found.found.orbits) > 25
    for q, p in found.found.orbits:
        assert np.ptp(q**2 * (6 * (found.energy + 1 / np.abs(q)) - p**2)) < 1e-4


def test_the_swinging_atwood_machine_keeps_its_integral_only_for_the_mass_ratio_3():
    """At θ = 0 that integral is p_r·p_θ, up to a factor."""
    spreads = {}
    for mu in (2, 3):
        forces = forces_of("p_r^2/(2 + 2 mu) + p_theta^2/(2 r^2) + r (mu - cos(theta))", mu=mu)
        found = section(forces, 1)
        assert found.line == SectionLine(1, 0) and forces.periods == (0, 2 * np.pi)
        spreads[mu] = max(
            np.ptp(p**2 * r**2 * (1 - p**2 / (2 + 2 * mu) - r * (mu - 1)))
            for r, p in found.found.orbits
        )
    assert spreads[3] < 1e-6 and spreads[2] > 1e-2


def test_orbits_in_a_rotating_frame_keep_their_angular_momentum():
    """At y = 0, it is x·py, and py solves a quadratic equation. Its larger root has y' > 0."""
    forces = forces_of("(px^2 + py^2)/2 - (x py - y px) + (x^2 + y^2)^2")
    found = section(forces, 1, SectionLine(1, 0)).found
    assert len(found.orbits) == wells.ORBITS
    for x, px in found.orbits:
        assert np.ptp(x * (x + np.sqrt(x**2 + 2 - px**2 - 2 * x**4))) < 1e-5


def test_a_pendulum_that_turns_over_returns_to_its_line():
    forces = forces_of("-cos(x) - 2 cos(y/3)")
    assert forces.periods == pytest.approx([2 * np.pi, 6 * np.pi])
    found = section(forces, 9, SectionLine(0, 0)).found
    assert len(found.orbits) == wells.ORBITS
    assert max(np.ptp(p**2 / 2 - 2 * np.cos(y / 3)) for y, p in found.orbits) < 1e-6


def test_a_cyclic_coordinate_is_removed_by_a_value_of_its_momentum():
    text = "(p_r^2 + p_phi^2/r^2 + p_z^2)/2 + r^2 + z^4"
    assert forces_of(text, p_phi=4).potential(np.array([[2.0], [2.0]])) == pytest.approx([22])
    with pytest.raises(darboux.InputError, match="give p_phi a value"):
        forces_of(text)


def test_an_orbit_that_escapes_or_leaves_the_real_region_does_not_stop_the_others():
    for text, energy in (("x^2 + y^2 - y^10", 0.7), ("x^2 + y^2 + (x + 1)^(3/2)", 2.5)):
        found = section(forces_of(text), energy, SectionLine(1, 0)).found
        assert found.orbits and found.dropped and found.drift < 1e-6


def test_no_name_of_the_user_enters_the_compiled_formula():
    forces = forces_of("sqrt(y^2 + a x^2) + numpy x", a=4, numpy=3)
    assert forces.potential(np.array([[2.0], [3.0]])) == pytest.approx([11])


@pytest.mark.parametrize(
    ("text", "centre", "rim"),
    [
        ("(x - 5)^2 + (y + 2)^2 - (x - 5)^3/3", (5, -2), 4 / 3),
        ("-1/sqrt(x^2 + y^2) + y/4", (0, 0), -1),
        ("(x + I y)^3/6 + (x - I y)^3/6 + (x^2 + y^2)/2", (0, 0), 1 / 6),
    ],
)
def test_wells(text, centre, rim):
    with np.errstate(all="ignore"):
        well = wells.wells(forces_of(text))[0]
    assert well.centre == pytest.approx(centre, abs=0.01) and well.has_saddle
    assert well.rim == pytest.approx(rim, rel=0.01)


def test_it_is_said_when_no_orbit_returns():
    with pytest.raises(NoSection, match="no well"):
        section(forces_of("x^2 y - y^3/3"))
    with pytest.raises(NoSection, match="no orbit keeps returning at the energy 1"):
        section(forces_of("x^2 y - y^3/3"), 1)
    with pytest.raises(NoSection, match="higher energy"):
        section(forces_of("x^2 + y^4"), -1)


@pytest.mark.parametrize(
    ("text", "values", "words"),
    [
        ("x^2 + I y^3", {}, "real potential"),
        ("x^2 + a y^3", {"a": "I"}, "real potential"),
        ("x^2 + a y^3", {"a": "sqrt(1 - sqrt(2))"}, "real potential"),
        ("x^2 + a^9 y^3", {"a": "10^90"}, "beyond the range"),
        ("x^2 + y^3/(a - 1)", {"a": 1}, "zero denominator"),
        ("px^2 - py^2 + x^2", {}, "positive masses"),
        ("px^4 + py^2 + x^2 y", {}, "quadratic in the momenta"),
        ("cos(x) + cos(y)/sin(a y)", {"a": 0}, "zero denominator"),
        ("x^2 + a y^3", {}, "give a a value"),
        ("x^2 + a y^3", {"a": "b"}, "must be a number"),
        ("x^2 + a y^3", {"a": 1, "b": 2}, "b is no parameter"),
    ],
)
def test_refusals(text, values, words):
    with pytest.raises(darboux.InputError, match=words):
        forces_of(text, **values)


@pytest.mark.parametrize(
    ("value", "verdict"),
    [("6", "integrable"), ("sqrt(2)^2", "integrable"), ("6.0000000000000000001", "not integrable")],
)
def test_the_verdict_is_that_of_the_case_that_holds_the_values(sample, value, verdict):
    with darboux.open(sample) as store:
        (solved,) = select(store._database, 1, 14).solved()
    assert SectionRequest(solved, values=f"a = {value}").verdict == verdict


def test_plot_draws_a_section_with_its_verdict(sample):
    options = ["--values", "a=1", "--energy", "1/2", "--line", "x=0", "--db", sample]
    command("plot", 1, "--problem", 14, "-o", "section.svg", *options)
    drawn = Path("section.svg").read_text()
    for words in ("Verdict: not integrable", PROVES_NOTHING, "H = 0.5, x = 0", "a = 1"):
        assert words in drawn
    with darboux.open(sample) as store:
        assert "Verdict: integrable" in store.plot(1, problem=7)._repr_svg_()
        for choice, words in (
            ({"problem": 14}, '--values "a=1"'),
            ({"problem": 15}, "a sweep has no"),
            ({"problem": 2, "energy": 1}, "only the problems of 'classify' and 'check'"),
            ({"problem": 7, "line": "z=0"}, "as in x=0"),
            ({"problem": 7, "energy": "I"}, "must be a real number"),
        ):
            with pytest.raises(darboux.InputError, match=words):
                store.plot(1, **choice)


def test_general_potentials(client):
    result = darboux.check("px^2/4 + py^2/2 + x^2 + y^2 + y^4", client=client)
    request = SectionRequest(result._solved)
    assert (request.verdict, request.forces.masses(np.ones((2, 1))).diagonal().tolist()) == (
        "integrable",
        [[2, 1]],
    )
    with pytest.raises(darboux.InputError, match="has 3 coordinates"):
        darboux.classify("x^2 + y^2 + z^4", detach=True).plot()


def test_a_polar_form_is_drawn_in_x_and_y(client):
    result = darboux.check("(z^4 + 6 + z^-4)/8", polar=True, degree=4, client=client)
    forces = SectionRequest(result._solved).forces
    assert forces.potential(np.array([[1.0], [2.0]])) == pytest.approx([17])
    assert "Verdict: integrable" in result.plot(energy=1)._repr_svg_()


@pytest.mark.parametrize(
    ("form", "degree", "value"),
    [
        ("z^3 + z^-3", 5, -110),
        ("I (z - 1/z)", -1, -4 / 5),
        ("(z^3 + z^-3)/(z^2 + 5 + z^-2)", 1, -22 / 19),
        ("3", 4, 75),
    ],
)
def test_a_polar_form_has_its_value_at_a_point(form, degree, value):
    """There z = (1 + 2i)/√5 and r = √5."""
    forces = members.Planar(question("classify", form, polar=True, degree=degree)).forces({})
    assert forces.potential(np.array([[1.0], [2.0]])) == pytest.approx([value])
