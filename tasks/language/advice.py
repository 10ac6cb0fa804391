"""What to type instead of a refused potential: the corrected line, or another command.

Every line is read before it is offered.
"""

import re
import shlex
from collections.abc import Callable, Sequence
from typing import NamedTuple

from darboux.tasks.errors import InputError
from darboux.tasks.language.algebraic import understand
from darboux.tasks.language.definitions import parse_with_definitions
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.syntax import LONGEST_ADVICE, Fault, OtherQuestion, edited, printable
from darboux.tasks.systems.potentials import LOW_DEGREES

_MOST_CORRECTIONS = 40  # of one line
_DERIVATIVE = re.compile(
    r"[\w}\])]['′’″‴]|[\u0307\u0308ẋẏẍÿ]|\\d?dot\b"  # primes and dots
    r"|\bd(?:\^?[0-9²])? ?\w+ ?/ ?d\w|\\frac\{+(?:d|\\mathrm\{d\})[\w}^ ]*+\{+(?:d|\\mathrm)"
    r"|\b(?:diff|Derivative|D)[(\[]|\bd[xy]\b.*="
)


def corrected_lines(text: str, fault: Fault, read: Callable[[str], object]) -> list[str]:
    """The text with all its mistakes mended, once for each reading of the first mistake.

    A reading that leads to an acceptable formula hides those that do not. If none does, the lines
    that are at least well written are given: their refusal will name another command.
    """
    if not fault.fixes or len(text) > LONGEST_ADVICE:
        return []
    # The second reading is tried for all mistakes, and failing that for the first one alone.
    likelier, other = _mended(text, fault, read, 0, 0), _mended(text, fault, read, -1, -1)
    if other is None or not other.is_accepted:
        other = _mended(text, fault, read, -1, 0) or other
    found = [line for line in dict.fromkeys((likelier, other)) if line]
    return [line.text for line in found if line.is_accepted] or [line.text for line in found]


class _Line(NamedTuple):
    text: str
    is_accepted: bool  # or else only well written


def _mended(
    text: str, fault: Fault, read: Callable[[str], object], first: int, later: int
) -> _Line | None:
    """`first` and `later` choose among the fixes of the first ambiguity, and of the later ones."""
    choice = first
    for _ in range(_MOST_CORRECTIONS):
        text = re.sub(r"[\r\n]", " ", edited(text, fault.fixes[choice]))
        choice = later if len(fault.fixes) > 1 else choice
        try:
            read(text)
        except OtherQuestion:
            return _Line(text, is_accepted=False)
        except Fault as next_fault:
            if not (fault := next_fault).fixes:
                return None
        except InputError:
            return None
        else:
            return _Line(text, is_accepted=True)
    return None


def command_line(command: str, formulas: Sequence[str], options: Sequence[str] = ()) -> str:
    """A command for a shell. Each formula is one word, in double quotes where those are safe."""
    words = (" ".join(printable(formula).split()) for formula in formulas)
    quoted = (shlex.quote(w) if re.search(r'["$`\\!]', w) else f'"{w}"' for w in words)
    return " ".join(["darboux", command, *quoted, *map(shlex.quote, options)])


def is_equation(text: str) -> bool:
    """Whether the text holds a derivative or a differential."""
    return bool(_DERIVATIVE.search(text[:LONGEST_ADVICE]))


def other_commands(text: str, fault: Fault, variables: Sequence[str]) -> str:
    """The end of a refusal: the other commands that take this text, if there are any."""
    is_other = isinstance(fault, OtherQuestion) or fault.message.startswith("a root may be taken")
    if len(text) > LONGEST_ADVICE or not (is_equation(text) or is_other):
        return ""
    options = ["--vars", ",".join(variables)] if variables else []
    # Only such a refusal needs these.
    from darboux.tasks.language.equations import read_equations
    from darboux.tasks.language.first_order import Purpose
    from darboux.tasks.language.hamiltonians import read_hamiltonian

    if is_equation(text):
        trials = {
            "painleve": lambda: read_equations([text], None, None, Purpose.SERIES),
            "rational-integral": lambda: read_equations([text], None, None, Purpose.TRAJECTORIES),
        }
        lines = [command_line(name, [text]) for name, trial in trials.items() if _passes(trial)]
        return _offer("Commands that take it", lines)
    formula, chosen = labelled(text).formula, list(variables) or None
    verdict = [command_line("classify", [formula], options)] * is_general(formula, variables)
    offer = _offer("For the cases in which it is integrable", verdict)
    if _passes(lambda: read_hamiltonian(formula, True, chosen, purpose=Purpose.SERIES)):
        option, kind = "--potential", "any polynomial or Laurent potential"
    elif _passes(lambda: read_hamiltonian(formula, False, chosen, purpose=Purpose.SERIES)):
        option, kind = "--hamiltonian", "a Hamiltonian"
    else:
        return offer
    lines = [command_line(f"{c} {option}", [formula], options) for c in ("painleve", "integrals")]
    return offer + _offer(f"Commands that take {kind}", lines)


def is_general(formula: str, variables: Sequence[str]) -> bool:
    """Whether `classify` takes this formula, which has no label."""
    try:
        understand(parse_with_definitions(formula), tuple(variables))
    except (Fault, InputError):
        return False
    return True


def potential_line(
    command: str, formula: str, polar: bool, degree: int, coordinates: Sequence[str]
) -> str:
    """The line that gives a potential to a command. It is empty if the formula is too long."""
    options = ["--polar", "--degree", str(degree)] if polar else []
    if tuple(coordinates) not in (("x", "y"), ("q1", "q2"), ("z",)):
        options += ["--vars", ",".join(coordinates)]
    found = labelled(formula)
    formula = f"{found.name}: {found.formula}" if found.name else found.formula
    return command_line(command, [formula], options) if len(formula) <= LONGEST_ADVICE else ""


def family_refused(
    parameters: Sequence[str], formula: str, polar: bool, degree: int, coordinates: Sequence[str]
) -> InputError:
    """The refusal of a family by `check`, with the line for a command that takes it."""
    command = "classify" if degree in LOW_DEGREES else "conditions"
    line = potential_line(command, formula, polar, degree, coordinates)
    return InputError(
        f"check takes one potential, and this is a family in {', '.join(parameters)}: give the "
        f"parameters values, or use '{command}'" + (f":\n  {line}" if line else "")
    )


def _passes(trial: Callable[[], object]) -> bool:
    try:
        trial()
    except InputError:
        return False
    return True


def _offer(heading: str, lines: Sequence[str]) -> str:
    return "\n  ".join([f"\n{heading}:", *lines]) if lines else ""
