"""Families of linear equations, and what an answer claims about each of their members."""

import itertools
import re
from dataclasses import dataclass

import numpy
from flint import acb, acb_poly, ctx

from darboux.tasks.errors import InputError

from support.linear_equations import answer_to
from support.linear_solutions import PRECISION, faults, is_zero, value_of

_MOST = 200  # of the size of an integer that no equation determines by itself


def _zeros(equation, unknown, values):
    """The integers at which it vanishes, or None for all."""
    polynomial = acb_poly([0]) + _lifted(value_of(equation, values | {unknown: acb_poly([0, 1])}))
    if all(map(is_zero, polynomial.coeffs())):
        return None
    terms = [0j if is_zero(c) else complex(c) for c in reversed(polynomial.coeffs())]
    near = {round(root.real) + step for root in numpy.roots(terms) for step in (-1, 0, 1)}
    return [n for n in near if is_zero(polynomial(n))]


def _lifted(value):
    return value if isinstance(value, acb_poly) else acb(value)


def _is_solvable(equations, entry, values):
    def unknowns(equation):
        return sorted(set(re.findall(r"\w+", equation)) & set(entry["integers"]) - set(values))

    if not equations:
        return True
    first, *others = sorted(equations, key=lambda equation: len(unknowns(equation)))
    if not (free := unknowns(first)):
        return is_zero(value_of(first, values)) and _is_solvable(others, entry, values)
    candidates = _zeros(first, free[0], values) if len(free) == 1 else range(-_MOST, _MOST + 1)
    if candidates is None:
        return _is_solvable(others, entry, values)
    return any(
        _is_solvable(equations, entry, values | {free[0]: acb(n)})
        for n in candidates
        if n >= 0 or free[0] not in entry["nonnegative"]
    )


def _values(member):
    return {name: value_of(str(value), {}) for name, value in member.items()}


def meets(case, member):
    """Whether the member satisfies an entry of the case's `only_if`."""
    with ctx.workprec(PRECISION):
        return any(_is_solvable(e["equations"], e, _values(member)) for e in case["only_if"])


def cases_of(answer, member):
    with ctx.workprec(PRECISION):
        values = _values(member)
        return [c for c in answer["cases"] if all(is_zero(value_of(p, values)) for p in c["ideal"])]


def claim(answer, member):
    """What the answer for a family says of one member: a set of "yes", "no" and "left out"."""
    cases = cases_of(answer, member)
    verdicts = {case["verdict"] for case in cases}
    if "left out" in verdicts:
        return {"left out"}
    said = {"yes"} if "liouvillian" in verdicts else set()
    for case in cases:
        if case["verdict"] == "open" and case["only_if"] is not None:
            if meets(case, member):
                said |= {"yes"} if case["exactly"] else set()
            elif "liouvillian" not in verdicts:
                said.add("no")
    return said if cases else {"no"}


@dataclass(frozen=True)
class Family:
    text: str  # the equations of a system are separated by ;
    grid: dict  # for each parameter, its values separated by spaces

    @property
    def equations(self):
        return self.text.split("; ")

    @property
    def members(self):
        values = itertools.product(*(each.split() for each in self.grid.values()))
        return [dict(zip(self.grid, each, strict=True)) for each in values]

    def at(self, member):
        def value(match):
            return f"({member[match[0]]})" if match[0] in member else match[0]

        return [re.sub(r"\w+", value, equation) for equation in self.equations]

    def contradictions(self, answer, member):
        """Between the answer for the family and that for the member alone."""
        said = claim(answer, member)
        try:
            alone = answer_to(*self.at(member))
        except InputError as refusal:
            return [] if said == {"left out"} else [f"{member} is {said}, but alone: {refusal}"]
        if ("no" if alone["liouvillian"] else "yes") in said:
            return [f"{member} is {said}, but alone its group is {alone['group']}"]
        found = faults(alone, *self.at(member))
        for case in cases_of(answer, member):
            if case["verdict"] == "liouvillian" and case["abelian"] and not alone["abelian"]:
                found += [] if said == {"left out"} else [f"{member} alone is not abelian"]
        return found


def _multiples(denominator, most):
    return " ".join(f"{n}/{denominator}" for n in range(-most, most + 1))


INTEGERS, HALVES, QUARTERS = _multiples(1, 9), _multiples(2, 9), _multiples(4, 12)
FEW = "-2 -1 0 1 2 1/2"
SCHWARZIAN = "0 1 2 1/2 3/2 1/3 2/3 4/3 1/4 3/4 1/5 2/5 3/5 4/5 1/6 sqrt(2)"
ALGEBRAIC = "sqrt(2) -sqrt(2) 2*sqrt(2) sqrt(3) I -I 2*I 3*I 1+sqrt(2)"
LAME = "4*(x^3 - x)*y'' + 2*(3*x^2 - 1)*y'"
EQUIANHARMONIC = "4*(x^3 - 1)*y'' + 6*x^2*y'"
TETRAHEDRAL = "-3/(16*x^2) - 2/(9*(x - 1)^2) + 3/(16*x*(x - 1))"
ICOSAHEDRAL = "-(800*x^2 - 719*x + 675)/(3600*x^2*(x - 1)^2)"
LAME_INDICES = "0 1 2 3 -2 1/2 3/2 5/2 1/4 3/4 1/6 5/6 1/10 3/10 7/10 1/3"
ENERGIES = "0 1 -1 2 3 -3 1/2 sqrt(3) 2*sqrt(3) -2*sqrt(3) sqrt(15) 6"
PENCIL = "0 1 -1 2 1/2 -1/2 3/16 -3/16 1/4 -1/4 3/4 5/36 sqrt(2)"


def _family(text, **grid):
    return Family(text, grid)


FAMILIES = {
    "Weber": _family("y'' = (x^2 - a)*y", a=f"{INTEGERS} 21 1/2 {ALGEBRAIC}"),
    "Hermite": _family("y'' - 2*x*y' + 2*n*y = 0", n=f"{HALVES} {ALGEBRAIC}"),
    "oscillator": _family(
        "y'' = (a*x^2 + b*x + c)*y", a="0 1 4 -1 2", b="0 2", c="0 1 2 -3 I sqrt(2)"
    ),
    "Bessel": _family("x^2*y'' + x*y' + (x^2 - n^2)*y = 0", n=f"{HALVES} 1/3 1/4 {ALGEBRAIC}"),
    "Bessel with a scale": _family("y'' = (a + b/x^2)*y", a="0 1 -2", b="0 2 6 3/4 -1/4 -3/16 1 I"),
    "Bessel in a root": _family("y'' = (a/x + b/x^2)*y", a="0 1 -2", b="0 -3/16 5/16 21/16 2 -1/4"),
    "Whittaker": _family(
        "y'' = (1/4 - k/x + (m^2 - 1/4)/x^2)*y",
        k=f"{HALVES} 1/6 sqrt(2)+1/2",
        m="0 1/2 1 3/2 1/3 sqrt(2)",
    ),
    "Kummer": _family("x*y'' + (b - x)*y' - a*y = 0", a=f"{FEW} 3/2 1/3", b=f"{FEW} 3 4/3"),
    "Coulomb": _family(
        "y'' = (l*(l + 1)/x^2 - 2/x - E)*y", l="0 1 2 1/2 -1/4 1/4", E="0 -1 -1/4 -1/9 -4 -4/9 1"
    ),
    "Legendre": _family("(1 - x^2)*y'' - 2*x*y' + n*(n + 1)*y = 0", n=f"{HALVES} 1/3 {ALGEBRAIC}"),
    "associated Legendre": _family(
        "(1 - x^2)*y'' - 2*x*y' + (n*(n + 1) - m^2/(1 - x^2))*y = 0", n=LAME_INDICES, m=SCHWARZIAN
    ),
    "Chebyshev": _family("(1 - x^2)*y'' - x*y' + a*y = 0", a=f"{FEW} 4 1/4 1/9"),
    "Gauss": _family(
        "x*(1 - x)*y'' + (c - (a + b + 1)*x)*y' - a*b*y = 0",
        a="0 1 -1/2 1/2 1/4 -1/12 -1/60 -1/24",
        b="2 1/2 1/4 3/4 19/60 5/24 1/3",
        c="0 1 1/2 2/3 4/5 5/4",
    ),
    "one free exponent": _family(
        "y'' = (-3/(16*x^2) - 2/(9*(x - 1)^2) + a/(x*(x - 1)))*y",
        a="3/16 611/3600 101/576 25/144 23/144 2/9 1/6 1/3 5/6 0 1 899/3600 2/3",
    ),
    "Pöschl-Teller": _family(
        "y'' = (k^2 - l*(l + 1)/cosh(x)^2)*y", k="0 1 2 1/2 1/3 2/3 1/5 I", l=LAME_INDICES
    ),
    "Morse": _family(
        "y'' = (exp(2*x) - a*exp(x) + k^2)*y", a=f"{FEW} 3 4 5/3", k="0 1/2 1 3/2 1/3 I"
    ),
    "Mathieu": _family("y'' + (a - 2*q*cos(2*x))*y = 0", a="0 1 4 1/4", q="0 1 I"),
    "Whittaker-Hill": _family(
        "y'' + (a + 4*s*cos(2*x) + 2*cos(4*x))*y = 0",
        a="0 -2 2 6 -6 -3 3 1 -1 -5",
        s="0 1 -1 2 3 1/2",
    ),
    "Lamé, n = 1": _family(f"{LAME} = (2*x + B)*y", B=ENERGIES),
    "Lamé, n = 3/2": _family(f"{LAME} = (15/4*x + B)*y", B=ENERGIES),
    "Lamé, n = 1/6": _family(f"{LAME} = (7/36*x + B)*y", B=ENERGIES),
    "Lamé": _family(f"{LAME} = (n*(n + 1)*x + B)*y", n=LAME_INDICES, B=ENERGIES),
    "equianharmonic Lamé": _family(
        f"{EQUIANHARMONIC} = (n*(n + 1)*x + B)*y", n=LAME_INDICES, B="0 1 2 -3"
    ),
    "Lamé on any curve": _family(
        "4*(x^3 + a*x + b)*y'' + 2*(3*x^2 + a)*y' = (15/4*x + B)*y",
        a="0 -1 -3",
        b="0 2 1",
        B="0 3 -3 sqrt(3) 1",
    ),
    "Heun": _family(
        "x*(x - 1)*(x - 2)*y'' + (x^2 - 1/3)*y' + (a*x - q)*y = 0",
        a="0 -1 -4 -9 -1/4 1",
        q="0 1 -1 sqrt(3)/3 -sqrt(3)/3 1/3",
    ),
    "Heun with a moving pole": _family(
        "y'' + (1/(2*x) + 1/(3*(x - 1)) + 1/(2*(x - a)))*y' + (b*x - q)/(x*(x - 1)*(x - a))*y = 0",
        a="0 1 -1 2",
        b="0 -4/3 1/48 -5/12 1/36",
        q="0 1/48 -4/3 -5/12 1/6",
    ),
    "apparent point": _family("y'' = (3/(4*x^2) + a/x + b + x)*y", a=FEW, b=f"{FEW} 4"),
    "confluent Heun": _family(
        "x*(x - 1)*y'' + (x^2 + x - 1)*y' + (a*x - q)*y = 0",
        a=f"{FEW} 3 4",
        q=f"{FEW} 3 (-1+sqrt(5))/2 (1+sqrt(5))/2",
    ),
    "biconfluent Heun": _family(
        "y'' = (x^2 + a + b/x + c/x^2)*y",
        a="-5 -3 -4 -6 3 5 0",
        b="0 2 -2 sqrt(6) 2*I 1",
        c="0 3/4 2",
    ),
    "doubly confluent Heun": _family(
        "y'' = (1 + a/x + b/x^2 + 1/x^4)*y", a="0 2 -2 4 1", b="0 2 -2 1 -1/4 1+sqrt(5)"
    ),
    "triconfluent Heun": _family(
        "y'' = (x^4 + a*x + b)*y", a=INTEGERS, b="0 1 -2 2*2^(1/3) -2*2^(1/3)"
    ),
    "sextic": _family(
        "y'' = (x^6 - a*x^2 - E)*y",
        a=f"{INTEGERS} 11",
        E="0 1 8 2*sqrt(2) -2*sqrt(2) 2*sqrt(6) 2*sqrt(-2) 8*I",
    ),
    "quartic": _family(
        "y'' = (a*x^4 + b*x^2 + c*x + d)*y", a="0 1", b="0 1 2", c="0 2 4", d="0 1 -3"
    ),
    "cubic": _family("y'' = (a*x^3 + b*x^2 + c)*y", a="0 1", b="0 1 -1", c="0 1 3*I 2"),
    "merging poles": _family(
        "y'' = (-3/(16*x^2) - 2/(9*(x - a)^2) + b/(x*(x - a)))*y",
        a="0 1 I",
        b="3/16 611/3600 101/576 25/144 1/6 0 1",
    ),
    "poles that become irregular": _family(
        "y'' = (b/(x^2 - a)^2 + c/(x^2 - a))*y",
        a="0 1 -2",
        b="0 1 -8/9 16/9 -3/4 3 -1",
        c="0 2 -3/16 -1/4 3/4",
    ),
    "a pole that leaves": _family(
        "y'' = (b/x^2 + 1/(x*(a*x - 1)))*y", a="0 1 1/2 -4 -16/3 16/5", b="0 -3/16 5/16 2 -1/4 3/4"
    ),
    "conjugate poles": _family(
        "y'' = ((a*x + b)/(x^2 + 1)^2 + c/(x^2 + 1))*y",
        a="0 1 4 2*I",
        b="0 1 -3 8/9 3/4 3",
        c="0 2 -3/16 3/4 -5/36",
    ),
    "three conjugate poles": _family(
        "y'' = (a*x/(x^3 - 2)^2 + b/(x^3 - 2))*y",
        a="0 -4 -5/2 -189/50 -27/8 27/2 7/2 36 -9/2 1",
        b="0 1",
    ),
    "irrational coefficients": _family(
        "y'' = (2*x^2 + a + sqrt(3)*b/x^2)*y",
        a="0 sqrt(2) 3*sqrt(2) -5*sqrt(2) 4*sqrt(2) 1",
        b="0 2/sqrt(3) sqrt(3)/4 1",
    ),
    "leading coefficient": _family(
        "(a*x^2 + b)*y'' + x*y' + c*y = 0", a="0 1 2 -1", b="0 1", c="0 1 -1 2 -4 1/2"
    ),
    "Landau-Zener": _family(
        "y' = -I*x*y + a*z; z' = b*y + I*x*z", a="0 1 2 I", b="0 1 2*I -2*I 4*I 2"
    ),
    "Fuchsian system": _family(
        "y' = a/x*y + z/(x - 1); z' = b/x*y - z/(2*(x - 1))",
        a="0 1/2 1/3 1 -1/2",
        b="0 1 -1 1/2 -1/4 -1/6 2",
    ),
    "Riccati": _family("y' = y^2 + a*x^2 + b", a="0 -1 1 -4", b="0 1 2 3 I 6"),
    "Riccati with a linear term": _family("y' = a*y^2 + x*y + b", a="-1 1 2", b="0 1 -1 1/2 3 1/3"),
    "through a tetrahedron": _family(f"y'' = ({TETRAHEDRAL} + a/(x*(x - 1)*(x + 1)))*y", a=PENCIL),
    "through an icosahedron": _family(f"y'' = ({ICOSAHEDRAL} + (a - 1/2)/x^3)*y", a=PENCIL),
    "through a dihedron": _family("y'' = (1/x - 3/(16*x^2) + (a^2 - 2)/(x - 1))*y", a=PENCIL),
    "through Kovacic's example": _family(
        "y'' = (x^2 - 2*x + 3 + 1/x + 7/(4*x^2) - 5/x^3 + 1/x^4 + a/x)*y", a=PENCIL
    ),
}


def pencil(chance, planted):
    """A family r + (a - value)·bump, and that value."""
    value = chance.choice(("0", "1", "-2/3", "sqrt(2)", "-sqrt(2)"))
    factor = "(a^2 - 2)" if "sqrt" in value else f"(a - ({value}))"
    r = planted.written(planted.r)
    bump = chance.choice(("1", "x", "1/x", "1/x^2", "1/x^4", "1/(x*(x - 1))", "1/(x^2 + 1)^2", r))
    return f"y'' = ({r} + {factor}*{bump})*y", value
