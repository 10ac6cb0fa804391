"""Principal subresultant coefficients, which give the degree of a gcd at every specialisation."""

import itertools

from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    leading_term,
    pseudo_division,
    substitute,
    variable,
)


def principal_subresultants(p: Poly, q: Poly, name: str) -> list[Poly]:
    """The principal subresultant coefficients of p and q in one variable, up to sign.

    Those that are not identically zero are listed, from the lowest order up. Where the leading
    coefficients of p and q do not vanish, the order of the first that does not vanish is the degree
    of their gcd. The last one is a power of a leading coefficient.
    """
    return [coefficients(s, name)[-1] for s in subresultants(p, q, name)]


def subresultants(p: Poly, q: Poly, name: str) -> list[Poly]:
    """The subresultant polynomials, whose leading coefficients are the principal ones.

    Where a principal coefficient is the first that does not vanish, its polynomial is the gcd.
    """
    if degree(p, name) < degree(q, name):
        p, q = q, p
    # Collins's subresultant sequence, as in Cohen's Algorithm 3.3.1.
    g = h = p**0
    found = []
    while not q.is_zero():
        drop, lead = degree(p, name) - degree(q, name), coefficients(q, name)[-1]
        p, q = q, pseudo_division(p, q, name)[1] / (g * h**drop)
        g, h = lead, lead**drop * h / h**drop
        found.append(p * h / lead if drop else p)
    return found[::-1]


def resultant_of_forms(p: Poly, q: Poly, x: str, y: str) -> Poly:
    """It vanishes exactly where two forms in x and y share a line, or one of them is zero.

    A shear does not change it, and one is chosen that gives both forms their full degree in x.

    >>> from darboux.tasks.algebra.polynomials import lex_ring
    >>> x, y, a = lex_ring("x", "y", "a").gens()
    >>> resultant_of_forms(x * y, a * x + y, "x", "y")
    -a
    """
    ring = p.context()
    if p.is_zero() or q.is_zero():
        return ring.constant(0)
    sizes = [sum(leading_term(form, (x, y))[0]) for form in (p, q)]
    for slope in itertools.count():
        flat = [substitute(form, {y: 1 + slope * variable(ring, x)}, ring) for form in (p, q)]
        if [degree(f, x) for f in flat] == sizes:
            break
    return flat[0].resultant(flat[1], x)
