"""One step at work: its members, what it finds, and the systems of equations that it leaves."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from darboux.tasks.checker import certificate as c
from darboux.tasks.checker.arithmetic import (
    EFFORT,
    Function,
    Operand,
    Poly,
    Scope,
    degree_in,
    monic,
    names_in,
    reduced,
    require,
    split,
    total,
)
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.reader import RESERVED, read, read_polynomial
from darboux.tasks.checker.theorems import Quoted

LOST = "lost"  # the cause of a leaf on which a divisor vanishes, so that the witness says nothing


class Left(NamedTuple):
    """The members that solve all these equations are not ruled out."""

    cause: str
    equations: list[Poly]


class Work:
    """The members are those that solve the step's equations, and at which H is defined."""

    def __init__(self, problem: c.CertifiedProblem, step: c.ProofStep, effort: int = EFFORT):
        self.problem, self.step, rule = problem, step, step.witness
        planes = rule.planes if isinstance(rule, c.Planes) else []
        equations = [rule.equation] if isinstance(rule, c.Unsolvable) else []
        equations += [plane.equation for plane in planes]
        own = {*(e.variable for e in equations), *(n for plane in planes for n in plane.constants)}
        own -= {*problem.variables} if problem.equation else set()
        integers = [e.integer for e in equations]
        require({*own, *integers, *step.unknowns}.isdisjoint(RESERVED), "it takes a reserved name")
        self.scope = scope = Scope(
            [*sorted(own), *problem.momenta, *problem.variables],
            [*reversed(step.unknowns), *problem.parameters, *integers],
            effort,
        )
        self.q, self.p, self.parameters, self.integers = (
            [scope.inner[name] for name in names]
            for names in (problem.variables, problem.momenta, problem.parameters, integers)
        )
        self.findings: list[tuple[str, list[Function]]] = []
        self.assumed: set[Quoted] = set()
        self.unchecked: list[str] = []
        self.meromorphic: list[bool] = []  # for each plane, whether it excludes such integrals
        self._left: list[tuple[str, list[Function]]] = []
        # Read before the equations hold, so that roots stay apart even if their radicands meet.
        self.formulas = [self.read(text) for text in self._formulas()]
        self.written_divisors = [*scope.written_divisors]
        scope.divisors.clear()
        self.facts = [self.in_parameters(text) for text in step.equations]
        require(not any(p.is_constant() for p in self.facts), "one of its equations is a number")
        self.facts += self._unknowns()
        scope.relations += self.facts

    def _formulas(self) -> list[str]:
        problem = self.problem
        if problem.equation:
            return problem.equation.coefficients
        require(len(problem.momenta) == len(problem.variables), "each coordinate needs a momentum")
        return [problem.hamiltonian] if problem.hamiltonian is not None else []

    def _unknowns(self) -> Iterable[Poly]:
        """Their equations are monic, so each member has values of them."""
        allowed = {*self.parameters, *self.scope.numbers}
        for name, text in self.step.unknowns.items():
            p, inner = read_polynomial(self.scope, text), self.scope.inner[name]
            allowed.add(inner)
            lead = split(p, [inner]).get((degree_in(p, inner),), p)
            is_monic = degree_in(p, inner) > 0 and lead.is_constant()
            require(is_monic and names_in(p) <= allowed, f"the equation of {name} is not monic")
            yield p

    def read(self, text: str) -> Function:
        require("Integral" not in text, "only a solution may hold an integral")
        return read(self.scope, text)

    def constant(self, text: str) -> Function:
        f = self.read(text)
        is_plain = f.is_constant and not f.depends_on([*self.integers, "pi"])
        require(is_plain, f"{text[:60]} is not a function of the parameters")
        require(all(g.index for g in self.scope.held(f)), f"{text[:60]} is not algebraic")
        return f

    def forget_facts(self) -> None:
        """From here on, polynomials are reduced by the relations of the generators alone."""
        generators = reversed(self.scope.generators.values())
        self.scope.relations = [g.relation for g in generators if g.relation is not None]

    def plain(self, text: str) -> Poly:
        """An equation as it is written, and not reduced by those of the step."""
        facts = [p for p in self.scope.relations if any(p is fact for fact in self.facts)]
        self.forget_facts()
        try:
            return read_polynomial(self.scope, text)
        finally:
            self.scope.relations += facts

    def in_parameters(self, text: str) -> Poly:
        p = read_polynomial(self.scope, text)
        require(names_in(p) <= {*self.parameters, *self.scope.numbers}, f"{text[:60]} has unknowns")
        return p

    @functools.cached_property
    def members(self) -> list[Function]:
        """H, or the coefficients of the linear equation, on all branches of their roots."""
        scope = self.scope
        require(self.formulas, "it has no Hamiltonian")
        found = list(map(Substitution(scope, {}), self.formulas))
        self.find("equation" if self.problem.equation else "hamiltonian", *found)
        return found

    @property
    def hamiltonian(self) -> Function:
        require(not self.problem.equation, "its witness is about a Hamiltonian")
        return self.members[0]

    def bracket(self, f: Function, g: Function) -> Function:
        """Poisson's. With H as g, it is the rate of f."""
        pairs = zip(self.q, self.p, strict=True)
        return total(
            self.scope,
            (
                f.derivative(q) * g.derivative(p) - f.derivative(p) * g.derivative(q)
                for q, p in pairs
            ),
        )

    def find(self, what: str, *values: Operand) -> None:
        """Note a result for the reader. The certificate must state the same."""
        self.findings.append((what, list(map(self.scope, values))))

    def assume(self, *theorems: Quoted) -> None:
        self.assumed.update(theorems)

    def leave(self, cause: str, functions: Sequence[Function]) -> None:
        """The members at which all these are the zero function are not ruled out."""
        self._left.append((cause, list(functions)))

    def left(self) -> list[Left]:
        """Every integrable member solves one of these, for some unknowns and integers j ≥ 0."""
        scope = self.scope
        divisors = {str(p): p for p in scope.divisors}.values()
        functions = [*map(scope, divisors), *(f for _, row in self._left for f in row)]
        self._require_independent([*self.formulas, *functions])
        factors = {str(f): f for p in divisors if not self.is_safe(p) for f in _factors(p)}
        found = [Left(LOST, scope.vanishing(f)) for f in factors.values()]
        for cause, functions in self._left:
            # A factor that is a divisor too has its own leaf.
            parts = (
                [f for f in _factors(g.above) if str(f) not in factors] for g in functions if g
            )
            products = (math.prod(part, start=scope.one.above) for part in parts)
            found.append(Left(cause, [e for p in products for e in scope.vanishing(p)]))
        units = {n for n, g in scope.generators.items() if g.argument.rational} & scope.numbers
        systems = {}
        for cause, equations in found:
            rest = {str(p): p for e in equations if (p := monic(reduced(e, scope.relations)))}
            if not any(len(p) == 1 and names_in(p) <= units for p in rest.values()):
                systems[cause, frozenset(rest)] = Left(cause, sorted(rest.values(), key=len))
        return list(systems.values())

    def _require_independent(self, functions: Sequence[Function]) -> None:
        """Their exponentials must be algebraically independent at every member."""
        require(not any(f.depends_on(["pi"]) for f in functions), "it computes with the number π")
        for g in (g for g in self.scope.held(*functions) if not g.index):
            exponent = g.argument
            is_linear = all(sum(monomial) == 1 for monomial in split(exponent.above, self.q))
            is_fixed = exponent.below.is_one() and exponent.names <= {*self.q, *self.scope.numbers}
            require(g.kind == "exp" and is_linear and is_fixed, "an exponent is not a fixed form")

    def is_safe(self, p: Poly) -> bool:
        """Whether it plainly vanishes at no member, which saves factoring it."""
        held = names_in(p) - self.scope.constants
        is_plain = not any(name in self.scope.generators for name in held)
        return is_plain and any(part.is_constant() for part in split(p, sorted(held)).values())


def _factors(p: Poly) -> list[Poly]:
    return [monic(f) for f, _ in p.factor()[1]]
