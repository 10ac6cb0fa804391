"""An ideal as a value: its variables and its generators."""

import functools
import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from darboux.tasks.algebra.polynomials import Poly, Ring, graded_ring, move, primitive, read


@dataclass(frozen=True)
class Ideal:
    """A system of polynomial equations, by its variables and the generators of its ideal.

    The generators are expanded, non-zero and primitive over Z: the only form that an engine sees.
    """

    variables: tuple[str, ...]
    generators: tuple[Poly, ...]

    @classmethod
    def of(cls, variables: Iterable[str], generators: Iterable[Poly]) -> Self:
        """The ideal of these polynomials. Zeros are dropped, and the others made primitive."""
        names = tuple(variables)
        ring = graded_ring(*names)
        return cls(names, tuple(primitive(move(p, ring)) for p in generators if not p.is_zero()))

    @property
    def ring(self) -> Ring:
        """The ring of the generators, ordered by degree."""
        return graded_ring(*self.variables)

    @property
    def is_unit(self) -> bool:
        """Whether a generator is constant. For a Gröbner basis: whether there is no solution."""
        return any(p.is_constant() for p in self.generators)

    def plus(self, *generators: Poly) -> "Ideal":
        """The ideal with further generators."""
        return Ideal.of(self.variables, [*self.generators, *generators])

    def to_json(self) -> dict[str, Any]:
        """The ideal as it enters the keys and the results of jobs."""
        return {"variables": list(self.variables), "generators": [str(p) for p in self.generators]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        ring = graded_ring(*data["variables"])
        return cls.of(data["variables"], (read(text, ring) for text in data["generators"]))


def independent_sets(basis: Ideal) -> list[tuple[str, ...]]:
    """The largest sets of variables that hold no leading monomial of a Gröbner basis.

    They take general values on its zeros, and their size is the dimension. Those without the last
    variables come first. The basis must not be the unit ideal.
    """
    positions = range(len(basis.variables))
    leads = (frozenset(itertools.compress(positions, p.monomial(0))) for p in basis.generators)
    choices = _fewest_to_vanish(frozenset(leads))
    return [
        tuple(name for j, name in enumerate(basis.variables) if j not in bound)
        for bound in sorted((sorted(chosen, reverse=True) for chosen in choices), reverse=True)
    ]


@functools.lru_cache(maxsize=4096)
def _fewest_to_vanish(monomials: frozenset[frozenset[int]]) -> set[frozenset[int]]:
    """The smallest sets of variables of which every monomial holds one."""
    if not monomials:
        return {frozenset()}
    found = {
        others | {v}
        for v in min(monomials, key=len)
        for others in _fewest_to_vanish(frozenset(m for m in monomials if v not in m))
    }
    least = min(map(len, found))
    return {chosen for chosen in found if len(chosen) == least}
