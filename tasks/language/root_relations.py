"""Whether a root is taken of a power, as in sqrt(x^2), and so hides a choice of sign.

Such a radicand is c·h^l, for a prime l that divides the index, a number c and a polynomial h.
Modulo a prime, its l-th power residue is then the same at all points. So two points with different
residues show that it is no power.
"""

import contextlib
import math
import random
from collections.abc import Iterator, Mapping
from itertools import count, islice

from flint import fmpz
from flint.utils.flint_exceptions import DomainError

from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.algebra.residues import Place, places, random_primes, seed_of
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.generators import Root
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.limits import current_budget

_POINTS = 40  # an independent root shows one residue at so many with a chance of 2^-39
_MOST_TERMS = 20  # of a radicand for which a simpler formula is sought


def first_root_of_power(potential: Hamiltonian) -> int | None:
    """The number of the first such root. Those that hold other roots are not examined."""
    if not potential.roots:
        return None
    chance, place = random.Random(0), _place(potential)
    free = (*potential.exponential_names, *potential.coordinates, *potential.parameters)
    points = (place.with_images({v: chance.randrange(place.prime) for v in free}) for _ in count())
    for j, root in enumerate(potential.roots):
        if set(used_variables(root.above)) & set(potential.root_names):
            continue
        residues: dict[int, set[int]] = {int(f): set() for f, _ in fmpz(root.index).factor()}
        values = (_radicand_at(root, point) for point in points)
        for value in islice(filter(None, values), _POINTS):
            for factor, seen in residues.items():
                seen.add(pow(value, (place.prime - 1) // factor, place.prime))
            if all(len(seen) > 1 for seen in residues.values()):
                break
        else:
            return j
    return None


def simplified_root(potential: Hamiltonian, j: int, spelling: Mapping[str, str]) -> str | None:
    """What a square root of a square is, up to its sign, if that is easily found."""
    root = potential.roots[j]
    if root.index == 2 and len(root.radicand) <= _MOST_TERMS:
        with contextlib.suppress(DomainError, ValueError):
            value = formula(root.radicand.sqrt(), spelling)
            value = value if len(root.radicand) == 1 else f"({value})"
            return readable(f"{spelling[potential.root_names[j]]} is ±{value}")
    return None


def _place(potential: Hamiltonian) -> Place:
    """Values for the radicals, modulo a prime with all the roots of unity that are needed."""
    order = 2 * math.lcm(*(root.index for root in potential.roots))
    sides = [p for root in potential.roots for p in (root.above, root.below)]
    highest = max((int(p.total_degree()) for p in potential.field.relations), default=0)

    def primes() -> Iterator[int]:
        """With many radicals, few primes have them all."""
        for prime in random_primes(seed_of(sides), order=order):
            current_budget().spend(20 * (1 + highest), "comparing its roots")
            yield prime

    return next(places(FunctionField.over(potential.field), sides, primes()))


def _radicand_at(root: Root, point: Place) -> int:
    terms, variables = len(root.above) + len(root.below), root.above.context().nvars()
    current_budget().spend(10 + terms * (3 + variables / 2), "comparing its roots")
    return point(root.above) * pow(point(root.below), root.index - 1, point.prime) % point.prime
