"""The variational equation across an invariant manifold, recomputed from the Hamiltonian."""

import itertools
import math
from collections.abc import Callable, Sequence

from darboux.tasks.checker import theorems
from darboux.tasks.checker.arithmetic import Echelon, Function, degree_in, monic, product, require
from darboux.tasks.checker.certificate import Across, Planes
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.kovacic import Condition, Kovacic, check_reduced, in_variable
from darboux.tasks.checker.parts import take_limit
from darboux.tasks.checker.work import Work


def check_planes(work: Work, rule: Planes) -> None:
    """An integrable member meets one condition of each plane."""
    integers = {plane.equation.integer for plane in rule.planes}
    require(len(integers) == len(rule.planes), "each plane needs an integer of its own")
    if rule.weights:
        take_limit(work, rule.weights)
    _one_branch(work)
    work.assume(theorems.MORALES_RAMIS, theorems.ALGEBRAIC, theorems.PLANES)
    for conditions in itertools.product(*[_conditions(work, plane) for plane in rule.planes]):
        work.leave(" and ".join(cause for cause, _ in conditions), [f for _, f in conditions])


def _one_branch(work: Work) -> None:
    """A plane lies on one branch of H. So each root must branch where no earlier one does."""
    scope, earlier = work.scope, list[Function]()
    generators = scope.held(work.hamiltonian)
    variables = [*work.q, *(g.name for g in generators if not g.index)]
    for g in (g for g in generators if g.index):
        require(g.argument.names <= {*variables, *scope.constants}, "H holds a root of a root")
        factors = [(scope(monic(f)), int(n)) for f, n in g.argument.above.factor()[1]]
        for (f, n), q in itertools.product(factors, variables):
            others = product(scope, (h for h in (*earlier, *(h for h, _ in factors if h is not f))))
            guard = scope.resultant(f.above, f.above.derivative(q) * others.above, q)
            if math.gcd(n, g.index) == 1 and degree_in(f.above, q) > 0 and guard:
                scope.nonzero(guard)
                break
        else:
            require(False, "H is not shown to have one branch")
        earlier += [f for f, _ in factors]


def _restriction(work: Work, values: dict[str, str]) -> Substitution:
    """To the manifold, which is tested to be invariant."""
    scope, h = work.scope, work.hamiltonian
    roots, phase = {g.name for g in scope.held(h) if g.index}, {*work.q, *work.p}
    given, vanishing = {}, []
    for key, text in values.items():
        f, value = work.read(key), work.read(text)
        # A root may come with a constant factor, as that of 4x² + 4y² does.
        name = min(f.names & (phase | roots), default="")
        require(name and name not in given, f"{key[:60]} is no further variable of H")
        require((scale := f / scope.generator(name)).is_constant, f"{key[:60]} is no variable")
        given[name] = value / scale
        vanishing.append(f - value)
    on, scope.eliminated = Substitution(scope, given), set(given)
    others = {*scope.inner.values()} - phase - scope.constants | {*work.integers}
    for name, value in given.items():
        require(
            not value.depends_on({*given, *others}), "a value holds a variable that is not free"
        )
        require(
            all(g.index or g in scope.held(h) for g in scope.held(value)),
            "a value is not algebraic",
        )
        if name in roots:
            g = scope.generators[name]
            require((value**g.index).equals(on(g.argument)), "a root does not have its value")
    on.analytic(h)
    require(not any(on(work.bracket(f, h)) for f in vanishing), "the manifold is not invariant")
    return on


def _conditions(work: Work, plane: Across) -> list[Condition]:
    scope, h, equation = work.scope, work.hamiltonian, plane.equation
    phase = [*work.q, *work.p]

    def of_phase(text: str) -> Function:
        f = work.read(text)
        known = {*phase, *scope.constants, *(g.name for g in scope.held(h))} - {*work.integers}
        inside = (g.argument.names for g in scope.held(f))
        require(f.names.union(*inside) <= known, f"{text[:60]} is no function on phase space")
        return f

    def rate(f: Function) -> Function:
        """That of a function on the manifold."""
        return sum((f.derivative(v) * velocity for v, velocity in flow.items()), scope.zero)

    def differential(f: Function) -> dict[str, Function]:
        return {v: on(f.derivative(v)) for v in phase}

    constants, across = list(map(of_phase, plane.constants.values())), of_phase(plane.across)
    integrals, span = [*constants, *map(of_phase, plane.integrals)], Echelon(scope)
    on = _restriction(work, plane.values)
    flow = {v: on(work.bracket(scope.generator(v), h)) for v in phase if v not in on.values}
    for f in (*integrals, across):
        on.analytic(f)
    require(not any(work.bracket(f, h) for f in integrals), "one of its integrals is none")
    # Among the displacements that keep the integrals, η = dξ obeys η̈ = friction·η̇ + force·η.
    speed = work.bracket(across, h)
    for f in integrals:
        span.add(differential(f))
    require(span.add(differential(across)) and span.add(differential(speed)), "η or η̇ is zero")
    weights = span.express(differential(work.bracket(speed, h)))
    require(weights, "the displacement does not obey an equation of order two")
    *_, force, friction = weights or []
    work.find("variational equation", friction, force)

    x = work.read(equation.value)
    others = {*scope.inner.values()} - {*flow} - scope.constants | {*work.integers}
    require(not x.depends_on(others), "its variable is no function on the manifold")
    rates = list(itertools.accumulate(range(2), lambda f, _: rate(f), initial=rate(x)))
    base = [x, *map(on, constants)]
    is_algebraic = _require_tower(work, on, flow, base, rate)
    inner = [scope.inner[name] for name in (equation.variable, *plane.constants)]
    require(len(set(inner)) == len(inner), "its variable is one of its constants")
    found = in_variable(force + friction * friction / 4 - rate(friction) / 2, rates)
    check_reduced(work, found, r := work.read(equation.r), dict(zip(inner, base, strict=True)))
    scope.eliminated = set()
    group = Kovacic(work, r, inner[0], inner[1:], scope.inner[equation.integer])
    work.meromorphic.append(group.is_regular and (plane.is_sl2 or is_algebraic))
    return group.conditions(is_abelian=not plane.is_sl2)


def _require_tower(
    work: Work,
    on: Substitution,
    flow: dict[str, Function],
    base: Sequence[Function],
    rate: Callable[[Function], Function],
) -> bool:
    """The constants are general, and over them and x the orbit needs only roots and primitives.

    A function is algebraic in some others if its formal differential depends on theirs. The
    result is whether the orbit needs no primitive either.
    """
    scope = work.scope
    span = Echelon(scope)
    are_free = all(span.add({v: f.derivative(v) for v in flow}) for f in base)
    require(are_free, "its variable and its constants are not independent on the manifold")
    held = [on(scope.generator(g.name)) for g in scope.held(work.hamiltonian) if not g.index]
    names = [*flow, *(g.name for g in scope.held(*held, *base, *flow.values()) if not g.index)]

    def formal(f: Function) -> dict[str, Function]:
        return {name: f.derivative(name, is_formal=True) for name in names}

    span = Echelon(scope)
    for f in base:
        span.add(formal(f))
    for f in (rate(base[0]), *held, *flow.values()):
        require(span.express(formal(f)) is not None, "the orbit needs more than primitives")
    variables = (formal(scope.generator(v)) for v in flow)
    return all(f.is_constant for f in held) and all(span.express(d) is not None for d in variables)
