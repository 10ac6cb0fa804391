"""The extreme parts of a whole Hamiltonian: the faces of its Newton polytope.

Each coordinate and each exponential gets a weight, and a momentum gets a common number less the
weight of its coordinate. The heaviest part of H is then integrable if H is. This is section 9 of
docs/proofs/general.md.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from darboux.tasks.algebra.polynomials import Poly, collect, graded_parts, used_variables
from darboux.tasks.algebra.polytopes import Vector, extreme_rays
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.methods.classify.hamiltonians.members import held_exponentials, held_variables

_MOST_RAYS = 200  # any weights are sound, so a face that is missed only rules out less


@dataclass(frozen=True)
class Face:
    """It is the limit of each member at which none of `leading` vanishes."""

    weights: dict[str, int]
    hamiltonian: Hamiltonian
    leading: list[Poly]


def faces(member: Hamiltonian) -> list[Face]:
    """The largest ones that need not be integrable, with the shortest first."""
    found: dict[str, Face] = {}
    for weights in _weights(member):
        face = _face(member, weights)
        if _may_rule_out(face.hamiltonian) and face.hamiltonian != member:
            found.setdefault(str(face.hamiltonian.to_json()), face)
    return sorted(found.values(), key=lambda face: len(face.hamiltonian.numerator))


def _face(member: Hamiltonian, given: Mapping[str, int]) -> Face:
    weights = {name: Fraction(weight) for name, weight in given.items()}

    def leading(p: Poly) -> Poly:
        return next(iter(graded_parts(p, weights).values()), p)

    for name, root in zip(member.root_names, member.roots, strict=True):
        weights[name] = max(graded_parts(root.radicand, weights)) / root.index
    top = replace(member.mapped(leading), exponentials=member.exponentials)
    held = [top.numerator, top.denominator, *(root.radicand for _, root in top.held_roots())]
    return Face(dict(given), top.with_value(top.numerator, top.denominator), held)


def _weights(member: Hamiltonian) -> Iterator[dict[str, int]]:
    """The normals of the facets.

    They are the extreme rays of a cone, on which the weights of the numerator, of the denominator
    and of each root are at least those of their terms. A coordinate in an exponent weighs nothing.
    """
    exponentials = held_exponentials(member)
    fixed = {q for e in exponentials.values() for q in used_variables(e.exponent)}
    free = [*(q for q in member.coordinates if q not in fixed), *exponentials]
    bounded = {"above": (member.numerator, 1), "below": (member.denominator, 1)}
    bounded |= {name: (root.radicand, root.index) for name, root in member.held_roots()}
    unknowns = [*free, "action", *bounded]
    names = (*member.coordinates, *member.momenta, *member.generators)
    forms: set[Vector] = set()
    for bound, (p, index) in bounded.items():
        for monomial in collect(p, names):
            power = dict(zip(names, monomial, strict=True))
            power |= {"action": sum(power[name] for name in member.momenta), bound: -index}
            for q, momentum in zip(member.coordinates, member.momenta, strict=True):
                power[q] -= power[momentum]
            forms.add(tuple(-power.get(name, 0) for name in unknowns))
    for ray in extreme_rays(sorted(forms), len(unknowns), _MOST_RAYS):
        value = dict(zip(unknowns, ray, strict=True))
        weights = {name: value.get(name, 0) for name in (*member.coordinates, *exponentials)}
        pairs = zip(member.momenta, member.coordinates, strict=True)
        yield weights | {p: value["action"] - weights[q] for p, q in pairs}


def _may_rule_out(face: Hamiltonian) -> bool:
    """Where H lacks a coordinate or its momentum, the other one is an integral.

    A quadratic H is integrable too, and none of the tests applies to one that is linear in p.
    """
    held = held_variables(face)
    held |= {q for e in held_exponentials(face).values() for q in used_variables(e.exponent)}
    pairs = sum({q, p} <= held for q, p in zip(face.coordinates, face.momenta, strict=True))
    variables = (*face.coordinates, *face.momenta)
    is_quadratic = (
        not held & set(face.generators)
        and not set(used_variables(face.denominator)) & set(variables)
        and max(map(sum, collect(face.numerator, variables)), default=0) <= 2
    )
    return (
        pairs > 1 and not is_quadratic and max(map(sum, collect(face.numerator, face.momenta))) > 1
    )
