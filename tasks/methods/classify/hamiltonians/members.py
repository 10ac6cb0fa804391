"""The branches of a potential on a piece, and the same motion with unit masses."""

from dataclasses import replace

from darboux.tasks.algebra import loci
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
from darboux.tasks.dynamics.hamiltonians import Hamiltonian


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
    common = hamiltonian.numerator.gcd(hamiltonian.denominator)
    divisors = [common, *(side for mass in hamiltonian.masses for side in mass)]
    return not any(loci.vanishes(p, piece) for p in divisors) and all(
        _may_be_finite(above, below, hamiltonian, zeros)
        for above, below in _quotients(hamiltonian)
        for zeros in loci.cut(
            hamiltonian.everywhere, collect(below, hamiltonian.coordinates).values(), engines
        )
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
    wider = loci.widened(piece, *reversed(member.root_names), *member.coordinates)
    return not member.roots or loci.is_prime(wider.plus(*member.relations))


def with_unit_masses(hamiltonian: Hamiltonian, engines: Engines) -> tuple[Hamiltonian, list[Ideal]]:
    """The potential after q_j → √(m_0/m_j)·q_j, and the pieces that hold all its members.

    A root that is not rational becomes a further parameter. Those come first, so the user's keep
    their order at the end of the list. The common mass that is left only scales the time.
    """
    if hamiltonian.has_unit_masses:
        return hamiltonian, [hamiltonian.everywhere]
    first, count = hamiltonian.masses[0], len(hamiltonian.parameters)
    ratios = [(first[0] * below, first[1] * above) for above, below in hamiltonian.masses]
    exact = [_rational_root(*ratio) for ratio in ratios]
    parameters = numbered("a", count + sum(root is None for root in exact))
    ring = hamiltonian.ring_for(
        hamiltonian.dimension, len(parameters), len(hamiltonian.roots), hamiltonian.field
    )
    shift = len(parameters) - count
    change = {
        name: variable(ring, f"a{j + shift}") for j, name in enumerate(hamiltonian.parameters)
    }
    added, equations = iter(parameters), []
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
    return scaled, [piece for piece in found if scaled.is_defined_on(piece)][:1]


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
