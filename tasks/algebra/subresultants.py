"""Principal subresultant coefficients, which give the degree of a gcd at every specialisation."""

from darboux.tasks.algebra.polynomials import Poly, coefficients, degree
from darboux.tasks.algebra.polynomials import pseudo_division as pseudo_division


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
