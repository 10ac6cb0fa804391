"""The integral of a case, in the user's own names. This is step 2 of docs/proofs/families.md."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.core.data import Data, Formula, changed
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.separation import Separation
from darboux.tasks.methods.classify.ansatz import solutions, trials
from darboux.tasks.methods.classify.cases import IntegralShape
from darboux.tasks.methods.classify.families import CartesianFamily, coefficients_of
from darboux.tasks.methods.classify.quotients import Divided
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE, Pair, normalised
from darboux.tasks.methods.homogeneous.settling.short_integrals import (
    in_each_frame,
    written_by_degree,
)

_MOST_TO_COMPARE = 3  # of the solutions with the fewest terms, so many are written out


class CaseIntegral(Data, frozen=True):
    """A second first integral of the general member of a case."""

    formula: Formula
    shape: IntegralShape
    may_degenerate: bool  # whether at some member its leading terms vanish, or it has a pole
    separation: str | None = None  # the coordinates in which the motion separates


def integral_on(
    family: CartesianFamily,
    prime: Ideal,
    shapes: Sequence[IntegralShape],
    spelling: Mapping[str, str],
) -> CaseIntegral:
    """The shortest that is found, of the first of these shapes that has one. One of them must.

    `spelling` has the user's names for x, y, px, py and the parameters.
    """
    members = family.restricted(prime)
    # A long ansatz over a denominator that cancels only modulo the prime is far too large.
    if max(shapes).momenta > 2 and (quotient := Divided.of(members, prime)):
        names = radical_names(family.field) | dict(spelling)
        there = integral_on(
            quotient.general, quotient.image(), shapes, names | quotient.formulas(names)
        )
        has_pole = not quotient.lead.is_constant()
        return changed(there, may_degenerate=there.may_degenerate or has_pole)
    for shape in shapes:
        if found := sorted(_integrals(members, prime, shape), key=len)[:_MOST_TO_COMPARE]:
            options = ((_formula(members, terms, shape, spelling), terms) for terms in found)
            text, terms = min(options, key=lambda option: (len(option[0]), option[0]))
            _confirm(members, prime, terms, shape)
            leading = _part(terms, shape.momenta)
            where = _separation(members, prime, leading, shape, spelling)
            return CaseIntegral(text, shape, _vanishes_somewhere(family, prime, leading), where)
    raise DarbouxError("an integrable case has no integral: this is a fault of Darboux")


def _separation(
    family: CartesianFamily,
    prime: Ideal,
    leading: Poly,
    shape: IntegralShape,
    spelling: Mapping[str, str],
) -> str | None:
    if family.isotropic:
        return "polar coordinates" if shape.momenta == shape.positions <= 2 else None
    reduce = functools.partial(family.reduced, prime=prime)
    names, masses = radical_names(family.field) | dict(spelling), [family.ring.constant(1)] * 2
    separation = Separation(PHASE, masses, reduce, family.field, names)
    return separation.coordinates(reduce(leading), shape.momenta)


def _integrals(family: CartesianFamily, prime: Ideal, shape: IntegralShape) -> Iterator[Poly]:
    """The sums of the N_e whose leading terms are not zero, without their common factors."""
    holds_energy = shape.momenta % 2 == 0 and shape.positions == 0 and not family.isotropic
    for without_py in (False, True) if holds_energy else (False,):
        for terms in solutions(family, prime, trials(family, prime, shape, without_py)):
            if not _part(terms, shape.momenta).is_zero():
                yield terms / functools.reduce(Poly.gcd, coefficients_of(terms))


def _part(terms: Poly, momenta: int) -> Poly:
    """The terms of one degree in the momenta."""
    return terms.context().from_dict({m: c for m, c in terms.terms() if m[0] + m[1] == momenta})


def _numerator(family: CartesianFamily, terms: Poly, shape: IntegralShape) -> Poly:
    """That of J = Σ N_e/W^e, over the highest power of W."""
    total = 0 * terms
    for momenta in range(shape.momenta, -1, -2):
        total = total * family.below + _part(terms, momenta)
    return total


def _confirm(family: CartesianFamily, prime: Ideal, terms: Poly, shape: IntegralShape) -> None:
    """Expand the bracket of J with H modulo the prime, since J came from an outside program."""
    above, below = family.reduced(_numerator(family, terms, shape), prime), family.below
    free = below * family.drift(above) - shape.momenta // 2 * above * family.drift(below)
    if not family.reduced(below * free - family.push(above), prime).is_zero():
        raise DarbouxError("an integral was found but not confirmed: this is a fault of Darboux")


def _vanishes_somewhere(family: CartesianFamily, prime: Ideal, leading: Poly) -> bool:
    """Whether the leading terms are zero at a member of the case where V is defined."""
    zeros = prime.plus(*coefficients_of(leading))
    return not zeros.is_unit and any(
        not singular.groebner(inverting(zeros, move(c, zeros.ring))[0]).is_unit
        for c in coefficients_of(family.below)
    )


def _formula(
    family: CartesianFamily, terms: Poly, shape: IntegralShape, spelling: Mapping[str, str]
) -> str:
    """In the Cartesian coordinates, or in x ± iy if V holds i and that is shorter."""
    field, unit = adjoin_i(family.field) if family.isotropic else (family.field, None)
    ring = field.ring(*PHASE, *family.parameters)
    energy = family.kinetic_energy * family.below + family.above
    parts = (energy, _numerator(family, terms, shape), family.below)
    energy, integral, below = (field.reduce(move(p, ring)) for p in parts)
    pair = Pair(field, energy, integral, below, shape.momenta // 2)
    if unit is not None:
        (px, py, x, y), i = ring.gens()[:4], move(unit, ring)
        pair = pair.substituted(
            {"px": (px - i * py) / 2, "py": (px + i * py) / 2, "x": x + i * y, "y": x - i * y}
        )
    frames = in_each_frame(pair, radical_names(field) | dict(spelling))
    return min((_written(pair, names) for pair, names in frames), key=len)


def _written(pair: Pair, names: Mapping[str, str]) -> str:
    """A multiple of J whose numerator and denominator each have no constant factor."""
    below = normalised(replace(pair, integral=pair.below)).integral
    above = normalised(pair, lambda m: (m[0] + m[1], m)).integral
    return written_by_degree(above, pair.field.power(below, pair.depth), names)
