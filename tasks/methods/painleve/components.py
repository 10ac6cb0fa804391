"""The components of equations for general parameters, without the work for special ones."""

import random
from collections.abc import Sequence

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import is_inside
from darboux.tasks.algebra.polynomials import (
    Poly,
    distinct_factors,
    leading_term,
    product,
    used_variables,
    variable,
)
from darboux.tasks.algebra.primes import (
    ALGORITHMS,
    certify_prime,
    inverting,
    minimal_among,
    minimal_primes,
)

# Of the Gröbner basis of a balance. Those of tops with up to four parameters have at most 204
# terms, and take seconds. With five and six they have 320 and 578, and no end was seen.
_MOST_TERMS = 250
_FEW_PARAMETERS = 2  # with no more than these, no balance is too large


class ComponentFinder:
    """Sets aside the components that only special parameters have, and those that are too large."""

    def __init__(self, parameters: Sequence[str], engines: Engines) -> None:
        self.parameters, self._has_many = parameters, len(parameters) > _FEW_PARAMETERS
        # What is too large depends on how the equations are split, so Singular alone does that.
        self._engines = Engines(proof=True) if self._has_many else engines
        self.has_set_aside = False
        # The pieces of each set of equations, with those that only special parameters have.
        self.solved: list[list[Ideal]] = []
        # Equations whose solutions were projected, each with the unknowns that were eliminated.
        self.projected: list[tuple[Ideal, list[str]]] = []

    def components(
        self, ideal: Ideal, units: Sequence[str], drop: Sequence[str] = ()
    ) -> list[Ideal]:
        """Those on which none of the `units` vanishes, once some unknowns are eliminated."""
        ideal, inverses = inverting(ideal, *(variable(ideal.ring, name) for name in units))
        if drop:
            self.projected.append((ideal, [*inverses, *drop]))
        self.solved.append(pieces := self._engines.pieces(ideal, [*inverses, *drop]))
        return self._of_pieces(pieces)

    def _of_pieces(self, pieces: Sequence[Ideal]) -> list[Ideal]:
        """Ideals that give the minimal primes once the parameters are taken as a field.

        A finite set is irreducible over that field if it is so at one value of the parameters to
        which its Gröbner basis specialises. That spares it the prime decomposition.
        """
        chance = random.Random(0)
        values: dict[str | int, int] = {a: chance.randint(10**3, 10**6) for a in self.parameters}
        certain: list[tuple[Ideal, Ideal]] = []  # each with its fibre
        primes: list[Ideal] = []
        large: list[Ideal] = []
        for piece in pieces:
            if (basis := self._over_parameters(piece)) is None:
                continue
            if self._has_many and sum(map(len, piece.generators)) > _MOST_TERMS:
                large.append(piece)
            elif fibre := self._irreducible_fibre(piece, basis, values):
                certain.append((piece, fibre))
            else:
                primes += self._general_primes(piece, basis)
        self.has_set_aside |= bool(large)
        every = [*(piece for piece, _ in certain), *primes, *large]
        specialised = (
            Ideal.of(self._unknowns(p), (q.subs(values) for q in p.generators)) for p in every
        )
        if any(
            is_inside(fibre, other)
            for j, other in enumerate(specialised)
            for piece, fibre in certain
            if piece is not every[j]
        ):
            primes += [prime for piece, _ in certain for prime in minimal_primes(piece)]
            certain = []
        # A member of a family that is set aside would look isolated, and so fail the test.
        primes = [p for p in primes if not any(is_inside(p, piece) for piece in large)]
        found = [*(piece for piece, _ in certain), *(primes[j] for j in minimal_among(primes))]
        return sorted(found, key=lambda p: str(p.generators))

    def _unknowns(self, piece: Ideal) -> list[str]:
        return [name for name in piece.variables if name not in self.parameters]

    def _over_parameters(self, piece: Ideal) -> Sequence[Poly] | None:
        """A Gröbner basis over their field. None if general values have no solution."""
        own, basis = set(self.parameters), piece.generators
        used = [set(used_variables(p)) for p in basis]
        if any(names & own for names in used) and not any(names <= own for names in used):
            basis = tuple(singular.in_blocks(piece, self._unknowns(piece), self.parameters))
        return None if any(set(used_variables(p)) <= own for p in basis) else basis

    def _general_primes(self, piece: Ideal, basis: Sequence[Poly]) -> list[Ideal]:
        """Components that only special values have can make a decomposition endless. They lie
        where a leading coefficient of the basis vanishes, and are removed first. What is left is
        mostly prime, and that is far quicker to prove than to find by a decomposition."""
        leading = (leading_term(p, self._unknowns(piece))[1] for p in basis)
        if factors := distinct_factors(leading):
            piece = singular.groebner(*inverting(piece, product(factors, piece.ring)))
        if factors and certify_prime(piece):
            return [piece]
        # Characteristic sets split these equations in a second, where the usual way may not end.
        return minimal_primes(piece, ALGORITHMS[::-1])

    def _irreducible_fibre(
        self, piece: Ideal, basis: Sequence[Poly], values: dict[str | int, int]
    ) -> Ideal | None:
        unknowns = self._unknowns(piece)
        if not self.parameters or not all(leading_term(p, unknowns)[1].subs(values) for p in basis):
            return None
        fibre = Ideal.of(unknowns, (p.subs(values) for p in basis))
        if not points.is_finite(fibre):
            return None
        size = len(points.staircase(fibre))
        return fibre if size == 1 or [p.degree for p in points.solve(fibre)] == [size] else None
