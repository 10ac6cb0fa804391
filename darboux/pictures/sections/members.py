"""The one real potential that a section shows, and the verdict on it.

Values for the parameters of a family are exact, and so is the search for the case that holds them.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from darboux.pictures.sections.forces import COORDINATES, Forces
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.questions import Question
from darboux.tasks.errors import InputError
from darboux.tasks.language.ambiguities import refuse_loose_exponents
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.heads import parse_with_head
from darboux.tasks.language.limits import one_budget
from darboux.tasks.language.names import in_ascii
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.options import symbol
from darboux.tasks.language.roots import RootEvaluator
from darboux.tasks.language.syntax import Sum, with_names
from darboux.tasks.language.tokens import screen
from darboux.tasks.language.vocabulary import Vocabulary
from darboux.tasks.language.written import symbols_in, tree_of


class Planar:
    """The potential of a problem of `classify` or `check`, as formulas in the user's names."""

    def __init__(self, question: Any) -> None:
        heading = question.heading().to_json()
        self.text, self.is_polar = heading["potential"], heading["polar"]
        self.degree = heading["degree"]
        self.coordinates = heading.get("variables") or question.coordinates
        self.parameters, self.masses = heading.get("parameters", []), heading.get("masses", "11")
        if self.text is None:
            raise InputError(
                "a sweep has no Poincaré section: give one of its potentials to 'check'"
            )
        if len(self.coordinates) > 2:
            raise InputError(
                "a Poincaré section needs a potential in the plane, and this one has "
                f"{len(self.coordinates)} coordinates"
            )

    def forces(self, values: Mapping[str, str], masses: Sequence[str] = ()) -> Forces:
        """At these values of the parameters, if it is real there."""
        potential = _member(self.text, values)
        x, y = COORDINATES
        if self.is_polar:
            # With u = x + iy and v = x - iy, z is √(u/v) and r is √(uv). Those roots cancel.
            u, v = sympy.symbols("u v", positive=True)
            turned = potential.xreplace(dict.fromkeys(potential.free_symbols, sympy.sqrt(u / v)))
            potential = sympy.cancel(sympy.expand(turned * sympy.sqrt(u * v) ** self.degree))
            places = {u: x + sympy.I * y, v: x - sympy.I * y}
        else:
            places = dict(zip(map(sympy.Symbol, self.coordinates), COORDINATES, strict=True))
        numbers = [real_value(mass, "a mass", values) for mass in masses or self.masses]
        return Forces(potential.xreplace(places), numbers)


def drawable(question: Question) -> Planar | None:
    """The potential, if it is planar, and real for real values of its parameters."""
    try:
        potential = Planar(question)
        values = {name: f"{101 + 7 * j}/{97 + j}" for j, name in enumerate(potential.parameters)}
        # Whether a mass is positive may depend on the values.
        potential.forces(values, ("1", "1") if values else ())
    except InputError:
        return None
    return potential


def read_number(source: object, what: str) -> str:
    """A number with fractions, decimals and roots, as a formula that can be read back."""
    try:
        with one_budget():
            screen(text := str(source))
            tree = parse_with_head(text, 0, len(text))[1] if text.strip() else None
            if not tree or set(symbols_in([tree])) - {"i"}:
                raise Fault("it must be a number, such as 1/8 or 0.3")
            refuse_loose_exponents(Formula(tree), text)
            words = Vocabulary((), (), {"i": ("I",)})
            return as_typed(tree, RootEvaluator([tree], words), ())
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


def _vanishes(formula: str, values: Mapping[str, str]) -> bool:
    """Exactly. A zero denominator, or a number that is too large, raises `InputError`."""
    tree = with_names(tree_of(formula), {k: Sum([(1, tree_of(v))]) for k, v in values.items()})
    try:
        with one_budget():
            (value,) = RootEvaluator([tree], Vocabulary(tuple(symbols_in([tree])))).values
    except Fault as fault:
        raise InputError(f"the Hamiltonian cannot be evaluated here: {fault.message}") from None
    return value.numerator.is_zero()


def _member(formula: str, values: Mapping[str, str]) -> Any:
    """As a SymPy expression. The exact value comes first, since SymPy keeps to no limits."""
    if _vanishes(formula, values):
        return sympy.Integer(0)
    numbers = {sympy.Symbol(name): expression_of(value) for name, value in values.items()}
    return expression_of(formula).xreplace(numbers)


def real_value(formula: str, what: str, values: Mapping[str, str] | None = None) -> float:
    """A formula with no coordinate, in floating point."""
    number = complex(_member(formula, values or {}))
    if not (abs(number.imag) <= 1e-13 * abs(number) and abs(number) < 1e100):
        raise InputError(f"{what} must be a real number below 1e100")
    return number.real


def verdict_at(solved: AnySolved, values: Mapping[str, str]) -> str | None:
    """That of the case which holds the values. An incomplete problem has none."""
    if (claim := solved.claim()) is None or solved.answer is None:
        return None
    if not values:
        return claim.verdict
    cases = solved.answer.cases
    verdicts = {case.verdict for case in cases if all(_vanishes(p, values) for p in case.ideal)}
    return next((word for word in ("integrable", "open") if word in verdicts), "not integrable")
