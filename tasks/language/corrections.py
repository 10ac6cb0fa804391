"""From a fault to the refusal that a user sees, with the lines to type instead.

Every line is whole, has all its mistakes mended, and was read before it is offered.
"""

import re
import shlex
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple, TypeVar

from darboux.tasks.errors import InputError
from darboux.tasks.language.faults import (
    LONGEST_ADVICE,
    Edit,
    Fault,
    NotHomogeneous,
    SpeltTwice,
    TooMuchWork,
    edited,
    pastable,
    printable,
)
from darboux.tasks.language.limits import one_budget
from darboux.tasks.language.names import parts_of, without_brackets

R = TypeVar("R")
_MOST_CORRECTIONS = 40  # of one line
_NAME = re.compile(r"(?![A-Z]\w+\[)[^\W\d]\w*(?:(?<=_)\{[\w\s,]*\}|\[[0-9, ]+\])?")
_SHARE_FOR_ADVICE = 0.4  # of the budget of one formula


class _Line(NamedTuple):
    text: str
    refusal: Fault | InputError | None  # that remains when nothing is left to mend


def one_line(text: str) -> str:
    """A formula without its line breaks."""
    return re.sub(r"[\r\n]", " ", text)


def quoted(text: str) -> str:
    """One word for a shell; in double quotes if those are safe, since equations hold primes."""
    text = pastable(text)
    return shlex.quote(text) if re.search(r'[$`"!]|\\\\|\\$', text) else f'"{text}"'


def command_line(command: str, formulas: Sequence[str], options: Sequence[str] = ()) -> str:
    """A command for a shell. With no `command`, only its arguments."""
    words = [*map(quoted, formulas), *map(shlex.quote, options)]
    return " ".join(["darboux", command, *words] if command else words)


def read_or_refuse(
    read: Callable[[Any], R],
    source: Any,
    other_commands: Callable[[str, Fault], str] = lambda text, fault: "",
    tidy: Callable[[str], str] | None = one_line,
) -> R:
    """What `read` makes of the source, or else an `InputError`.

    `other_commands` gives the end of a refusal that has no corrected line. `tidy` puts a text on
    one line, and is None if no line can stand for the source.
    """
    try:
        return read(source)
    except Fault as fault:
        text = fault.text or (source if isinstance(source, str) else "")
        if not (tidy and 0 < len(text) <= LONGEST_ADVICE):
            raise fault.located(text, ()) from None
        with one_budget(_SHARE_FOR_ADVICE):
            lines, end = _advice(read, text, fault, other_commands, tidy)
        error = fault.located(text, lines)
        error.args = (f"{error}{end}",)
        raise error from None


def corrected(read: Callable[[str], object], text: str, tidy: Callable[[str], str]) -> _Line:
    """The text with the likelier reading of each of its mistakes."""
    return _mended(read, text, Fault("", fixes=[[Edit(0, 0, "")]]), 0, 0, tidy)


def _advice(
    read: Callable[[str], object],
    text: str,
    fault: Fault,
    other_commands: Callable[[str, Fault], str],
    tidy: Callable[[str], str],
) -> tuple[list[str], str]:
    """The corrected lines, one for each reading of the first mistake, or else what to add.

    The likelier reading is never passed over because the command does not take it: the line for
    the other one would then seem to be the correction. Only if it is a potential that is not
    homogeneous, and the other is, does the command show which was meant.
    """
    if not fault.fixes:
        return [], other_commands(text, fault)
    # The second reading is tried for all mistakes, and failing that for the first one alone.
    likelier, other = (_mended(read, text, fault, choice, choice, tidy) for choice in (0, -1))
    if other.refusal:
        other = _mended(read, text, fault, -1, 0, tidy)
    between = (_mended(read, text, fault, j, 0, tidy) for j in range(1, len(fault.fixes) - 1))
    accepted = [
        line.text for line in dict.fromkeys((likelier, *between, other)) if not line.refusal
    ]
    refusal = likelier.refusal
    if not refusal or (accepted and isinstance(refusal, NotHomogeneous)):
        return accepted, ""
    if isinstance(refusal, TooMuchWork) or (isinstance(refusal, Fault) and refusal.fixes):
        return [], ""
    cause = str(refusal)
    if isinstance(refusal, Fault):
        cause = refusal.message + other_commands(likelier.text, refusal)
    return [], f"\nRead as {printable(likelier.text).strip()}, it is refused too: {cause}"


def _mended(
    read: Callable[[str], object],
    text: str,
    fault: Fault,
    first: int,
    later: int,
    tidy: Callable[[str], str],
) -> _Line:
    """`first` and `later` choose the fix of the first ambiguity, and of later ones like it."""
    kind = None  # of the first ambiguity
    taken = set(map(_parts, _NAME.findall(fault.text or text)))
    for _ in range(_MOST_CORRECTIONS):
        choice = later if type(fault) is kind else 0
        if kind is None and len(fault.fixes) > 1:
            choice, kind = first, type(fault)
        text, fix = fault.text or text, fault.fixes[choice]
        if not isinstance(fault, SpeltTwice):
            fix = [_with_new_name(text, edit, taken) for edit in fix]
        text = edited(text, fix)
        try:
            read(text := tidy(text))
        except Fault as next_fault:
            if not (fault := next_fault).fixes:
                break
        except InputError as error:
            return _Line(text, error)
        else:
            return _Line(text, None)
    return _Line(text, fault)


def _parts(typed: str) -> tuple[str, ...]:
    return parts_of(without_brackets(typed))


def _with_new_name(text: str, edit: Edit, taken: Collection[tuple[str, ...]]) -> Edit:
    """An edit that makes up a name, as r_0 for r, must not choose one that the text has."""
    if not re.fullmatch(r"\w*_\w+", new := edit.text):
        return edit
    stem = re.findall(r"[^\W\d]\w*\Z", text[: edit.start]) if new[0] == "_" else []
    while _parts("".join([*stem, new])) in taken:
        new += "_2"
    return edit._replace(text=new)
