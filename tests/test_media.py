"""Terminal, notebook, LaTeX, page, spreadsheet and views say the same, with every bound."""

import csv
import html
import re
from pathlib import Path

import pytest

import darboux
from darboux.render.formats import ENDINGS

BOUNDED = {
    "of degree at most 3": lambda **o: darboux.rational_integral("dy/dx = 7y/(5x)", degree=3, **o),
    "in the first 4 monomials": lambda **o: darboux.lagutinski("dy/dx = 7y/(5x)", order=4, **o),
    "of degree at most 2": lambda **o: darboux.invariants("x'' = x^3 - x'", degree=2, **o),
    "up to weight 3": lambda **o: darboux.integrals("x' = y", "y' = -x^3", weight=3, **o),
    "up to momenta 1, order 1": lambda **o: darboux.check("2x^3 + x y^2", momenta=1, order=1, **o),
}


def words_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


@pytest.mark.parametrize("bound", BOUNDED)
def test_a_search_that_finds_nothing_shows_its_bound_everywhere(client, bound):
    found = BOUNDED[bound](client=client)
    number = re.findall(r"\d+", bound)[0]
    with darboux.open() as store:
        (line,) = (r for r in csv.DictReader(store.export(format="csv").splitlines()) if r["claim"])
        notebook = re.sub(r"\\text\{([^}]*)\}", r"\1", found._repr_latex_())
        media = [repr(found), words_of(found._repr_html_()), notebook, line["claim"]]
        assert [bound in text for text in [*media, store.export(format="latex")]] == [True] * 5
        assert all(bound in store.export(format=name) for name in set(ENDINGS) - {"json"})
        ((verdict, stored_bound),) = store.sql("SELECT verdict, bound FROM problems")
        assert verdict in ("none within the bound", "open") and number in stored_bound.split()[1]
        assert f"searched up to {stored_bound}" in repr(store.query())


def test_every_method_makes_the_same_statement_in_each_medium(sample):
    with darboux.open(sample) as store:
        problems = store.campaign(1).problems
        assert len({problem.to_json()["kind"] for problem in problems}) == 11
        for position, problem in enumerate(problems):
            page = problem._repr_html_()
            (statement,) = re.findall(r'<div class="statement">(.*?)</div>', page)
            words = re.findall(r"[A-Za-z]{4,}", re.sub(r"<math.*?</math>|<[^>]*>", " ", statement))
            paper = store.export(1, problem=position, format="latex")
            assert words
            for medium in (repr(problem), problem._repr_latex_(), paper):
                assert [word for word in words if word not in medium] == [], position


def test_a_name_stays_text_in_every_medium(client):
    name = "<b>$x_1$ & \\end{document}"
    Path("named.tsv").write_text(f"name\tpotential\n{name}\tx^3 + a y^3\n")
    (found,) = darboux.conditions(file="named.tsv", client=client).problems
    assert found.label == name and repr(found).startswith(name)
    assert "<b>" not in found._repr_html_() and name in words_of(found._repr_html_())
    with darboux.open() as store:
        assert store.export(format="latex").count("\\end{document}") == 1
        assert "\\end{document}" not in found._repr_latex_()
        assert [p.label for p in store.query(title="$X_1$").problems] == [name]
        assert store.query(title="_").problems and not store.query(title="%").problems


def test_mathematica_gets_no_name_of_its_own_by_accident():
    darboux.conditions("Ma*x^3 + Ca*x*y^2 + E*y^3", detach=True)
    with darboux.open() as store:
        names = set(re.findall(r"is written (\w+)", store.export(format="mathematica")))
    assert names == {"pMa", "pCa", "Ep"}
