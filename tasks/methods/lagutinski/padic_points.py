"""The test at singular points, for a field that has too many to solve for.

A singular point modulo p whose linear part is invertible lifts to a p-adic one, by Hensel's lemma.
If the eigenvalues there are not p-adic numbers and their sum is not 0, neither is their ratio a
p-adic number. So it is irrational, and that is a proof. Values may be given to the parameters,
since a determinant Δn that vanishes for all of them vanishes for these.
"""

import itertools
import random
from collections.abc import Iterator

from flint import fmpz, nmod_poly

from darboux.tasks.algebra.polynomials import Poly, coefficients
from darboux.tasks.algebra.residues import Place, split_primes
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.lagutinski.answers import PadicPoint

_PRIMES_TO_TRY = 30  # modulo one prime, the singular points may not be rational


def witness(system: System) -> PadicPoint | None:
    """A singular point modulo a prime that rules out a rational integral. None proves nothing."""
    (a, b), (c, d) = system.vector_field.jacobian
    invariants, chance = (a + d, a * d - b * c), random.Random(0)
    small = (n for n in itertools.count(101, 2) if fmpz(n).is_prime())
    primes = split_primes(system.field, system.numerators, small)
    for first, *_ in itertools.islice(primes, _PRIMES_TO_TRY):
        p = first.prime
        place = first.with_images({name: chance.randrange(p) for name in system.parameters})
        for x, y in _singular_points(system, place):
            trace, determinant = map(place.with_images({"x0": x, "x1": y}), invariants)
            if trace and determinant and pow(trace**2 - 4 * determinant, p // 2, p) == p - 1:
                return PadicPoint(p, [x, y], trace, determinant)
    return None


def _singular_points(system: System, place: Place) -> Iterator[tuple[int, int]]:
    def by_powers_of_y(p: Poly) -> list[nmod_poly]:
        rows = (coefficients(part, "x0") for part in coefficients(p, "x1"))
        return list(map(place.univariate, rows))

    sides = list(map(by_powers_of_y, system.numerators))
    for x in range(place.prime):
        first, second = (nmod_poly([int(c(x)) for c in side], place.prime) for side in sides)
        if (common := first.gcd(second)).degree() > 0:
            yield from ((x, int(y)) for y, _ in common.roots())
