"""The eigenvalues of a family in space, as functions of its parameters."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction

from darboux.tasks.algebra import formulas, loci, primes, singular
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.linear import characteristic
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    degree,
    fraction,
    from_coefficients,
    move,
    primitive,
    rational,
    used_variables,
)
from darboux.tasks.algebra.primes import specialise
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.galois import table
from darboux.tasks.methods.classify.answers import Eigenvalues
from darboux.tasks.methods.classify.hamiltonians import space

_VALUE = "value"
_HIGHEST_DEGREE = 4  # of an equation with parameters: a higher one would fill pages


def eigenvalues(
    hamiltonian: Hamiltonian, piece: Ideal, names: Mapping[str, str]
) -> Iterator[Eigenvalues]:
    """For general values of the parameters. Points whose equations are too long are left out."""
    symbol = next(
        name for n in range(len(names) + 1) if (name := "L" * (n + 1)) not in names.values()
    )
    spelling = {**names, **formulas.radical_names(hamiltonian.field), _VALUE: symbol}
    for part in space.usable_parts(hamiltonian, piece):
        found: dict[str, Poly] = {}
        for chart in space.charts(part, piece):
            found |= {str(p): p for p in _equations(chart, piece)}
        radial = rational(part.degree * (part.degree - 1) if part.degree else part.degree - 1)
        left = [p for p in found.values() if p.subs({_VALUE: radial})]
        left = [
            p for p in left if used_variables(p) != (_VALUE,) or not _is_allowed(p, part.degree)
        ]
        left.sort(key=lambda p: (p.total_degree(), len(p), str(p)))
        values = [_solution(p, spelling) for p in left if degree(p, _VALUE) == 1]
        equations = [formulas.formula(p, spelling) for p in left if degree(p, _VALUE) > 1]
        if left:
            yield Eigenvalues(part.words(names), values, equations, symbol)


def _is_allowed(p: Poly, k: Fraction) -> bool:
    """Whether an equation without parameters gives a number that puts no condition."""
    c, *higher = map(constant_value, coefficients(p, _VALUE))
    return bool(k) and len(higher) == 1 and table.allows(k, fraction(-c / higher[0]))


def _equations(chart: space.SpaceChart, piece: Ideal) -> Iterator[Poly]:
    """The irreducible equations of the eigenvalues at the points that the general member has."""
    wider = loci.widened(chart.ideal, _VALUE)
    row = [move(c, wider.ring) for c in characteristic(chart.ideal.ring.constant, chart.matrix)]
    unknowns = [name for name in chart.ideal.variables if name not in piece.variables]
    ideal = wider.plus(from_coefficients(row, wider.ring.gen(0)))
    if _is_too_long(ideal, piece):
        return
    for basis in singular.pieces(ideal, unknowns):
        left = list(filter(None, (loci.reduced(p, piece) for p in basis.generators)))
        if left and all(degree(p, _VALUE) > 0 for p in left):
            least = min(left, key=lambda p: (degree(p, _VALUE), len(p)))
            yield from (primitive(f) for f, _ in least.factor()[1] if degree(f, _VALUE) > 0)


def _is_too_long(ideal: Ideal, piece: Ideal) -> bool:
    """The degrees of the equations show at one member, where they cost little."""
    if primes.dimension(piece) == 0:
        return False
    chance = random.Random(0)
    values = {name: chance.randint(100, 999) for name in independent_sets(piece)[0]}
    others = [name for name in ideal.variables if name != _VALUE]
    return any(
        factor.total_degree() > _HIGHEST_DEGREE
        for basis in singular.pieces(specialise(ideal, values), others)
        for p in basis.generators
        for factor, _ in p.factor()[1]
    )


def _solution(linear: Poly, spelling: Mapping[str, str]) -> str:
    constant, slope = coefficients(linear, _VALUE)
    if constant.is_zero():
        return "0"
    (above, upper), (below, lower) = constant.factor(), slope.factor()
    factors = [(formulas.formula(f, spelling), e) for f, e in upper]
    factors += [(formulas.formula(f, spelling), -e) for f, e in lower]
    return formulas.quotient_formula(-above / below, factors)
