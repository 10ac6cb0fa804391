from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import darboux
from darboux.pictures.components import shape
from darboux.pictures.roots import roots_picture
from darboux.tasks.methods.homogeneous.answers import ComponentShown, NormalFormShown

from support.processes import command


def marks(k, form):
    """What the picture shows: the zeros and poles, and the Darboux points, with their numbers."""
    axes = roots_picture(k, form)._axes
    notes, roots, points = iter(axes.texts), [], []
    for line in axes.lines[1:]:
        sign, noted = {"o": (1, roots), "X": (-1, roots), "*": (1, points)}[line.get_marker()]
        for x, y in line.get_xydata():
            noted.append((complex(x, y), next(notes).get_text() or "1", sign))
    return SimpleNamespace(
        roots=[(z, sign * int(note)) for z, note, sign in roots],
        darboux=[(z, note) for z, note, _ in points],
    )


def test_the_marks_of_every_stratum_show_its_model_and_spectrum(sample):
    found = darboux.query(campaign=1, db=sample).to_json()["strata"]
    for stratum, form in ((s, f) for s in found for f in s["normal_forms"]):
        drawn = marks(stratum["degree"], NormalFormShown.from_json(form))
        assert sorted(m for _, m in drawn.roots) == sorted(
            stratum["multiplicities"] * 2
        )  # z and -z
        if stratum["spectrum"] is not None:
            expected = sorted(float(Fraction(value)) for value in stratum["spectrum"] * 2)
            assert sorted(float(Fraction(v)) for _, v in drawn.darboux) == pytest.approx(expected)
    assert len(found) > 40


def test_poles_are_marked_as_poles():
    drawn = marks(-3, NormalFormShown("8*z**3/(z**2 + 1)**3", "1/x**3", None, []))
    assert sorted(r.imag * m for r, m in drawn.roots) == pytest.approx([-3, 3])
    assert [m for _, m in drawn.roots] == [-3, -3]
    assert sorted(w.real for w, _ in drawn.darboux) == pytest.approx([-1, 1])


def component(ideal, dimension):
    return ComponentShown(ideal, dimension, False, [], False)


def test_a_component_is_drawn_at_its_own_points_and_not_at_their_conjugates():
    (point,) = shape(["a"], component(["9*a + 8*I*sqrt(3)"], 0)).points
    assert point[0] == pytest.approx(-8j * 3**0.5 / 9)
    both = shape(["a", "b"], component(["a - b", "b**2 - 2"], 0)).points
    assert sorted(a.real for a, _ in both) == pytest.approx([-(2**0.5), 2**0.5])
    assert shape(["a", "b"], component(["2*a**2 - sqrt(2)*b"], 1)).curve == pytest.approx(
        {(2, 0): 1, (0, 1): -(0.5**0.5)}
    )


def test_plot_writes_svg_and_png(sample):
    command("plot", 1, "--problem", 2, "-o", "family.svg", "--db", sample)
    assert ElementTree.parse("family.svg").getroot().tag.endswith("svg")
    assert "λ = 3/2, 24 ×3" in Path("family.svg").read_text()
    stratum = darboux.query(eigenvalue=665, db=sample)[0].id
    command("plot", "--stratum", stratum, "-o", "roots.png", "--db", sample)
    assert Path("roots.png").read_bytes().startswith(b"\x89PNG")
    assert ".svg, .png or .pdf" in command("plot", "-o", "picture.gif", code=2).stderr
    with darboux.open(sample) as store:
        for choice, words in (
            ({}, "several problems"),
            ({"problem": 0}, "one or two parameters"),
            ({"problem": 99}, "no problem 99"),
        ):
            with pytest.raises(darboux.InputError, match=words):
                store.plot(1, **choice)
