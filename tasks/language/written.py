"""Formulas that Darboux wrote, read back exactly. Every name but `I` is a plain symbol."""

import itertools
import re
from collections.abc import Iterable, Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import lex_ring, move, numbered, rename
from darboux.tasks.language import limits
from darboux.tasks.language.budget import Budget
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.grammar import parse
from darboux.tasks.language.names import IMAGINARY_UNIT, Vocabulary
from darboux.tasks.language.syntax import (
    Call,
    Fault,
    Node,
    Number,
    Product,
    Sum,
    names_in,
    with_names,
)

_CALL = re.compile(r"(?<!\w)(log|exp|atan)\(")


def read_back(
    formulas: Sequence[str],
    symbols: Sequence[str],
    internal: Sequence[str],
    field: NumberField | None = None,
    budget: Budget | None = None,
) -> tuple[NumberField, list[Quotient]]:
    """The values, with the `internal` names for the symbols, over an extension of the field."""
    meanings: dict[str, tuple[str, ...]] = {name: (name,) for name in (*symbols, IMAGINARY_UNIT)}
    words = Vocabulary((), tuple(symbols), meanings)
    evaluator = Evaluator(words, (), budget or Budget(limits.WRITTEN), field)
    results = []
    for formula in formulas:
        try:
            results.append(evaluator.evaluate(parse(formula).tree))
        except Fault as fault:
            raise fault.located(formula, ()) from None
    field = evaluator.arithmetic.field
    theirs, ours = field.ring(*numbered("a", len(symbols))), lex_ring(*internal, *field.names)
    return field, [
        Quotient(*(rename(move(p, theirs), ours) for p in (q.numerator, q.denominator)))
        for q in results
    ]


def tree_of(formula: str) -> Node:
    """The syntax tree of a formula that Darboux wrote."""
    calls: dict[str, Call] = {}
    stem = "call"
    while stem in formula:
        stem += "x"
    # The grammar has no functions. Each call is read by itself, and a name holds its place.
    while found := _CALL.search(formula):
        depths = itertools.accumulate((c == "(") - (c == ")") for c in formula[found.end() :])
        stop = next((j for j, depth in enumerate(depths, found.end()) if depth < 0), None)
        if stop is None:
            raise Fault("a bracket is not closed", found.end() - 1)
        name = f"{stem}{len(calls)}"
        calls[name] = Call(found[1], tree_of(formula[found.end() : stop]))
        formula = formula[: found.start()] + name + formula[stop + 1 :]
    return with_names(parse(formula).tree, calls)


def symbols_in(trees: Iterable[Node]) -> list[str]:
    """The names in some formulas, each once, without the imaginary unit."""
    names = (name.text for name in names_in(*trees))
    return [name for name in dict.fromkeys(names) if name != "I"]


def unbracketed(node: Node) -> Node:
    """A node without the brackets round it."""
    while isinstance(node, Sum) and len(node.terms) == 1 and node.terms[0][0] > 0:
        node = node.terms[0][1]
    return node


def root_index(exponent: Node) -> tuple[int, int] | None:
    """(p, q) if an exponent is the fraction p/q."""
    sign, node = 1, unbracketed(exponent)
    if isinstance(node, Sum) and len(node.terms) == 1:
        sign, node = node.terms[0][0], unbracketed(node.terms[0][1])
    match node:
        case Product([(-1, Number(q), _)]):
            return sign, int(q)
        case Product([(1, Number(p), _), (-1, Number(q), _)]):
            return sign * int(p), int(q)
        case Product([(1, Sum([(-1, Number(p))]), _), (-1, Number(q), _)]):
            return -sign * int(p), int(q)
    return None


def signed_terms(node: Node) -> list[tuple[int, Node]]:
    """The terms of a sum, each with its whole sign: the parser puts a leading minus on a factor."""
    node, found = unbracketed(node), []
    for sign, term in node.terms if isinstance(node, Sum) else [(1, node)]:
        match term:
            case Sum([(inner, rest)], None):
                found.append((sign * inner, rest))
            case Product([(1, Sum([(inner, first)], None), at), *others]):
                found.append((sign * inner, Product([(1, first, at), *others])))
            case _:
                found.append((sign, term))
    return found
