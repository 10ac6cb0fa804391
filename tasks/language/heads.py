"""What a head such as V(x, y) =, a label, a column or a title says that a formula is.

A Lagrangian, or 2V, would be another system if it were read as a potential or a Hamiltonian.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.faults import Edit, Fault
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Node

# "V =", "V(x, y) :=", "V[x_, y_] :=", Maple's "V := (x, y) ->" and MATLAB's "V = @(x, y)".
_HEAD = re.compile(
    r"[\s$\ufeff]*+\\?(?P<name>\w++)(?:(?<=_)\{[\w\s,\\{]*+\}++)?\s*+"
    r"(?:(?:\\left)?[(\[](?:[\s,;]*+\\(?:mathbf|vec|bm)[\w\s,;{}\\]*?|([\w\s,;{}\\]*?))"
    r"(?:\\right)?[)\]])?\s*+:?="
    r"(?:\s*+\(([\w\s,]*+)\)\s*+->|\s*+@\(([\w\s,]*+)\)|\s*+lambda ([\w\s,]*+):)?"
)
# A factor before the head, as in "2H =", "-V =" and "2 m H =".
_NUMBER = r"[0-9][0-9.]*+(?:/[0-9]++)?"
_SCALE = re.compile(
    rf"[\s$]*+(?P<factor>(?:[-−] ?)?(?:{_NUMBER} ?)?(?:(?!d)[a-z]|\w++(?=\*))?(?<=[^\s$]))"
    rf"[\s*]*+(?=[VUH](?![^\W\d_]))|[\s$]*+(?P<number>{_NUMBER})[\s*]*+(?=[^\W\d])"
)
_LONGEST = 400  # characters of a caption that are looked at
_FONT = re.compile(r"\\(?:math[a-z]+|text[a-z]*|bm|rm|bf|left|right)\b|[{}$*`]")
_ARGUMENTS = r" ?(?:[(\[].*[)\]])?"
_ENERGY = r"[VUH](?:_\w*|[0-9]+|eff)?"
_IS_ENERGY = re.compile(rf"(?:{_ENERGY}|(?i:potential|hamiltonian)s?){_ARGUMENTS}")
_IS_LAGRANGIAN = re.compile(
    rf"[-−0-9 ]*(?:[Lℒ](?:_\w*|[0-9]+|eff)?|(?i:lag(?:r|range)?)){_ARGUMENTS}(?: ?=.*)?"
)
_SAYS_LAGRANGIAN = re.compile(r"(?i)lagrang(?:i[ae]n|e[-_ ]?fun[ck]tion)|лагранжиан")
_IS_MULTIPLE = (
    rf"(?:[-−] ?|[-−]?[0-9][0-9./]* ?[a-z]? ?){_ENERGY}{_ARGUMENTS}"
    rf"|[-−]?{_ENERGY}{_ARGUMENTS} ?/ ?(?:[0-9]+|[a-z])"
)
_SERIAL = re.compile(r"[0-9]+L|L_?[0-9]+")
_ABBREVIATED = re.compile(r"L(?:[A-Z]+|tot|total|full|free|red)")  # LHH, but also LJ
_KINETIC = re.compile(r"(?<![^\W\d])[pPv]|dot|'")


@dataclass(frozen=True)
class Head:
    """V(u, v; a) =, or the place for it."""

    name: str = ""
    arguments: tuple[str, ...] = ()  # u and v
    constants: tuple[str, ...] | None = None  # a, if it has the semicolon
    span: tuple[int, int] | None = None  # None if the formula was not typed


def parse_with_head(text: str, start: int, stop: int) -> tuple[Head, Node]:
    """The head and the tree of text[start:stop], with their offsets in the whole."""
    from darboux.tasks.language.grammar import parse  # Lark is slow to load

    text = " " * start + text[start:stop]
    _refuse_scale(text, len(text.rstrip().rstrip(";:$ ")))
    first = len(text) - len(text.lstrip())
    if not (head := _HEAD.match(text)):
        return Head(span=(first, first)), parse(text)
    arguments, *constants = (
        tuple(filter(None, (word.strip().strip("\\_") for word in part.split(","))))
        for part in "".join(filter(None, head.groups()[1:])).split(";", 1)
    )
    found = Head(head["name"], arguments, next(iter(constants), None), (first, head.end()))
    return found, parse(text, head.end())


def _refuse_scale(text: str, stop: int) -> None:
    """The formula, which ends at `stop`, must be V or H itself."""
    if not ((scale := _SCALE.match(text)) and (head := _HEAD.match(text, scale.end()))):
        return
    at, factor = scale.start(scale.lastgroup or 0), scale[scale.lastgroup or 0].strip()
    factor = "-1" if factor in "-−" else factor
    dropped = [Edit(at, scale.end(), "")]
    divisor = factor if factor.isdigit() else f"({factor})"
    divided = [*dropped, Edit(head.end(), head.end(), " ("), Edit(stop, stop, f")/{divisor}")]
    if factor.isalpha() and at + len(factor) == scale.end():
        message = f"ambiguous: is {factor} a factor of the left side, or a part of its name?"
        raise Fault(message, at, [divided, dropped])
    raise Fault(f"the left side has the factor {factor}: divide by it", at, [divided])


def check_captions(formula: str, captions: Iterable[str]) -> bool:
    """Whether a formula is said to be a Lagrangian. One without velocities is refused, and so is a
    multiple of V or H."""
    is_lagrangian = is_called_lagrangian(formula, captions)
    if is_lagrangian and not has_derivative(formula):
        raise Fault(
            "this is a Lagrangian, and it holds no velocity: write those as x' or \\dot x. If it "
            "is a potential or a Hamiltonian, begin it with 'V =' or 'H ='"
        )
    return is_lagrangian


def is_called_lagrangian(formula: str, captions: Iterable[str]) -> bool:
    """Its head counts first, and then each caption in turn, until one says V or H."""
    found = _HEAD.match(_plain(re.sub("['′’\u0307]", "", formula[: formula.find("=") + 1])))
    head = found["name"] if found else ""
    if _IS_ENERGY.fullmatch(head):
        return False
    if _IS_LAGRANGIAN.fullmatch(head) or _SAYS_LAGRANGIAN.search(head):
        return True
    if _ABBREVIATED.fullmatch(head) and _KINETIC.search(formula):
        return True
    for caption in captions:
        words = " ".join(_FONT.sub("", _plain(caption[:_LONGEST])).split()).rstrip(":")
        if _IS_ENERGY.fullmatch(words):
            return False
        if _SERIAL.fullmatch(words) and not _KINETIC.search(formula):
            continue  # L4 is a point, or the number of a row
        if _IS_LAGRANGIAN.fullmatch(words) or _SAYS_LAGRANGIAN.search(words):
            return True
        if re.fullmatch(_IS_MULTIPLE, words):
            raise Fault(
                f"ambiguous: is {words} only a name, or does it say that the formula has a "
                "factor? Give the potential or the Hamiltonian itself, and begin it with 'V =' "
                "or 'H ='"
            )
    return False


def _plain(text: str) -> str:
    return Spelling.of(text).plain().parsed
