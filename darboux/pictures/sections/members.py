"""The one real potential that a section shows, and the verdict on it.

Values for the parameters of a family are exact, and so is the search for the case that holds them.
"""

import cmath
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from darboux.pictures.sections.forces import ComplexNumber, Forces
from darboux.tasks.algebra.polynomials import Poly, used_variables
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.algebra.relations import collect
from darboux.tasks.core.method import AnySolved
from darboux.tasks.errors import InputError
from darboux.tasks.language.ambiguities import refuse_loose_exponents
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.budget import one_budget
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.grammar import parse
from darboux.tasks.language.names import Vocabulary, in_ascii
from darboux.tasks.language.roots import ROOT_NAMES, RootEvaluator, evaluate_with_roots
from darboux.tasks.language.syntax import Fault, Node, Sum, with_names
from darboux.tasks.language.tokens import screen
from darboux.tasks.language.typed import symbol
from darboux.tasks.language.written import symbols_in, tree_of
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.questions import CheckQuestion

_MOST_OPERATIONS = 500
_COMPLEX = "a Poincaré section needs a real potential, and this one is complex"


@dataclass(frozen=True)
class Planar:
    """A potential in the plane, as formulas in the user's names."""

    text: str
    coordinates: tuple[str, ...]
    parameters: tuple[str, ...]
    masses: tuple[str, ...] = ("1", "1")
    polar_form: str = ""  # as an equation, if the potential was given so


def planar(question: CheckQuestion | GeneralCheck | ClassifyQuestion) -> Planar:
    """The potential of a problem of `classify` or `check`."""
    if (text := question.text) is None:
        raise InputError("a sweep has no Poincaré section: give one of its potentials to 'check'")
    if len(coordinates := tuple(question.coordinates)) > 2:
        raise InputError(
            "a Poincaré section needs a potential in the plane, and this one has "
            f"{len(coordinates)} coordinates"
        )
    if isinstance(question, GeneralCheck):
        return Planar(text, coordinates, (), tuple(question.masses))
    if isinstance(question, CheckQuestion):
        found, variable = Planar(text, coordinates, ()), question.variable
    else:
        parameters, masses = tuple(question.parameters), tuple(question.shown_masses)
        found, variable = Planar(text, coordinates, parameters, masses), coordinates[0]
    if question.potential is None or not question.potential.value.is_polar:
        return found
    text = re.sub(rf"\b{variable}\b", "((x + I*y)/sqrt(x**2 + y**2))", text)
    text = f"sqrt(x**2 + y**2)**({question.potential.value.k})*({text})"
    return replace(found, text=text, coordinates=("x", "y"), polar_form=f"F = {found.text}")


def drawable(question: Any) -> Planar | None:
    """The potential, if it is planar, and real for real values of its parameters."""
    try:
        potential = planar(question)
        values = {name: f"{101 + 7 * j}/{97 + j}" for j, name in enumerate(potential.parameters)}
        # Whether a mass is positive may depend on the values.
        masses = ("1", "1") if values else potential.masses
        forces_of(replace(potential, masses=masses), values)
    except InputError:
        return None
    return potential


def read_number(source: object, what: str) -> str:
    """A number with fractions, decimals and roots, as a formula that can be read back."""
    try:
        with one_budget():
            screen(text := str(source))
            if not text.strip() or set(symbols_in([tree := parse(text).tree])) - {"i"}:
                raise Fault("it must be a number, such as 1/8 or 0.3")
            refuse_loose_exponents(tree, text)
            words = Vocabulary((), (), {"I": ("I",), "i": ("I",)})
            return as_typed(tree, evaluate_with_roots([tree], words)[0], ())
    except Fault as fault:
        raise InputError(f"{what}: {fault.message}") from None


def read_values(given: str | Mapping[Any, Any] | None, parameters: Sequence[str]) -> dict[str, str]:
    """A number for each parameter, from a mapping or from text such as a=1,b=2/3."""
    if isinstance(given, str):
        pairs = [part.partition("=")[::2] for part in re.split(r"[,;]", given) if part.strip()]
    else:
        pairs = [(str(name), value) for name, value in (given or {}).items()]
    known, values = {in_ascii(name).rstrip("_"): name for name in parameters}, {}
    for word, value in pairs:
        try:
            typed = symbol(word.strip())
        except Fault:
            raise InputError(f"give values as in a=1,b=2/3, not {word.strip()!r}") from None
        if (name := typed if typed in parameters else known.get(in_ascii(typed))) is None:
            others = f"its parameters are {', '.join(parameters)}" if parameters else "it has none"
            raise InputError(f"{typed} is no parameter of the potential: {others}")
        if name in values:
            raise InputError(f"{name} is given two values")
        values[name] = read_number(value, f"the value of {name}")
    if missing := [name for name in parameters if name not in values]:
        line = ",".join(f"{name}={values.get(name, 1)}" for name in parameters)
        raise InputError(
            f"a Poincaré section shows one potential: give {', '.join(missing)} "
            f'{"values" if missing[1:] else "a value"}, as in --values "{line}"'
        )
    return {name: values[name] for name in parameters}


def _at(formula: str, values: Mapping[str, str]) -> Node:
    return with_names(tree_of(formula), {k: Sum([(1, tree_of(v))]) for k, v in values.items()})


def _exact(tree: Node, coordinates: tuple[str, ...] = ()) -> tuple[RootEvaluator, Quotient]:
    words = Vocabulary(coordinates, (), {name: (name,) for name in (*coordinates, "I")})
    try:
        with one_budget():
            evaluator, (value,) = evaluate_with_roots([tree], words)
            return evaluator, value
    except Fault as fault:
        raise InputError(f"the Hamiltonian cannot be evaluated here: {fault.message}") from None


def real_value(formula: str, what: str, values: Mapping[str, str] | None = None) -> float:
    """A formula with no coordinate, in floating point."""
    evaluator, value = _exact(_at(formula, values or {}))
    number = complex(approximate(value.numerator, embedding(evaluator.arithmetic.field)))
    if not (cmath.isclose(number, number.real, rel_tol=1e-13) and abs(number) < 1e100):
        raise InputError(f"{what} must be a real number below 1e100")
    return number.real


def forces_of(potential: Planar, values: Mapping[str, str]) -> Forces:
    """The potential at these values of its parameters, if it is real there."""
    tree = _at(potential.text, values)
    evaluator, exact = _exact(tree, potential.coordinates)
    masses = [real_value(mass, "a mass", values) for mass in potential.masses]
    if min(masses) <= 0:
        raise InputError("a Poincaré section needs positive masses")
    try:
        try:
            forces = Forces(tree, potential.coordinates, masses)
        except ComplexNumber:
            forces = Forces(_in_real_terms(evaluator, exact), ("x", "y"), masses)
    except (OverflowError, ZeroDivisionError):
        raise InputError("a coefficient is beyond the range of floating point") from None
    if forces.size > _MOST_OPERATIONS:
        raise InputError(
            f"the potential has more than {_MOST_OPERATIONS} operations, too many for a section"
        )
    return forces


def _in_real_terms(evaluator: RootEvaluator, value: Quotient) -> Node:
    """A rational function that is real though its formula is not, as (x + iy)³ + (x - iy)³."""
    if set(used_variables(value.numerator)) & set(ROOT_NAMES):
        raise InputError(_COMPLEX)
    numbers = embedding(evaluator.arithmetic.field)

    def terms(p: Poly) -> list[tuple[tuple[int, ...], complex]]:
        parts = collect(p, evaluator.coordinates).items()
        return [(monomial, complex(approximate(c, numbers))) for monomial, c in parts]

    sides, below = [], terms(value.denominator)
    for side in (terms(value.numerator), below):
        product: dict[tuple[int, int], complex] = defaultdict(complex)
        for (i, j), c in side:
            for (k, n), d in below:
                product[i + k, j + n] += c * d.conjugate()
        noise = 1e-13 * max(map(abs, product.values()), default=0)
        if any(abs(c.imag) > noise for c in product.values()):
            raise InputError(_COMPLEX)
        kept = (f"({c.real!r})*x**{i}*y**{j}" for (i, j), c in product.items() if abs(c) > noise)
        sides.append(" + ".join(kept) or "0")
    return tree_of("({})/({})".format(*sides))


def verdict_at(solved: AnySolved, values: Mapping[str, str]) -> str | None:
    """That of the case which holds the values. An incomplete problem has none."""
    if (claim := solved.claim()) is None or solved.answer is None:
        return None
    if not values:
        return claim.verdict
    verdicts = {
        case.verdict
        for case in solved.answer.cases
        if all(_exact(_at(p, values))[1].numerator.is_zero() for p in case.ideal)
    }
    return next((word for word in ("integrable", "open") if word in verdicts), "not integrable")
