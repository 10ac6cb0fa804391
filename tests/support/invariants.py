"""The formulas of an answer of `invariants`, differentiated by SymPy at a point."""

import mpmath
import sympy as sp

from darboux.tasks.language.expressions import expression_of

from support.systems import derivative, field_of

DIGITS = 60


def _flow(document):
    return field_of(document) | ({sp.Symbol(document["time"]): 1} if document["time"] else {})


def _evaluator(document, found, special):
    names = [*map(str, _flow(document)), *document["parameters"]]
    point = {sp.Symbol(v): sp.sqrt(sp.prime(j + 3)).evalf(DIGITS) / 3 for j, v in enumerate(names)}
    point |= {name: sp.sympify(value).xreplace(point) for name, value in special.items()}
    for number in found["algebraic"]:
        minimal = expression_of(number["minimal_polynomial"]).xreplace(point)
        symbol = sp.Symbol(number["symbol"])
        point[symbol] = sp.Poly(minimal, symbol).nroots(n=DIGITS, maxsteps=500)[0]
    return lambda expression: sp.sympify(expression).xreplace(point).evalf(DIGITS)


def _rank(formulas, flow, value):
    with mpmath.workdps(DIGITS):
        rows = [[mpmath.mpmathify(value(expression_of(f).diff(v))) for v in flow] for f in formulas]
        units = mpmath.matrix([[c / mpmath.norm(row) for c in row] for row in rows])
        return sum(s > 1e-30 for s in mpmath.svd(units, compute_uv=False))


def assert_sound(document, case=None, special=None):
    """For a case, `special` gives some parameters in terms of the others."""
    found, flow = case or document, _flow(document)
    value = _evaluator(document, found, special or {})

    def has_rate(function, rate):
        terms = [value(function.diff(v) * side) for v, side in flow.items()] + [-value(rate)]
        return abs(sum(terms)) <= 1e-40 * (1 + sum(map(abs, terms)))

    pairs = [(p["polynomial"], p["cofactor"]) for p in found["darboux_polynomials"]]
    pairs += [(member, p["cofactor"]) for p in found["pencils"] for member in p["members"]]
    for f, cofactor in (map(expression_of, pair) for pair in pairs):
        assert has_rate(f, cofactor * f), f
    for e in found["exponential_factors"]:
        assert has_rate(expression_of(e["exponent"]), expression_of(e["cofactor"])), e
    for formula in found["integrals"]:
        assert has_rate(expression_of(formula), 0), formula
    if found["integrals"]:
        assert _rank(found["integrals"], flow, value) == len(found["integrals"])
    if found["integrating_factor"]:
        factor = expression_of(found["integrating_factor"])
        divergence = sum(side.diff(v) for v, side in field_of(document).items())
        assert has_rate(factor, -divergence * factor), factor


def depends_on(formula, document):
    """Whether a function is one of the integrals that were found, up to functional dependence."""
    flow, value = _flow(document), _evaluator(document, document, {})
    assert abs(value(derivative(expression_of(formula), flow))) < 1e-40, "the test is wrong"
    integrals = document["integrals"]
    return _rank([*integrals, formula], flow, value) == len(integrals)
