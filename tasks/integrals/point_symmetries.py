"""The integrals (A·q + b)·p + c·q: cyclic momenta, in any linear coordinates, and rotations."""

import itertools

from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel, rank
from darboux.tasks.algebra.polynomials import Poly, collect, move
from darboux.tasks.algebra.residues import Place
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.ring import AnyPoly, common_orders


def point_symmetries(whole: Hamiltonian, locus: Ideal, member: Place) -> list[Poly]:
    """A basis of them at one member, with residues for coefficients.

    Each is the image of an exact integral of the general member. At the rare member that has more
    than the general one, the list is empty.
    """
    ring, energy = whole.functions_on(locus)
    p, q = ([*map(ring.variable, names)] for names in (whole.momenta, whole.coordinates))
    candidates = [*p, *q, *(x * y for x, y in itertools.product(q, p))]
    slopes = [ring.derivative(energy, name) for name in (*whole.momenta, *whole.coordinates)]
    flow = [ring.over(slope, common_orders(slopes)) for slope in slopes]

    def bracket(f: Poly) -> AnyPoly:
        pairs = zip(whole.coordinates, whole.momenta, flow, flow[len(q) :], strict=False)
        terms = (f.derivative(x) * speed - f.derivative(y) * slope for x, y, speed, slope in pairs)
        return ring.reduce(sum(terms))

    columns = [collect(bracket(f), ring.names) for f in candidates]
    relations = list(kernel([{m: member(c) for m, c in f.items()} for f in columns], member))
    if not relations:
        return []
    general = general_member(locus, whole.field)
    exact = [
        {m: value for m, c in columns[j].items() if (value := general.value(move(c, locus.ring)))}
        for j in sorted({j for relation in relations for j in relation})
    ]
    if len(exact) - rank(exact, general.field) < len(relations):
        return []
    zero = whole.ring.constant(0)
    return [
        sum((move(candidates[j], whole.ring) * int(c) for j, c in relation.items()), zero)
        for relation in relations
    ]
