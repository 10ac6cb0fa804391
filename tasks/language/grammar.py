"""The grammar of formulas, and the syntax tree that it builds."""

import functools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import cast

from lark import Lark, Token, Transformer, v_args
from lark.exceptions import UnexpectedToken

from darboux.tasks.language import limits
from darboux.tasks.language.applications import with_calls
from darboux.tasks.language.calls import call
from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.names import MARKS, unknown_function
from darboux.tasks.language.syntax import Name, Node, Number, Power, Product, Sum, base_of, root_of
from darboux.tasks.language.tokens import tokens

_GRAMMAR = """
?sum: product ((PLUS | MINUS) product)*
?product: signed ((TIMES | OVER) signed | power)*
?signed: (PLUS | MINUS)* power
?power: atom
    | atom RAISE signed
    | atom SUPERSCRIPT -> superscript
?atom: NUMBER | NAME | group
    | VULGAR -> vulgar
    | OPEN_BRACE sum TEX_OVER sum CLOSE_BRACE -> over
    | SQRT atom -> root
    | TEX_SQRT argument -> root
    | TEX_SQRT OPEN_SQUARE NUMBER CLOSE_SQUARE argument -> root
    | FRAC argument argument -> fraction
    | CALL OPEN sum (COMMA sum)* CLOSE -> call
    | CALL OPEN_SQUARE sum (COMMA sum)* CLOSE_SQUARE -> call
?argument: NUMBER | NAME
    | OPEN_BRACE sum CLOSE_BRACE -> group
group: OPEN sum CLOSE | OPEN_SQUARE sum CLOSE_SQUARE | OPEN_BRACE sum CLOSE_BRACE

%declare NUMBER NAME VULGAR SUPERSCRIPT PLUS MINUS TIMES OVER RAISE SQRT TEX_SQRT FRAC
%declare OPEN CLOSE OPEN_SQUARE CLOSE_SQUARE OPEN_BRACE CLOSE_BRACE CALL COMMA TEX_OVER
"""


_BETWEEN_FACTORS = {"TIMES": 1, "OVER": -1}  # with the exponent of the factor that follows


@dataclass(slots=True)
class _Piece:
    """A word or a phrase, with its extent in the text. A word serves the parser as a token."""

    node: Node  # of a sign or a bracket, a name that is never used
    start: int
    stop: int
    type: str = ""  # the kind of a word
    text: str = ""  # its value
    depth: int = 0  # of powers and roots; `screen` counts the brackets


def _span(node: Node, *items: _Piece, nested: int = 0) -> _Piece:
    start, depth = items[0].start, nested + max(item.depth for item in items)
    limits.check(depth, limits.NESTING, "the nesting is deeper than", start)
    return _Piece(node, start, items[-1].stop, depth=depth)


@v_args(inline=True)
class _Builder(Transformer[Token, _Piece]):
    def sum(self, *items: _Piece) -> _Piece:
        signs = [1, *(1 if sign.type == "PLUS" else -1 for sign in items[1::2])]
        return _span(Sum([(s, t.node) for s, t in zip(signs, items[::2], strict=True)]), *items)

    def signed(self, *items: _Piece) -> _Piece:
        sign = (-1) ** sum(item.type == "MINUS" for item in items)
        return _span(Sum([(sign, items[-1].node)]), *items)

    def product(self, *items: _Piece) -> _Piece:
        factors: list[tuple[int, Node, int | None]] = [(1, items[0].node, None)]
        for j, (before, item) in enumerate(pairwise(items), 1):
            if before.type in _BETWEEN_FACTORS:
                factors.append((_BETWEEN_FACTORS[before.type], item.node, before.start))
            elif item.type not in _BETWEEN_FACTORS:
                _check_juxtaposition(before, item)
                if factors[-1][0] < 0:
                    _check_after_division(items, j)
                factors.append((1, item.node, None))
        return _span(Product(factors), *items)

    def power(self, base: _Piece, sign: _Piece, exponent: _Piece) -> _Piece:
        _check_upper_index(base, exponent)
        node = Power(base.node, exponent.node, sign.start, stop=exponent.stop)
        return _span(node, base, exponent, nested=not exponent.type)

    def superscript(self, base: _Piece, mark: _Piece) -> _Piece:
        sign, digits = -1 if mark.text[0] == "-" else 1, Number(mark.text.lstrip("+-"), mark.start)
        node = Power(base.node, Sum([(sign, digits)]), mark.start, stop=mark.stop)
        return _span(node, base, mark)

    def group(self, opening: _Piece, inner: _Piece, closing: _Piece) -> _Piece:
        bracket = {"OPEN": "(", "OPEN_SQUARE": "[", "OPEN_BRACE": "{"}[opening.type]
        is_sized = opening.stop != opening.start + len(opening.text)
        node = Sum([(1, inner.node)], opening.start, closing.stop, bracket, is_sized)
        return _span(node, opening, inner, closing)

    def call(self, function: _Piece, *items: _Piece) -> _Piece:
        arguments = [item.node for item in items[1::2]]
        node = call(function.text, arguments, function.start, items[-1].stop)
        return _span(node, function, *items)

    def vulgar(self, word: _Piece) -> _Piece:
        above, below = (Number(digits, word.start) for digits in word.text.split("⁄"))
        return _span(_quotient(above, word, below), word)

    def root(self, word: _Piece, *items: _Piece) -> _Piece:
        r"""Before the radicand may come the [3] of \sqrt[3]{x}."""
        _check_tex_arguments(word, items[-1])
        index = items[1].node if len(items) > 1 else Number("3" if word.text == "cbrt" else "2")
        node = root_of(items[-1].node, index, word.start)
        return _span(node, word, *items, nested=len(items) == 1)

    def over(self, *items: _Piece) -> _Piece:
        _, above, bar, below, _ = items
        return _span(_quotient(above.node, bar, below.node), *items)

    def fraction(self, word: _Piece, above: _Piece, below: _Piece) -> _Piece:
        _check_tex_arguments(word, above, below)
        return _span(_quotient(above.node, word, below.node), word, above, below)


def _quotient(above: Node, bar: _Piece, below: Node) -> Product:
    return Product([(1, above, None), (-1, below, bar.start)])


def _check_tex_arguments(command: _Piece, *arguments: _Piece) -> None:
    """TeX takes one character for an argument with no braces."""
    for word in arguments if command.text.startswith("\\") else ():
        if 1 < len(word.text) == word.stop - word.start:
            raise Fault(f"ambiguous: put braces round each argument of {command.text}", word.start)


def _check_upper_index(base: _Piece, exponent: _Piece) -> None:
    """In print, a^{(2)} is an upper index or a derivative, and hardly ever a square."""
    match base.type, exponent.node:
        case "NAME", Sum([(_, Sum([(_, Number(digits))], bracket="("))], bracket="{"):
            raise Fault(
                f"ambiguous: is ({digits}) an upper index or an exponent?",
                exponent.start,
                either((base.stop, exponent.stop), f"_{digits}", f"^{{{digits}}}"),
            )


def _check_juxtaposition(before: _Piece, after: _Piece) -> None:
    """Two factors with no sign between them."""
    times = [Edit(before.stop, after.start, "*")]
    inner = base_of(after.node)
    if isinstance(inner, Number) and inner.at == after.start:
        fixes = [] if before.type == "NUMBER" else [times]  # 1 000 is no product
        if before.text == "x" and inner.digits == "10":  # 1.5 x 10^-3
            fixes.insert(0, [Edit(before.start, before.stop, "*")])
        raise Fault("syntax error: an operator is missing before this number", after.start, fixes)
    mixed = isinstance(after.node, Product) and all(
        isinstance(factor, Number) for _, factor, _ in after.node.factors
    )
    if mixed and before.type == "NUMBER":
        whole = [
            Edit(before.start, before.start, "("),
            Edit(before.stop, after.start, " + "),
            Edit(after.stop, after.stop, ")"),
        ]
        raise Fault(
            "ambiguous: a mixed number or a product? Write + or * here", after.start, [whole, times]
        )


def _check_after_division(items: Sequence[_Piece], j: int) -> None:
    """The factor items[j] follows a divisor with no sign between them.

    That is clear in 1/2 x and in a/2 x. But SymPy prints a/(2 b) in LaTeX as a / 2 b.
    """
    above_bar, divisor, after = items[j - 3], items[j - 1], items[j]
    is_spread = divisor.start - above_bar.stop > 2 and not isinstance(above_bar.node, Number)
    if divisor.type == "NUMBER" and divisor.stop < after.start and not is_spread:
        return
    last = j
    while last + 1 < len(items) and items[last + 1].type not in _BETWEEN_FACTORS:
        last += 1
    start, stop = items[0].start, items[last].stop
    above = [Edit(start, start, "("), Edit(divisor.stop, after.start, ")*")]
    below = [
        Edit(divisor.start, divisor.start, "("),
        Edit(divisor.stop, after.start, "*"),
        Edit(stop, stop, ")"),
    ]
    raise Fault(
        "ambiguous: is this factor above or below the fraction bar? For 1/2x write "
        "(1/2)*x or 1/(2*x)",
        after.start,
        [above, below],
    )


def _stray_comma(text: str, at: int) -> Fault:
    """A comma belongs to an unknown function, a decimal, or a list of formulas."""
    opened = []
    for bracket in re.finditer(r"[(\[]|([)\]])", text[:at]):
        if not bracket[1]:
            opened.append(bracket.start())
        elif opened:
            opened.pop()
    before = text[max(0, opened[-1] - 60) : opened[-1]] if opened else ""
    name = re.search(r"([^\W\d]\w*)(?:\{?\\left)?$", before)
    is_decimal = re.fullmatch(r"[0-9],[0-9]", text[at - 1 : at + 2])
    if name and (not is_decimal or re.fullmatch(r"[\d\s]+", text[opened[-1] + 1 : at])):
        return unknown_function(name[1], opened[-1] - len(name[0]))
    if not is_decimal or re.search(r"(?:\^|\*\*)[0-9]+$", text[max(0, at - 20) : at]):
        return Fault("syntax error: unexpected ',': give one formula at a time", at)
    fixes = [[Edit(at, at + 1, ".")]]
    if re.match(r",[0-9]{3}(?![0-9])", text[at : at + 5]):
        fixes.append([Edit(at, at + 1, "")])
    return Fault(
        "syntax error: unexpected ',': write decimals with a point, and thousands with no mark",
        at,
        fixes,
    )


@functools.cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_Builder())


def parse(
    text: str, start: int = 0, stop: int | None = None, functions: Collection[str] = ()
) -> Node:
    """The tree of text[start:stop], with its offsets in the whole. It may call the `functions`."""
    text = " " * start + text[start:stop].rstrip().rstrip(";:$ ")
    if not text.strip():
        raise Fault("the formula is empty")
    parser = _parser().parse_interactive("")
    words = tokens(text, functions)
    try:
        if any(mark in text for mark in MARKS.values()):
            words = with_calls(list(words))
        for kind, word, at, end in words:
            node = Number(word, at) if kind == "NUMBER" else Name(word, at, stop=end)
            parser.feed_token(cast(Token, _Piece(node, at, end, kind, word)))
        return cast(_Piece, parser.feed_eof()).node
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Fault("syntax error: the formula ends too early", len(text)) from None
        if kind == "COMMA":
            raise _stray_comma(text, at) from None
        raise Fault(f"syntax error: unexpected {text[at:end]!r}", at) from None
