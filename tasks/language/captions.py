"""What a head, a label, the heading of a column or a title says that a formula is.

A formula is read as a potential or a Hamiltonian. One that is called a Lagrangian, or 2V, would
be another system.
"""

import re
from collections.abc import Iterable

from darboux.tasks.language.grammar import head_name
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Fault

_LONGEST = 400  # characters of a caption that are looked at
_FONT = re.compile(r"\\(?:math[a-z]+|text[a-z]*|bm|rm|bf|left|right)\b|[{}$*`]")
_ARGUMENTS = r" ?(?:[(\[].*[)\]])?"
_ENERGY = r"[VUH](?:_\w*|[0-9]+|eff)?"
_IS_ENERGY = re.compile(rf"(?:{_ENERGY}|(?i:potential|hamiltonian)s?){_ARGUMENTS}")
_IS_LAGRANGIAN = re.compile(
    rf"[-−0-9 ]*(?:[Lℒ](?:_\w*|[0-9]+|eff)?|(?i:lag(?:r|range)?)){_ARGUMENTS}(?: ?=.*)?"
)
_SAYS_LAGRANGIAN = re.compile(r"(?i)lagrang(?:i[ae]n|e[-_ ]?fun[ck]tion)|лагранжиан")
_IS_MULTIPLE = re.compile(
    rf"(?:[-−] ?|[-−]?[0-9][0-9./]* ?[a-z]? ?){_ENERGY}{_ARGUMENTS}"
    rf"|[-−]?{_ENERGY}{_ARGUMENTS} ?/ ?(?:[0-9]+|[a-z])"
)
_SERIAL = re.compile(r"[0-9]+L|L_?[0-9]+")
_ABBREVIATED = re.compile(r"L(?:[A-Z]+|tot|total|full|free|red)")  # LHH, but also LJ
_KINETIC = re.compile(r"(?<![^\W\d])[pPv]|dot")


class Lagrangian(Fault):
    """The formula is called L. As a potential or a Hamiltonian it would have the wrong sign."""

    def __init__(self) -> None:
        super().__init__(
            "this is a Lagrangian, and Lagrangians are not read: for L = T - V give the potential "
            "V, or the Hamiltonian H = T + V in the momenta. If it is one of those already, begin "
            "it with 'V =' or 'H ='"
        )


def check_captions(formula: str, captions: Iterable[str]) -> None:
    """Refuse a formula that is said to be a Lagrangian, or a multiple of V or H.

    The head of the formula counts first, and then each caption in turn, until one says V or H.
    """
    head = head_name(_plain(formula[: formula.find("=") + 1]))
    if _IS_ENERGY.fullmatch(head):
        return
    if _IS_LAGRANGIAN.fullmatch(head) or _SAYS_LAGRANGIAN.search(head):
        raise Lagrangian
    if _ABBREVIATED.fullmatch(head) and _KINETIC.search(formula):
        raise Lagrangian
    for caption in captions:
        words = " ".join(_FONT.sub("", _plain(caption[:_LONGEST])).split()).rstrip(":")
        if _IS_ENERGY.fullmatch(words):
            return
        if _SERIAL.fullmatch(words) and not _KINETIC.search(formula):
            continue  # L4 is a point, or the number of a row
        if _IS_LAGRANGIAN.fullmatch(words) or _SAYS_LAGRANGIAN.search(words):
            raise Lagrangian
        if _IS_MULTIPLE.fullmatch(words):
            raise Fault(
                f"ambiguous: is {words} only a name, or does it say that the formula has a "
                "factor? Give the potential or the Hamiltonian itself, and begin it with 'V =' "
                "or 'H ='"
            )


def _plain(text: str) -> str:
    return Spelling.of(text).plain().parsed
