"""The words of a formula, as people type or paste them: plain text, Unicode, LaTeX, code."""

import re
import unicodedata
from collections.abc import Collection, Iterator

from darboux.tasks.language import limits
from darboux.tasks.language.calls import CALLS
from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.names import (
    ANY_GREEK,
    GREEK,
    GREEK_LETTERS,
    MARKS,
    refuse_function,
    unknown_function,
)
from darboux.tasks.language.numerals import NUMERAL, numeral

# LaTeX that prints nothing but space.
BLANK = (
    r"\\(?:[hv]?phantom|[hm]space\*?)\s*\{(?:[^{}]|\{[^{}]*\}){0,100}\}"
    r"|\\(?:mathstrut|strut|textstyle|scriptstyle|(?:neg)?thinspace|enspace)(?![A-Za-z])"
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
    "COMMA": ",",
}
_KIND = {sign: kind for kind, signs in _SIGNS.items() for sign in signs}
_MARKED = {mark: name for name, mark in MARKS.items()}
_COMMANDS = {
    "cdot": "TIMES",
    "times": "TIMES",
    "div": "OVER",
    "over": "TEX_OVER",
    "frac": "FRAC",
    "dfrac": "FRAC",
    "tfrac": "FRAC",
    "sqrt": "TEX_SQRT",
    "{": "OPEN_BRACE",
    "}": "CLOSE_BRACE",
}
_MATHEMATICA_LETTERS = {
    **{name.capitalize(): name for name in GREEK_LETTERS},
    **{f"Capital{name.capitalize()}": name.capitalize() for name in GREEK_LETTERS},
    **{f"Curly{name.capitalize()}": f"var{name}" for name in ("epsilon", "theta", "phi", "rho")},
    "ScriptL": "ell",
    "ImaginaryI": "I",
}
# Mathematica's functions begin with a capital, so Zeta[3] is no indexed name, as alpha[3] is.
_CALL_WITH_NUMBERS = re.compile(r"([A-Z][A-Za-z]{2,}[0-9]*|Re|Im|N)\[(.*)\]", re.DOTALL)
_CAPITAL_GREEK = GREEK - {"Gamma", "Beta", "Zeta"}
_SUPERSCRIPTS, _SUBSCRIPTS, _VULGAR = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉", "¼½¾⅐-⅞"
_INDEX = r"(?:_\{\s*\w+(?:\s*,\s*\w+)*\s*\}|\[\s*[0-9]+(?:\s*,\s*[0-9]+)*\s*\])"
_LETTER = rf"[^\W\d_{_SUPERSCRIPTS}{_SUBSCRIPTS}{_VULGAR}ˆ]"
_TOKEN = re.compile(
    rf"""
    (?P<space>[\s\u200b\u2060\ufeff$~]+|\\[,;:!\ ]|\(\*[^*]{{0,500}}\*\)
        |\\(?:right|[Bb]igg?r|q?quad|displaystyle)(?![A-Za-z])
        |(?:sympy|sym|sp|numpy|np|math)\.(?=[A-Za-z]))
    |(?P<size>\\(?:left|[Bb]igg?l?)(?![A-Za-z]))
    |(?P<number>{NUMERAL})
    |(?P<sqrt>(?:sqrt|Sqrt|cbrt)(?=\s*[(\[{{])|(?:dsqrt|DSQRT|SQRT)(?=\s*\())
    |(?P<call>(?:{"|".join(call for call in CALLS if call != "S")})(?=[(\[])
        |S(?=\(\s*-?[0-9]+\s*(?:/\s*[0-9]+\s*)?\)))
    |Symbol\(['"](?P<symbol>{_LETTER}\w*)['"]\)
    |(?:(?P<base>{_LETTER})|\\(?P<greek>{ANY_GREEK}))
        \^(?P<upper>[0-9]|\{{[0-9]+\}})_(?P<lower>[0-9]|\{{[0-9]+\}})
    |(?P<unit>(?:%i|\\imath)(?![A-Za-z0-9_]))
    |(?P<name>{_LETTER}(?:{_LETTER}|[0-9]|_(?!\{{))*+(?:{_INDEX}|[{_SUBSCRIPTS}]+)?)
    |\\(?:mathrm|mathit|text)\{{(?P<upright>{_LETTER}+)\}}
    |\\operatorname\{{(?P<operator>{_LETTER}+)\}}
    |\\\[(?P<letter>[A-Za-z]+)\](?P<suffix>[A-Za-z0-9]*(?:{_INDEX})?)
    |\\(?P<command>[A-Za-z]+|[{{}}])(?P<index>_\{{\s*\w+(?:\s*,\s*\w+)*\s*\}}|_[0-9A-Za-z])?
    |(?P<superscript>[⁺⁻]?[{_SUPERSCRIPTS}]+)
    |(?P<vulgar>[{_VULGAR}])
    |(?P<sign>\*\*|(?<=[0-9])//(?=[0-9]++(?!\.|\s*(?:\^|\*\*)))|\.[*/^]|.)
    """,
    re.VERBOSE | re.DOTALL,
)


def check_length(text: str) -> None:
    if len(text) > limits.TEXT_CHARACTERS:
        raise Fault(
            f"the formula is longer than the limit of {limits.TEXT_CHARACTERS:,} characters"
        )


def screen(text: str) -> None:
    """Refuse a text whose size or exponents show at a glance that it is beyond the limits."""
    check_length(text)
    depth = 0
    for bracket in re.finditer(r"[(\[{（]|([)\]}）])", text):
        depth += -1 if bracket[1] else 1
        limits.check(depth, limits.NESTING, "the nesting is deeper than", bracket.start())
    for power in re.finditer(r"(?:\^|\*\*)[ ({-]*+0*+([0-9]{4,}+)(?![/eE])", text):
        limits.check(int(power[1][:10]), limits.EXPONENT, "the exponent is above", power.start())
    # Coordinates run together, LaTeX commands and the like are no parameters: hence the margin.
    words = set(re.findall(rf"{_LETTER}[A-Za-z0-9_]*+(?:\[[0-9]+\])?", text))
    if sum(bool(word.strip("xyq12_")) for word in words) > 2 * limits.PARAMETERS:
        raise Fault(f"more parameters than the limit of {limits.PARAMETERS}")


def tokens(text: str, functions: Collection[str] = ()) -> Iterator[tuple[str, str, int, int]]:
    """The words of a text: the kind of each in the grammar, its value, and its extent.

    `functions` are taken besides the roots and the arithmetic of programs. All others are refused.
    """
    start, digits_owed, is_code = 0, 0, "**" in text
    sized: int | None = None  # where the \left began that belongs to the next bracket
    while match := _TOKEN.match(text, start):
        at, start, group = match.start(), match.end(), match.lastgroup
        if group in ("space", "size"):
            sized = at if group == "size" else sized
            continue
        if is_code and match[0] == "//":
            message = "// rounds down in Python: write a fraction with /"
            raise Fault(message, at, either(match.span(), "/"))
        if match[0] == "//" and re.search(r"/\s*[0-9.]+$", text[max(0, at - 40) : at]):
            raise Fault("ambiguous: put brackets round a fraction that is a divisor", at)
        if group == "lower":  # q^2_1 is q_1^2
            name = f"{match['base'] or match['greek']}_{match['lower'].strip('{}')}"
            words = [("NAME", name), ("RAISE", "^"), ("NUMBER", match["upper"].strip("{}"))]
            digits_owed = 0
        elif match[0] in functions and text.startswith("(", start):
            words = [("CALL", match[0])]
        elif group != "number":
            kind, value = _word(match)
            words, digits_owed = [(kind, value)], 2 if kind == "FRAC" else 0
            if sized is not None and kind.startswith("OPEN"):
                at = sized
        elif digits_owed and match[0].isdigit():
            # \frac12 takes one digit for each argument that has no braces.
            number = match[0]
            words = [("NUMBER", w) for w in (*number[:digits_owed], number[digits_owed:]) if w]
            digits_owed = max(0, digits_owed - len(number))
        else:
            digits, start = numeral(text, at, start, is_code)
            words, digits_owed = [("NUMBER", digits)], 0
        sized = None
        for kind, value in words:
            yield kind, value, at, start


def _word(match: re.Match[str]) -> tuple[str, str]:
    word, at = match[0], match.start()
    match match.lastgroup:
        case "sqrt" | "call":
            return match.lastgroup.upper(), word
        case "name":
            if (call := _CALL_WITH_NUMBERS.fullmatch(word)) and call[1] not in _CAPITAL_GREEK:
                refuse_function(word, at)
                if call[1].lower() in ("sqrt", "cbrt"):
                    raise Fault("a root is written as in sqrt(3) or 2^(1/3)", at)
                name = "_".join([call[1], *re.findall("[0-9]+", call[2])])
                raise Fault(
                    f"ambiguous: is {word} a function, which is not allowed, or a parameter with "
                    f"an index? Write the parameter as {name}",
                    at,
                    [[Edit(at, match.end(), name)]],
                )
            return "NAME", refuse_function(word, at)
        case "unit":
            return "NAME", "i"
        case "upright" | "symbol":
            return "NAME", refuse_function(match["upright"] or match["symbol"], at)
        case "operator":
            if re.match(r"\s*(?:[({\[^_]|\\left)", match.string[match.end() : match.end() + 20]):
                raise unknown_function(match["operator"], at)
            return "NAME", refuse_function(match["operator"], at)
        case "suffix":
            if match["letter"] not in _MATHEMATICA_LETTERS:
                raise Fault(f"syntax error: Mathematica's {word} is not understood", at)
            return "NAME", _MATHEMATICA_LETTERS[match["letter"]] + match["suffix"]
        case "command" | "index":
            command = refuse_function(match["command"], at)
            if command in GREEK:
                return "NAME", command + (match["index"] or "")
            if command not in _COMMANDS or match["index"]:
                raise Fault(f"syntax error: the LaTeX command {word} is not understood", at)
            return _COMMANDS[command], word
        case "superscript":
            return "SUPERSCRIPT", unicodedata.normalize("NFKC", word).replace("−", "-")
        case "vulgar":
            return "VULGAR", unicodedata.normalize("NFKC", word)
    if word in _MARKED:
        return "FUNCTION", _MARKED[word]
    if word == "**":
        return "RAISE", word
    if word[-1] not in _KIND:  # MATLAB's .* is *
        raise Fault(f"syntax error: unexpected {word!r}", at)
    return _KIND[word[-1]], word
