"""The least eigenvalue of a product of rational powers of forms, V = r^(2e)·∏ B^(e_B).

With d/dθ for the derivative along rotations, the Darboux points are the zeros of V′/V = T/S, where
S = ∏ B. There λ - k = T′/S. The sum of 1/(λ - k) over them is known, so one of them has one of
finitely many eigenvalues. This is section 4 of docs/proofs/general.md.
"""

from fractions import Fraction

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    primitive,
    product,
    rational,
    used_variables,
    variable,
)
from darboux.tasks.algebra.subresultants import resultant_of_forms
from darboux.tasks.galois import table
from darboux.tasks.methods.classify.hamiltonians.parts import ExtremePart

MOST_LINES = 12  # with more zeros and poles than this, the resultants are not attempted


def turned(p: Poly) -> Poly:
    """The derivative along rotations."""
    x, y = (variable(p.context(), name) for name in ("q0", "q1"))
    return x * p.derivative("q1") - y * p.derivative("q0")


def _factors(part: ExtremePart) -> list[tuple[Poly, Fraction]]:
    """Each irreducible factor with its exponent, which may be zero."""
    top = part.alone.whole
    ((powers, above),) = collect(top.numerator, top.root_names).items()
    given = [(above, Fraction(1)), (top.denominator, Fraction(-1))]
    given += [
        (r.radicand, Fraction(e, r.index)) for r, e in zip(top.roots, powers, strict=True) if e
    ]
    found: dict[str, tuple[Poly, Fraction]] = {}
    for p, exponent in given:
        for factor, count in p.factor()[1]:
            f = primitive(factor)
            found[str(f)] = f, found.get(str(f), (f, 0))[1] + count * exponent
    return list(found.values())


def torque(part: ExtremePart) -> tuple[Poly, Poly, Fraction]:
    """T and S, and the degree of V without its power of r."""
    ring = part.whole.ring
    square = variable(ring, "q0") ** 2 + variable(ring, "q1") ** 2
    forms = [(f, e) for f, e in _factors(part) if e and f != square and _has_coordinates(f)]
    s = product((f for f, _ in forms), ring)
    t = sum((turned(f) * (s / f) * rational(e) for f, e in forms), ring.constant(0))
    return t, s, sum((e * part.degree_of(f) for f, e in forms), Fraction(0))


def _has_coordinates(p: Poly) -> bool:
    return bool({"q0", "q1"} & set(used_variables(p)))


def narrowed(part: ExtremePart, piece: Ideal, engines: Engines) -> list[Ideal] | None:
    """Smaller pieces that hold all members whose part is integrable, or None if there are none."""
    k, (t, s, rest) = part.degree, torque(part)
    count = int(part.degree_of(s))
    if not table.is_restrictive(k) or rest == 0 or count > MOST_LINES:
        return None
    x, y = (variable(s.context(), name) for name in ("q0", "q1"))
    # Σ 1/(λ - k) = -1/rest, over at most `count` points. λ = k stands for points that have met.
    values = {k, *table.EigenvalueTable(k).up_to(k - rest * count if rest < 0 else k)}
    conditions = [resultant_of_forms(s, x**2 + y**2, "q0", "q1")]
    conditions += [
        resultant_of_forms(t, turned(t) - rational(v - k) * s, "q0", "q1") for v in values
    ]
    conditions += [f for f, _ in _factors(part) if not _has_coordinates(f)]
    if any(loci.vanishes(p, piece) for p in conditions):
        return None
    systems = [[p] for p in conditions] + [part.vanishing(part.whole.denominator)]
    systems += [list(collect(f, ("q0", "q1")).values()) for f, _ in _factors(part)]
    return loci.largest(p for system in systems for p in loci.cut(piece, system, engines))
