"""Painlevé integrals, rational integrals and Jacobi equations, on an empty store."""

import math
import os
import subprocess
import sys
import time

from benchmarks.measure import empty_store, measure
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.first_order import Purpose
from darboux.tasks.methods.lagutinski.bounded import rational_integral

from support.questions import question
from support.systems import (
    HARD_PAIR,
    HENON_HEILES,
    HENON_HEILES_FAMILY,
    HIETARINTA,
    HOLT,
    answer,
    calogero,
    heavy_top,
    level_curves,
    riccati,
    volterra,
)

PATIENCE = 10  # processor seconds for a rival
BERNOULLI = ["y (x + 1) dy - (y^2 + x + 2) dx = 0"]
MECHANICS = [
    ("oscillator", ["x' = y", "y' = -x - 3x^2"], {}, 1),
    ("Hénon-Heiles", [], {"hamiltonian": HENON_HEILES}, 2),
    *(
        (f"Hietarinta ({c})", [], {"potential": v}, 2)
        for c, v in zip("abcdef", HIETARINTA, strict=True)
    ),
    ("Holt", [], {"potential": HOLT}, 2),
    ("Volterra, n = 7", volterra(7), {}, 3),
]
ABC = ["x' = x (C y + z)", "y' = y (A z + x)", "z' = z (B x + y)"]
QUARTIC = "A x^2 + B y^2 + x^4 + a x^2 y^2 + b y^4"
FAMILIES = [  # with the numbers of the cases that pass the weak test, and that have more integrals
    ("the Hénon-Heiles family", HENON_HEILES_FAMILY, {}, 4, 9),
    ("two quartic oscillators", [], {"potential": QUARTIC}, 7, 7),
    ("the ABC Lotka-Volterra system", ABC, {}, 27, 15),
    ("the heavy top with A = B", heavy_top(B="A", y0="0"), {}, 3, 4),
    ("the heavy top with six parameters", heavy_top(), {}, 10, None),
]
FIELDS = [
    ("Bernoulli", BERNOULLI, 2),
    ("Riccati, n = 1", riccati(1), 5),
    ("Riccati, n = 2", riccati(2), 9),
    ("Maple's failure", level_curves(*HARD_PAIR), 17),
]

RIVAL = """
import resource, sys, time
import sympy
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.first_order import Purpose
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.lagutinski.determinants import determinants
method, patience, order, *equations = sys.argv[1:]
reading = read_equations(equations, purpose=Purpose.TRAJECTORIES)
a, b = (expression_of(e.partition(" = ")[2]) for e in reading.equations)
x, y = sympy.symbols("x y")
f = sympy.Function("f")(x)
started = time.process_time()
limit = int(started) + 1 + int(patience)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
outcome = ""
if method == "determinant":
    assert determinants(reading.system, int(order))[-1].is_zero()
else:
    try:
        solution = sympy.dsolve(f.diff(x) - sympy.cancel(b / a).subs(y, f), f)
        if sympy.Tuple(*sympy.flatten([solution])).has(sympy.Order, sympy.Integral):
            outcome = "no closed form"
    except Exception as error:
        outcome = f"fails with {type(error).__name__}"
print(time.process_time() - started, outcome)
"""


def processor_seconds(function, *arguments):
    """With those of the engines."""
    before = time.process_time() + sum(os.times()[2:4])
    result = function(*arguments)
    return time.process_time() + sum(os.times()[2:4]) - before, result


def rival(method, order, equations):
    arguments = [sys.executable, "-c", RIVAL, method, str(PATIENCE), str(order), *equations]
    done = subprocess.run(arguments, capture_output=True, text=True)
    if done.returncode < 0:
        return PATIENCE, f"at least: stopped after {PATIENCE} s"
    assert done.returncode == 0, done.stderr
    seconds, _, outcome = done.stdout.strip().partition(" ")
    return float(seconds), outcome or f"{float(seconds):.3f} s"


def campaign(*arguments):
    found = measure(*arguments, "--workers", 2, "--json", "--db", empty_store())
    assert (found.document["complete"], found.document["certainty"]) == (True, "proved")
    return found


def run(sheet):
    baseline = campaign("spectra", "--degree", 3, "--count", 1, "--sum", "1/3").seconds
    sheet.row("baseline: a campaign of one trivial job", baseline, "s")

    def row(name, target, command, formulas, **options):
        problem = question(command, *formulas, **options)
        seconds, _ = processor_seconds(answer, problem)
        flags = (f"--{k}" if value is True else f"--{k}={value}" for k, value in options.items())
        found = campaign(command, *formulas, *flags)
        note = f"{found.seconds / baseline:.1f} × baseline; the jobs take {seconds:.2f} s"
        sheet.row(f"{command}: {name}", found.seconds, "s", at_most=target, note=note)
        return found.document

    for name, equations, options, count in MECHANICS:
        verdict = row(name, 10, "painleve", equations, **options)["verdict"]
        assert verdict in (("failed",) if "Holt" in name else ("passed", "weak"))
        assert len(row(name, 10, "integrals", equations, **options)["integrals"]) == count
    for name, equations, options, passing, richer in FAMILIES:
        cases = row(name, 60, "painleve", equations, **options)["cases"]
        assert sum(case["verdict"] in ("passed", "weak") for case in cases) == passing
        if richer:
            cases = row(name, 10, "integrals", equations, cases=True, **options)["cases"]
            assert len(cases) == richer
    three = row("Calogero, n = 3", 10, "integrals", [], potential=calogero(3))
    assert len(three["integrals"]) == 5
    assert row("Maple's failure", 10, "rational-integral", level_curves(*HARD_PAIR))["degree"] == 17
    assert row("Riccati, n = 10", 60, "rational-integral", riccati(10), degree=41)["degree"] == 41
    assert row("Bernoulli, order 6", 10, "lagutinski", BERNOULLI, order=6)["least_order"] == 6
    assert row("a cubic", 10, "jacobi", [], matrix="[[0,1,0],[0,0,1],[1,1,0]]")["pencil"] is None

    for name, equations, degree in FIELDS:
        system = read_equations(equations, purpose=Purpose.TRAJECTORIES).system
        ours, found = processor_seconds(rational_integral, system, math.comb(degree + 2, 2))
        sheet.row(f"{name}: series and kernel", 1000 * ours, "ms")
        for method in ("determinant", "dsolve"):
            seconds, note = rival(method, found.order, equations)
            sheet.row(f"{name}: {method}, against that", seconds / ours, "×", note=note)
