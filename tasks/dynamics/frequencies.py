"""The same Hamiltonian in as few exponentials as it needs, and in their square roots.

On a locus, exponents may vanish or depend on each other. The new ones are independent over Q, so
their exponentials are algebraically independent, and a polynomial in them vanishes only if it is 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq_mat, fmpz_mat

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Monomial, Poly, collect, content, move, numbered
from darboux.tasks.dynamics.generators import Exponential, Root
from darboux.tasks.dynamics.hamiltonians import Hamiltonian

_Term = tuple[Poly, Monomial, Poly]  # an exponent, the powers of the roots, and a coefficient


def in_half_angles(hamiltonian: Hamiltonian, locus: Ideal) -> Hamiltonian | None:
    """H, restricted to the locus, holds only even powers of the new exponentials.

    None if the general member is not defined, as 1/(exp(a·x) - 1) is not at a = 0.
    """
    old = hamiltonian.restricted(locus)
    quotients = list(_quotients(old))
    forms = {str(u): u for sides in quotients for side in sides for u, _, _ in side}
    basis, places = _lattice(list(forms.values()))
    powers = dict(zip(forms, places, strict=True))
    count, zero = len(basis), old.ring.constant(0)
    ring = old.ring_for(old.dimension, len(old.parameters), len(old.roots), old.field, count)
    names = (*old.root_names, *numbered("e", count))
    cleared: list[list[int]] = []  # the powers by which each root's symbol is now multiplied

    def exponents(u: Poly, roots: Monomial) -> list[int]:
        shifts = list(zip(roots, cleared, strict=False))
        return [2 * k - sum(e * c[j] for e, c in shifts) for j, k in enumerate(powers[str(u)])]

    def monomial(own: Sequence[int]) -> Poly:
        given = dict(zip(names, own, strict=True))
        return ring.term(1, [given.get(name, 0) for name in ring.names()])

    values = []
    for sides in quotients:
        terms = [[(exponents(u, roots), roots, c) for u, roots, c in side] for side in sides]
        lift = [-min(own[j] for side in terms for own, _, _ in side) for j in range(count)]
        above, below = (
            sum(
                (move(c, ring) * monomial([*r, *map(int.__add__, e, lift)]) for e, r, c in side),
                move(zero, ring),
            )
            for side in terms
        )
        if below.is_zero():
            return None
        values.append((above, below))
        cleared.append(lift)
    *radicands, (above, below) = values
    roots = tuple(
        Root(*sides, root.index) for sides, root in zip(radicands, old.roots, strict=True)
    )
    halves = tuple(Exponential(move(u / 2, ring)) for u in basis)
    new = replace(old, roots=roots, numerator=above, denominator=below, exponentials=halves)
    return new.restricted(locus, joins_equal_roots=True)


def _quotients(hamiltonian: Hamiltonian) -> Iterator[list[list[_Term]]]:
    """The radicands, and then H. Both sides of each are divided by one exponential of the lower."""
    count, zero = len(hamiltonian.roots), hamiltonian.ring.constant(0)
    names = (*hamiltonian.root_names, *hamiltonian.exponential_names)
    # A root's symbol holds its denominator as a factor, and so that exponential too.
    rates = [zero] * count + [function.exponent for function in hamiltonian.exponentials]
    pairs = [(root.above, root.below) for root in hamiltonian.roots]
    for j, pair in enumerate([*pairs, (hamiltonian.numerator, hamiltonian.denominator)]):
        sides = [
            [(sum(map(Poly.__mul__, rates, m), zero), m[:count], c) for m, c in terms.items()]
            for terms in (collect(p, names) for p in pair)
        ]
        base = sides[1][0][0] if sides[1] else zero
        yield [[(u - base, roots, c) for u, roots, c in side] for side in sides]
        if j < count:
            rates[j] = base


def _lattice(forms: Sequence[Poly]) -> tuple[list[Poly], list[list[int]]]:
    """A basis of the whole combinations of some forms, and their coordinates, which are small."""
    monomials, scale = sorted({m for u in forms for m in u.monoms()}), content(*forms)
    if not monomials:
        return [], [[] for _ in forms]
    points = fmpz_mat([[(u[m] / scale).p for m in monomials] for u in forms])
    basis = fmpq_mat([row for row in points.hnf().tolist() if any(row)])
    places = (basis * basis.transpose()).solve(basis * fmpq_mat(points.transpose()))
    short = fmpq_mat(places.numer_denom()[0].lll())
    rows = (short * short.transpose()).solve(short * fmpq_mat(points)).tolist()
    ring = forms[0].context()
    vectors = [ring.from_dict(dict(zip(monomials, row, strict=True))) * scale for row in rows]
    return vectors, [[int(c) for c in row] for row in short.transpose().tolist()]
