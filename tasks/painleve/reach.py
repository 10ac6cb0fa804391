"""Which Painlevé tests and searches for integrals are beyond reach.

Times are processor seconds on one core of an AMD EPYC. The balances are not known beforehand, so
what depends on them is estimated for a system that has the usual ones.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpz_mat

from darboux.tasks.core.reach import LONG, Reach, affordable, roughly
from darboux.tasks.painleve import ansatz
from darboux.tasks.systems.system import System

_LONGEST_SERIES = 4e9  # characters; in memory they take several times as many bytes
_USUAL_RESONANCE = 6


def of_painleve(system: System, order: Fraction | None) -> Reach | None:
    """By the number of balances, and by the length of a series with all its free constants.

    A coefficient is a polynomial in those and the parameters. For x″ = -x - 3x², orders 100 and 250
    give 0.09 and 1.8 MB. For Hénon-Heiles, orders 40 and 60 give 1 and 7 MB, in 0.3 and 2 s.
    """
    if too_many := _of_balances(system):
        return too_many
    if order is None:
        return None
    symbols = _free_symbols(system)

    def characters(n: int) -> float:
        terms = math.comb(n // _USUAL_RESONANCE + symbols, symbols)
        return min(system.dimension * n * n * terms // 2, 10**100)

    if (length := characters(int(order))) < _LONGEST_SERIES:
        return None
    lower = affordable(lambda n: characters(n) * 1e-5, int(order))  # 60 MB at most
    return Reach(
        True,
        f"If a balance has all its free constants, its series to order {order} runs to "
        f"{roughly(length)} characters or more.",
        f"Leave out --order, which the test does not need, or choose --order {lower} or less.",
    )


def _of_balances(system: System) -> Reach | None:
    """Each equation of degree d multiplies the solutions by up to d, as in Bézout's theorem.

    The Volterra chains of 7 and 9 variables have the products 128 and 512, and take 0.75 and 2.7 s.
    The equations u′ = u² for 5 and 7 variables take longer: 0.36 and 2.3 s.
    """
    product = min(math.prod(_degrees(system, _loops(system))), 10**100)
    if 2.7 * (product / 512) ** 0.92 < LONG:
        return None
    return Reach(
        True,
        f"The {system.dimension} equations may have {roughly(product)} balances, and each is "
        "examined.",
        "Study a smaller system of the same kind: about 15 quadratic equations are within reach. "
        "'darboux integrals' needs no balances if it has --weights, --weight and --method direct.",
    )


def _loops(system: System) -> list[set[int]]:
    """For each variable, those that it depends on and that depend on it, however indirectly."""
    inputs = [set[int]() for _ in system.variables]
    for term in system.terms:
        inputs[term.equation] |= {j for j, e in enumerate(term.exponents) if e}
    for j, through in enumerate(inputs):
        for known in inputs:
            if j in known:
                known |= through
    return [{j for j in known if i in inputs[j]} for i, known in enumerate(inputs)]


def _degrees(system: System, loops: Sequence[set[int]]) -> list[int]:
    """Of each equation in its own loop. A product of many variables counts as quadratic."""
    degrees = [1] * system.dimension
    for term in system.terms:
        powers = [abs(term.exponents[j]) // system.roots[j] for j in loops[term.equation]]
        degree = min(sum(powers), max([2, *powers]))
        degrees[term.equation] = max(degrees[term.equation], degree)
    return degrees


def _free_symbols(system: System) -> int:
    """The parameters, and the constants of the largest nonlinear loop but for the pole's place.

    If a scaling keeps the system, it fixes the power of one of them in each term.
    """
    loops = _loops(system)
    nonlinear = [len(loop) for loop, d in zip(loops, _degrees(system, loops), strict=True) if d > 1]
    if not nonlinear:
        return 0
    shifts = {term.shift for term in system.terms}
    ranks = {fmpz_mat([[*shift, last] for shift in shifts]).rank() for last in (0, 1)}
    if len(ranks) == 1:  # then the parameters have no weight, and do not pile up either
        return max(max(nonlinear) - 2, 0)
    return max(nonlinear) - 1 + len(system.parameters)


def of_integrals(
    system: System, weight: Fraction | None, weights: Sequence[Fraction] | None, method: str
) -> Reach | None:
    """By the monomials of the ansatz. `weights` are those of the variables, as a user gives them.

    For Hénon-Heiles, the direct method takes 0.3 and 2.2 s for 864 and 2,267 monomials: their
    square, and five hours at the limit. The series take 0.6 and 4.6 s for 239 and 479: their cube.
    """
    needs_balances = not (system.divides_by_sum or (method == "direct" and weight and weights))
    if needs_balances and (too_many := _of_balances(system)):
        return too_many
    if weight is None:
        return None
    of_roots = tuple(w / q for w, q in zip(weights, system.roots, strict=True)) if weights else None
    if system.divides_by_sum:
        chosen, by_series = ansatz.with_reciprocals(system, of_roots, weight), False
    else:
        chosen = ansatz.choose(system, [], of_roots, weight)
        by_series = method == "series" and not system.parameters

    def seconds(w: Fraction | int) -> float:
        if (count := chosen.count(w)) > ansatz.MOST_MONOMIALS:
            return math.inf
        return 4.6 * (count / 479) ** 3 if by_series else 2.2 * (count / 2267) ** 2

    if (needed := seconds(weight)) < LONG:
        return None
    advice = f"Choose --weight {affordable(seconds, math.ceil(weight))} or less."
    if needed == math.inf:
        cause = (
            f"The ansatz of weight {weight} has more monomials than the limit of "
            f"{ansatz.MOST_MONOMIALS:,}."
        )
        return Reach(True, cause, advice)
    cause = (
        f"The ansatz of weight {weight} has {chosen.count(weight):,} monomials, and the time of "
        "the series method grows with the cube of that number."
    )
    return Reach(True, cause, f"{advice} Or use --method direct, which gives the same answer.")
