"""Stored formulas as LaTeX and as MathML."""

import functools
import keyword
import re
import unicodedata
from html import escape
from typing import ClassVar, NamedTuple

from darboux.render.printing import Printer
from darboux.tasks.language.names import GREEK, in_ascii
from darboux.tasks.language.syntax import Node, Product, bottom_up, unbracketed
from darboux.tasks.language.written import FUNCTIONS, PRIME, integral_parts, signed_terms, tree_of

_NO_TEX_COMMAND = frozenset(
    "Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron omicron Rho Tau Chi".split()
)
_ACCENTS = {"dot": "˙", "ddot": "¨", "dddot": "⋯", "bar": "¯", "hat": "^", "tilde": "~"}
_DERIVATIVES = {"dot2": "ddot", "dot3": "dddot"}
_IN_PRINT = {name: name for name in FUNCTIONS} | {"atan": "arctan"}
_LONGEST_STACKED = 60  # nodes; neither a fraction bar nor a root sign can be broken across lines


class _Symbol(NamedTuple):
    """A name as it is printed: a letter or a word, with accents above it and indices below."""

    stem: str
    accents: list[str]
    indices: "list[_Symbol]"
    primes: int = 0


def _is_letter(word: str) -> bool:
    return (len(word) == 1 and word.isalpha()) or word in GREEK


def _symbol(name: str) -> _Symbol:
    """a1 and a_1 have an index, and so have the momenta px, p_r and prho. x_dot has an accent.

    An underscore at the end parts a new symbol from one of the user's, and is shown as a tilde.
    On the name of a Python keyword it is no part of the symbol.
    """
    if primes := name.count(PRIME):
        return _symbol(name[:-primes])._replace(primes=primes)
    bare = name.rstrip("_")
    first, *others = (_DERIVATIVES.get(word, word) for word in bare.split("_") if word)
    marks = len(name) - len(bare) - keyword.iskeyword(bare)
    accents = [word for word in others if word in _ACCENTS] + ["tilde"] * marks
    stem = first.rstrip("0123456789") or first
    indices = [first.removeprefix(stem), *(word for word in others if word not in _ACCENTS)]
    rest = [word for word in (stem[1:], *indices) if word]
    if stem[0] == "p" and stem not in GREEK and rest and _is_letter(rest[0]):
        return _Symbol("p", accents, [_symbol("_".join(rest))])
    return _Symbol(stem, accents, [_symbol(index) for index in indices if index])


def _is_long(*nodes: Node) -> bool:
    return sum(1 for node in nodes for _ in bottom_up(node)) > _LONGEST_STACKED


class _Typesetter(Printer):
    """A subclass gives the markup."""

    slanted: str  # a fraction on the line
    stacked: str  # and one with a bar
    raised: str  # a base with its exponent
    dot: str  # before a factor that begins with a digit
    starts_with_digit: re.Pattern[str]

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        if _is_long(*above, *below):
            return self.slanted.format(self.product(above), self.factor(_one(below)))
        return self.stacked.format(self(_one(above)), self(_one(below)))

    def product(self, factors: list[Node]) -> str:
        """A stacked fraction in front needs no brackets."""
        first, others = unbracketed(factors[0]), map(self.factor, factors[1:])
        is_fraction = isinstance(first, Product) and any(e < 0 for e, _, _ in first.factors)
        if is_fraction and not _is_long(first) and signed_terms(first)[0][0] > 0:
            return self.joined([self.term(first), *others])
        return super().product(factors)

    def power(self, base: Node, exponent: Node) -> str:
        return self.raised.format(self.atom(base), self(exponent))

    def integral(self, integrand: Node, variable: Node) -> str:
        is_sum = len(signed_terms(integrand)) > 1
        inner = self.group(self(integrand)) if is_sum else self(integrand)
        return self.antiderivative.format(inner, self(variable))

    def atom(self, node: Node) -> str:
        return self.group(self(node)) if integral_parts(unbracketed(node)) else super().atom(node)

    def joined(self, factors: list[str]) -> str:
        first, *others = factors
        signs = (self.dot if self.starts_with_digit.match(text) else self.times for text in others)
        return first + "".join(map(str.__add__, signs, others))


def _one(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Product([(1, factor, None) for factor in factors])


def _tex_symbol(symbol: _Symbol) -> str:
    text = in_ascii(symbol.stem)
    if text in GREEK and text not in _NO_TEX_COMMAND:
        text = f"\\{text}"
    elif len(text) > 1 and not text.isdigit():
        text = rf"\mathit{{{text}}}"
    for accent in symbol.accents:
        text = f"\\{accent}{{{text}}}"
    if symbol.indices:
        text += f"_{{{','.join(map(_tex_symbol, symbol.indices))}}}"
    return text + "'" * symbol.primes


class _Latex(_Typesetter):
    times, dot, plus, minus, unit = " ", r" \cdot ", "\n+ ", "\n- ", r"\mathrm{i}"
    slanted, stacked, raised = r"{} \big/ {}", r"\frac{{{}}}{{{}}}", "{}^{{{}}}"
    starts_with_digit = re.compile(r"\d")
    functions: ClassVar = {name: f"\\{word}" for name, word in _IN_PRINT.items()}
    antiderivative = r"\int {}\,\mathrm{{d}}{}"

    def group(self, text: str) -> str:
        """\\left and \\right would keep TeX from breaking the line between them."""
        return rf"\bigl({text}\bigr)" if r"\frac" in text else f"({text})"

    def root(self, base: Node, p: int, q: int) -> str:
        if p != 1 or _is_long(base):
            return f"{self.atom(base)}^{{{p}/{q}}}"
        return rf"\sqrt{'' if q == 2 else [q]}{{{self(base)}}}"

    def number(self, digits: str) -> str:
        return "\\allowbreak\n".join(digits[j : j + 24] for j in range(0, len(digits), 24))


def latex(formula: str, has_own_i: bool = False) -> str:
    """A formula, whose names may have primes. With `has_own_i`, I is a variable and not √-1."""
    return _Latex(lambda name: _tex_symbol(_symbol(name)), has_own_i)(tree_of(formula))


def _mathml_symbol(symbol: _Symbol) -> str:
    stem = symbol.stem
    if stem in GREEK and not stem.startswith("var") and stem != "ell":
        case = "CAPITAL" if stem[0].isupper() else "SMALL"
        stem = unicodedata.lookup(f"GREEK {case} LETTER {stem.upper().replace('LAMBDA', 'LAMDA')}")
    text = f"<mn>{stem}</mn>" if stem.isdigit() else f"<mi>{escape(stem)}</mi>"
    for accent in symbol.accents:
        text = f'<mover accent="true">{text}<mo>{_ACCENTS[accent]}</mo></mover>'
    indices = "<mo>,</mo>".join(map(_mathml_symbol, symbol.indices))
    if len(symbol.indices) > 1:
        indices = f"<mrow>{indices}</mrow>"
    text = f"<msub>{text}{indices}</msub>" if indices else text
    return text + '<mo lspace="0" rspace="0">′</mo>' * symbol.primes


class _MathML(_Typesetter):
    times, plus, minus = '<mspace width="0.15em"/>', '<mo form="infix">+</mo>', "<mo>−</mo>"
    dot, unit = "<mo>·</mo>", '<mi mathvariant="normal">i</mi>'
    brackets = '<mrow><mo stretchy="false">(</mo><mrow>{}</mrow><mo stretchy="false">)</mo></mrow>'
    slanted, stacked = "{}<mo>/</mo>{}", "<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>"
    raised = "<msup><mrow>{}</mrow><mrow>{}</mrow></msup>"
    starts_with_digit = re.compile("(?:<msup><mrow>)?<mn>")
    functions: ClassVar = {name: f"<mi>{word}</mi>" for name, word in _IN_PRINT.items()}
    antiderivative = '<mo>∫</mo>{}<mspace width="0.2em"/><mi mathvariant="normal">d</mi>{}'

    def root(self, base: Node, p: int, q: int) -> str:
        if (p, q) == (1, 2):
            return f"<msqrt>{self(base)}</msqrt>"
        return f"<msup><mrow>{self.atom(base)}</mrow><mn>{p}/{q}</mn></msup>"

    def number(self, digits: str) -> str:
        return f"<mn>{digits}</mn>"


@functools.lru_cache(4096)
def mathml(formula: str, has_own_i: bool = False) -> str:
    """The same as MathML: one element for each term, since browsers break no line inside one."""
    printer = _MathML(lambda name: _mathml_symbol(_symbol(name)), has_own_i)
    parts: list[str] = []
    for sign, term in signed_terms(tree_of(formula)):
        operator = f'<mo form="{"infix" if parts else "prefix"}">{"+" if sign > 0 else "−"}</mo>'
        operator *= bool(parts) or sign < 0
        parts.append(f'<math displaystyle="true">{operator}{printer.term(term)}</math>')
    return "<wbr>".join(parts)
