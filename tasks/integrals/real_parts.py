"""Real integrals of a real Hamiltonian with sines, from those that the search finds in exp(I·θ)."""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.linear import RATIONALS, kernel
from darboux.tasks.algebra.polynomials import Poly, collect, move, product, substitute
from darboux.tasks.dynamics.poisson import Graded
from darboux.tasks.dynamics.ring import OverPoles, common_orders
from darboux.tasks.integrals.lifting import IntegralLifter


class _NotReal(Exception):
    """The conjugate of one of H's exponentials, roots or poles is no such function."""


def made_real(lifter: IntegralLifter, integrals: Sequence[Graded]) -> list[Graded]:
    """Each integral gives way to its real or its imaginary part, if that is confirmed to serve."""
    exact, found = lifter.exact, list(integrals)
    names = {text: name for name, text in radical_names(lifter.hamiltonian.field).items()}
    if "I" not in names or not exact.exponential_names:
        return found
    try:
        conjugation = _Conjugation(lifter, names["I"])
        for j, f in enumerate(integrals):
            parts, others = list(conjugation.parts(f)), [exact.energy, *found[:j], *found[j + 1 :]]
            # A function with one part only is a multiple of that part.
            found[j] = next((g for g in parts if len(parts) == 1 or lifter.confirms(g, others)), f)
    except _NotReal:
        pass
    return found


class _Conjugation:
    """It takes I to -I, and leaves the coordinates, the parameters and the real roots alone."""

    def __init__(self, lifter: IntegralLifter, unit: str) -> None:
        self._algebra = algebra = lifter.exact
        self._field, self._unit = lifter.hamiltonian.field, unit
        exponents = [move(e.exponent, algebra.ring) for e in lifter.hamiltonian.exponentials]
        self._images: dict[str, OverPoles] = {}
        for name, u in zip(algebra.exponential_names, exponents, strict=True):
            columns = [dict(p.terms()) for p in (*exponents, self._of_numbers(u))]
            relation = next(kernel(columns, RATIONALS), {})
            if not relation or any(c.q != 1 for c in relation.values()):
                raise _NotReal
            self._images[name] = self._wave(
                [-int(relation.get(j, 0)) for j in range(len(exponents))]
            )
        for name, root in zip(algebra.root_names, algebra.roots, strict=True):
            below = move(root.below, algebra.ring)
            ratio = self._ratio(self._of(below), algebra.whole(below))
            self._images[name] = algebra.product(algebra.whole(algebra.variable(name)), ratio)

    def parts(self, f: Graded) -> Iterator[Graded]:
        """Twice the real part and twice the imaginary part, unless they are zero."""
        algebra, mirror = self._algebra, []
        for d, part in f.items():
            below = algebra.denominator(part.orders)
            ratio = self._ratio(algebra.whole(below), self._of(below))
            over = OverPoles(algebra.ring.constant(1), part.orders)
            mirror.append(
                (d, algebra.product(self._of(part.numerator), algebra.product(ratio, over)))
            )
        for sign, factor in ((1, algebra.ring.constant(1)), (-1, algebra.variable(self._unit))):
            total = algebra.graded([*f.items(), *((d, g.times(sign)) for d, g in mirror)])
            if total:
                yield algebra.graded_product({0: algebra.whole(factor)}, total)

    def _of_numbers(self, p: Poly) -> Poly:
        return substitute(p, {self._unit: -self._algebra.variable(self._unit)}, p.context())

    def _of(self, p: Poly) -> OverPoles:
        algebra, terms = self._algebra, []
        for powers, c in collect(self._of_numbers(p), list(self._images)).items():
            factors = (
                f for f, e in zip(self._images.values(), powers, strict=True) for _ in range(e)
            )
            terms.append(functools.reduce(algebra.product, factors, algebra.whole(c)))
        return algebra.sum(terms)

    def _wave(self, powers: Sequence[int]) -> OverPoles:
        algebra = self._algebra
        pairs = list(zip(map(algebra.variable, algebra.exponential_names), powers, strict=True))
        above = product((e**k for e, k in pairs if k > 0), algebra.ring)
        return algebra.quotient(above, product((e**-k for e, k in pairs if k < 0), algebra.ring))

    def _ratio(self, f: OverPoles, g: OverPoles) -> OverPoles:
        """f/g, which must be a number times a product of exponentials."""
        algebra = self._algebra
        above, below = (algebra.over(h, common_orders([f, g])) for h in (f, g))
        free = [name for name in algebra.ring.names() if name not in self._field.names]
        (top, c), (bottom, d) = (
            max(collect(algebra.reduce(p), free).items()) for p in (above, below)
        )
        shift = [top[j] - bottom[j] for j in map(free.index, algebra.exponential_names)]
        ratio = algebra.product(self._wave(shift), algebra.whole(c * self._field.inverse(d)))
        if algebra.reduce(algebra.sum([algebra.product(ratio, g), f.times(-1)]).numerator):
            raise _NotReal
        return ratio
