"""Solutions of a symmetric power of y″ = r·y that are a known function times a polynomial.

The m-th symmetric power is the equation of the forms of degree m in two solutions. Each case of
the algorithm asks for a solution J = exp(∫θ)·P of one, in which the singular points fix θ and bound
the degree of P. See section 2 of docs/proofs/kovacic.md.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import polynomials, univariates
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.algebra.residues import places
from darboux.tasks.algebra.univariates import Univariate, divide
from darboux.tasks.galois.kovacic.singular_points import ReducedEquation, SingularPoint

# Of P. The coefficients of Hermite's polynomial of this degree fill 10 MB.
MOST_DEGREE = 5_000
_EXPONENT = "n"


@dataclass(frozen=True)
class PowerAnsatz:
    """J = exp(∫θ)·P, with θ = twist/S for the equation's scale S."""

    equation: ReducedEquation
    power: int
    twist: Univariate  # its field may be larger than the equation's
    degree: int  # at most, of P

    @property
    def field(self) -> FunctionField:
        return self.twist.field

    def derivatives(self, p: Univariate) -> list[Univariate]:
        """P0 = P, P1, …, Pm of the recursion, and then one that vanishes just for a solution."""
        given = (self.equation.scale, self.twist, self.equation.scaled_r)
        return _recursion(p, self.power, *map(p.field.take, given))

    def columns(self) -> list[Poly]:
        """The images of 1, x, x², …, up to a common factor: P solves it if its image is zero.

        The recursion runs once, for x^n with a symbol n.
        """
        if self.degree > MOST_DEGREE:
            raise OverBudget(
                f"a solution may hold a polynomial of degree {self.degree:,}, and the limit is "
                f"{MOST_DEGREE:,}"
            )
        field = FunctionField(self.field.relations, self.field.free, [_EXPONENT])
        x, n = field.generator(SPARE), field.generator(_EXPONENT)
        given = (self.equation.scale, self.twist, self.equation.scaled_r)
        scale, twist, scaled_r = map(field.take, given)
        *_, last = _recursion(
            field.one, self.power, x * scale, x * twist + n * scale, x * x * scaled_r
        )
        ring = self.field.ring
        return [
            move(last.numerator.subs({_EXPONENT: j}), ring) * ring.gen(0) ** j
            for j in range(self.degree + 1)
        ]

    def solutions(self) -> list[Univariate]:
        """A basis of the polynomials P. Each is monic."""
        field, columns = self.field, self.columns()
        if field.free or field.relations:  # a rank can only drop modulo a prime
            place = next(places(field, columns))
            if not any(kernel([place.image(c, place.ring(SPARE)) for c in columns], place)):
                return []
        if field.free:
            entries = [
                dict(enumerate(map(field, polynomials.coefficients(c, SPARE)))) for c in columns
            ]
            relations = list(kernel(entries, field))
        else:
            found = kernel(columns, NumberField(field.tower.generators))
            relations = [{j: field(c) for j, c in relation.items()} for relation in found]
        x = field.generator(SPARE)
        return [sum((c * x**j for j, c in relation.items()), field.zero) for relation in relations]


def _recursion(
    p: Univariate, power: int, scale: Univariate, twist: Univariate, scaled_r: Univariate
) -> list[Univariate]:
    """With J0 = J and J(k+1) = Jk′ - k(m - k + 1)·r·J(k-1), these are Pk = Jk·S^k/exp(∫θ)."""
    found, slope = [p], scale.derivative(SPARE)
    for k in range(power + 1):
        following = scale * found[k].derivative(SPARE) + (twist - slope * k) * found[k]
        found.append(
            following - scaled_r * found[k - 1] * (k * (power - k + 1)) if k else following
        )
    return found


def twist_of(
    equation: ReducedEquation,
    parts: Iterable[tuple[SingularPoint, Univariate]],
    field: FunctionField,
) -> Univariate:
    """S·θ, for the θ with these principal parts. At ∞ it takes all but the residue."""
    scale, x, total = field.take(equation.scale), field.generator(SPARE), field.zero
    for point, part in parts:
        if point.is_infinite:
            terms = enumerate(univariates.coefficients(field.take(part))[: point.rank - 1])
            total -= scale * sum((c * x ** (point.rank - 2 - j) for j, c in terms), field.zero)
        else:
            total += field.take(part) * divide(scale, field.take(point.factor**point.rank))[0]
    return total


def natural(value: Scalar) -> int | None:
    """The value, if it is one of 0, 1, 2, …"""
    number = value.rational
    return int(number) if number is not None and number.q == 1 and number >= 0 else None


def for_lines(equation: ReducedEquation) -> Iterator[PowerAnsatz]:
    """These hold every solution whose logarithmic derivative is rational over the field."""
    if any(point.has_root for point in equation.points):
        return
    choices: dict[Scalar, list[Sequence[Univariate]]] = {equation.field.one: [()]}  # by degree
    for point in equation.points:
        before, choices = choices, {}
        for part in map(point.principal_part, point.roots_of_square()):
            exponent = point.exponent_sum(part)
            for degree, chosen in before.items():
                choices.setdefault(degree - exponent, []).extend((*c, part) for c in chosen)
    degrees = {
        n: chosen for degree, chosen in choices.items() if (n := natural(degree)) is not None
    }
    for bound, possible in sorted(degrees.items()):
        for parts in possible:
            twist = twist_of(equation, zip(equation.points, parts, strict=True), equation.field)
            yield PowerAnsatz(equation, 1, twist, bound)


def for_invariants(equation: ReducedEquation, power: int) -> PowerAnsatz | None:
    """This holds every rational solution of an even symmetric power. None if there can be none."""
    parts, degree = [], power
    for point in equation.points:
        if (order := point.least_order(power)) is None:
            return None
        degree -= order * point.size
        if not point.is_infinite:
            f = point.factor
            parts.append((point, f.derivative(SPARE) * f ** (point.rank - 1) * order))
    if degree < 0:
        return None
    return PowerAnsatz(equation, power, twist_of(equation, parts, equation.field), degree)
