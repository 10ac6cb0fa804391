"""Random families of systems, and the answer for a family compared with those for its members.

A member is typed with numbers, so its answer takes no step of the search through the parameters.
"""

import itertools
import random
import re

import numpy
import sympy

from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import expression_of

from support.mathematics import basis
from support.questions import question
from support.systems import solved_here

A, B = PARAMETERS = sympy.symbols("a b")
_COEFFICIENTS = ["a", "b", "a", "b", "a + 1", "a - b", "a*a + 1", "a*b - 1", "1/a"]
_NUMBERS = ["1", "-1", "1", "2", "-2", "3"]
_VALUES = [0, 0, 0, 1, 1, -1, -1, 2, -2, sympy.Rational(1, 2), sympy.I, -sympy.I]
SHAPES = {  # for each left side, the terms that its right side may have
    "plane": dict.fromkeys(["x'", "y'"], ("x^2", "x y", "y^2", "x", "y", "1")),
    "cubic": dict.fromkeys(["x'", "y'"], ("x^3", "x^2 y", "x y^2", "x y", "x^2", "x", "y")),
    "oscillator": {"x''": ("x^3", "x^2", "x x'", "x^2 x'", "x'", "x", "x^5", "1")},
    "poles": {"x''": ("x'^2/x", "x^3", "x^2", "1/x", "1/x^3", "x'/x", "x x'", "sqrt(x)", "x")},
    "forced": {"x''": ("x^3", "x^2", "t x", "t", "t^2", "x x'", "x'/t", "t x^2")},
    "space": {
        "x'": ("y z", "x y", "x^2", "y", "x"),
        "y'": ("x z", "x y", "y z", "x", "y"),
        "z'": ("x y", "x z", "z", "x^2", "1"),
    },
}


def family(shape, seed):
    """Equations with the parameter a, and mostly with b."""
    chance, sides = random.Random(f"{shape} {seed}"), SHAPES[shape]
    count = {1: (2, 4), 2: (1, 3), 3: (1, 2)}[len(sides)]
    terms = [(v, m) for v, ms in sides.items() for m in chance.sample(ms, chance.randint(*count))]
    factors = [chance.choice(_NUMBERS) for _ in terms]
    first, *others = chance.sample(range(len(terms)), min(len(terms), chance.randint(2, 3)))
    factors[first] = "a"
    for j in others:
        factors[j] = chance.choice(_COEFFICIENTS)
    pairs = list(zip(terms, factors, strict=True))
    return [f"{v} = 0" + "".join(f" + ({c})*{m}" for (w, m), c in pairs if w == v) for v in sides]


def put(equations, values):
    """The equations with numbers or formulas for the parameters, less the terms that vanish."""
    texts = {str(name): f"({value})" for name, value in values.items()}

    def term(found):
        return "" if sympy.expand(expression_of(found[1]).xreplace(values)) == 0 else found[0]

    shorter = (re.sub(r" \+ \(([^()]*)\)\*[^+]*?(?= \+ |$)", term, e) for e in equations)
    return [re.sub(r"\b[ab]\b", lambda m: texts[m[0]], equation) for equation in shorter]


def holds(case, point):
    return not any(sympy.expand(expression_of(p).xreplace(point)) for p in case["ideal"])


def points(sets, seed, count):
    """Small and complex values, and then a member of each set that has one with small values."""
    chance = random.Random(seed)
    found = [(0, 0), *((chance.choice(_VALUES), chance.choice(_VALUES)) for _ in range(count))]
    for equations in ([expression_of(p) for p in entry["ideal"]] for entry in sets):
        for roots in sympy.solve(equations, PARAMETERS, dict=True)[:1] if equations else ():
            free = {name: sympy.sympify(chance.choice(_VALUES)) for name in PARAMETERS}
            found.append([sympy.expand(roots.get(p, p).xreplace(free)) for p in PARAMETERS])
    pairs = dict.fromkeys(tuple(map(sympy.sympify, pair)) for pair in found)
    usable = (pair for pair in pairs if all(c.is_finite and len(str(c)) < 30 for c in pair))
    return [dict(zip(PARAMETERS, pair, strict=True)) for pair in usable]


def members(command, equations, sets, seed, count=4, **options):
    """Points at which the equations are defined, each with its own answer."""
    for point in points(sets, seed, count):
        try:
            asked = question(command, *put(equations, point), **options)
        except InputError:
            assert not point[A] and "1/a" in str(equations), (equations, point)
        else:
            yield point, solved_here(asked)


def painleve_verdicts(document, point):
    """Those that the cases of a family allow for one member."""
    inside = [case for case in document["cases"] if holds(case, point)]
    exceptions = [e for case in inside for e in case["exceptions"] if holds(e, point)]
    claims = {c["verdict"] for c in inside if not any(holds(e, point) for e in c["exceptions"])}
    if claims - {"open"}:
        assert len(claims - {"open"}) == 1, "two cases contradict each other"
        return claims - {"open"}
    if claims:
        return {"passed", "weak", "failed", "no balance"}
    silent = {e["verdict"] for e in exceptions} & {"no balance"}
    return {"failed"} | silent | (set() if document["all_weak"] else {"weak"})


def compare_painleve(equations, seed, count=4):
    """For each member: the point, its verdict, and whether the family's answer agrees."""
    whole = solved_here(question("painleve", *equations))
    sets = [s for case in whole["cases"] for s in (case, *case["exceptions"])]
    for point, own in members("painleve", equations, sets, seed, count, order=0):
        yield point, own["verdict"], own["verdict"] in painleve_verdicts(whole, point)


def compare_integrals(equations, seed, count=4):
    """A member has no more integrals than its cases, and has one if they do."""
    options = {"weights": ",".join("1" * max(len(equations), 2)), "weight": 6 - len(equations)}
    whole = solved_here(question("integrals", *equations, cases=True, **options))
    for point, own in members("integrals", equations, whole["cases"], seed, count, **options):
        inside = [whole, *(case for case in whole["cases"] if holds(case, point))]
        most, found = max(len(case["integrals"]) for case in inside), len(own["integrals"])
        yield point, own["verdict"], min(most, 1) <= found <= most


def compare_lagutinski(equations, seed, count=4):
    """A member has a rational integral exactly if it lies where the last determinant vanishes."""
    equations = [equation.replace("1/a", "a*a") for equation in equations]  # which is refused
    options = {"order": 6 if len(equations) < 3 else 4}
    sets = solved_here(question("lagutinski", *equations, **options))["ideals"][-1]["components"]
    for point, own in members("lagutinski", equations, sets, seed, count, **options):
        yield point, own["verdict"], bool(own["integral"]) == any(holds(c, point) for c in sets)


def _cofactors(found, point):
    """Those of the Darboux polynomials at the point, as numbers at one value of the variables."""
    place = {sympy.Symbol(v): sympy.Float(0.3 + j**0.5, 40) for j, v in enumerate("uxyz")}
    choices = [place | point]
    for number in found["algebraic"]:  # one choice of the roots gives all the conjugates
        name, minimal = sympy.Symbol(number["symbol"]), expression_of(number["minimal_polynomial"])
        choices = [
            known | {name: root}
            for known in choices
            for root in numpy.roots(
                list(map(complex, sympy.Poly(minimal.xreplace(known), name).all_coeffs()))
            )
        ]
    formulas = [expression_of(p["cofactor"]) for p in found["darboux_polynomials"]]
    values = (k.xreplace(choice).evalf() for k in formulas for choice in choices)
    return [complex(value) for value in values if value.is_finite]


def compare_invariants(equations, seed, count=4):
    """The cofactor of each curve of a member is a sum of those of the family and its cases."""
    whole = solved_here(question("invariants", *equations, degree=2, cases=True))
    for point, own in members("invariants", equations, whole["cases"], seed, count, degree=2):
        inside = [whole, *(case for case in whole["cases"] if holds(case, point))]
        known = [0, *(k for case in inside for k in _cofactors(case, point))]
        sums = [k + m for k, m in itertools.combinations_with_replacement(known, 2)]
        has_curves = all(min(abs(k - s) for s in sums) < 1e-4 for k in _cofactors(own, {}))
        has_integrals = len(own["integrals"]) <= max(len(case["integrals"]) for case in inside)
        yield point, own["verdict"], has_curves and has_integrals


def outline(command, equations, factor, **options):
    """The answer with x and a times a factor, less its formulas, and in the old parameters."""

    def scaled(equation):
        left, right = equation.split(" = ")
        right = re.sub(r"\b[xa]\b'?", lambda m: f"({factor}*{m[0]})", right)
        return f"{left} = ({right})/{factor if left[0] == 'x' else 1}"

    def facts(entry):
        counts = (len(entry.get(key) or ()) for key in ("integrals", "darboux_polynomials"))
        ideal = (expression_of(p).xreplace({A: A / factor}) for p in entry.get("ideal", ()))
        exceptions = frozenset(map(facts, entry.get("exceptions", ())))
        return basis(ideal, PARAMETERS), entry.get("verdict"), *counts, exceptions

    found = solved_here(question(command, *map(scaled, equations), **options))
    sets = found["ideals"][-1]["components"] if command == "lagutinski" else found["cases"]
    return facts(found), set(map(facts, sets))
