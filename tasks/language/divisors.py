"""The parameters at which an equation with rational coefficients is not the one that was typed.

The two are the same wherever no typed denominator vanishes for all x, and the new variable z is
defined and not constant. A polynomial in independent generators vanishes for all x only if each of
its coefficients does, so it is enough to name one of them, or their common factor.
"""

from collections.abc import Sequence

from darboux.tasks.algebra.polynomials import Poly, primitive, used_variables
from darboux.tasks.language.charts import Chart, CoefficientEvaluator, Function, Z
from darboux.tasks.language.elementary import combination
from darboux.tasks.language.faults import Fault


def divisors(
    evaluator: CoefficientEvaluator, z: Function, typed: Sequence[Poly], denominator: Poly
) -> list[Poly]:
    """`typed` are the numerators of what the typed equation divides by, and `denominator` is that
    of the equation in z. Where that vanishes for all z there is no equation, and nothing to name."""
    chart, found, seen = z.chart, {}, set()
    if not evaluator.words.parameters:
        return []
    parametric = _parametric(evaluator, chart)
    waiting = [*typed, z.value.denominator, z.derivative().value.numerator]
    waiting += [p for root in evaluator.roots for p in (root.above, root.below)]
    waiting += [f.argument.numerator for f in evaluator.functions if f.function == "log"]
    while waiting:
        if (p := waiting.pop()).is_constant() or str(p) in seen:
            continue
        seen.add(str(p))
        for factor, _ in chart.factors(p):
            held = chart.held(chart.of(factor))
            roots = [name for name in held if name[0] == "s"]
            if len(roots) > 1 or parametric.intersection(roots):
                # At a = 0, sqrt(x² + a) - x vanishes. It does so only where its norm does.
                waiting.append(chart.arithmetic.norm(factor, roots[-1]))
                continue
            waiting += _independence(evaluator, z, factor, parametric)
            for divisor in _vanishing(chart, factor, denominator):
                found[str(divisor)] = divisor
    return [found[key] for key in sorted(found)]


def _parametric(evaluator: CoefficientEvaluator, chart: Chart) -> set[str]:
    """The parameters, and the generators that depend on one."""
    inner = {root.name: chart.radicand(root).value.symbols for root in chart.arithmetic.roots}
    inner |= {f.name: f.argument.symbols for f in evaluator.functions}
    found = set(evaluator.symbols[1:])
    for _ in inner:
        found |= {name for name, held in inner.items() if held & found}
    return found


def _independence(
    evaluator: CoefficientEvaluator, z: Function, factor: Poly, parametric: set[str]
) -> list[Poly]:
    """What must not vanish, if the generators in a factor are to stay independent: exp(a x) - 1 is
    zero at a = 0, and x^n - x at n = 1."""
    chart, held = z.chart, set(used_variables(factor))
    functions = [f for f in evaluator.functions if held & {f.name, f.sine}]
    if not any(f.name in parametric for f in functions):
        return []
    f, terms = functions[0], chart.parts(factor, chart.names)
    if len(terms) == 1 and f.function == "exp":
        return []
    if held.intersection(chart.names) <= {f.name, f.sine}:
        return [chart.of(f.argument).derivative().value.numerator]
    monomial = chart.of(1)
    for name, exponent in zip(chart.names, max(terms), strict=True):
        monomial *= chart.generator(name) ** exponent
    if chart.in_terms_of(chart.of(factor) / monomial, z) or chart.in_terms_of(chart.of(factor), z):
        return []
    raise Fault(
        "a common factor or a denominator holds this function and another, and may vanish for "
        "some values of the parameters: cancel it first",
        f.at,
    )


def _vanishing(chart: Chart, factor: Poly, denominator: Poly) -> list[Poly]:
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
