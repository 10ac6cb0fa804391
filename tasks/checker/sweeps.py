"""All polynomials of one degree, or their inverses, as a few families with parameters.

A rotation and a scaling put a Darboux point with the least eigenvalue on the x axis. A translation
then removes the term x^(k-1), and x^(k-2)·y too unless that eigenvalue is 0.
"""

import itertools
from collections.abc import Iterator

import msgspec
from flint import fmpq

from darboux.tasks.checker import table, theorems
from darboux.tasks.checker.arithmetic import require
from darboux.tasks.checker.certificate import CertifiedProblem, ClaimedCase, LikeCase, Swept
from darboux.tasks.checker.eigenvalues import is_integrable_monomial
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.reader import read_polynomial
from darboux.tasks.checker.work import Work


def least_eigenvalues(sweep: Swept) -> dict[fmpq, int]:
    """Each with the power of x + iy that must then divide the polynomial, or its mirror image.

    With the ends k0 and kinf there are p ≤ |kinf - k0|/2 points, and Σ 1/(λ - k) = c. So the least
    is at most k, or has 1/c ≤ λ - k ≤ p/c ≤ |k0·kinf|.
    """
    k, n = sweep.degree, abs(sweep.degree)
    require(n >= 3 and (k > 0 or not (sweep.real or sweep.lower_terms)), "no rule fits its sweep")
    values = list(itertools.takewhile(lambda v: v <= k + k * k, table.allowed_values(fmpq(k))))
    powers = {value: 0 for value in values if value <= k}
    for low, high in () if sweep.real else itertools.combinations(range(-n, n + 1, 2), 2):
        k0, kinf = (low, high) if k > 0 else (-low, -high)
        if low * high and (inverse := fmpq(2 * k0 * kinf, kinf - k0)) > 0:
            power = max(abs(k + k0), abs(k - kinf)) // 2
            for value in (v for v in values if inverse <= v - k <= abs(k0 * kinf)):
                powers[value] = min(power, powers.get(value, power))
    return dict(sorted(powers.items()))


def tops(sweep: Swept) -> Iterator[tuple[fmpq | None, str, list[tuple[int, int]]]]:
    """The eigenvalue on the axis, the part of highest degree, and its free terms."""
    k, n = sweep.degree, abs(sweep.degree)
    for value, power in least_eigenvalues(sweep).items():
        # (1 + iy)^power·(1 - power·iy + b·y² + …) is 1 + 0·y ± λy²/2 + …
        b, rest = value / (2 if k > 0 else -2) - fmpq(power * (power + 1), 2), n - power
        if rest >= 2 or not b:
            start = [f"x**{rest}", f"-{power}*I*x**{rest - 1}*y", f"({b})*x**{rest - 2}*y**2"]
            free = [(rest - j, j) for j in range(3, rest + 1)]
            terms = [*start[: rest + 1], *(f"{_name(i, j)}*x**{i}*y**{j}" for i, j in free)]
            yield value, f"(x + I*y)**{power}*({' + '.join(terms)})", free
    for m in range(0 if sweep.real else (n + 1) // 2):
        if is_integrable_monomial(fmpq((n - m) * k // n), fmpq(m * k // n)):
            yield None, f"(x + I*y)**{n - m}*(x - I*y)**{m}", []


def _name(i: int, j: int) -> str:
    return f"c{i}{j}" if max(i, j) < 10 else f"c{i}_{j}"


def with_potential(
    problem: CertifiedProblem, potential: str, symbols: list[str]
) -> CertifiedProblem:
    require(
        (problem.variables, problem.momenta) == (["x", "y"], ["px", "py"]), "a sweep is in x and y"
    )
    return msgspec.structs.replace(
        problem, hamiltonian=f"(px**2 + py**2)/2 + ({potential})", parameters=symbols
    )


def families(problem: CertifiedProblem, sweep: Swept) -> Iterator[CertifiedProblem]:
    """Each integrable potential of the sweep is a member of one, up to a motion and a factor."""
    k = sweep.degree
    for value, top, free in tops(sweep):
        lower = [(i, d - i) for d in range(k - 1, 0, -1) for i in range(d, -1, -1)]
        lower = lower[0 if value is None else 2 if value else 1 :] if sweep.lower_terms else []
        form = " + ".join([top, *(f"{_name(i, j)}*x**{i}*y**{j}" for i, j in lower)])
        names = [_name(i, j) for i, j in (*free, *lower)]
        yield with_potential(problem, form if k > 0 else f"1/({form})", names[::-1])


def assumed_by(sweep: Swept) -> list[theorems.Quoted]:
    found = [theorems.MORALES_RAMIS, theorems.ALGEBRAIC, theorems.TABLE, theorems.LEAST_EIGENVALUE]
    found += [] if sweep.real else [theorems.RELATION, theorems.ENDS, theorems.EXCEPTIONAL]
    return found + [theorems.LIMITS] * sweep.lower_terms


def check_like_case(work: Work, rule: LikeCase, case: ClaimedCase) -> None:
    """The symbols of the case take values, which are real if the parameters are."""
    scope, y = work.scope, work.q[1]
    require(
        work.problem.sweep and not case.only_if, "only the plain case of a sweep has a potential"
    )
    require(case.potential and set(rule.values) == set(case.free), "it lacks a symbol of the case")
    h, values = (
        work.hamiltonian,
        {name: read_polynomial(scope, v) for name, v in rule.values.items()},
    )
    if work.problem.sweep and work.problem.sweep.real:
        require(
            all(scope(p).names <= {*work.parameters} for p in values.values()),
            "a value is not real",
        )
    scope.defined |= {name: scope(p) for name, p in values.items()}
    known, equations = (
        work.read(f"(px**2 + py**2)/2 + ({case.potential})"),
        list(map(work.read, case.ideal)),
    )
    scope.defined.clear()
    if rule.is_mirrored:
        known = Substitution(scope, {y: -scope.generator(y)})(known)
    require(
        h.equals(known) and not any(equations), f"its potential is not that of case {rule.case}"
    )
