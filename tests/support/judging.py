"""What an answer of `classify` claims about a Hamiltonian, judged with none of Darboux's code."""

import itertools
import random

import sympy as sp
from flint import acb, acb_mat, acb_series, ctx

from support.linear_families import cases_of, meets
from support.linear_solutions import PRECISION, is_zero, jet, value_of


def _gradient(text, point, phase):
    return [jet(text, point | {u: acb_series([point[u], 1], prec=3)})[1] for u in phase]


def are_integrals(energy, integrals, q, p, member=None):
    """Whether these and H commute and are independent, at one point near the positive axes."""
    chance, n = random.Random(0), len(q)
    with ctx.workprec(PRECISION):
        point = {u: acb(chance.uniform(0.3, 0.9), chance.uniform(0, 0.01)) for u in (*q, *p)}
        point |= {name: value_of(str(value), {}) for name, value in (member or {}).items()}
        rows = [_gradient(str(text), point, [*q, *p]) for text in (energy, *integrals)]
        brackets = (
            sum(f[j] * g[n + j] - f[n + j] * g[j] for j in range(n))
            for f, g in itertools.combinations(rows, 2)
        )
        slopes = acb_mat(rows)
        return all(map(is_zero, brackets)) and abs((slopes * slopes.transpose()).det()) > 2.0**-150


def is_kept(answer, member):
    """Whether it lies in an integrable case, or in an open one and meets its `only_if`."""
    cases = cases_of(answer, member)
    return any(case.get("only_if") is None or meets(case, member) for case in cases)


def _basis(equations, symbols):
    polynomials = [sp.parse_expr(equation, symbols) for equation in equations]
    return frozenset(sp.groebner(polynomials, *symbols.values(), domain="QQ") if equations else ())


def _member_of(case, parameters):
    """A point of the case, whose equations are linear."""
    symbols = {name: sp.Symbol(name) for name in parameters}
    (solved,) = sp.solve([sp.parse_expr(p, symbols) for p in case["ideal"]], dict=True) or [{}]
    free = {symbol: sp.Rational(3 + j, 7) for j, symbol in enumerate(symbols.values())}
    return {name: solved.get(symbol, symbol).subs(free) for name, symbol in symbols.items()}


def disagreements(cases, answer, is_decided=True):
    """How the answer differs from these integrable cases, each given by its equations."""
    symbols = {name: sp.Symbol(name) for name in answer["parameters"]}
    found = [case for case in answer["cases"] if case["verdict"] == "integrable"]
    faults = [] if answer["decided"] == is_decided else [f"decided is {answer['decided']}"]
    if {_basis(case["ideal"], symbols) for case in found} != {_basis(c, symbols) for c in cases}:
        faults.append(f"the integrable cases are {[case['ideal'] for case in found]}")
    return faults


def wrong_integrals(text, answer):
    """The cases whose integrals are no full set for the Hamiltonian as it was typed."""
    energy, q, p = text.removeprefix("H = "), answer["variables"], answer["momenta"]

    def holds(case):
        member = _member_of(case, answer["parameters"])
        return len(case["integrals"]) == len(q) - 1 and are_integrals(
            energy, case["integrals"], q, p, member
        )

    return [c["ideal"] for c in answer["cases"] if c["verdict"] == "integrable" and not holds(c)]
