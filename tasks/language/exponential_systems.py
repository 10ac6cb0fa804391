"""Equations with exponentials, sines and cosines, as a rational system in the exponentials.

u = exp(c x) has u' = c u x'. If x occurs in no other way, u takes its place: that is a change of
variables. Else the system is larger than the user's, and has the further integral log u - c x. It
is not rational, so the rational integrals of the two systems are the same.
"""

from collections.abc import Sequence
from dataclasses import replace

from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    distinct_factors,
    move,
    numbered,
    product,
    substitute,
    used_variables,
)
from darboux.tasks.dynamics.system import System
from darboux.tasks.dynamics.wave_notation import WaveNotation
from darboux.tasks.language.evaluation import Values
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import OtherQuestion
from darboux.tasks.language.first_order import Purpose, SystemReading, assembled

NO_WAVES = "the method takes no exponentials or sines: 'integrals' and 'invariants' do"


def rational_system(
    values: Values,
    variables: Sequence[str],
    sides: Sequence[Quotient],
    time: str | None,
    purpose: Purpose,
    energy: Quotient | None = None,
) -> SystemReading:
    """As `assembled`. The monomials of the `energy` are noted, if it is a sum of them."""
    held = {name for side in sides for name in side.symbols}
    if energy and purpose == Purpose.INTEGRALS:
        held |= energy.symbols
    waves = {e: exponent for e, exponent in values.exponents.items() if e in held}
    if waves and purpose == Purpose.TRAJECTORIES:
        raise OtherQuestion(NO_WAVES)
    if waves and "I" in variables:
        raise OtherQuestion("beside exponentials and sines, I is the imaginary unit: rename it")
    one, independent = sides[0].denominator ** 0, time
    is_forced = any(f"x{len(variables)}" in used_variables(p) for p in waves.values())
    if time and waves and (is_forced or purpose != Purpose.SERIES):
        variables, sides, time = [*variables, time], [*sides, Quotient(one, one)], None
    origins: dict[str, tuple[int, Poly]] = {}
    for k in range(len(variables)):
        own = {e: (k, c) for e, p in waves.items() if (c := p.derivative(k))}
        origins |= ({f"x{k}": (k, one * 0)} if f"x{k}" in held or not own else {}) | own
        if len(origins) > k + 1 and purpose != Purpose.INTEGRALS:
            raise OtherQuestion(
                f"the method is for rational equations, and these are rational neither in "
                f"{variables[k]} nor in one exponential of it. 'integrals' takes them"
            )
    before = [*origins, *[f"x{len(variables)}"] * bool(time)]
    ring = values.field.ring(*numbered("x", len(before)), *numbered("a", len(values.parameters)))
    images = dict(zip(before, ring.gens(), strict=False))

    def moved(p: Poly) -> Poly:
        return substitute(p, images, ring)

    rates = []
    for v, (k, c) in origins.items():
        above, below = moved(sides[k].numerator), moved(sides[k].denominator)
        rates.append(Quotient(above * moved(c) * images[v] if c else above, below))
    names = [variables[k] for k, _ in origins.values()]
    roots = (1,) * len(before) if waves else values.roots
    reading = assembled(replace(values, roots=roots), names, rates, time, purpose)
    if energy and energy.symbols <= {*before, *ring.names()[len(before) :]}:
        above, below = (moved(p) for p in (energy.numerator, energy.denominator))
        reading = replace(reading, energy=_monomials(above, below, reading.system.variables))
    if not waves:
        return reading
    system = _with_origins(reading.system, list(origins.values()))
    reading = replace(reading, system=system, variables=tuple(variables), independent=independent)
    return _renamed(reading) if purpose == Purpose.SERIES else reading


def _monomials(above: Poly, below: Poly, variables: Sequence[str]) -> tuple[Monomial, ...]:
    """Those of a quotient, or none if it divides by a sum."""
    shift, *others = collect(below, variables)
    terms = () if others else collect(above, variables)
    return tuple(tuple(e - s for e, s in zip(m, shift, strict=True)) for m in terms)


def _with_origins(system: System, origins: Sequence[tuple[int, Poly]]) -> System:
    """A frequency joins the denominator, since at its zeros u is no variable."""
    own = tuple((k, move(c, system.ring)) for k, c in origins)
    norms = [system.field.norm(c) for _, c in own if c]
    factors = (f for f in distinct_factors(norms) if used_variables(f) and system.denominator % f)
    zeros = product(factors, system.ring)
    above, below = tuple(p * zeros for p in system.numerators), system.denominator * zeros
    return replace(system, numerators=above, denominator=below, origins=own)


def _renamed(reading: SystemReading) -> SystemReading:
    """Series are those of the exponentials, so each has a name."""
    notation = WaveNotation(reading.system, reading.variables, reading.parameters)
    notation.taken.add(reading.independent or "")
    pairs = zip(reading.variables, notation.variables, strict=True)
    names = {old: notation.fresh(f"u_{v}") if old != v else v for v, old in pairs}
    return replace(
        reading,
        system=replace(reading.system, origins=()),
        variables=tuple(names.values()),
        independent=reading.independent if reading.system.time else None,
        substitutions=tuple(f"{new} = {old}" for old, new in names.items() if new != old),
    )
