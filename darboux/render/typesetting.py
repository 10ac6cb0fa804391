"""Stored formulas as LaTeX and as MathML."""

import functools
import re
import unicodedata
from abc import ABC, abstractmethod
from html import escape

from darboux.render.printing import Printer
from darboux.tasks.language.names import in_ascii
from darboux.tasks.language.syntax import Node, Product, bottom_up
from darboux.tasks.language.tokens import GREEK
from darboux.tasks.language.written import signed_terms, tree_of

_NO_TEX_COMMAND = frozenset(
    "Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron omicron Rho Tau Chi".split()
)
_TYPESET = {"atan": "arctan"}
_LONGEST_STACKED = 60  # nodes; a fraction bar cannot be broken across lines


def _stem_and_index(name: str) -> tuple[str, str]:
    if name in ("px", "py", "pz"):
        return name[0], name[1]
    match = re.fullmatch(r"(.+?)(?:_?(\d+(?:_\d+)*)|_(\w+)|_*)", name)
    return (match[1], (match[2] or match[3] or "").replace("_", ",")) if match else (name, "")


class _Typesetter(Printer, ABC):
    def fraction(self, above: list[Node], below: list[Node]) -> str:
        if sum(1 for node in (*above, *below) for _ in bottom_up(node)) > _LONGEST_STACKED:
            return self.slanted(self.product(above), self.atom(_one(below)))
        return self.stacked(self(_one(above)), self(_one(below)))

    @abstractmethod
    def slanted(self, above: str, below: str) -> str: ...

    @abstractmethod
    def stacked(self, above: str, below: str) -> str: ...


def _one(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product([(1, factor, None) for factor in factors])


def _tex_name(name: str) -> str:
    stem, index = _stem_and_index(in_ascii(name))
    if stem in GREEK and stem not in _NO_TEX_COMMAND:
        stem = f"\\{stem}"
    elif len(stem) > 1:
        stem = rf"\mathit{{{stem.replace('_', ',')}}}"
    return f"{stem}_{{{index}}}" if index else stem


class _Latex(_Typesetter):
    times, plus, minus = " ", "\n+ ", "\n- "

    def product(self, factors: list[Node]) -> str:
        first, *others = map(self.factor, factors)
        return first + "".join((r" \cdot " if text[0].isdigit() else " ") + text for text in others)

    def slanted(self, above: str, below: str) -> str:
        return rf"{above} \big/ {below}"

    def stacked(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}^{{{self(exponent)}}}"

    def root(self, base: Node, p: int, q: int) -> str:
        if p != 1:
            return f"{self.atom(base)}^{{{p}/{q}}}"
        return rf"\sqrt{'' if q == 2 else [q]}{{{self(base)}}}"

    def call(self, function: str, argument: Node) -> str:
        return f"\\{_TYPESET.get(function, function)}{self.group(self(argument))}"

    def number(self, digits: str) -> str:
        return "\\allowbreak\n".join(digits[j : j + 24] for j in range(0, len(digits), 24))

    def imaginary(self) -> str:
        return r"\mathrm{i}"


def latex(formula: str, has_own_i: bool = False) -> str:
    """A formula, which may end in primes. With `has_own_i`, I is a variable and not √-1."""
    bare = formula.rstrip("'")
    return _Latex(_tex_name, has_own_i)(tree_of(bare)) + formula[len(bare) :]


def _mathml_name(name: str) -> str:
    stem, index = _stem_and_index(name)
    if stem in GREEK and not stem.startswith("var") and stem != "ell":
        case = "CAPITAL" if stem[0].isupper() else "SMALL"
        stem = unicodedata.lookup(f"GREEK {case} LETTER {stem.upper().replace('LAMBDA', 'LAMDA')}")
    letter = f"<mi>{escape(stem)}</mi>"
    tag = "mi" if index.isalpha() else "mn"
    return f"<msub>{letter}<{tag}>{escape(index)}</{tag}></msub>" if index else letter


class _MathML(_Typesetter):
    times, plus, minus = '<mspace width="0.15em"/>', '<mo form="infix">+</mo>', "<mo>−</mo>"

    def product(self, factors: list[Node]) -> str:
        first, *others = map(self.factor, factors)
        return first + "".join(
            ("<mo>·</mo>" if t.startswith("<mn>") else self.times) + t for t in others
        )

    def slanted(self, above: str, below: str) -> str:
        return f"{above}<mo>/</mo>{below}"

    def stacked(self, above: str, below: str) -> str:
        return f"<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"

    def power(self, base: str, exponent: Node) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{self(exponent)}</mrow></msup>"

    def root(self, base: Node, p: int, q: int) -> str:
        if (p, q) == (1, 2):
            return f"<msqrt>{self(base)}</msqrt>"
        return f"<msup><mrow>{self.atom(base)}</mrow><mn>{p}/{q}</mn></msup>"

    def group(self, text: str) -> str:
        return f'<mrow><mo stretchy="false">(</mo>{text}<mo stretchy="false">)</mo></mrow>'

    def call(self, function: str, argument: Node) -> str:
        return f"<mi>{_TYPESET.get(function, function)}</mi>{self.group(self(argument))}"

    def number(self, digits: str) -> str:
        return f"<mn>{digits}</mn>"

    def imaginary(self) -> str:
        return '<mi mathvariant="normal">i</mi>'


@functools.lru_cache(4096)
def mathml(formula: str, has_own_i: bool = False) -> str:
    """The same as MathML: one element for each term, since browsers break no line inside one."""
    printer, parts, bare = _MathML(_mathml_name, has_own_i), list[str](), formula.rstrip("'")
    for sign, term in signed_terms(tree_of(bare)):
        operator = f'<mo form="{"infix" if parts else "prefix"}">{"+" if sign > 0 else "−"}</mo>'
        operator *= bool(parts) or sign < 0
        parts.append(f'<math displaystyle="true">{operator}{printer.term(term)}</math>')
    return "<wbr>".join(parts) + "′" * (len(formula) - len(bare))
