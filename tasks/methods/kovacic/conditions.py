"""Arithmetic conditions as equations in unknown integers, and in words."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra import loci, polynomials, univariates
from darboux.tasks.algebra.formulas import formula, quotient_formula
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import numbered, rational, used_variables
from darboux.tasks.algebra.progressions import Progression, covers
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.galois.kovacic.arithmetic import Condition, Demand, normalised, simplified
from darboux.tasks.galois.kovacic.special_members import EquationFamily
from darboux.tasks.galois.schwarz import SCHWARZ_LIST
from darboux.tasks.methods.kovacic.only_if import ArithmeticEntry
from darboux.tasks.methods.kovacic.writing import MemberWriter


def entries(
    conditions: Iterable[Condition], locus: Ideal, write: MemberWriter
) -> Iterator[ArithmeticEntry]:
    """The same members meet one of these as meet one of the conditions, which are `simplified`."""

    def text(value: Scalar) -> str:
        return readable(write(value))

    for condition in conditions:
        demands = condition.demands
        if len(demands) == 1 and demands[0].choices:
            parts = list(_single(demands[0], write.member, text))
        elif condition.has_even_sum and len(demands) == 3:
            parts = [(condition, _by_schwarz([text(demand.value) for demand in demands]))]
        else:
            parts = [(condition, ", and ".join(_either(normalised(d), text) for d in demands))]
        for part, words in parts:
            entry = _entry(part, words + _choice_of_roots(part, write), locus, write.member)
            has_root = any(write.roots_in(demand.value) for demand in part.demands)
            yield _solved(entry, write.notation) if has_root and entry.integers == 1 else entry


def _solved(entry: ArithmeticEntry, notation: Notation) -> ArithmeticEntry:
    """In other words, if its equation gives its one parameter as a function of the integer."""
    (equation,) = entry.equations.value.generators
    j, *parameters = used_variables(equation)
    if (
        len(parameters) != 1
        or polynomials.degree(equation, parameters[0]) != 1
        or "j" in notation.taken
    ):
        return entry
    constant, slope = polynomials.coefficients(equation, parameters[0])
    (top, upper), (bottom, lower) = (-constant).factor(), slope.factor()
    factors = [
        (formula(f, {j: "j"}), int(e) * sign)
        for sign, side in ((1, upper), (-1, lower))
        for f, e in side
    ]
    value = readable(quotient_formula(top / bottom, factors))
    which = " ≥ 0" * len(entry.nonnegative)
    return changed(
        entry, words=f"{notation.names[parameters[0]]} = {value} for an integer j{which}"
    )


def _is_even(value: Scalar, member: GenericPoint) -> bool:
    """Whether -value is a conjugate of the value."""
    return not any(
        univariates.coefficients(univariates.minimal_polynomial(value, member.field))[1::2]
    )


def _choice_of_roots(condition: Condition, write: MemberWriter) -> str:
    """The last clause: the roots that may take any of their values, where that matters."""
    signs, others = dict[str, None](), dict[str, None]()
    for demand in condition.demands:
        roots = write.roots_in(demand.value)
        is_symmetric = all(covers(demand.choices, p.mirrored) for p in demand.choices)
        if not (
            len(roots) == 1
            and roots[0].endswith(")")
            and is_symmetric
            and _is_even(demand.value, write.member)
        ):
            defined = {number.symbol: number.minimal_polynomial for number in write.algebraic}
            signs |= dict.fromkeys(readable(root) for root in roots if root not in defined)
            others |= dict.fromkeys(
                f"some root {r} of {readable(defined[r])}" for r in roots if r in defined
            )
    clauses = [*others, *[f"some sign of {' and of '.join(signs)}"] * bool(signs)]
    each = "each " * (len(condition.demands) > 1)
    return f", {each}for {' and '.join(clauses)}" if clauses else ""


def _single(
    demand: Demand, member: GenericPoint, text: Callable[[Scalar], str]
) -> Iterator[tuple[Condition, str]]:
    """One for each progression. If -value is a conjugate, a mirror image needs none."""
    is_even = _is_even(demand.value, member)
    for p in demand.choices:
        is_paired = p.mirrored in demand.choices and p.mirrored != p
        if not (is_even and is_paired and (p.step < 0 if p.is_ray else p > p.mirrored)):
            words = _words(demand.value, p, text, is_paired and not is_even)
            yield Condition((Demand(demand.value, (p,)),)), words


def are_exact(conditions: Iterable[Condition], member: GenericPoint) -> bool:
    """Whether their equations say no less than they do. Those choose a conjugate for each demand
    apart, so that two of them might speak of the same pole."""
    squares = ([demand.value**2 for demand in condition.demands] for condition in conditions)
    degrees = (
        [univariates.degree(univariates.minimal_polynomial(s, member.field)) for s in row]
        for row in squares
    )
    return all(sum(d > 1 for d in row) < 2 for row in degrees)


def _entry(condition: Condition, words: str, locus: Ideal, member: GenericPoint) -> ArithmeticEntry:
    """For each demand: that a conjugate of its value is the j-th term of one of its choices.

    The last integer is half the sum of the others; or else, plus 1, the denominator of all values
    that need only be rational.
    """
    demands = condition.demands
    has_fractions = not all(demand.choices for demand in demands)
    integers = numbered("j", len(demands) + (condition.has_even_sum or has_fractions))
    ring, found = loci.widened(locus, *integers).ring, []
    unknowns = ring.gens()[: len(integers)]
    for demand, j in zip(demands, unknowns, strict=False):
        minimal = univariates.minimal_polynomial(demand.value, member.field).numerator
        row = [member.lifted(c, ring) for c in polynomials.coefficients(minimal, SPARE)]
        terms = [j * rational(p.step) + rational(p.start) for p in demand.choices]
        if not terms:
            terms, row = (
                [j],
                [c * (unknowns[-1] + 1) ** (len(row) - k) for k, c in enumerate(row, 1)],
            )
        values = (loci.reduced(polynomials.from_coefficients(row, term), locus) for term in terms)
        factors = polynomials.distinct_factors(values)
        found.append(polynomials.product((f for f in factors if str(j) in used_variables(f)), ring))
    if condition.has_even_sum:
        found.append(sum(unknowns[:-1]) - 2 * unknowns[-1])
    rays = [n for n, d in enumerate(demands) if d.choices and all(p.is_ray for p in d.choices)]
    nonnegative = (*rays, *[len(demands)] * has_fractions)
    return ArithmeticEntry(
        Stored.of(Ideal.of(ring.names(), found)), len(integers), words, nonnegative
    )


def _words(
    value: Scalar, p: Progression, text: Callable[[Scalar], str], with_mirror: bool = False
) -> str:
    """That the value lies in the progression, or in that or its mirror image."""
    if p.is_ray:
        if with_mirror and p.line == p.line.mirrored and p.start * p.step > 0:
            unit = Fraction(1) if p.line.step == 1 else p.line.start or p.line.step
            size = f"|{text(value * rational(1 / unit))}| ≥ {abs(p.start) / unit}"
            return f"{_words(value, p.line, text)} and {size}"
        if text(value).startswith("-"):
            value, p = -value, p.mirrored
        return f"{text(value)} is one of {p[0]}, {p[1]}, {p[2]}, …"
    if p.step == 2 and not p.start and len(text(value)) < len(text(value / 2)):
        return f"{text(value)} is an even integer"
    if p.step == 1:
        return f"{text(value)}{f' - {p.start}' if p.start else ''} is an integer"
    if p.step == 2 * p.start:
        return f"{text(value * rational(1 / p.start))} is an odd integer"
    shifted = f" - {p.start / p.step}" if p.start else ""
    return f"{text(value * rational(1 / p.step))}{shifted} is an integer"


def _either(demand: Demand, text: Callable[[Scalar], str]) -> str:
    if not (lines := [p.canonical for p in demand.choices]):
        return f"{text(demand.value)} is rational"
    if len(lines) > 1 and not any(p.start or p.is_ray for p in lines):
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
