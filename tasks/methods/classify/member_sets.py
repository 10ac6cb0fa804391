"""Sets of members of a family, each as the prime ideals of its closure in the parameters.

These are steps 3 and 5 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import prime_components
from darboux.tasks.algebra.polynomials import Poly, graded_ring, move, read, substitute
from darboux.tasks.algebra.relations import Monomial, collect
from darboux.tasks.galois.theorems.low_degrees import low_degree_cases
from darboux.tasks.galois.theorems.phase_space import PhaseFunction
from darboux.tasks.galois.theorems.rulings import Ruling
from darboux.tasks.methods.classify.cases import IntegralShape, Orbit
from darboux.tasks.methods.classify.families import CartesianFamily, coefficients_of
from darboux.tasks.methods.classify.members import ROOT
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE


def with_integral(family: CartesianFamily, shape: IntegralShape, engines: Engines) -> list[Ideal]:
    """The polynomials that have an integral of degree 2, or the inverses with one of degree 1.

    The leading terms T of such an integral are a combination of at most two forms, and must solve
    one equation that is linear in T: the polynomial is constant along T, or for the degree 2 it
    solves the equation of Bertrand and Darboux.
    """
    px, py, x, y = family.ring.gens()[:4]
    turning = x * px - y * py if family.isotropic else x * py - y * px
    forms = {
        (1, 0): [px, py],
        (1, 1): [turning],
        (2, 0): [px**2 if family.isotropic else px * py, py**2],
        (2, 1): [turning * px, turning * py],
        (2, 2): [turning**2],
    }
    side = family.above if family.k > 0 else family.below
    along_x, along_y = ("py", "px") if family.isotropic else ("px", "py")  # the velocities

    def defect(form: Poly) -> dict[Monomial, Poly]:
        push = sum(form.derivative(f"p{q}") * side.derivative(q) for q in "xy") + 0 * x
        curl = push.derivative(along_x).derivative("y") - push.derivative(along_y).derivative("x")
        return collect(push if shape.momenta == 1 else curl, PHASE)

    first, *others = map(defect, forms[shape.momenta, shape.positions])
    if not others:
        return _components(family, first.values(), engines)
    rows = [(first.get(m, 0 * x), others[0].get(m, 0 * x)) for m in sorted({*first, *others[0]})]
    minors = (a * d - b * c for (a, b), (c, d) in itertools.combinations(rows, 2))
    return _components(family, minors, engines)


def in_orbit(family: CartesianFamily, orbit: Orbit, engines: Engines) -> list[Ideal]:
    """The members whose polynomial is a rotation and a multiple of a form, or a limit of those.

    The matrix with the rows (c, s) and (-s, c) rotates, and multiplies by a power of c² + s².
    """
    unknowns = ("c", "s", ROOT, "unit")
    ring = graded_ring(*PHASE, *unknowns, *family.everywhere.variables)
    x, y, c, s, _, i = ring.gens()[2:8]
    relations = [read(text, ring) for text in orbit.relations]
    turn = {"x": c * x + s * y, "y": c * y - s * x}
    if family.isotropic:
        turn, relations = {"x": c * x + s * y, "y": i * (s * y - c * x)}, [*relations, i**2 + 1]
    form = substitute(read(orbit.form, ring), turn, ring)
    for relation in relations:
        form %= relation
    side = move(family.above if family.k > 0 else family.below, ring)
    return _components(family, [*coefficients_of(side - form), *relations], engines, unknowns)


def by_theorems(family: CartesianFamily, engines: Engines) -> Iterator[tuple[Ideal, Ruling]]:
    """The members that are integrable or open, in the degrees -2, 0 and 2 and for linear forms."""
    # If i is adjoined, -i gives the mirror image, which has the same ruling.
    potential = PhaseFunction(*family.in_x_and_y())
    adjoined = [name for name in potential.field.names if name not in family.field.names]
    for case in low_degree_cases(potential) or ():
        if case.ruling.verdict != "not integrable":
            equations = [*case.equations, *potential.field.relations]
            for prime in _components(family, equations, engines, adjoined):
                yield prime, case.ruling


def _components(
    family: CartesianFamily,
    equations: Iterable[Poly],
    engines: Engines,
    unknowns: Sequence[str] = (),
) -> list[Ideal]:
    """The components on which V is defined, once the unknowns are eliminated."""
    everywhere = family.everywhere
    ideal = Ideal.of((*unknowns, *everywhere.variables), [*equations, *everywhere.generators])
    return [p for p in prime_components(ideal, engines, unknowns) if family.is_defined_on(p)]
