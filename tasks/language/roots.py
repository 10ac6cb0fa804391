"""From a syntax tree to an exact function that may hold roots of the coordinates.

Each root is a new variable with its relation. Two spellings share a root only if they have the
same value wherever the radicand is positive, as sqrt(1/f) and 1/sqrt(f) do. Parameters are complex,
so a radicand that holds one may be positive nowhere. It is rewritten only by rules that hold for
all complex numbers: a positive factor comes out, and a root of a root is one root.
"""

import itertools
import math
import random
from collections.abc import Sequence

from flint import fmpq

from darboux.tasks.algebra.polynomials import Poly, content, numbered, used_variables, variable
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.language import limits
from darboux.tasks.language.evaluation import Evaluator, HigherIndex
from darboux.tasks.language.expansion import Quotient, TypedRoot
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.syntax import Node
from darboux.tasks.language.vocabulary import Vocabulary

ROOT_NAMES = numbered("s", limits.ROOT_DEGREE.bit_length() - 1)
_MOST_TERMS_TO_SPLIT = 200  # of a radicand in which a power is looked for
_TRIAL_POINTS = 30  # a point on a pole or a branch cut tells nothing


class RootEvaluator(Evaluator):
    """Computes in the roots, the variables q0, q1, … and the parameters."""

    generators: tuple[str, ...] = ROOT_NAMES[::-1]

    def __init__(self, trees: Sequence[Node], words: Vocabulary) -> None:
        super().__init__(trees, words, numbered("q", len(words.coordinates)))

    @property
    def roots(self) -> list[TypedRoot]:
        """Those that were typed as roots. A sine has the relation of one too."""
        return [root for root in self.arithmetic.roots if root.name in ROOT_NAMES]

    def _holds_parameters(self, value: Quotient) -> bool:
        return any(name[0] == "a" for name in value.symbols)

    def _root(self, base: Quotient, exponent: fmpq, at: int | None) -> Quotient:
        if not self.moves(base):
            raise Fault(
                "a root of parameters alone is not allowed: give it a name of its own, as w for "
                "sqrt(k), and write w^2 for k",
                at,
            )
        scale, base, multiple = self._as_power(base)
        own, root, power = self._shared_root(base, exponent * multiple, at)
        # base is `own` times the radicand of the root.
        result = self._power(root, power, at)
        for factor, e in ((scale, exponent), (own, exponent * multiple)):
            if factor != 1:
                result = self.arithmetic.multiply(result, self._power(self.number(factor), e, at))
        return result

    def _as_power(self, base: Quotient) -> tuple[fmpq, Quotient, fmpq]:
        """(c, g, e) with base = c·g^e and c > 0, where g is positive wherever the base is."""
        unchanged = fmpq(1), base, fmpq(1)
        sides = (base.numerator, base.denominator)
        if max(map(len, sides)) > _MOST_TERMS_TO_SPLIT:
            return unchanged
        dense = sum(self.arithmetic.most_terms([p]) * (20 + p.total_degree()) for p in sides) // 20
        if dense > 20_000 or max(map(self.arithmetic.bits, sides)) > 500:
            return unchanged
        self.budget.spend(300 + 2 * float(dense), "taking its roots")
        parts = [p.factor_squarefree()[1] for p in sides]
        e = math.gcd(*(int(m) for part in parts for _, m in part))
        while True:
            above, below = (
                math.prod((f ** (int(m) // e) for f, m in part), start=self.one) for part in parts
            )
            if e % 2 or (self._is_never_negative(above) and self._is_never_negative(below)):
                break
            e //= 2
        scale = sides[0].leading_coefficient() / sides[1].leading_coefficient()
        scale /= (above.leading_coefficient() / below.leading_coefficient()) ** e
        if scale < 0 and e % 2 == 0:
            return unchanged
        if scale < 0:
            scale, above = -scale, -above
        if above.is_constant():
            above, below, e = below * above, self.one, -e
        lead = below.leading_coefficient()
        inner, multiple = Quotient(above / lead, below / lead), fmpq(e)
        for known in self.roots:  # a root of a root
            if inner == Quotient(variable(self.ring, known.name), known.below):
                inner = Quotient(known.above, known.below)
                multiple /= known.index
                break
        else:
            if self._holds_parameters(inner):
                return unchanged
        if multiple == 1 or not self._may_be_positive(inner):
            return unchanged
        return scale, inner, multiple

    def _is_never_negative(self, p: Poly) -> bool:
        """Whether p is plainly a sum of squares, or a root."""
        count = len(ROOT_NAMES)
        even = [r.below.is_one() and r.index % 2 == 0 for r in self.roots]
        signless = {count - 1 - j for j, is_even in enumerate(even) if is_even}
        return not set(used_variables(p)) & set(self.arithmetic.field.names) and all(
            c > 0 and all(e % 2 == 0 or j in signless for j, e in enumerate(monomial))
            for monomial, c in p.terms()
        )

    def _may_be_positive(self, value: Quotient) -> bool:
        """Whether it is positive at one of some real points."""
        if set(ROOT_NAMES) & set(used_variables(value.numerator)):
            return False
        chance, numbers = random.Random(0), embedding(self.arithmetic.field)
        names = [name for name in self.ring.names() if name[0] in "qa"]
        for trial in range(_TRIAL_POINTS):
            size = len(value.numerator) + len(value.denominator)
            self.budget.spend(5 * size * len(names), "taking its roots")
            point: dict[str | int, fmpq] = {
                n: fmpq(chance.randint(-99, 99), 10 ** (trial % 4)) for n in names
            }
            above, below = (
                approximate(p.subs(point), numbers) for p in (value.numerator, value.denominator)
            )
            if (above / below).real > 0 and (above / below).imag.contains(0):
                return True
        return False

    def _shared_root(
        self, base: Quotient, exponent: fmpq, at: int | None
    ) -> tuple[fmpq, Quotient, fmpq]:
        """(c, s, k) with base^exponent = c^exponent·s^k, for a number c > 0 and an integer k."""
        roots, index = self.roots, int(exponent.q)
        if index == 1:
            return fmpq(1), base, exponent
        signs = (1,) if self._holds_parameters(base) else (1, -1)
        for known, sign in itertools.product(roots, signs):
            above, below = (known.above, known.below)[::sign]
            ratios = _ratio(base.numerator, above), _ratio(base.denominator, below)
            if not (ratios[0] and ratios[1] and (scale := ratios[0] / ratios[1]) > 0):
                continue
            if known.index % index:
                self.indices[known.name] = math.lcm(index, known.index)
                raise HigherIndex
            root = Quotient(variable(self.ring, known.name), known.below)
            return scale, root, exponent * known.index * sign
        name = f"s{len(roots)}"
        index = self.indices[name] = math.lcm(index, self.indices.get(name, 1))
        if math.prod(r.index for r in roots) * index > limits.ROOT_DEGREE:
            raise Fault(
                f"the product of the indices of the roots is above the limit of "
                f"{limits.ROOT_DEGREE}" + (": write 1/3, not 0.333" if index % 25 == 0 else ""),
                at,
            )
        # A factor whose root is irrational stays inside, where it does not enlarge the field.
        scale = content(base.numerator) / content(base.denominator)
        if any(n.root(index) ** index != n for n in (scale.p, scale.q)):
            scale = fmpq(1)
        self.arithmetic.adjoin(TypedRoot(name, base.numerator / scale, base.denominator, index, at))
        root = Quotient(variable(self.ring, name), base.denominator)
        return scale, root, exponent * index


def _ratio(p: Poly, q: Poly) -> fmpq | None:
    """p/q, if that is a rational number."""
    scale = p.leading_coefficient() / q.leading_coefficient()
    return scale if len(p) == len(q) and p == q * scale else None
