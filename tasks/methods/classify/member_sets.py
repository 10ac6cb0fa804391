"""Sets of members of a family, each as the prime ideals of its closure in the parameters.

These are steps 3 and 5 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Monomial, Poly, collect, graded_ring, move, substitute
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.theorems.low_degrees import low_degree_cases
from darboux.tasks.galois.theorems.rulings import Ruling
from darboux.tasks.integrals.frames import PHASE
from darboux.tasks.integrals.shapes import IntegralShape
from darboux.tasks.methods.classify.degrees.members import ROOT, form_of


def with_integral(family: Potential, shape: IntegralShape, engines: Engines) -> list[Ideal]:
    """The polynomials that have an integral of degree 2, or the inverses with one of degree 1.

    The leading terms T of such an integral are a combination of at most two forms, and must solve
    one equation that is linear in T: the polynomial is constant along T, or for the degree 2 it
    solves the equation of Bertrand and Darboux.
    """
    side = move(form_of(family), family.field.ring(*PHASE, *family.parameters))
    px, py, x, y = side.context().gens()[:4]
    turning = x * px - y * py if family.is_polar else x * py - y * px
    forms = {
        (1, 0): [px, py],
        (1, 1): [turning],
        (2, 0): [px**2 if family.is_polar else px * py, py**2],
        (2, 1): [turning * px, turning * py],
        (2, 2): [turning**2],
    }
    along_x, along_y = ("py", "px") if family.is_polar else ("px", "py")  # the velocities

    def defect(form: Poly) -> dict[Monomial, Poly]:
        push = sum(form.derivative(f"p{q}") * side.derivative(q) for q in "xy") + 0 * x
        curl = push.derivative(along_x).derivative("y") - push.derivative(along_y).derivative("x")
        return collect(push if shape.momenta == 1 else curl, PHASE)

    first, *others = map(defect, forms[shape.momenta, shape.positions])
    minors = list(first.values())
    for second in others:
        rows = [(first.get(m, 0 * x), second.get(m, 0 * x)) for m in sorted({*first, *second})]
        minors = [a * d - b * c for (a, b), (c, d) in itertools.combinations(rows, 2)]
    # The numerator of an inverse may hold parameters. Where it vanishes, V = 0 has every integral.
    factor = move(family.forms()[0], side.context()) if family.k < 0 else 1
    return _components(family, (factor * minor for minor in minors), engines)


def in_orbit(family: Potential, orbit: Potential, engines: Engines) -> list[Ideal]:
    """The members whose polynomial is a rotation and a multiple of a form, or a limit of those.

    The matrix with the rows (c, s) and (-s, c) rotates, and multiplies by a power of c² + s².
    """
    unknowns = ("c", "s", ROOT, "unit")
    ring = graded_ring("x", "y", *unknowns, *family.parameters, *family.field.names)
    x, y, c, s, _, i = ring.gens()[:6]
    relations = [move(relation, ring) for relation in orbit.field.relations]
    turn = {"x": c * x + s * y, "y": c * y - s * x}
    if family.is_polar:
        turn, relations = {"x": c * x + s * y, "y": i * (s * y - c * x)}, [*relations, i**2 + 1]
    form = substitute(form_of(orbit), turn, ring)
    for relation in relations:
        form %= relation
    equations = collect(move(form_of(family), ring) - form, ("x", "y")).values()
    return _components(family, [*equations, *relations], engines, unknowns)


def by_theorems(family: Potential, engines: Engines) -> Iterator[tuple[Ideal, Ruling]]:
    """The members that are integrable or open, in the degrees -2, 0 and 2 and for linear forms."""
    for case in low_degree_cases(family):
        if case.ruling.verdict != "not integrable":
            yield from (
                (prime, case.ruling) for prime in _components(family, case.equations, engines)
            )


def _components(
    family: Potential,
    equations: Iterable[Poly],
    engines: Engines,
    unknowns: Sequence[str] = (),
) -> list[Ideal]:
    """The components on which V is defined, once the unknowns are eliminated."""
    ideal = loci.ideal_over(family.field, (*unknowns, *family.parameters), equations)
    found = loci.prime_components(ideal, engines, unknowns)
    return [prime for prime in found if not loci.vanishes(family.denominator, prime)]
