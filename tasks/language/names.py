"""How a name is spelt, and when two spellings are one name."""

import functools
import keyword
import re
import unicodedata
from collections.abc import Sequence

from darboux.tasks.language.faults import Fault

GREEK_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
).split()
_VARIANTS = "varepsilon vartheta varphi varrho varkappa varsigma varpi ell".split()
GREEK = frozenset([*GREEK_LETTERS, *map(str.capitalize, GREEK_LETTERS), *_VARIANTS])
ANY_GREEK = "|".join(sorted(GREEK))
LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹]"
START = rf"(?:(?<!{LETTER})(?<![_\\])(?<!\\\[)|(?=\\))"  # of a name
IMAGINARY_UNIT = "I"
_IDLE_MARK = re.compile(r"(?<![0-9])_|_(?![0-9])")
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
# The names that an independent variable usually has.
USUAL_TIMES = ("t", "x", "z", "s", "tau", "τ", "xi", "ξ", "zeta", "ζ", "r", "rho", "ρ", "eta", "η")
ANGLES = ("theta", "θ", "vartheta", "phi", "φ", "varphi", "chi", "χ")
ELEMENTARY = ("exp", "log", *(name + h for h in ("", "h") for name in _TRIGONOMETRIC))
WAVES = tuple(name for name in ELEMENTARY if name != "log")  # those of a Hamiltonian
# A derivative that stands before an expression, after one, or alone in a sum such as d/dx + x.
DERIVATIVE, PRIME, OPERATOR = "derivative", "prime", "operator"
# Where functions are read, each is replaced by a sign, so that no pattern takes it for a name.
# Unicode keeps these signs for a program's own use.
MARKS = {name: chr(0xFDD0 + j) for j, name in enumerate((*ELEMENTARY, DERIVATIVE, PRIME, OPERATOR))}
_FUNCTIONS = frozenset(
    [f"{arc}{name}{h}" for arc in ("", "a", "arc") for name in _TRIGONOMETRIC for h in ("", "h")]
    + "cuberoot surd root rootof nthroot pow power".split()
    + "exp log ln lg log2 log10 atan2 abs sign sgn floor ceil erf conj conjugate".split()
)


@functools.lru_cache(maxsize=1024)  # a long formula has the same few names again and again
def identifier(typed: str) -> str:
    """The name in Python syntax: `a[1]` is `a_1`, `a₁` is `a1`, and a keyword gains `_`."""
    word = without_brackets(typed)
    if not (word.isidentifier() and re.fullmatch(r"[^\W\d_]\w*", word)):
        raise Fault(f"{typed!r} cannot be used as a name")
    refuse_function(word, None)
    return word + "_" if keyword.iskeyword(word) else word


def without_brackets(typed: str) -> str:
    """a_{1,2} and a[1,2] are a_1_2."""
    return unicodedata.normalize("NFKC", re.sub(r"[\s{}\]]", "", re.sub(r"[\[,]", "_", typed)))


def derivative_name(variable: str, order: int) -> str:
    """The name in the trees. It is not the name in results, so that those can be typed in again."""
    return variable if order == 0 else f"{variable}_derivative{order}"


def variable_of(word: str) -> str:
    """The y of y_derivative2, and of y."""
    return re.sub(r"_derivative[0-9]+$", "", word)


def in_ascii(name: str) -> str:
    """α is alpha, é is e, and any other letter its code point."""
    letters = []
    for letter in unicodedata.normalize("NFKD", name):
        if greek := re.fullmatch(
            r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")
        ):
            word = greek[2].lower().replace("lamda", "lambda")
            letters.append(word if greek[1] == "SMALL" else word.capitalize())
        elif not unicodedata.combining(letter):
            letters.append(letter if letter.isascii() else f"u{ord(letter):04x}")
    return "".join(letters)


def momenta(coordinates: Sequence[str]) -> tuple[str, ...]:
    """The usual names of the momenta: p1, p2, … for q1, q2, …, p for q, and else px for x."""
    is_numbered = all(re.fullmatch(r"q(?:_?\d+)?", name) for name in coordinates)
    return tuple(f"p{name[is_numbered:]}" for name in coordinates)


def bare(name: str) -> str:
    """Equal for q_1 and q1, which are one name. Two indices stay apart: k_1_12 is not k_11_2."""
    return _IDLE_MARK.sub("", name) if "_" in name else name


def likeness(word: str) -> str:
    """Equal for names that a reader may take for one: a1 and a_1, α and alpha, k_1_2 and k_12."""
    return "".join(parts_of(word))


def parts_of(word: str) -> tuple[str, ...]:
    """The stem and the indices of a name. They are equal for a1 and a_1, and for α and alpha."""
    spelt = "".join(in_ascii(c) if "α" <= c.lower() <= "ω" else c for c in word)
    return tuple(re.split(r"_|(?<=[^\W\d_])(?=[0-9])", spelt))


def may_be_one(first: str, second: str) -> bool:
    """Whether two names of one likeness may be one. k_1_12 and k_11_2 have other indices."""
    a, b = parts_of(first), parts_of(second)
    return a == b or a[0] != b[0] or len(a) != len(b)


def natural_order(text: str) -> list[tuple[str, int, str]]:
    """Sorts a2 before a10."""
    return [(word, len(digits), digits) for word, digits in re.findall(r"(\D*)(\d*)", text)]


def refuse_function(name: str, at: int | None) -> str:
    """The name itself, unless it is that of a well-known function such as sin."""
    if is_function(name):
        raise unknown_function(name, at)
    return name


def is_function(name: str) -> bool:
    return name.split("[")[0].lower() in _FUNCTIONS


def not_elementary(name: str, at: int | None) -> Fault:
    """The refusal of a function, where the `ELEMENTARY` ones are read."""
    return Fault(
        f"the function {name} is not allowed: a coefficient is built from rational operations, "
        "powers, exp, log, and the trigonometric and hyperbolic functions. If it can serve as the "
        "independent variable, write the equation in that variable",
        at,
    )


def unknown_function(name: str, at: int | None) -> Fault:
    """The refusal of a call that is surely one."""
    if name.lower() in WAVES:
        return Fault(f"the function {name} is not allowed here", at)
    return Fault(
        f"the function {name} is not allowed: a formula is built from rational operations, "
        "rational powers, exp, and the trigonometric and hyperbolic functions",
        at,
    )
