"""The irredundant list of prime components, written in the user's names."""

from collections.abc import Sequence

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import formula, radical_names
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, numbered, primitive, used_variables
from darboux.tasks.algebra.primes import dimension, minimal_among
from darboux.tasks.core.data import Data, Formula


class FoundComponent(Data, frozen=True):
    """An irreducible set of parameters that pass the criteria, with equations in their names."""

    ideal: list[Formula]
    dimension: int
    sources: list[int]  # the positions of the given primes that are this component


def components(
    primes: Sequence[Ideal], field: NumberField, names: Sequence[str]
) -> list[FoundComponent]:
    """The irreducible sets that lie inside no other; the largest and simplest come first."""
    parameters = numbered("a", len(names))
    spelling = radical_names(field) | dict(zip(parameters, names, strict=True))
    spelled = [sorted(map(str, prime.generators)) for prime in primes]  # a reduced basis is unique
    found = [
        FoundComponent(
            [formula(p, spelling) for p in _basis_over(field, primes[i], parameters)],
            dimension(primes[i]),
            [j for j, prime in enumerate(spelled) if prime == spelled[i]],
        )
        for i in minimal_among(primes)
    ]
    return sorted(found, key=lambda c: (-c.dimension, sum(map(len, c.ideal)), c.ideal))


def _basis_over(field: NumberField, prime: Ideal, parameters: Sequence[str]) -> list[Poly]:
    """The reduced degrevlex basis over the field: a block order leaves its relations apart."""
    if not field.names:
        return list(prime.generators)
    basis = singular.block_basis(prime, parameters, *([g] for g in field.names))
    return [primitive(p) for p in basis if set(used_variables(p)) & set(parameters)]
