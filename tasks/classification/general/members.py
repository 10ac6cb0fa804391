"""The potential on a piece of the parameters, and the same motion with unit masses."""

import math
from collections.abc import Callable
from dataclasses import replace

from flint import fmpq

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    constant_value,
    numbered,
    product,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.classification.general import pieces
from darboux.tasks.systems.general import GeneralPotential, Root


def everywhere(potential: GeneralPotential) -> Ideal:
    """All values of the parameters. Every piece has these variables."""
    field = potential.field
    return Ideal.of((*potential.parameters, *field.names), field.relations)


def is_defined(potential: GeneralPotential, piece: Ideal) -> bool:
    """Whether the general member of a piece has a potential, and masses other than 0 and ∞."""
    divisors = [potential.denominator, *(side for mass in potential.masses for side in mass)]
    return not any(pieces.vanishes(p, piece) for p in divisors)


def may_be_finite_on_a_branch(potential: GeneralPotential, piece: Ideal) -> bool:
    """For a piece on which V is not defined. False proves that no branch of a member is.

    The denominator is a product over all branches: 1/(1 + √(1 + a·x)) is (√(1 + a·x) - 1)/(a·x).
    Where that vanishes and a branch is finite, the numerator vanishes on that branch.
    """
    common = potential.numerator.gcd(potential.denominator)
    divisors = [common, *(side for mass in potential.masses for side in mass)]
    if not potential.roots or any(pieces.vanishes(p, piece) for p in divisors):
        return False
    norm = pieces.reduced(potential.numerator, piece)
    for name, root in reversed(list(zip(potential.root_names, potential.roots, strict=True))):
        if name in used_variables(norm):
            relation = variable(potential.ring, name) ** root.index - root.radicand
            norm = pieces.reduced(norm.resultant(pieces.reduced(relation, piece), name), piece)
    return norm.is_zero()


def has_one_branch(potential: GeneralPotential, piece: Ideal) -> bool:
    """True proves that the roots have an irreducible set of values over the piece."""
    member = restricted(potential, piece)
    wider = pieces.widened(piece, *reversed(member.root_names), *member.coordinates)
    zeros = [
        variable(member.ring, s)
        for s, r in zip(member.root_names, member.roots, strict=True)
        if not r.radicand
    ]
    return not member.roots or pieces.is_prime(wider.plus(*member.relations, *zeros))


def mapped(potential: GeneralPotential, change: Callable[[Poly], Poly]) -> GeneralPotential:
    """With a change of variables in each of its polynomials. Nothing is cancelled."""
    one = change(potential.ring.constant(1))
    return replace(
        potential,
        roots=tuple(Root(change(root.radicand), one, root.index) for root in potential.roots),
        numerator=change(potential.numerator),
        denominator=change(potential.denominator),
        masses=tuple((change(above), change(below)) for above, below in potential.masses),
    )


def restricted(potential: GeneralPotential, piece: Ideal) -> GeneralPotential:
    """The same members, with no coefficient that vanishes on the piece."""
    simple = mapped(potential, lambda p: pieces.reduced(p, piece))
    for j, name in enumerate(simple.root_names):
        if simple.roots[j].radicand.is_zero():
            simple = mapped(simple, lambda p, name=name: p.subs({name: 0}))  # type: ignore[misc]
    common = simple.numerator.gcd(simple.denominator)
    above, below = (
        pieces.reduced(p / common, piece) for p in (simple.numerator, simple.denominator)
    )
    return replace(simple, numerator=above, denominator=below)


def with_unit_masses(
    potential: GeneralPotential, engines: Engines
) -> tuple[GeneralPotential, list[Ideal]]:
    """The potential after q_j → √(m_0/m_j)·q_j, and the pieces that hold all its members.

    A root that is not rational becomes a further parameter. Those come first, so the user's keep
    their order at the end of the list. The common mass that is left only scales the time.
    """
    if potential.has_unit_masses:
        return potential, [everywhere(potential)]
    first, count = potential.masses[0], len(potential.parameters)
    ratios = [(first[0] * below, first[1] * above) for above, below in potential.masses]
    exact = [_rational_root(*ratio) for ratio in ratios]
    parameters = numbered("a", count + sum(root is None for root in exact))
    ring = potential.ring_for(
        potential.dimension, len(parameters), len(potential.roots), potential.field
    )
    shift = len(parameters) - count
    change = {name: variable(ring, f"a{j + shift}") for j, name in enumerate(potential.parameters)}
    added, equations = iter(parameters), []
    for name, root, (above, below) in zip(potential.coordinates, exact, ratios, strict=True):
        scale = variable(ring, next(added)) if root is None else ring.constant(root)
        equations.append(
            scale**2 * substitute(below, change, ring) - substitute(above, change, ring)
        )
        change[name] = scale * variable(ring, name)
    scaled = mapped(potential, lambda p: substitute(p, change, ring))
    # The masses stay as a common factor, which keeps the members without them undefined.
    guard, one = product((side for mass in scaled.masses for side in mass), ring), ring.constant(1)
    scaled = replace(
        scaled,
        parameters=parameters,
        numerator=scaled.numerator * guard,
        denominator=scaled.denominator * guard,
        masses=((one, one),) * potential.dimension,
    )
    found = pieces.cut(everywhere(scaled), equations, engines)
    # The components differ by signs of the roots, and so by reflections: one stands for all.
    return scaled, [piece for piece in found if is_defined(scaled, piece)][:1]


def in_own_parameters(potential: GeneralPotential, piece: Ideal, engines: Engines) -> Ideal:
    """A piece of `with_unit_masses`, as one of the potential itself."""
    own = everywhere(potential)
    if piece.variables == own.variables:
        return piece
    kept = piece.variables[len(piece.variables) - len(own.variables) :]
    shadow = pieces.projected(piece, kept, engines)
    return Ideal.of(own.variables, (own.ring.from_dict(p.to_dict()) for p in shadow.generators))


def _rational_root(above: Poly, below: Poly) -> fmpq | None:
    quotient, rest = divmod(above, below)
    if not (rest.is_zero() and quotient.is_constant()):
        return None
    square = constant_value(quotient)
    root = fmpq(math.isqrt(abs(int(square.p))), math.isqrt(int(square.q)))
    return root if root**2 == square else None
