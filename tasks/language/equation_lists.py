"""From a pasted text to its equations: lists, LaTeX environments, labels and continued lines."""

import re
from collections.abc import Sequence

from darboux.tasks.language import limits
from darboux.tasks.language.brackets import inside, split
from darboux.tasks.language.definitions import LEFT_SIDE
from darboux.tasks.language.derivatives import has_derivative
from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.labels import ACRONYM
from darboux.tasks.language.names import ANY_GREEK
from darboux.tasks.language.tokens import BLANK, check_length

_NUMBER = r"(?:[A-Z]\.?)?[0-9]{1,3}(?:\.[0-9]{1,3}){0,2}[a-d]?"  # 2, 3.1a, A.4
_TAG = rf"[(\[](?:{_NUMBER}|P_?\{{?(?:[IV]+|[1-6])\}}?|[IV]{{2,3}}|[iv]{{2,3}}|\*+)[)\]]"
_ITEM = r"\([a-iI]\)"  # of a list of exercises
_USUAL_NAME = r"(?i:eq|eqn|eqs|eqns|equation|ode|odes|deq|sys|system|expr)_?[0-9]*"
# What only arranges the equations, and what it is replaced by.
_LAYOUT = [
    (re.compile(pattern), by)
    for pattern, by in (
        (r"\r\n?", "\n"),
        (r"\x1b\[[0-9;]*m", ""),  # the colours of a terminal
        (r"([^\S\n]{80})[^\S\n]+", r"\1"),  # long gaps would slow the patterns that follow
        (r"\n(?:[^\S\n]*+\n)+", "\n"),
        (r"(?m)^ *(?:(?:In|Out) ?\[[0-9]+\] ?(?::=|=|:)|>{1,3} )", ""),  # prompts
        (rf"\(\*[^*]{{1,500}}\*\)|{BLANK}", " "),
        (
            rf"(?:(?<=\s)(?:where|with)\s|\\(?:text|mbox)\{{\s*(?:where|with)\s*\}})"
            rf"(?:\s|\\q?quad|\\[ ,;]){{0,20}}+(?={LEFT_SIDE}|\\?\w{{1,20}}\(\\?\w+\) ?=)",
            ", where ",
        ),
        (
            r"(?s)\A\s*\{\\displaystyle\s*(?:\{(\\begin.*)\}|(\\begin.*))\}\s*\Z",
            r"\1\2",
        ),  # Wikipedia
        (r"(?<=[=&]) ?\{\} ?|\{\}(?= ?[=&])", ""),
        (r"(?m)[ \t][%!#][ \t]+[^\W\d]{2}[^\n=]*$", ""),  # comments
        (r"(=[^\n=,;]{1,400}?) and (?!\s*\})(?=[^\n=]{1,40}=)", r"\1, "),
        (r"(?:(?<!\\)\\|(?<!&)&|\.\.\.)[ \t]*\n[ \t]*&?", " "),  # in Python, Fortran and MATLAB
        (r"\\(?:label|tag\*?)\{[^{}]*\}|\\(?:nonumber|notag)\b|\\right\.", " "),
        (r"\\left\s*\\(?:\{|lbrace)\s*(?=\\begin)", ""),
        (r"\\begin\{(?:array|alignat\*?|alignedat)\}\{[^{}]*\}|\\(?:begin|end)\{\w+\*?\}", "\n"),
        (r"\\\\(?:\[[-0-9.]+[a-z]{2}\])?|&&", "\n"),
        (r"\\\[(?![A-Za-z]+\])|\\[\]()]|\$(?!\s*[0-9]+\s*[)\],])", " "),
        (r"\\(?:text|mbox)\{\s*and\s*\}", ","),
        (r"\\q?quad\s*\\(?:text|mbox)\{[^{}]*\}(?=[ \t]*(?:\n|$))", ""),
        (r"\\q?quad(?![A-Za-z])|\\eqno|\\hfill", "  "),
        (r"(?:\\left\s*)?\\\{", "{"),
        (r"(?:\\right\s*)?\\\}", "}"),
        (r"&[ \t]*(?==)|(?<==)[ \t]?&", ""),
        (rf"(?m)(?:^|(?<=,))[ \t]*&+|&(?=\s*(?:[-+]|{_TAG}|$))", "  "),
    )
]
# In Python and TOML, "\theta" is a tab and "heta".
_LOST_BACKSLASH = re.compile(
    r"\t(?:heta|au|imes|frac|ext)(?![a-z])|\r(?:ho|ight)(?![a-z])|[\a\b\f\v]|[-+*=] \nu(?![a-z])"
)
_LEADING_LABEL = re.compile(
    rf"""(?:(?:{_TAG}|{_ITEM})(?:[.:]|\t|\s\s)|[IV]{{1,3}}\.(?=\s)|[0-9]+(?:\.[0-9]+){{2}}(?=\s)
        |[(\[][0-9]{{1,3}}[)\]]\s(?![-+−])
        |\([0-9]+(?:\.[0-9]+){{1,2}}[a-d]\)|\(P[_{{IV}}]+\)|[0-9]{{1,3}}[a-z]?\)|[a-z]\)
        |[0-9]{{1,3}}\.(?=\s)(?!.*==)|[\w.]+\t(?!\s*[-+−])|[\w .(){{}}-]{{1,60}}:(?!=)|[•*]\t|•
        |{_USUAL_NAME}\s*:?=(?!=)|\w+\s*:=(?=.*=)|\w+\s*=(?=[^=].*==|\s*(?:\w+\.)?Eq\())
    \s*+(?![*/^=·×]|\\cdot|\\times|$)""",
    re.VERBOSE | re.DOTALL,
)
_LABEL_OR_FACTOR = re.compile(
    rf"(?:{_TAG}|{_ITEM}(?!.*\([a-z]\) )|[0-9]{{1,3}}\.|[1-9][0-9.]{{0,5}}(?=\s\s+[^-+−\s]))"
    r"\s+(?![*/^=·×\s]|\\cdot|\\times)"
)
_DIFFERENTIAL = r"d[^\W\d_](?!\w|\s*/|\()"
_LIKE_A_TERM = re.compile(rf"\([0-9.]+\)\s*(?:\+|{_DIFFERENTIAL})")
# Programs write (2) x' + (3) x = 0 and (2) dx + (x y) dy = 0.
_BRACKETED_COEFFICIENTS = re.compile(
    rf"\([0-9.]+\) (?:{_DIFFERENTIAL}.*\)\s*{_DIFFERENTIAL}|\w.*[-+=] ?\(-?[0-9.]+\) [^\W\d])"
)
_WORD = rf"(?!(?:{ANY_GREEK}|[txyz]+)\b)[a-z]"
_REMARK = rf"\((?:[Ee]q\.? ?{_NUMBER}|(?=[a-z ]*[a-z]{{5}}){_WORD}{{3,}}(?: {_WORD}{{2,}})*)\)"
_TRAILING_LABEL = re.compile(
    rf"(?<![-+−*/^=·×\s])(\s+)(?:{_TAG}|(?<=\s\s){_ITEM}|{ACRONYM}|{_REMARK})$"
)
_LONGEST_NAME = 100
_LONG_NAME = re.compile(rf"(?<!\w)[0-9]*+[^\W\d]\w{{{_LONGEST_NAME}}}")
# A name such as Riccati, Van der Pol, Painlevé II or PII, but no symbol such as Omega or Vmax.
_SYMBOL = rf"{ANY_GREEK}|[A-Z](?:max|min|eff|crit|tot|ext|inf|ref|leak|syn)"
_PROPER_NAME = (
    rf"(?P<name>(?!(?:{_SYMBOL})\b)(?:[A-Z][^\W\d_A-Z]{{3,}}|Van|P_?[IV]+)"
    rf"(?:[-– ](?!(?:{_SYMBOL})\b)(?:[^\W\d_]{{3,}}|[IV]+(?=\s\s|\)|$))(?![\w(\['′^*/]))*+)"
)
_NAME_FIRST = re.compile(rf"(\()?{_PROPER_NAME}(?(1)\))(?P<gap>\s+)(?=[\w\\(]|[-−]\S)")
_NAME_LAST = re.compile(rf"(?<![-+−*/^=·×\s])(?P<gap>\s+)(\()?{_PROPER_NAME}(?(2)\))$")
_HEAD_OF_LIST = re.compile(r"\w+\s*:?=\s*(?=[\[{])")
_SOLVER = re.compile(r"(?:\w+\s*:?=\s*)?(N?DSolve(?:Value)?|dsolve)(?=[(\[])")
_TITLE = re.compile(r"[^\W\d_]{3,}(?:[^\W_]|['’]s\b|[-–\s,.:()])*")
_SIGNS = ("+", "-", "−")
_OPERATORS = ("*", "/", "^", "=", "·", "×", "\\cdot", "\\times")


class _InStatement(Fault):
    """A doubt about the part `span` of one statement, which has these readings."""

    def __init__(
        self, statement: str, message: str, at: int, span: tuple[int, int], *readings: str
    ) -> None:
        super().__init__(message, at, either(span, *readings))
        self.statement = statement

    def within(self, text: str) -> Fault:
        """The same in the whole text, so that a corrected line keeps the other equations."""
        gaps = r"\s+".join(map(re.escape, self.statement.split()))
        found = re.search(rf"(?<![^\s,;(\[{{]){gaps}(?!\w)", text)
        start, stop = found.span() if found else (0, len(text))
        fixes = [[Edit(a + start, b + start, new) for a, b, new in fix] for fix in self.fixes]
        fault = Fault(self.message, start + (self.at or 0), fixes if found else [])
        fault.text = text[:start] + self.statement + text[stop:]
        fault.extent = slice(start, start + len(self.statement))
        return fault


def equations_in(text: str) -> list[str]:
    """The equations of a text, each without its label and on one line."""
    check_length(text)
    if lost := _LOST_BACKSLASH.search(text):
        raise Fault(
            'a backslash has become a control character: put LaTeX in r"…" in Python, and in '
            "single quotes in TOML",
            lost.start(),
        ).located(text)
    if long := _LONG_NAME.search(text):
        message = f"a name is longer than the limit of {_LONGEST_NAME} characters"
        raise Fault(message, long.start()).located(text)
    text = without_layout(text)
    try:
        return _statements(text, limits.NESTING)
    except _InStatement as fault:
        raise fault.within(text) from None


def without_layout(text: str) -> str:
    """Without what only arranges equations, such as LaTeX's environments and ampersands."""
    for pattern, by in _LAYOUT:
        text = pattern.sub(by, text)
    return text


def is_title(first: str, second: str) -> bool:
    """Whether the first line of a file is words, and cannot be the beginning of an equation."""
    if second.lstrip().startswith(_SIGNS + _OPERATORS) or first.endswith("-"):
        return False
    is_words = _TITLE.fullmatch(first.strip())
    return bool(is_words) and not has_derivative(re.sub(r"['’]s\b", "", first))


def _statements(text: str, depth: int) -> list[str]:
    found = []
    for part in split(text, ",;"):
        for statement in _joined(split(part, "\n")):
            _refuse_solver(statement)
            head = _HEAD_OF_LIST.match(statement)
            listed = inside(statement[head.end() if head else 0 :])
            if listed and depth and ("=" in listed or not head or len(split(listed, ",")) > 1):
                one_a_line = len(split(listed, ",")) == 1 and listed.count("=") > 1
                found += _statements(listed if one_a_line else " ".join(listed.split()), depth - 1)
            else:
                found.append(statement)
    return found


def _refuse_solver(statement: str) -> None:
    """The other arguments of a solver hold what would be dropped unseen, such as a range."""
    if (call := _SOLVER.match(statement)) and (arguments := inside(statement[call.end() :])):
        message = f"{call[1]} is a command of another program: give the equations alone"
        raise _InStatement(statement, message, 0, (0, len(statement)), split(arguments, ",")[0])


def _joined(lines: Sequence[str]) -> list[str]:
    """Lines that continue an equation are added to it."""
    found: list[str] = []
    margin = 0
    for line in lines:
        indent = len(line) - len(line.lstrip())
        if found and found[-1].endswith(_SIGNS + _OPERATORS):
            found[-1] += f" {_without_end(line.strip())}".rstrip()
        elif not (text := _without_end(line.strip())) or re.fullmatch(_TAG, text):
            continue
        elif found and _continues(found[-1], text, indent > margin):
            found[-1] += f" {text}"
        else:
            found.append(_without_names(_without_label(text)))
            margin = indent
    return found


def _continues(previous: str, line: str, is_indented: bool) -> bool:
    if not line.startswith(_SIGNS):
        return line.startswith(_OPERATORS)
    if not has_derivative(line):
        return True
    equalities = ("=" in previous) + ("=" in line)
    if equalities == 2 or (equalities == 0 and not is_indented and line[0] != "+"):
        return False
    if line[0] == "+" or (equalities == 1 and is_indented):
        return True
    message = "ambiguous: does this line continue the one before it, or is it an equation?"
    raise _InStatement(line, message, 0, (0, 0), "+ ", ";")


def _without_label(text: str) -> str:
    if _BRACKETED_COEFFICIENTS.match(text):
        return text
    if (label := _LEADING_LABEL.match(text)) and not _LIKE_A_TERM.match(text):
        return text[label.end() :]
    if dash := re.match(r"-\t\s*", text):
        raise _InStatement(text, "ambiguous: is - a bullet or a sign?", 0, dash.span(), "", "-")
    if label := _LABEL_OR_FACTOR.match(text):
        factor = [] if text.startswith(_SIGNS, label.end()) else [f"{label[0].strip()}*"]
        message = f"ambiguous: is {label[0].strip()} a label or a number?"
        raise _InStatement(text, message, 0, label.span(), "", *factor)
    return text


def _without_names(text: str) -> str:
    """One space does not tell the name of an equation from a parameter; two or brackets do."""
    for find in (_NAME_FIRST.match, _NAME_LAST.search):
        found = find(text)
        if not found or text.count(found["name"]) > 1 or not has_derivative(text):
            continue
        if found["gap"] == " " and "(" not in found[0]:
            message = f"ambiguous: is {found['name']} a label or a parameter?"
            factor = f"*{found['name']}" if found.start() else f"{found['name']}*"
            raise _InStatement(text, message, found.start("name"), found.span(), "", factor)
        text = text[: found.start()] + text[found.end() :]
    return text


def _without_end(text: str) -> str:
    """Without a label at the end, a full stop, and Maple's colon."""
    label = _TRAILING_LABEL.search(text, max(0, len(text) - 400))
    if label and not text.endswith(("\\cdot", "\\times", "qrt", "cbrt", "√"), 0, label.start()):
        if label[1] == " " and text[label.start() - 1] != ".":
            message = f"ambiguous: is {label[0].strip()} a label or a factor?"
            raise _InStatement(text, message, label.end(1), label.span(), "", f"*{label[0][1:]}")
        text = text[: label.start()]
    return text if text.endswith("..") else text.rstrip(".: ")
