"""A random member of a prime ideal, modulo a prime number.

All this only guides the search. The seeds depend on the input alone, so every run takes the
same path.
"""

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from flint import nmod_poly

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.residues import Place, random_primes

AnyPoly: TypeAlias = Any  # over Q or modulo a prime: FLINT's two types have the same methods
AnyRing: TypeAlias = Any

_MODULI_BELOW = 2**29  # modulo which Singular factors
_MODULI_TO_TRY = 400


def constant(p: AnyPoly) -> int:
    """The residue that a constant polynomial is."""
    return 0 if p.is_zero() else int(p.leading_coefficient())


def moduli(order: int, problem: str) -> Iterator[int]:
    """Primes that have the roots of unity of this order, drawn from the text of the problem."""
    return random_primes(problem, _MODULI_BELOW, order)


def members(prime: Ideal, order: int, problem: str) -> Iterator[Place]:
    """Random members, each modulo another prime that has the roots of unity of this order."""
    chance = random.Random(0)
    leads = [[j for j, e in enumerate(p.monomial(0)) if e] for p in prime.generators]
    if all(len(lead) == 1 for lead in leads):
        free: Sequence[str] = [v for j, v in enumerate(prime.variables) if [j] not in leads]
    else:
        free = singular.independent_sets(prime)[0]
    for modulus in itertools.islice(moduli(order, f"{problem} {prime.generators}"), _MODULI_TO_TRY):
        if all(p.leading_coefficient().p % modulus for p in prime.generators):
            values = {name: chance.randrange(1, modulus) for name in free}
            if (member := _completed(prime, Place(modulus, values))) is not None:
                yield member


def _completed(prime: Ideal, part: Place) -> Place | None:
    """Solve for the other variables, one at a time."""
    unknowns = [name for name in prime.variables if name not in part.images]
    if not unknowns:
        return part
    ring, values = part.ring(*unknowns), dict(part.images)
    equations: list[AnyPoly] = [part.image(p, ring) for p in prime.generators]
    is_triangular = False
    while equations := [p for p in equations if not p.is_zero()]:
        if any(p.is_constant() for p in equations):
            return None
        single = [p for p in equations if sum(d > 0 for d in p.degrees()) == 1]
        if not single:
            if is_triangular:
                return None
            equations, is_triangular = singular.modular_lex_basis(equations), True
            continue
        place = next(j for j, d in enumerate(single[0].degrees()) if d > 0)
        common = nmod_poly([], part.prime)
        for p in single:
            if p.degrees()[place] > 0:
                common = common.gcd(_vector({int(m[place]): c for m, c in p.terms()}, part.prime))
        if not (found := sorted(int(root) for root, _ in common.roots())):
            return None
        values[unknowns[place]] = found[0]
        equations = [p.subs({unknowns[place]: found[0]}) for p in equations]
    return Place(part.prime, values) if len(values) == len(prime.variables) else None


def roots_of(value: int, index: int, modulus: int) -> list[int]:
    """All the roots of a residue that is not zero. The index must divide modulus - 1."""
    if pow(value, (modulus - 1) // index, modulus) != 1:
        return []
    return sorted(int(r) for r, _ in _vector({0: -value % modulus, index: 1}, modulus).roots())


def _vector(entries: Mapping[int, int], modulus: int) -> nmod_poly:
    vector = nmod_poly([], modulus)
    for place, entry in entries.items():
        vector[place] = entry
    return vector
