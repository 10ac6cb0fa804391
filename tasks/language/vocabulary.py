"""What each name of a formula means: a variable, the imaginary unit, or a parameter."""

import keyword
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from darboux.tasks.language import limits
from darboux.tasks.language.faults import Edit, Fault, SpeltTwice
from darboux.tasks.language.names import (
    ANY_GREEK,
    GREEK,
    IMAGINARY_UNIT,
    bare,
    identifier,
    likeness,
    may_be_one,
    natural_order,
    parts_of,
)
from darboux.tasks.language.occurrences import Formula, factors, first_of_each
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Number,
    Product,
    Sum,
    base_of,
    bottom_up,
    unsigned,
)

_MOST_ARGUMENT_NODES = 20  # that are looked at to tell a call from a product
_PROSE = frozenset("where with when for and is are the The potential integrable equation".split())
_CONJUGATE = re.compile(r"_(?:bar|star)(?![^\W_])")
_SURELY_FUNCTION = re.compile(r"[fFUV]|[A-Za-z]{3,}\w*|[Rr]e|[Ii]m|[ABCELS]i|[a-z]h|[lt]g|[cds]n")
_OFTEN_FUNCTION = frozenset("g h G H P Q R W phi psi varphi Phi Psi φ ψ Φ Ψ".split())


@dataclass(frozen=True)
class Vocabulary:
    """The names of some formulas, sorted into variables and parameters."""

    coordinates: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    meanings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def meaning(self, name: Name) -> tuple[str, ...]:
        """The factors that a name stands for. Unless `meanings` has it, that is itself."""
        return self.meanings.get(name.text) or (name.text,)


def vocabulary(
    formula: Formula,
    variables: tuple[str, ...],
    constants: Collection[str] = (),
    forbidden: Mapping[str, str] | None = None,
) -> Vocabulary:
    """What each name means. A name that may be read in two ways raises `Fault`.

    `constants` are parameters, whatever they look like. `forbidden` maps the names that may not
    appear to the reason.
    """
    declared = set(map(bare, constants))
    products: dict[str, tuple[str, str]] = {}  # names such as ax, with their two factors
    meanings: dict[str, tuple[str, ...]] = {}
    parameters: dict[str, list[Name]] = {}  # by their likeness
    for name in formula.distinct:
        is_free = name.key not in declared
        if is_free and (parts := factors(name, variables)):
            meanings[name.text] = parts
        elif name.word in ("I", "i"):
            if name.literal or not is_free:
                raise Fault(
                    f"a symbol named {name.word} would be read as the imaginary unit: rename it",
                    name.at,
                    [formula.respelt({name.text: f"{name.word}_0"})],
                )
            if "I" in variables:
                raise Fault("I is a variable here: write the imaginary unit as sqrt(-1)")
            meanings[name.text] = (IMAGINARY_UNIT,)
        elif is_free and forbidden and name.key in forbidden:
            raise Fault(forbidden[name.key].format(name.text), name.at)
        elif is_free and (fault := _like_a_variable(formula, name, variables)):
            raise fault
        elif is_free and (pair := _as_product(name, variables, name.text in formula.raised)):
            products[name.text] = pair
        else:
            _add_parameter(formula, name, parameters.setdefault(likeness(name.word), []))
            count = sum(map(len, parameters.values()))
            limits.check(count, limits.PARAMETERS, "more parameters than", name.at)
            meanings[name.text] = (name.word,)
    if products:
        raise _run_together(formula, products, variables)
    units = (n for n in formula.names if n.stop and meanings[n.text] == (IMAGINARY_UNIT,))
    for other in first_of_each(units)[1:]:  # who writes both means a constant by one of them
        message = "ambiguous: are I and i both the imaginary unit? Spell them alike, or rename one"
        raise Fault(message, other.at)
    ordered = sorted((n.word for like in parameters.values() for n in like), key=natural_order)
    words = Vocabulary(variables, tuple(ordered), meanings)
    _refuse_calls(formula, words)
    _refuse_joined_divisors(formula, words)
    return words


def one_or_two(name: Name, other: str, question: str, formula: Formula) -> Fault:
    """The refusal of a name that is like another. A line that spells them alike is offered only
    if they cannot be meant as two."""
    spelt = identifier(other)
    is_one = parts_of(name.word) == parts_of(spelt) and not keyword.iskeyword(name.word.rstrip("_"))
    alike = formula.respelt({name.text: spelt, other: spelt}) if is_one else []
    return SpeltTwice(f"ambiguous: {question}? Spell them alike, or rename one", name.at, [alike])


def _like_a_variable(formula: Formula, name: Name, variables: Sequence[str]) -> Fault | None:
    """The refusal of alpha beside the variable α, and of z_bar beside z."""
    word, alike = name.word, {likeness(v): v for v in variables}
    if (variable := alike.get(likeness(word))) and may_be_one(word, variable):
        return one_or_two(name, variable, f"is {name.text} the variable {variable}", formula)
    if (mark := _CONJUGATE.search(word)) and likeness(plain := word.replace(mark[0], "")) in alike:
        return Fault(
            f"ambiguous: is {word} the conjugate of the variable {plain}, or a constant? Write "
            "a complex variable by its real and imaginary parts, or rename the constant",
            name.at,
        )
    return None


def _add_parameter(formula: Formula, name: Name, like: list[Name]) -> None:
    """Add a name to the parameters of its likeness, unless it is one of them: k_{1} is k_1."""
    for other in like:
        if re.sub(r"[{}\s]", "", other.text) == re.sub(r"[{}\s]", "", name.text):
            return
        if may_be_one(name.word, other.word):
            question = f"are {other.text} and {name.text} one parameter"
            raise one_or_two(name, other.text, question, formula)
    like.append(name)


def _refuse_joined_divisors(formula: Formula, words: Vocabulary) -> None:
    """/xy and /xy^2 have two readings."""
    for name in formula.divisors:
        if len(parts := words.meaning(name)) > 1:
            start = name.at or 0
            stop = next((p.stop for p in formula.powers if p.base is name), name.stop)
            below = [Edit(start, start, "("), Edit(stop, stop, ")")] if stop else []
            raise Fault(
                f"ambiguous: is all of {name.text} below the fraction bar? Put brackets round "
                "the denominator",
                name.at,
                [below, *name.fixes("*".join(parts))],
            )


class _RunTogether(Fault):
    """A name may be a product."""


def _run_together(
    formula: Formula, products: Mapping[str, tuple[str, str]], variables: Sequence[str]
) -> Fault:
    """The refusal of names such as ax, with the readings that their places in the formula allow.

    A name is a coefficient if its own variable follows it, as in wx^2 x^2, or if it is one of a
    series before variables, as in kA B + kB A. Any other that is raised to a power is a product, as
    is iy, and a writer who runs factors together in one place does so in all. Else both are
    offered.
    """
    raised, below = formula.raised, {name.text for name in formula.divisors}
    leading, named = set(), set()
    for node in formula.products:
        bases = (base_of(unsigned(factor)) for e, factor, _ in node.factors if e > 0)
        for name, after in pairwise(base for base in bases if isinstance(base, Name)):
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
    first = next(name for name in formula.distinct if name.text in products)
    return _RunTogether(
        f"ambiguous: is {first.text} one parameter or a product? Write "
        f"{'*'.join(products[first.text])} for the product, and {whole[first.text]} for the "
        "parameter",
        first.at,
        [formula.respelt(split | {text: whole[text] for text in kept}) for kept in readings],
    )


def _as_product(name: Name, coordinates: Sequence[str], is_raised: bool) -> tuple[str, str] | None:
    """The two factors of a name that is likelier a product than a parameter, such as ax."""
    word = name.word
    if re.fullmatch(r"[Ss]qrt" if name.literal else r"(?i)(sqrt|cbrt)[\d_]*", word):
        raise Fault("a root is written as in sqrt(3) or 2^(1/3)", name.at)
    if name.literal or word in GREEK:
        return None
    if name.text in _PROSE:
        raise Fault(f"{name.text!r} is a word, not a parameter: give the formula alone", name.at)
    if word == "im":
        message = "ambiguous: is im Julia's imaginary unit, or the product of i and m?"
        raise Fault(message, name.at, name.fixes("I", "I*m"))
    factor = "|".join(re.sub(r"_?(\d+)$", r"_?\1", re.escape(c)) for c in coordinates) or "(?!)"
    short = r"[^\W\d_]{1,2}?(?:_?\d+)?|" + ANY_GREEK
    # A short or Greek name before coordinates, or one letter after them, is likelier a product
    # than a name. So is any name that ends in a coordinate and is raised to a power.
    patterns = [rf"({short})((?:{factor})+)", rf"((?:{factor})+)([^\W\d_])"]
    if is_raised:
        patterns.append(rf"(\w{{1,40}}?)(?<!_)((?:{factor})+)")
    for pattern in patterns:
        if found := re.fullmatch(pattern, word):
            return found[1], found[2]
    return None


def _refuse_calls(formula: Formula, words: Vocabulary) -> None:
    """Refuse a name before a bracket, unless a reader would surely take the two for a product.

    a(x + y) and a(x y)^2 are products. f(x + y), a(x), a[x + y], a(1) and x(t) are not.
    """
    pairs = (pair for product in formula.products for pair in pairwise(product.factors))
    for (_, left, _), (_, right, sign) in pairs:
        name, group = base_of(left), base_of(right)
        if sign is None and isinstance(name, Name) and isinstance(group, Sum) and group.bracket:
            if name.text in ("Re", "Im") and (IMAGINARY_UNIT,) in _first_meanings(group, words):
                raise Fault(
                    f"the function {name.text} is not allowed: write the real or imaginary part "
                    "out, as x^2 - y^2 for Re (x + i y)^2",
                    name.at,
                )
            if name is left and _may_be_call(name, group, group is not right, words):
                raise _call_or_product(name, group, words)
            if name is not left and name.text in ("f", "F") and _is_one_name(group):  # f^2(x)
                raise _call_or_product(name, group, words)


def _first_meanings(argument: Node, words: Vocabulary) -> list[tuple[str, ...]]:
    first = islice(bottom_up(argument), _MOST_ARGUMENT_NODES)
    return [words.meaning(node) for node in first if isinstance(node, Name)]


def _is_one_name(group: Sum) -> bool:
    return group.bracket != "{" and isinstance(group.terms[0][1], Name)


def _may_be_call(name: Name, group: Sum, is_raised: bool, words: Vocabulary) -> bool:
    touches, inner = group.at == name.stop, group.terms[0][1]
    if group.bracket == "{":  # SymPy prints f{\left(x\right)}, and Maple prints a·x² as a{x}^{2}
        return touches and isinstance(inner, Sum) and inner.bracket == "("
    is_parameter = words.meaning(name)[0] in words.parameters
    inside = _first_meanings(inner, words)
    coordinates = [part for parts in inside for part in parts if part in words.coordinates]
    if isinstance(inner, Name) and len(inside[0]) == 1:
        return touches or inner.text == "t" or (is_parameter and not is_raised)
    if not is_parameter:
        is_index = isinstance(inner, Number) or (group.bracket == "[" and not coordinates)
        return touches and is_index and words.meaning(name) != (IMAGINARY_UNIT,)
    stem = re.sub(r"_?[0-9]*(?:_.*)?$", "", name.word, count=1)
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
    if words.meaning(name)[0] in words.coordinates and isinstance(inner, Name):
        return Fault(
            f"ambiguous: is {name.text} a function of {inner.text}, or multiplied by it? Write "
            f"{name.text} alone, or {name.text}*{inner.text}",
            name.at,
            [[Edit(name.stop, group.stop, " ")], times],
        )
    message = f"the function {name.text} is not allowed; for a product write {name.text}*(…)"
    return Fault(message, name.at)
