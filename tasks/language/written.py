"""Formulas that Darboux wrote, read back exactly. Every name but `I` is a plain symbol."""

import re
from collections.abc import Iterable, Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import lex_ring, move, numbered, rename
from darboux.tasks.errors import InputError
from darboux.tasks.language import limits
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.limits import Budget
from darboux.tasks.language.syntax import Call, Node, Number, Product, Sum, names_in, unbracketed
from darboux.tasks.language.vocabulary import Vocabulary

FUNCTIONS = ("log", "exp", "atan", "sin", "cos", "tan", "sinh", "cosh", "tanh")
PRIME = "\N{MODIFIER LETTER PRIME}"  # a letter, so that a derivative such as y'' is one name


def read_back(
    formulas: Sequence[str],
    symbols: Sequence[str],
    internal: Sequence[str],
    field: NumberField | None = None,
    budget: Budget | None = None,
) -> tuple[NumberField, list[Quotient]]:
    """The values, with the `internal` names for the symbols, over an extension of the field."""
    from darboux.tasks.language.grammar import parse  # Lark is slow to load

    words, budget = Vocabulary((), tuple(symbols)), budget or Budget(limits.WRITTEN)
    try:
        evaluator = Evaluator(list(map(parse, formulas)), words, (), budget, field)
    except Fault as fault:
        raise InputError(f"{fault.message}, in {', '.join(formulas)[:200]}") from None
    field = evaluator.arithmetic.field
    theirs, ours = field.ring(*numbered("a", len(symbols))), lex_ring(*internal, *field.names)
    return field, [
        Quotient(*(rename(move(p, theirs), ours) for p in (q.numerator, q.denominator)))
        for q in evaluator.values
    ]


def tree_of(formula: str) -> Node:
    """The syntax tree of a formula that Darboux wrote.

    A call has one argument. That of Integral(f, x) is the product of f and x, as in ∫ f dx.
    """
    from darboux.tasks.language.grammar import parse  # Lark is slow to load

    if "Integral(" in formula:
        formula = re.sub(r", *(\w+)\)", r")*\1)", formula.replace("Integral(", "Integral(("))
    return parse(formula.replace("'", PRIME), functions=(*FUNCTIONS, "Integral"))


def integral_parts(node: Node) -> tuple[Node, Node] | None:
    """The integrand and the variable, if a node is an indefinite integral."""
    match node:
        case Call("Integral", Product([(_, integrand, _), (_, variable, _)])):
            return unbracketed(integrand), variable
    return None


def symbols_in(trees: Iterable[Node]) -> list[str]:
    """The names in some formulas, each once, without the imaginary unit."""
    names = (name.text for name in names_in(*trees))
    return [name for name in dict.fromkeys(names) if name != "I"]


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
