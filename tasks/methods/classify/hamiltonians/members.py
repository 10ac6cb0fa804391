"""The branches of a potential on a piece, and the same motion with unit masses."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import replace

from darboux.tasks.algebra import linear, loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    exact_root,
    lex_ring,
    move,
    numbered,
    product,
    substitute,
    used_variables,
    variable,
    without_content,
)
from darboux.tasks.dynamics.generators import Exponential
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.methods.classify.hamiltonians.parts import FIELD


def _quotients(hamiltonian: Hamiltonian) -> list[tuple[Poly, Poly]]:
    """V, and what stands under each of its roots."""
    radicands = ((root.above, root.below) for root in hamiltonian.roots)
    return [(hamiltonian.numerator, hamiltonian.denominator), *radicands]


def may_be_finite_on_a_branch(hamiltonian: Hamiltonian, piece: Ideal, engines: Engines) -> bool:
    """For a piece on which V is not defined. False proves that no branch of a member is.

    A denominator is a product over all branches: 1/(1 + √(1 + a·x)) is (√(1 + a·x) - 1)/(a·x),
    and is finite at a = 0 with the positive root. A formula that is defined at a member is defined
    near it, so it suffices to look at the general members of the sets where a denominator is 0.
    """
    common, everywhere = hamiltonian.numerator.gcd(hamiltonian.denominator), hamiltonian.everywhere
    divisors = [common, *(side for mass in hamiltonian.masses for side in mass)]
    return not any(loci.vanishes(p, piece) for p in divisors) and all(
        _may_be_finite(above, below, hamiltonian, zeros)
        for above, below in _quotients(hamiltonian)
        for zeros in loci.cut(everywhere, loci.conditions(below, everywhere.variables), engines)
        if loci.is_inside(piece, zeros)
    )


def _may_be_finite(above: Poly, below: Poly, hamiltonian: Hamiltonian, piece: Ideal) -> bool:
    """The values of above/below on all branches are the zeros z of one polynomial without roots.

    If it is a constant other than 0 on the piece, all its zeros are infinite there.
    """
    if not set(used_variables(above)) & set(hamiltonian.root_names):
        return False
    ring = lex_ring("z", *hamiltonian.ring.names())
    equation = move(below, ring) * ring.gen(0) - move(above, ring)
    for name, relation in zip(
        hamiltonian.root_names[::-1], hamiltonian.relations[::-1], strict=True
    ):
        if name in used_variables(equation):
            equation = equation.resultant(move(relation, ring), name)
    constant, *others = coefficients(without_content(equation, "z"), "z")
    return loci.vanishes(constant, piece) or not all(loci.vanishes(c, piece) for c in others)


def has_one_branch(hamiltonian: Hamiltonian, piece: Ideal) -> bool:
    """True proves that the roots have an irreducible set of values over the piece."""
    member = hamiltonian.restricted(piece)
    names = (*reversed(member.root_names), *member.exponential_names, *member.coordinates)
    wider = loci.widened(piece, *names)
    return not member.roots or loci.is_prime(wider.plus(*member.relations))


def held_variables(member: Hamiltonian) -> set[str]:
    """Those in H and under its roots, but not those in its exponents."""
    held = (member.numerator, member.denominator, *(r.radicand for _, r in member.held_roots()))
    return {name for p in held for name in used_variables(p)}


def held_exponentials(member: Hamiltonian) -> dict[str, Exponential]:
    """By their names."""
    held, pairs = (
        held_variables(member),
        zip(member.exponential_names, member.exponentials, strict=True),
    )
    return {name: exponential for name, exponential in pairs if name in held}


def _independent_exponents(member: Hamiltonian, piece: Ideal) -> list[Poly] | None:
    """Where none of these vanishes, the exponents are independent over Q. None if unknown."""
    exponents = [e.exponent for e in held_exponentials(member).values()]
    if any(set(used_variables(p)) & set(member.parameters) for p in exponents):
        return pivots(exponents, piece)
    is_free = linear.rank([p.to_dict() for p in exponents], linear.RATIONALS) == len(exponents)
    return [] if is_free else None


def pivots(functions: Iterable[Poly], piece: Ideal) -> list[Poly] | None:
    """Where none of these vanishes, some polynomials are independent over C. None if never."""
    rest, found = [loci.reduced(p, piece) for p in functions], []
    while rest:
        if not (p := rest.pop()):
            return None
        names = [name for name in p.context().names() if name not in piece.variables]
        monomial, pivot = min(collect(p, names).items(), key=lambda term: term[1].total_degree())
        rest = [
            loci.reduced(q * pivot - p * collect(q, names).get(monomial, 0), piece) for q in rest
        ]
        found.append(pivot)
    return found


def where_zero(functions: Iterable[Poly], piece: Ideal, engines: Engines) -> list[Ideal]:
    """The members at which one of some polynomials vanishes on all of phase space."""
    systems = (loci.conditions(p, piece.variables) for p in functions)
    return loci.largest(part for system in systems for part in loci.cut(piece, system, engines))


def lost_members(
    hamiltonian: Hamiltonian, piece: Ideal, needed: Iterable[Poly], engines: Engines
) -> list[Ideal] | None:
    """Those at which one of `needed` or a denominator vanishes, or the exponents are dependent.

    None if they may not lie on finitely many smaller pieces.
    """
    minors = _independent_exponents(hamiltonian.restricted(piece), piece)
    if minors is None:
        return None
    return where_zero([*needed, *minors, *hamiltonian.divisors], piece, engines)


def with_unit_masses(
    hamiltonian: Hamiltonian, engines: Engines, piece: Ideal | None = None
) -> tuple[Hamiltonian, list[Ideal]]:
    """The potential after q_j → √(m_0/m_j)·q_j, and the pieces that cover one, or all its members.

    A root that is not rational becomes a further parameter. Those come first, so the user's keep
    their order at the end of the list. The common mass that is left only scales the time.
    """
    piece = piece or hamiltonian.everywhere
    if hamiltonian.has_unit_masses:
        return hamiltonian, [piece]
    first, count = hamiltonian.masses[0], len(hamiltonian.parameters)
    ratios = [(first[0] * below, first[1] * above) for above, below in hamiltonian.masses]
    exact = [_rational_root(*ratio) for ratio in ratios]
    parameters = numbered("a", count + sum(root is None for root in exact))
    ring = hamiltonian.ring_for(
        hamiltonian.dimension, len(parameters), len(hamiltonian.roots), hamiltonian.field
    )
    if FIELD in hamiltonian.ring.names():
        ring = lex_ring(*ring.names(), FIELD)
    shift = len(parameters) - count
    change = {
        name: variable(ring, f"a{j + shift}") for j, name in enumerate(hamiltonian.parameters)
    }
    added, equations = iter(parameters), [substitute(p, change, ring) for p in piece.generators]
    for name, root, (above, below) in zip(hamiltonian.coordinates, exact, ratios, strict=True):
        scale = variable(ring, next(added)) if root is None else move(root, ring)
        equations.append(
            scale**2 * substitute(below, change, ring) - substitute(above, change, ring)
        )
        change[name] = scale * variable(ring, name)
    scaled = hamiltonian.mapped(lambda p: substitute(p, change, ring))
    # The masses stay as a common factor, which keeps the members without them undefined.
    guard, one = product((side for mass in scaled.masses for side in mass), ring), ring.constant(1)
    scaled = replace(
        scaled,
        parameters=parameters,
        numerator=scaled.numerator * guard,
        denominator=scaled.denominator * guard,
        masses=((one, one),) * hamiltonian.dimension,
    )
    found = loci.cut(scaled.everywhere, equations, engines)
    # The components differ by signs of the roots, and so by reflections: one stands for all.
    return scaled, [cover for cover in found if scaled.is_defined_on(cover)][:1]


def names_with_scales(
    own: Hamiltonian, wider: Hamiltonian, names: Mapping[str, str]
) -> dict[str, str]:
    """The user's names after `with_unit_masses`, with new ones for the roots that it adds."""
    unused = (name for j in itertools.count(1) if (name := f"scale{j}") not in names.values())
    added = itertools.islice(unused, len(wider.parameters) - len(own.parameters))
    shown = [*added, *(names[a] for a in own.parameters)]
    return {**names, **dict(zip(wider.parameters, shown, strict=True))}


def in_own_parameters(hamiltonian: Hamiltonian, piece: Ideal, engines: Engines) -> Ideal:
    """A piece of `with_unit_masses`, as one of the potential itself."""
    own = hamiltonian.everywhere
    if piece.variables == own.variables:
        return piece
    kept = piece.variables[len(piece.variables) - len(own.variables) :]
    shadow = loci.projected(piece, kept, engines)
    return Ideal.of(own.variables, (own.ring.from_dict(p.to_dict()) for p in shadow.generators))


def _rational_root(above: Poly, below: Poly) -> Poly | None:
    quotient, rest = divmod(above, below)
    return exact_root(quotient, 2) if rest.is_zero() and quotient.is_constant() else None
