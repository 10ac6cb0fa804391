"""The checker's functions as formulas that it reads back."""

import itertools
from collections.abc import Collection, Iterator

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.polynomials import primitive
from darboux.tasks.checker.arithmetic import SPARE, Function, Poly, Scope, names_in


def names_of(scope: Scope) -> dict[str, str]:
    """The formula of each symbol and generator, by its inner name."""
    names = {inner: name for name, inner in scope.inner.items()} | {SPARE: "lambda"}
    for g in scope.generators.values():
        below = g.below or scope.one
        sides = g.argument.above, g.argument.below * below.above**g.index
        inside = _written(Function(scope, *sides), names)
        if g.kind != "root":
            names[g.name] = f"{g.kind}({inside})"
        elif g.index == 2:
            names[g.name] = "I" if g.name in scope.i.names else f"sqrt({inside})"
        else:
            names[g.name] = f"({inside})**(1/{g.index})"
        if not below.equals(1):
            names[g.name] = f"(({_written(below, names)})*{names[g.name]})"
    return names


def _polynomial(scope: Scope, p: Poly, names: dict[str, str]) -> str:
    """Each coefficient stands before its monomial in the variables."""
    count = next(j for j, name in enumerate(scope.ring.names()) if name in scope.constants)
    return formulas.collected(p, count, names, divide_last=True)


def _written(f: Function, names: dict[str, str], is_factored: bool = False) -> str:
    if not f or (f.below.is_one() and not is_factored):
        return _polynomial(f.scope, f.above, names)
    (top, above), (bottom, below) = f.above.factor(), f.below.factor()
    if not is_factored and sum(len(p) > 1 for p, _ in above) > 1:
        above = [(f.above / top, 1)]
    factors = [*sorted(above, key=lambda pair: len(pair[0])), *((p, -n) for p, n in below)]
    texts = [(_polynomial(f.scope, p, names), int(n)) for p, n in factors]
    return formulas.quotient_formula(top / bottom, texts)


def written(f: Function, is_factored: bool = False) -> str:
    return _written(f, names_of(f.scope), is_factored)


def equation(scope: Scope, p: Poly) -> str:
    """Factored, with coprime integer coefficients."""
    factors = sorted(p.factor()[1], key=lambda pair: len(pair[0]))
    texts = [(formulas.formula(primitive(f), names_of(scope)), int(n)) for f, n in factors]
    return formulas.quotient_formula(fmpq(1), texts)


def unused(wanted: str, taken: Collection[str]) -> Iterator[str]:
    """A name, and then the same with numbers, without those that are taken."""
    names = (f"{wanted}{n or ''}" for n in itertools.count())
    return (name for name in names if name not in taken)


def constants_in(scope: Scope, polynomials: Collection[Poly]) -> list[Poly]:
    """The relations of the numbers that some polynomials hold."""
    held, found = names_in(*polynomials), []
    for g in reversed(scope.generators.values()):
        if g.name in held and g.name in scope.numbers and g.relation is not None:
            held |= names_in(g.relation)
            found.append(g.relation)
    return found
