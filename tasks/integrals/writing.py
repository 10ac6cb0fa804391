"""Integrals as formulas, each part in the shortest of a few forms."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    constant_value,
    graded_ring,
    lex_ring,
    move,
    numbered,
    primitive,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.poisson import Graded, PoissonAlgebra
from darboux.tasks.dynamics.printing import FunctionWriter, joined, shortest
from darboux.tasks.dynamics.ring import Orders, OverPoles
from darboux.tasks.integrals import shortening, simple_fractions

# Terms. Nobody reads a longer formula, so no time is spent on its form.
_MOST_TO_FACTOR, _MOST_TO_COMPARE = 300, 80
_LONG = 10**6  # characters: more than any such formula has

_Factors = Sequence[tuple[str, int]]


class IntegralWriter:
    """Writes functions whose variables of the velocities stand for the momenta."""

    def __init__(
        self, algebra: PoissonAlgebra, hamiltonian: Hamiltonian, names: Mapping[str, str]
    ) -> None:
        """The roots are spelt as in H. A potential is the user's, and is not restricted."""
        self._algebra, self._field, self._names = (
            algebra,
            hamiltonian.field,
            hamiltonian.spelling(names),
        )
        for v, p in zip(algebra.velocities, hamiltonian.momenta, strict=True):
            self._names[v] = names[p]
        self._waves = FunctionWriter(hamiltonian, names) if hamiltonian.exponentials else None
        scalars = algebra.ring.names()[len(algebra.names) :]
        self._plain = graded_ring(*algebra.coordinates, *scalars)
        self._pairs = list(itertools.combinations(range(algebra.dimension), 2))
        self._turns = numbered("l", len(self._pairs))
        self._ring = lex_ring(
            *algebra.coordinates,
            *hamiltonian.generators,
            *self._turns,
            *algebra.velocities,
            *scalars,
        )
        # The roots that are powers of a product of poles: the base's formula, and its inverse.
        self._bases = {
            name: (formulas.formula(root.above, self._names), inverse)
            for name, root, radicand in zip(
                algebra.root_names, hamiltonian.roots, algebra.radicands, strict=True
            )
            if root.below.is_one()
            and not radicand.is_constant()
            and (inverse := algebra.inverse(radicand)).numerator.is_constant()
        }
        # The forms that are compared share most of their parts.
        self._splits: dict[str, list[OverPoles]] = {}
        self._factorings: dict[str, list[tuple[fmpq, _Factors]]] = {}
        self._texts: dict[str, str] = {}

    def printable(self, f: Graded) -> Graded:
        """A multiple of a function of the velocities, in the form that `formula` takes."""
        in_momenta = shortening.in_momenta(self._algebra, f)
        return shortening.normalised(self._algebra, self._field, in_momenta)

    def shortened(self, f: Graded, others: Sequence[Graded]) -> Graded:
        """An integral, less the products of the others that make its formula shorter."""
        return shortening.shortened(
            self._algebra, f, others, lambda g: self._length(self.printable(g))
        )

    def formula(self, f: Graded) -> str:
        """That of f or of -f, whichever begins without a sign."""
        if self._algebra.shift:
            return self._in_a_gauge(f)
        return self._signless(f)

    def _in_a_gauge(self, f: Graded) -> str:
        """In the momenta, unless it is much shorter in the sums p + A."""
        algebra = self._algebra
        plain = shortening.normalised(algebra, self._field, algebra.shifted(f))
        if _size(plain) <= 2 * _size(f) + sum(len(a.numerator) for a in algebra.shift):
            return self._signless(plain)
        names = self._names
        self._names = names | {
            v: formulas.signed_sum([names[v], self._function(a, (), True)])
            for v, a in zip(algebra.velocities, algebra.shift, strict=True)
            if a
        }
        text, self._names = self._signless(f), names
        return text

    def _signless(self, f: Graded) -> str:
        sign = 1 if move(f[max(f)].numerator, self._ring).leading_coefficient() > 0 else -1
        texts = (self._graded({d: part.times(s) for d, part in f.items()}) for s in (sign, -sign))
        first = next(texts)
        return next(texts) if first.startswith("-") else first

    def _length(self, f: Graded) -> int:
        """What orders the forms of one integral. Long ones are not written out for it."""
        size = _size(f)
        return len(self._graded(f)) if size <= _MOST_TO_COMPARE else _LONG + size

    def _graded(self, f: Graded) -> str:
        turns = self._angular_momenta(f[max(f)])
        texts = (shortest(self._part(f[d], turns)) for d in sorted(f)[::-1])
        return formulas.signed_sum(text for text in texts if text != "0")

    def _angular_momenta(self, top: OverPoles) -> list[dict[str, Poly]]:
        """Those about the origin; and in the plane, that about the centre of the leading terms."""
        algebra, ring = self._algebra, self._ring
        q, p = ([variable(ring, x) for x in xs] for xs in (algebra.coordinates, algebra.velocities))
        turns = {}
        for name, (i, j) in zip(self._turns, self._pairs, strict=True):
            left, right = algebra.weights[i], algebra.weights[j]
            a = move(left.numerator * algebra.denominator(right.orders), ring)
            b = move(right.numerator * algebra.denominator(left.orders), ring)
            turns[name] = primitive((b * q[i] * p[j] - a * q[j] * p[i]) / a.gcd(b))
        if len(turns) == 1:
            *lower, lead = coefficients(self._by(turns, top.numerator), "l0")
            if lower and lower[-1] and (lower[-1] % lead).is_zero():
                return [turns, {"l0": turns["l0"] + lower[-1] / lead / len(lower)}]
        return [turns]

    def _by(self, turns: Mapping[str, Poly], p: Poly) -> Poly:
        """p with a variable for each angular momentum, as far as division finds them."""
        rest, before = move(p, self._ring), None
        while before is None or rest != before:
            before = rest
            for name, turn in turns.items():
                rest %= turn - variable(self._ring, name)
        return rest

    def _part(self, f: OverPoles, choices: Sequence[Mapping[str, Poly]]) -> Iterator[str]:
        """The ways to write the terms of one degree in the momenta."""
        plain = self._by({}, f.numerator)
        for turns in ({}, *choices):
            if (p := self._by(turns, f.numerator)) == plain and turns:
                continue
            brackets = {name: self._expanded(t, {}, {}, rising=True) for name, t in turns.items()}
            yield self._expanded(p, f.orders, brackets)
            if not f.orders and len(p) <= _MOST_TO_FACTOR:
                yield from self._factored(p, brackets)

    def _expanded(
        self, p: Poly, orders: Orders, brackets: Mapping[str, str], rising: bool = False
    ) -> str:
        """A term for each monomial in the angular momenta and the momenta."""
        algebra, names = self._algebra, self._names | dict(brackets)
        variables = (*self._turns, *algebra.velocities)
        terms = collect(p, variables)
        return formulas.signed_sum(
            self._term(
                algebra.lowest(OverPoles(move(terms[powers], algebra.ring), orders)),
                [(names[v], e) for v, e in zip(variables, powers, strict=True) if e],
            )
            for powers in sorted(terms, reverse=not rising)
        )

    def _factored(self, p: Poly, brackets: Mapping[str, str]) -> Iterator[str]:
        """The product, if it has several factors and all of them hold momenta."""
        scale, factors = p.factor()
        leads = [max(collect(f, (*self._turns, *self._algebra.velocities))) for f, _ in factors]
        if sum(e for _, e in factors) > 1 and all(map(any, leads)):
            texts = []
            for j in sorted(range(len(factors)), key=leads.__getitem__, reverse=True):
                factor, e = factors[j]
                if (text := self._expanded(factor, {}, brackets)).startswith("-"):
                    scale, text = scale * (-1) ** e, self._expanded(-factor, {}, brackets)
                texts.append((text, int(e)))
            yield formulas.quotient_formula(scale, texts)

    def _term(self, f: OverPoles, momenta: _Factors) -> str:
        """A function of the coordinates, times powers of the momenta.

        Without momenta it is the last part of the integral, and may lose a constant.
        """
        return self._function(f, momenta, bool(momenta))

    def _function(self, f: OverPoles, momenta: _Factors, is_exact: bool) -> str:
        if self._waves is not None:
            below = self._algebra.denominator(f.orders)
            return self._waves.term(f.numerator, below, momenta, is_exact)
        options = [self._fraction(f, momenta)] if self._has_one_root(f) else []
        if not momenta:
            terms = filter(None, self._split(f) if is_exact else map(self._moving, self._split(f)))
            return shortest([*options, formulas.signed_sum(self._grouped(terms))])
        for sign in (1, -1):
            text = formulas.signed_sum(self._grouped(t.times(sign) for t in self._split(f)))
            options.append(formulas.quotient_formula(fmpq(sign), [(text, 1), *momenta]))
        return shortest(options)

    def _moving(self, f: OverPoles) -> OverPoles:
        """Without its constant term."""
        at_rest = f.numerator.subs(dict.fromkeys(self._algebra.names, 0))
        return f if f.orders else OverPoles(f.numerator - at_rest, {})

    def _has_one_root(self, f: OverPoles) -> bool:
        return len(collect(f.numerator, self._algebra.root_names)) == 1

    def _split(self, f: OverPoles) -> list[OverPoles]:
        if not f.orders:
            return [f]
        if (key := str(f)) not in self._splits:
            algebra, field = self._algebra, self._field
            pieces = simple_fractions.by_parameters(algebra, field, f)
            terms: list[OverPoles] = []
            for piece in pieces:
                splits = (
                    [piece],
                    simple_fractions.by_division(algebra, piece),
                    simple_fractions.by_poles(algebra, field, piece),
                )
                terms += min(splits, key=lambda s: len(" + ".join(self._grouped(s))))
            self._splits[key] = terms
        return self._splits[key]

    def _grouped(self, terms: Iterable[OverPoles]) -> list[str]:
        """Terms with the same roots and poles are joined, where that is shorter."""
        algebra = self._algebra
        groups: dict[tuple[tuple[int, ...], ...], dict[str, list[OverPoles]]] = {}
        for term in terms:
            for powers, c in collect(term.numerator, algebra.root_names).items():
                roots = algebra.ring.term(
                    1, (*powers[::-1], *[0] * (algebra.ring.nvars() - len(powers)))
                )
                group = groups.setdefault((tuple(sorted(term.orders)), powers), {})
                alike = group.setdefault(str(sorted(term.orders.items())), [])
                alike.append(OverPoles(c * roots, term.orders))
        texts = []
        for key in sorted(groups, key=lambda key: (len(key[0]), key)):
            sums = [f for alike in groups[key].values() if (f := algebra.sum(alike))]
            options = [[self._fraction(f, ()) for f in sums]]
            if len(sums) > 1 and (joined := algebra.lowest(algebra.sum(sums))):
                options.append([self._fraction(joined, ())])
            texts += min(options, key=lambda option: len(" + ".join(option)))
        return texts

    def _fraction(self, f: OverPoles, momenta: _Factors) -> str:
        """One quotient. All the terms of its numerator must have the same roots."""
        algebra, orders = self._algebra, dict(f.orders)
        ((powers, p),) = collect(f.numerator, algebra.root_names).items()
        shared: list[tuple[str, int | Fraction]] = []
        for name, e, index in zip(algebra.root_names, powers, algebra.indices, strict=True):
            if e and name in self._bases:
                (base, inverse), exponent = self._bases[name], Fraction(e, index)
                while all(orders.get(j, 0) >= k for j, k in inverse.orders.items()):
                    orders |= {j: orders[j] - k for j, k in inverse.orders.items()}
                    p, exponent = p / inverse.numerator, exponent - 1
                shared.append((base, exponent))
            elif e:
                shared.append((self._names[name], e))
        for j in sorted(orders, key=lambda j: self._place(move(algebra.poles[j], self._plain))):
            shared.append((self._polynomial(algebra.poles[j]), -orders[j]))
        if (key := str(p)) not in self._factorings:
            self._factorings[key] = list(self._products(p))
        ways = self._factorings[key]
        return shortest(joined(scale, [*own, *shared, *momenta]) for scale, own in ways)

    def _products(self, p: Poly) -> Iterator[tuple[fmpq, _Factors]]:
        """p as it is, with its monomial factor drawn out, and in irreducible factors."""
        p = move(p, self._plain)
        monomial = p.term_content()
        splits = [[(p, 1)], [*monomial.factor()[1], (p / monomial, 1)]]
        if len(p) <= _MOST_TO_FACTOR:
            splits.append(p.factor()[1])
        for split in splits[1:] if len(p) == 1 else splits:
            scale, factors = p, []
            for factor, e in sorted(split, key=lambda pair: self._place(pair[0])):
                if not factor.is_constant():
                    scale /= primitive(factor) ** e
                    factors.append((self._polynomial(primitive(factor)), int(e)))
            yield constant_value(scale), factors
        if len(p) > 1:
            yield fmpq(1), [(self._polynomial(p), 1)]

    def _place(self, factor: Poly) -> tuple[bool, int, list[int]]:
        """Numbers and parameters first, then single coordinates in their order."""
        degrees = factor.degrees()
        moves = any(d > 0 for d in degrees[: self._algebra.dimension])
        return moves, len(factor), [-int(d) for d in degrees]

    def _polynomial(self, p: Poly) -> str:
        if (key := str(p)) not in self._texts:
            count = self._algebra.dimension
            self._texts[key] = formulas.collected(move(p, self._plain), count, self._names, True)
        return self._texts[key]


def _size(f: Graded) -> int:
    return sum(len(part.numerator) for part in f.values())
