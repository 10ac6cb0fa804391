"""The walk down to the primes that have more integrals. This is step 5 of docs/proofs/search.md."""

from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import loci, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.integrals.closed_forms import modular_integrals
from darboux.tasks.integrals.jets import local_integrals
from darboux.tasks.integrals.lifting import IntegralLifter
from darboux.tasks.integrals.rank_drops import (
    BasePoint,
    TooLarge,
    base_points,
    rank_drops,
)

_MOST_PRIMES = 40  # that are examined with symbols, for each degree
_MOST_TERMS = 400  # of an ideal that is decomposed into primes
_ATTEMPTS = 3  # each at another base point, and to a higher order


class SpecialSearch:
    """Collects in `found` the primes that have more integrals than the one that it starts from."""

    def __init__(self, potential: GeneralPotential, known: Sequence[Ideal]) -> None:
        self._potential = potential
        self._pieces: dict[str, list[Ideal]] = {}
        self.found = list(known)

    def run(self, prime: Ideal, momenta: int) -> bool:
        """Search one degree, and say whether its equations were small enough to finish."""
        try:
            general = len(modular_integrals(self._lifter(prime).sample, momenta))
            waiting, seen = [prime], [prime]
            for _ in range(_MOST_PRIMES):
                for special in self._candidates(waiting.pop(0), momenta):
                    if special in seen or not self._is_new(special):
                        continue
                    seen.append(special)
                    count = len(modular_integrals(self._lifter(special).sample, momenta))
                    (self.found if count > general else waiting).append(special)
                if not (waiting := list(filter(self._is_new, waiting))):
                    return True
        except TooLarge:
            pass
        return False

    def _lifter(self, prime: Ideal) -> IntegralLifter:
        if (lifter := IntegralLifter.on(self._potential, prime)) is None:
            raise TooLarge
        return lifter

    def _is_new(self, prime: Ideal) -> bool:
        """Whether V is defined at its general member, and that lies on no prime that was found."""
        is_defined = not any(loci.vanishes(p, prime) for p in self._potential.divisors)
        return is_defined and not any(loci.is_inside(prime, known) for known in self.found)

    def _candidates(self, prime: Ideal, momenta: int) -> list[Ideal]:
        """Larger primes, off which no member has more local integrals than the general one."""
        potential = self._potential.restricted(prime, joins_equal_roots=True)
        if not potential.varies_on(prime):
            return []
        lifter = self._lifter(prime)
        local, degree = local_integrals(lifter.sample, momenta), lifter.exact.polynomial_degree
        orders = local.order if degree is None else momenta + (momenta + 1) // 2 * degree
        for attempt, point in zip(range(_ATTEMPTS), base_points(potential, prime), strict=False):
            drops, nullity = rank_drops(
                potential, prime, point, momenta, orders + 2 * attempt + 1, self.found
            )
            if nullity <= len(local.jets):
                candidates = list(self._components(prime, point, drops))
                if prime not in candidates:
                    return sorted(candidates, key=lambda p: (len(p.generators), str(p.generators)))
        raise TooLarge

    def _components(self, prime: Ideal, point: BasePoint, drops: list[Ideal]) -> Iterator[Ideal]:
        """Those of the drops of the rank, and of the members that are singular at the point."""
        symbols = [name for name in point.ideal.variables if name not in prime.variables]
        pieces: list[Ideal] = []
        for ideal, unknowns in [*((i, []) for i in drops), *((i, symbols) for i in point.blind)]:
            if (key := str(ideal)) not in self._pieces:
                self._pieces[key] = singular.pieces(ideal, unknowns)
            pieces += [p for p in self._pieces[key] if p not in pieces]
        for piece in pieces:
            if sum(map(len, piece.generators)) > _MOST_TERMS:
                raise TooLarge
            yield from minimal_primes(piece) if piece.generators else [piece]
