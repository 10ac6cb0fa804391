"""Vector fields with planted curves, and the plain ansatz as a second way to find curves."""

import itertools
import random

import sympy as sp

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.programs import capped
from darboux.tasks.language.expressions import expression_of

from support.questions import question
from support.systems import field_of, solved_here

x, y, z = SPACE = sp.symbols("x y z")

LORENZ = ["x' = sigma (y - x)", "y' = x (rho - z) - y", "z' = x y - beta z"]
# Each with integrals from the literature.
CLASSICS = {
    "predator and prey": (
        ["x' = a x - b x y", "y' = -c y + d x y"],
        ["d*x + b*y - c*log(x) - a*log(y)"],
    ),
    "an epidemic": (
        ["s' = -beta s u", "u' = beta s u - gamma u"],
        ["s + u - gamma/beta*log(s)"],
    ),
    "damped Duffing": (["x' = y", "y' = -3 y - 2 x - x^3"], ["(x**4 + 2*(x + y)**2)*exp(4*t)"]),
    "Rössler with zero parameters": (
        ["x' = -y - z", "y' = x", "z' = x z"],
        ["z + (x**2 + y**2)/2", "log(z) - y"],
    ),
    "Riccati": (
        ["x' = x^3", "y' = x^4 y^2 - x^2 y - 20"],
        ["(x**2*y - 4)/(x**9*(x**2*y + 5))"],
    ),
    "an irrational exponent": (
        ["x' = x + 2 y", "y' = x + y"],
        ["(1 + sqrt(2))*log(x - sqrt(2)*y) - (1 - sqrt(2))*log(x + sqrt(2)*y)"],
    ),
    "van der Pol": (["x' = y", "y' = (1 - x^2) y - x"], []),
}


def invariants(*equations, **options):
    """The JSON of the answer, computed in this process."""
    return solved_here(question("invariants", *equations, **options))


def equations_of(field):
    return [f"{name}' = {sp.expand(side)}" for name, side in field.items()]


def monomials(variables, degree):
    """Ascending by degree."""
    choices = itertools.combinations_with_replacement
    return [sp.Mul(*c) for d in range(degree + 1) for c in choices(variables, d)]


def dense(chance, degree, variables=(x, y), size=5):
    """No coefficient is zero."""
    numbers = [c for c in range(-size, size + 1) if c]
    return sp.Add(*(chance.choice(numbers) * m for m in monomials(variables, degree)))


def general_field(seed, degree, variables=(x, y)):
    chance = random.Random(seed)
    return {v: dense(chance, degree, variables) for v in variables}


def with_curve(chance, curve, extra=0):
    """A field in the plane that is tangent to the curve, and has its degree plus `extra`."""
    a, b, c = dense(chance, extra), dense(chance, extra), dense(chance, extra + 1)
    return {x: a * curve - c * curve.diff(y), y: b * curve + c * curve.diff(x)}


def with_surface(chance, surface):
    """Likewise in space, with the degree of the surface."""
    a, b, c = (dense(chance, 1, SPACE) for _ in SPACE)
    fx, fy, fz = map(surface.diff, SPACE)
    turning = (a * fy + b * fz, c * fz - a * fx, -b * fx - c * fy)
    return {v: dense(chance, 0) * surface + part for v, part in zip(SPACE, turning, strict=True)}


def with_integral(integral):
    """The polynomial field along the level curves of a function whose gradient is rational."""
    above, below = sp.fraction(sp.cancel(sp.together(integral.diff(x) / integral.diff(y))))
    return {x: below, y: -above}


def same_up_to_a_factor(p, q):
    return not sp.cancel(p / q, extension=True).has(x, y, z)


def polynomials_of(found):
    return [expression_of(p["polynomial"]) for p in found["darboux_polynomials"]]


def _plain_charts(field, degree):
    """The start of a script, and for each leading monomial the coefficients of Df - k·f."""
    variables = list(field)
    highest = max(sp.Poly(side, *variables).total_degree() for side in field.values())
    terms, lower = monomials(variables, degree), monomials(variables, highest - 1)
    names = {v: sp.Symbol(f"x{j}") for j, v in enumerate(variables)}

    def text(p):
        return str(sp.expand(p).xreplace(names)).replace("**", "^")

    xs, ks = ",".join(map(str, names.values())), f"k(1..{len(lower)})"
    start = f"ring R=0,({xs},u(1..{len(terms)}),{ks}),dp;poly f;matrix M;ideal I;\n"
    start += f"poly cofactor={'+'.join(f'k({j})*{text(m)}' for j, m in enumerate(lower, 1))};\n"
    slope = "+".join(f"({text(side)})*diff(f,{names[v]})" for v, side in field.items())
    for lead, monomial in enumerate(terms):
        f = "+".join([text(monomial), *(f"u({j + 1})*{text(terms[j])}" for j in range(lead))])
        start += f"f={f};M=coef({slope}-cofactor*f,{xs.replace(',', '*')});"
        start += f"ideal C{lead}=M[2,1..ncols(M)];\n"
    return start, len(terms), len(lower)


def solve_plain_ansatz(field, degree, budget):
    """Only the Gröbner bases, in the order that suits Singular best. How many are not 1?"""
    start, count, _ = _plain_charts(field, degree)
    script = start + "".join(f'print("@"+string(std(C{j})[1]!=1));' for j in range(1, count))
    with capped(budget):
        return sum(map(int, singular.run_script(script)))


def plain_count_of_cofactors(field, degree):
    """The number of cofactors over the algebraic closure, with that of the constants."""
    start, count, unknown = _plain_charts(field, degree)
    others = "*".join(f"u({j + 1})" for j in range(count))
    script = 'LIB "primdec.lib";' + start + "I=1;"
    script += "".join(f"I=intersect(I,eliminate(std(C{j}),{others}));" for j in range(count))
    script += f'ring S=0,(k(1..{unknown})),dp;print("@"+string(vdim(std(radical(imap(R,I))))));'
    return int(singular.run_script(script)[0])


def count_of_cofactors(found):
    """The same number, from the products of the polynomials that an answer lists."""
    variables = list(field_of(found))
    values = {v: sp.Rational(10 + 7 * j * j, 13) ** 5 for j, v in enumerate(variables)}
    for number in found["algebraic"]:
        minimal = expression_of(number["minimal_polynomial"]).xreplace(values)
        symbol = sp.Symbol(number["symbol"])
        values[symbol] = sp.Poly(minimal, symbol).nroots(n=40)[0]
    sums = [(0, 0)]
    for entry, p in zip(found["darboux_polynomials"], polynomials_of(found), strict=True):
        size = sp.Poly(p, *variables).total_degree()
        value = complex(expression_of(entry["cofactor"]).xreplace(values).evalf(30))
        for degree, total in sums:  # the loop comes to those that it appends, too
            if degree + size <= found["degree"]:
                sums.append((degree + size, total + value))
    totals = [total for _, total in sums]
    return sum(all(abs(a - b) > 1e-7 for b in totals[:j]) for j, a in enumerate(totals))
