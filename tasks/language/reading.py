"""A user's potential: parsed, evaluated, checked, and written out as it was understood."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, TypeVar, cast

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, quotient_formula, radical_names
from darboux.tasks.algebra.polynomials import Poly, content, numbered, used_variables
from darboux.tasks.errors import InputError
from darboux.tasks.language import advice, limits, names
from darboux.tasks.language.budget import current_budget, one_budget
from darboux.tasks.language.definitions import parse_with_definitions
from darboux.tasks.language.evaluation import evaluate
from darboux.tasks.language.expansion import Arithmetic, Quotient, is_form
from darboux.tasks.language.grammar import Formula
from darboux.tasks.language.kinetic import without_kinetic_energy
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.slips import lost_powers
from darboux.tasks.language.syntax import Fault, Name, OtherQuestion, bottom_up
from darboux.tasks.language.tokens import screen
from darboux.tasks.language.written import read_back
from darboux.tasks.systems.potentials import CARTESIAN, POLAR, Potential

# A larger denominator is shown expanded, since factoring has no useful bound on its time.
_MOST_TERMS_TO_FACTOR = 200
_HIGHEST_DEGREE_TO_FACTOR = 40
_MOST_BITS_TO_FACTOR = 500
_MOST_DENSE_TO_FACTOR = 20_000  # terms that a factor could have
_MOMENTUM = " is a momentum: give the potential, not the Hamiltonian"
_SHARE_FOR_ADVICE = 0.2  # of the budget of one formula

Variables: TypeAlias = str | Sequence[Any] | None
R = TypeVar("R")


@dataclass(frozen=True)
class PotentialReading:
    """A potential as it was understood, with the names that the user gave."""

    potential: Potential
    coordinates: tuple[str, ...]  # the user's names
    parameters: tuple[str, ...]
    text: str  # in Python syntax
    label: str | None = None  # the name or the number that stood beside the formula


def read_potential(
    source: Any,
    *,
    polar: bool = False,
    degree: int | None = None,
    variables: Variables = None,
    hamiltonian: bool = False,
) -> PotentialReading:
    """Read text or a SymPy expression. `degree` is needed in polar form, and else is checked.

    With `hamiltonian`, the formula may also be (px² + py²)/2 + V.
    """
    if polar and degree is None:
        raise InputError("a polar form F(z) does not show the degree of V: give it with --degree")
    if degree is not None:
        check_degree(degree)
    chosen = _chosen_coordinates(variables, polar)

    def understood(parsed: Formula) -> PotentialReading:
        try:
            return understand(parsed, polar, degree, chosen, hamiltonian)
        except Fault as fault:
            # A potential that is homogeneous as it stands has lost no exponent.
            is_typed = isinstance(source, str) and not polar
            typed = [n for n in bottom_up(parsed.tree) if isinstance(n, Name)] if is_typed else []
            words, coordinates = {n.text for n in typed}, chosen or ("x", "y")
            raise lost_powers(typed, coordinates, words, "rename it") or fault from None

    def advised(fault: Fault) -> tuple[Fault, str]:
        is_text = isinstance(source, str) and not polar
        return fault, advice.other_commands(source, fault, chosen) if is_text else ""

    return read_with_advice(source, understood, advised)


def read_with_advice(
    source: Any, understood: Callable[[Formula], R], advised: Callable[[Fault], tuple[Fault, str]]
) -> R:
    """Parse text or a SymPy expression, and give its reading the label that stood beside it.

    A refusal shows the corrected lines. If there are none, `advised` gives its wording and its end.
    """

    def read(given: Any) -> R:
        if not isinstance(given, str):
            from darboux.tasks.language.expressions import tree_of  # loads SymPy

            return understood(Formula(tree_of(given)))
        screen(given)
        found = labelled(given)
        reading: Any = understood(parse_with_definitions(found.formula))
        return cast(R, replace(reading, label=found.name))

    try:
        with one_budget():
            return read(source)
    except Fault as fault:
        text = source if isinstance(source, str) else ""
        with one_budget(_SHARE_FOR_ADVICE):
            lines = advice.corrected_lines(text, fault, read) if text else []
            worded, others = (fault, "") if lines else advised(fault)
        if others and advice.is_equation(text):
            raise InputError(f"this is a differential equation, not a potential{others}") from None
        raise InputError(f"{worded.located(text, lines)}{others}") from None


def check_degree(degree: object) -> None:
    """Refuse what is no integer, and a degree above the limit."""
    if not isinstance(degree, int) or isinstance(degree, bool):
        raise InputError(f"a degree must be an integer, not {degree!r}")
    if abs(degree) > limits.DEGREE:
        raise InputError(f"the degree is above the limit of {limits.DEGREE:,}")


def listed_names(variables: str | Sequence[Any]) -> tuple[str, ...]:
    """The names of --vars."""
    words = re.split(r"[,\s]+", variables.strip()) if isinstance(variables, str) else variables
    try:
        return tuple(names.identifier(Name(str(word))) for word in words)
    except Fault as fault:
        raise InputError(f"--vars: {fault.message}") from None


def _chosen_coordinates(variables: Variables, polar: bool) -> tuple[str, ...]:
    if variables is None:
        return ()
    chosen = listed_names(variables)
    if len({c.replace("_", "") for c in chosen}) != len(chosen) or len(chosen) != 2 - polar:
        wanted = "one name in polar form" if polar else "two different names, as in u,v"
        more = ". 'darboux classify' takes more" if len(chosen) > 2 and not polar else ""
        raise InputError(f"--vars takes {wanted}{more}")
    if {"I", "i"} & set(chosen):
        raise InputError("--vars: I and i are the imaginary unit")
    return chosen


def understand(
    parsed: Formula, polar: bool, degree: int | None, chosen: tuple[str, ...], hamiltonian: bool
) -> PotentialReading:
    """The reading of a parsed formula. A mistake raises `Fault`."""
    head = tuple(names.identifier(Name(word)) for word in parsed.arguments)
    if not chosen and len(head) == 2 - polar and not (polar and head == ("theta",)):
        chosen = _chosen_coordinates([re.sub(r"^q_([12])$", r"q\1", word) for word in head], polar)
        if not polar:
            names.check_head(parsed.tree, chosen)
    if polar:
        coordinates = chosen or POLAR
        forbidden = dict.fromkeys(
            ("x", "y", "q1", "q2"),
            "{} is a Cartesian coordinate, and a polar form is a function of z",
        )
    else:
        coordinates = chosen or names.default_coordinates(parsed.tree)
        forbidden = dict.fromkeys(names.momenta(coordinates), "{}" + _MOMENTUM)
        if hamiltonian:
            parsed = replace(parsed, tree=without_kinetic_energy(parsed.tree, coordinates))
    try:
        words = names.vocabulary(parsed.tree, coordinates, forbidden)
    except Fault as fault:
        if fault.message.endswith(_MOMENTUM):
            raise OtherQuestion(fault.message, fault.at) from None
        raise
    names.refuse_calls(parsed.tree, words)
    internal = POLAR if polar else CARTESIAN
    field, value = evaluate(parsed.tree, words, internal)
    if value.numerator.is_zero():
        raise Fault("the potential is identically zero")
    if degree is not None and polar:
        value = _with_parity(field, value, degree)
    else:
        value = _homogeneous(field, value, coordinates, words.parameters)
        found = sum(value.numerator.monomial(0)[:2]) - sum(value.denominator.monomial(0)[:2])
        has_coordinates = any(set(m) & set(coordinates) for m in words.meanings.values())
        if words.parameters and not has_coordinates:
            raise Fault(
                f"the potential has degree 0, as it holds neither {' nor '.join(coordinates)}: "
                "name other coordinates with --vars, or give a function of z with --polar"
            )
        if degree not in (None, found):
            raise Fault(f"the potential has degree {found}, not the degree {degree} that was given")
        try:
            check_degree(degree := int(found))
        except InputError as error:
            raise OtherQuestion(str(error)) from None
    parameters = numbered("a", len(words.parameters))
    potential = Potential(degree, internal, parameters, field, value.numerator, value.denominator)
    if set(field.names) - {*used_variables(value.numerator), *used_variables(value.denominator)}:
        # A radical has cancelled. The field is that of those which the expansion shows.
        text, symbols = (
            spell(potential, coordinates, words.parameters),
            (*coordinates, *words.parameters),
        )
        budget = current_budget()
        budget.spend(15 * len(text), "simplifying its roots")
        field, (value,) = read_back([text], symbols, (*internal, *parameters), budget=budget)
        potential = Potential(
            degree, internal, parameters, field, value.numerator, value.denominator
        )
    return PotentialReading(
        potential, coordinates, words.parameters, spell(potential, coordinates, words.parameters)
    )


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
    raise OtherQuestion(f"the potential is not homogeneous in {' and '.join(coordinates)}: {found}")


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
