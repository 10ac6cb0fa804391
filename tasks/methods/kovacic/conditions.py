"""Arithmetic conditions as equations in unknown integers, and in words."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra import loci, polynomials, univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, numbered, rational, substitute, used_variables
from darboux.tasks.algebra.progressions import Progression
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.wording import readable
from darboux.tasks.galois.kovacic.arithmetic import Condition, Demand, normalised, simplified
from darboux.tasks.galois.kovacic.special_members import EquationFamily
from darboux.tasks.galois.schwarz import SCHWARZ_LIST
from darboux.tasks.methods.kovacic.writing import Writer


class ArithmeticEntry(Data, frozen=True):
    """Equations in the parameters and in the integers j0, j1, …, which are the first variables."""

    equations: Stored[Ideal]
    integers: int
    words: str
    is_ray: bool = False  # whether its one integer is at least 0

    def is_defined_on(self, locus: Ideal) -> bool:
        """Whether the functions that its words speak of are finite at the general member."""
        return not any(loci.vanishes(lead, locus) for lead in self.leads)

    @property
    def leads(self) -> list[Poly]:
        """The leading coefficient of each equation, in its own integer."""
        ideal = self.equations.value
        return [
            polynomials.coefficients(p, j)[-1]
            for p, j in zip(ideal.generators, ideal.variables, strict=False)
        ]

    def holds_on(self, locus: Ideal) -> bool:
        """Whether the same integers solve it for all members of a locus."""
        equations = [loci.reduced(p, locus) for p in self.equations.value.generators]
        return self._is_solvable(equations, locus.variables)

    def _is_solvable(self, equations: Sequence[Poly], parameters: Sequence[str]) -> bool:
        """Each equation brings one more integer."""
        if not (left := [p for p in equations if p]):
            return True
        unknowns = [name for name in used_variables(left[0]) if name not in parameters]
        if len(unknowns) != 1:
            return False
        (name,), first = unknowns, loci.conditions(left[0], unknowns)[0]
        roots = (root for root, _ in polynomials.to_univariate(first, name).roots() if root.q == 1)
        return any(
            self._is_solvable([p.subs({name: root}) for p in left], parameters)
            for root in roots
            if root >= 0 or not self.is_ray
        )

    def follows_from(self, other: "ArithmeticEntry", locus: Ideal) -> bool:
        """True proves that on a locus, each member that meets the other entry meets this one."""
        if self.holds_on(locus):
            return True
        ours, theirs = self.equations.value, other.equations.value
        if ours.variables != theirs.variables or self.is_ray > other.is_ray:
            return False
        return all(
            any(not loci.reduced(p, locus) % q for q in theirs.generators) for p in ours.generators
        )


def entries(
    conditions: Sequence[Condition], family: EquationFamily, write: Writer
) -> Iterator[ArithmeticEntry]:
    """The same members meet one of these as meet one of the conditions."""

    def text(value: Scalar) -> str:
        return readable(write(value))

    for condition in simplified(conditions, family.member.field):
        demands = condition.demands
        if len(demands) == 1:
            yield from _single(demands[0], family, text)
            continue
        if condition.has_even_sum:
            words = _by_schwarz([text(demand.value) for demand in demands])
        else:
            words = ", and ".join(_either(normalised(demand), text) for demand in demands)
        equations = _equations(demands, condition.has_even_sum, family)
        yield ArithmeticEntry(equations, len(demands) + condition.has_even_sum, words)


def _single(
    demand: Demand, family: EquationFamily, text: Callable[[Scalar], str]
) -> Iterator[ArithmeticEntry]:
    """One for each progression. If -value is a conjugate, a mirror image needs none."""
    minimal = univariates.minimal_polynomial(demand.value, family.member.field)
    is_even = not any(univariates.coefficients(minimal)[1::2])
    clause = ", for some choice of the roots" if univariates.degree(minimal) > 1 else ""
    for p in demand.choices:
        is_paired = p.mirrored in demand.choices and p.mirrored != p
        if not (is_even and is_paired and (p.step < 0 if p.is_ray else p > p.mirrored)):
            needs_sign = univariates.degree(minimal) > 2 or is_paired or not is_even
            words = _words(demand.value, p, text, is_paired and not is_even) + clause * needs_sign
            equations = _equations([Demand(demand.value, (p,))], False, family)
            yield ArithmeticEntry(equations, 1, words, p.is_ray)


def _equations(
    demands: Sequence[Demand], has_even_sum: bool, family: EquationFamily
) -> Stored[Ideal]:
    """For each demand: that a conjugate of its value is the j-th term of one of its choices."""
    member, integers = family.member, numbered("j", len(demands) + has_even_sum)
    ring, found = loci.widened(family.locus, *integers).ring, []
    unknowns = ring.gens()[: len(integers)]
    for demand, j in zip(demands, unknowns, strict=False):
        minimal = univariates.minimal_polynomial(demand.value, member.field).numerator
        terms = (j * rational(p.step) + rational(p.start) for p in demand.choices)
        values = (substitute(minimal, {**member.added, SPARE: term}, ring) for term in terms)
        factors = polynomials.distinct_factors(loci.reduced(p, family.locus) for p in values)
        found.append(polynomials.product((f for f in factors if str(j) in used_variables(f)), ring))
    if has_even_sum:
        found.append(sum(unknowns[:-1]) - 2 * unknowns[-1])
    return Stored.of(Ideal.of(ring.names(), found))


def _words(
    value: Scalar, p: Progression, text: Callable[[Scalar], str], with_mirror: bool = False
) -> str:
    """That the value lies in the progression, or in that or its mirror image."""
    if p.is_ray:
        if with_mirror and p.line == p.line.mirrored and p.start * p.step > 0:
            unit = p.line.start or p.line.step  # as in the words for the line
            unit = unit if p.line.step != 1 and (p.line.step != 2 or p.line.start) else Fraction(1)
            size = f"|{text(value * rational(1 / unit))}| ≥ {abs(p.start) / unit}"
            return f"{_words(value, p.line, text)}, and {size}"
        if text(value).startswith("-"):
            value, p = -value, p.mirrored
        return f"{text(value)} is one of {p[0]}, {p[1]}, {p[2]}, …"
    if p.step == 1 or (p.step == 2 and not p.start):
        shifted = f"{text(value)} - {p.start}" if p.start else text(value)
        return f"{shifted} is an {'even ' * (p.step == 2)}integer"
    if p.step == 2 * p.start:
        return f"{text(value * rational(1 / p.start))} is an odd integer"
    shifted = f" - {p.start / p.step}" if p.start else ""
    return f"{text(value * rational(1 / p.step))}{shifted} is an integer"


def _either(demand: Demand, text: Callable[[Scalar], str]) -> str:
    lines = [p.line for p in demand.choices]
    if len(lines) > 1 and not any(p.start for p in lines):
        return f"{text(demand.value)} is a multiple of " + " or of ".join(
            str(p.step) for p in lines
        )
    return " or ".join(_words(demand.value, p, text) for p in lines)


def _by_schwarz(differences: Sequence[str]) -> str:
    rows = ", ".join(f"({', '.join(map(str, row))})" for row in SCHWARZ_LIST)
    return (
        "the exponent differences {}, {} and {} are, in some order and with some signs, a row of "
        "Schwarz's list plus integers of an even sum. The rows are ".format(*differences)
        + rows
    )


def first_members(
    conditions: Sequence[Condition], count: int, family: EquationFamily
) -> Iterator[Ideal]:
    """The loci of the first values of each single demand, and of the first joint conditions."""
    joint = [c for c in simplified(conditions, family.member.field) if len(c.demands) > 1]
    for condition in dict.fromkeys(c for c in conditions if len(c.demands) == 1):
        (demand,) = condition.demands
        for number in {n for p in demand.choices for n in _first(p, count)}:
            yield from family.zeros([demand.value - demand.value.field(rational(number))])
    tries = (_first_solution(c, family) for c in (*joint, *conditions) if len(c.demands) > 1)
    for found in itertools.islice(filter(None, tries), count):
        yield from found


def _first(p: Progression, count: int) -> list[Fraction]:
    """The first terms of a ray, or else the first positive ones."""
    first = 0 if p.is_ray or p.start else 1
    return [p[j] for j in range(first, first + count)]


def _first_solution(condition: Condition, family: EquationFamily) -> list[Ideal]:
    values = (
        d.value - d.value.field(rational(_first(d.choices[0], 1)[0])) for d in condition.demands
    )
    return family.zeros(list(values))
