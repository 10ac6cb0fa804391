"""From the algorithm's decision to the solutions of the equation as it was typed."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra import formulas, univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.dynamics.linear_equations import Form
from darboux.tasks.dynamics.notation import AlgebraicNumber
from darboux.tasks.galois.kovacic.algorithm import Decision, Pair, SemiInvariant
from darboux.tasks.galois.kovacic.reduction import ScalarForm
from darboux.tasks.methods.kovacic.answers import Solution
from darboux.tasks.methods.kovacic.writing import Factors, Hyperexponential, SolutionWriter, product


@dataclass(frozen=True)
class _Scalar:
    """A solution u = polynomial·value of the scalar equation, with u′/u = slope + weight·extra."""

    value: Factors
    slope: Scalar
    weight: Scalar
    extra: str = ""
    polynomial: Scalar | None = None  # it may cancel in the unknowns of a system


def solutions(decision: Decision, reduction: ScalarForm, write: SolutionWriter) -> list[Solution]:
    """Two independent ones. In case 3 there is one formula, which gives one for each root in it."""
    gauge = -reduction.p / 2
    if decision.pair:
        found = _of_pair(decision.pair, decision.order, gauge, write)
    elif decision.case == 3:
        found = [_algebraic(decision.forms[0], gauge, write)]
    else:
        found = [_hyperexponential(form, gauge, write) for form in decision.forms]
        if len(found) == 1:
            found.append(_by_quadrature(found[0], decision.forms[0], write))
        elif found:
            gap = found[0].slope - found[1].slope
            write.must_not_vanish(gap.numerator, gap.field)
    typed = (_as_typed(u, reduction, write) for u in found)
    return [
        write.tidy(s) if isinstance(s, str) else list(map(write.tidy, s))
        for s in typed
        if s is not None
    ]


def _as_typed(u: _Scalar, reduction: ScalarForm, write: SolutionWriter) -> Solution | None:
    """None for the solution ∞ of a Riccati equation."""
    if write.typed.form == Form.SCALAR:
        return product(
            [(write.up_to_scale(u.polynomial), 1), *u.value] if u.polynomial else u.value
        )
    take = u.slope.field.take
    ratios = [(take(a) + take(b) * u.slope, take(b) * u.weight) for a, b in reduction.unknowns]

    def text(rational: Scalar, weight: Scalar) -> str:
        return _linear_in(rational, weight, formulas.power(u.extra, 1), write)

    if write.typed.form == Form.SYSTEM:
        ratios = (
            [(a * u.polynomial, b * u.polynomial) for a, b in ratios] if u.polynomial else ratios
        )
        return [product([(text(*ratio), 1), *u.value]) if any(ratio) else "0" for ratio in ratios]
    above, (below, weight) = ratios
    if weight:
        return product([(text(*above), 1), (text(below, weight), -1)])
    return text(*(part / below for part in above)) if below else None


def _without_poles(form: SemiInvariant) -> tuple[Scalar, Scalar]:
    """The form as exp(∫θ)·P, where no singular point is a root of P."""
    line, theta, p = form.line, form.theta, form.polynomial
    for point in form.ansatz.equation.finite_points:
        count, p = univariates.divided_out(p, point.factor, univariates.degree(p))
        if count:
            theta += line(point.factor.derivative(SPARE)) / line(point.factor) * count
    return theta, line(p)


def _hyperexponential(form: SemiInvariant, gauge: Scalar, write: SolutionWriter) -> _Scalar:
    line, (theta, p) = form.line, _without_poles(form)
    value = write.factors(Hyperexponential.of(theta + line(gauge), line))
    return _Scalar(value, form.slope + line(gauge), line.field.zero, polynomial=p)


def _by_quadrature(first: _Scalar, form: SemiInvariant, write: SolutionWriter) -> _Scalar:
    """With a solution y of y″ = r·y, y·∫dx/y² is another."""
    line, (theta, p) = form.line, _without_poles(form)
    weight = Hyperexponential.of(theta * -2, line)
    if (rational := _as_rational(weight, line)) is not None:
        integrand: Factors = [(write(rational / (p * p)), 1)]
        integral = _elementary(rational / (p * p), line, write)
    else:
        integrand, integral = [*write.factors(weight), (write.up_to_scale(p), -2)], None
    integral = integral or write.integral(integrand)
    extra = product([*integrand, (integral, -1)])
    return _Scalar([*first.value, (integral, 1)], first.slope, line.field.one, extra, p)


def _as_rational(function: Hyperexponential, line: RationalFunctions) -> Scalar | None:
    exponents = [exponent.rational for _, exponent in function.powers]
    if function.inner or function.rest or any(e is None or e.q != 1 for e in exponents):
        return None
    pairs = zip(function.powers, exponents, strict=True)
    return univariates.product((base ** int(e or 0) for (base, _), e in pairs), line.field)


def _elementary(integrand: Scalar, line: RationalFunctions, write: SolutionWriter) -> str | None:
    """The integral of a rational function, unless its logarithms need roots of a high degree."""
    found = Hyperexponential.of(integrand, line)
    terms = [formulas.product(write(c), [f"log({write.up_to_scale(f)})"]) for f, c in found.powers]
    terms += [write.in_parts(found.inner)] if found.inner else []
    return None if found.rest else formulas.signed_sum(terms)


def _of_pair(pair: Pair, order: int | None, gauge: Scalar, write: SolutionWriter) -> list[_Scalar]:
    """√w·exp(±∫κ/w), with the integral in closed form where the curve or the group allows it."""
    kappa = univariates.square_root(pair.line.constants.take(pair.square))
    write.must_not_vanish(kappa.numerator, kappa.field)
    line = pair.line.over(kappa.field)
    zeros, powers, radicand = map(line, (pair.zeros, pair.powers, pair.radicand))
    outer = pair.line(gauge) + _slope(pair.powers) / 2 + _slope(pair.line(pair.radicand)) / 4
    root, frequency = write.square_root(radicand), line(kappa) / (zeros * powers)
    common, found = write.factors(Hyperexponential.of(outer, pair.line)), []
    # Factoring over several roots of parameters takes minutes, and only spares an integral.
    is_costly = line.constants.free and len(line.constants.relations) > 1
    is_conic = univariates.degree(pair.radicand) <= 2 and not is_costly
    conic = _Conic(pair.radicand, line) if is_conic else None
    closed = conic and conic.exponential(_slope(zeros) / 2, frequency)

    def on_conic(curve: _Conic, sign: int, function: Scalar) -> str:
        return _linear_in(*curve.parts(function, sign), root, write)

    for sign in (1, -1):
        own: Factors = [(write.up_to_scale(zeros), Fraction(1, 2))]
        if conic and closed and not closed.rest:
            own = write.factors(closed, functools.partial(on_conic, conic, sign))
        elif pair.ratio and order:
            ratio = line(pair.ratio) / frequency
            a, b = (line.field(part) for part in (ratio.denominator, ratio.numerator))
            exponent = Fraction(2 * sign, order)
            own += [(_linear_in(a, b * e, root, write), exponent * e) for e in (1, -1)]
        else:
            own.append((f"exp({write.integral([(write(frequency * sign), 1), (root, -1)])})", 1))
        slope = line(outer) + _slope(zeros) / 2
        found.append(_Scalar([*common, *own], slope, frequency / radicand * sign, root))
    return found


def _slope(function: Scalar) -> Scalar:
    return function.derivative(VARIABLE) / function


def _linear_in(rational: Scalar, weight: Scalar, root: str, write: SolutionWriter) -> str:
    """rational + weight·root."""
    terms = [write(rational)] if rational else []
    return formulas.signed_sum([*terms, *[formulas.product(write(weight), [root])] * bool(weight)])


class _Conic:
    """The curve s² = Q(x) of degree 1 or 2, on which x and s are rational functions of one t.

    That t is s if Q = x + b, and x + b + s if Q = (x + b)² - δ.
    """

    def __init__(self, radicand: Scalar, line: RationalFunctions) -> None:
        self.line, self.radicand, t = line, line(radicand), line.x
        constant, linear, *rest = map(line, univariates.coefficients(radicand))
        if rest:
            b = linear / 2
            far = (b * b - constant) / t
            self.x, self.s, self.offset = (t + far) / 2 - b, (t - far) / 2, line.x + b
        else:
            self.x, self.s, self.offset = t * t - constant, t, line.field.zero

    def exponential(self, rational: Scalar, over_root: Scalar) -> Hyperexponential:
        """exp ∫(rational + over_root/s) dx, as a function of t."""
        a, b = (self.line.composed(part, self.x) for part in (rational, over_root))
        line = self.line
        poles = (line.composed(line(f), self.x).numerator for f in line.likely)
        line = line.over(line.constants, *(univariates.monic(line.univariate(p)) for p in poles))
        return Hyperexponential.of((a + b / self.s) * self.x.derivative(VARIABLE), line)

    def parts(self, function: Scalar, sign: int) -> tuple[Scalar, Scalar]:
        """The rational a and b for which a function of t is a + b·s, after s → ±s."""
        field = function.field
        s = univariates.adjoin(field.generator(SPARE) ** 2 - field.take(self.radicand))
        one, other = (self.line.composed(function, s.field.take(self.offset) + e) for e in (s, -s))
        return field.take((one + other) / 2), field.take((one - other) / s / 2) * sign


def _algebraic(invariant: SemiInvariant, gauge: Scalar, write: SolutionWriter) -> _Scalar:
    """Let Φ(ω) be the invariant's Riccati polynomial, of degree m. If y′/y is a root of Φ, then
    y^(m - 2)·Φ′(y′/y) is constant. The formula's θ is S·y′/y."""
    line, power = invariant.line, invariant.ansatz.power
    scale, symbol = line(invariant.ansatz.equation.scale), write.notation.fresh("theta")
    row = [line(p) for p in invariant.riccati_polynomial()]

    def polynomial(terms: Iterator[tuple[int, Scalar]]) -> str:
        written = [formulas.product(write(c), [formulas.power(symbol, k)]) for k, c in terms if c]
        return formulas.signed_sum(reversed(written))

    write.define(AlgebraicNumber(symbol, polynomial(enumerate(row))))
    slope = polynomial((k, c * (k + 1)) for k, c in enumerate(row[1:]))
    outer = gauge + (_slope(scale) * (power - 1) - invariant.theta) / (power - 2)
    value = [*write.factors(Hyperexponential.of(outer, line)), (slope, Fraction(-1, power - 2))]
    return _Scalar(value, gauge, scale.inverse(), symbol)
