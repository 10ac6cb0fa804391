"""A rational integral, written by its factors.

If P/Q is an integral, so is the quotient of any two members of the pencil aP + bQ. Most members are
irreducible. The few that are not hold the invariant lines and conics, and give the short formula.
"""

import functools
import itertools
import random
from collections.abc import Iterator

from flint import fmpq, fmpz_mod_ctx, fmpz_mod_mat

from darboux.tasks.algebra.formulas import quotient_formula
from darboux.tasks.algebra.polynomials import Poly, collect, primitive, used_variables
from darboux.tasks.algebra.relations import combination, relations
from darboux.tasks.algebra.residues import reconstruct
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.lagutinski.minors import Pair

_PRIME = 2**127 - 1
_HIGHEST_DEGREE = 12  # for the search among all members, whose cost grows as its sixth power
_MOST_TERMS = 2_000  # factors would not make a longer integral readable


def factored(system: System, notation: Notation, integral: Pair) -> str:
    """The shortest formula for a quotient of two members of the integral's pencil."""
    if sum(map(len, integral)) > _MOST_TERMS:
        return notation.quotient(*integral)
    common = Poly.gcd(*integral)
    pencil = integral[0] / common, integral[1] / common
    special = [*pencil, *_degenerate_members(system, pencil), *_split_members(system, pencil)]
    written = [(p, _factors(system, notation, p)) for p in special]
    options = [
        (quotient_formula(fmpq(1), [*top, *((text, -e) for text, e in bottom)]), above, below)
        for (above, top), (below, bottom) in itertools.permutations(written, 2)
        if not any(relations([above, below], system.field, system.parameters))
    ]
    text, above, below = min(options, key=lambda option: len(option[0].replace("(", "")))
    if not system.conserves(above, below):
        raise ArithmeticError("differentiation does not confirm an integral")
    return text


def _factors(system: System, notation: Notation, p: Poly) -> list[tuple[str, int]]:
    """The factors that hold a variable, with their exponents; or their product, if far shorter."""
    factors = [(f, int(e)) for f, e in p.factor()[1] if system.degree(f)]
    whole = functools.reduce(Poly.__mul__, (f**e for f, e in factors), p**0)
    apart = sorted(((notation.unsigned(f), e) for f, e in factors), key=lambda f: (len(f[0]), f[0]))
    together = notation.unsigned(whole)
    return [(together, 1)] if 2 * len(together) < sum(len(f) for f, _ in apart) else apart


def _degenerate_members(system: System, pencil: Pair) -> Iterator[Poly]:
    """The member of lower degree, and those with a repeated factor, over any field.

    A repeated factor of a member divides each coefficient of Q·dP - P·dQ.
    """
    p, q = pencil
    top, zero = system.degree(*pencil), 0 * p
    parts = (collect(side, system.variables).items() for side in pencil)
    vanishing = [
        [sum((c * system.monomial(m) for m, c in t if sum(m) == top), zero) for t in parts]
    ]
    slopes = (q * p.derivative(v) - p * q.derivative(v) for v in system.variables)
    for f, _ in functools.reduce(Poly.gcd, slopes).factor()[1]:
        if system.degree(f):
            vanishing.append([p % f, q % f])
    for columns in vanishing:
        for relation in relations(columns, system.field, system.parameters):
            yield primitive(combination(relation, pencil, system.field))


def _split_members(system: System, pencil: Pair) -> Iterator[Poly]:
    """Candidates for the reducible members P - cQ of a pencil of plane curves over Q.

    By Ruppert's criterion, f of degree n is reducible if a form (g·dx + h·dy)/f is closed, where g,
    h and xg + yh have degrees below n. That is linear in g and h, and linear in c. So c is an
    eigenvalue, which we find modulo a prime. A wrong candidate is merely a member that is long.
    """
    n = system.degree(*pencil)
    is_plane = {v for side in pencil for v in used_variables(side)} == {"x0", "x1"}
    if not is_plane or not 2 <= n <= _HIGHEST_DEGREE:
        return
    chance, residues = random.Random(0), fmpz_mod_ctx(_PRIME)
    points = [(chance.getrandbits(40), chance.getrandbits(40)) for _ in range(n * n - 1)]
    p, q = map(primitive, pencil)
    shift = chance.getrandbits(20)  # so that P + shift·Q is irreducible
    general, other = (
        fmpz_mod_mat([_closedness(f, n, x, y) for x, y in points], residues)
        for f in (p + shift * q, q)
    )
    try:
        roots = (general.inv() * other).charpoly().roots()
    except ZeroDivisionError:  # every member is reducible
        return
    values = (reconstruct(int(1 / root - shift), _PRIME) for root, _ in roots if root != 0)
    for c in sorted(c for c in values if c is not None):
        yield primitive(p - c * q)


def _closedness(f: Poly, n: int, x: int, y: int) -> list[int]:
    """f² times the exterior derivative of (g·dx + h·dy)/f at a point, for a basis of the (g, h)."""
    at = [x, y, *[0] * (f.context().nvars() - 2)]
    value, along_x, along_y = (int(g(*at).p) for g in (f, f.derivative(0), f.derivative(1)))
    row = []
    for a in range(n - 1):
        for b in range(n - 1 - a):
            m = x**a * y**b
            by_x, by_y = value * a * m // x - m * along_x, value * b * m // y - m * along_y
            row += [by_x, by_y]
            if a + b == n - 2:  # (g, h) = (y·m, -x·m)
                row.append(x * by_x + y * by_y + 2 * m * value)
    return row
