"""What each name of a formula means: a coordinate, the imaginary unit, or a parameter."""

import functools
import keyword
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from darboux.tasks.language import limits
from darboux.tasks.language.syntax import (
    Edit,
    Fault,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bottom_up,
    first_nodes,
    names_in,
    respelt,
)
from darboux.tasks.language.tokens import GREEK, refuse_function

IMAGINARY_UNIT = "I"
_MOST_ARGUMENT_NODES = 20  # that are looked at to tell a call from a product
_PROSE = frozenset("where with when for and is are the The potential integrable equation".split())
_IDLE_MARK = re.compile(r"(?<![0-9])_|_(?![0-9])")
_CONJUGATE = re.compile(r"_(?:bar|star)(?![^\W_])")
_SURELY_FUNCTION = re.compile(r"[fFUV]|[A-Za-z]{3,}\w*|[Rr]e|[Ii]m|[ABCELS]i|[a-z]h|[lt]g|[cds]n")
_OFTEN_FUNCTION = frozenset("g h G H P Q R W phi psi varphi Phi Psi φ ψ Φ Ψ".split())


def identifier(name: Name) -> str:
    """The name in Python syntax: `a[1]` is `a_1`, `a₁` is `a1`, and a keyword gains `_`."""
    if (text := _plain(name.text)) is None:
        raise Fault(f"{name.text!r} cannot be used as a name", name.at)
    refuse_function(text, name.at)
    return text + "_" if keyword.iskeyword(text) else text


@functools.lru_cache(maxsize=1024)  # a long formula has the same few names again and again
def _plain(typed: str) -> str | None:
    text = unicodedata.normalize("NFKC", re.sub(r"[\s{}\]]", "", re.sub(r"[\[,]", "_", typed)))
    return text if text.isidentifier() and re.fullmatch(r"[^\W\d_]\w*", text) else None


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


def words_of(*trees: Node) -> set[str]:
    """The bare names in the trees."""
    return {bare(identifier(name)) for name in _distinct(names_in(*trees))}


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


class SpeltTwice(Fault):
    """One name may have two spellings. This is the only fault whose fix may merge two names."""


def one_or_two(name: Name, other: str, question: str, typed: Sequence[Name]) -> Fault:
    """The refusal of a name that is like another. A line that spells them alike is offered only
    if they cannot be meant as two."""
    word, spelt = identifier(name), identifier(Name(other))
    is_one = parts_of(word) == parts_of(spelt) and not keyword.iskeyword(word.rstrip("_"))
    return SpeltTwice(
        f"ambiguous: {question}? Spell them alike, or rename one",
        name.at,
        [respelt(typed, dict.fromkeys((name.text, other), spelt))] * is_one,
    )


def natural(text: str) -> list[tuple[str, int, str]]:
    """Sorts a2 before a10."""
    return [(word, len(digits), digits) for word, digits in re.findall(r"(\D*)(\d*)", text)]


@dataclass(frozen=True)
class Vocabulary:
    """The names of some formulas, sorted into variables and parameters."""

    coordinates: tuple[str, ...]
    parameters: tuple[str, ...]
    meanings: dict[str, tuple[str, ...]]  # a name as written → the factors that it stands for


def _distinct(found: Iterable[Name]) -> list[Name]:
    first: dict[str, Name] = {}
    for name in found:
        first.setdefault(name.text, name)
    return list(first.values())


def factors(name: Name, variables: Sequence[str]) -> tuple[str, ...]:
    """The variables that a name is made of, as xy is, or nothing if it holds anything else."""
    word = identifier(name)
    if word not in variables and "_" in re.sub(r"_(?=\d)", "", word):
        return ()  # q_1 is q1, but x_y is a name of its own
    by_spelling = {bare(v): v for v in sorted(variables, key=len, reverse=True)}
    parts = re.findall("|".join(map(re.escape, by_spelling)) or "(?!)", bare(word))
    is_whole = len(parts) == 1 or not (name.literal or word in GREEK)
    return tuple(map(by_spelling.__getitem__, parts)) * (is_whole and "".join(parts) == bare(word))


def holds(trees: Iterable[Node], variable: str, others: Collection[str]) -> bool:
    """Whether the formulas hold a variable, alone or run together with others, as in zw."""
    found = _distinct(names_in(*trees))
    return any(variable in factors(name, (variable, *others)) for name in found)


def raised_names(tree: Node) -> list[Name]:
    """The names that are the base of a power."""
    powers = (node for node in bottom_up(tree) if isinstance(node, Power))
    return [node.base for node in powers if isinstance(node.base, Name)]


def divisor_names(tree: Node) -> list[Name]:
    """The names that stand directly below a fraction bar, alone or raised to a power."""
    products = (node for node in bottom_up(tree) if isinstance(node, Product))
    divisors = (factor for node in products for e, factor, _ in node.factors if e < 0)
    return [name for name in map(_base, divisors) if isinstance(name, Name)]


def _base(factor: Node) -> Node:
    """The x of -x^2."""
    while isinstance(factor, Sum) and len(factor.terms) == 1 and factor.at is None:
        factor = factor.terms[0][1]
    return factor.base if isinstance(factor, Power) else factor


def vocabulary(
    tree: Node,
    variables: tuple[str, ...],
    forbidden: Mapping[str, str],
    constants: Collection[str] = (),
) -> Vocabulary:
    """What each name means. A name that may be read in two ways raises `Fault`.

    `forbidden` maps the names that may not appear to the reason. `constants` are parameters,
    whatever they look like.
    """
    typed, raised = names_in(tree), {name.text for name in raised_names(tree)}
    declared, alike = set(map(bare, constants)), {likeness(v): v for v in variables}
    products: dict[str, tuple[str, str]] = {}  # names such as ax, with their two factors
    meanings: dict[str, tuple[str, ...]] = {}
    parameters: dict[str, list[Name]] = {}  # by their likeness
    for name in _distinct(typed):
        text, word = name.text, identifier(name)
        is_free = bare(word) not in declared
        if is_free and (parts := factors(name, variables)):
            meanings[text] = parts
        elif word in ("I", "i"):
            if name.literal or not is_free:
                raise Fault(
                    f"a symbol named {word} would be read as the imaginary unit: rename it",
                    name.at,
                    [respelt(typed, {text: f"{word}_0"})],
                )
            if "I" in variables:
                raise Fault("I is a variable here: write the imaginary unit as sqrt(-1)")
            meanings[text] = (IMAGINARY_UNIT,)
        elif is_free and bare(word) in forbidden:
            raise Fault(forbidden[bare(word)].format(text), name.at)
        elif is_free and (variable := alike.get(likeness(word))) and may_be_one(word, variable):
            raise one_or_two(name, variable, f"is {text} the variable {variable}", typed)
        elif (
            is_free
            and (mark := _CONJUGATE.search(word))
            and likeness(plain := word.replace(mark[0], "")) in alike
        ):
            raise Fault(
                f"ambiguous: is {word} the conjugate of the variable {plain}, or a constant? Write "
                "a complex variable by its real and imaginary parts, or rename the constant",
                name.at,
            )
        elif is_free and (pair := _as_product(name, word, variables, text in raised)):
            products[text] = pair
        else:
            _add_parameter(name, parameters.setdefault(likeness(word), []), typed)
            if sum(map(len, parameters.values())) > limits.PARAMETERS:
                raise Fault(f"more parameters than the limit of {limits.PARAMETERS}", name.at)
            meanings[text] = (word,)
    if products:
        raise _run_together(tree, products, variables)
    _refuse_two_units([n for n in typed if n.stop and meanings[n.text] == (IMAGINARY_UNIT,)])
    ordered = sorted((identifier(n) for like in parameters.values() for n in like), key=natural)
    words = Vocabulary(variables, tuple(ordered), meanings)
    _refuse_calls(tree, words)
    return words


def _add_parameter(name: Name, like: list[Name], typed: Sequence[Name]) -> None:
    """Add a name to the parameters of its likeness, unless it is one of them: k_{1} is k_1."""
    for other in like:
        if re.sub(r"[{}\s]", "", other.text) == re.sub(r"[{}\s]", "", name.text):
            return
        if may_be_one(identifier(name), identifier(other)):
            question = f"are {other.text} and {name.text} one parameter"
            raise one_or_two(name, other.text, question, typed)
    like.append(name)


def _refuse_two_units(units: Sequence[Name]) -> None:
    """Who writes both I and i means a constant by one of them."""
    if len(spellings := _distinct(units)) > 1:
        raise Fault(
            "ambiguous: are I and i both the imaginary unit? Spell them alike, or rename one",
            spellings[1].at,
        )


class _RunTogether(Fault):
    """A name may be a product."""


def _run_together(
    tree: Node, products: Mapping[str, tuple[str, str]], variables: Sequence[str]
) -> Fault:
    """The refusal of names such as ax, with the readings that their places in the formula allow.

    A name is a coefficient if its own variable follows it, as in wx^2 x^2, or if it is one of a
    series before variables, as in kA B + kB A. Any other that is raised to a power is a product, as
    is iy, and a writer who runs factors together in one place does so in all. Else both are
    offered.
    """
    raised, below = ({n.text for n in find(tree)} for find in (raised_names, divisor_names))
    leading, named = set(), set()
    for node in (node for node in bottom_up(tree) if isinstance(node, Product)):
        bases = [b for e, f, _ in node.factors if e > 0 and isinstance(b := _base(f), Name)]
        for name, after in pairwise(bases):
            if name.text in products and (parts := factors(after, variables)):
                leading |= {name.text} - raised
                named |= {name.text} if products[name.text][1] in parts else set()
    stems = [products[text][0] for text in leading]
    named |= {text for text in leading if stems.count(products[text][0]) > 1}
    is_sure = any(t in raised - named or pair[0] in ("i", "I") for t, pair in products.items())
    # In 1/ax a space leaves open where x belongs, so that the writer is asked about that too.
    split = {text: (" " if text in below else "*").join(pair) for text, pair in products.items()}
    whole = {text: "_".join(pair) for text, pair in products.items()}
    readings = [named & raised] if is_sure else [named, set(products)]
    typed = names_in(tree)
    first = next(name for name in typed if name.text in products)
    return _RunTogether(
        f"ambiguous: is {first.text} one parameter or a product? Write "
        f"{'*'.join(products[first.text])} for the product, and {whole[first.text]} for the "
        "parameter",
        first.at,
        [respelt(typed, split | {text: whole[text] for text in kept}) for kept in readings],
    )


def _as_product(
    name: Name, word: str, coordinates: Sequence[str], is_raised: bool
) -> tuple[str, str] | None:
    """The two factors of a name that is likelier a product than a parameter, such as ax."""
    if re.fullmatch(r"[Ss]qrt" if name.literal else r"(?i)(sqrt|cbrt)[\d_]*", word):
        raise Fault("a root is written as in sqrt(3) or 2^(1/3)", name.at)
    if name.literal or word in GREEK:
        return None
    if name.text in _PROSE:
        raise Fault(f"{name.text!r} is a word, not a parameter: give the formula alone", name.at)
    if word == "im" and name.at is not None and name.stop is not None:
        raise Fault(
            "ambiguous: is im Julia's imaginary unit, or the product of i and m?",
            name.at,
            [[Edit(name.at, name.stop, reading)] for reading in ("I", "I*m")],
        )
    factor = "|".join(re.sub(r"_?(\d+)$", r"_?\1", re.escape(c)) for c in coordinates) or "(?!)"
    short = r"[^\W\d_]{1,2}?(?:_?\d+)?|" + "|".join(GREEK)
    # A short or Greek name before coordinates, or one letter after them, is likelier a product
    # than a name. So is any name that ends in a coordinate and is raised to a power.
    patterns = [rf"({short})((?:{factor})+)", rf"((?:{factor})+)([^\W\d_])"]
    if is_raised:
        patterns.append(rf"(\w{{1,40}}?)(?<!_)((?:{factor})+)")
    for pattern in patterns:
        if found := re.fullmatch(pattern, word):
            return found[1], found[2]
    return None


def _refuse_calls(tree: Node, words: Vocabulary) -> None:
    """Refuse a name before a bracket, unless a reader would surely take the two for a product.

    a(x + y) and a(x y)^2 are products. f(x + y), a(x), a[x + y], a(1) and x(t) are not.
    """
    products = (node for node in bottom_up(tree) if isinstance(node, Product))
    for (_, left, _), (_, right, sign) in (p for n in products for p in pairwise(n.factors)):
        name = left.base if isinstance(left, Power) else left
        group = right.base if isinstance(right, Power) else right
        if sign is None and isinstance(name, Name) and isinstance(group, Sum) and group.bracket:
            if name.text in ("Re", "Im") and _is_complex(group, words):
                raise Fault(
                    f"the function {name.text} is not allowed: write the real or imaginary part "
                    "out, as x^2 - y^2 for Re (x + i y)^2",
                    name.at,
                )
            if name is left and _may_be_call(name, group, group is not right, words):
                raise _call_or_product(name, group, words)
            if name is not left and name.text in ("f", "F") and _is_one_name(group):  # f^2(x)
                raise _call_or_product(name, group, words)


def _is_complex(group: Sum, words: Vocabulary) -> bool:
    first = first_nodes(group, _MOST_ARGUMENT_NODES)
    return (IMAGINARY_UNIT,) in (words.meanings[n.text] for n in first if isinstance(n, Name))


def _is_one_name(group: Sum) -> bool:
    return group.bracket != "{" and isinstance(group.terms[0][1], Name)


def _may_be_call(name: Name, group: Sum, is_raised: bool, words: Vocabulary) -> bool:
    touches, inner = group.at == name.stop, group.terms[0][1]
    if group.bracket == "{":  # SymPy prints f{\left(x\right)}, and Maple prints a·x² as a{x}^{2}
        return touches and isinstance(inner, Sum) and inner.bracket == "("
    is_parameter = words.meanings[name.text][0] in words.parameters
    first = first_nodes(inner, _MOST_ARGUMENT_NODES)
    inside = [words.meanings[node.text] for node in first if isinstance(node, Name)]
    coordinates = [part for parts in inside for part in parts if part in words.coordinates]
    if isinstance(inner, Name) and len(inside[0]) == 1:
        return touches or inner.text == "t" or (is_parameter and not is_raised)
    if not is_parameter:
        is_index = isinstance(inner, Number) or (group.bracket == "[" and not coordinates)
        return touches and is_index and words.meanings[name.text] != (IMAGINARY_UNIT,)
    stem = re.sub(r"_?[0-9]*(?:_.*)?$", "", identifier(name), count=1)
    is_function = bool(_SURELY_FUNCTION.fullmatch(stem)) and stem not in GREEK
    # A product needs its brackets only round a sum, or round the base of a power.
    is_sum = isinstance(inner, Sum) and len(inner.terms) > 1
    is_ratio = isinstance(inner, Product) and len(coordinates) > 1 and inner.factors[-1][0] < 0
    needs_brackets = is_sum or is_raised
    if not touches:
        return stem in ("f", "F") and not needs_brackets
    is_latex = group.is_sized or name.stop == (name.at or 0) + len(f"\\{name.text}")
    if is_function or isinstance(inner, Number) or (group.bracket == "[" and not is_latex):
        return True
    return not needs_brackets and (stem in _OFTEN_FUNCTION or is_ratio or not inside)


def _call_or_product(name: Name, group: Sum, words: Vocabulary) -> Fault:
    assert name.stop is not None and group.at is not None and group.stop is not None
    inner, times = group.terms[0][1], [Edit(group.at, group.at, "*")]
    if isinstance(inner, Number) and inner.digits.isdigit():
        return Fault(
            f"ambiguous: is {name.text}({inner.digits}) a name with an index, a function or a "
            f"product? Write {name.text}_{inner.digits} or {name.text}*{inner.digits}",
            name.at,
            [[Edit(name.stop, group.stop, f"_{inner.digits}")], times],
        )
    if words.meanings[name.text][0] in words.coordinates and isinstance(inner, Name):
        return Fault(
            f"ambiguous: is {name.text} a function of {inner.text}, or multiplied by it? Write "
            f"{name.text} alone, or {name.text}*{inner.text}",
            name.at,
            [[Edit(name.stop, group.stop, " ")], times],
        )
    return Fault(
        f"the function {name.text} is not allowed; for a product write {name.text}*(…)",
        name.at,
    )
