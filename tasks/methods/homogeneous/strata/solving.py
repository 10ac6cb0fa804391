"""From a stratum to its normal forms, by continuation or by elimination."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq_poly

from darboux.tasks.algebra import points, primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import (
    graded_ring,
    lex_ring,
    move,
    primitive,
    substitute,
    variable,
)
from darboux.tasks.algebra.subfields import canonical_point
from darboux.tasks.errors import EngineError
from darboux.tasks.methods.homogeneous.strata.equations import (
    Stratum,
    StratumSystem,
    stratum_system,
)
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import Implicit, NormalForm

if TYPE_CHECKING:
    from darboux.tasks.methods.homogeneous.continuation.completeness import CertifiedMembers

# Above this degree a normal form keeps its denominator, whose inverse would dwarf the rest.
_SMALL_FIELD = 6
# The length of a form grows as the cube of its degree, and at 60 is 100 kB. Merging rotated copies
# needs an inverse in their field, which takes minutes from a degree of about 60 on.
MOST_WRITTEN_OUT = 60
_MOST_MERGED = 32
_LOW_DEGREE = 9
_MOST_PATHS = 5_000_000  # about 8 GB


@dataclass(frozen=True)
class Solution:
    """The normal forms of a stratum, the shortest first."""

    forms: list[NormalForm]
    spared: frozenset[Fraction] = (
        frozenset()
    )  # eigenvalues without whose order2 rule it is the same


def solve(stratum: Stratum, engines: Engines) -> Solution:
    """The normal forms of a stratum: by continuation if it is large, and else by elimination.

    The cubics with the eigenvalues 1, 15 and 15 are all rotations and multiples of one:

    >>> from darboux.tasks.methods.homogeneous.strata.presentation import present
    >>> cubics = Stratum.of(3, Model.of(-3, [1, 1, 1]), tuple(map(Fraction, (1, 15, 15))), [])
    >>> [present(3, form).potential for form in solve(cubics, Engines()).forms]
    ['2*x**3 + x*y**2']
    """
    found = _by_continuation(stratum, engines) if suits_continuation(stratum, engines) else None
    engines.used_continuation = found is not None
    return found or Solution(_in_order(_by_elimination(stratum, engines)))


def suits_continuation(stratum: Stratum, engines: Engines) -> bool:
    """Whether that is tried first."""
    shape = stratum.shape
    # In low degrees the numbers are short, and Singular is done before the tracker is loaded.
    least = engines.continue_from * (2 if abs(stratum.k) <= _LOW_DEGREE else 1)
    return least <= shape.bound <= _MOST_PATHS and shape.may_reach_bound


def _in_order(forms: Iterable[NormalForm]) -> list[NormalForm]:
    distinct = {str(form.to_json()): form for form in forms}
    return [distinct[text] for text in sorted(distinct, key=lambda text: (len(text), text))]


def _by_continuation(stratum: Stratum, engines: Engines) -> Solution | None:
    from darboux.tasks.methods.homogeneous.continuation.completeness import (
        all_members,  # loads Numba
    )
    from darboux.tasks.methods.homogeneous.strata import continued

    if (found := all_members(stratum.shape, engines.seed)) is None:
        return None
    left, spared = continued.sifted(stratum, found)
    return of_candidates(stratum, found[left], len(left), spared)


def of_candidates(
    stratum: Stratum, found: "CertifiedMembers", count: int, spared: Iterable[Fraction]
) -> Solution | None:
    """From the `count` members of a complete list that the criteria have left.

    Without criteria it is enough to give the MOST_WRITTEN_OUT with the lowest fingerprints. The
    result is None if their exact values are not found.
    """
    from darboux.tasks.methods.homogeneous.strata import continued

    if not count:
        return Solution([], frozenset(spared))
    system = stratum_system(stratum)
    most = MOST_WRITTEN_OUT if system.copies == 1 else _MOST_MERGED
    # The form stays implicit if it is too long, and neither `order2` nor `jordan` applies to it.
    if not stratum.criteria and count * system.copies > most:
        ring = lex_ring("u", *system.ideal.variables)
        blocks = {m: move(block, ring) for m, block in system.blocks.items()}
        implicit = Implicit(stratum, count, continued.sample(stratum, system, found))
        return Solution([NormalForm(stratum.model, system.ideal, blocks, implicit)])
    if len(found) != count or not (exact := continued.exact_points(stratum, system, found)):
        return None
    return Solution(_in_order(_point_form(stratum.model, system, p) for p in exact))


def _by_elimination(stratum: Stratum, engines: Engines) -> list[NormalForm]:
    system = stratum_system(stratum)
    basis = engines.groebner(system.ideal)
    parts = [basis] if points.is_finite(basis) else primes.minimal_primes(basis)
    forms: list[NormalForm] = []
    curves: list[Ideal] = []
    for part in sorted(parts, key=lambda ideal: (len(text := str(ideal.generators)), text)):
        if points.is_finite(part):
            for point in points.solve(part):
                if not all(map(point.satisfies, system.ideal.generators)):
                    raise EngineError(
                        "an engine's solution does not satisfy the equations of its stratum"
                    )
                forms.append(_point_form(stratum.model, system, point))
        elif not any(_are_rotations(system, part, curve) for curve in curves):
            curves.append(part)
    return forms + [_curve_form(stratum.model, system, curve) for curve in curves]


def _point_form(model: Model, system: StratumSystem, point: Point) -> NormalForm:
    unknowns = [v for v in system.weights if v not in system.darboux_unknowns]
    if system.copies > 1 or point.degree <= _SMALL_FIELD:
        coordinates = {v: c for v, c in point.coordinates().items() if v in unknowns}
        if system.copies > 1:
            coordinates = _rotation_invariants(
                coordinates, system.weights, point.minimal_polynomial
            )
        point = canonical_point(point.minimal_polynomial, coordinates)
    return NormalForm.at_point(model, system.blocks, point)


def _rotation_invariants(
    coordinates: Mapping[str, fmpq_poly], weights: Mapping[str, int], modulus: fmpq_poly
) -> dict[str, fmpq_poly]:
    """The rotation that makes a monomial of least positive weight in the coordinates equal to 1.

    The weights of the non-zero coordinates are all multiples of that weight, so the rotation
    needs no root, and all rotated copies of a point give the same values.
    """
    least, monomial = 0, fmpq_poly(1)
    for name in sorted(coordinates, key=weights.__getitem__):
        weight, value = weights[name], coordinates[name]
        if not value.is_zero() and (gcd := math.gcd(least, weight)) != least:
            own = pow(weight // gcd, -1, least // gcd) if least else 1
            old = (gcd - own * weight) // least if least else 0
            monomial = _power(monomial, old, modulus) * _power(value, own, modulus) % modulus
            least = gcd
    inverse = points.invert(monomial, modulus)
    return {v: c * inverse ** (weights[v] // least) % modulus for v, c in coordinates.items()}


def _power(value: fmpq_poly, exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    base = value if exponent >= 0 else points.invert(value, modulus)
    return base ** abs(exponent) % modulus


def _are_rotations(system: StratumSystem, first: Ideal, second: Ideal) -> bool:
    """Whether a root of unity turns a geometric component of one prime into one of the other."""
    size = primes.dimension(first)
    if system.copies == 1 or size != primes.dimension(second):
        return False
    inverses = [v for v in first.variables if v not in system.weights]
    ring = graded_ring("zeta", *first.variables)
    zeta = ring.gen(0)
    turn = {v: variable(ring, v) * zeta**weight for v, weight in system.weights.items()}
    turned = [substitute(p, turn, ring) for p in singular.groebner(second, inverses).generators]
    meet = singular.groebner(
        Ideal.of(ring.names(), [*first.generators, *turned, zeta**system.copies - 1])
    )
    return not meet.is_unit and primes.dimension(meet) == size


def _curve_form(model: Model, system: StratumSystem, prime: Ideal) -> NormalForm:
    """The D_λ divide a monic polynomial in the B_m, so eliminating them adds no limit points."""
    basis = singular.groebner(prime, system.darboux_unknowns)
    linear = {
        str(lead): lead - p / p.leading_coefficient()
        for p in basis.generators
        if p.total_degree() == 1
        for lead in [basis.ring.term(1, p.monomial(0))]
    }
    kept = [v for v in basis.variables if v not in linear]
    ring = lex_ring("u", *kept)
    blocks = {m: primitive(substitute(b, linear, ring)) for m, b in system.blocks.items()}
    relations = [p for p in basis.generators if p.total_degree() > 1]
    return NormalForm(model, Ideal.of(kept, relations), blocks)
