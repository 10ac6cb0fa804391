"""The stages of `closed_forms` with the parameters as symbols, and where their rank drops.

Each stage hands on the solutions of the general member. A member with a further integral in the
ansatz has more solutions at some stage. This is step 5 of docs/proofs/search.md.
"""

from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import move, used_variables
from darboux.tasks.algebra.rank_drops import LocusMatrix
from darboux.tasks.dynamics.poisson import Graded
from darboux.tasks.dynamics.ring import OverPoles, common_orders
from darboux.tasks.integrals.closed_forms import Stages
from darboux.tasks.integrals.coefficients import CoefficientAnsatz, CoefficientFunctions
from darboux.tasks.integrals.lifting import IntegralLifter, monomial_in
from darboux.tasks.integrals.rank_drops import TooLarge

_UNKNOWNS_FOR_SLACK = 500  # of a stage, beyond which its ansatz gets less slack
_MOST_UNKNOWNS = 2_500  # of any stage
_MOST_TERMS = 20_000  # of a matrix that is left for Singular


def stage_rank_drops(lifter: IntegralLifter, momenta: int, engines: Engines) -> Iterator[Ideal]:
    """Prime loci, off which no member has more integrals in the ansatz than the general one."""
    exact, sample, field = lifter.exact, lifter.sample, lifter.hamiltonian.field
    stages, coefficients = Stages(exact), CoefficientFunctions(sample)
    poles = (exact.poles[j] for j in common_orders(exact.energy.values()))
    units = [*field.ring().gens(), *(p for p in poles if not {*used_variables(p)} & {*exact.names})]
    found: list[Graded] = []
    for d in stages.degrees(momenta):
        sides = [stages.side(f, d) for f in found]
        images = [sample.algebra.image(g, sample.member) for g in sides]
        ansatz = _ansatz(lifter, coefficients, d, images)
        terms, columns = stages.equations(sides, d, ansatz)
        matrix = LocusMatrix.of(columns, lifter.prime, units)
        if sum(len(c) for row in matrix.rows for c in row.values()) > _MOST_TERMS:
            raise TooLarge
        yield from matrix.drops(engines)[1]
        parts = [*({d: OverPoles(term, ansatz.orders)} for term in terms), *found]
        found = [
            exact.graded(
                (e, exact.product(part, exact.whole(move(c, exact.ring))))
                for j, c in solution.items()
                for e, part in parts[j].items()
            )
            for solution in matrix.short_kernel(field)
        ]


def _ansatz(
    lifter: IntegralLifter, coefficients: CoefficientFunctions, d: int, sides: Sequence[OverPoles]
) -> CoefficientAnsatz:
    """With as much slack as is affordable. Its polynomials give way to their monomials, since their
    coefficients are residues."""
    if d < 0:
        return CoefficientAnsatz({}, [])
    exact = lifter.exact
    for slack in range(max(2 * d, 1), -1, -1):
        orders, shapes = ansatz = coefficients.ansatz(d, sides, slack)
        if ansatz.size(exact, d) <= _UNKNOWNS_FOR_SLACK:
            break
    if ansatz.size(exact, d) > _MOST_UNKNOWNS:
        raise TooLarge
    own = []
    for roots, polynomials in shapes:
        monomials = sorted({m for p in polynomials for m in p.monoms()})
        own.append(
            (monomial_in(exact, roots.monomial(0)), [monomial_in(exact, m) for m in monomials])
        )
    return CoefficientAnsatz(orders, own)
