"""One balance with its exponents, conditions and series, as a part of a document."""

from fractions import Fraction

from darboux.tasks.algebra.formulas import power
from darboux.tasks.algebra.function_fields import SPARE
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.methods.painleve.answers import BalanceShown, Compatibility, SeriesShown
from darboux.tasks.methods.painleve.examination import Examination
from darboux.tasks.methods.painleve.exponents import resonances
from darboux.tasks.methods.painleve.weights import Direction

_LEAST_ORDER = 4  # so that a series with early resonances still shows its pattern


def present(examination: Examination, notation: Notation, order: Fraction | None) -> BalanceShown:
    """An entry of `balances`, in the user's names. `order` is that of its series."""
    system, balance = examination.system, examination.balance
    time, exponent = notation.fresh("tau"), notation.fresh("rho", SPARE)
    free = [notation.fresh(f"b{int(name[1:]) + 1}", name) for name in balance.free]
    algebraic = notation.algebraic(balance.field)
    for j in range(system.dimension):
        notation.fresh(f"c{j + 1}", f"c{j}")
    finding = examination.finding() if Direction.RIGHT in balance.directions else None
    triples = list(zip(notation.variables, balance.coefficients, system.roots, strict=True))
    right = examination.expansions.get(Direction.RIGHT)
    constants = 1 + len(free) + len(right.constants) if right else None
    if constants and not examination.is_expanded:
        constants = 1 + len(free) + sum(e > 0 for e in examination.exponents)
    return BalanceShown(
        weights=[Fraction(w * q) for w, q in zip(balance.weights, system.roots, strict=True)],
        coefficients=[notation.scalar(b**q) for _, b, q in triples],
        roots={power(v, Fraction(1, q)): notation.scalar(b) for v, b, q in triples if q > 1},
        algebraic=algebraic,
        free=free,
        exponents=list(map(Fraction, examination.exponents)),
        other_exponents=[
            notation.scalar(block.rest) for block in examination.blocks if not block.rest.rational
        ],
        exponent_symbol=exponent,
        resonances=list(map(Fraction, resonances(examination.blocks))),
        principal=constants == system.dimension,
        verdict=str(finding.verdict) if finding else None,
        reason=finding.reason if finding else None,
        nonzero=notation.equations(examination.nonzero),
        time=time,
        series=[_series(examination, notation, d, order, time) for d in balance.directions],
    )


def _series(
    examination: Examination,
    notation: Notation,
    direction: Direction,
    order: Fraction | None,
    time: str,
) -> SeriesShown:
    expansion, logarithm = examination.expansions[direction], examination.logarithm(direction)
    if order is None:
        order = max(expansion.last_resonance, Fraction(_LEAST_ORDER))
    if logarithm is not None:
        order = min(order, abs(logarithm) - Fraction(1, expansion.ramification))
    expansion.extend(order)
    return SeriesShown(
        direction=str(direction),
        order=order,
        formulas=[notation.series(expansion.powers(m, order), time) for m in examination.variables],
        constants=[notation.names[c] for c, e in expansion.constants if abs(e) <= order],
        compatibility=[
            Compatibility(Fraction(e), notation.equations(conditions))
            for e, conditions in examination.conditions(direction).items()
            if logarithm is None or abs(e) <= abs(logarithm)
        ],
        logarithm=logarithm,
    )
