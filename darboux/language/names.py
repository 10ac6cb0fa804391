"""What each name of a formula means: a coordinate, the imaginary unit, or a parameter."""

import keyword
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from darboux.language import limits
from darboux.language.syntax import Fault, Name, Node, Power, Product, Sum, bottom_up
from darboux.language.tokens import GREEK, refuse_function

IMAGINARY_UNIT = "I"
_STANDARD = {("x", "y"): ("px", "py"), ("q1", "q2"): ("p1", "p2")}


def identifier(name: Name) -> str:
    """The name in Python syntax: `a[1]` is `a_1`, `a₁` is `a1`, and a keyword gains `_`."""
    text = re.sub(r"[\s{}\]]", "", re.sub(r"[\[,]", "_", name.text))
    text = unicodedata.normalize("NFKC", text)
    if not (text.isidentifier() and re.fullmatch(r"[^\W\d_]\w*", text)):
        raise Fault(f"{name.text!r} cannot be used as a name", name.at)
    refuse_function(text, name.at)
    return text + "_" if keyword.iskeyword(text) else text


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
    first, second = coordinates
    return _STANDARD.get((first, second), (f"p{first}", f"p{second}"))


def _bare(text: str) -> str:
    return text.replace("_", "")


def _likeness(word: str) -> str:
    """Equal for names that a reader would take for one: a1 and a_1, or α and alpha."""
    return _bare("".join(in_ascii(c) if "α" <= c.lower() <= "ω" else c for c in word))


def _natural(text: str) -> list[tuple[str, int, str]]:
    """Sorts a2 before a10."""
    return [(word, len(digits), digits) for word, digits in re.findall(r"(\D*)(\d*)", text)]


@dataclass(frozen=True)
class Vocabulary:
    coordinates: tuple[str, ...]
    parameters: tuple[str, ...]
    meanings: dict[str, tuple[str, ...]]  # a name as written → the factors that it stands for


def default_coordinates(tree: Node) -> tuple[str, ...]:
    names = {_bare(identifier(n)) for n in _names(tree).values()}
    used = [pair for pair in _STANDARD if any(_split(name, pair) for name in names)]
    if len(used) > 1:
        raise Fault(
            "the formula has both x, y and q1, q2: say which are the coordinates with --vars"
        )
    return used[0] if used else ("x", "y")


def check_head(tree: Node, head: tuple[str, ...]) -> None:
    """V(a, b) = a x³ + b y³ lists parameters, and V(u, v) = u³ + v³ coordinates."""
    names = {_bare(identifier(n)) for n in _names(tree).values()}
    for pair in _STANDARD:
        if {c for name in names for c in _split(name, pair)} == set(pair) != set(head):
            raise Fault(
                f"ambiguous: are the coordinates {', '.join(head)} or {', '.join(pair)}? Drop "
                "the head of the formula, or say it with --vars"
            )


def _names(tree: Node) -> dict[str, Name]:
    found: dict[str, Name] = {}
    for node in bottom_up(tree):
        if isinstance(node, Name):
            found.setdefault(node.text, node)
    return found


def _split(bare: str, coordinates: Sequence[str]) -> tuple[str, ...]:
    """The coordinates that a name is made of, or nothing if it holds anything else."""
    by_spelling = {_bare(c): c for c in sorted(coordinates, key=len, reverse=True)}
    parts = re.findall("|".join(map(re.escape, by_spelling)), bare)
    return tuple(by_spelling[part] for part in parts) if "".join(parts) == bare else ()


def vocabulary(tree: Node, coordinates: tuple[str, ...], forbidden: dict[str, str]) -> Vocabulary:
    """`forbidden` maps names that may not appear to the reason."""
    raised = {
        n.base.text for n in bottom_up(tree) if isinstance(n, Power) and isinstance(n.base, Name)
    }
    meanings: dict[str, tuple[str, ...]] = {}
    parameters: dict[str, Name] = {}
    for text, name in _names(tree).items():
        word = identifier(name)
        # q_1 is q1, but x_y is a name of its own.
        plain = re.sub(r"_(?=\d)", "", word)
        parts = _split(_bare(word), coordinates) if word in coordinates or "_" not in plain else ()
        if len(parts) == 1 or (parts and not name.literal):
            meanings[text] = parts
        elif word in ("I", "i"):
            if name.literal:
                raise Fault(f"a symbol named {word} would be read as the imaginary unit: rename it")
            meanings[text] = (IMAGINARY_UNIT,)
        elif _bare(word) in forbidden:
            raise Fault(forbidden[_bare(word)].format(text), name.at)
        else:
            _refuse_ambiguous(name, word, coordinates, text in raised)
            if (other := parameters.setdefault(_likeness(word), name)) is not name:
                raise Fault(
                    f"ambiguous: are {other.text} and {text} one parameter? Spell them alike, or "
                    "rename one",
                    name.at,
                )
            if len(parameters) > limits.PARAMETERS:
                raise Fault(f"more parameters than the limit of {limits.PARAMETERS}", name.at)
            meanings[text] = (word,)
    ordered = sorted(map(identifier, parameters.values()), key=_natural)
    return Vocabulary(coordinates, tuple(ordered), meanings)


def _refuse_ambiguous(name: Name, word: str, coordinates: Sequence[str], is_raised: bool) -> None:
    if re.fullmatch(r"[Ss]qrt" if name.literal else r"(?i)(sqrt|cbrt)[\d_]*", word):
        raise Fault("a root is written as in sqrt(3) or 2^(1/3)", name.at)
    if name.literal or word in GREEK:
        return
    factor = "|".join(re.sub(r"_?(\d+)$", r"_?\1", re.escape(c)) for c in coordinates)
    short = r"[^\W\d_]{1,2}?(?:_?\d+)?|" + "|".join(GREEK)
    # A short or Greek name before coordinates, or one letter after them, is likelier a product
    # than a name. So is any name that ends in a coordinate and is raised to a power.
    patterns = [rf"({short})((?:{factor})+)", rf"((?:{factor})+)([^\W\d_])"]
    if is_raised:
        patterns.append(rf"(\w{{1,40}}?)(?<!_)((?:{factor})+)")
    for pattern in patterns:
        if found := re.fullmatch(pattern, word):
            raise Fault(
                f"ambiguous: is {name.text} one parameter or a product? Write "
                f"{found[1]}*{found[2]}, or give the parameter another name",
                name.at,
            )


def refuse_calls(tree: Node, words: Vocabulary) -> None:
    """a(x + y) is a product, but most readers take f(x/y), a(x) and bessel(x + y) for functions."""
    products = (node for node in bottom_up(tree) if isinstance(node, Product))
    for (_, name, _), (_, after, sign) in (p for n in products for p in pairwise(n.factors)):
        group = after.base if isinstance(after, Power) else after
        if not (isinstance(name, Name) and isinstance(group, Sum)) or sign is not None:
            continue
        touches = name.at is not None and group.at == name.at + len(name.text)
        if touches and words.meanings[name.text][0] in words.parameters:
            is_word = re.fullmatch(r"[fFUV]|[A-Za-z]{3,}", name.text) and name.text not in GREEK
            if is_word or isinstance(group.terms[0][1], Name):
                raise Fault(
                    f"the function {name.text} is not allowed; for a product write {name.text}*(…)",
                    name.at,
                )
