"""Mistakes in a formula, each with its place and with the edits that would mend it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from darboux.tasks.errors import InputError

LONGEST_ADVICE = 2_000  # characters of a formula that an error repeats in full


class Edit(NamedTuple):
    """A correction: `text` takes the place of the characters from `start` up to `stop`."""

    start: int
    stop: int
    text: str


def either(span: tuple[int, int], *readings: str) -> list[list[Edit]]:
    """The fixes for a part of a text that has these readings."""
    return [[Edit(*span, reading)] for reading in readings]


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The text after corrections that do not overlap."""
    parts, done = [], 0
    for start, stop, replacement in sorted(set(edits)):  # a definition may be used twice
        parts += [text[done:start], replacement]
        done = stop
    return "".join(parts) + text[done:]


class MarkedError(InputError):
    """An error whose message marks the position `at` of a text."""

    def __init__(self, message: str, text: str = "", at: int = 0) -> None:
        super().__init__(message)
        self.text, self.at = text, at


class Fault(Exception):
    """A mistake at one place of a formula.

    `fixes` has one list of edits for each thing that the writer may have meant, the likeliest
    first: 1/2x has two, which make it (1/2)*x and 1/(2*x).
    """

    text: str | None = None  # in which the offsets lie, once a `Spelling` has placed the fault
    extent = slice(0, None)  # the part of that text which is shown: one equation of several

    def __init__(
        self, message: str, at: int | None = None, fixes: Sequence[Sequence[Edit]] = ()
    ) -> None:
        super().__init__(message)
        self.message, self.at, self.fixes = message, at, [fix for fix in fixes if fix]

    def located(self, text: str, corrected: Sequence[str] | None = None) -> InputError:
        """The error to show: the message, a mark under the text, and the lines to type instead.

        Those lines are `corrected`, or by default the text with each of the fixes.
        """
        text = text if self.text is None else self.text
        message, part, at = self.message, text[self.extent], (self.at or 0) - self.extent.start
        if self.at is not None:
            start = max(0, at - 40)
            excerpt = printable(part[start : at + 30])
            lead = "…" if start else ""
            mark = " " * (len(lead) + at - start) + "^"
            message += f" (position {at + 1})\n  {lead}{excerpt}\n  {mark}"
        if corrected is None:
            corrected = [edited(text, fix) for fix in self.fixes if 0 < len(text) <= LONGEST_ADVICE]
        message += offered(corrected)
        return InputError(message) if self.at is None else MarkedError(message, part, at)


class OtherQuestion(Fault):
    """The formula is well written, but it is not a potential of the kind that was asked for."""


class NotHomogeneous(OtherQuestion):
    """The potential is rational and planar, and its terms have different degrees."""


class TooMuchWork(Fault):
    """The budget of a reading is spent."""


class SpeltTwice(Fault):
    """One name may have two spellings. This is the only fault whose fix may merge two names."""


def printable(text: str) -> str:
    """The text on one line, with a space for each character that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def offered(lines: Sequence[str]) -> str:
    """The end of a refusal, with one line to type for each reading."""
    return "".join(
        f"\n{'or' if j else 'Write'}:\n  {pastable(text)}" for j, text in enumerate(lines)
    )


def pastable(line: str) -> str:
    """A TAB is kept, since it may part a name from its formula."""
    return "\t".join(map(printable, line.split("\t"))).strip()
