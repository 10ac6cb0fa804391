"""Substituting a printed solution: its Taylor series at a point, in ball arithmetic.

The formulas are read by Python's parser, so that this shares nothing with Darboux.
"""

import ast
import functools
import operator
import re

from flint import acb, acb_poly, acb_series, ctx, fmpq

POINTS = (0.4375 + 0.28125j, -1.3125 + 0.71875j, 2.6875 - 1.15625j)
PRECISION = 1000
_LENGTH = 3  # of a series
_SMALL = 2.0**-150
_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_I = acb(0, 1)
_FUNCTIONS = {
    **{name: getattr(acb_series, name) for name in "exp log sqrt sin cos tan atan".split()},
    **{name: getattr(acb_series, name) for name in ("erf", "erfi")},
    "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
    "cosh": lambda u: (u.exp() + (-u).exp()) / 2,
    "tanh": lambda u: 1 - 2 / ((2 * u).exp() + 1),
    "asinh": lambda u: (u + (u * u + 1).sqrt()).log(),
    "acosh": lambda u: (u + (u * u - 1).sqrt()).log(),
    "atanh": lambda u: ((1 + u) / (1 - u)).log() / 2,
    "asin": lambda u: -_I * (_I * u + (1 - u * u).sqrt()).log(),
    "abs": lambda u: u if u[0].real > 0 else -u,
    "atan2": lambda v, u: -_I * ((u + _I * v) / (u * u + v * v).sqrt()).log(),
    "Ei": acb_series.ei,
    "gamma_incomplete": lambda a, u: acb_series.gamma_upper(a[0], u),
    # Any constant of integration must do.
    "Integral": lambda f, variable: (f * variable.derivative()).integral() + fmpq(3, 7),
}


@functools.lru_cache(maxsize=1000)
def _tree(text):
    text = re.sub(r"\blambda\b", "lambda_", text.strip())
    return ast.parse(text.replace("^", "**"), mode="eval").body


def value_of(text, names):
    """A fraction, a ball, a series or a polynomial, as the values of the names are."""
    return _value(_tree(text), names)


def _series(value):
    return value if isinstance(value, acb_series) else acb_series([value], prec=_LENGTH)


def _value(node, names):
    match node:
        case ast.Constant(number):
            return fmpq(number)
        case ast.Name(name):
            return _I if name == "I" else names[name]
        case ast.UnaryOp(sign, operand):
            return _value(operand, names) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left, ast.Pow(), right):
            return _power(_value(left, names), _value(right, names))
        case ast.BinOp():
            chain = []  # a long sum is a deep tree
            while isinstance(node, ast.BinOp) and type(node.op) in _OPERATIONS:
                chain.append(node)
                node = node.left
            total = _value(node, names)
            for link in reversed(chain):
                total = _combined(type(link.op), total, _value(link.right, names))
            return total
        case ast.Call(ast.Name("rootOf"), [polynomial, ast.Name(symbol)]):
            return _roots(polynomial, symbol, names)[0]
        case ast.Call(ast.Name(function), arguments):
            values = [_value(argument, names) for argument in arguments]
            result = _FUNCTIONS[function](*map(_series, values))
            return result if any(isinstance(v, acb_series) for v in values) else result[0]
    raise SyntaxError(ast.unparse(node))


def _combined(operation, left, right):
    if not (isinstance(left, fmpq) and isinstance(right, fmpq)):
        left, right = (acb(v) if isinstance(v, fmpq) else v for v in (left, right))
    if operation is ast.Div and isinstance(left, acb_poly):
        return left * (1 / right)
    return _OPERATIONS[operation](left, right)


def _power(base, exponent):
    if isinstance(exponent, fmpq) and exponent.q == 1:
        return base ** int(exponent) if exponent >= 0 else 1 / base ** int(-exponent)
    if isinstance(base, acb_series) or isinstance(exponent, acb_series):
        return (_series(base).log() * _series(exponent)).exp()
    return acb(base) ** acb(exponent)


def _roots(polynomial, symbol, names):
    """The series of two of its roots. Each round of Newton's chord method gains one term."""
    at_point = {n: v[0] if isinstance(v, acb_series) else v for n, v in names.items()}
    there = _value(polynomial, at_point | {symbol: acb_poly([0, 1])})
    found = []
    roots = there.roots(tol=2.0 ** (-PRECISION // 2), maxprec=4 * PRECISION)
    for start in roots[0], roots[-1]:
        root, slope = _series(start.mid()), there.derivative()(start.mid())
        for _ in range(_LENGTH):
            root -= _value(polynomial, names | {symbol: root}) / slope
            root = acb_series([c.mid() for c in root.coeffs()], prec=_LENGTH)
        found.append(root)
    return found


def branches(point, algebraic=(), constants=None, variable="x"):
    """The values of all names near the point: once for two roots of each (symbol, polynomial)."""
    names = {name: value_of(text, {}) for name, text in (constants or {}).items()}
    found = [names | {variable: acb_series([acb(point), 1], prec=_LENGTH + 1)}]
    for symbol, polynomial in algebraic:
        tree = _tree(polynomial)
        found = [each | {symbol: root} for each in found for root in _roots(tree, symbol, each)]
    return found


def jet(text, names):
    """The value, and the first two derivatives."""
    series = _series(value_of(text, names))
    assert series.prec >= _LENGTH
    return series[0], series[1], 2 * series[2]


def is_zero(value):
    """To 45 digits."""
    return abs(acb(value)) < _SMALL


def _is_riccati(equations):
    return len(equations) == 1 and "''" not in equations[0]


def solves(solution, equations, names):
    """Whether it solves them, and not as the 0 of linear ones. The unknowns are y and z."""
    formulas = [solution] if isinstance(solution, str) else solution
    jets = {unknown: jet(text, names) for unknown, text in zip("yz", formulas, strict=False)}
    values = {u + "_" * k: value for u, each in jets.items() for k, value in enumerate(each)}
    size = sum(map(abs, values.values())) + _is_riccati(equations)
    sides = (equation.replace("'", "_").split("=") for equation in equations)
    residues = (jet(f"{left} - ({right})", names | values)[0] for left, right in sides)
    return size > 0 and all(is_zero(residue / size) for residue in residues)


def _are_independent(solutions, equations, names):
    if _is_riccati(equations):
        return not is_zero(jet("({}) - ({})".format(*solutions), names)[0])
    if isinstance(solutions[0], str):
        (a, b, _), (c, d, _) = (jet(solution, names) for solution in solutions)
    else:
        (a, b), (c, d) = ([jet(text, names)[0] for text in solution] for solution in solutions)
    return abs(a * d - b * c) > _SMALL * (abs(a * d) + abs(b * c))


def faults(answer, *equations, constants=None):
    """What is wrong with the `solutions` of an answer. Products must be written with *."""
    algebraic = [(each["symbol"], each["minimal_polynomial"]) for each in answer["algebraic"]]
    solutions = answer["solutions"]
    with ctx.workprec(PRECISION):
        for point in POINTS[: 1 if algebraic else None]:
            for names in branches(point, algebraic, constants):
                if wrong := [each for each in solutions if not solves(each, equations, names)]:
                    return [f"{each} is no solution at {point}" for each in wrong]
                if len(solutions) == 2 and not _are_independent(solutions, equations, names):
                    return ["the solutions are proportional"]
    return []
