"""The parameters at which an equation with rational coefficients is not the one that was typed.

The two are the same wherever no typed denominator vanishes for all x, and the new variable z is
defined and not constant. A polynomial in independent generators vanishes for all x only if each of
its coefficients does, so it is enough to name one of them, or their common factor.
"""

import math
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.polynomials import Poly, primitive
from darboux.tasks.language.charts import CoefficientEvaluator, FieldChart, FieldElement, Z
from darboux.tasks.language.elementary import combination
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.roots import ROOT_NAMES


def divisors(
    evaluator: CoefficientEvaluator, z: FieldElement, typed: Sequence[Poly], denominator: Poly
) -> list[Poly]:
    """`typed` are the numerators of what the typed equation divides by, and `denominator` is that
    of the equation in z. Where that vanishes for all z there is no equation to speak of."""
    if not evaluator.words.parameters:
        return []
    chart, parametric = z.chart, _parametric(evaluator, z.chart)
    found: dict[str, Poly] = {}
    waiting = [*typed, *(p for root in evaluator.roots for p in (root.above, root.below))]
    waiting += [f.argument.numerator for f in evaluator.functions if f.function == "log"]
    # These come first, and without z, which is of no use until it is known not to be constant.
    of_z = [z.value.denominator, z.derivative().value.numerator]
    for pending, known in ((of_z, None), (waiting, z)):
        for factor in _factors(chart, pending, parametric):
            pending += _independence(evaluator, chart.of(factor), parametric, known)
            found |= {str(divisor): divisor for divisor in _vanishing(chart, factor, denominator)}
    return [found[key] for key in sorted(found)]


def _factors(chart: FieldChart, waiting: list[Poly], parametric: set[str]) -> Iterator[Poly]:
    """Those of the polynomials, to which the caller may add. One that might vanish through its
    roots is replaced by its norm, as sqrt(x² + a) - x is by a."""
    seen = set()
    while waiting:
        if (p := waiting.pop()).is_constant() or str(p) in seen:
            continue
        seen.add(str(p))
        for factor, _ in chart.factors(p):
            roots = [name for name in chart.held(chart.of(factor)) if name in ROOT_NAMES]
            if len(roots) > 1 or parametric.intersection(roots):
                waiting.append(chart.arithmetic.norm(factor, roots[-1]))
            else:
                yield factor


def _parametric(evaluator: CoefficientEvaluator, chart: FieldChart) -> set[str]:
    """The parameters, and the generators that depend on one."""
    inner = {root.name: chart.radicand(root).value.symbols for root in chart.arithmetic.roots}
    inner |= {f.name: f.argument.symbols for f in evaluator.functions}
    found = set(evaluator.symbols[1:])
    for _ in inner:
        found |= {name for name, held in inner.items() if held & found}
    return found


def _independence(
    evaluator: CoefficientEvaluator,
    factor: FieldElement,
    parametric: set[str],
    z: FieldElement | None,
) -> list[Poly]:
    """What must not vanish, if the generators in a factor are to stay independent: exp(a x) - 1 is
    zero at a = 0. No polynomial says where exp(x) + exp(x + a) is zero, so that is refused."""
    chart, held = factor.chart, factor.value.symbols
    functions = [f for f in evaluator.functions if held & {f.name, f.sine}]
    if not functions or parametric.isdisjoint(held):
        return []
    f, terms = functions[-1], chart.parts(factor.value.numerator, chart.names)
    if len(functions) == 1 and (f.name not in parametric or (len(terms), f.function) == (1, "exp")):
        return []
    if set(chart.held(factor)) <= {f.name, f.sine}:
        return [chart.of(f.argument).derivative().value.numerator]
    powers = (chart.generator(name) ** e for name, e in zip(chart.names, min(terms), strict=True))
    monomial = math.prod(powers, start=chart.of(1))
    if z and (chart.in_terms_of(factor, z) or chart.in_terms_of(factor / monomial, z)):
        return []
    raise Fault(
        "this function is added to another, and the sum may vanish for some values of the "
        "parameters: cancel common factors, and write exp(x + a) as b exp(x)",
        f.at,
    )


def _vanishing(chart: FieldChart, factor: Poly, denominator: Poly) -> list[Poly]:
    """Polynomials in the parameters. If the factor vanishes for all x, then one of them vanishes,
    or the denominator does."""
    arithmetic = chart.arithmetic
    parts = list(chart.parts(factor, chart.names).values())
    if any(map(arithmetic.is_number, parts)):
        return []
    if len(parts) > 1:
        for other, _ in chart.factors(denominator):
            own = chart.parts(other, [Z]).values()
            arithmetic.budget.spend(20 * len(own) * len(parts) * len(factor), "factoring it")
            if all(combination(c, parts) is not None for c in own):
                return []
    simplest = min(parts, key=lambda p: (len(p), p.total_degree(), str(p)))
    return [primitive(f) for f, _ in chart.factors(simplest) if not arithmetic.is_number(f)]
