"""A potential or a Hamiltonian for one method, and on a refusal the commands that do take it.

Every line is read, as that command would read it, before it is offered.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from darboux.tasks.errors import InputError
from darboux.tasks.language.corrections import command_line, read_or_refuse
from darboux.tasks.language.energy import Energy, understand
from darboux.tasks.language.faults import LONGEST_ADVICE, Fault, OtherQuestion
from darboux.tasks.language.heads import is_called_lagrangian
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.typed import typed_formula

R = TypeVar("R")
_DERIVATIVE = re.compile(
    r"[\w}\])]['′’″‴]|[\u0307\u0308ẋẏẍÿ]|\\d?dot\b"  # primes and dots
    r"|\bd(?:\^?[0-9²])? ?\w+ ?/ ?d\w|\\frac\{+(?:d|\\mathrm\{d\})[\w}^ ]*+\{+(?:d|\\mathrm)"
    r"|\b(?:diff|Derivative|D)[(\[]|\bd[xy]\b.*="
)
# The grammar would take these for quotients of products with a parameter d.
_VELOCITY = re.compile(r"(?<![^\W\d])d(?:\^2|²)? ?[xyzq]_?\d? ?(?:/|\}\{) ?d ?[txyzs](?![^\W²])")


def read_energy(source: Any, options: Declarations, narrow: Callable[[Energy], R]) -> R:
    """What a method makes of text or a SymPy expression, or else an `InputError`."""
    return read_or_refuse(partial(_narrowed, options, narrow), source, partial(_others, options))


def _narrowed(options: Declarations, narrow: Callable[[Energy], R], source: Any) -> R:
    typed = typed_formula(source)
    with typed.text.placing():
        if velocity := _VELOCITY.search(typed.text.parsed):
            message = "this is a derivative: give the potential, or the Hamiltonian in the momenta"
            raise Fault(message, velocity.start())
        return narrow(understand(typed, options))


def _others(options: Declarations, text: str, fault: Fault) -> str:
    """The end of a refusal: the commands that take this text as the same system."""
    if _DERIVATIVE.search(text) and not _tried(lambda: _is_lagrangian(text)):
        return _for_equations(text)
    if not isinstance(fault, OtherQuestion):
        return ""
    # A formula with momenta is a Hamiltonian, whatever its name. One without may have lost them.
    options = replace(options, is_hamiltonian=options.is_hamiltonian or None)
    if not (energy := _tried(lambda: _narrowed(options, lambda energy: energy, text))):
        return ""
    # Only now, since most refusals have no offer, and must not wait for these to load.
    from darboux.tasks.language.algebraic import exact
    from darboux.tasks.language.first_order import Purpose
    from darboux.tasks.language.hamiltonians import flow

    offer = ""
    general = _tried(lambda: exact(energy.autonomous()))
    if general and not (options.constants or options.time):
        line = command_line("classify", [text], options.words)
        offer = listed("\nFor the cases in which it is integrable", [line])
    kind = "hamiltonian" if energy.is_hamiltonian else "potential"
    lines = [
        command_line(f"{command} --{kind}", [text], options.words)
        for command, purpose in (("painleve", Purpose.SERIES), ("integrals", Purpose.INTEGRALS))
        if _tried(partial(flow, energy, purpose, options.time))
    ]
    return offer + listed("\nFor its equations of motion", lines)


def _is_lagrangian(text: str) -> bool:
    found = labelled(text)
    return is_called_lagrangian(found.formula, found.captions)


def _for_equations(text: str) -> str:
    from darboux.tasks.language.equations import read_equations  # slow to load
    from darboux.tasks.language.first_order import Purpose

    purposes = {"painleve": Purpose.SERIES, "rational-integral": Purpose.TRAJECTORIES}
    lines = [
        command_line(command, [text])
        for command, purpose in purposes.items()
        if _tried(partial(read_equations, [text], purpose=purpose))
    ]
    if lines:
        offer = listed("\nCommands that take it", lines)
        raise InputError(f"this is a differential equation, not a potential{offer}") from None
    return "\nA potential or a Hamiltonian holds no derivative. Begin a Lagrangian with 'L ='"


def _tried(trial: Callable[[], R]) -> R | None:
    try:
        return trial()
    except (Fault, InputError):
        return None


def listed(heading: str, lines: Sequence[str]) -> str:
    """Some lines to type under their heading, unless there are none, or they are too long."""
    is_shown = lines and max(map(len, lines)) <= LONGEST_ADVICE
    return "\n  ".join([f"{heading}:", *lines]) if is_shown else ""


def potential_line(
    command: str, formula: str, polar: bool, degree: int, coordinates: Sequence[str]
) -> str:
    """The line that gives a command a potential that Darboux wrote. It is empty if that is long."""
    options = ["--polar", "--degree", str(degree)] if polar else []
    is_usual = tuple(coordinates) in (("x", "y"), ("q1", "q2"), ("z",))
    if not is_usual or (not polar and re.search(r"\b(?:z|q_?(?![12]\b)\d+)\b", formula)):
        options += ["--vars", ",".join(coordinates)]
    return command_line(command, [formula], options) if len(formula) <= LONGEST_ADVICE else ""
