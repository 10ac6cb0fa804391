"""A second integral, written as briefly as we can.

An integral stays one when it is scaled, and when a power of H is added. Each such variant is
written as a sum over the degrees in the momenta, with each part factored if that is shorter. For a
complex potential the same is tried in x ± iy and px ± i·py. The shortest text wins.
"""

from collections.abc import Iterator, Mapping

from darboux.tasks.algebra.formulas import collected, quotient_formula, radical_names, signed_sum
from darboux.tasks.algebra.polynomials import Poly, primitive, used_variables, variable
from darboux.tasks.algebra.relations import collect
from darboux.tasks.methods.homogeneous.settling.ansatz import integrals
from darboux.tasks.methods.homogeneous.settling.candidate import Rational
from darboux.tasks.methods.homogeneous.settling.integrals import (
    PHASE,
    Pair,
    cartesian_pair,
    exact_hamiltonian,
    normalised,
    power_of_energy,
    without_energy,
)

_MOST_TERMS_TO_FACTOR = 500


def short_integral(v: Rational, momenta: int, weight: int, spelling: Mapping[str, str]) -> str:
    """The formula of an integral of this degree in the momenta and this weight. One must exist."""
    exact = exact_hamiltonian(v)
    k = exact.degrees[0] - exact.degrees[1]
    d = (weight - k * momenta) // 2
    options = []
    for solution in integrals(exact, momenta, d):
        if found := cartesian_pair(v, solution, momenta, d):
            spelled = radical_names(found.field) | dict(v.names) | dict(spelling)
            for pair, names in in_each_frame(found, spelled):
                for variant in without_energy(pair, power_of_energy(k, momenta, d)):
                    variant = normalised(variant, lambda m: (m[0] + m[1], m))
                    options.append((_written(variant, names), variant))
    text, pair = min(options, key=lambda option: (len(option[0]), option[0]))
    pair.confirm()
    return text


def in_each_frame(pair: Pair, names: Mapping[str, str]) -> Iterator[tuple[Pair, dict[str, str]]]:
    """The pair, and if H holds i, the pair in x ± iy and px ∓ i·py; each with its names."""
    px, py, x, y = (names.get(name, name) for name in PHASE)
    yield pair, dict(names)
    for unit in used_variables(pair.energy):
        if unit in pair.field.names and names.get(unit) == "I":
            ring = pair.energy.context()
            (a, b, c, d), i = ring.gens()[:4], variable(ring, unit)
            change = (a + b) / 2, i * (a - b) / 2, (c + d) / 2, i * (d - c) / 2
            isotropic = f"{px} - I*{py}", f"{px} + I*{py}", f"{x} + I*{y}", f"{x} - I*{y}"
            yield (
                pair.substituted(dict(zip(PHASE, change, strict=True))),
                {**names, **dict(zip(PHASE, isotropic, strict=True))},
            )


def _written(pair: Pair, names: Mapping[str, str]) -> str:
    return written_by_degree(pair.integral, pair.field.power(pair.below, pair.depth), names)


def written_by_degree(above: Poly, below: Poly, names: Mapping[str, str]) -> str:
    """The formula of above/below, with the part of highest degree in the momenta first."""
    ring = above.context()
    parts: dict[int, Poly] = {}
    for (a, b), c in collect(above, PHASE[:2]).items():
        parts[a + b] = c * ring.gen(0) ** a * ring.gen(1) ** b + parts.get(a + b, 0)
    by_degree = (_fraction(parts[n], below, names) for n in sorted(parts, reverse=True))
    return min(signed_sum(by_degree), _fraction(above, below, names), key=len)


def _fraction(above: Poly, below: Poly, names: Mapping[str, str]) -> str:
    """In lowest terms, with the numerator multiplied out or factored, whichever is shorter."""
    common = above.gcd(below)
    above, (scale, divisors) = above / common, (below / common).factor()
    above = above / scale
    whole = primitive(above)
    ways = [(above.leading_coefficient() / whole.leading_coefficient(), [(whole, 1)])]
    if len(above) <= _MOST_TERMS_TO_FACTOR:
        ways.append(above.factor())
    texts = [collected(above, 4, names, divide_last=True)] if not divisors else []
    for constant, factors in ways:
        factors = sorted(factors, key=lambda f: (any(f[0].degrees()[:4]), len(f[0]), str(f[0])))
        both = [(f, int(e)) for f, e in factors if not f.is_one()] + [(f, -e) for f, e in divisors]
        texts.append(quotient_formula(constant, [(collected(f, 4, names), e) for f, e in both]))
    return min(texts, key=len)
