"""Whether the roots of a potential are independent, so that they generate a field.

They are not if a radicand is c·h^l, for a prime l that divides its index, a number c and a function
h of the roots before it. Modulo a prime, its l-th power residue is then the same at all points.
So two points with different residues show that the root is a new one.
"""

import contextlib
import math
import random
from collections.abc import Iterator, Mapping
from itertools import chain, combinations

from flint import fmpq, fmpz, nmod, nmod_poly
from flint.utils.flint_exceptions import DomainError

from darboux.tasks.algebra.formulas import formula, quotient_formula
from darboux.tasks.algebra.polynomials import Poly, coefficients, product
from darboux.tasks.core.wording import readable
from darboux.tasks.language.budget import current_budget
from darboux.tasks.systems.general import GeneralPotential

_POINTS = 40  # an independent root shows one residue at so many with a chance of 2^-39
_MOST_TERMS = 20  # of a radicand for which a simpler formula is sought


def first_dependent_root(potential: GeneralPotential) -> int | None:
    """The number of the first root that the others determine, up to a root of unity."""
    if not potential.roots:
        return None
    chance = random.Random(0)
    prime, numbers = next(_embeddings(potential, chance))
    for j, root in enumerate(potential.roots):
        residues: dict[int, set[int]] = {int(f): set() for f, _ in fmpz(root.index).factor()}
        values = _values_of_radicand(potential, j, prime, numbers, chance)
        for _, value in zip(range(_POINTS), values, strict=False):
            for factor, seen in residues.items():
                seen.add(pow(value, (prime - 1) // factor, prime))
            if all(len(seen) > 1 for seen in residues.values()):
                break
        else:
            return j
    return None


def simplified_root(potential: GeneralPotential, j: int, spelling: Mapping[str, str]) -> str | None:
    """What a dependent square root is, up to its sign, if that is easily found."""
    root, ring = potential.roots[j], potential.ring
    earlier = [k for k in range(j) if potential.roots[k].index == 2]
    if root.index != 2 or max(len(r.radicand) for r in potential.roots) > _MOST_TERMS:
        return None
    for chosen in chain.from_iterable(combinations(earlier, size) for size in range(3)):
        square = potential.reduce(
            product((potential.roots[k].radicand for k in (j, *chosen)), ring)
        )
        current_budget().spend(
            len(square) * (50 + int(square.total_degree())), "comparing its roots"
        )
        with contextlib.suppress(DomainError, ValueError):
            below = [(spelling[potential.root_names[k]], -1) for k in chosen]
            value = quotient_formula(fmpq(1), [(formula(square.sqrt(), spelling), 1), *below])
            value = value if below or len(square) == 1 else f"({value})"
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
    potential: GeneralPotential, j: int, prime: int, numbers: dict[str, int], chance: random.Random
) -> Iterator[int]:
    """At random points where the roots before it have values."""
    while True:
        free = (*potential.coordinates, *potential.parameters)
        point = numbers | {name: chance.randrange(prime) for name in free}
        for k, (name, root) in enumerate(zip(potential.root_names, potential.roots, strict=True)):
            below = pow(_value(root.below, point, prime), root.index - 1, prime)
            value = _value(root.above, point, prime) * below % prime
            if pow(value, (prime - 1) // (1 if k == j else root.index), prime) != 1:
                break
            if k == j:
                yield value
                break
            current_budget().spend(20 * root.index, "comparing its roots")
            zeros = nmod_poly([prime - value, *[0] * (root.index - 1), 1], prime).roots()
            point[name] = chance.choice(sorted(int(zero) for zero, _ in zeros))


def _value(p: Poly, point: Mapping[str, int], prime: int) -> int:
    names, total = p.context().names(), nmod(0, prime)
    current_budget().spend(5 + len(p) * (3 + len(names) / 2), "comparing its roots")
    for monomial, c in p.terms():
        term = nmod(c.p, prime) / nmod(c.q, prime)
        for name, e in zip(names, monomial, strict=True):
            if e:
                term *= pow(point[name], int(e), prime)
        total += term
    return int(total)
