"""Sets of members of a family, each as the prime ideals of its closure in the parameters.

These are steps 3 and 5 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import prime_components
from darboux.tasks.algebra.polynomials import Poly, graded_ring, move, read, substitute
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.theorems.low_degrees import low_degree_cases
from darboux.tasks.galois.theorems.phase_space import PhaseFunction
from darboux.tasks.galois.theorems.rulings import Ruling
from darboux.tasks.methods.classify.ansatz import matrix, trials
from darboux.tasks.methods.classify.cases import IntegralShape, Orbit
from darboux.tasks.methods.classify.families import CartesianFamily, coefficients_of
from darboux.tasks.methods.classify.members import ROOT
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE


def with_integral(family: CartesianFamily, shape: IntegralShape, engines: Engines) -> list[Ideal]:
    """The members that have an integral of this shape, which must leave at most two trials.

    That holds for degree 1 in the momenta, and for degree 2 if the members are polynomials.
    """
    found = trials(family, singular.groebner(family.everywhere), shape)
    if len(found) > 2:
        raise DarbouxError("an ansatz has too many unknowns: this is a fault of Darboux")
    if not found:
        return []
    rows = matrix(found)
    if len(found) == 1:
        return _components(family, (row[0] for row in rows), engines)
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
