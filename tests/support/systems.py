"""Solving a problem in this process, and checking the answers with SymPy alone."""

import json

import sympy

from darboux.scheduler.walk import Walk
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import canonical
from darboux.tasks.core.jobs import Certainty, Limits, Outcome, State
from darboux.tasks.language.expressions import expression_of


def _walk(question):
    """Everything passes through JSON, as it would in a campaign."""
    walk, done = Walk(Limits()), []
    walk.start(0, type(question).from_json(json.loads(canonical(question))))
    while jobs := walk.advance():
        done += jobs
        for job in jobs:
            arguments = job.kind.arguments.from_json(json.loads(job.text))
            result = canonical(job.kind.compute(arguments, Engines(proof=True)))
            walk.deliver(job.key, Outcome(State.DONE, json.loads(result), Certainty.PROVED))
    (solved,) = walk.take_solved()
    return solved, done


def walked(question):
    """The solved problem."""
    return _walk(question)[0]


def jobs_of(question):
    return _walk(question)[1]


def solved_here(question):
    """The document that `--json` would print."""
    return json.loads(json.dumps(walked(question).to_json()))


def answer(problem):
    document = solved_here(problem)
    for entry in document["objects"]:
        assert entry["name"].isascii() and entry["name"].isidentifier()
    return document


def field_of(document):
    pairs = (equation.split("' = ") for equation in document["equations"])
    return {sympy.Symbol(name): expression_of(right) for name, right in pairs}


def derivative(function, field):
    return sum(function.diff(name) * right for name, right in field.items())


def is_conserved(formula, document):
    slope = derivative(expression_of(formula), field_of(document))
    return sympy.expand(sympy.numer(sympy.together(slope))) == 0


def jacobian_rank(formulas, names):
    """At one point, whose coordinates are sixth powers."""
    functions = sympy.Matrix([expression_of(formula) for formula in formulas])
    symbols = sympy.symbols(names)
    point = {s: (2 + 3 * j) ** 6 for j, s in enumerate(symbols)}
    return functions.jacobian(symbols).subs(point).rank(simplify=True)


def volterra(n):
    def u(j):
        return f"u{j}" if j <= n else "0"

    return ["u1' = u1^2 + u1 u2"] + [
        f"u{j}' = u{j}*({u(j + 1)} - u{j - 1})" for j in range(2, n + 1)
    ]


def calogero(n):
    return " + ".join(f"g/(q{i} - q{j})^2" for j in range(2, n + 1) for i in range(1, j))


def heavy_top(A="A", B="B", C="C", x0="x0", y0="y0", z0="z0"):
    """With the moments of inertia A, B, C, and the centre of mass at x0, y0, z0."""
    return [
        f"p' = (({B} - {C})*q*r + {z0}*g2 - {y0}*g3)/{A}",
        f"q' = (({C} - {A})*r*p + {x0}*g3 - {z0}*g1)/{B}",
        f"r' = (({A} - {B})*p*q + {y0}*g1 - {x0}*g2)/{C}",
        "g1' = r g2 - q g3",
        "g2' = p g3 - r g1",
        "g3' = q g1 - p g2",
    ]


def riccati(n):
    """Its rational integral has degree 4n + 1."""
    m = 4 * n * n
    return [f"x' = {m}(x^2 - 1)", f"y' = 1 + {m}(1 - x^2) y^2 - {m} x y"]


def level_curves(u, v):
    """The field that has u/v as an integral, with its common factors left in."""
    u, v = (sympy.Poly(expression_of(p), *sympy.symbols("x y")) for p in (u, v))
    p, q = ((v * u.diff(s) - u * v.diff(s)).as_expr() for s in u.gens)
    return [f"({p}) dx + ({q}) dy = 0"]


HENON_HEILES = "(px^2 + py^2 + x^2 + y^2)/2 - x^2 y - 2 y^3"
HOLT = "-3/4 x^(4/3) - y^2 x^(-2/3)"
HIETARINTA = {  # with the weights of the energy and of the second integral
    "2x^3 + x y^2": ["6", "8"],
    "16/3 x^3 + x y^2": ["6", "12"],
    "2x^3 + x y^2 + I sqrt(3)/9 y^3": ["6", "12"],
    "4/3 x^4 + x^2 y^2 + y^4/12": ["4", "5"],
    "4/3 x^4 + x^2 y^2 + y^4/6": ["4", "8"],
    "x^5 + x^3 y^2 + 3/16 x y^4": ["10/3", "4"],
}
HARD_PAIR = ("(x^2 + y)^5*(x - y^6 + 1) + 1", "(13*x*y^8 + y^5 + 3*x*y + 2)*(x^2 + y)^4")
HENON_HEILES_FAMILY = ["x'' = -A x - 2 d x y", "y'' = -B y - d x^2 + C y^2"]
