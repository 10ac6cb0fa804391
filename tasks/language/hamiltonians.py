"""An energy as Hamilton's equations."""

from dataclasses import replace

from darboux.tasks.algebra.polynomials import Poly, collect, numbered, variable
from darboux.tasks.language.algebraic import energy_values
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.exponential_systems import rational_system
from darboux.tasks.language.faults import Fault, OtherQuestion
from darboux.tasks.language.first_order import Purpose, SystemReading, spend_on_system
from darboux.tasks.language.names import bare
from darboux.tasks.language.waves import evaluate_with_waves


def flow(energy: Energy, purpose: Purpose, independent: str | None) -> SystemReading:
    """`independent` is the name for the time, if the user gave one."""
    energy.refuse_presumed()
    energy.refuse_without_momentum()
    phase, time, n = energy.phase, energy.time, len(energy.coordinates)
    state = (*phase.coordinates, *phase.momenta)
    if taken := [p for p in energy.words.parameters if bare(p) in map(bare, phase.momenta)]:
        raise Fault(f"{taken[0]} is needed for a momentum: rename that parameter")
    words = replace(energy.words, coordinates=(*state, time) if time else state)
    if energy.typed.moving:
        evaluator, *parts = energy_values(energy)
        values = evaluator.in_exponentials([evaluator.arithmetic.add(*parts)])
    else:
        values = evaluate_with_waves(energy.typed.formula, words)
    value = values.quotients[0]
    above, below, ring = value.numerator, value.denominator, value.numerator.context()
    spend_on_system(2 * n * (len(above) + len(below)) * len(below))  # on the quotient rule
    if not energy.is_hamiltonian:
        above += below * sum((p * p for p in ring.gens()[n : 2 * n]), ring.constant(0)) / 2
    internal = numbered("x", 2 * n + bool(time and purpose != Purpose.SERIES))
    shifts = collect(below, (*internal, *values.exponents))
    if len(shifts) > 1 and not purpose.takes_any_divisor:
        raise OtherQuestion(
            f"the {'Hamiltonian' if energy.is_hamiltonian else 'potential'} is outside the "
            "method's class: it divides by a sum, and it must be a sum of monomials in the "
            "variables" + " and their exponentials" * bool(values.exponents)
        )

    def derivative(p: Poly, j: int) -> Poly:
        pairs = values.exponents.items()
        inner = (p.derivative(e) * variable(ring, e) * form.derivative(j) for e, form in pairs)
        return sum(inner, p.derivative(j))

    def partial(j: int, sign: int) -> Quotient:
        q = values.roots[j]
        slope = derivative(below, j)
        common = below.gcd(slope) if len(shifts) > 1 else below**0
        top = derivative(above, j) * (below / common) - above * (slope / common)
        bottom = below * (below / common) * ring.gen(j) ** (q - 1) * q
        common = top.gcd(bottom) if len(shifts) > 1 else common
        return Quotient(values.field.reduce(top * sign / common), bottom / common)

    sides = [partial(n + j, 1) for j in range(n)] + [partial(j, -1) for j in range(n)]
    typed = {bare(p): p for p in phase.spelt.values()}  # p_x stays p_x
    shown = (*phase.coordinates, *(typed.get(bare(p), p) for p in phase.momenta))
    return replace(
        rational_system(values, shown, sides, time, purpose, Quotient(above, below)),
        label=energy.typed.label,
        hidden_time=None if time else independent or "t",
    )
