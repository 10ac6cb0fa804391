"""Whether a root is taken of a power, as in sqrt(x^2), and so hides a choice of sign.

Such a radicand is c·h^l, for a prime l that divides the index, a number c and a polynomial h.
Modulo a prime, its l-th power residue is then the same at all points. So two points with different
residues show that it is no power.
"""

import contextlib
import math
import random
from collections.abc import Iterator, Mapping

from flint import fmpz
from flint.utils.flint_exceptions import DomainError

from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.polynomials import Poly, used_variables
from darboux.tasks.algebra.residues import Place, places, random_primes, seed_of
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.general import GeneralPotential, Root
from darboux.tasks.language.limits import current_budget

_POINTS = 40  # an independent root shows one residue at so many with a chance of 2^-39
_MOST_TERMS = 20  # of a radicand for which a simpler formula is sought


def first_root_of_power(potential: GeneralPotential) -> int | None:
    """The number of the first such root. Those that hold other roots are not examined."""
    if not potential.roots:
        return None
    chance, place = random.Random(0), _place(potential)
    for j, root in enumerate(potential.roots):
        if set(used_variables(root.above)) & set(potential.root_names):
            continue
        residues: dict[int, set[int]] = {int(f): set() for f, _ in fmpz(root.index).factor()}
        values = _values_of_radicand(potential, root, place, chance)
        for _, value in zip(range(_POINTS), values, strict=False):
            for factor, seen in residues.items():
                seen.add(pow(value, (place.prime - 1) // factor, place.prime))
            if all(len(seen) > 1 for seen in residues.values()):
                break
        else:
            return j
    return None


def simplified_root(potential: GeneralPotential, j: int, spelling: Mapping[str, str]) -> str | None:
    """What a square root of a square is, up to its sign, if that is easily found."""
    root = potential.roots[j]
    if root.index == 2 and len(root.radicand) <= _MOST_TERMS:
        with contextlib.suppress(DomainError, ValueError):
            value = formula(root.radicand.sqrt(), spelling)
            value = value if len(root.radicand) == 1 else f"({value})"
            return readable(f"{spelling[potential.root_names[j]]} is ±{value}")
    return None


def _place(potential: GeneralPotential) -> Place:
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


def _values_of_radicand(
    potential: GeneralPotential, root: Root, place: Place, chance: random.Random
) -> Iterator[int]:
    """At random points. The radicand holds no root."""
    while True:
        free = (*potential.coordinates, *potential.parameters)
        point = place.with_images({name: chance.randrange(place.prime) for name in free})
        below = pow(_value(root.below, point), root.index - 1, place.prime)
        if value := _value(root.above, point) * below % place.prime:
            yield value


def _value(p: Poly, point: Place) -> int:
    current_budget().spend(5 + len(p) * (3 + p.context().nvars() / 2), "comparing its roots")
    return point(p)
