"""Whether a root is taken of a power, as in sqrt(x^2), and so hides a choice of sign.

Such a radicand is c·h^l, for a prime l that divides the index, a number c and a polynomial h.
Modulo a prime, its l-th power residue is then the same at all points. So two points with different
residues show that it is no power.
"""

import contextlib
import math
import random
from collections.abc import Iterator, Mapping

from flint import fmpz, nmod_poly
from flint.utils.flint_exceptions import DomainError

from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.polynomials import Poly, coefficients, used_variables
from darboux.tasks.algebra.residues import Place
from darboux.tasks.core.wording import readable
from darboux.tasks.language.budget import current_budget
from darboux.tasks.systems.general import GeneralPotential, Root

_POINTS = 40  # an independent root shows one residue at so many with a chance of 2^-39
_MOST_TERMS = 20  # of a radicand for which a simpler formula is sought


def first_root_of_power(potential: GeneralPotential) -> int | None:
    """The number of the first such root. Those that hold other roots are not examined."""
    if not potential.roots:
        return None
    chance = random.Random(0)
    prime, numbers = next(_embeddings(potential, chance))
    for j, root in enumerate(potential.roots):
        if set(used_variables(root.above)) & set(potential.root_names):
            continue
        residues: dict[int, set[int]] = {int(f): set() for f, _ in fmpz(root.index).factor()}
        values = _values_of_radicand(potential, root, prime, numbers, chance)
        for _, value in zip(range(_POINTS), values, strict=False):
            for factor, seen in residues.items():
                seen.add(pow(value, (prime - 1) // factor, prime))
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


def _embeddings(
    potential: GeneralPotential, chance: random.Random
) -> Iterator[tuple[int, dict[str, int]]]:
    """Primes with all the roots of unity that are needed, each with values for the radicals."""
    step = 2 * math.lcm(*(root.index for root in potential.roots))
    while True:
        if not fmpz(prime := step * chance.randrange(2**48, 2**49) + 1).is_prime():
            continue
        numbers: dict[str, int] = {}
        for generator in potential.field.generators:
            row = coefficients(generator.minimal_polynomial, generator.name)
            if not (zeros := nmod_poly([_value(c, numbers, prime) for c in row], prime).roots()):
                break
            numbers[generator.name] = int(zeros[0][0])
        else:
            yield prime, numbers


def _values_of_radicand(
    potential: GeneralPotential,
    root: Root,
    prime: int,
    numbers: dict[str, int],
    chance: random.Random,
) -> Iterator[int]:
    """At random points. The radicand holds no root."""
    while True:
        free = (*potential.coordinates, *potential.parameters)
        point = numbers | {name: chance.randrange(prime) for name in free}
        below = pow(_value(root.below, point, prime), root.index - 1, prime)
        if value := _value(root.above, point, prime) * below % prime:
            yield value


def _value(p: Poly, point: Mapping[str, int], prime: int) -> int:
    current_budget().spend(5 + len(p) * (3 + p.context().nvars() / 2), "comparing its roots")
    return Place(prime, point)(p)
