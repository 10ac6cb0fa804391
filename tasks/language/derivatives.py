r"""The many ways to write a derivative: y'', ÿ, d²y/dx², \ddot y, D[y[x], {x, 2}], diff(y(x), x$2).

Each is replaced by one name, such as y_derivative2, and the grammar of formulas does the rest.
"""

import re
import unicodedata

from darboux.tasks.language.faults import Fault, either
from darboux.tasks.language.names import LETTER, START, derivative_name, identifier, variable_of
from darboux.tasks.language.spelling import Pattern, Rewriting, Spelling
from darboux.tasks.language.tokens import tokens

_INDEX = rf"(?:_\{{\w+\}}|_?[0-9]+|_{LETTER}(?!{LETTER})|[₀-₉]+)?"
_WORD = rf"(?:\\\[[A-Za-z]+\]|\\?{LETTER})(?:{LETTER}|[0-9₀-₉]|_(?!\{{))*"
NAME = rf"{_WORD}(?:_\{{\w+\}}|\[[0-9]+\])?"
ORDER = r"(?:\^\{[0-9]\}|\^[0-9]|\*\*[0-9]|[²³⁴⁵⁶])"
_PRIME = "['′’″‴⁗]"
PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, "‴": 3, "⁗": 4}
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3, "dot": 1, "ddot": 2, "dddot": 3, "ddddot": 4}
_SPACING_DOTS = {"˙": "\u0307", "¨": "\u0308"}
_PARTIAL = "partial derivatives are not taken: the equations must be ordinary, in one variable"


def argument_pattern(name: str) -> str:
    r"""The pattern for (t), [t], \left(t\right), and SymPy's {\left(t \right)}."""
    sized = rf"\\left\(\s*{name}\s*\\right\)"
    return rf"(?:\(\s*{name}\s*\)|\[\s*{name}\s*\]|{sized}|\{{{sized}\}})"


def _pattern(text: str) -> str:
    """A verbose one. Compiling them all takes 40 ms, and a potential needs none."""
    return f"(?x){text}"


ARGUMENT = argument_pattern(NAME)
POWER = r"(?:\s*\^(?:[0-9]+|\{[0-9]+\})|\s*[²³⁴⁵⁶⁷⁸⁹])"  # before an argument, as in y²(x)
_OPERAND = rf"(?P<v>{NAME})(?P<argument>{ARGUMENT})?"
BELOW = rf"d\s*(?P<t>{NAME})(?P<m>{ORDER})?"
ABOVE = rf"d(?P<n>{ORDER})?"
LISTED = r"(?P<listed>(?:[^()\[\]]|\([^()]*\)|\[[^\[\]]*\]){0,200})"  # x, x or x$2 or (x, 2)
# d/dt x y might be the derivative of x, or of the product.
_LAST_OPERAND = rf"(?P<v>{NAME})\s*(?P<argument>{ARGUMENT})?(?=\s*(?:$|[-+−=)\]}}]|\\right))"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*+\})*+\}){0,60}+\}"
SHORT = rf"(?:{LETTER}|\\[a-z]+|tau|xi)(?!{LETTER})"

# Other spellings of what the notations below are made of.
_SIMPLER: list[tuple[str, Rewriting]] = [
    (r"[Ȧȧ-ȯḂ-ẏĊċĖėĠġİŻżÄËÏÖÜäëïöüÿŸ]", lambda m: _without_precomposed_dots(m)),
    # A PDF gives the dot before its letter or after it. Between two letters it may be on either.
    (rf"(?<![\w˙¨])([˙¨])(?:(?<!\w .) )?({LETTER})", lambda m: m[2] + _SPACING_DOTS[m[1]]),
    (rf"(?<={LETTER})[˙¨](?! ?{LETTER})", lambda m: _SPACING_DOTS[m[0]]),
    (rf"(?<={LETTER}) (?=[′″‴])", lambda m: ""),
    (r"\^((?:\\\[Prime\])+)", lambda m: "'" * m[1].count("Prime")),
    (rf"Subscript\[({LETTER}+), ?([0-9]+)\](?=['\[\]])", lambda m: f"{m[1]}_{m[2]}"),
    (
        rf"\\o?dv(?:\[([1-9])\])?\{{({NAME})\}}\{{({NAME})\}}",
        lambda m: rf"\frac{{d^{m[1] or 1} {m[2]}}}{{d{m[3]}^{m[1] or 1}}}",
    ),
    (
        rf"(?<!\w)d([2-9]) ?({LETTER}) ?/ ?d({LETTER})\1(?!\w)",
        lambda m: f"d^{m[1]}{m[2]}/d{m[3]}^{m[1]}",
    ),
    (r"\\\[Equal\]|[⩵＝]", lambda m: "="),
    (
        r"\^\{((?:\s*(?:\\prime|['′]))+)\s*([0-9]?)\s*\}|\^?(\\prime)(?![A-Za-z])",
        lambda m: "'" * len(re.findall("prime|['′]", m[1] or m[3])) + (f"^{m[2]} " if m[2] else ""),
    ),
    (r'(?<=\w)"(?=\s*[-+=(])', lambda m: "''"),
    (r"(?<=[\w'´ʹ])[´ʹ”ʺ]", lambda m: "'" if m[0] in "´ʹ" else "''"),
    (rf"(?<![\w_^}}])\{{({NAME})\}}(?={_PRIME})", lambda m: f" {m[1]}"),
    (rf"\\[dt]?frac\s*({_BRACED})\s*({_BRACED})", lambda m: _without_braces(m)),
]
_QUOTIENTS = [
    _pattern(rf"\\frac\{{{ABOVE}\s*{_OPERAND}\}}\{{{BELOW}\}}"),
    _pattern(rf"\{{\s*{ABOVE}\s*{_OPERAND}\s*\\over\s*{BELOW}\s*\}}"),
    _pattern(rf"(?P<braced>\{{)?\\frac\{{{ABOVE}\}}\{{{BELOW}\}}(?(braced)\}})\s*{_LAST_OPERAND}"),
    _pattern(rf"{START}{ABOVE}/d(?P<t>{SHORT})(?P<m>{ORDER})?\s+{_LAST_OPERAND}"),
    _pattern(rf"{START}{ABOVE}\ ?{_OPERAND}\s*/\s*d(?P<t>{NAME})(?P<m>{ORDER})?"),
    _pattern(rf"^\s*{ABOVE}\ ?{_OPERAND}\s*/\s*d\ (?P<t>{SHORT})(?P<m>{ORDER})?"),
]
_MARKED = _pattern(
    rf"""
    \\(?P<dots>d{{1,4}}ot)\s*(?:\{{\s*(?P<v1>{NAME})\s*\}}|(?P<v2>{LETTER}|\\[A-Za-z]+))(?P<i1>{_INDEX})
    |(?P<v3>{LETTER})(?P<mark>[\u0307\u0308\u20db])(?P<i2>{_INDEX})
    |{START}(?P<v4>{NAME})(?P<argument>\(\s*{NAME}\s*\)|\[[txzs]\])?(?P<primes>{_PRIME}+)
        (?P<i3>_\{{\w+\}}|_[0-9]+|[₀-₉]+)?
    |{START}(?P<v5>{NAME})⁽(?P<high>[¹²³⁴⁵⁶⁷⁸⁹])⁾
    """
)
_CALLS = [
    _pattern(
        rf"""(?:(?<![\w'])')?{START}(?:(?:sympy|sym|sp)\.|(?<!\.))(?:[Dd]iff|Derivative|Dt?)[(\[]
        \s*{_OPERAND}\s*,{LISTED}[)\]]"""
    ),
    _pattern(rf"{START}{_OPERAND}\ ?\.diff\({LISTED}\)"),
]
_OPERATORS = [
    _pattern(rf"{START}Derivative\[(?P<n>[0-9]{{1,2}})\]\[\s*(?P<v>{NAME})\s*\]"),
    _pattern(rf"\(D@@(?P<n>[0-9]{{1,2}})\)\(\s*(?P<v>{NAME})\s*\)"),
    _pattern(rf"{START}D(?P<n>)\(\s*(?P<v>{NAME})\s*\)(?=\)*\(\s*(?:{NAME}|0)\s*\))"),
]
_RENAMED = r"\w+_derivative[0-9]+"
_APPLIED = _pattern(
    rf"(?:\(\s*(?P<v1>{_RENAMED})(?:\ (?=\)\[))?\)|(?<!\w)(?P<v2>{_RENAMED}))"
    rf"(?P<argument>{ARGUMENT})"
)
_LOST_SCRIPT = rf"(?<={LETTER})(?P<primes>{_PRIME}+)(?P<digit>[2-9])(?![0-9.])"
_AT_A_POINT = rf"(?<!\w){_RENAMED}[(\[]\s*[0-9.]+\s*[)\]]"
_SUBSCRIPTED = _pattern(
    rf"{START}(?P<v>{LETTER}|\\[A-Za-z]+)_(?:\{{(?P<t1>[rstxyz]+)\}}|(?P<t2>[rstxyz]+)(?!\w))"
)
_IS_PARTIAL = _pattern(
    rf"""\\partial|∂|Derivative\[[0-9]+\s*,
    |(?:[Dd]iff|Derivative|D)[(\[]\s*{NAME}[(\[]\s*{NAME}\s*,|,\s*{NAME}\s*\)\.diff"""
)
_INDEXED = _pattern(
    r"""_[{(]\s*\w+\s*[-+−]\s*\w+\s*[})]
    |(?<=\w)\[\[?\s*(?P<letter>[ijkmn])\s*(?:[-+]\s*[0-9]+\s*)?\]"""
)
_OF_AN_EXPRESSION = _pattern(
    rf"""{START}(?:(?:[Dd]iff|Derivative)\s*[(\[]|Dt?\[(?![0-9])|{ABOVE}\s*/\s*d{SHORT}
        |d\([^=]{{1,200}}\)\s*/\s*d{SHORT})
    |\\[dt]?frac\{{\s*d(?:{ORDER})?\s*(?:(?:\\left)?\([^=]{{1,200}}?)?\}}\{{\s*d\s*{SHORT}
    |[)\]}}]{_PRIME}"""
)
_UPPER_INDEX = _pattern(
    rf"""{START}{NAME}(?P<tex>\^\{{\((?P<n1>[1-9])\)\}})
    |^\s*{NAME}(?P<plain>\^\((?P<n2>[3-9])\))(?=\s*[-+=]|\({LETTER}\))"""
)


def word_of(written: str) -> str:
    r"""The name of a symbol that may be spelled \theta or \[Theta]."""
    if written.startswith("\\["):
        _, written, _, _ = next(tokens(written))
    return identifier(written.lstrip("\\"))


def argument_name(argument: str) -> str:
    """The name between the brackets of an argument."""
    plain = re.sub(r"\\left|\\right|\s", "", argument)
    return word_of(plain[2:-2] if plain.startswith("{") else plain[1:-1])


def _without_precomposed_dots(match: re.Match[str]) -> str:
    """ẋ is x with a dot. But ü in a longer word is a letter of that word."""
    around = match.string[max(0, match.start() - 1) : match.end() + 1].replace(match[0], "", 1)
    is_ordinary = ord(match[0]) < 0x200
    if is_ordinary and any(map(str.isalpha, around)):
        return match[0]
    return unicodedata.normalize("NFD", match[0])


def _without_braces(fraction: re.Match[str]) -> str:
    r"""Equation editors write \frac{{{d^2}y}}{{d{x^2}}} for \frac{d^2y}{dx^2}."""
    above, below = (
        re.sub(r"(_\{\w+\})|\^\{([0-9])\}|[{}]", _kept, part).strip() for part in fraction.groups()
    )
    above, below = (re.sub(r"\s+(?=[\^_])", "", part) for part in (above, below))
    if re.fullmatch(rf"{ABOVE}\s*(?:{_OPERAND})?", above) and re.fullmatch(BELOW, below):
        return rf"\frac{{{above}}}{{{below}}}"
    return fraction[0]


def _kept(brace: re.Match[str]) -> str:
    return brace[1] or (f"^{brace[2]} " if brace[2] else " ")


def _order(written: str | None) -> int:
    return int(unicodedata.normalize("NFKC", written or "1").strip("^*{}"))


class Scan:
    """The text of one equation with its derivatives renamed, and what those revealed."""

    def __init__(self, text: Spelling) -> None:
        self.text = text
        self.orders: dict[str, int] = {}  # the highest of each variable that is differentiated
        self.times: set[str] = set()  # the independent variables that the notation names
        self.functions: set[str] = set()  # the variables that were written with an argument
        self.has_prime = False  # which, unlike a dot, does not say that the variable is the time
        self._renamed: dict[str, tuple[str, int]] = {}

    def run(self) -> None:
        """Rename all derivatives but those with subscripts, and refuse what only looks like one."""
        self.text.refuse(_IS_PARTIAL, _PARTIAL)
        for spelling, simpler in _SIMPLER:
            self.rewrite(spelling, simpler)
        self.rewrite(_UPPER_INDEX, _refuse_upper_index)
        self.rewrite(_LOST_SCRIPT, _refuse_lost_script)
        for pattern in _QUOTIENTS:
            self.rewrite(pattern, self._quotient)
        self.rewrite(_MARKED, self._marked)
        for _ in range(10):  # from the inside out, as in diff(diff(y(x), x), x)
            before = self.text
            for pattern in _CALLS:
                self.rewrite(pattern, self._call)
            for pattern in _OPERATORS:
                self.rewrite(pattern, lambda m: self._name(m["v"], int(m["n"] or 1)))
            if self.text is before:
                break
        self.rewrite(_APPLIED, self._without_argument)
        self._finish()

    def read_subscripts(self) -> None:
        """Take y_x and y_{xx} for derivatives. That is safe only if no other notation is used."""
        self.rewrite(_SUBSCRIPTED, self._subscripted)

    def rewrite(self, pattern: Pattern, by: Rewriting) -> None:
        self.text = self.text.replaced(pattern, by)

    def derivative(self, variable: str, order: int) -> str:
        """Note a derivative, and give its name."""
        self.orders[variable] = max(order, self.orders.get(variable, 0))
        self._renamed[name := derivative_name(variable, order)] = variable, order
        return name

    def _name(self, written: str, order: int, argument: str | None = None) -> str:
        variable, already = self._renamed.get(written) or (word_of(written), 0)
        if argument:
            self.applied(variable, argument)
        return f" {self.derivative(variable, already + order)}"

    def applied(self, name: str, argument: str) -> None:
        """Note that a variable or its derivative is written with an argument."""
        self.times.add(argument_name(argument))
        self.functions.add(variable_of(name))

    def _quotient_order(self, match: re.Match[str]) -> int:
        time, order = word_of(match["t"]), _order(match["n"])
        if not order or order != _order(match["m"]):
            raise Fault(
                "a derivative has the same order above and below, as in d^2x/dt^2; a power "
                "of one is written (dx/dt)^2",
                match.start(),
            )
        self.times.add(time)
        return order

    def _quotient(self, match: re.Match[str]) -> str:
        order = self._quotient_order(match)
        is_applied = re.compile(argument_pattern(re.escape(match["t"]))).match(
            match.string, match.end()
        )
        return self._name(match["v"], order, match["argument"]) + ("" if is_applied else " ")

    def _marked(self, match: re.Match[str]) -> str:
        written = next(filter(None, (match[f"v{j}"] for j in range(1, 6))))
        written += match["i1"] or match["i2"] or match["i3"] or ""
        if match["primes"] or match["high"]:
            self.has_prime = True
            order = sum(PRIMES[mark] for mark in match["primes"] or "") or _order(match["high"])
        else:
            order = _DOTS[match["dots"] or match["mark"]]
        following = match.string[match.end() : match.end() + 6]
        touches = following.startswith(("(", "[", "\\left(", "{\\left"))
        return self._name(written, order, match["argument"]) + ("" if touches else " ")

    def _call(self, match: re.Match[str]) -> str:
        return self._name(match["v"], self._listed_order(match), match["argument"]) + " "

    def _listed_order(self, match: re.Match[str]) -> int:
        listed = re.sub(r"\s", "", match["listed"])
        counted = rf"[(\[{{]?({NAME})(?:[,$]([1-9][0-9]?))?[)\]}}]?(?:,|$)"
        if re.fullmatch("[1-9]", listed) and "diff" in match[0]:  # MATLAB's diff(y, 2)
            self.has_prime = True
            return int(listed)
        if not re.fullmatch(f"(?:{counted})*+", listed):
            raise Fault("the order of a derivative must be a positive integer", match.start())
        steps = re.findall(counted, listed)
        self.times |= {word_of(time) for time, _ in steps}
        return sum(int(count or 1) for _, count in steps) or 1

    def _without_argument(self, match: re.Match[str]) -> str:
        self.applied(name := match["v1"] or match["v2"], match["argument"])
        return f" {name} "

    def _subscripted(self, match: re.Match[str]) -> str:
        letters = match["t1"] or match["t2"]
        self.times |= set(letters)
        if len(self.times) > 1:
            raise Fault(_PARTIAL, match.start())
        return self._name(match["v"], len(letters)) + " "

    def _finish(self) -> None:
        """Refuse what is left."""
        self.text.refuse(
            _AT_A_POINT, "a value at a point is no differential equation; for a product write *(…)"
        )
        for index in re.finditer(_INDEXED, self.text.parsed):
            if index["letter"] not in self.times:
                message = (
                    "an index must be a number: write out one equation for each unknown, as in "
                    "u1' = u1 u2 and u2' = -u1 u2"
                )
                raise self.text.place(Fault(message, index.start()))
        self.text.refuse(
            _OF_AN_EXPRESSION,
            "only an unknown function can be differentiated, not an expression: write the "
            "derivative out, as x y'' + y' for (x y')', or put brackets round it, as in (d/dt x) y",
        )


def _refuse_upper_index(match: re.Match[str]) -> str:
    order, span = int(match["n1"] or match["n2"]), match.span(match.lastgroup or 0)
    message = f"ambiguous: is ({order}) the order of a derivative, or an exponent?"
    raise Fault(message, span[0], either(span, "'" * order, f"^{{{order}}}"))


def _refuse_lost_script(match: re.Match[str]) -> str:
    primes, digit = match.groups()
    fixes = either(match.span(), f"{primes}^{digit}", f"_{digit}{primes}")
    raise Fault(f"ambiguous: is this {digit} an exponent or an index?", match.start("digit"), fixes)


def has_derivative(text: str) -> bool:
    """Whether a text holds a derivative, even one that will be refused."""
    scan = Scan(Spelling.of(text).plain())
    try:
        scan.run()
    except Fault:
        return True
    return bool(scan.orders)
