"""Degree 11 has strata of 75 and 1,080 members. They must be told in every report and export."""

import csv
import io
import json
import re
import runpy
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp
from flint import acb, ctx

import darboux
from darboux.tasks.algebra import msolve, programs, singular
from darboux.tasks.galois.monodromy import obstructions
from darboux.tasks.methods.homogeneous.answers import NormalFormShown, StratumShown
from darboux.tasks.methods.homogeneous.continuation.completeness import all_members
from darboux.tasks.methods.homogeneous.settling import implicit
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.verification.forms import faults_of_form

from support.processes import command
from support.programs import require

SPECTRUM = "5,110,110,3476,5555,5555,5555,5555"
RATIONAL = "x^3 (118784 x^8 + 296960 x^6 y^2 + 259200 x^4 y^4 + 90720 x^2 y^6 + 10125 y^8)"


@pytest.fixture(scope="module")
def db(client, tmp_path_factory):
    path = tmp_path_factory.mktemp("implicit") / "darboux.db"
    darboux.sweep(11, db=path, client=client, proof=True)
    darboux.settle(db=path, client=client, momenta=2)
    return path


@pytest.fixture(scope="module")
def store(db):
    with darboux.open(db) as opened:
        yield opened


@pytest.fixture(scope="module")
def stratum(store):
    (found,) = store.query(spectrum=SPECTRUM, k0=-5)
    return found


def test_the_sweep_is_proved_and_its_large_strata_are_ruled_out(store):
    (sweep,) = store.campaign(1).problems
    assert (sweep.complete, sweep.certainty) == (True, "proved")
    large = [form for s in sweep.strata for form in s.normal_forms if form.members]
    assert sorted(form.members for form in large) == [75, 75, 1080, 1080]
    assert {form.verdict for form in large} == {"not integrable"}
    assert [(c.ideal, c.dimension) for c in sweep.components if c.implicit] == [((), 12)] * 5


def test_the_equations_have_as_many_solutions_modulo_a_prime(stratum):
    """msolve counts them, and knows nothing of paths or chains."""
    (form,) = stratum.normal_forms
    names = sorted({str(s) for p in form.equations for s in p.free_symbols})
    body = ",\n".join(str(p).replace("**", "^").replace(" ", "") for p in form.equations)
    options = ["--random-seed", str(msolve.SEED), "-P", "1", "-f"]
    output = programs.run_on_file("msolve", options, f"{','.join(names)}\n1073741827\n{body}\n")
    assert json.loads(output.replace("'", '"').rstrip(":\n"))[1][2] == form.members == 75
    assert set(form.free) < set(map(sp.Symbol, names))


def test_the_report_says_what_is_too_large(db):
    report = command("show", "--db", db).stdout
    assert "[1,080 potentials, defined by 22 equations]" in report
    assert report.count("too large to write out") == 5 and "No condition" not in report
    whole = command("show", "--full", "--db", db).stdout
    assert re.search(r"the equations of the 75 potentials .*\n +V = .*, where\n.* = 0\n", whole)
    assert "[75 potentials" in command("query", "--spectrum", SPECTRUM, "--db", db).stdout


def test_an_implicit_component_holds_its_own_members_only(store):
    def implicit_ones(potential):
        return sum(c["implicit"] for c in store.query(contains=potential).to_json()["components"])

    assert implicit_ones("x^11 + 2 y^11") == implicit_ones("x^11 + x y^10") == 0
    assert implicit_ones(RATIONAL) == 1


def test_every_export_has_the_equations(store, stratum):
    (form,) = stratum.normal_forms
    store.export(stratum=stratum.id, output="results.py")
    (problem,) = runpy.run_path("results.py")["problems"]
    written = problem["strata"][0]["normal_forms"][0]["implicit"]
    assert (written["members"], tuple(written["equations"])) == (75, form.equations)
    assert [c["implicit"] for c in problem["components"]] == [True]
    rows = list(csv.DictReader(io.StringIO(store.export(stratum=stratum.id, format="csv"))))
    assert sum(row["record"] == "equation" for row in rows) == len(form.equations)
    assert "too large" in rows[-1]["note"]
    script = store.export(stratum=stratum.id, format="singular")
    assert '"implicit"' in script
    assert singular.run_script(script + 'print("@"+string(components_1[1]));') == ["0"]
    for name in ("sage", "maple", "mathematica"):
        assert "t1" in store.export(stratum=stratum.id, format=name)
    store.export(stratum=stratum.id, output="results.tex")
    subprocess.run(
        [require("pdflatex"), "-halt-on-error", "results.tex"], check=True, capture_output=True
    )
    assert "75 potentials" in Path("results.tex").read_text()


def test_the_picture_is_of_one_member(stratum):
    (axes,) = stratum.normal_forms[0].plot().figure.axes
    assert "one of 75 members" in axes.get_title()
    assert sorted(t.get_text() for t in axes.texts if t.get_text()) == sorted(
        SPECTRUM.split(",") * 2
    )


def test_verify_confirms_it(db):
    assert darboux.verify(db=db).faults == []


def test_a_wrong_sample_or_spectrum_is_named(stratum):
    shape = stratum.to_json()
    (form,) = shape["normal_forms"]
    moved = form["implicit"] | {"sample": form["implicit"]["sample"] | {"t1": ["1", "1e-40"]}}

    def faults(shape, form):
        return faults_of_form(11, StratumShown.from_json(shape), NormalFormShown.from_json(form))

    with ctx.workprec(500):
        assert list(faults(shape, form)) == []
        assert "equations" in next(faults(shape, form | {"implicit": moved}))
        other = shape | {"spectrum": ["5", "110", "110", "3477", *["5555"] * 4]}
        assert "eigenvalues" in next(faults(other, form))


@pytest.mark.parametrize(("k", "eigenvalue"), [(11, 110), (11, 5), (-7, 35), (5, 0)])
def test_three_potentials_give_the_commutators_of_all(k, eigenvalue):
    l2, l3 = acb(0.5, -0.25), acb(-0.75, 0.125)
    entries = obstructions.general_entries(k, Fraction(eigenvalue), 3)
    with ctx.workprec(256):
        direct = obstructions._commutators(k, Fraction(eigenvalue), [l2, l3], 3)
        expected = [v for row in direct.values() for _, v in row if not v.contains(0)]
        values = [
            a + b * l2 ** (e.order - 1) + c * l3 for e in entries for a, b, c in [e.coefficients]
        ]
    assert len(values) == len(expected) > 0
    assert all(v.overlaps(w) for v, w in zip(values, expected, strict=True))


def test_one_integrable_member_keeps_its_stratum_open():
    """The first stratum is that of the parabolic potential."""
    given = Stratum.of(7, Model.of(-7, [1] * 7), (Fraction(3), *[Fraction(63)] * 6), ["table"])
    assert len(implicit._unobstructed(7, all_members(given.shape, 1), 3)) == 1
    assert implicit.rule_out(given, 3, 1) is None
    quintic = Stratum.of(
        5, Model.of(-5, [1] * 5), tuple(map(Fraction, "7/8 35 170 665 665".split())), ["table"]
    )
    assert len(implicit.rule_out(quintic, 3, 1)) == 2
