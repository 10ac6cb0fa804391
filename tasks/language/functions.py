r"""The ways to write a function or the derivative of an expression: \sin x, Exp[x], d/dx(x y').

Each is replaced by its sign in `names.MARKS`, and `applications` finds what that applies to.
"""

import re
from collections.abc import Collection, Sequence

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
    OPERATOR,
    PRIME,
    START,
    USUAL_TIMES,
    WAVES,
    is_function,
    not_elementary,
)
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.spelling import Spelling
from darboux.tasks.language.syntax import Call, Name, Node, Power, fold, names_in, rebuilt

_ALIASES = {"ln": "log", "cosec": "csc", "cosech": "csch", "cotan": "cot"}
# Without a backslash these may be the names of parameters.
SHORT_NAMES = {"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth", "tg": "tan", "ctg": "cot"}
_WORD = re.compile(
    r"\\(?:operatorname|mathrm|text|mbox)\s*\{\s*(?P<upright>[A-Za-z]+)\s*\}"
    r"|\{\\rm\s+(?P<roman>[A-Za-z]+)\s*\}|\\(?P<command>[A-Za-z]+)(?![A-Za-z_])"
    rf"|{START}(?:(?:sympy|sym|sp|numpy|np|math)\.)?(?P<plain>[A-Za-z][A-Za-z0-9]*+)(?!_)"
)
_JOINED = rf"({'|'.join(ELEMENTARY)}|ln)([0-9]?)([a-z]?[txz]|theta|phi)"
_EULER = re.compile(r"%e(?!\w)|ⅇ|\\\[ExponentialE\]|\{\\rm\s+e\}")
# xy'' + y = 0 has one unknown.
_RUN_TOGETHER = rf"{START}([txz])(?=(?!\1)([uvwyf])['′’″])"

_OPEN = r"(?:\\(?:left|[Bb]igg?l?)\s*)?\\?[(\[{]"
_ON_A_LINE = rf"\s*/\s*d(?P<t>{SHORT}|theta|phi|rho|eta|zeta)(?P<m>{ORDER})?"
_OPERATORS = [
    rf"{operator}(?=\s*(?:{_OPEN}|(?P<alone>[-+−)\]]|\\right|\\[Bb]ig)))"
    for operator in (rf"\\frac\{{{ABOVE}\}}\{{{BELOW}\}}", rf"{START}{ABOVE}{_ON_A_LINE}")
]
# The beginning and the end of a notation that encloses the expression.
_ENCLOSING = [
    (rf"{START}(?:(?:sympy|sym|sp)\.)?(?:[Dd]iff\s*\(|Derivative\(|Dt?\[)", rf",{LISTED}[)\]]"),
    (rf"{START}{ABOVE}\(", rf"\){_ON_A_LINE}"),
    (rf"\\frac\{{\s*{ABOVE}(?=\s*{_OPEN})", rf"\}}\{{\s*{BELOW}\s*\}}"),
]
_MIRRORED = str.maketrans("()[]{}", ")(][}{")
_METHOD = rf"(?<=\))\.diff\({LISTED}\)"
_PRIMED = rf"(?<=[)\]])[{''.join(PRIMES)}]+"
_OPERATOR_LEFT = rf"{START}d{ORDER}?\s*/\s*d{SHORT}|\\frac\{{d{ORDER}?\s*\}}\{{d"
_DEFINED = rf"\s*{WORD}?\s*{NAME}(?P<argument>{ARGUMENT})\s*:?=(?!=)"


def _function_of(match: re.Match[str]) -> str:
    word = match[match.lastgroup or 0]
    name = _ALIASES.get(word.lower(), word.lower())
    return name if match["plain"] else SHORT_NAMES.get(name, name)


def with_waves(text: Spelling) -> Spelling:
    """The text with a sign for each of the `WAVES`. The parser refuses other functions."""
    text = text.replaced(_EULER, lambda m: " e")
    return text.replaced(_WORD, lambda m: MARKS[f] if (f := _function_of(m)) in WAVES else m[0])


def with_exponentials(formula: Formula, taken: Collection[str | None]) -> Formula:
    """e^x and Mathematica's E^x are exp(x), where the letter has no other meaning."""
    letters, used = {"e", "E"} - {*taken}, set()

    def changed(node: Node, operands: list[Node]) -> Node:
        match node := rebuilt(node, operands):
            case Power(Name(letter, at), exponent) if letter in letters and names_in(exponent):
                used.add(letter)
                return Call("exp", exponent, at)
        return node

    if letters & formula.raised:
        formula = Formula(*(fold(tree, changed) for tree in formula.trees))
    for name in (name for name in formula.names if name.text in used):
        raise Fault(
            f"ambiguous: {name.text} is the base of an exponential elsewhere. If it is a parameter "
            "here, write exp(…) there. Euler's number itself is not algebraic: give it a name",
            name.at,
        )
    return formula


def with_marks(text: Spelling, constants: Collection[str]) -> Spelling:
    """The text with a sign for each elementary function. Other functions are refused."""

    def marked(match: re.Match[str]) -> str:
        word, name = match[match.lastgroup or 0], _function_of(match)
        if name in ELEMENTARY:
            return MARKS[name]
        if is_function(word) and name not in ("pow", "power"):
            raise not_elementary(word, match.start())
        if word not in constants and (found := re.fullmatch(_JOINED, word)):
            function, digit, variable = found.groups()
            readings = [f"{function}({digit} {variable})", f"{function}({variable})^{digit}"]
            raise Fault(
                f"ambiguous: is {word} the function {function}, or one parameter? For the latter "
                f"add --parameters {word}",
                match.start(),
                either(match.span(), *(readings if digit else [f"{function}({variable})"])),
            )
        return match[0]

    text = text.replaced(_EULER, lambda m: " e").replaced(_WORD, marked)
    alone = set(re.findall(rf"{START}\w(?!\w)", text.parsed))
    return text.replaced(_RUN_TOGETHER, lambda m: m[1] + " " * (m[2] in alone))


def put_above_the_bar(scans: Sequence[Scan]) -> None:
    """In a linear equation 2/x y' is (2/x) y', since no unknown can stand below the bar."""
    unknowns = "|".join(re.escape(v) for scan in scans for v in scan.orders) or "(?!)"
    factor = (
        rf"\\?(?:{unknowns})(?:_derivative[0-9]+)?(?![^\W²])|{MARKS[DERIVATIVE]}|{MARKS[OPERATOR]}"
    )
    gap = re.compile(rf"(?<=[\w)\]}}])\s+(?={factor})")

    def times(match: re.Match[str]) -> str:
        before = match.string[max(0, match.start() - 500) : match.start()]
        command = re.search(r"\\([A-Za-z]+)$", before)
        return " * " if "/" in before and (not command or command[1] in GREEK) else match[0]

    for scan in scans:
        scan.rewrite(gap, times)


class ElementaryScan(Scan):
    """A scan that also takes the derivatives of expressions. Those add nothing to the `orders`."""

    def __init__(self, text: Spelling, options: Declarations) -> None:
        super().__init__(text)
        self._options = options

    def _finish(self) -> None:
        for pattern in _OPERATORS:
            self.rewrite(pattern, self._operator)
        for head, tail in _ENCLOSING:
            self._take_enclosed(re.compile(head), re.compile(tail))
        self.rewrite(_METHOD, lambda m: MARKS[PRIME] * self._listed_order(m))
        self.rewrite(_PRIMED, self._primes)
        if not self.orders:
            self._find_unknown()
        if not self.orders and (defined := re.match(_DEFINED, self.text.parsed)):  # V(x) = x^2
            self.times.add(argument_name(defined["argument"]))
        self.text.refuse(
            _OPERATOR_LEFT,
            "ambiguous: how far does this derivative reach? Put brackets round all that it applies "
            "to, as in d/dx(x dy/dx)",
        )
        super()._finish()

    def _operator(self, match: re.Match[str]) -> str:
        order = self._quotient_order(match)
        return f"{MARKS[OPERATOR]}({order})" if match["alone"] else f"{MARKS[DERIVATIVE]}^{order} "

    def _primes(self, match: re.Match[str]) -> str:
        self.has_prime = True
        return MARKS[PRIME] * sum(PRIMES[mark] for mark in match[0])

    def _take_enclosed(self, head: re.Pattern[str], tail: re.Pattern[str]) -> None:
        """diff(f, x) and d(f)/dx become (f)'. The ends are rewritten apart, so that an error in f
        keeps its place."""
        text = self.text.parsed
        edits: dict[tuple[int, int], str] = {}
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
        """In (x y)'' = a y and in (d²/dx² + x) y = 0 no name has a derivative of its own."""
        text, named = self.text.parsed, {self._options.time, *self.times} - {None}
        if not (mark := re.search("|".join(MARKS[m] for m in (DERIVATIVE, PRIME, OPERATOR)), text)):
            return
        if mark[0] == MARKS[PRIME]:
            backwards = text[: mark.start()][::-1].translate(_MIRRORED)
            inner = text[max(0, mark.start() - closing(backwards, 1)) : mark.start()]
        elif mark[0] == MARKS[DERIVATIVE]:
            start = mark.end() + len(re.split(r"[(\[{]", text[mark.end() :])[0]) + 1
            inner = text[start : closing(text, start)]
        else:
            after = text[closing(text, text.rindex(mark[0])) :]
            inner = re.split(r"[-+−=]", after)[0]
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
