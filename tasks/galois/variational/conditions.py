"""The conditions for a second rational integral: the Hamiltonians of the normal form commute.

These are steps 5 and 6 of docs/proofs/variational-equations.md.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Monomial, Poly, move, primitive, remainder
from darboux.tasks.algebra.primes import minimal_among, minimal_primes
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.galois.variational.forms import BasisForm
from darboux.tasks.galois.variational.normal_form import VariationalForm, normal_form
from darboux.tasks.galois.variational.series import (
    by_monomial,
    poisson,
    series_ring,
)


@dataclass(frozen=True)
class BracketCoefficient:
    """The coefficient of one monomial in the bracket of the Hamiltonians of two basis forms."""

    forms: tuple[BasisForm, BasisForm]
    monomial: Monomial
    value: Poly  # in the parameters


def bracket_coefficients(form: VariationalForm) -> Iterator[BracketCoefficient]:
    """Each coefficient of a bracket that the normal form fixes, unless it reduces to zero.

    If h and h′ are known to the degree N and have no terms below the degrees d and d′, then
    {h, h′} is known to the degree N + min(d, d′) - 2. Here d is the lowest degree whose terms
    do not reduce to zero. Where they vanish for special parameters the true d is larger, so the
    bound holds there too. It is sharp there only once the relations say so.
    """
    ring = series_ring(form.parameters)
    relations = [move(relation, ring) for relation in form.relations]
    for (first, h), (second, g) in itertools.combinations(sorted(form.hamiltonians.items()), 2):
        for total in range(min(h) + min(g) - 2, form.order + min(*h, *g) - 1):
            pairs = (poisson(h[n], g[total + 2 - n]) for n in h if total + 2 - n in g)
            bracket = remainder(sum(pairs, ring.constant(0)), relations)
            for monomial, value in by_monomial(bracket).items():
                yield BracketCoefficient((first, second), monomial, move(value, form.parameters))


def conditions(expansion: LocalPotential, order: int, relations: Sequence[Poly] = ()) -> list[Poly]:
    """Polynomials in the parameters that vanish wherever the relations do and V is integrable.

    They come from the normal form up to the degree `order`. An empty list proves nothing. Over a
    number field without parameters, any entry proves that V has no second rational integral.
    """
    found = bracket_coefficients(normal_form(expansion, order, relations))
    distinct = {str(p): p for p in (primitive(c.value) for c in found)}
    return sorted(distinct.values(), key=lambda p: (p.total_degree(), len(p), str(p)))


def surviving_components(
    expansion: LocalPotential, prime: Ideal, orders: Sequence[int]
) -> list[Ideal]:
    """The irreducible sets of parameters, among the zeros of `prime`, that pass all these orders.

    `prime` is a Gröbner basis in all the variables of the expansion, with the minimal polynomials
    of any number field. Each condition is imposed as soon as it is found, and its order is then
    tried again: on the smaller set the Hamiltonians may start later, so more of each bracket is
    known.
    """
    expansion = _in_ring_of(expansion, prime)
    passed = [prime]
    for order in orders:
        waiting, passed = passed, []
        while waiting:
            piece = waiting.pop()
            if found := conditions(expansion, order, piece.generators):
                basis = singular.groebner(piece.plus(*found))
                waiting += minimal_primes(basis)
            else:
                passed.append(piece)
        if len(passed) > 1:
            passed = [passed[i] for i in minimal_among(passed)]
    return sorted(passed, key=lambda piece: str(piece.generators))


def _in_ring_of(expansion: LocalPotential, ideal: Ideal) -> LocalPotential:
    return replace(
        expansion,
        ring=ideal.ring,
        taylor={n: move(c, ideal.ring) for n, c in expansion.taylor.items()},
        perturbation={key: move(c, ideal.ring) for key, c in expansion.perturbation.items()},
        magnetic={key: move(c, ideal.ring) for key, c in expansion.magnetic.items()},
    )
