"""Darboux polynomials, beside the plain ansatz solved by Singular."""

import random

import sympy

from benchmarks.measure import empty_store, measure
from benchmarks.systems import processor_seconds
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.language.expressions import expression_of

from support import curves
from support.curves import dense, equations_of, x, y
from support.questions import question
from support.systems import solved_here

PATIENCE = 20  # processor seconds for the plain ansatz
TRIVIAL = 0.1  # a ratio has no target if the plain ansatz is over about as soon as Singular starts


def planar_fields():
    for degree, name in ((2, "quadratic"), (3, "cubic")):
        chance = random.Random(degree)
        yield f"dense {name}", curves.general_field(degree, degree)
        yield f"{name} with a planted curve", curves.with_curve(chance, dense(chance, degree))
    chance = random.Random(0)
    form = dense(chance, 2)
    yield "cubic with radial highest terms", {v: v * form + dense(chance, 2) for v in (x, y)}
    yield "quadratic Lotka-Volterra", {x: x * (3 - x - 2 * y), y: y * (2 - x - y)}
    yield "van der Pol", {x: y, y: (1 - x**2) * y - x}


def planted_curves():
    """Each with a curve of degree 12, which is None where only its degree is known."""
    for seed in range(2):
        chance = random.Random(seed)
        curve = dense(chance, 12)
        yield (
            f"dense, in a field of degree 12, seed {seed}",
            curves.with_curve(chance, curve),
            curve,
        )
    hermite = sympy.hermite(11, x)
    yield (
        "Hermite's, quadratic field",
        {x: 1, y: y**2 + 2 * x * y + 22},
        y * hermite + hermite.diff(x),
    )
    field = {x: 2 * (1 + x**2 + x * y), y: 57 - 81 * x**2 + 6 * y**2}
    yield "Christopher and Llibre's, quadratic field", field, None


def campaign(*arguments):
    found = measure("invariants", *arguments, "--json", "--db", empty_store())
    assert (found.document["complete"], found.document["certainty"]) == (True, "proved")
    return found


def beside_plain_ansatz(sheet):
    solved_here(question("invariants", "x' = x"))  # the imports
    for name, field in planar_fields():
        asked = question("invariants", *equations_of(field), degree=6)
        ours, _ = processor_seconds(solved_here, asked)
        try:
            theirs, _ = processor_seconds(curves.solve_plain_ansatz, field, 6, PATIENCE)
            note = f"{theirs:.2f} s"
        except OverBudget:
            theirs, note = PATIENCE, f"at least: stopped after {PATIENCE} s"
        target = 20 if theirs > TRIVIAL else None
        note += f", against {ours:.3f} s"
        sheet.row(f"degree 6, {name}", theirs / ours, "×", at_least=target, note=note)


def run(sheet):
    sheet.row("baseline: x' = x", campaign("x' = x").seconds, "s")
    for name, (equations, known) in curves.CLASSICS.items():
        found = campaign(*equations)
        assert len(found.document["integrals"]) >= len(known)
        sheet.row(name, found.seconds, "s", at_most=5)
    sheet.row("Lorenz", campaign(*curves.LORENZ).seconds, "s", at_most=5)
    found = campaign(*curves.LORENZ, "--cases")
    assert sum("sigma" not in case["ideal"] for case in found.document["cases"]) == 7
    sheet.row("Lorenz, with its cases", found.seconds, "s", at_most=120)
    for name, field, curve in planted_curves():
        found = campaign(*equations_of(field), "--degree", 12)
        last = expression_of(found.document["darboux_polynomials"][-1]["polynomial"])
        assert last.as_poly(x, y).total_degree() == 12
        assert curve is None or curves.same_up_to_a_factor(last, curve)
        sheet.row(f"degree 12: {name}", found.seconds, "s", at_most=60)
    for degree, name in ((2, "quadratic"), (3, "cubic")):
        field = curves.general_field(0, degree, curves.SPACE)
        sheet.row(f"degree 4, dense {name} in space", campaign(*equations_of(field)).seconds, "s")
    beside_plain_ansatz(sheet)
