"""A stored sentence with its formulas marked, so that a page or a paper can typeset them.

The reason for a verdict is stored as English, with formulas in it as people write them.
"""

import re
from collections.abc import Collection

from darboux.tasks.core.blocks import Equation, Inline, Math

_TOKEN = re.compile(r"\([\d/]+(?:, [\d/]+)+\)|\d*\.\d+\S*|\w+(?:'s)?| [-+=] |\*\*|.", re.DOTALL)
_SYMBOL = re.compile(r"[^\W\d_](?:_?\d+)*|scale\d+")
_FUNCTIONS = ("sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_Found = tuple[str, int] | None  # a formula in Python's syntax, and the position after it


def prose(sentence: str, names: Collection[str] = ()) -> list[Inline]:
    """A single letter is a symbol, and so is each of `names`. Whole numbers and tuples stay words.

    >>> prose("a point on 2 a x + y^2 = 0 has the eigenvalue 12/5 in degree 4")[:3]
    ['a point on ', Equation(left='2*a*x + y**2', right='0', sign='=', goes_on=False), ' has the eigenvalue ']
    """  # noqa: E501
    reader, position = _Reader(sentence, names), 0
    pieces: list[Inline] = []
    while position < len(reader.tokens):
        piece: Inline = reader.tokens[position]
        left, position = reader.sum(position) or ("", position + 1)
        if left and reader.at(position) == " = " and (right := reader.sum(position + 1)):
            piece, position = Equation(left, right[0]), right[1]
        elif left and not left.isdigit():
            piece = Math(left)
        if isinstance(piece, str) and pieces and isinstance(pieces[-1], str):
            pieces[-1] += piece
        else:
            pieces.append(piece)
    return pieces


class _Reader:
    """Each rule reads as much as it can from a position on."""

    def __init__(self, sentence: str, names: Collection[str]) -> None:
        self.tokens: list[str] = _TOKEN.findall(sentence)
        self._names = names

    def at(self, position: int) -> str:
        return self.tokens[position] if position < len(self.tokens) else ""

    def sum(self, position: int) -> _Found:
        if not (found := self._signed(position)):
            return None
        text, position = found
        while (sign := self.at(position)) in (" + ", " - ", "*", "/", " "):
            is_juxtaposed = sign == " "
            if is_juxtaposed and self.at(position + 1).isdigit():
                break
            if not (found := self._power(position + 1)):
                break
            text, position = text + ("*" if is_juxtaposed else sign) + found[0], found[1]
        return text, position

    def _signed(self, position: int) -> _Found:
        is_hyphen = position > 0 and self.at(position - 1)[-1].isalnum()
        if self.at(position) != "-" or is_hyphen:
            return self._power(position)
        found = self._power(position + 1)
        return found and (f"-{found[0]}", found[1])

    def _power(self, position: int) -> _Found:
        base = self._atom(position)
        if base and self.at(base[1]) in ("^", "**") and (exponent := self._signed(base[1] + 1)):
            above = f"({exponent[0]})" if exponent[0][0] == "-" else exponent[0]
            return f"{base[0]}**{above}", exponent[1]
        return base

    def _atom(self, position: int) -> _Found:
        token = self.at(position)
        function = token * (token in _FUNCTIONS)
        opening = position + bool(function)
        if self.at(opening) == "(":
            inner = self.sum(opening + 1)
            if not inner or self.at(inner[1]) != ")":
                return None
            return f"{function}({inner[0]})", inner[1] + 1
        is_number = token.isascii() and token.isdigit()
        if is_number or (self._is_symbol(token) and not self._is_article(position)):
            return token, position + 1
        return None

    def _is_symbol(self, word: str) -> bool:
        return word in self._names or (word.isidentifier() and bool(_SYMBOL.fullmatch(word)))

    def _is_article(self, position: int) -> bool:
        word = self.at(position + 2)
        is_english = word[:1].isalpha() and not self._is_symbol(word)
        return (
            self.at(position) in ("a", "A")
            and self.at(position + 1) == " "
            and (is_english or word[:1].isdigit())
            and word not in ("and", "or", "is", *_FUNCTIONS)
        )
