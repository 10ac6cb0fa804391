"""The one printer: polynomials and quotients as formulas in Python syntax, with the user's names.

Stored job results hold its output, so after a change raise the versions of their kinds.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, collect, content


def radical_names(field: NumberField) -> dict[str, str]:
    """How each generator is written: `I`, `sqrt(3)`, `2**(1/3)`."""
    names: dict[str, str] = {}
    for generator in field.generators:
        if generator.radical is not None:
            radicand, index = formula(generator.radical[0], names), generator.radical[1]
            if index == 2:
                names[generator.name] = "I" if radicand == "-1" else f"sqrt({radicand})"
            else:
                base = radicand if radicand.isdigit() else f"({radicand})"
                names[generator.name] = f"{base}**(1/{index})"
    return names


def relations_of(field: NumberField) -> list[str]:
    """The minimal polynomials of the generators, each written in the radicals themselves."""
    return [formula(g.minimal_polynomial, radical_names(field)) for g in field.generators]


def formula(p: Poly, names: Mapping[str, str] | None = None, divide_last: bool = False) -> str:
    """The terms in the order of the ring. A variable with no entry in `names` keeps its own.

    With `divide_last`, a term is written `3*x/2`, and not `3/2*x`.
    """
    written = [(names or {}).get(name, name) for name in p.context().names()]
    # Numbers such as I and sqrt(3) are read as part of the coefficient, so they come first.
    order = sorted(
        range(len(written)), key=lambda j: written[j].isidentifier() and written[j] != "I"
    )
    terms = []
    for monomial, c in p.terms():
        powers = [power(written[j], int(monomial[j])) for j in order if monomial[j]]
        is_split = divide_last and c.q != 1
        terms.append(f"{product(str(c.p), powers)}/{c.q}" if is_split else product(str(c), powers))
    return signed_sum(terms)


def collected(p: Poly, count: int, names: Mapping[str, str], divide_last: bool = False) -> str:
    """As a polynomial in the first `count` variables, each coefficient before its monomial.

    With `divide_last`, a term is written `3*x/2`, and not `3/2*x`.
    """
    variables, terms = p.context().names()[:count], []
    for exponents, coefficient in collect(p, variables).items():
        powers = [power(names.get(v, v), e) for v, e in zip(variables, exponents, strict=True) if e]
        sign = -1 if powers and coefficient.leading_coefficient() < 0 else 1
        below = content(coefficient).q if divide_last and powers else 1
        term = product(formula(coefficient * sign * below, names), powers)
        term = term if below == 1 else f"{term}/{below}"
        terms.append(f"-{term}" if sign < 0 else term)
    return signed_sum(terms)


def by_degree(terms: Mapping[tuple[Fraction, ...], str], variables: Sequence[str]) -> str:
    """The sum of each coefficient times the monomial of its exponents, highest degree first."""
    order = sorted(terms, key=lambda exponents: (sum(exponents), exponents), reverse=True)
    return signed_sum(product(terms[m], map(power, variables, m)) for m in order)


def quotient_formula(scale: fmpq, factors: Sequence[tuple[str, int | Fraction]]) -> str:
    """scale · ∏ factor^exponent, as one fraction."""
    above = [(text, e) for text, e in factors if e > 0]
    below = [power(text, -e) for text, e in factors if e < 0]
    if scale == 1 and not below and [e for _, e in above] == [1]:
        return above[0][0]
    numerator = product(str(scale.p), [power(text, e) for text, e in above])
    below = ([str(scale.q)] if scale.q != 1 else []) + below
    if not below:
        return numerator
    denominator = "*".join(below)
    if "*" in _outside_brackets(denominator).replace("**", ""):
        denominator = f"({denominator})"
    return f"{numerator}/{denominator}"


def fraction_formula(above: Poly, below: Poly, names: Mapping[str, str]) -> str:
    """A quotient of two polynomials, with its rational factor in front."""
    if below.is_one():
        return formula(above, names)
    scale = content(above) if above.leading_coefficient() > 0 else -content(above)
    factors = [(above / scale, 1), (below / content(below), -1)]
    return quotient_formula(
        scale / content(below), [(formula(p, names), e) for p, e in factors if not p.is_one()]
    )


def signed_sum(terms: Iterable[str]) -> str:
    """The terms joined by + and -; "0" if there are none."""
    return " + ".join(terms).replace("+ -", "- ") or "0"


def product(coefficient: str, powers: Iterable[str]) -> str:
    """A coefficient times powers. It gets brackets if it is a sum or is divided by a symbol."""
    if not (monomial := "*".join(filter(None, powers))):
        return coefficient
    if coefficient in ("1", "-1"):
        return coefficient[:-1] + monomial
    is_compound = re.search(r" |/\D", _outside_brackets(coefficient))  # only a sum has a space
    return f"({coefficient})*{monomial}" if is_compound else f"{coefficient}*{monomial}"


def power(base: str, exponent: int | Fraction | str) -> str:
    """A factor of a product, in brackets where it needs them. Empty for the exponent 0."""
    if exponent == 0:
        return ""
    outside = _outside_brackets(base)
    is_atom = base.isidentifier() or base.isdigit() or re.fullmatch(r"\w*\)", outside)
    if exponent == 1:
        return f"({base})" if set(outside) & set("+-/") else base
    base = base if is_atom else f"({base})"
    is_plain = str(exponent).isdigit() or str(exponent).isidentifier()
    return f"{base}**{exponent}" if is_plain else f"{base}**({exponent})"


def root(name: str, index: int) -> str:
    """A root of a name, as a formula."""
    return {1: name, 2: f"sqrt({name})"}.get(index, f"{name}**(1/{index})")


def _outside_brackets(text: str) -> str:
    """The text with each bracketed part shrunk to its closing bracket."""
    if "(" not in text:
        return text
    depth, outside = 0, []
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth == 0:
            outside.append(character)
    return "".join(outside)
