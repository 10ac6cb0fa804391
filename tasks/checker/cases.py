"""What a case claims: its integrals, or the solutions of its linear equation."""

import itertools
import random
from collections.abc import Sequence

from flint import fmpq

from darboux.tasks.checker import theorems
from darboux.tasks.checker.arithmetic import (
    SPARE,
    Function,
    Poly,
    Refuted,
    degree_in,
    names_in,
    require,
    split,
    total,
)
from darboux.tasks.checker.certificate import ClaimedCase, Unsolvable
from darboux.tasks.checker.eigenvalues import determinant
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.kovacic import Kovacic, check_reduced, in_variable
from darboux.tasks.checker.reader import read
from darboux.tasks.checker.work import Work

_TRIALS = 4  # points at which a function may turn out not to be zero


def check_integrals(work: Work, case: ClaimedCase) -> None:
    """They commute with H and with one another, and are independent for the general member."""
    scope, n = work.scope, len(work.q)
    require(len(case.integrals) == n - 1, f"it must have {n - 1} integrals beside H")
    known = {g.name for g in scope.generators.values() if g.kind == "exp"}  # from reading H
    functions = [work.read(text) for text in (str(work.problem.hamiltonian), *case.integrals)]
    work.find("hamiltonian", functions[0])
    is_algebraic = all(g.index or g.name in known for g in scope.held(*functions))
    require(is_algebraic, "an integral is not algebraic in the functions of H")
    for (i, f), (j, g) in itertools.combinations(enumerate(functions), 2):
        other = f"integral {i}" if i else "H"
        require(not work.bracket(f, g), f"integral {j} does not commute with {other}")
    rows = [[f.derivative(v) for v in (*work.p, *work.q)] for f in functions]
    for trial in range(_TRIALS):
        at = _somewhere(work, [*work.p, *work.q], functions, trial)
        columns = [list(map(at, column)) for column in zip(*rows, strict=True)]
        minors = (determinant(scope, [*chosen]) for chosen in itertools.combinations(columns, n))
        if minor := next(filter(None, minors), None):
            work.assume(*[theorems.LIMITS] * bool(work.parameters))
            _note_components(work, [minor.above], "its integrals are independent")
            return
    raise Refuted("its integrals are not independent")


def _somewhere(
    work: Work, names: Sequence[str], functions: Sequence[Function], seed: int
) -> Substitution:
    """Numbers for the variables and for the exponentials, which are algebraically independent."""
    scope, chance = work.scope, random.Random(seed)
    exponentials = [g for g in scope.held(*functions) if not g.index]
    if any(g.argument.depends_on(work.parameters) for g in exponentials):
        require(all(p.total_degree() == 1 for p in work.facts), "its exponents may be dependent")
    names = [*names, *(g.name for g in exponentials)]
    return Substitution(scope, {name: scope(chance.randint(2, 10**4)) for name in names})


def _note_components(work: Work, further: Sequence[Poly], claim: str) -> None:
    """The formulas hold off the divisors. A limit reaches the members there, unless they fill a
    whole component of the case. For a tower of equations, resultants show that they do not."""
    scope = work.scope
    tower = {min(names_in(p), key=scope.ring.variable_to_index): p for p in scope.relations}
    leads = [split(p, [name])[degree_in(p, name),] for name, p in tower.items()]
    others = [p for p, c in zip(tower.values(), leads, strict=True) if not c.is_constant()]
    # With one equation that is not monic, the same holds if it is irreducible over Q and alone.
    is_tower = len(tower) == len(scope.relations) and len(others) <= 1
    for p in others:
        own = min(names_in(p), key=scope.ring.variable_to_index)
        is_tower &= [n for _, n in p.factor()[1]] == [1] and names_in(p) & tower.keys() == {own}

    chance = random.Random(0)
    free = (name for name in scope.ring.names() if name not in {*tower, *scope.constants})
    point: dict[str | int, int] = {name: chance.randint(2, 10**4) for name in free}

    def is_general(p: Poly) -> bool:
        p = p.subs(point)
        for name in sorted(tower, key=scope.ring.variable_to_index):
            if name in scope.constants - scope.numbers and not is_tower:
                return bool(p) and p.is_constant()
            if degree_in(p, name) > 0:
                p = scope.resultant(p, tower[name].subs(point), name, is_reduced=False)
        return bool(p)

    divisors = {str(p): p for p in (*scope.divisors, *further)}.values()
    if not all(work.is_safe(p) or is_general(p) for p in divisors):
        work.unchecked.append(f"that {claim} on every component of it, and on every branch")


def _system(work: Work, coefficients: Sequence[Function]) -> list[Function]:
    """The matrix (a, b; c, d) of the equation as a system. A Riccati unknown is y₁/y₂."""
    form, zero = work.problem.equation and work.problem.equation.form, work.scope.zero
    require(len(coefficients) == 3 + (form == "system"), "it has the wrong number of coefficients")
    if form == "system":
        return list(coefficients)
    u, v, w = coefficients
    return [zero, zero + 1, -w / u, -v / u] if form == "scalar" else [v, u, -w, zero]


def _define_root(work: Work, name: str, polynomial: str) -> None:
    """Its generator is the root times the leading coefficient, so that its equation is monic."""
    scope, x = work.scope, work.q[0]
    scope.defined[name] = scope.generator(SPARE)
    row = scope(work.read(polynomial).above).coefficients(SPARE)
    size, g = max(row, default=0), scope.next_slot()
    require(size > 0, f"{name} is not in its own equation")
    relation = total(scope, (c * g**n * row[size] ** (size - 1 - n) for n, c in row.items()))
    rate = -relation.derivative(x) / relation.above.derivative(min(g.names))
    scope.defined[name] = (
        scope.adjoin("algebraic", g, scope.generator(x), rate, 0, relation.above) / row[size]
    )


def check_solutions(work: Work, case: ClaimedCase) -> None:
    """Each solves the equation. For one of them y₁/y₂ is algebraic, which makes it solvable."""
    scope, x, equation = work.scope, work.q[0], work.problem.equation
    require(equation and case.solutions, "it has no solution")
    assert equation is not None
    given = list(map(work.read, equation.coefficients))
    work.find("equation", *given)
    a, b, c, d = _system(work, given)
    for name, text in case.algebraic.items():
        _define_root(work, name, text)
    ratios, pairs = [], []
    for solution in case.solutions:
        require(len(solution) == 1 + (equation.form == "system"), "a solution has the wrong length")
        y, *rest = (read(scope, text) for text in solution)
        if equation.form == "riccati":
            holds, pair = (b + (a - d) * y - c * y * y).equals(y.derivative(x)), (y, scope.one)
        else:
            pair = (y, rest[0] if rest else y.derivative(x))
            sides = zip(pair, ((a, b), (c, d)), strict=True)
            holds = all(f.derivative(x).equals(u * pair[0] + v * pair[1]) for f, (u, v) in sides)
        require(holds and any(pair), f"{solution[0][:60]} is no solution")
        pairs.append(pair)
        top, bottom = pair if pair[0] else pair[::-1]
        ratios.append(Function(scope, bottom.above * top.below, bottom.below * top.above))
    scope.defined.clear()
    # An algebraic Wronskian serves as well, since the solutions are then not zero.
    ratios += filter(None, (y * w - z * u for (y, z), (u, w) in itertools.combinations(pairs, 2)))
    known = {g.name for g in scope.held(*work.formulas)}
    algebraic = (
        f for f in ratios if all(g.relation is not None or g.name in known for g in scope.held(f))
    )
    if (ratio := next(algebraic, None)) is None:
        work.unchecked.append("that its solutions are not zero")
    else:
        work.assume(theorems.KOVACIC, *[theorems.SOLVABLE_LIMITS] * bool(work.parameters))
        scope.divisors[:] = [f.below for f in (ratio, a, b, c, d)]
        is_wronskian = all(ratio is not f for f in ratios[: len(pairs)])
        _note_components(work, [ratio.above] * is_wronskian, "its solutions are defined")


def check_unsolvable(work: Work, rule: Unsolvable) -> None:
    """The first unknown of the system obeys y″ = friction·y′ + force·y."""
    require(work.problem.equation, "its witness is about a linear equation")
    scope, x, equation = work.scope, work.q[0], rule.equation
    a, b, c, d = _system(work, work.members)[:: -1 if rule.is_second else 1]
    friction = a + d + b.derivative(x) / b
    force = a.derivative(x) + a * a + b * c - a * friction
    value, z = work.read(equation.value), scope.inner[equation.variable]
    require(not value.depends_on({z, *work.integers} - {x}), "its variable is no function of x")
    rates = list(itertools.accumulate(range(3), lambda f, _: f.derivative(x), initial=value))[1:]
    invariant = force + friction * friction * fmpq(1, 4) - friction.derivative(x) / 2
    check_reduced(work, in_variable(invariant, rates), r := work.read(equation.r), {z: value})
    for cause, f in Kovacic(work, r, z, [], scope.inner[equation.integer]).conditions(False):
        work.leave(cause, [f])
