"""The grammar of formulas, and the syntax tree that it builds."""

import functools
import re
from dataclasses import dataclass
from typing import Any, cast

from lark import Lark, Token, Transformer, v_args
from lark.exceptions import UnexpectedToken

from darboux.tasks.language import limits
from darboux.tasks.language.calls import call
from darboux.tasks.language.syntax import (
    Edit,
    Fault,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    root_of,
)
from darboux.tasks.language.tokens import tokens, unknown_function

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
    | TEX_SQRT OPEN_SQUARE NUMBER CLOSE_SQUARE argument -> indexed_root
    | FRAC argument argument -> fraction
    | CALL OPEN sum (COMMA sum)* CLOSE -> call
    | CALL OPEN_SQUARE sum (COMMA sum)* CLOSE_SQUARE -> call
?argument: NUMBER | NAME
    | OPEN_BRACE sum CLOSE_BRACE -> group
group: OPEN sum CLOSE | OPEN_SQUARE sum CLOSE_SQUARE | OPEN_BRACE sum CLOSE_BRACE

%declare NUMBER NAME VULGAR SUPERSCRIPT PLUS MINUS TIMES OVER RAISE SQRT TEX_SQRT FRAC
%declare OPEN CLOSE OPEN_SQUARE CLOSE_SQUARE OPEN_BRACE CLOSE_BRACE CALL COMMA TEX_OVER
"""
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


@dataclass(frozen=True)
class Formula:
    """The tree of a formula, without its head."""

    tree: Node
    arguments: tuple[str, ...] = ()  # the u and v of a head such as V(u, v; a) =
    constants: tuple[str, ...] | None = None  # its a, if it has the semicolon
    head: tuple[int, int] | None = None  # its extent, or the place for one, in a typed formula


@dataclass(frozen=True, slots=True)
class _Piece:
    """A node with its extent in the text."""

    node: Node
    start: int
    stop: int
    depth: int = 0  # of powers and roots; `screen` counts the brackets


def _piece(item: "_Piece | Token") -> _Piece:
    if isinstance(item, _Piece):
        return item
    start, stop = cast(int, item.start_pos), cast(int, item.end_pos)
    if item.type == "NUMBER":
        return _Piece(Number(str(item), start), start, stop)
    return _Piece(Name(str(item), start, stop=stop), start, stop)


def _span(node: Node, *items: "_Piece | Token", nested: int = 0) -> _Piece:
    depth = nested + max((item.depth for item in items if isinstance(item, _Piece)), default=0)
    first, last = items[0], items[-1]
    start = first.start if isinstance(first, _Piece) else cast(int, first.start_pos)
    stop = last.stop if isinstance(last, _Piece) else cast(int, last.end_pos)
    if depth > limits.NESTING:
        raise Fault(f"the nesting is deeper than the limit of {limits.NESTING}", start)
    return _Piece(node, start, stop, depth)


def _is_sign(item: "_Piece | Token", *kinds: str) -> bool:
    return isinstance(item, Token) and item.type in kinds


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def sum(self, *items: Any) -> _Piece:
        signs = [1, *(1 if sign.type == "PLUS" else -1 for sign in items[1::2])]
        return _span(
            Sum([(s, _piece(t).node) for s, t in zip(signs, items[::2], strict=True)]), *items
        )

    def signed(self, *items: Any) -> _Piece:
        sign = (-1) ** sum(item.type == "MINUS" for item in items[:-1])
        return _span(Sum([(sign, _piece(items[-1]).node)]), *items)

    def product(self, *items: Any) -> _Piece:
        factors: list[tuple[int, Node, int | None]] = []
        sign: Token | None = None
        previous: Any = None
        for j, item in enumerate(items):
            if _is_sign(item, "TIMES", "OVER"):
                sign = item
                continue
            if previous is not None and sign is None:
                _check_juxtaposition(previous, item)
                if factors[-1][0] < 0:
                    _check_after_division(items, j)
            exponent = -1 if sign is not None and sign.type == "OVER" else 1
            factors.append((exponent, _piece(item).node, sign.start_pos if sign else None))
            sign, previous = None, item
        return _span(Product(factors), *items)

    def power(self, base: Any, sign: Token, exponent: Any) -> _Piece:
        _check_upper_index(base, exponent)
        node = Power(
            _piece(base).node, _piece(exponent).node, sign.start_pos, stop=_piece(exponent).stop
        )
        return _span(node, base, exponent, nested=isinstance(exponent, _Piece))

    def superscript(self, base: Any, mark: Token) -> _Piece:
        exponent = Sum([(-1 if mark[0] == "-" else 1, Number(mark.lstrip("+-"), mark.start_pos))])
        return _span(
            Power(_piece(base).node, exponent, mark.start_pos, stop=mark.end_pos), base, mark
        )

    def group(self, opening: Token, inner: Any, closing: Token) -> _Piece:
        bracket = {"OPEN": "(", "OPEN_SQUARE": "[", "OPEN_BRACE": "{"}[opening.type]
        start = cast(int, opening.start_pos)
        is_sized = opening.end_pos != start + len(opening)
        node = Sum([(1, _piece(inner).node)], start, closing.end_pos, bracket, is_sized)
        return _span(node, opening, inner, closing)

    def call(self, function: Token, *items: Any) -> _Piece:
        arguments = [_piece(item).node for item in items[1::2]]
        node = call(str(function), arguments, cast(int, function.start_pos), items[-1].end_pos)
        return _span(node, function, *items)

    def vulgar(self, word: Token) -> _Piece:
        above, below = (Number(digits, word.start_pos) for digits in word.split("⁄"))
        return _span(Product([(1, above, None), (-1, below, word.start_pos)]), word)

    def root(self, word: Token, radicand: Any) -> _Piece:
        _check_tex_arguments(word, radicand)
        node = root_of(
            _piece(radicand).node, Number("3" if word == "cbrt" else "2"), word.start_pos
        )
        return _span(node, word, radicand, nested=1)

    def indexed_root(self, word: Token, _: Token, index: Token, __: Token, radicand: Any) -> _Piece:
        _check_tex_arguments(word, radicand)
        node = root_of(_piece(radicand).node, _piece(index).node, word.start_pos)
        return _span(node, word, radicand)

    def over(self, opening: Token, above: Any, bar: Token, below: Any, closing: Token) -> _Piece:
        factors = [(1, _piece(above).node, None), (-1, _piece(below).node, bar.start_pos)]
        return _span(Product(factors), opening, above, below, closing)

    def fraction(self, word: Token, above: Any, below: Any) -> _Piece:
        _check_tex_arguments(word, above, below)
        factors = [(1, _piece(above).node, None), (-1, _piece(below).node, word.start_pos)]
        return _span(Product(factors), word, above, below)


def _check_tex_arguments(command: Token, *arguments: Any) -> None:
    """TeX takes one character for an argument with no braces."""
    for word in arguments if command.startswith("\\") else ():
        if isinstance(word, Token) and 1 < len(word) == _piece(word).stop - _piece(word).start:
            raise Fault(f"ambiguous: put braces round each argument of {command}", word.start_pos)


def _check_upper_index(base: Any, exponent: Any) -> None:
    """In print, a^{(2)} is an upper index or a derivative, and hardly ever a square."""
    if not (_is_sign(base, "NAME") and isinstance(exponent, _Piece)):
        return
    match exponent.node:
        case Sum([(_, Sum([(_, Number(digits))], bracket="("))], bracket="{"):
            readings = (f"_{digits}", f"^{{{digits}}}")
            raise Fault(
                f"ambiguous: is ({digits}) an upper index or an exponent?",
                exponent.start,
                [[Edit(base.end_pos, exponent.stop, reading)] for reading in readings],
            )


def _check_juxtaposition(left: Any, right: Any) -> None:
    """Two factors with no sign between them."""
    before, after = _piece(left), _piece(right)
    times = [Edit(before.stop, after.start, "*")]
    inner = after.node.base if isinstance(after.node, Power) else after.node
    if isinstance(inner, Number) and inner.at == after.start:
        fixes = [] if _is_sign(left, "NUMBER") else [times]  # 1 000 is no product
        if _is_sign(left, "NAME") and left == "x" and inner.digits == "10":  # 1.5 x 10^-3
            fixes.insert(0, [Edit(before.start, before.stop, "*")])
        raise Fault("syntax error: an operator is missing before this number", after.start, fixes)
    mixed = isinstance(after.node, Product) and all(
        isinstance(factor, Number) for _, factor, _ in after.node.factors
    )
    if mixed and _is_sign(left, "NUMBER"):
        whole = [
            Edit(before.start, before.start, "("),
            Edit(before.stop, after.start, " + "),
            Edit(after.stop, after.stop, ")"),
        ]
        raise Fault(
            "ambiguous: a mixed number or a product? Write + or * here", after.start, [whole, times]
        )


def _check_after_division(items: tuple[Any, ...], j: int) -> None:
    """The factor items[j] follows a divisor with no sign between them.

    That is clear in 1/2 x and in a/2 x. But SymPy prints a/(2 b) in LaTeX as a / 2 b.
    """
    above_bar, divisor, after = (_piece(items[k]) for k in (j - 3, j - 1, j))
    is_spread = divisor.start - above_bar.stop > 2 and not isinstance(above_bar.node, Number)
    if _is_sign(items[j - 1], "NUMBER") and divisor.stop < after.start and not is_spread:
        return
    last = j
    while last + 1 < len(items) and not _is_sign(items[last + 1], "TIMES", "OVER"):
        last += 1
    start, stop = _piece(items[0]).start, _piece(items[last]).stop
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


def parse(text: str) -> Formula:
    """The tree of a formula, which may have a head such as V(x, y) = but no label."""
    head = _HEAD.match(text)
    start, stop = head.end() if head else 0, len(text.rstrip().rstrip(";:$ "))
    _refuse_scale(text, stop)
    if not text[start:stop].strip():
        raise Fault("the formula is empty")
    parser = _parser().parse_interactive("")
    try:
        for token in tokens(text, start, stop):
            parser.feed_token(token)
        tree = _piece(parser.feed_eof()).node
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Fault("syntax error: the formula ends too early", stop) from None
        at = error.token.start_pos
        if error.token.type == "COMMA":
            raise _stray_comma(text, at) from None
        raise Fault(f"syntax error: unexpected {text[at : error.token.end_pos]!r}", at) from None
    listed = "".join(filter(None, head.groups()[1:])) if head else ""
    arguments, *constants = (
        tuple(filter(None, (word.strip().strip("\\_") for word in part.split(","))))
        for part in listed.split(";", 1)
    )
    first = len(text) - len(text.lstrip())
    return Formula(tree, arguments, next(iter(constants), None), (first, max(first, start)))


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


def head_name(text: str) -> str:
    """The V of V(x, y) = …, or nothing."""
    return head["name"] if (head := _HEAD.match(text)) else ""
