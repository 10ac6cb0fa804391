"""A function of the coordinates as a sum of simpler fractions, for the printer to choose from."""

import itertools
from collections.abc import Iterator

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Poly, collect, used_variables
from darboux.tasks.dynamics.poisson import PoissonAlgebra
from darboux.tasks.dynamics.ring import Orders, OverPoles

_MOST_UNKNOWNS = 400  # a shorter formula is not worth a larger linear system


def by_parameters(algebra: PoissonAlgebra, field: NumberField, f: OverPoles) -> list[OverPoles]:
    """A term for each monomial in the roots, and in the parameters that move no pole."""
    fixed = {name for j in f.orders for name in used_variables(algebra.poles[j])}
    fixed |= {*algebra.coordinates, *field.names}
    return [
        algebra.lowest(OverPoles(part * monomial, f.orders))
        for monomial, part in _split(algebra, f.numerator, fixed)
    ]


def _split(algebra: PoissonAlgebra, p: Poly, fixed: set[str]) -> Iterator[tuple[Poly, Poly]]:
    names = [name for name in algebra.ring.names() if name not in fixed]
    for powers, part in collect(p, names).items():
        exponents = dict(zip(names, powers, strict=True))
        yield algebra.ring.term(1, [exponents.get(v, 0) for v in algebra.ring.names()]), part


def by_division(algebra: PoissonAlgebra, f: OverPoles) -> list[OverPoles]:
    """Terms whose numerators are remainders by their poles."""
    terms = [f]
    for j in f.orders:
        divided = []
        for term in terms:
            rest, others = term.numerator, {i: e for i, e in term.orders.items() if i != j}
            for order in range(term.orders.get(j, 0), 0, -1):
                rest, remainder = divmod(rest, algebra.poles[j])
                divided.append(OverPoles(remainder, others | {j: order}))
            divided.append(OverPoles(rest, others))
        terms = [algebra.lowest(term) for term in divided if term]
    return terms


def by_poles(algebra: PoissonAlgebra, field: NumberField, f: OverPoles) -> list[OverPoles]:
    """Terms with at most two poles each, by linear algebra; or f itself, if that is not quick."""
    fixed = {*algebra.coordinates, *field.names}
    poles = [algebra.poles[j] for j in f.orders]
    if len(poles) < 2 or all(len(p) == 1 for p in poles):
        return [f]
    if any(set(used_variables(p)) - fixed for p in poles):
        return [f]
    (factor, numerator), *more = _split(algebra, f.numerator, fixed)
    terms = list(itertools.islice(_simple(algebra, f), _MOST_UNKNOWNS + 1))
    if more or len(terms) > _MOST_UNKNOWNS:
        return [f]
    columns = [*(algebra.over(term, f.orders) for term in terms), numerator]
    for relation in kernel(columns, field):
        if relation.pop(len(terms), None) is not None:
            return [
                OverPoles(algebra.reduce(-c * factor * terms[j].numerator), terms[j].orders)
                for j, c in relation.items()
            ]
    return [f]


def _simple(algebra: PoissonAlgebra, f: OverPoles) -> Iterator[OverPoles]:
    """Monomials over few poles, simplest first, that grow no faster than f."""

    def degrees(p: Poly) -> set[int]:
        return set(map(sum, collect(p, algebra.coordinates)))

    def size(orders: Orders) -> int:
        return sum(max(degrees(algebra.poles[j])) * e for j, e in orders.items())

    own = degrees(f.numerator)
    is_graded = all(len(degrees(algebra.poles[j])) == 1 for j in f.orders)
    for count in range(min(len(f.orders), 3)):
        for chosen in itertools.combinations(f.orders, count):
            leads = [algebra.ring.term(1, algebra.poles[j].monomial(0)) for j in chosen]
            for powers in itertools.product(*(range(1, f.orders[j] + 1) for j in chosen)):
                orders = dict(zip(chosen, powers, strict=True))
                shift = size(orders) - size(f.orders)
                for k in range(max(own) + shift + 1):
                    if not is_graded or k - shift in own:
                        for monomial in algebra.monomials(algebra.coordinates, k):
                            if all(monomial % lead == monomial for lead in leads):
                                yield OverPoles(monomial, orders)
