"""A homogeneous rational potential in the plane: narrowed from an energy, or in polar form."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, quotient_formula, radical_names
from darboux.tasks.algebra.polynomials import Poly, content, numbered, rename
from darboux.tasks.dynamics.potentials import CARTESIAN, POLAR, Potential
from darboux.tasks.errors import InputError
from darboux.tasks.language import limits, names
from darboux.tasks.language.advice import read_energy
from darboux.tasks.language.corrections import read_or_refuse
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.evaluation import NotRational, evaluate
from darboux.tasks.language.expansion import Arithmetic, Quotient, is_form
from darboux.tasks.language.faults import Fault, NotHomogeneous, OtherQuestion
from darboux.tasks.language.limits import current_budget, one_budget
from darboux.tasks.language.options import Declarations, Names
from darboux.tasks.language.typed import typed_formula
from darboux.tasks.language.vocabulary import vocabulary
from darboux.tasks.language.written import read_back

if TYPE_CHECKING:
    from darboux.tasks.language.algebraic import GeneralReading

# A larger denominator is shown expanded, since factoring has no useful bound on its time.
_MOST_TERMS_TO_FACTOR = 200
_HIGHEST_DEGREE_TO_FACTOR = 40
_MOST_BITS_TO_FACTOR = 500
_MOST_DENSE_TO_FACTOR = 20_000  # terms that a factor could have


@dataclass(frozen=True)
class PotentialReading:
    """A potential as it was understood, with the names that the user gave."""

    potential: Potential
    coordinates: tuple[str, ...]  # the user's names
    parameters: tuple[str, ...]
    text: str  # in Python syntax
    label: str | None = None  # the name or the number that stood beside the formula
    momenta: tuple[str, ...] = ()  # the user's names, if those are not the usual ones


def read_potential(
    source: Any, *, polar: bool = False, degree: int | None = None, variables: Names = None
) -> PotentialReading:
    """Read text or a SymPy expression. `degree` is needed in polar form, and else is checked."""
    options = Declarations.of(variables)
    if degree is not None:
        check_degree(degree)
    with one_budget():
        if not polar:
            return read_energy(source, options, lambda e: homogeneous(e.autonomous(), degree))
        if degree is None:
            raise InputError(
                "a polar form F(z) does not show the degree of V: give it with --degree"
            )
        if len(options.coordinates) > 1:
            raise InputError("--vars takes one name in polar form")
        return read_or_refuse(lambda given: _polar(given, degree, options.coordinates), source)


def check_degree(degree: object) -> None:
    """Refuse what is no integer, and a degree above the limit."""
    if not isinstance(degree, int) or isinstance(degree, bool):
        raise InputError(f"a degree must be an integer, not {degree!r}")
    if abs(degree) > limits.DEGREE:
        raise InputError(f"the degree is above the limit of {limits.DEGREE:,}")


def _exact(energy: Energy) -> "GeneralReading":
    from darboux.tasks.language.algebraic import exact  # a rational potential needs none of it

    return exact(energy)


def homogeneous(
    energy: Energy, degree: int | None, general: Callable[[Energy], "GeneralReading"] = _exact
) -> PotentialReading:
    """The potential of an autonomous energy, if it is of this kind. `degree` is checked."""
    coordinates, parameters = energy.coordinates, energy.words.parameters
    if len(coordinates) > 2:
        raise OtherQuestion(
            f"the formula has the coordinates {', '.join(coordinates)}, and the method is for the "
            f"plane. If the others are parameters, add --vars {','.join(coordinates[:2])}"
        )
    field, value = _rational(energy, general)
    value = _homogeneous(field, _not_zero(value), coordinates, parameters)
    found = int(sum(value.numerator.monomial(0)[:2]) - sum(value.denominator.monomial(0)[:2]))
    if abs(found) > limits.DEGREE:
        raise OtherQuestion(f"the degree is above the limit of {limits.DEGREE:,}")
    if degree not in (None, found):
        raise InputError(
            f"the potential has degree {found}, not the degree {degree} that was given"
        )
    reading = _reading(found, CARTESIAN, field, value, coordinates, parameters)
    is_usual = energy.phase.momenta == names.momenta(coordinates)
    return replace(reading, label=energy.typed.label, momenta=energy.phase.momenta * (not is_usual))


def _rational(
    energy: Energy, general: Callable[[Energy], "GeneralReading"]
) -> tuple[NumberField, Quotient]:
    """V in x and y. The arithmetic of forms is quicker than that of roots, so it comes first."""
    refusal = NotRational()
    if not energy.is_hamiltonian:
        try:
            return evaluate(energy.typed.formula.tree, energy.words, CARTESIAN)
        except NotRational as fault:
            refusal = fault
    potential = general(energy).potential
    if potential.roots:
        raise refusal
    if potential.exponentials:
        raise OtherQuestion("the method takes no exponentials, sines or cosines")
    if not potential.has_unit_masses:
        squares = " + ".join(f"{p}^2" for p in energy.phase.momenta)
        raise OtherQuestion(f"the method needs masses that are 1: the kinetic energy ({squares})/2")
    ring = potential.field.ring(*CARTESIAN, *potential.parameters)
    sides = (rename(p, ring) for p in (potential.numerator, potential.denominator))
    return potential.field, Quotient(*sides)


def _polar(source: Any, degree: int, chosen: tuple[str, ...]) -> PotentialReading:
    typed = typed_formula(source)
    with typed.text.placing():
        if typed.moving:
            raise Fault("a polar form is a potential, and this is a Lagrangian")
        listed = tuple(typed.arguments)
        variable = chosen or (listed if len(listed) == 1 and listed != ("theta",) else POLAR)
        for name, _ in typed.defined:
            if name.word in variable:
                raise Fault(f"{name.text} is the variable here, and cannot be defined", name.at)
        why = "{} is a Cartesian coordinate, and a polar form is a function of z"
        forbidden = dict.fromkeys(("x", "y", "q1", "q2"), why)
        words = vocabulary(typed.formula, variable, typed.head.constants or (), forbidden)
        field, value = evaluate(typed.formula.tree, words, POLAR)
        value = _with_parity(field, _not_zero(value), degree)
        reading = _reading(degree, POLAR, field, value, variable, words.parameters)
    return replace(reading, label=typed.label)


def _not_zero(value: Quotient) -> Quotient:
    if value.numerator.is_zero():
        raise OtherQuestion("the potential is identically zero")
    return value


def _reading(
    degree: int,
    internal: tuple[str, ...],
    field: NumberField,
    value: Quotient,
    coordinates: tuple[str, ...],
    parameters: tuple[str, ...],
) -> PotentialReading:
    own = numbered("a", len(parameters))
    potential = Potential(degree, internal, own, field, value.numerator, value.denominator)
    if set(field.names) - value.symbols:
        # A radical has cancelled. The field is that of those which the expansion shows.
        text, budget = spell(potential, coordinates, parameters), current_budget()
        budget.spend(15 * len(text), "simplifying its roots")
        symbols = (*coordinates, *parameters)
        field, (value,) = read_back([text], symbols, (*internal, *own), budget=budget)
        potential = Potential(degree, internal, own, field, value.numerator, value.denominator)
    text = spell(potential, coordinates, parameters)
    return PotentialReading(potential, coordinates, parameters, text)


def _parts(p: Poly, weight_of: slice, modulus: int = 0) -> dict[int, Poly]:
    """The parts of p by their degree in the coordinates, or by that degree modulo a number."""
    terms: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    _spend_on_terms(p)
    for monomial, c in p.terms():
        weight = int(sum(monomial[weight_of]))
        terms[weight % modulus if modulus else weight][monomial] = c
    return {weight: p.context().from_dict(part) for weight, part in sorted(terms.items())}


def _spend_on_terms(p: Poly, each: float = 1) -> None:
    """For a pass in Python over the terms of p, each of which lists all the variables."""
    current_budget().spend(each * len(p) * (10 + p.context().nvars() / 2), "writing it out")


def _homogeneous(
    field: NumberField, value: Quotient, coordinates: Sequence[str], parameters: Sequence[str]
) -> Quotient:
    if is_form(value.numerator) and is_form(value.denominator):
        return value
    above, below = (_parts(p, slice(2)) for p in (value.numerator, value.denominator))
    # A common factor over the field may remain. If V is homogeneous, the top parts have its value.
    top = Quotient(above[max(above)], below[max(below)])
    if len(above) > 1 and len(below) > 1 and _equal(field, value, top):
        return top
    if len(below) == 1:
        found = f"its terms have the degrees {_listed([n - max(below) for n in above])}"
    else:
        found = (
            f"its numerator has terms of degree {_listed(list(above))}, and its denominator of "
            f"degree {_listed(list(below))}"
        )
    if parameters:
        found += f" (the parameters are {', '.join(parameters[:8])})"
    raise NotHomogeneous(
        f"the potential is not homogeneous in {' and '.join(coordinates)}: {found}"
    )


def _with_parity(field: NumberField, value: Quotient, degree: int) -> Quotient:
    above, below = (_parts(p, slice(1), 2) for p in (value.numerator, value.denominator))
    parities = {
        (n - m) % 2: part
        for m in list(below)[:1]
        for n in above
        if _equal(field, value, part := Quotient(above[n], below[m]))
    }
    if degree % 2 in parities:
        return parities[degree % 2]
    words = ("even", "odd")
    found = words[1 - degree % 2] if parities else "neither even nor odd"
    raise Fault(
        f"the polar form has the wrong parity: for degree {degree}, F(z) must be "
        f"{words[degree % 2]}, and this one is {found} (V must be rational in x and y)"
    )


def _equal(field: NumberField, a: Quotient, b: Quotient) -> bool:
    if a == b:
        return True
    times = Arithmetic(0, current_budget(), field).times
    return times(a.numerator, b.denominator) == times(b.numerator, a.denominator)


def _listed(degrees: list[int]) -> str:
    shown = (
        [str(n) for n in degrees]
        if len(degrees) < 9
        else [*map(str, degrees[:6]), "…", str(degrees[-1])]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def spell(potential: Potential, coordinates: Sequence[str], parameters: Sequence[str]) -> str:
    """A polynomial is expanded; a fraction has its denominator factored."""
    spelling = radical_names(potential.field)
    spelling |= zip(
        (*potential.coordinates, *potential.parameters), (*coordinates, *parameters), strict=True
    )
    above, below = potential.numerator, potential.denominator
    count = len(coordinates)
    for part in (above, below):
        _spend_on_terms(part, each=2)
    if below.is_one():
        return collected(above, count, spelling)
    scale, factors = _factors(below)
    parts = [(collected(f, count, spelling), -int(e)) for f, e in factors]
    unit = content(above) if above.leading_coefficient() > 0 else -content(above)
    top = [] if above.is_constant() else [(collected(above / unit, count, spelling), 1)]
    return quotient_formula(
        unit / scale, top + sorted(parts, key=lambda part: (len(part[0]), part[0]))
    )


def _factors(p: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """The constant and the irreducible factors, or p whole if it is large."""
    if len(p) > _MOST_TERMS_TO_FACTOR:
        return fmpq(1), [(p, 1)]
    rest, coordinates = p / p.term_content(), min(2, p.context().nvars())
    is_small = (
        max(rest.degrees()) <= _HIGHEST_DEGREE_TO_FACTOR
        and max(c.height_bits() for c in p.coeffs()) <= _MOST_BITS_TO_FACTOR
        and Arithmetic(coordinates, current_budget()).most_terms([rest]) <= _MOST_DENSE_TO_FACTOR
    )
    return p.factor() if is_small else (fmpq(1), [(p, 1)])
