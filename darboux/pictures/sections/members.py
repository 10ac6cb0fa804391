"""The one real Hamiltonian that a section shows, and the verdict on it.

Values for the parameters of a family are exact, and so is the search for the case that holds them.
"""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from darboux.pictures.sections.forces import COORDINATES, MOMENTA, Forces, NotPositive
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.questions import Question
from darboux.tasks.core.wording import counted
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
from darboux.tasks.language.syntax import Call, Name, Node, Sum, fold, rebuilt, with_names
from darboux.tasks.language.tokens import screen
from darboux.tasks.language.vocabulary import Vocabulary
from darboux.tasks.language.written import symbols_in, tree_of
from darboux.tasks.methods.lookup.arithmetic import is_excluded


class Planar:
    """The Hamiltonian of a problem of `classify` or `check`, as formulas in the user's names.

    Cyclic coordinates are removed until two are left. Their momenta count among the `parameters`.
    """

    def __init__(self, question: Any) -> None:
        heading = question.heading().to_json()
        self.energy, self.potential = heading["hamiltonian"], heading["potential"]
        self.is_polar, self.degree = heading["polar"], heading["degree"]
        self.masses = heading.get("masses") or ["1"]
        if self.energy is None:
            raise InputError(
                "a sweep has no Poincaré section: give one of its potentials to 'check'"
            )
        momenta = dict(zip(heading["variables"], heading["momenta"], strict=True))
        count, used = len(momenta), symbols_in([tree_of(self.energy)])
        cyclic = [q for q in momenta if q not in used][::-1][: count - 2]
        self.parameters = [*heading.get("parameters", []), *map(momenta.pop, cyclic[::-1])]
        self.coordinates, self.momenta = list(momenta), list(momenta.values())
        if len(momenta) != 2:
            raise InputError(
                "a Poincaré section needs two coordinates, beside any that H does not hold, and "
                f"this system has {counted(len(momenta), 'coordinate')}"
            )

    def forces(self, values: Mapping[str, str]) -> Forces:
        """At these values of the parameters, if it is real there."""
        if not self.is_polar:
            symbols = map(sympy.Symbol, (*self.coordinates, *self.momenta))
            places = dict(zip(symbols, (*COORDINATES, *MOMENTA), strict=True))
            return Forces(_member(self.energy, values).xreplace(places))
        # With u = x + iy and v = x - iy, z is √(u/v) and r is √(uv). Those roots cancel.
        form, (x, y), (px, py) = _member(self.potential, values), COORDINATES, MOMENTA
        u, v = sympy.symbols("u v", positive=True)
        turned = form.xreplace(dict.fromkeys(form.free_symbols, sympy.sqrt(u / v)))
        potential = sympy.cancel(sympy.expand(turned * sympy.sqrt(u * v) ** self.degree))
        places = {u: x + sympy.I * y, v: x - sympy.I * y}
        return Forces((px**2 + py**2) / 2 + potential.xreplace(places))


def drawable(question: Question) -> Planar | None:
    """The system, if it is planar, and real for real values of its parameters."""
    try:
        system = Planar(question)
        system.forces({a: f"{101 + 7 * j}/{97 + j}" for j, a in enumerate(system.parameters)})
    except NotPositive:
        return system if system.parameters else None  # other values may do
    except InputError:
        return None
    return system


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
            raise InputError(f"{typed} is no parameter of the system: {others}")
        if name in values:
            raise InputError(f"{name} is given two values")
        values[name] = read_number(value, f"the value of {name}")
    if missing := [name for name in parameters if name not in values]:
        line = ",".join(f"{name}={values.get(name, 1)}" for name in parameters)
        raise InputError(
            f"a Poincaré section shows one system: give {', '.join(missing)} "
            f'{"values" if missing[1:] else "a value"}, as in --values "{line}"'
        )
    return {name: values[name] for name in parameters}


def _vanishes(formula: str, values: Mapping[str, str]) -> bool:
    """True proves it. A zero denominator, or a number that is too large, raises `InputError`."""
    calls = itertools.count()

    def without_calls(node: Node, operands: list[Node]) -> Node:
        """Each becomes a new symbol. Its argument is added to that, so as to be evaluated too."""
        if isinstance(node, Call):
            return Sum([(1, Name(f"call_{next(calls)}")), (1, operands[0])])
        return rebuilt(node, operands)

    tree = with_names(tree_of(formula), {k: Sum([(1, tree_of(v))]) for k, v in values.items()})
    tree = fold(tree, without_calls)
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
    if (member := expression_of(formula).xreplace(numbers)).has(sympy.zoo, sympy.nan):
        raise InputError("the Hamiltonian cannot be evaluated here: zero denominator")
    return member


def real_value(formula: str, what: str) -> float:
    """A formula with no coordinate, in floating point."""
    number = complex(_member(formula, {}))
    if not (abs(number.imag) <= 1e-13 * abs(number) and abs(number) < 1e100):
        raise InputError(f"{what} must be a real number below 1e100")
    return number.real


def verdict_at(solved: AnySolved, values: Mapping[str, str]) -> str | None:
    """That of the case which holds the values. An incomplete problem has none."""
    if (claim := solved.claim()) is None or solved.answer is None:
        return None
    if not getattr(solved.question, "parameters", None):
        return claim.verdict
    verdicts = {
        case.verdict
        for case in solved.answer.cases
        if all(_vanishes(p, values) for p in case.ideal) and not is_excluded(case, values)
    }
    return next((word for word in ("integrable", "open") if word in verdicts), "not integrable")
