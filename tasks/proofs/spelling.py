"""The checker's functions as formulas that it reads back."""

import itertools
from collections.abc import Collection, Iterator

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.polynomials import content, primitive
from darboux.tasks.checker.arithmetic import Function, Poly, Scope, names_in


def names_of(scope: Scope) -> dict[str, str]:
    """The formula of each symbol and generator, by its inner name."""
    names = {inner: name for name, inner in scope.inner.items()}
    for g in scope.generators.values():
        inside = _written(g.argument, names)
        if g.kind != "root":
            names[g.name] = f"{g.kind}({inside})"
        elif g.index == 2:
            names[g.name] = "I" if g.name in scope.i.names else f"sqrt({inside})"
        else:
            names[g.name] = f"({inside})**(1/{g.index})"
    return names


def _written(f: Function, names: dict[str, str]) -> str:
    if f.below.is_one():
        return formulas.formula(f.above, names, divide_last=True)
    scale, factors = f.below.factor()
    sign = content(f.above) if f.above.leading_coefficient() > 0 else -content(f.above)
    parts = [(f.above / sign, 1), *((p, -int(n)) for p, n in factors)]
    texts = [(formulas.formula(p, names), n) for p, n in parts if not p.is_one()]
    return formulas.quotient_formula(fmpq(sign / scale), texts)


def written(f: Function) -> str:
    return _written(f, names_of(f.scope))


def equation(scope: Scope, p: Poly) -> str:
    """With coprime integer coefficients."""
    return formulas.formula(primitive(p), names_of(scope))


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
