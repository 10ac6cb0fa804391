"""A user's linear equation of order two, Riccati equation or 2 × 2 system, and lists of them."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.dynamics.typed_equations import TypedEquation
from darboux.tasks.errors import InputError
from darboux.tasks.language import lists
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.changes_of_variable import made_rational
from darboux.tasks.language.chart_formulas import ChartWriter
from darboux.tasks.language.charts import CoefficientEvaluator
from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.equation_files import EquationFile
from darboux.tasks.language.equations import read_system
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.files import Entry, read_source
from darboux.tasks.language.limits import one_budget
from darboux.tasks.language.linear_forms import highest_order, linear_form
from darboux.tasks.language.names import likeness
from darboux.tasks.language.options import Names
from darboux.tasks.language.typed_systems import GivenEquations, TypedSystem, pieces, typed_system

_SHARE = 2  # of a budget: one for the formulas, and one for the change of variable


@dataclass(frozen=True)
class LinearReading:
    """An equation with rational coefficients, and the one that was typed."""

    equation: LinearEquation
    typed: TypedEquation
    label: str | None  # the user's name for it


def read_linear(
    sources: Iterable[Any], parameters: Names = None, independent: object = None
) -> LinearReading:
    """One problem. Its equations and definitions are texts or SymPy objects, or lists of those.

    >>> reading = read_linear(["Mathieu: y'' + (a - b cos x) y = 0"])
    >>> reading.label, reading.typed.coefficients, reading.typed.change.value
    ('Mathieu', ['1', '0', 'a - b*cos(x)'], 'cos(x)')
    """
    given, label = _listed(sources), None
    if given and isinstance(given[0], str):
        entry = lists.equation_entry(given[0])
        if label := entry.name:
            given[0] = entry.formula
    return _read(given, _options(parameters, independent), label)


def read_linear_problems(
    sources: Iterable[Any],
    file: str | None = None,
    encoding: str | None = None,
    parameters: Names = None,
    independent: object = None,
) -> list[LinearReading]:
    """The problems of a file, one to a line, or of the arguments. Those are one problem, unless
    each is of the second order."""
    given, options = _listed(sources), _options(parameters, independent)
    if bool(given) == (file is not None):
        raise InputError("give either an equation, in quotes, or --file")
    if file is not None:
        return _from_file(*read_source(file, encoding), options)
    if len(given) == 1 or not _is_list(given, options):
        return [read_linear(given, parameters, independent)]
    found = []
    for number, source in enumerate(given, 1):
        try:
            found.append(read_linear([source], parameters, independent))
        except InputError as error:
            raise InputError(f"equation {number}: {error}") from None
    return found


def _listed(sources: Any) -> list[Any]:
    is_one = isinstance(sources, str | dict) or not isinstance(sources, Iterable)
    return [sources] if is_one else list(sources)


def _options(parameters: Names, independent: object) -> GivenEquations:
    return replace(GivenEquations.of(None, parameters, independent), is_elementary=True)


def _is_list(given: Sequence[Any], options: GivenEquations) -> bool:
    """An equation that cannot be read goes with the others, and is refused in its turn."""
    orders = []
    for source in given:
        if isinstance(source, str) and "=" in source and not has_derivative(source):
            return False  # a definition
        with suppress(Fault, InputError):
            orders.append(highest_order(typed_system(replace(options, sources=pieces([source])))))
    return min(orders, default=0) > 1


def _from_file(name: str, text: str, options: GivenEquations) -> list[LinearReading]:
    try:
        entries = lists.equation_entries(text, name)
        found = [_from_entry(name, entry, options) for entry in entries]
    except InputError:
        with suppress(InputError):  # the file of the other commands: one system, on several lines
            whole = EquationFile.of(name, text)
            reading = _read([whole.text], options, whole.title)
            if len(pieces([whole.text])) > 1:
                return [reading]
        raise
    if not found:
        raise InputError(f"{name} holds no equation")
    first_order = [
        (e, r.typed) for e, r in zip(entries, found, strict=True) if r.typed.form == Form.RICCATI
    ]
    unknowns = {typed.unknowns[0]: entry.line for entry, typed in first_order}
    for entry, typed in first_order:
        if shared := sorted(set(typed.parameters) & set(unknowns) - set(options.constants)):
            raise InputError(
                f"{name}, line {entry.line}: ambiguous: is {shared[0]} a parameter, or the unknown "
                f"of line {unknowns[shared[0]]}? Each line is read by itself, and a system must be "
                "linear. For a parameter, choose another name"
            )
    return found


def _from_entry(name: str, entry: Entry, options: GivenEquations) -> LinearReading:
    try:
        return _read([entry.formula], options, entry.name)
    except InputError as error:
        message = f"{name}, line {entry.line}: {error}"
        if re.match(r"the equation for \w+ is missing", str(error)):
            message += "\nIn a list, a system stands on one line with ';' between its equations."
        raise InputError(message) from None


def _read(given: Sequence[Any], options: GivenEquations, label: str | None) -> LinearReading:
    with one_budget(_SHARE):
        return replace(read_system(_narrowed, given, options), label=label)


def _narrowed(system: TypedSystem) -> LinearReading:
    form = linear_form(system)
    (time,), parameters = form.words.coordinates, form.words.parameters
    taken = set(map(likeness, (*form.unknowns, time, *parameters)))
    symbols = ("z", "w", "u", "s", *(f"z{j}" for j in range(len(taken))))
    symbol = next(name for name in symbols if name not in taken)
    with form.text.placing():
        evaluator = CoefficientEvaluator([*form.coefficients, *form.others], form.words)
        coefficients = [as_typed(tree, evaluator, ()) for tree in form.coefficients]
        writer = ChartWriter(evaluator)
        if form.is_worked_out:  # 2/r, and not 1/r**2*2*r
            pairs = zip(coefficients, evaluator.values, strict=False)
            coefficients = [min(text, writer.written(value), key=len) for text, value in pairs]
        equation, change = made_rational(form.form, writer, symbol)
    typed = TypedEquation(form.form, form.unknowns, time, list(parameters), coefficients, change)
    return LinearReading(equation, typed, None)
