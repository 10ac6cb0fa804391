"""The members of a family that may have more integrals. This is step 5 of docs/proofs/search.md."""

from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.closed_forms import modular_integrals
from darboux.tasks.integrals.jets import local_integrals
from darboux.tasks.integrals.lifting import IntegralLifter
from darboux.tasks.integrals.prolongation import prolong
from darboux.tasks.integrals.rank_drops import BasePoint, TooLarge, base_points, jet_rank_drops
from darboux.tasks.integrals.special_stages import stage_rank_drops

_MOST_TERMS = 400  # of an ideal that is decomposed into primes; on longer ones that seldom ends
_ATTEMPTS = 3  # each at another base point, and to a higher order


class SpecialSearch:
    """That on one prime, for one degree in the momenta. It may raise `TooLarge`."""

    def __init__(self, hamiltonian: Hamiltonian, prime: Ideal, momenta: int) -> None:
        if (lifter := IntegralLifter.on(hamiltonian, prime)) is None:
            raise TooLarge
        self._potential, self._prime, self._momenta, self._lifter = (
            hamiltonian,
            prime,
            momenta,
            lifter,
        )

    def count(self) -> int:
        """How many integrals of this degree the general member seems to have."""
        lifter, momenta = self._lifter, self._momenta
        if lifter.exact.is_natural:
            return len(modular_integrals(lifter.sample, momenta))
        if (series := prolong(lifter.hamiltonian, self._prime, momenta)) is None:
            raise TooLarge
        return series.dimensions[momenta]

    def candidates(self, known: Sequence[Ideal], engines: Engines) -> list[Ideal]:
        """Smaller loci, off which no member has more local integrals than the general one.

        Those are left out on which V is not defined, and those inside the known ones.
        """
        prime, momenta = self._prime, self._momenta
        potential = self._potential.restricted(prime, joins_equal_roots=True)
        if not potential.varies_on(prime):
            return []
        if not potential.is_natural:
            drops = stage_rank_drops(self._lifter, momenta, engines)
            return loci.largest(part for part in drops if self._is_new(part, known))
        local = local_integrals(self._lifter.sample, momenta)
        degree = self._lifter.exact.polynomial_degree
        orders = local.order if degree is None else momenta + (momenta + 1) // 2 * degree
        points = base_points(potential, prime, is_polynomial=degree is not None)
        for attempt, point in zip(range(_ATTEMPTS), points, strict=False):
            ideals, nullity = jet_rank_drops(
                potential, prime, point, momenta, orders + 2 * attempt + 1, known
            )
            if nullity <= len(local.jets):
                found = list(self._components(point, ideals))
                if not any(loci.is_inside(prime, part) for part in found):
                    return loci.largest(part for part in found if self._is_new(part, known))
        raise TooLarge

    def _is_new(self, part: Ideal, known: Sequence[Ideal]) -> bool:
        is_defined = not any(loci.vanishes(p, part) for p in self._potential.divisors)
        return is_defined and not any(loci.is_inside(part, other) for other in known)

    def _components(self, point: BasePoint, drops: list[Ideal]) -> Iterator[Ideal]:
        """Those of the drops of the rank, and of the members that are singular at the point."""
        symbols = [name for name in point.ideal.variables if name not in self._prime.variables]
        pieces = [piece for ideal in drops for piece in singular.pieces(ideal)]
        pieces += [piece for ideal in point.blind for piece in singular.pieces(ideal, symbols)]
        for piece in {str(piece): piece for piece in pieces}.values():
            if sum(map(len, piece.generators)) > _MOST_TERMS:
                raise TooLarge
            yield from minimal_primes(piece) if piece.generators else [piece]
