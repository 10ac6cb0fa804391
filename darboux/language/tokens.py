"""The words of a formula, as people type or paste them: plain text, Unicode and LaTeX."""

import re
import unicodedata
from collections.abc import Iterator

from lark import Token

from darboux.language import limits
from darboux.language.syntax import Fault

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
).split()
GREEK = frozenset(
    [*_LETTERS, *map(str.capitalize, _LETTERS), "varepsilon", "vartheta", "varphi", "varrho", "ell"]
)
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
_FUNCTIONS = frozenset(
    [f"{arc}{name}{h}" for arc in ("", "a", "arc") for name in _TRIGONOMETRIC for h in ("", "h")]
    + "exp log ln lg log2 log10 atan2 abs sign sgn floor ceil erf conj conjugate".split()
)
_SIGNS = {
    "PLUS": "+＋",
    "MINUS": "-−–—‐‑﹣－",
    "TIMES": "*·×⋅∙∗•\u2062",
    "OVER": "/÷∕⁄",
    "RAISE": "^ˆ",
    "OPEN": "(（",
    "CLOSE": ")）",
    "OPEN_SQUARE": "[",
    "CLOSE_SQUARE": "]",
    "OPEN_BRACE": "{",
    "CLOSE_BRACE": "}",
    "SQRT": "√",
}
_KIND = {sign: kind for kind, signs in _SIGNS.items() for sign in signs}
_COMMANDS = {
    "cdot": "TIMES",
    "times": "TIMES",
    "div": "OVER",
    "frac": "FRAC",
    "dfrac": "FRAC",
    "tfrac": "FRAC",
    "sqrt": "TEX_SQRT",
    "{": "OPEN_BRACE",
    "}": "CLOSE_BRACE",
}
_SUPERSCRIPTS, _SUBSCRIPTS, _VULGAR = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉", "¼½¾⅐-⅞"
_INDEX = r"(?:_\{\s*\w+\s*\}|\[\s*[0-9]+(?:\s*,\s*[0-9]+)*\s*\])"
_LETTER = rf"[^\W\d_{_SUPERSCRIPTS}{_SUBSCRIPTS}{_VULGAR}ˆ]"
_TOKEN = re.compile(
    rf"""
    (?P<space>[\s\u200b\u2060\ufeff$~]+|\\[,;:!\ ]
        |\\(?:left|right|[Bb]igg?[lr]?|q?quad|displaystyle)(?![A-Za-z]))
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<root>(?:sqrt|Sqrt|cbrt)(?=\s*[(\[{{]))
    |(?P<name>{_LETTER}(?:{_LETTER}|[0-9]|_(?!\{{))*(?:{_INDEX}|[{_SUBSCRIPTS}]+)?)
    |\\(?:mathrm|mathit|text|operatorname)\{{(?P<upright>{_LETTER}+)\}}
    |\\(?P<command>[A-Za-z]+|[{{}}])(?P<index>_\{{\s*\w+\s*\}}|_[0-9A-Za-z])?
    |(?P<superscript>[⁺⁻]?[{_SUPERSCRIPTS}]+)
    |(?P<vulgar>[{_VULGAR}])
    |(?P<sign>\*\*|.)
    """,
    re.VERBOSE | re.DOTALL,
)


def screen(text: str) -> None:
    """The limits that show in the bare text. Parsing a megabyte would take too long to say so."""
    if len(text.encode(errors="replace")) > limits.TEXT_BYTES:
        raise Fault("the formula is longer than the limit of 1 MB")
    depth = 0
    for bracket in re.finditer(r"[(\[{（]|([)\]}）])", text):
        depth += -1 if bracket[1] else 1
        if depth > limits.NESTING:
            raise Fault(
                f"the nesting is deeper than the limit of {limits.NESTING}", bracket.start()
            )
    for power in re.finditer(r"(?:\^|\*\*)[ ({-]*+0*+([0-9]{4,}+)(?![/eE])", text):
        if len(power[1]) > 9 or int(power[1]) > limits.EXPONENT:
            raise Fault(f"the exponent is above the limit of {limits.EXPONENT:,}", power.start())
    # Coordinates run together, LaTeX commands and the like are no parameters: hence the margin.
    words = set(re.findall(rf"{_LETTER}[A-Za-z0-9_]*+(?:\[[0-9]+\])?", text))
    if sum(bool(word.strip("xyq12_")) for word in words) > 2 * limits.PARAMETERS:
        raise Fault(f"more parameters than the limit of {limits.PARAMETERS}")


def tokens(text: str, start: int, stop: int) -> Iterator[Token]:
    digits_owed = 0
    for match in _TOKEN.finditer(text, start, stop):
        at, group = match.start(), match.lastgroup
        if group == "space":
            continue
        words = _words(match)
        if digits_owed and group == "number":
            # \frac12 takes one digit for each argument that has no braces.
            number = match[0]
            if not number.isdigit():
                raise Fault("syntax error: put braces round a decimal after \\frac", at)
            words = [("NUMBER", w) for w in (*number[:digits_owed], number[digits_owed:]) if w]
            digits_owed = max(0, digits_owed - len(number))
        else:
            digits_owed = 2 if words[0][0] == "FRAC" else 0
        for kind, value in words:
            yield Token(kind, value, start_pos=at, end_pos=match.end())


def _words(match: re.Match[str]) -> list[tuple[str, str]]:
    word, at = match[0], match.start()
    match match.lastgroup:
        case "number":
            return [("NUMBER", word)]
        case "root":
            return [("SQRT", word)]
        case "name" | "upright":
            return [("NAME", refuse_function(match["upright"] or word, at))]
        case "command" | "index":
            command = refuse_function(match["command"], at)
            if command in GREEK:
                return [("NAME", command + (match["index"] or ""))]
            if command not in _COMMANDS or match["index"]:
                raise Fault(f"syntax error: the LaTeX command {word} is not understood", at)
            return [(_COMMANDS[command], word)]
        case "superscript":
            return [("SUPERSCRIPT", unicodedata.normalize("NFKC", word).replace("−", "-"))]
        case "vulgar":
            return [("VULGAR", unicodedata.normalize("NFKC", word))]
    if word == "**":
        return [("RAISE", word)]
    if word not in _KIND:
        hint = ": write decimals with a point, and no function but sqrt" if word == "," else ""
        raise Fault(f"syntax error: unexpected {word!r}{hint}", at)
    return [(_KIND[word], word)]


def refuse_function(name: str, at: int | None) -> str:
    if name.split("[")[0].lower() in _FUNCTIONS:
        raise Fault(
            f"the function {name} is not allowed: a formula is rational, and only the square "
            "root of a number may be taken",
            at,
        )
    return name
