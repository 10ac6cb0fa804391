"""An answer that leaves something undecided reads as open in every medium, to its last line."""

import csv
import json

import pytest

import darboux
from darboux.render.formats import ENDINGS

from support.exports import compiled, in_sympy
from support.processes import command

BOUNDS = {"momenta": 1, "order": 1}
OPEN = {
    "family": lambda **o: darboux.classify("x^2 y + 2 y^3 + a x^2", **BOUNDS, **o),
    "potential": lambda **o: darboux.classify("x^2 y + 2 y^3 + x^2", **BOUNDS, **o),
    "check": lambda **o: darboux.check("x^2 y + 2 y^3", **BOUNDS, **o),
    "settle": lambda **o: darboux.settle(darboux.sweep(3, **o).id, **BOUNDS, **o),
    "rational": lambda **o: darboux.rational_integral("dy/dx = 7y/(5x)", degree=3, **o),
    "lagutinski": lambda **o: darboux.lagutinski("dy/dx = 7y/(5x)", order=4, **o),
    "invariants": lambda **o: darboux.invariants("x'' = x^3 - x'", degree=2, **o),
}


def exports():
    with darboux.open() as store:
        return {name: store.export(format=name) for name in ENDINGS}


@pytest.mark.parametrize("ask", OPEN.values(), ids=OPEN)
def test_an_open_answer_is_open_everywhere(ask, client):
    found = ask(client=client)
    assert found.open
    report, status, written = command("show").stdout, command("status").stdout, exports()
    assert report.endswith("1 answer is OPEN.\n") and " OPEN " in status.splitlines()[1]
    for text in (report, status, repr(found), *written.values()):
        for closed in ("complete, proved", "no condition", "there is no other", "probabilistic"):
            assert closed not in text

    document = json.loads(written.pop("json"))
    assert (document["open_problems"], document["problems"][0]["open"]) == (1, True)
    assert {row["open"] for row in csv.DictReader(written.pop("csv").splitlines())} == {"true"}
    assert all(text.partition("\n")[0].rstrip(" *)").endswith("OPEN.") for text in written.values())
    assert in_sympy(written["sympy"])[0]["open"]
    last = written["latex"].removesuffix("\\end{document}\n").strip().rpartition("\n\n")[2]
    assert "This answer leaves open" in last and compiled(written["latex"])


@pytest.mark.parametrize(
    ("ask", "potential"),
    [
        (darboux.classify, "x^3 + a x y^2"),
        (darboux.classify, "x^3 + a x^2 + y^4"),
        (darboux.check, "x^2 y - y^3/3"),
        (darboux.conditions, "x^3 + a x y^2"),
    ],
)
def test_a_decided_answer_is_not_open_and_says_which_integrals_it_counts(ask, potential, client):
    assert not ask(potential, proof=True, client=client).open
    report, written = command("show").stdout, exports()
    assert "complete, proved" in report and "probabilistic" not in report
    del written["json"]
    for text in (report, *written.values()):
        assert "Transcendental integrals are not excluded." in text and "OPEN" not in text
