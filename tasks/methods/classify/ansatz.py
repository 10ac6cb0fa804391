"""The linear equations for an integral of one shape, with the parameters as symbols.

For V = U/W the ansatz is J = Σ N_e/W^e, where N_e is a form of degree n - 2e in the momenta and of
degree d + e·deg U in the coordinates. This is step 1 of docs/proofs/families.md.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.algebra.relations import collect
from darboux.tasks.methods.classify.cases import IntegralShape
from darboux.tasks.methods.classify.families import CartesianFamily, coefficients_of
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE


@dataclass(frozen=True)
class Trial:
    """A function of the ansatz, and what keeps it from being an integral."""

    terms: Poly  # the sum of the N_e, which their degrees in the momenta keep apart
    defect: Poly  # its derivative along the motion, with each degree cleared of denominators


def trials(
    family: CartesianFamily, prime: Ideal, shape: IntegralShape, without_py: bool = False
) -> list[Trial]:
    """Functions of which each integral is a combination, up to a power of H, on all of a prime.

    An unknown that some equation gives without a division by parameters has been eliminated.
    Subtracting the power of H removes the term pxⁿ, or with `without_py` the term pyⁿ.
    """
    # A factor of W that holds only parameters scales V, and so scales each N_e as W^e does.
    scale = functools.reduce(Poly.gcd, coefficients_of(family.below))
    plain = replace(family, below=family.below / scale)
    waiting = [
        Trial(term, family.reduced(_defect(plain, term, level), prime))
        for level, term in _terms(plain, shape, without_py)
    ]
    kept: list[Trial] = []
    while waiting:
        trial = waiting.pop()
        entries = collect(trial.defect, PHASE)
        if (pivot := next((m for m, c in entries.items() if c.is_constant()), None)) is None:
            kept.append(trial)
            continue
        for group in (waiting, kept):
            for j, other in enumerate(group):
                if factor := _coefficient(other.defect, pivot) / entries[pivot]:
                    group[j] = Trial(
                        family.reduced(other.terms - factor * trial.terms, prime),
                        family.reduced(other.defect - factor * trial.defect, prime),
                    )
    return kept


def solutions(family: CartesianFamily, prime: Ideal, found: list[Trial]) -> list[Poly]:
    """Generators of the combinations of the trials that are integrals, as sums of their N_e."""
    if not (rows := matrix(found)):
        return [trial.terms for trial in found]
    columns = [[move(row[j], prime.ring) for row in rows] for j in range(len(found))]
    combinations = (
        sum(
            (move(c, family.ring) * t.terms for c, t in zip(row, found, strict=True)),
            0 * rows[0][0],
        )
        for row in singular.syzygies(columns, prime)
    )
    return [family.reduced(terms, prime) for terms in combinations]


def matrix(found: list[Trial]) -> list[list[Poly]]:
    """The equations for a combination of trials: a row for each monomial of phase space."""
    columns = [collect(trial.defect, PHASE) for trial in found]
    monomials = sorted({m for column in columns for m in column})
    return [[column.get(m, 0 * found[0].terms) for column in columns] for m in monomials]


def _terms(
    family: CartesianFamily, shape: IntegralShape, without_py: bool
) -> Iterator[tuple[int, Poly]]:
    """A basis of the ansatz, each with its e. The leading terms come first."""
    px, py, x, y = family.ring.gens()[:4]
    n, d = shape.momenta, shape.positions
    dropped = n // 2 if family.isotropic else 0 if without_py else n
    for a in range(n - d + 1):
        if d or n % 2 or a != dropped:
            yield 0, family.angular_momentum**d * px**a * py ** (n - d - a)
    for e in range(1, n // 2 + 1):
        size = d + e * (family.k + family.below_degree)
        for a in range(n - 2 * e + 1):
            for i in range(size + 1):
                yield e, px**a * py ** (n - 2 * e - a) * x**i * y ** (size - i)


def _defect(family: CartesianFamily, term: Poly, e: int) -> Poly:
    """The derivative of term/W^e: the part from free motion times W^(e+1), less the push."""
    free = family.below * family.drift(term) - e * family.drift(family.below) * term
    return free - family.push(term)


def _coefficient(p: Poly, powers: tuple[int, ...]) -> Poly:
    """That of one monomial of phase space."""
    return p.context().from_dict({(0, 0, 0, 0, *m[4:]): c for m, c in p.terms() if m[:4] == powers})
