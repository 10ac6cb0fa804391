r"""The ways to write a function or the derivative of an expression: \sin x, Exp[x], d/dx(x y').

Each is replaced by its sign in `names.MARKS`, and `applications` finds what that applies to.
"""

import re
from collections.abc import Collection

from darboux.tasks.language.brackets import closing, split
from darboux.tasks.language.definitions import WORD
from darboux.tasks.language.derivatives import (
    ABOVE,
    ARGUMENT,
    BELOW,
    LISTED,
    NAME,
    ORDER,
    PRIMES,
    SHORT,
    Scan,
    argument_name,
    word_of,
)
from darboux.tasks.language.faults import Fault, either
from darboux.tasks.language.names import (
    DERIVATIVE,
    ELEMENTARY,
    GREEK,
    MARKS,
    PRIME,
    START,
    USUAL_TIMES,
    is_function,
    not_elementary,
)
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.spelling import Spelling

_ALIASES = {"ln": "log", "cosec": "csc", "cosech": "csch", "cotan": "cot"}
# Without a backslash these may be the names of parameters.
SHORT_NAMES = {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth", "tg": "tan", "ctg": "cot"}
_WORD = re.compile(
    r"\\(?:operatorname|mathrm|text|mbox)\s*\{\s*(?P<upright>[A-Za-z]+)\s*\}"
    r"|\{\\rm\s+(?P<roman>[A-Za-z]+)\s*\}|\\(?P<command>[A-Za-z]+)(?![A-Za-z_])"
    rf"|{START}(?:(?:sympy|sym|sp|numpy|np|math)\.)?(?P<plain>[A-Za-z][A-Za-z0-9]*+)(?!_)"
)
_JOINED = re.compile(rf"({'|'.join(ELEMENTARY)}|ln)([0-9]?)([a-z]?[txz]|theta|phi)")
_EULER = re.compile(r"%e(?!\w)|ⅇ|\\\[ExponentialE\]|\{\\rm\s+e\}")
# xy'' + y = 0 has one unknown.
_RUN_TOGETHER = re.compile(rf"{START}([txz])(?=(?!\1)([uvwyf])['′’″])")

_OPEN = r"(?:\\(?:left|[Bb]igg?l?)\s*)?\\?[(\[{]"
_ON_A_LINE = rf"\s*/\s*d(?P<t>{SHORT}|theta|phi|rho|eta|zeta)(?P<m>{ORDER})?"
_OPERATORS = [
    re.compile(rf"\\frac\{{{ABOVE}\}}\{{{BELOW}\}}(?=\s*{_OPEN})"),
    re.compile(rf"{START}{ABOVE}{_ON_A_LINE}(?=\s*{_OPEN})"),
]
# The beginning and the end of a notation that encloses the expression.
_ENCLOSING = [
    (re.compile(head), re.compile(tail))
    for head, tail in (
        (rf"{START}(?:(?:sympy|sym|sp)\.)?(?:[Dd]iff\s*\(|Derivative\(|Dt?\[)", rf",{LISTED}[)\]]"),
        (rf"{START}{ABOVE}\(", rf"\){_ON_A_LINE}"),
        (rf"\\frac\{{\s*{ABOVE}(?=\s*{_OPEN})", rf"\}}\{{\s*{BELOW}\s*\}}"),
    )
]
_METHOD = re.compile(rf"(?<=\))\.diff\({LISTED}\)")
_PRIMED = re.compile(rf"(?<=[)\]])[{''.join(PRIMES)}]+")
_DEFINED = re.compile(rf"\s*{WORD}?\s*{NAME}(?P<argument>{ARGUMENT})\s*:?=(?!=)")


def with_marks(text: Spelling, constants: Collection[str]) -> Spelling:
    """The text with a sign for each elementary function. Other functions are refused."""

    def marked(match: re.Match[str]) -> str:
        word = match[match.lastgroup or 0]
        name = _ALIASES.get(word.lower(), word.lower())
        if not match["plain"]:
            name = SHORT_NAMES.get(name, name)
        if name in ELEMENTARY:
            return MARKS[name]
        if is_function(word) and name not in ("pow", "power"):
            raise not_elementary(word, match.start())
        if word not in constants and (found := _JOINED.fullmatch(word)):
            function, digit, variable = found.groups()
            readings = [f"{function}({digit} {variable})", f"{function}({variable})^{digit}"]
            raise Fault(
                f"ambiguous: is {word} the function {function}, or one parameter? For the latter "
                f"add --parameters {word}",
                match.start(),
                either(match.span(), *(readings if digit else [f"{function}({variable})"])),
            )
        return match[0]

    def parted(match: re.Match[str]) -> str:
        is_alone = re.search(rf"{START}{match[2]}(?!\w)", match.string)
        return f"{match[1]} " if is_alone else match[0]

    text = text.replaced(_EULER, lambda m: " e").replaced(_WORD, marked)
    return text.replaced(_RUN_TOGETHER, parted)


class ElementaryScan(Scan):
    """A scan that also takes the derivatives of expressions. Those add nothing to the `orders`."""

    def __init__(self, text: Spelling, options: Declarations) -> None:
        super().__init__(text)
        self._options = options

    def _finish(self) -> None:
        for pattern in _OPERATORS:
            self.rewrite(pattern, lambda m: f"{MARKS[DERIVATIVE]}^{self._quotient_order(m)} ")
        for head, tail in _ENCLOSING:
            self._take_enclosed(head, tail)
        self.rewrite(_METHOD, lambda m: MARKS[PRIME] * self._listed_order(m))
        self.rewrite(_PRIMED, self._primes)
        if not self.orders:
            self._find_unknown()
        if not self.orders and (defined := _DEFINED.match(self.text.parsed)):  # V(x) = x^2
            self.times.add(argument_name(defined["argument"]))
        super()._finish()

    def _primes(self, match: re.Match[str]) -> str:
        self.has_prime = True
        return MARKS[PRIME] * sum(PRIMES[mark] for mark in match[0])

    def _take_enclosed(self, head: re.Pattern[str], tail: re.Pattern[str]) -> None:
        """diff(f, x) and d(f)/dx become (f)'. The ends are rewritten apart, so that an error in f
        keeps its place."""
        text, edits = self.text.parsed, {}
        for start in head.finditer(text):
            stop = closing(text, start.end())
            if "listed" in tail.groupindex:
                stop = start.end() + len(split(text[start.end() : stop], ",")[0])
            if not (end := tail.match(text, stop)):
                continue
            if "listed" in tail.groupindex:
                order = self._listed_order(end)
            else:
                whole = re.compile(f"(?s){head.pattern}.*{tail.pattern}")
                order = self._quotient_order(whole.match(text, start.start(), end.end()) or end)
            edits |= {start.span(): " (", end.span(): ")" + MARKS[PRIME] * order}
        self.text = self.text.edited(sorted(edits.items()))

    def _find_unknown(self) -> None:
        """In (x y)'' = a y no name has a derivative of its own."""
        text, named = self.text.parsed, {self._options.time, *self.times} - {None}
        marks = f"{MARKS[DERIVATIVE]}|{MARKS[PRIME]}"
        if not (mark := re.search(marks, text)):
            return
        if mark[0] == MARKS[PRIME]:
            bracket = re.findall(
                r"[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)[)\]]$", text[: mark.start()]
            )
            inner = "".join(bracket)
        else:
            start = mark.end() + len(re.split(r"[(\[{]", text[mark.end() :])[0]) + 1
            inner = text[start : closing(text, start)]
        words = (w for w in re.findall(NAME, inner) if w[0] != "\\" or w[1:] in GREEK)
        others = {*(named or USUAL_TIMES), *self._options.constants, "sqrt", "e"}
        if len(found := set(map(word_of, words)) - others) != 1:
            raise self.text.place(
                Fault(
                    "ambiguous: which name is the unknown? Name the others with --independent and "
                    "--parameters",
                    mark.start(),
                )
            )
        self.orders[found.pop()] = 0
