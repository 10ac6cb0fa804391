"""Each export is loaded by its system, as far as that is here, and compared with the store."""

import csv
import io
import json
import re
import runpy
from pathlib import Path

import pytest
import sympy as sp
from msgspec.structs import replace
from sympy.parsing.mathematica import parse_mathematica

import darboux
from darboux.campaigns.documents import Document
from darboux.render.formats import ENDINGS
from darboux.render.printing import safe_names
from darboux.render.typesetting import latex
from darboux.render.writing import pieces
from darboux.tasks.algebra import singular
from darboux.tasks.language.expressions import expression_of

from support.exports import compiled, document_of, formulas_left_as_text, renamed
from support.processes import command
from support.sample import HOSTILE


@pytest.fixture(scope="module")
def store(sample):
    with darboux.open(sample) as opened:
        yield opened


@pytest.fixture(scope="module")
def families(store):
    return store.campaign(1).problems[:6]


def test_sympy_runs_its_export(store, families):
    store.export(1, output="results.py")
    loaded = runpy.run_path("results.py")
    assert loaded["campaign"] == {
        "campaign": 1,
        "name": HOSTILE,
        "complete": True,
        "certainty": "proved",
        "open": True,
    }
    for theirs, ours in zip(loaded["problems"], families, strict=False):
        assert tuple(theirs["parameters"]) == ours.parameters
        assert sp.expand(theirs["potential"] - ours.potential) == 0
        assert [tuple(c["ideal"]) for c in theirs["components"]] == [
            c.ideal for c in ours.components
        ]
        for written, stratum in zip(theirs["strata"], ours.strata, strict=True):
            assert written["spectrum"] == (None if stratum.exceptional else list(stratum.spectrum))
            assert all(value.is_Rational for value in written["spectrum"] or ())
            point = dict(zip(sp.symbols("z t s"), (2, 3, 5), strict=True))
            for form, same in zip(written["normal_forms"], stratum.normal_forms, strict=True):
                assert sp.expand((form["F"] - same.F).xreplace(point)) == 0
    spectra, _, holt, rational, _, jacobi = loaded["problems"][8:14]
    assert spectra["spectra"][1] == [sp.Rational(3, 8), 45, 45]
    assert holt["integrals"] == list(store.campaign(1).problems[10].integrals)
    (integral,), (s, i) = rational["integral"], sp.symbols("S I_")  # a variable, not the unit
    assert integral.has(i) and sp.simplify(s * integral.diff(s) + 2 * i * integral.diff(i)) == 0
    assert jacobi["linear"] == [sp.Symbol("z"), sp.Symbol("x") ** 2 - 2 * sp.Symbol("y") ** 2]


def test_python_takes_a_very_long_sum_and_a_very_long_integer(sample):
    formula = " + ".join(f"a**{j}" for j in range(4000)) + " - " + "7" * 5000
    document = document_of(sample, 10)
    (solved,) = document.solved()
    long = replace(solved, answer=replace(solved.answer, integrals=[formula]))
    Path("long.py").write_text(
        "".join(pieces("sympy", Document(document.heading, 1, lambda: [long])))
    )
    (value,) = runpy.run_path("long.py")["problems"][0]["integrals"]
    assert value.subs("a", 1) == 4000 - 7 * (10**5000 - 1) // 9


def test_singular_runs_its_export(store, families):
    script = store.export(1, format="singular")
    for n, family in enumerate(families, 1):
        script += f"setring ring_{n};\n"
        script += "".join(
            f'print("@"+string(dim(std(components_{n}[{j + 1}]))));\n'
            for j in range(len(family.components))
        )
    script += 'setring ring_3; short=0; print("@"+string(components_3[size(components_3)]));\n'
    script += (
        'setring field_6; print("@"+string(problem_6[8][2] == x^2*y - (y^3)/3)); '
        'print("@"+campaign[2][2]);\n'
    )
    *dimensions, last, same, name = singular.run_script(script)
    assert list(map(int, dimensions)) == [
        c.dimension for family in families for c in family.components
    ]
    assert (last, same, name) == ("3*b-1088,a-272", "1", HOSTILE.replace("é", r"\xe9"))


def test_latex_compiles_and_leaves_no_formula_as_text(store):
    for number in (1, 2, 3):
        paper = store.export(number, format="latex")
        assert len(compiled(paper)) > 1000
        assert formulas_left_as_text(paper.partition("Problem 0")[2]) == []


@pytest.mark.parametrize(
    ("formula", "typeset"),
    [
        ("-3/16*x*y**4 + lambda_*a_1", r"-\frac{3}{16} x y^{4} + \lambda a_{1}"),
        ("(I*x + sqrt(3))**2/(2*z**3)", r"\frac{(\mathrm{i} x + \sqrt{3})^{2}}{2 z^{3}}"),
        ("5*2**(1/3)*α", r"5 \sqrt[3]{2} \alpha"),
        ("(1/t**3)*u + (-1/t)*v", r"\frac{1}{t^{3}} u + \bigl(-\frac{1}{t}\bigr) v"),
        ("-(a - b)*c", "-(a - b) c"),
        ("pr*p_r*pz*p_z", "p_{r} p_{r} p_{z} p_{z}"),
        ("prho*p_theta*phi*p1*px1*p_x_1", r"p_{\rho} p_{\theta} \phi p_{1} p_{x_{1}} p_{x_{1}}"),
        ("x_dot*kA", r"\dot{x} \mathit{kA}"),
        ("2*3**2*x/5", r"\frac{2}{5} \cdot 3^{2} x"),
    ],
)
def test_typesetting(formula, typeset):
    assert latex(formula).replace("\n", " ") == typeset


def mathematica(text):
    """SymPy's reader, which takes the plain names lambda and gamma for Python's and its own."""
    parsed = parse_mathematica(
        re.sub(r"\b(lambda|gamma|alpha)\b", r"plain\1", " ".join(text.split()))
    )
    return parsed.xreplace(
        {s: sp.Symbol(s.name.removeprefix("plain")) for s in parsed.free_symbols}
    )


def test_mathematica_formulas_parse_to_the_same_ideals(store, families):
    for position in (2, 3, 4):
        text = store.export(1, format="mathematica", problem=position)
        ideals = [mathematica(found) for found in re.findall(r'"ideal" -> (\{[^{}]*\})', text)]
        expected = [[renamed(p, text) for p in c.ideal] for c in families[position].components]
        assert [list(map(sp.expand, ideal)) for ideal in ideals] == expected
    assert "E is written Ep" in text and "_" not in re.sub(r'"(\\.|[^"\\])*"|\(\*.*?\*\)', "", text)


def test_maple_formulas_parse_to_the_same_ideals(store, families):
    for position in (2, 3, 4):
        text = store.export(1, format="maple", problem=position)
        ideals = [
            list(map(expression_of, found.split(",")))
            for found in re.findall(r'"ideal" = \[([^\[\]]*)\]', text)
        ]
        assert ideals == [
            [renamed(p, text) for p in c.ideal] for c in families[position].components
        ]
    assert "D is written D_" in text and "gamma is written gamma_" in text


def test_the_sage_export_is_python_syntax_with_no_keyword_as_a_name(store):
    text = store.export(1, format="sage")
    assert compile(text, "results.sage", "exec").co_names
    assert "ring = PolynomialRing(QQbar, 1, ['alpha'])" in text


def test_renaming_never_merges_two_names():
    names = ["alpha", "α", "D", "D_", "ring", "ring_", "a_1", "é", "e"]
    for suffix in "_p":
        assert len(set(safe_names(names, {"D"}, suffix).values())) == len(names)


def test_no_cell_of_a_spreadsheet_is_a_formula_or_a_date(store):
    tables = [list(csv.DictReader(io.StringIO(store.export(n, format="csv")))) for n in (1, 2, 3)]
    assert [table[0]["name"] for table in tables] == [HOSTILE, "'=1+1", "'27/8"]
    for cell in (cell for table in tables for row in table for cell in row.values()):
        assert re.fullmatch(r"-?\d*", cell) or not re.match(r"[=+\-@]|\d+/\d+$", cell), cell
    assert "[27/8, 135, 135]" in {row["spectrum"] for row in tables[0]}
    generators = [
        row["formula"]
        for row in tables[0]
        if row["record"] == "component" and row["problem"] == "2"
    ]
    assert list(map(expression_of, generators)) == [
        p for c in store.campaign(1).problems[2].components for p in c.ideal
    ]


@pytest.mark.parametrize("format", ENDINGS)
def test_an_incomplete_campaign_says_so(sample, store, format):
    for number in (2, 3):
        text = store.export(number, format=format)
        assert not json.loads(text)["complete"] if format == "json" else "INCOMPLETE" in text
        assert "time limit" in text or number == 3
    assert "INCOMPLETE" not in store.export(1, format=format, problem=0)


@pytest.mark.parametrize("format", ENDINGS)
def test_an_export_streams(sample, format):
    document = document_of(sample, 0)
    remaining = iter(list(document.solved()) * 50)
    written = pieces(format, Document(document.heading, 50, lambda: remaining))
    assert any("15" in piece for piece in written)  # an eigenvalue of the first problem
    assert len(list(remaining)) == 49


def test_the_command(sample, store):
    assert json.loads(command("export", 1, "--db", sample).stdout) == store.campaign(1).to_json()
    assert "INCOMPLETE" in command("export", "=1+1", "-o", "out.csv", "--db", sample, code=3).stderr
    assert Path("out.csv").read_text().startswith("campaign,name")
    assert "unknown format" in command("export", "--format", "excel", code=2).stderr
    assert (
        "the store itself"
        in command("export", 1, "--format=csv", "-o", sample, "--db", sample, code=2).stderr
    )
