"""Polynomial equations that are linear in some unknowns, solved by elimination with cases.

The equations are the coefficients of Df - k·f. They are linear in the coefficients of f, and the
values of the other unknowns are wanted: those of k, and perhaps the parameters. A branch takes the
first of these steps that it can:

1. Solve an equation for an unknown whose coefficient is a number of the field.
2. Split by the factors of an equation, or by the roots of an equation in one unknown.
3. Split by whether a coefficient vanishes, if that is an equation for steps 1 and 2.
4. If equations are left, take in a known consequence for one wanted unknown.
5. Take in the next level of equations.

No step loses a solution. What is left of a branch is for Gröbner bases.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    lex_ring,
    move,
    product,
    substitute,
    variable,
)


@dataclass(frozen=True)
class Unknowns:
    """The names of the unknowns. Of two that are as easy to solve for, the first is taken."""

    linear: tuple[str, ...]
    wanted: tuple[str, ...]
    # For the position of a wanted one, perhaps an equation in z that holds for all its values.
    consequence: Callable[[int], Poly | None] = lambda position: None

    def ring(self, field: FunctionField) -> Ring:
        """The ring of the equations over a field."""
        return lex_ring(*self.linear, *self.wanted, *field.ring.names())

    def held_by(self, p: Poly) -> list[int]:
        """The positions of the unknowns that occur in p."""
        return [
            j for j, e in enumerate(p.degrees()[: len(self.linear) + len(self.wanted)]) if e > 0
        ]


class _Factor:
    """A polynomial that is irreducible over Q and holds an unknown."""

    def __init__(self, poly: Poly, held: list[int], unknowns: Unknowns) -> None:
        self.poly, self.held, self.unknowns = poly, held, unknowns

    @cached_property
    def slopes(self) -> dict[int, Poly]:
        """The coefficients of the linear unknowns or, if it holds none, the other derivatives."""
        linear = [j for j in self.held if j < len(self.unknowns.linear)]
        return {j: self.poly.derivative(j) for j in linear or self.held}

    @cached_property
    def pivot(self) -> int | None:
        """The unknown to solve for, whose coefficient is a number of the field."""
        usable = [j for j, c in self.slopes.items() if _is_number(c, self.unknowns)]
        return min(usable, key=lambda j: _size(self.slopes[j]), default=None)

    @property
    def is_linear(self) -> bool:
        """Whether it holds a linear unknown."""
        return self.held[0] < len(self.unknowns.linear)

    @property
    def is_solvable(self) -> bool:
        """Whether step 1 or 2 removes an unknown with it."""
        return self.pivot is not None or (len(self.held) == 1 and not self.is_linear)


def _is_number(p: Poly, unknowns: Unknowns) -> bool:
    """In the lexicographic order, a term with an unknown comes before all that have none."""
    return p.is_constant() or not any(p.monomial(0)[: len(unknowns.linear) + len(unknowns.wanted)])


def _size(p: Poly) -> tuple[int, int]:
    return int(p.total_degree()), len(p)


class _Equation:
    """A polynomial that is not zero. Branches share it, and so its factors are found once."""

    def __init__(self, poly: Poly, unknowns: Unknowns) -> None:
        self.poly, self.unknowns = poly, unknowns

    @cached_property
    def factors(self) -> list[_Factor]:
        """Its distinct factors that hold an unknown, the simplest first."""
        if _is_number(self.poly, self.unknowns):
            return []
        is_plain = self.poly.total_degree() == 1
        pieces = [self.poly] if is_plain else [f for f, _ in self.poly.factor()[1]]
        pairs = ((f, self.unknowns.held_by(f)) for f in sorted(pieces, key=_size))
        return [
            _Factor(f / f.leading_coefficient(), held, self.unknowns) for f, held in pairs if held
        ]


@dataclass(frozen=True)
class SolverBranch:
    """The solutions of some equations at which some other polynomials do not vanish."""

    field: FunctionField
    unknowns: Unknowns
    values: tuple[Poly, ...]  # for each wanted unknown, denominator·z - numerator
    active: tuple[_Equation, ...] = ()
    later: tuple[tuple[Poly, ...], ...] = ()
    nonzero: tuple[_Equation, ...] = ()
    consulted: frozenset[int] = frozenset()  # the wanted unknowns whose consequence was taken in

    @classmethod
    def of(
        cls, field: FunctionField, unknowns: Unknowns, levels: Iterable[Iterable[Poly]]
    ) -> "SolverBranch":
        """The equations come in levels, of which the first are the easiest."""
        ring = unknowns.ring(field)
        values = tuple(variable(ring, SPARE) - variable(ring, name) for name in unknowns.wanted)
        return cls(field, unknowns, values, (), tuple(map(tuple, levels)))

    @property
    def equations(self) -> list[Poly]:
        """Those that are taken in, without their factors that cannot vanish."""
        ring = self.unknowns.ring(self.field)
        return [product((f.poly for f in self._open_factors(e)), ring) for e in self.active]

    @cached_property
    def units(self) -> list[Poly]:
        """The irreducible polynomials that do not vanish."""
        return [factor.poly for unit in self.nonzero for factor in unit.factors]

    @property
    def graph(self) -> list[Poly]:
        """For each wanted unknown, the equation that gives its value; zero while it is free."""
        ring, pairs = (
            self.unknowns.ring(self.field),
            zip(self.unknowns.wanted, self.values, strict=True),
        )
        return [substitute(p, {SPARE: variable(ring, name)}, ring) for name, p in pairs]

    @property
    def is_determined(self) -> bool:
        """Whether each wanted unknown is a number of the field."""
        return all(_is_number(p, self.unknowns) for p in self.values)

    def wanted(self, field: FunctionField) -> list[Scalar]:
        """The wanted unknowns, in a field that has those which are left as free generators."""
        return [-field(p.subs({SPARE: 0})) / field(p.derivative(SPARE)) for p in self.values]

    def requiring(self, p: Poly) -> "SolverBranch":
        """The branch with one more equation."""
        return replace(self, active=(_Equation(p, self.unknowns), *self.active))

    def leaves(self, until_determined: bool) -> Iterator["SolverBranch"]:
        """Branches that hold all its solutions, and in which no step is left.

        With `until_determined`, a branch ends as soon as the wanted unknowns are numbers. It then
        drops its equations, so it may have no solution at all.
        """
        waiting = [self]
        while waiting:
            branch = waiting.pop()
            is_done = until_determined and branch.is_determined
            following = None if is_done else branch._step(until_determined)
            if following is None:
                yield branch
            else:
                waiting += reversed(following)

    def _open_factors(self, equation: _Equation) -> list[_Factor]:
        return [f for f in equation.factors if f.poly not in self.units]

    def _step(self, is_brief: bool) -> list["SolverBranch"] | None:
        factored = [self._open_factors(equation) for equation in self.active]
        if not all(factored):
            return []
        simple = [f for f, *others in factored if not others]
        if solvable := [f for f in simple if f.pivot is not None]:
            best = min(
                solvable,
                key=lambda f: (f.is_linear, _size(f.slopes[f.pivot or f.held[0]]), len(f.poly)),
            )
            return self._by(best, is_brief)
        splitting = [row for row in factored if len(row) > 1 or row[0].is_solvable]
        easy = [row for row in splitting if all(f.is_solvable for f in row)]
        if easy:
            return self._split(min(easy, key=lambda row: sum(len(f.poly) for f in row)), is_brief)
        if (cases := self._by_coefficient(simple, is_brief)) is not None:
            return cases
        if self.active and (narrower := self._with_consequence()):
            return [narrower]
        if splitting:
            row = min(splitting, key=lambda row: sum(len(f.poly) for f in row))
            return self._split(
                row,
                is_brief,
                next(e for e, r in zip(self.active, factored, strict=True) if r is row),
            )
        if not self.later:
            return None
        new = (_Equation(p, self.unknowns) for p in self.later[0] if not p.is_zero())
        return [replace(self, active=(*self.active, *new), later=self.later[1:])]

    def _with_consequence(self) -> "SolverBranch | None":
        ring, graph = self.unknowns.ring(self.field), self.graph
        for j, name in enumerate(self.unknowns.wanted):
            is_new = graph[j].is_zero() and j not in self.consulted
            if is_new and (p := self.unknowns.consequence(j)) is not None:
                p = substitute(p, {SPARE: variable(ring, name)}, ring)
                for position, equation in enumerate(graph, len(self.unknowns.linear)):
                    if not equation.is_zero():
                        p = _Substitution(self.field, equation, position, self.unknowns)(p)
                return replace(self.requiring(p), consulted=self.consulted | {j})
        return None

    def _split(
        self, factors: Sequence[_Factor], is_brief: bool, source: _Equation | None = None
    ) -> list["SolverBranch"]:
        """One of the factors vanishes, and none before it. They replace their `source`."""
        found, rest = [], replace(self, active=tuple(e for e in self.active if e is not source))
        for factor in factors:
            found += rest._by(factor, is_brief)
            rest = rest._excluding([factor])
        return found

    def _excluding(self, factors: Iterable[_Factor]) -> "SolverBranch":
        units = (_Equation(f.poly, self.unknowns) for f in factors)
        return replace(self, nonzero=(*self.nonzero, *units))

    def _by_coefficient(
        self, simple: Sequence[_Factor], is_brief: bool
    ) -> list["SolverBranch"] | None:
        choices = [(f, j) for f in simple if f.is_linear for j in f.slopes]
        for equation, j in sorted(
            choices, key=lambda c: (_size(c[0].slopes[c[1]]), len(c[0].poly))
        ):
            factors = self._open_factors(_Equation(equation.slopes[j], self.unknowns))
            if all(f.is_solvable for f in factors):
                general = self._excluding(factors)._solved(equation.poly, j, is_brief)
                return general + self._split(factors, is_brief)
        return None

    def _by(self, factor: _Factor, is_brief: bool) -> list["SolverBranch"]:
        """The branches in which one factor vanishes."""
        if factor.pivot is not None:
            return self._solved(factor.poly, factor.pivot, is_brief)
        if not factor.is_solvable:
            return [self.requiring(factor.poly)]
        (j,), found = factor.held, []
        name = factor.poly.context().name(j)
        z = self.field.ring.gen(0)
        for piece in univariates.factors(
            self.field(substitute(factor.poly, {name: z}, z.context()))
        ):
            root = univariates.adjoin(piece)
            ring = self.unknowns.ring(root.field)
            equation = ring.gen(j) * move(root.denominator, ring) - move(root.numerator, ring)
            found += self._solved(equation, j, is_brief, root.field)
        return found

    def _solved(
        self, equation: Poly, j: int, is_brief: bool, larger: FunctionField | None = None
    ) -> list["SolverBranch"]:
        """The branch without the unknown j, or none if that makes a unit vanish."""
        field = larger or self.field
        put = _Substitution(field, equation, j, self.unknowns)
        bare = SolverBranch(field, self.unknowns, tuple(map(put, self.values)))

        def changed(old: _Equation) -> _Equation:
            new = put(old.poly)
            return old if new is old.poly else _Equation(new, self.unknowns)

        nonzero = tuple(map(changed, self.nonzero))
        if any(unit.poly.is_zero() for unit in nonzero):
            return []
        if is_brief and bare.is_determined:
            return [bare]
        active = tuple(e for e in map(changed, self.active) if not e.poly.is_zero())
        later = tuple(tuple(map(put, level)) for level in self.later)
        nonzero = tuple(unit for unit in nonzero if unit.factors)
        return [
            SolverBranch(field, self.unknowns, bare.values, active, later, nonzero, self.consulted)
        ]


class _Substitution:
    """Puts the solution of an equation that is linear in one unknown into other polynomials.

    The results are multiplied by powers of its coefficient, so that they stay polynomials.
    """

    def __init__(self, field: FunctionField, equation: Poly, j: int, unknowns: Unknowns) -> None:
        self.ring, self._reduced = equation.context(), field.reduce
        self.j, self.unknown = j, self.ring.gen(j)
        below, above = divmod(equation, self.unknown)
        if not below.is_constant() and field.relations and _is_number(below, unknowns):
            inverse = field(below).inverse()
            above = self._reduced(above * move(inverse.numerator, self.ring))
            below = move(inverse.denominator, self.ring)
        scale = below.leading_coefficient()
        self.above, self.below = -above / scale, below / scale

    def __call__(self, p: Poly) -> Poly:
        if p.context() is not self.ring:
            p = move(p, self.ring)
        if p.derivative(self.j).is_zero():
            return p
        parts = []
        while not p.is_zero():
            p, lowest = divmod(p, self.unknown)
            parts.append(lowest)
        total, scale = parts.pop(), self.below
        while parts:
            total = self._reduced(total * self.above + parts.pop() * scale)
            scale = scale * self.below if parts else scale
        return total
